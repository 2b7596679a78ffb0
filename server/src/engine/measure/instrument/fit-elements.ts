/**
 * From the readings of paths to the delays of their elements, by least squares. Only sums along
 * paths are unique, so each element is also pulled towards the chip's mean.
 */
import { range, sum } from "../../../base/arrays";
import { type Progress, UNWATCHED } from "../../../base/progress";
import { type Rows, RowsBuilder } from "../../../base/rows";
import type { Resource } from "../../../formats/resource-name";
import { NONE } from "../../fabric/graph";
import { addMultiple, dot, multiply } from "../fit/lsqr";
import type { EdgeReadings } from "./instrument";
import { ElementNumbers, type PathTerms, type PathTimer, totalPs } from "./path-timer";
import type { TestPath } from "./test-path";

export interface FittedElement {
  readonly resource: Resource;
  readonly nominalPs: number;
  readonly ratio: number;
}

/** How far from that mean an element is expected to be, as a share. It sets the strength of the pull. */
const EXPECTED_SPREAD = 0.2;
/** A map has one factor for a whole logic element, so it fits no path better than this. */
const LEAST_NOISE_PS = 1;
const LEAST_RATIO = 0.05;
const MOST_ITERATIONS = 300;
const TOLERANCE = 1e-5;

/** What one reading says beyond the nominal delay of its path. */
export interface PathExcess extends PathTerms {
  readonly excessPs: number;
}

/** Of the slower edge. Nothing for a path without a reading. */
export function excessOf(
  nominal: PathTimer,
  path: TestPath,
  { rise, fall }: EdgeReadings,
  at: number,
  stepPs: number,
): PathExcess | undefined {
  const reading = Math.max(rise[at], fall[at]);
  if (Number.isNaN(reading)) return undefined;
  const terms = nominal.termsOf(path, fall[at] > rise[at] ? "fall" : "rise");
  // The clock rounds up, by half a step on average.
  return { ...terms, excessPs: reading - stepPs / 2 - totalPs(terms) };
}

/** The one factor on all their elements that explains some paths together, and what it scales. */
export function commonRatio(paths: readonly PathExcess[]): { ratio: number; nominalPs: number } {
  const nominalPs = sum(paths.map(({ terms }) => totalPs({ fixedPs: 0, terms })));
  const ratio = 1 + (sum(paths.map(({ excessPs }) => excessPs)) / nominalPs || 0);
  return { ratio: Math.max(LEAST_RATIO, ratio), nominalPs: nominalPs / paths.length };
}

export function fitElements(
  nominal: PathTimer,
  paths: Iterable<PathExcess | undefined>,
  stepPs: number,
  progress: Progress = UNWATCHED,
): FittedElement[] {
  const numbers = new ElementNumbers(nominal.graph);
  const rows = new RowsBuilder();
  const [weights, excesses, nominals]: number[][] = [[], [], []];
  for (const path of paths) {
    if (!path) continue;
    rows.add(path.terms.map((term) => numbers.of(term)));
    for (const { ps } of path.terms) weights.push(ps);
    excesses.push(path.excessPs);
    nominals.push(totalPs({ fixedPs: 0, terms: path.terms }));
  }
  const meanShare = sum(excesses) / sum(nominals) || 0;
  const system = {
    ...rows.finish(),
    weights: Float64Array.from(weights),
    excesses: excesses.map((excess, row) => excess - meanShare * nominals[row]),
  };
  const roundingPs = stepPs / Math.sqrt(12);
  const pull = (Math.max(LEAST_NOISE_PS, roundingPs) / EXPECTED_SPREAD) ** 2;
  const shares = solvePulled(system, numbers.resources.length, pull, progress);
  const { logic, chip } = nominal.design;
  return numbers.firstTerms.map(({ from, to, ps }, at) => ({
    resource: numbers.resources[at],
    nominalPs: (to === NONE && 1e12 * logic.parts.lut * chip.element(from).lut) || ps,
    ratio: Math.max(LEAST_RATIO, 1 + meanShare + shares[at]),
  }));
}

interface SparseSystem extends Rows {
  /** By item. */
  readonly weights: Float64Array;
  /** By row. */
  readonly excesses: readonly number[];
}

/** Conjugate gradients on the normal equations, scaled by their diagonal. */
function solvePulled(
  { starts, items, weights, excesses }: SparseSystem,
  unknowns: number,
  pull: number,
  progress: Progress,
): Float64Array {
  const [solution, residual, scaled, image] = range(0, 4).map(() => new Float64Array(unknowns));
  const spread = (target: Float64Array, row: number, amount: number): void => {
    for (let at = starts[row]; at < starts[row + 1]; at++)
      target[items[at]] += weights[at] * amount;
  };
  const diagonal = new Float64Array(unknowns).fill(pull);
  items.forEach((item, at) => (diagonal[item] += weights[at] ** 2));
  const inverse = diagonal.map((value) => 1 / value);
  excesses.forEach((excess, row) => spread(residual, row, excess));

  const direction = multiply(scaled, residual, inverse).slice();
  const initial = dot(residual, scaled);
  for (let step = 0, size = initial; step < MOST_ITERATIONS; step++) {
    if (size <= TOLERANCE ** 2 * initial) break;
    progress(step / MOST_ITERATIONS);
    addMultiple(image.fill(0), pull, direction);
    for (let row = 0; row < excesses.length; row++) {
      let along = 0;
      for (let at = starts[row]; at < starts[row + 1]; at++)
        along += weights[at] * direction[items[at]];
      spread(image, row, along);
    }
    const length = size / dot(direction, image);
    addMultiple(solution, length, direction);
    addMultiple(residual, -length, image);
    const next = dot(residual, multiply(scaled, residual, inverse));
    for (let at = 0; at < unknowns; at++)
      direction[at] = scaled[at] + (next / size) * direction[at];
    size = next;
  }
  return solution;
}
