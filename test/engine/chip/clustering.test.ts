import { beforeAll, expect, test } from "vitest";
import { BaseTargets, brokenNets } from "../../../server/src/analyses/yield/base-targets";
import { range } from "../../../server/src/base/arrays";
import { groupBy } from "../../../server/src/base/group";
import { rowOf } from "../../../server/src/base/rows";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import { DefectTester } from "../../../server/src/engine/cya/tester";
import { isWire } from "../../../server/src/engine/fabric/graph";
import { fitClustering } from "../../../server/src/engine/measure/fit/fit-clustering";
import { Part, siteAt, xOf, yOf } from "../../../server/src/formats/resource-name";
import { buildOf, example, reportOn } from "../../support/designs";

let built;
beforeAll(async () => (built = await buildOf(example("uart"), { alternatives: 0 })));

test.each([0.3, 1.2])(
  "without repair, yield is the negative binomial's at alpha %d",
  async (alpha) => {
    const [rate, tiles] = [0.008, 2];
    const { graph, paths } = built.bitstream;
    const wires = [...new Set(paths.items)]
      .filter((node) => isWire(graph, node))
      .map((node) => graph.site[node]);
    const blocks = groupBy(wires, (site) =>
      String([xOf, yOf].map((along) => Math.floor(Math.max(0, along(site) - 1) / tiles))),
    );
    const expected = [...blocks.values()].reduce(
      (product, { length }) => product * (1 - (length * Math.log(1 - rate)) / alpha) ** -alpha,
      1,
    );
    const options = {
      rate,
      kinds: "wire",
      use: 0,
      chips: 20_000,
      clustering: alpha,
      clusterTiles: tiles,
    };
    const [{ low, high }] = (await reportOn(built, "yield", options)).points;
    expect(expected).toBeGreaterThan(low - 0.004);
    expect(expected).toBeLessThan(high + 0.004);
    expect((1 - rate) ** wires.length).toBeLessThan(low - 0.004);
  },
);

test("the quick scan breaks the nets that a tester finds broken, and a higher rate only adds to them", () => {
  const { bitstream } = built;
  const model = { kinds: ["wire", "switch"], seed: 3, clustering: { alpha: 0.3, tiles: 2 } };
  const targets = new BaseTargets(bitstream, model.kinds, { rate: 0.2 }, model.clustering);
  for (const chip of range(0, 15)) {
    const [few, many] = [0.01, 0.2].map((rate) => {
      const tester = new DefectTester(
        bitstream.graph,
        simulatedChip({ ...model, level: { rate } }, chip),
      );
      const tested = bitstream.connections.net.filter((_, at) =>
        tester.testPath(at, rowOf(bitstream.paths, at), 0),
      );
      const scanned = brokenNets(targets.hitsOn(model.seed, chip), { rate });
      expect(scanned).toEqual([...new Set(tested)]);
      return scanned;
    });
    expect(many).toEqual(expect.arrayContaining(few));
  }
});

/** Of a die of 13 by 13 tiles, whose last blocks are slivers. */
function defectsOn(chip, clustering, side = 13) {
  const { isBad } = simulatedChip(
    { level: { rate: 0.04 }, kinds: ["wire"], seed: 1, clustering },
    chip,
  );
  return range(0, side * side * 6)
    .map((at) =>
      siteAt(
        Part.horizontal,
        1 + (at % side),
        1 + (Math.floor(at / side) % side),
        Math.floor(at / side ** 2),
      ),
    )
    .filter((site) => isBad({ kind: "wire", site }, 1));
}

test.each([0.5, 4])("alpha %d is recovered within a quarter from 1,000 chips", (alpha) => {
  const chips = range(0, 1000).map((chip) => defectsOn(chip, { alpha, tiles: 4 }));
  expect(Math.abs(fitClustering(chips, 4).alpha / alpha - 1)).toBeLessThan(0.25);
});

test("one large chip suffices, and independent defects show no clustering", () => {
  expect(
    Math.abs(fitClustering([defectsOn(0, { alpha: 1, tiles: 4 }, 101)], 4).alpha - 1),
  ).toBeLessThan(0.25);
  const independent = range(0, 300).map((chip) => defectsOn(chip));
  expect(fitClustering(independent, 4).alpha ?? Infinity).toBeGreaterThan(50);
});
