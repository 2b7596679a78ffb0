import { deviation, mean } from "d3-array";
import { beforeAll, describe, expect, test } from "vitest";
import { largest, range, sum } from "../../../server/src/base/arrays";
import { Random } from "../../../server/src/base/random";
import { SlowPaths } from "../../../server/src/engine/cya/spatial/slow-paths";
import { baseMapping } from "../../../server/src/engine/cya/variation/varied-design";
import { PathTimer } from "../../../server/src/engine/measure/instrument/path-timer";
import { SignalTiming } from "../../../server/src/engine/measure/paths/candidates";
import { solveSelection } from "../../../server/src/engine/measure/paths/integer-program";
import {
  selectByCount,
  selectByProgram,
  selectSlowest,
  weightOf,
} from "../../../server/src/engine/measure/paths/select";
import { signalGraphOf } from "../../../server/src/engine/measure/paths/signal-graph";
import { testConfigurationOf } from "../../../server/src/engine/measure/paths/test-configuration";
import { TestRules } from "../../../server/src/engine/measure/paths/test-rules";
import { outputAt } from "../../../server/src/engine/netlist/truth-table";
import { Part, siteAt } from "../../../server/src/formats/resource-name";
import { buildOf, example } from "../../support/designs";
import { modelOf, pointOf } from "../../support/measure";

function problemOf(lutSize, nodePaths, weights, configurations) {
  const links = [
    ...new Set(nodePaths.flatMap((path) => path.slice(1).map((to, at) => `${path[at]} ${to}`))),
  ];
  const [from, to] = [0, 1].map((end) => links.map((link) => Number(link.split(" ")[end])));
  const paths = nodePaths.map((path) =>
    path.slice(1).map((node, at) => links.indexOf(`${path[at]} ${node}`)),
  );
  const rules = new TestRules({ lutSize, nodes: largest(to) + 1, from, to });
  return { rules, paths, weights, configurations };
}

/** The paper's rules, on paths given as their nodes. */
function isLegal(lutSize, nodePaths) {
  const driversOf = (node) => [
    ...new Set(
      nodePaths.flatMap((path) => (path.indexOf(node) > 0 ? path[path.indexOf(node) - 1] : [])),
    ),
  ];
  const nodes = [...new Set(nodePaths.flat())];
  const needsFix = (node) =>
    nodes.map(driversOf).some((all) => all.length > 1 && all.includes(node));
  const fits = (node) =>
    driversOf(node).length === 0 || driversOf(node).length + 1 + Number(needsFix(node)) <= lutSize;
  const isClean = (path) =>
    path
      .slice(1)
      .every((node, at) => driversOf(node).every((one) => one === path[at] || !path.includes(one)));
  return nodes.every(fits) && nodePaths.every(isClean);
}

describe("selection", () => {
  const [S0, S1, a, b, T0, T1] = range(0, 6);
  const TABLE_I = [
    [S1, b, T1],
    [S1, a, b, T1],
    [S0, a, b, T1],
    [S1, a, T0],
    [S0, a, T0],
  ];

  test("never gives P1 and P2 of Table I one configuration", async () => {
    for (const configurations of [1, 2]) {
      const problem = problemOf(4, TABLE_I, [5, 4, 3, 2, 1], configurations);
      const { assignment } = await solveSelection(problem, 100);
      for (const own of [...assignment, ...selectSlowest(problem), ...selectByCount(problem)])
        expect(own.includes(0) && own.includes(1)).toBe(false);
      // P4 claims the arc from S1 to a, but does not go on to b.
      expect(weightOf(problem, assignment)).toBe([11, 15][configurations - 1]);
    }
  });

  test("equals exhaustive search on small cases", async () => {
    let beaten = 0;
    for (const seed of range(0, 16)) {
      const random = new Random(seed);
      const [lutSize, configurations] = [2 + (seed % 3), 1 + Number(seed % 4 === 0)];
      const drawn = range(0, 7).map(() => [
        random.below(3),
        ...range(3, 6).filter(() => random.below(2)),
        6,
      ]);
      const nodePaths = [...new Map(drawn.map((path) => [path.join(), path])).values()];
      const weights = nodePaths.map(() => 1 + random.below(9));
      const subsets = range(0, 2 ** nodePaths.length).filter((set) =>
        isLegal(
          lutSize,
          nodePaths.filter((_, at) => (set >> at) & 1),
        ),
      );
      const unions =
        configurations === 1 ? subsets : subsets.flatMap((x) => subsets.map((y) => x | y));
      const best = largest(unions.map((set) => sum(weights.filter((_, at) => (set >> at) & 1))));

      const problem = problemOf(lutSize, nodePaths, weights, configurations);
      const { assignment, isProven } = await selectByProgram(problem, 1000);
      expect([seed, weightOf(problem, assignment), isProven]).toEqual([seed, best, true]);
      for (const own of [...assignment, ...selectSlowest(problem), ...selectByCount(problem)])
        expect(
          isLegal(
            lutSize,
            own.map((path) => nodePaths[path]),
          ),
        ).toBe(true);
      beaten += Number(weightOf(problem, selectSlowest(problem)) < best);
    }
    expect(beaten).toBeGreaterThan(2);
  });
});

describe("on a design", () => {
  let built, point, signals, timing;
  beforeAll(async () => {
    built = await buildOf(example("uart"), { alternatives: 0 });
    point = pointOf(built);
    const { logic } = point.nominalDesign;
    signals = signalGraphOf(built.bitstream, logic, baseMapping(built.bitstream, logic));
    timing = new SignalTiming(signals, new PathTimer(point.nominalDesign));
  });

  test("the candidates are all paths above the share, or the slowest up to the cap", () => {
    const { paths, criticalPs, nominalPs } = timing.candidates(0.7, 1e5);
    const { nominalDesign: design } = point;
    const mapping = baseMapping(built.bitstream, design.logic);
    expect(criticalPs).toBeCloseTo(1e12 * design.timing(mapping).criticalPath, 3);
    expect(paths).toHaveLength(new SlowPaths(design, mapping).countAbove(0.7, 1e5));
    const capped = timing.candidates(0.7, 30);
    expect(capped.isCapped).toBe(true);
    expect(capped.nominalPs).toEqual(nominalPs.slice(0, capped.paths.length));
    expect(capped.paths.length).toBeGreaterThan(10);
  });

  test("each tested path toggles, for both levels of Edge, with its side inputs steady", () => {
    const { paths } = timing.candidates(0.5, 300);
    const rules = new TestRules(signals);
    const [chosen] = selectSlowest({ rules, paths, weights: [], configurations: 1 });
    const { luts, phases } = testConfigurationOf(signals, rules, paths, chosen);
    const lutAt = new Map(luts.map((lut) => [lut.node, lut]));
    const works = (own, held, edge) => {
      const levelOf = (node, clock) => {
        const lut = lutAt.get(node);
        if (!lut) return held.has(node) ? 0 : clock;
        let minterm = edge << lut.edgePin;
        if (lut.fixPin !== undefined && !held.has(node)) minterm |= 1 << lut.fixPin;
        for (const arc of lut.arcs)
          minterm |= levelOf(signals.from[arc], clock) << signals.lutInputs[arc];
        return Number(outputAt(lut.table, minterm));
      };
      const toggles = (node) => levelOf(node, 0) !== levelOf(node, 1);
      return own
        .flatMap((path) => paths[path])
        .every((arc) => {
          const sides = lutAt.get(signals.to[arc])?.arcs.filter((side) => side !== arc) ?? [];
          return (
            toggles(signals.from[arc]) &&
            toggles(signals.to[arc]) &&
            !sides.some((side) => toggles(signals.from[side]))
          );
        });
    };
    expect(phases.flatMap((phase) => phase.paths).sort((x, y) => x - y)).toEqual(chosen);
    for (const { paths: own, held } of phases)
      expect([0, 1].map((edge) => works(own, held, edge))).toEqual([true, true]);
    expect(phases.some(({ paths: own }) => !works(own, new Set(), 0))).toBe(true);
    expect(luts.some(({ fixPin }) => fixPin !== undefined)).toBe(true);
  });
});

test("Equation 3 correlates by 0.9 within a tile, 0.6 beside it, and not from three tiles on", () => {
  const model = modelOf("ifroc", { width: 5, height: 2 });
  const luts = [
    [1, 0],
    [1, 1],
    [2, 0],
    [4, 0],
  ].map(([x, index]) => ({ kind: "lut", site: siteAt(Part.lut, x, 1, index) }));
  const chips = range(0, 6000).map((chip) => luts.map(model.chip(1, chip)));
  const [level, sigma] = [mean, deviation].map((figure) => figure(chips, ([first]) => first));
  expect(sigma / level).toBeCloseTo(0.05, 2);
  expect(level + 2 * sigma).toBeCloseTo(1, 2);
  [0.9, 0.6, 0].forEach((expected, at) => {
    const covariance = mean(chips, (chip) => (chip[0] - level) * (chip[at + 1] - level));
    expect(Math.abs(covariance / sigma ** 2 - expected)).toBeLessThan(0.04);
  });
});
