import { beforeAll, describe, expect, test } from "vitest";
import { netNameOf } from "../../server/src/engine/cad/design";
import { routedTiming } from "../../server/src/engine/cad/timing/routed-timing";
import { nodeName } from "../../server/src/engine/fabric/graph";
import { siteName } from "../../server/src/formats/resource-name";
import { layOutPart } from "../../server/src/picture/block-layout";
import { Camera } from "../../server/src/picture/camera";
import { closeUpScale, detailOf } from "../../server/src/picture/draw-fabric";
import { overlayOf } from "../../server/src/picture/overlays";
import { pick } from "../../server/src/picture/pick";
import { SceneIndex } from "../../server/src/picture/scene-index";
import { resourceView } from "../../server/src/runtime/reports/resource-view";
import { routedScene, sizedPreview } from "../../server/src/runtime/reports/scene";
import { tileDiagram } from "../../server/src/runtime/reports/tile-diagram";
import { blockTypesOf, typeDiagram } from "../../server/src/runtime/reports/type-diagram";
import { columnTitle } from "../../server/src/runtime/sweep/figures";
import { architectureOf, buildOf, example, fabricText } from "../support/designs";

const within = (laid) => [laid, ...laid.children.flatMap((child) => within(child.laid))];

/** Pieces of two wires that lie on each other for some length. */
function overprints({ wires }) {
  const pieces = wires.flatMap(({ pieces }, wire) => pieces.map((at) => ({ wire, at })));
  const shared = (a, b, axis) =>
    Math.min(Math.max(a[axis], a[axis + 2]), Math.max(b[axis], b[axis + 2])) -
    Math.max(Math.min(a[axis], a[axis + 2]), Math.min(b[axis], b[axis + 2]));
  return pieces.filter((a) =>
    pieces.some((b) => {
      const [x, y] = [0, 1].map((axis) => shared(a.at, b.at, axis));
      return a.wire < b.wire && Math.min(x, y) === 0 && Math.max(x, y) > 0;
    }),
  );
}

describe.each([
  ["uart", "k4-n4-full", ["clb 1×1", "io 1×1"]],
  ["filter", "k6-n8-hard", ["io 1×1", "logic 1×1", "memory 1×4", "multiplier 1×3"]],
])("%s on %s", (name, fabric, types) => {
  let design, index;
  beforeAll(async () => {
    design = (await buildOf(example(name), { alternatives: 0 }, fabricText(fabric))).bitstream;
    index = new SceneIndex(routedScene(design, fabric));
  });

  test("has its blocks on tiles of their true size", () => {
    const sizes = [...index.fullness.keys()].map(
      ({ type, box }) => `${type.name} ${Math.ceil(box[2])}×${Math.ceil(box[3])}`,
    );
    expect([...new Set(sizes)].sort()).toEqual(types);
    expect([...index.fullness.values()].filter((share) => !(share > 0 && share <= 1))).toEqual([]);
  });

  test("shows a tile's wires when it is looked up, however small the pane", () => {
    const { geometry } = index;
    const detailWith = (leastScale) =>
      detailOf(geometry, Camera.fitting([1, 1, 1, 1], 60, 60, leastScale));
    expect(detailWith(0)).not.toBe("tile");
    expect(detailWith(closeUpScale(geometry))).toBe("tile");
  });

  test("has no two pins of facing tiles in line", () => {
    const { geometry } = index;
    const lines = geometry.fabric.pins.flatMap((pin) =>
      geometry.pointsOfPin(pin).map(([x, y]) => {
        const isUpright = [0, 0.52].some((edge) => Math.abs((x % 1) - edge) < 1e-9);
        return isUpright
          ? `${Math.floor(x - 0.25)} at y ${y.toFixed(6)}`
          : `${Math.floor(y + 0.25)} at x ${x.toFixed(6)}`;
      }),
    );
    expect(new Set(lines).size).toBe(lines.length);
  });

  test("picks the very pin that is pointed at, however crowded its side", () => {
    const { geometry } = index;
    const camera = new Camera(800, 600, 240, 0, 0);
    const overlay = overlayOf(index, "occupancy");
    const view = { sceneIndex: index, camera, overlay, layers: {}, switchesAt: () => [] };
    const pins = geometry.pins[geometry.tile(1, 2)];
    // Just inside its own block.
    const [x, y] = geometry.centre(1, 2);
    const over = ([left, top]) => camera.point([left + (x - left) / 1e4, top + (y - top) / 1e4]);
    const picked = pins.map((pin) => pick(view, over(geometry.pinPoint(pin))).resource);
    expect(picked).toEqual(pins.map(siteName));
  });

  test("draws each net through its blocks, from its source and on wires of its own", () => {
    const { architecture, placement, packing, connections } = design;
    packing.forEach((_, block) => {
      const tile = { x: placement.x[block], y: placement.y[block] };
      const [part] = tileDiagram(architecture, placement.grid, tile, design).parts;
      const entering = [...connections.sink.keys()].filter((at) => connections.sink[at] === block);
      expect(part.inputs.map(({ net }) => net)).toEqual(
        expect.arrayContaining(entering.map((at) => netNameOf(design, at))),
      );
      for (const laid of within(layOutPart(part)).filter((one) => one.part.inner)) {
        const { inputs, outputs, inner } = laid.part;
        const sources = [...inputs, ...inner.children.flatMap((child) => child.outputs)];
        const targets = [...outputs, ...inner.children.flatMap((child) => child.inputs)];
        const netInto = ({ id }) =>
          sources.find((source) =>
            inner.links.some(([from, to]) => from === source.id && to === id),
          )?.net;
        expect(targets.map(netInto)).toEqual(targets.map(({ net }) => net));
        expect(overprints(laid)).toEqual([]);
      }
    });
  });

  test("tells of each step of a route what drives it, and what it drives", () => {
    const { graph, architecture } = design;
    const path = index.design.paths.find((sites) => sites.length > 3);
    const views = path.map((site) => resourceView(graph, architecture, siteName(site)));
    path.slice(1).forEach((site, step) => {
      expect(views[step].driven).toContain(site);
      expect(views[step + 1].drivers).toContain(path[step]);
    });
    expect(views[0].drivers).toEqual([]);
    const [first, last] = [path[0], path.at(-1)].map(siteName);
    expect(resourceView(graph, architecture, `${first}>${siteName(path[1])}`).facts[1][1]).toMatch(
      /ps with its load/,
    );
    expect(resourceView(graph, architecture, `${last}>${first}`)).toBeNull();
    expect(
      resourceView(graph, architecture, `${nodeName(graph, 0).split(".")[0]}.h999`),
    ).toBeNull();
  });

  test("has stages that add up to the critical path, each with its net", () => {
    const stages = index.design.criticalStages;
    expect(stages.at(-1).arrivalNs).toBeCloseTo(routedTiming(design).criticalPath * 1e9, 3);
    expect(stages.filter(({ net }) => !index.netOfName.has(net))).toEqual([]);
  });
});

test("a type of block has a box for each mode", () => {
  const [logic] = blockTypesOf(architectureOf(fabricText("k6-n8-hard")));
  const { parts } = typeDiagram(logic);
  expect(parts.map(({ note }) => note)).toEqual([
    undefined,
    "mode one_lut",
    "mode two_luts",
    "mode two_adders",
  ]);
  expect(parts[0].inner.children[0].note).toBe("52 × 48 crossbar");
});

test("a preview takes the size that is asked for, within limits", () => {
  const architecture = architectureOf(fabricText("k6-n8-hard"));
  expect(sizedPreview(architecture, { tracks: 8, columns: 3 })).toMatchObject({
    grid: { width: 3, height: 3 },
    tracks: { base: 8 },
  });
  expect(() => sizedPreview(architecture, { tracks: 7 })).toThrow("even");
  expect(() => sizedPreview(architecture, { rows: 0 })).toThrow("1 to 100 rows");
  expect(() => sizedPreview(architecture, { rows: 100, tracks: 40 })).toThrow("at most");
});

test("a sweep's columns are shown in words", () => {
  expect(["criticalPathNs", "luts", "vdd"].map(columnTitle)).toEqual([
    "Critical path (ns)",
    "LUTs",
    "Supply voltage (V)",
  ]);
});
