import { deviation, mean } from "d3-array";
import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { checkPlacement } from "../../../server/src/engine/cad/check/check-placement";
import { checkRoutes } from "../../../server/src/engine/cad/check/check-routes";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import { ProcessModel } from "../../../server/src/engine/chip/process-model";
import { checkAlternatives } from "../../../server/src/engine/cya/check-alternatives";
import { readBack } from "../../../server/src/engine/cya/read-back";
import { orient } from "../../../server/src/engine/cya/spatial/orient";
import { SlowPaths } from "../../../server/src/engine/cya/spatial/slow-paths";
import { swapCoverage, swapNeighbours } from "../../../server/src/engine/cya/spatial/swap";
import {
  turnedBitstream,
  turnedBitstreams,
} from "../../../server/src/engine/cya/spatial/turned-bitstreams";
import { LogicMap } from "../../../server/src/engine/cya/variation/logic-map";
import {
  OperatingPoint,
  PERFECT_CHIP,
} from "../../../server/src/engine/cya/variation/operating-point";
import { baseMapping } from "../../../server/src/engine/cya/variation/varied-design";
import { buildGraph } from "../../../server/src/engine/fabric/build-graph";
import { isWire, nodeCount } from "../../../server/src/engine/fabric/graph";
import { graphImage } from "../../../server/src/engine/fabric/symmetry";
import { ptm16 } from "../../../server/src/formats/process/variation-section";
import { ORIENTATIONS } from "../../../server/src/protocol/orientations";
import { loadChip } from "../../../server/src/runtime/load/load";
import { architectureOf, behaviour, buildOf, example, fabricText } from "../../support/designs";
import { LONE_LUT } from "../../support/spatial";

const SYMMETRIC = fabricText("k4-n8-symmetric");
const graphOf = (text, width, height = width) =>
  buildGraph(architectureOf(text), { width, height }, { base: 8, reserved: 4 });
const holding = (graph) =>
  ORIENTATIONS.filter((orientation) => "image" in graphImage(graph, orientation));

describe("a graph", () => {
  test("of the symmetric fabric has all eight orientations, and four turns return", () => {
    const graph = graphOf(SYMMETRIC, 4);
    expect(holding(graph)).toEqual(ORIENTATIONS);
    const { image } = graphImage(graph, "rotate90");
    const moved = range(0, nodeCount(graph)).filter((node) => image[node] >= 0);
    expect(moved.map((node) => image[image[image[image[node]]]])).toEqual(moved);
    expect(moved.filter((node) => image[node] === node)).toEqual([]);
  });

  test("has only what it really has", () => {
    expect(holding(graphOf(SYMMETRIC, 4, 3))).toEqual([
      "upright",
      "rotate180",
      "mirrorX",
      "mirrorY",
    ]);
    expect(holding(graphOf(fabricText("k4-n4-full"), 17))).toEqual(["upright", "transpose"]);
    expect(holding(graphOf(fabricText("k6-n8-spares"), 5))).toEqual(["upright"]);
    const lopsided = fabricText("k4-n8-symmetric", ["inpin class: 0 top", "inpin class: 0 bottom"]);
    expect(holding(graphOf(lopsided, 3))).toEqual(["upright", "mirrorX"]);
  });

  test("loses its symmetry with one odd switch or load", () => {
    const graph = graphOf(SYMMETRIC, 3);
    const wire = graph.site.findIndex((_, node) => isWire(graph, node));
    const edge = graph.firstEdge[wire];
    const odd = { ...graph, switchType: graph.switchType.with(edge, graph.switchType[edge] + 1) };
    expect(graphImage(odd, "rotate180").obstacle).toMatch("no switch would take the place");
    expect(
      graphImage({ ...graph, capacitance: graph.capacitance.with(wire, 1e-12) }, "rotate180")
        .obstacle,
    ).toMatch("another load");
  });
});

function chipsOf(bitstream, variation) {
  const logic = new LogicMap(bitstream);
  const point = new OperatingPoint(bitstream, logic, { sigma: 0 });
  const model = new ProcessModel(variation, bitstream.graph.grid);
  const on = (chip) => point.onChip(1, chip, PERFECT_CHIP, model.chip(1, chip));
  return { point, on, base: baseMapping(bitstream, logic) };
}

describe("a design", () => {
  let bitstream;
  beforeAll(
    async () => ({ bitstream } = await buildOf(example("uart"), { reserved: 6 }, SYMMETRIC)),
  );

  test.each(ORIENTATIONS)(
    "%s passes the checkers, is as fast, and computes the same after repairs",
    (orientation) => {
      const turned = turnedBitstream(bitstream, orientation);
      expect(
        [checkPlacement, checkRoutes, checkAlternatives].flatMap((check) => check(turned)),
      ).toEqual([]);
      expect(routedTiming(turned).criticalPath / routedTiming(bitstream).criticalPath).toBeCloseTo(
        1,
        6,
      );
      const model = { level: { rate: 0.004 }, kinds: ["wire", "switch"], seed: 1 };
      const { chip, report, configuration } = range(2, 6)
        .map((number) => simulatedChip(model, number))
        .map((chip) => ({ chip, ...loadChip(turned, chip) }))
        .find(({ report }) => report.repairs.length > 0);
      expect(report.loaded).toBe(true);
      expect(behaviour(readBack(turned, configuration, chip))).toEqual(
        behaviour(bitstream.netlist),
      );
    },
  );

  test("has the slowest paths that a full listing gives", () => {
    const { on, base } = chipsOf(bitstream, ptm16(0.1));
    const [design, { from, to, launch }] = [on(0), bitstream.timingGraph];
    const delays = design.arcDelays(base);
    const into = (vertex) => range(0, to.length).filter((arc) => to[arc] === vertex);
    const delaysTo = (vertex) =>
      into(vertex).length === 0
        ? [launch[vertex]]
        : into(vertex).flatMap((arc) => delaysTo(from[arc]).map((time) => time + delays[arc]));
    const all = [...new Set(to)]
      .filter((vertex) => !from.includes(vertex))
      .flatMap(delaysTo)
      .sort((a, b) => b - a);
    const paths = new SlowPaths(design, base);
    expect(paths.slowest(20).map(({ delay }) => delay * 1e9)).toEqual(
      all.slice(0, 20).map((delay) => expect.closeTo(delay * 1e9, 9)),
    );
    expect(paths.countAbove(0.8, 1e6)).toBe(all.filter((delay) => delay > 0.8 * all[0]).length);
    expect(all[0] * 1e9).toBeCloseTo(design.timing(base).criticalPath * 1e9, 9);
  });
});

describe("a lone path", () => {
  const SIGMA = 0.158;
  let bitstream, lone;
  beforeAll(async () => {
    ({ bitstream } = await buildOf(LONE_LUT, { alternatives: 0 }, SYMMETRIC));
    lone = chipsOf(bitstream, { sigmas: { lut: SIGMA } });
  });

  test("gains 1.424 sigmas from the best of eight", () => {
    const homes = turnedBitstreams(bitstream).map(([, turned]) =>
      Math.max(...new LogicMap(turned).home),
    );
    expect(new Set(homes).size).toBe(8);
    const chips = range(0, 1500).map(lone.on);
    const upright = chips.map((chip) => chip.timing(lone.base).criticalPath);
    const gain =
      (lone.point.nominal.criticalPath - mean(chips, (chip) => orient(chip).period)) /
      deviation(upright);
    expect(Math.abs(gain - 1.424)).toBeLessThan(0.08);
  });

  test("gains 0.564 sigmas times the coverage from swaps, in two trials", () => {
    const swapped = range(0, 4000).map((chip) => swapNeighbours(lone.on(chip), lone.base));
    const coverage = swapCoverage(lone.point.nominalDesign, lone.base);
    expect(coverage).toBeCloseTo(24e-12 / lone.point.nominal.criticalPath, 6);
    const gain = 1 - mean(swapped, ({ period }) => period) / lone.point.nominal.criticalPath;
    expect(Math.abs(gain / (SIGMA * coverage) - 0.564)).toBeLessThan(0.04);
    expect(new Set(swapped.map(({ trials }) => trials))).toEqual(new Set([2]));
  });
});
