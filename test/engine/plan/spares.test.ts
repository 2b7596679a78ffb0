import { expect, test } from "vitest";
import { buildGraph } from "../../../server/src/engine/fabric/build-graph";
import { fabricArea } from "../../../server/src/engine/plan/spares/area";
import {
  canStateSpares,
  clusterSparesEdit,
} from "../../../server/src/engine/plan/spares/edit-spares";
import { rewritten } from "../../../server/src/engine/plan/rewrite";
import { SpareEstimator } from "../../../server/src/engine/plan/spares/estimate";
import { chipsToShow, SpareSearch } from "../../../server/src/engine/plan/spares/search";
import {
  clusterCounts,
  withClusterSpares,
} from "../../../server/src/engine/plan/spares/spare-counts";
import { clopperPearson } from "../../../server/src/base/statistics";
import { architectureOf, fabricText } from "../../support/designs";

const NO_SPARES = { tracks: 0, pins: 0, luts: 0 };
const sparse = architectureOf(fabricText("k4-n4-sparse"));

function estimator(kinds, level = { rate: 0.01 }, architecture = sparse) {
  const graph = { grid: { width: 6, height: 6 }, tracks: { base: 12, reserved: 0 } };
  return new SpareEstimator({ architecture, graph, packing: Array(30) }, { level, kinds });
}

test("a grid of 6 by 6 with wires of four tiles has 21 groups of tracks", () => {
  const wires = estimator(["wire"]);
  expect(wires.groups.tracks.count).toBe(21);
  const yields = [0, 1, 2, 3, 8].map((tracks) => wires.yieldWith({ ...NO_SPARES, tracks }));
  [0.079, 0.858, 0.993, 0.9997, 1].forEach((expected, at) =>
    expect(yields[at]).toBeCloseTo(expected, at < 3 ? 3 : 4),
  );
});

test("a density counts the whole length of a wire", () => {
  const { tracks, pins, luts } = estimator(["wire", "lut"], { density: 1000 }).groups;
  expect(tracks.badChance).toBeCloseTo(1 - Math.exp(-4 * 0.14e-3), 12);
  expect([pins.badChance, luts.badChance]).toEqual([0, expect.closeTo(1 - Math.exp(-1.2e-3), 12)]);
});

test("the estimate has the least area of all that reach the target", () => {
  const all = estimator(["wire", "mux", "pin", "lut"]);
  for (const target of [0.5, 0.9, 0.99, 0.9999]) {
    const areas = [];
    for (let tracks = 0; tracks <= 12; tracks++)
      for (let pins = 0; pins <= 10; pins++)
        for (let luts = 0; luts <= 4; luts++)
          if (all.yieldWith({ tracks, pins, luts }) >= target)
            areas.push(all.addedArea({ tracks, pins, luts }));
    expect(all.addedArea(all.cheapest(target, NO_SPARES, all.most))).toBe(Math.min(...areas));
  }
  expect(all.cheapest(0.9, NO_SPARES, { ...all.most, luts: 0 })).toBeUndefined();
});

test("single-driver tracks come in pairs", () => {
  const paired = estimator(["wire"], { rate: 0.01 }, architectureOf(fabricText("k6-n8-spares")));
  expect(paired.cheapest(0.8, NO_SPARES, paired.most).tracks).toBe(2);
});

test("the area of one tile is what a count by hand gives", () => {
  const architecture = architectureOf(fabricText("k4-n4-full"));
  const area = fabricArea(
    buildGraph(architecture, { width: 1, height: 1 }, { base: 1, reserved: 0 }),
  );
  const [wires, clusterPins, luts] = [4, 14, 4];
  const muxes = wires + 10 + 16;
  const switches = 8 + clusterPins + 32;
  expect(area).toBeCloseTo(
    0.14 * (wires + clusterPins) + 1.2 * luts + 0.003 * muxes + 0.001 * switches,
    9,
  );
});

test.each([
  [0, 0],
  [3, 1],
  [16, 4],
  [21, 2],
  [0, 7],
])("a VPR 5 file is edited to %d spare pins and %d spare LUTs, and back", (pins, luts) => {
  for (const newline of ["\n", "\r\n"]) {
    const source = { path: "a.xml", text: fabricText("k6-n8-spares").replaceAll("\n", newline) };
    const edited = rewritten(source, clusterSparesEdit(source, { pins, luts }));
    const [before, after] = [source, edited].map(({ text }) => architectureOf(text));
    expect(clusterCounts(after, true)).toEqual({ pins, luts });
    expect(after.cluster.inputs.slice(0, 27)).toEqual(before.cluster.inputs.slice(0, 27));
    expect(after.cluster.outputs.slice(0, 8)).toEqual(before.cluster.outputs.slice(0, 8));
    expect(
      [...after.cluster.inputs, ...after.cluster.outputs].every(({ sides }) => sides.length === 1),
    ).toBe(true);
    const numbers = [...edited.text.matchAll(/<class[^>]*>([^<]*)/g)].flatMap(([, list]) =>
      list.match(/\d+/g),
    );
    expect(numbers.map(Number).sort((a, b) => a - b)).toEqual([...numbers.keys()]);
    const restored = rewritten(edited, clusterSparesEdit(edited, { pins: 16, luts: 4 }));
    expect(clusterCounts(architectureOf(restored.text), true)).toEqual({ pins: 16, luts: 4 });
  }
});

test("another dialect cannot state spares, so its model gets them", () => {
  expect(canStateSpares({ path: "a.arch", text: fabricText("k4-n4-sparse") })).toBe(false);
  const grown = withClusterSpares(sparse, { pins: 2, luts: 1 });
  expect(clusterCounts(grown, true)).toEqual({ pins: 2, luts: 1 });
  expect(grown.cluster.inputs.slice(10).map(({ sides }) => sides)).toEqual([["top"], ["right"]]);
  expect(withClusterSpares(grown, NO_SPARES)).toEqual(sparse);
});

/** A search over made-up yields. */
function search(yieldOf, { start = NO_SPARES, confirmed = yieldOf, chips = 2000, ...goal } = {}) {
  const model = estimator(["wire", "lut"]);
  const trial = (share) => async (spares) => {
    const loaded = Math.round(chips * share(spares));
    const { tracks, pins, luts } = spares;
    const areaUm2 = model.addedArea(spares);
    return {
      tracks,
      pins,
      luts,
      areaUm2,
      chips,
      yield: loaded / chips,
      ...clopperPearson(loaded, chips),
      failuresByKind: { wire: chips - loaded },
    };
  };
  const limits = { least: NO_SPARES, most: { ...NO_SPARES, tracks: 12 } };
  const trials = { choose: trial(yieldOf), confirm: trial(confirmed) };
  return new SpareSearch(model, trials, { target: 0.95, candidates: 30, ...limits, ...goal }).from(
    start,
  );
}

const byTracks =
  (yields) =>
  ({ tracks }) =>
    yields[Math.min(tracks, yields.length - 1)];

test("the search looks past a dip, and wants the interval to clear the target", async () => {
  const dip = byTracks([0.2, 0.955, 0.98, 0.95, 0.99]);
  const { chosen, met } = await search(dip, { start: { ...NO_SPARES, tracks: 5 } });
  expect([chosen.tracks, met]).toEqual([2, true]);
});

test("a candidate that other chips refute gives way to the next", async () => {
  const { chosen, met, refuted } = await search(byTracks([0.2, 0.97, 0.99]), {
    confirmed: byTracks([0.2, 0.94, 0.99]),
  });
  expect([chosen.tracks, met, [...refuted].map(({ tracks }) => tracks)]).toEqual([2, true, [1]]);
});

test("a yield that levels off is unmet, and a search that is cut short is unfinished", async () => {
  const level = byTracks([0.2, 0.6, 0.9]);
  expect(await search(level)).toMatchObject({
    met: false,
    isFinished: true,
    chosen: { tracks: 2 },
  });
  expect(await search(level, { candidates: 2 })).toMatchObject({ met: false, isFinished: false });
});

test("dear tracks are traded for cheap pins", async () => {
  const either = ({ tracks, pins }) => (tracks >= 3 || (tracks === 2 && pins >= 1) ? 0.99 : 0.5);
  const { chosen } = await search(either, {
    start: { ...NO_SPARES, tracks: 3 },
    most: { tracks: 12, pins: 10, luts: 4 },
  });
  expect(chosen).toMatchObject({ tracks: 2, pins: 1, luts: 0 });
});

test("too few chips never meet a target", async () => {
  const needed = chipsToShow(0.95);
  expect((await search(() => 1, { chips: needed - 1 })).met).toBe(false);
  expect((await search(() => 1, { chips: needed })).met).toBe(true);
});
