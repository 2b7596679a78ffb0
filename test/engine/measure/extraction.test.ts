import { Matrix, SVD } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { range, sum } from "../../../server/src/base/arrays";
import { Random } from "../../../server/src/base/random";
import {
  longestLeastLength,
  planCluster,
  unitsAlong,
  valueOfFormula,
} from "../../../server/src/engine/measure/delays/cluster-plan";
import { Instrument } from "../../../server/src/engine/measure/instrument/instrument";

const PAPER = {
  elements: 16,
  lutSize: 4,
  inputSets: 2,
  leastLength: 6,
  siblings: false,
  repeats: 0,
};
const OURS = { ...PAPER, elements: 4, inputSets: 1, leastLength: 2 };
const STEP = 1.6;
const instrument = new Instrument({ stepPs: STEP, jitterPs: 0 }, 1);

/** The start, middle, LUT and end nodes of a path. */
function nodesOf({ start, steps }) {
  const links = steps.map(({ element, input }, at) =>
    at === 0 ? `S ${start} ${element} ${input}` : `M ${steps[at - 1].element} ${element} ${input}`,
  );
  const luts = steps.map(({ element, input, others }) => `L ${element} ${input} ${others}`);
  return [...links, ...luts, `E ${steps.at(-1).element}`];
}

/** A cluster in which each node has a delay of its own. */
function madeUpCluster() {
  const [random, delays] = [new Random(3), new Map()];
  const delayOf = (node) =>
    delays.get(node) ?? delays.set(node, 100 + 50 * random.unit()).get(node);
  return { delayOf, pathDelay: (path) => sum(nodesOf(path).map(delayOf)) };
}

describe("the plan of a cluster", () => {
  test("has the paper's counts", () => {
    const plain = planCluster(PAPER);
    expect(plain).toMatchObject({ unknowns: 976, rank: 960, pathsNeeded: 2400 });
    expect(plain.units).toHaveLength(960);
    const whole = planCluster({ ...PAPER, siblings: true });
    expect([whole.units.length, whole.pathsNeeded]).toEqual([1408, 2848]);
  });

  test("of four elements has 28 unknowns and rank 24, as singular values confirm", () => {
    const plan = planCluster(OURS);
    expect(plan).toMatchObject({ unknowns: 28, rank: 24 });
    const rows = plan.paths.map((path) => nodesOf(path).filter((node) => node[0] !== "L"));
    const columns = [...new Set(rows.flat())];
    const matrix = new Matrix(rows.map((row) => columns.map((node) => Number(row.includes(node)))));
    expect([columns.length, new SVD(matrix, { autoTranspose: true }).rank]).toEqual([28, 24]);
    expect(longestLeastLength(4)).toBe(2);
  });

  test.each([3, 4, 5, 8, 10])("of %i elements has long paths, with no LUT twice", (elements) => {
    const leastLength = longestLeastLength(elements);
    const plan = planCluster({ ...OURS, elements, leastLength, siblings: true, repeats: 2 });
    expect(plan.rank).toBe(plan.unknowns - elements);
    const isSound = ({ start, steps }) =>
      steps.length >= leastLength &&
      new Set([start, ...steps.map(({ element }) => element)]).size === steps.length + 1;
    expect(plan.paths.filter((path) => !isSound(path))).toEqual([]);
  });
});

describe("extraction", () => {
  test("keeps every unit of the paper's cluster within its bound", () => {
    const plan = planCluster({ ...PAPER, siblings: true });
    const { delayOf, pathDelay } = madeUpCluster();
    const readings = plan.paths.map((path) => instrument.read(pathDelay(path)));
    const errors = { mother: [], child: [], sibling: [] };
    for (const unit of plan.units) {
      const { kind, from, to } = unit;
      const [link, lut] = [`${from} ${to.element} ${to.input}`, `L ${to.element} ${to.input}`];
      const rest = delayOf(`${lut} 0`) + delayOf(`E ${to.element}`);
      const truth = {
        mother: () => delayOf(`S ${link}`) + rest,
        child: () => delayOf(`M ${link}`) + rest - delayOf(`E ${from}`),
        sibling: () => delayOf(`${lut} 0`) - delayOf(`${lut} ${to.others}`),
      }[kind]();
      errors[kind].push((valueOfFormula(unit, readings) - truth) / STEP);
    }
    for (const [kind, low, high] of [
      ["mother", -1, 2],
      ["child", -1, 1],
      ["sibling", -1, 1],
    ]) {
      expect(Math.min(...errors[kind])).toBeGreaterThan(low);
      expect(Math.max(...errors[kind])).toBeLessThan(high);
      expect(Math.max(...errors[kind])).toBeGreaterThan(high - 0.5);
    }
  });

  test("gives one child within 3.2 ps by 150 prefixes", () => {
    const plan = planCluster({ ...OURS, elements: 8, leastLength: 4, repeats: 149 });
    const { pathDelay } = madeUpCluster();
    const readings = plan.paths.map((path) => instrument.read(pathDelay(path)));
    const child = plan.units.find(({ kind }) => kind === "child");
    const formulas = [child, ...child.repeats];
    expect(new Set(formulas.map(({ taken }) => taken)).size).toBeGreaterThan(100);
    const values = formulas.map((formula) => valueOfFormula(formula, readings));
    expect(Math.max(...values) - Math.min(...values)).toBeLessThanOrEqual(3.2);
  });

  test("makes any path of one mother and children", () => {
    const plan = planCluster({ ...OURS, elements: 8, leastLength: 4 });
    const { pathDelay } = madeUpCluster();
    const elements = [5, 2, 7, 0, 3, 6];
    const steps = elements.slice(1).map((element) => ({ element, input: 0, others: 0 }));
    const exact = plan.paths.map(pathDelay);
    expect(sum(unitsAlong(plan, elements).map((unit) => valueOfFormula(unit, exact)))).toBeCloseTo(
      pathDelay({ start: 5, steps }),
    );
  });
});

describe("the instrument", () => {
  test("rounds up to its step, and reads nothing of a broken path", () => {
    expect([100, 100.8, 100.9].map((ps) => instrument.read(ps))).toEqual(
      [63, 63, 64].map((steps) => steps * STEP),
    );
    expect([Infinity, NaN, 1e16].map((ps) => instrument.read(ps))).toEqual([NaN, NaN, NaN]);
  });

  test("finds the point of half failures under jitter", () => {
    const jittery = new Instrument({ stepPs: STEP, jitterPs: 8 }, 1);
    const errors = range(0, 300).map((at) => jittery.read(500 + at / 7) - (500 + at / 7));
    expect(Math.abs(sum(errors) / errors.length - STEP / 2)).toBeLessThan(1);
    expect(Math.min(...errors)).toBeLessThan(0);
  });
});
