import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { UNWATCHED } from "../../../server/src/base/progress";
import { rowOf, rowsOf } from "../../../server/src/base/rows";
import { checkPacking } from "../../../server/src/engine/cad/check/check-packing";
import { checkPlacement } from "../../../server/src/engine/cad/check/check-placement";
import { checkRoutes } from "../../../server/src/engine/cad/check/check-routes";
import { packedDesign } from "../../../server/src/engine/cad/design";
import { pack } from "../../../server/src/engine/cad/pack/pack";
import { WidthTrials } from "../../../server/src/engine/cad/route/widths";
import { treeDelays } from "../../../server/src/engine/cad/timing/elmore";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { analyseTiming } from "../../../server/src/engine/cad/timing/static-timing";
import { buildGraph } from "../../../server/src/engine/fabric/build-graph";
import { nodeAt, nodeCount } from "../../../server/src/engine/fabric/graph";
import { parseSite } from "../../../server/src/formats/resource-name";
import { architectureOf, buildOf, example, fabricText, inputOf } from "../../support/designs";
import { slowCriticalPath } from "../../support/slow-timing";

let design;
beforeAll(
  async () => ({ bitstream: design } = await buildOf(example("uart"), { alternatives: 0 })),
);

describe("each checker passes the flow's result and catches a broken one", () => {
  test("packing", () => {
    const [first, second, ...rest] = design.packing;
    expect(checkPacking(design)).toEqual([]);
    expect(checkPacking({ ...design, packing: [[...first, ...second], ...rest] }).join()).toMatch(
      /needs \d+ LUTs/,
    );
    expect(checkPacking({ ...design, packing: rest }).join()).toContain("packed 0 times");
  });

  test("placement", () => {
    const { x, y } = design.placement;
    const moved = (toX, toY) =>
      checkPlacement({
        ...design,
        placement: { ...design.placement, x: x.with(0, toX), y: y.with(0, toY) },
      });
    expect(checkPlacement(design)).toEqual([]);
    expect(moved(x[1], y[1]).join()).toContain("not alone");
    expect(moved(0, 0).join()).toContain("cannot be at");
  });

  test("routes", () => {
    const paths = Array.from(design.connections.net, (_, at) => [...rowOf(design.paths, at)]);
    const codes = (changed) =>
      checkRoutes({ ...design, paths: rowsOf(changed) }).map(({ rule }) => rule.code);
    expect(codes(paths)).toEqual([]);
    expect(codes(paths.with(0, paths[0].toSpliced(1, 1)))).toEqual(["broken-path"]);
    expect(codes(paths.with(0, paths.at(-1)))).toEqual(["broken-path"]);
  });
});

test("a last cluster that would widen the die is shared out", () => {
  // Gates that share no net, so that each starts a cluster of its own.
  const clustersOf = (gates) => {
    const reads = range(0, gates).map((gate) => [0, 1].map((at) => `i${gate}_${at}`));
    const blif = [
      `.model apart\n.inputs ${reads.flat().join(" ")}`,
      `.outputs ${reads.map((_, gate) => `o${gate}`).join(" ")}`,
      ...reads.map((nets, gate) => `.names ${nets.join(" ")} o${gate}\n11 1`),
      ".end\n",
    ];
    const { read, architecture } = inputOf(blif.join("\n"));
    const packing = pack(read.netlist, architecture, UNWATCHED);
    expect(checkPacking(packedDesign(architecture, read.netlist, packing))).toEqual([]);
    return packing.length;
  };
  expect([clustersOf(10), clustersOf(12)]).toEqual([9, 12]);
});

describe("timing", () => {
  test("agrees with an analysis that shares no code with it", () => {
    const { criticalPath, delays } = routedTiming(design);
    expect(criticalPath * 1e12).toBeCloseTo(slowCriticalPath(design, delays) * 1e12, 6);
  });

  test("slack is exactly how much slower a connection can be", () => {
    const { criticalPath, delays, slack } = routedTiming(design);
    for (let at = 0; at < delays.length; at += 7) {
      const slowed = analyseTiming(
        design.timingGraph,
        delays.with(at, delays[at] + slack[at] + 1e-11),
      );
      expect((slowed.criticalPath - criticalPath) * 1e12).toBeCloseTo(10, 6);
    }
    expect(slack.filter((seconds) => seconds < 1e-18).length).toBeGreaterThan(2);
  });

  test.each(["yes", "no"])(
    "Elmore delay follows the closed formula, with buffered: %s",
    (buffered) => {
      const text = fabricText(
        "k4-n4-full",
        ["length: 4", "length: 1"],
        ["buffered: yes", `buffered: ${buffered}`],
      );
      const graph = buildGraph(
        architectureOf(text),
        { width: 4, height: 4 },
        { base: 2, reserved: 0 },
      );
      const path = ["x1y2.out0", "x1y2.h0", "x2y2.h0", "x2y2.in2"].map((name) =>
        nodeAt(graph, parseSite(name)),
      );
      const [first, second] = [graph.capacitance[path[1]], graph.capacitance[path[2]]];
      const stage = (load) => 24e-12 + (6553 + 390 / 2) * load;
      const expected = stage(buffered === "yes" ? first : first + second) + stage(second) + 72e-12;
      expect(treeDelays(graph, [path])[0] * 1e12).toBeCloseTo(expected * 1e12, 4);
      // Metal; six switches from wires and two from pins; a buffer at each end; one tap for the pins.
      if (buffered === "yes") expect(second * 1e15).toBeCloseTo(1.4 + 8 * 0.2 + 2 * 0.2 + 0.2, 4);
    },
  );

  test("ends on a ring oscillator, and says where it cut", async () => {
    const ring =
      ".model r\n.inputs en\n.outputs c\n.names en c a\n11 0\n.names a b\n0 1\n.names b c\n0 1\n.end\n";
    const { bitstream } = await buildOf(ring);
    expect(bitstream.timingGraph.cuts).toHaveLength(1);
    expect(routedTiming(bitstream).criticalPath).toBeLessThan(1e-8);
  });
});

test("the minimum width routes, and one track fewer does not", async () => {
  const { minWidth, bitstream } = await buildOf(example("crc"), { width: "min", alternatives: 0 });
  const again = await buildOf(example("crc"), { width: minWidth, alternatives: 0 });
  expect([...again.bitstream.paths.items]).toEqual([...bitstream.paths.items]);
  expect(nodeCount(again.bitstream.graph)).toBe(nodeCount(bitstream.graph));
  await expect(buildOf(example("crc"), { width: minWidth - 1 })).rejects.toThrow(
    /overused: x\d+y\d+\./,
  );
});

test("a limit that the design meets is named", async () => {
  const clockless = fabricText("k4-n4-full", ["inpin class: 2 global top", ""]);
  await expect(buildOf(example("counter"), {}, clockless)).rejects.toThrow("has no flip-flop");
  await expect(
    buildOf(example("counter"), { width: 7 }, fabricText("k6-n8-spares")),
  ).rejects.toThrow("come in pairs");
  const rare = [
    /segment frequency: 1 (length: 4[^]*?e-15)/,
    "segment frequency: 0.98 $1\nsegment frequency: 0.02 $1",
  ];
  await expect(
    buildOf(example("counter"), { width: 10 }, fabricText("k4-n4-full", rare)),
  ).rejects.toThrow("none for segment type 2");
});

test("a width above the searched one gives way to the next if it does not route", async () => {
  const { minWidth, bitstream } = await buildOf(example("crc"), { width: "min", alternatives: 0 });
  const { isLegal, graph } = new WidthTrials(bitstream, () => {}).atLeast(minWidth - 3);
  expect([isLegal, graph.tracks.base > minWidth - 3]).toEqual([true, true]);
});

test.each(["k4-n4-sparse", "k6-n8-spares"])(
  "reserved tracks leave a base route on %s as it is",
  async (name) => {
    const [bare, spared] = await Promise.all(
      [0, 8].map((reserved) =>
        buildOf(example("uart"), { reserved, alternatives: 0 }, fabricText(name)),
      ),
    );
    expect([...spared.bitstream.paths.items]).toEqual([...bare.bitstream.paths.items]);
  },
);
