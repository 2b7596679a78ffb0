import { describe, expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { UNWATCHED } from "../../../server/src/base/progress";
import {
  allocationsFor,
  designFailure,
  estimatedFailure,
  unitFailure,
} from "../../../server/src/engine/nano/synthesis/allocation";
import { moveBoundaries } from "../../../server/src/engine/nano/synthesis/boundary-moves";
import {
  cutEdges,
  dataFlowOf,
  operationsOf,
} from "../../../server/src/engine/nano/synthesis/data-flow";
import { clusterGreedily } from "../../../server/src/engine/nano/synthesis/greedy-clustering";
import { Scheduler } from "../../../server/src/engine/nano/synthesis/latency";
import {
  FITTED_TO_TABLE_2,
  largestFlow,
  matchFlows,
  simulateRegions,
  trustedElements,
} from "../../../server/src/engine/nano/synthesis/regions";
import { synthesise } from "../../../server/src/engine/nano/synthesis/synthesise";
import { leastTracks } from "../../../server/src/engine/nano/synthesis/channel-router";
import { parseKernel } from "../../../server/src/formats/nano/kernel";
import { designProblems } from "../../support/nano-checkers";
import { randomKernel } from "../../support/nano-samples";

function synthesised(text, failure, more = {}) {
  const kernel = valueOrThrow(parseKernel({ path: "k.dot", text }));
  const graph = operationsOf(kernel);
  const goal = { failure, regionFailures: FITTED_TO_TABLE_2, improve: true, seed: 1, ...more };
  const { designs, best } = synthesise(graph, goal, UNWATCHED);
  const named = (design) => ({
    ...design,
    flows: design.flows.map(({ operations, unit }) => ({
      unit,
      nodes: operations.map((at) => kernel.nodes[graph.node[at]].name),
    })),
  });
  return { designs: designs.map(named), best: best && named(best) };
}

describe("allocation", () => {
  // By the nodes of Table 1: flow size, flows, units and regions at failures of 1e-5, 1e-10 and 1e-15.
  test.each([
    ["AR", 28, "6 3 2 8, 4 3 3 9, 3 2 5 9"],
    ["AF", 18, "6 3 1 8, 4 3 2 9, 3 2 3 9"],
    ["FIR", 16, "6 3 1 8, 4 2 2 7, 3 2 3 9"],
    ["FIRu", 32, "6 3 2 8, 4 3 3 9, 3 2 6 9"],
    ["EWF", 34, "6 3 2 8, 4 3 3 9, 3 2 6 9"],
    ["FFT", 38, "5 4 2 9, 4 3 4 9, 3 2 7 9"],
    ["DCT-LEE", 49, "6 3 3 9, 4 3 5 9, 3 2 9 9"],
    ["DCT-DIF", 41, "4 6 2 9, 4 3 4 9, 3 2 7 9"],
    ["DCT-DIT", 48, "4 6 2 9, 4 3 4 9, 3 2 8 9"],
  ])("the fitted failures give Table 2's rows for %s", (_, nodes, rows) => {
    const first = (target) =>
      [...allocationsFor(nodes)].find(
        (allocation) => estimatedFailure(allocation, FITTED_TO_TABLE_2) <= target,
      );
    expect(
      [1e-5, 1e-10, 1e-15].map((target) => Object.values(first(target)).join(" ")).join(", "),
    ).toBe(rows);
  });

  test("a unit's failure is that of all its chips, each matched in turn", () => {
    const failures = [0.05, 0.1, 0.3, 0.6];
    const chanceOf = (holds) => (failures[holds] ?? 1) - (failures[holds - 1] ?? 0);
    for (const sizes of [[4], [1, 1, 1, 1], [4, 2, 3], [3, 1, 3, 2], [1, 1, 1, 1, 1]]) {
      let failure = 0;
      for (let chip = 0; chip < 5 ** 4; chip++) {
        const holds = [...chip.toString(5).padStart(4, "0")].map(Number);
        if (!matchFlows(sizes, holds))
          failure += holds.reduce((chance, at) => chance * chanceOf(at), 1);
      }
      expect(unitFailure(sizes, 4, failures)).toBeCloseTo(failure, 12);
    }
  });

  test("full units fail as estimated, to many digits even at 1e-15", () => {
    const allocation = { maxFlowSize: 3, flowsPerUnit: 2, units: 5, regionsPerUnit: 9 };
    const exact = designFailure(
      range(0, 5).map(() => [3, 3]),
      9,
      FITTED_TO_TABLE_2,
    );
    expect(exact / (5 * (0.006 ** 9 + 9 * 0.994 * 0.006 ** 8))).toBeCloseTo(1, 9);
    expect(exact / estimatedFailure(allocation, FITTED_TO_TABLE_2)).toBeCloseTo(1, 9);
  });
});

describe("regions", () => {
  const ALL_LINKS = 2 ** 10 - 1;

  test("a good element is trusted only in a majority that an arbiter hears", () => {
    expect(trustedElements(0xff, 0xff, ALL_LINKS)).toBe(0xff);
    expect(trustedElements(0b0000_1011, 0xff, ALL_LINKS)).toBe(0b0000_0011);
    expect(trustedElements(0xff, 0, ALL_LINKS)).toBe(0);
    expect(trustedElements(0xff, 0xff, 0)).toBe(0);
  });

  test("a flow takes trusted elements that are linked", () => {
    expect(largestFlow(0xff, ALL_LINKS)).toBe(7);
    expect(largestFlow(0b1001_1001, ALL_LINKS)).toBe(4);
    expect(largestFlow(0xff, 0)).toBe(1);
  });

  test("where only elements fail, seven operations need seven of the eight", () => {
    const failures = simulateRegions({ element: 0.1, arbiter: 0, connection: 0 }, 1, UNWATCHED);
    expect(failures[6]).toBeCloseTo(1 - 0.9 ** 8 - 8 * 0.1 * 0.9 ** 7, 2);
    expect(failures).toEqual(failures.toSorted((a, b) => a - b));
    expect(failures[0]).toBeGreaterThan(0);
  });
});

describe("clustering", () => {
  const problemOf = (predecessors, capacity) => {
    const graph = dataFlowOf(predecessors);
    const latency = (flowOf) =>
      new Scheduler(graph).latency({ flowOf, unitOf: flowOf.map(() => 0) });
    return {
      graph,
      weight: predecessors.map(() => 1),
      capacity,
      expected: Math.ceil(predecessors.length / capacity),
      mostOnCycle: 1,
      latency,
    };
  };

  test("backtracking saves the flow that convexity would cost, as in Figure 7", () => {
    // Without it, the fifth vertex would close a cycle in the one flow with room, and open a third.
    const { clusterOf } = clusterGreedily(
      problemOf([[], [], [0], [1], [1, 2, 3], []], 3),
      UNWATCHED,
    );
    expect(new Set(clusterOf).size).toBe(2);
  });

  test("boundary moves keep sizes and convexity, and gain on some graphs", () => {
    const gains = range(0, 12).map((seed) => {
      const { predecessors } = operationsOf(
        valueOrThrow(parseKernel({ path: "k", text: randomKernel(24, seed) })),
      );
      const problem = { ...problemOf(predecessors, 4), mostOnCycle: 2 };
      const clustering = clusterGreedily(problem, UNWATCHED);
      const cost = () =>
        1000 * problem.latency(clustering.clusterOf) +
        cutEdges(problem.graph, clustering.clusterOf);
      const before = cost();
      moveBoundaries(clustering, UNWATCHED);
      clustering.members.forEach(({ size }, flow) => {
        expect(size).toBeLessThanOrEqual(4);
        expect(clustering.cycleThrough(flow).length).toBeLessThanOrEqual(2);
      });
      return before - cost();
    });
    expect(Math.min(...gains)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...gains)).toBeGreaterThan(1000);
  });
});

describe("the whole flow", () => {
  test("a chain pays 2 cycles for each operation, 2 between flows and 4 between units", () => {
    const chain = `digraph { ${range(0, 12).join(" -> ")} }`;
    const { best } = synthesised(chain, 1e-15);
    expect(best).toMatchObject({
      maxFlowSize: 3,
      flowsPerUnit: 2,
      units: 2,
      latency: 24 + 2 * 2 + 4,
    });
  });

  test("ports take no room, and keep what passes through them in order", () => {
    const { best } = synthesised("digraph { m [label=MemW]; a -> m -> b }", 0.1);
    expect(best).toMatchObject({ flows: [{ nodes: ["a", "b"] }], latency: 4 });
  });

  test.each(range(0, 6))(
    "every phase passes the independent checker on random kernel %i",
    (seed) => {
      const [text, failure] = [randomKernel(6 + 5 * seed, seed), [1e-3, 1e-10, 1e-17][seed % 3]];
      const { designs, best } = synthesised(text, failure);
      expect(designs).toHaveLength(3);
      for (const design of designs) {
        expect(designProblems(text, design)).toEqual([]);
        expect(design.failure).toBeLessThanOrEqual(failure);
      }
      expect(best.latency).toBeLessThanOrEqual(
        synthesised(text, failure, { improve: false }).best.latency,
      );
    },
  );

  test("where the real flows fall short, capacity is added, and failing that they are cut in order", () => {
    // Four full units just meet this target, and the greedy clustering of this kernel needs a fifth.
    const text = randomKernel(28, 85, 3);
    const bestWith = (first) =>
      synthesised(text, 4.004e-9, {
        improve: false,
        regionFailures: [first, ...new Array(6).fill(0.1)],
      }).best;
    expect(bestWith(0.01)).toMatchObject({ phase: "greedy", rounds: 2, maxFlowSize: 1 });
    expect(bestWith(0.1)).toMatchObject({ phase: "in order", units: 4 });
    for (const design of [bestWith(0.01), bestWith(0.1)]) {
      expect(designProblems(text, design)).toEqual([]);
      expect(design.failure).toBeLessThan(4.004e-9);
    }
  });

  test("a target that no allocation meets gives no design", () => {
    expect(synthesised(randomKernel(5, 1), 1e-30).best).toBeUndefined();
  });

  test("the checker notices each kind of mistake", () => {
    const text = "a [label=add]\nb [label=add]\nc [label=add]\na -> b\nb -> c";
    const flows = (...units) =>
      ["a", "b", "c"].map((node, at) => ({ nodes: [node], unit: units[at] }));
    const design = {
      maxFlowSize: 1,
      flowsPerUnit: 2,
      units: 2,
      regionsPerUnit: 3,
      flows: flows(0, 0, 1),
      latency: 12,
    };
    const problems = (change) => designProblems(text, { ...design, ...change }).join();
    expect(problems({})).toBe("");
    expect(problems({ latency: 10 })).toBe("wrong latency");
    expect(problems({ flows: flows(0, 1, 0) })).toBe("units form a cycle");
    expect(problems({ flows: flows(0, 0, 0) })).toBe("a unit is overfull");
    expect(problems({ flows: flows(0, 0, 1).slice(1) })).toBe("not a cover");
  });
});

test("transfers that leave one region share out its four sides", () => {
  const tracksFor = (values) =>
    leastTracks(
      3,
      range(0, values).map(() => [4, 0]),
      () => {},
    );
  expect([0, 1, 3, 4, 5, 9].map(tracksFor)).toEqual([0, 1, 1, 1, 2, 3]);
});
