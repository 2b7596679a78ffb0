import { expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { WorkBudget } from "../../../server/src/engine/plan/wiring/budget";
import { subsets, trimmedComplete } from "../../../server/src/engine/plan/wiring/constructions";
import { correctionOf } from "../../../server/src/engine/plan/wiring/correction";
import {
  achievableEdges,
  coveringBound,
  edgeLimit,
} from "../../../server/src/engine/plan/wiring/edge-limits";
import {
  achievable,
  SizeProgram,
  subsetBound,
} from "../../../server/src/engine/plan/wiring/subset-limits";
import { edgeCount } from "../../../server/src/engine/plan/wiring/wiring";

const program = new SizeProgram(2, 8);

// The paper prints sizes 3, 4, 5, 7 for a mean of 5, and an achievable 5.1364, above its own bound.
test.each([
  [2, 1.6081, 1.6076, [1, 3, 4, 5]],
  [3, 2.2162, 2.2152, [1, 3, 4, 5]],
  [4, 2.8186, 2.8175, [3, 4, 5, 6, 7]],
  [5, 3.406, 3.4058, [3, 5, 6, 7]],
  [6, 3.9892, 3.9885, [5, 6, 7, 9]],
  [7, 4.5648, 4.5644, [5, 6, 7, 8, 9]],
  [8, 5.1363, 5.1362, [7, 8, 9, 11]],
])("Table D.1 at a mean size of %d", (mean, converse, achieved, sizes) => {
  const { bound, weights } = program.bound(mean);
  expect(Math.abs(bound - converse)).toBeLessThan(1e-4);
  expect(weights.map(({ size }) => size)).toEqual(sizes);
  expect(Math.abs(achievable(weights, 2) - achieved)).toBeLessThan(1e-3);
  expect(achievable(weights, 2)).toBeLessThanOrEqual(bound + 1e-7);
  expect(program.leastMeanSize(bound)).toBeCloseTo(mean, 5);
});

test("the Hamming block lies a third of an edge above Theorem 1", () => {
  const { epsilon, isExact } = edgeLimit({ scenario: "B", labels: 2 }, 2, 4 / 3);
  expect([3 - epsilon, isExact]).toEqual([expect.closeTo(1 / 3, 12), true]);
});

test("the covering bound meets Theorem 1 for two labels, and never passes what is achievable", () => {
  for (const rho of range(0, 25).map((step) => step / 5)) {
    for (const defects of [1, 2])
      expect(coveringBound(2, defects, rho)).toBeCloseTo(achievableEdges(2, defects, rho), 6);
    for (const labels of [2, 3, 5])
      for (const defects of [1, 3, 4])
        expect(edgeLimit({ scenario: "B", labels }, defects, rho).epsilon).toBeLessThanOrEqual(
          achievableEdges(labels, defects, rho) + 1e-6,
        );
  }
});

test("no checked wiring beats a limit", () => {
  const wirings = range(3, 7).flatMap((nodes) => [
    trimmedComplete(nodes),
    ...range(1, nodes).map((size) => subsets(nodes, size)),
  ]);
  for (const wiring of wirings) {
    const { nodes, spares } = wiring;
    for (const labels of [2, 3]) {
      const question = { scenario: "B", labels };
      const { atLeast } = correctionOf(wiring, question, new WorkBudget(1e8));
      const sizes = spares.map(({ length }) => length);
      expect(atLeast).toBeLessThanOrEqual(subsetBound(nodes, sizes) + 1e-9);
      expect(edgeLimit(question, atLeast, spares.length / nodes).epsilon).toBeLessThanOrEqual(
        edgeCount(wiring) / nodes + 1e-6,
      );
    }
  }
});

test("Propositions 13 and 14 give the values worked by hand", () => {
  // One pair of each label and four mixed pairs: each node gains one, and half of its two mixed.
  expect(subsetBound(4, [2, 2, 2, 2, 2, 2])).toBeCloseTo(2, 9);
  expect(subsetBound(3, [2, 2, 2, 3])).toBeCloseTo(2, 9);
});

test("Theorem 6 gives pairs of three labels their value by hand, and stays below its bound", () => {
  // At even shares a third of the pairs serve two nodes, and the others one.
  expect(achievable([{ size: 2, weight: 1 }], 3)).toBeCloseTo(4 / 3, 4);
  const { bound, weights } = new SizeProgram(3, 4).bound(4);
  expect(achievable(weights, 3)).toBeLessThanOrEqual(bound + 1e-5);
  expect(achievable(weights, 3)).toBeGreaterThan(0.98 * bound);
  expect(bound).toBeLessThan(program.bound(4).bound);
});
