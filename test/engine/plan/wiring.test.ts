import { expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { Random } from "../../../server/src/base/random";
import { shortfallChance } from "../../../server/src/base/spares";
import { WorkBudget } from "../../../server/src/engine/plan/wiring/budget";
import {
  complete,
  merged,
  repetition,
  sideBySide,
  subsets,
  trimmedComplete,
} from "../../../server/src/engine/plan/wiring/constructions";
import { correctionOf } from "../../../server/src/engine/plan/wiring/correction";
import { leastEdges } from "../../../server/src/engine/plan/wiring/least-edges";
import { canReplaceAll, WiringChips } from "../../../server/src/engine/plan/wiring/random-defects";
import { strengthened } from "../../../server/src/engine/plan/wiring/strengthen";
import { edgeCount } from "../../../server/src/engine/plan/wiring/wiring";

const HAMMING = trimmedComplete(3);
const ample = () => new WorkBudget(1e9);

function corrects(wiring, labels, rest = {}) {
  const { atLeast, atMost } = correctionOf(wiring, { scenario: "B", labels, ...rest }, ample());
  expect(atLeast).toBe(atMost);
  return atLeast;
}

const labellings = (length, labels) =>
  range(0, labels ** length).map((code) =>
    range(0, length).map((at) => Math.floor(code / labels ** at) % labels),
  );

/** Breaks every set of nodes and spares, and looks for replacements. It never counts neighbours. */
function survives({ nodes, spares }, nodeLabels, spareLabels) {
  const replace = ([node, ...rest], free) =>
    node === undefined ||
    free.some(
      (spare) =>
        spares[spare].includes(node) &&
        spareLabels[spare] === nodeLabels[node] &&
        replace(
          rest,
          free.filter((other) => other !== spare),
        ),
    );
  let fewestFatal = Infinity;
  for (let set = 1; set < 1 << (nodes + spares.length); set++) {
    const size = set.toString(2).replaceAll("0", "").length;
    if (size >= fewestFatal) continue;
    const broken = range(0, nodes).filter((node) => (set >> node) & 1);
    const sound = range(0, spares.length).filter((spare) => !((set >> (nodes + spare)) & 1));
    if (!replace(broken, sound)) fewestFatal = size;
  }
  return fewestFatal - 1;
}

const bestFor = (wiring, nodeLabels, labels) =>
  Math.max(
    ...labellings(wiring.spares.length, labels).map((own) => survives(wiring, nodeLabels, own)),
  );

function randomWiring(seed, mostNodes, mostSpares) {
  const random = new Random(seed);
  const nodes = 1 + random.below(mostNodes);
  const density = 0.4 + 0.6 * random.unit();
  const spares = range(0, 1 + random.below(mostSpares)).map(() =>
    range(0, nodes).filter(() => random.unit() < density),
  );
  return { nodes, spares };
}

test("the Hamming block corrects two defects, or one with three labels", () => {
  expect([HAMMING.nodes, HAMMING.spares.length, edgeCount(HAMMING)]).toEqual([3, 4, 9]);
  expect([1, 2, 3].map((labels) => corrects(HAMMING, labels))).toEqual([3, 2, 1]);
});

test.each([
  [4, 2, 2],
  [4, 3, 1],
  [5, 3, 3],
])("S(%d, %d) corrects %d", (nodes, size, defects) => {
  expect(corrects(subsets(nodes, size), 2)).toBe(defects);
});

test.each([3, 4, 5, 6])("the trimmed complete wiring of %d nodes corrects one fewer", (nodes) => {
  const wiring = trimmedComplete(nodes);
  expect(wiring.spares.length).toBe(2 * (nodes - 1));
  expect(edgeCount(wiring)).toBe(2 * (nodes - 1) * nodes - nodes);
  expect(corrects(wiring, 2)).toBe(nodes - 1);
});

test("copying keeps the weakest, merging adds up, and large plain wirings are decided", () => {
  expect(corrects(sideBySide([HAMMING, repetition(2, 3), subsets(4, 3)]), 2)).toBe(1);
  expect(corrects(sideBySide(range(0, 300).map(() => HAMMING)), 2)).toBe(2);
  expect(corrects(merged(HAMMING, repetition(3, 2)), 2)).toBe(4);
  expect(corrects(merged(complete(200, 12), repetition(200, 1)), 4)).toBe(4);
});

test.each([
  [2, 3, 2, 1, 5],
  [3, 4, 3, 1, 8],
  [2, 3, 4, 2, 9],
  [4, 5, 4, 1, 12],
  [3, 4, 6, 2, 15],
  [4, 5, 8, 2, 21],
])("%d labels, %d nodes, %d spares and %d defects take %d edges", (...row) => {
  const [labels, nodes, spares, defects, edges] = row;
  const found = leastEdges({ labels, nodes, spares, defects }, ample());
  expect(edgeCount(found)).toBe(edges);
  expect(corrects(found, labels)).toBe(defects);
});

test("the search tells a hopeless goal from one that it could not decide", () => {
  const goal = { labels: 3, nodes: 9, spares: 5, defects: 2 };
  expect(leastEdges(goal, ample())).toBeNull();
  expect(leastEdges({ ...goal, spares: 9 }, new WorkBudget(1e5))).toBeUndefined();
});

test("matching over all sets of defects confirms the checker in every scenario", () => {
  const wirings = [HAMMING, subsets(4, 2), subsets(4, 3)].map((wiring) => [wiring, 2]);
  for (let seed = 0; seed < 90; seed++)
    wirings.push([randomWiring(seed, 4, seed % 3 === 2 ? 4 : 5), 1 + (seed % 3)]);
  for (const [wiring, labels] of wirings) {
    const all = labellings(wiring.nodes, labels);
    const table = all.map((nodeLabels) =>
      labellings(wiring.spares.length, labels).map((own) => survives(wiring, nodeLabels, own)),
    );
    const best = table.map((row) => Math.max(...row));
    const { atLeast, atMost, counterexample } = correctionOf(
      wiring,
      { scenario: "B", labels },
      ample(),
    );
    expect([atLeast, atMost]).toEqual([Math.min(...best), Math.min(...best)]);
    expect(bestFor(wiring, counterexample, labels)).toBe(atMost);
    const given = all.length >> 1;
    expect(corrects(wiring, labels, { scenario: "A", labelling: all[given] })).toBe(best[given]);
    expect(corrects(wiring, labels, { scenario: "C" })).toBe(
      Math.max(...table[0].map((_, own) => Math.min(...table.map((row) => row[own])))),
    );
  }
});

test("the shortcuts of larger wirings lose no labelling", () => {
  for (let seed = 0; seed < 60; seed++) {
    const wiring = randomWiring(seed, 7, 10);
    const fewest = (nodeLabels, own) =>
      Math.min(
        ...nodeLabels.map(
          (label, node) =>
            own.filter((mine, spare) => mine === label && wiring.spares[spare].includes(node))
              .length,
        ),
      );
    const spareLabellings = labellings(wiring.spares.length, 2);
    const best = labellings(wiring.nodes, 2).map((nodeLabels) =>
      Math.max(...spareLabellings.map((own) => fewest(nodeLabels, own))),
    );
    expect(corrects(wiring, 2)).toBe(Math.min(...best));
  }
});

test("past its budget, the checker gives bounds that hold", () => {
  const wiring = subsets(6, 3);
  const truth = corrects(wiring, 2);
  const results = [0, 1e3, 1e4, 1e5].map((steps) =>
    correctionOf(wiring, { scenario: "B", labels: 2 }, new WorkBudget(steps)),
  );
  expect(results[0].atLeast).toBeLessThan(results[0].atMost);
  for (const { atLeast, atMost, counterexample } of results) {
    expect(atLeast).toBeLessThanOrEqual(truth);
    expect(corrects(wiring, 2, { scenario: "A", labelling: counterexample })).toBeLessThanOrEqual(
      atMost,
    );
  }
});

test("a weak wiring is strengthened by edges that are all needed", () => {
  const weak = { nodes: 3, spares: [[0, 1], [0, 2], [1, 2], [0]] };
  const question = { scenario: "B", labels: 2 };
  const strong = strengthened(weak, question, 2, ample());
  expect([corrects(strong, 2), edgeCount(strong)]).toEqual([2, 9]);
  weak.spares.forEach((own, at) => expect(strong.spares[at]).toEqual(expect.arrayContaining(own)));
  expect(corrects(strengthened(weak, question, 4, ample()), 2)).toBe(4);
});

test("a matching moves earlier replacements aside", () => {
  expect(canReplaceAll([[0, 1], [1, 2], [0]])).toBe(true);
  expect(canReplaceAll([[0, 1], [1], [0]])).toBe(false);
});

test.each([
  ["repetition", repetition(5, 1), 3, 1, (1 - 0.2 ** 2) ** 5],
  ["a complete wiring of one label", complete(6, 2), 1, 2, 1 - shortfallChance(6, 8, 0.2)],
])("the yield of %s follows its closed formula", (_, wiring, labels, defects, expected) => {
  const chips = new WiringChips(wiring, { scenario: "B", labels }, defects, 1);
  const working = range(0, 8000).filter((chip) => chips.works(chip, [0.2])[0]).length;
  expect(Math.abs(working / 8000 - expected)).toBeLessThan(0.015);
});
