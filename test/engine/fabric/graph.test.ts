import { expect, test } from "vitest";
import { buildGraph } from "../../../server/src/engine/fabric/build-graph";
import { checkGraph } from "../../support/check-graph";
import {
  isWire,
  nodeAt,
  nodeCount,
  nodeName,
  nodeThrough,
  targetsOf,
  wireLength,
} from "../../../server/src/engine/fabric/graph";
import { planTracks } from "../../../server/src/engine/fabric/island/tracks";
import { parseSite } from "../../../server/src/formats/resource-name";
import { architectureOf, fabricText } from "../../support/designs";

const GRID = { width: 7, height: 5 };
const graphOf = (text, base = 12, reserved = 4) =>
  buildGraph(architectureOf(text), GRID, { base, reserved });
const nodesOf = (graph) => [...Array(nodeCount(graph)).keys()];
const next = (graph, name) =>
  [...targetsOf(graph, nodeAt(graph, parseSite(name)))].map((node) => nodeName(graph, node));
const MIXED = [
  /segment frequency: 1 (length: 4[^]*?e-15)/,
  "segment frequency: 0.75 $1\nsegment frequency: 0.25 length: longline wire_switch: 0 opin_switch: 0 Frac_cb: 0.5 Frac_sb: 0.5 Rmetal: 1 Cmetal: 1e-15",
];

test.each([
  ["subset", fabricText("k4-n4-full")],
  ["sparse", fabricText("k4-n4-sparse")],
  ["wilton", fabricText("k4-n4-sparse", ["subset", "wilton"])],
  ["universal", fabricText("k4-n4-full", ["subset", "universal"])],
  ["depopulated", fabricText("k4-n4-full", ["Frac_cb: 1 Frac_sb: 1", "Frac_cb: 0.5 Frac_sb: 0.4"])],
  ["mixed", fabricText("k4-n4-full", MIXED)],
  ["single-driver", fabricText("k6-n8-spares")],
])("the %s graph passes its checker, and its wires fill every track", (_, text) => {
  const graph = graphOf(text);
  expect(checkGraph(graph)).toEqual([]);
  const length = nodesOf(graph).reduce((total, node) => total + wireLength(graph, node), 0);
  expect(length).toBe(16 * (7 * 6 + 5 * 8));
});

test("the checker sees a switch that jumps a gap", () => {
  const graph = graphOf(fabricText("k4-n4-full"));
  graph.target[graph.firstEdge[nodeAt(graph, parseSite("x1y1.h0"))]] = nodeAt(
    graph,
    parseSite("x7y1.v0"),
  );
  expect(checkGraph(graph).join()).toContain("jumps a gap");
});

test("each kind of switch box turns onto the tracks of its pattern", () => {
  const turns = (pattern) => {
    const graph = graphOf(
      fabricText("k4-n4-full", ["subset", pattern], ["length: 4", "length: 1"]),
      8,
      0,
    );
    return next(graph, "x3y3.h2")
      .filter((name) => /^x3y[34]\.v|^x4y3\.h/.test(name))
      .sort();
  };
  expect(turns("subset")).toEqual(["x3y3.v2", "x3y4.v2", "x4y3.h2"]);
  expect(turns("universal")).toEqual(["x3y3.v2", "x3y4.v5", "x4y3.h2"]);
  expect(turns("wilton")).toEqual(["x3y3.v1", "x3y4.v6", "x4y3.h2"]);
});

test("pins reach the share of the tracks that Fc gives, on their own side", () => {
  const graph = graphOf(fabricText("k4-n4-sparse"), 16, 0);
  expect(next(graph, "x3y3.out0").map((name) => /y3\.h/.test(name))).toEqual([
    true,
    true,
    true,
    true,
  ]);
  const pin = nodeAt(graph, parseSite("x3y3.in1"));
  const feeders = nodesOf(graph).filter((node) => targetsOf(graph, node).includes(pin));
  expect(feeders.map((node) => nodeName(graph, node).replace(/y\d|\d+$/g, ""))).toEqual(
    Array(8).fill("x2.v"),
  );
});

test("starts are staggered, and more tracks leave the earlier ones as they were", () => {
  const [narrow, wide] = [8, 13].map((width) => graphOf(fabricText("k4-n4-full"), width, 0));
  const startOn = (track) =>
    nodeName(narrow, nodeThrough(narrow, parseSite(`x4y2.h${track}`))).split("y")[0];
  expect([0, 1, 2, 3].map(startOn).sort()).toEqual(["x1", "x2", "x3", "x4"]);
  for (const wire of nodesOf(narrow).filter((node) => isWire(narrow, node))) {
    expect(wireLength(wide, nodeAt(wide, narrow.site[wire]))).toBe(wireLength(narrow, wire));
  }
  const { routing } = architectureOf(fabricText("k4-n4-full", MIXED));
  expect(planTracks(routing, 16).filter(({ segment }) => segment.length === "long")).toHaveLength(
    4,
  );
});

test("reserved tracks change neither the numbers nor the loads of base wires", () => {
  const [bare, spared] = [0, 4].map((reserved) =>
    graphOf(fabricText("k6-n8-spares"), 12, reserved),
  );
  expect([...spared.site.subarray(0, nodeCount(bare))]).toEqual([...bare.site]);
  expect([...spared.capacitance.subarray(0, nodeCount(bare))]).toEqual([...bare.capacitance]);
});

test("the same pad of neighbouring tiles listens to other tracks", () => {
  const graph = graphOf(
    fabricText("k6-n8-spares", ['<fc_in type="full" />', '<fc_in type="frac">0.15</fc_in>']),
    28,
    0,
  );
  const tracks = [2, 3, 4, 5].flatMap((x) => {
    const pin = nodeAt(graph, parseSite(`x${x}y0.in0`));
    const feeders = nodesOf(graph).filter((node) => targetsOf(graph, node).includes(pin));
    return feeders.map((node) => nodeName(graph, node).split(".")[1]);
  });
  expect([tracks.length, new Set(tracks).size]).toEqual([16, 16]);
});
