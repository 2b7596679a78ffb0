/** How few edges for each node, ε, a wiring can have with ρ spares for each node (Tang 2015). */
import { solve } from "yalps";
import { range } from "../../../base/arrays";
import type { LabelScenario } from "./correction";
import { SizeProgram } from "./subset-limits";

/** Definition 10: what repetition blocks beside complete wirings achieve, given many nodes. */
export function achievableEdges(labels: number, defects: number, rho: number): number {
  return Math.max(defects, labels * defects - (labels - 1) * rho);
}

/** Equation 6.1: the labellings of the spares must cover all labellings of the nodes. */
export function coveringBound(labels: number, defects: number, rho: number): number {
  // Only at these degrees does a further edge let a node cover more.
  const degrees = new Set([defects + 1, ...range(1, labels + 1).map((times) => times * defects)]);
  const cover = (degree: number): number =>
    degree === defects ? 1 - defects : Math.log(Math.floor(degree / defects)) / Math.log(labels);
  return solve({
    direction: "minimize",
    objective: "degree",
    constraints: { nodes: { equal: 1 }, cover: { min: 1 - rho } },
    variables: new Map(
      [...degrees].map((degree) => [degree, { nodes: 1, degree, cover: cover(degree) }]),
    ),
  }).result;
}

/** Keeps the program small. Past this F the bound stays as it is, since fewer spares never help. */
const LARGEST_VALUE = 8;
let twoLabelProgram: SizeProgram | undefined;

/** Remark 4: the limit for many defects holds for few as well. For two labels. */
function manyDefectsBound(defects: number, rho: number): number {
  const value = Math.min(defects / rho, LARGEST_VALUE);
  if (value <= 1) return defects;
  twoLabelProgram ??= new SizeProgram(2, 2 * LARGEST_VALUE);
  return (defects / value) * twoLabelProgram.leastMeanSize(value);
}

export interface EdgeLimit {
  /** No wiring has fewer edges for each node. */
  readonly epsilon: number;
  /** Whether large wirings come as near to it as one likes. */
  readonly isExact: boolean;
}

export function edgeLimit(
  { scenario, labels }: LabelScenario,
  defects: number,
  rho: number,
): EdgeLimit {
  if (scenario !== "B" || labels === 1 || defects === 0)
    return { epsilon: scenario === "C" ? labels * defects : defects, isExact: true };
  // Theorem 1.
  if ((labels === 2 && defects <= 2) || (labels === 3 && defects === 1))
    return { epsilon: achievableEdges(labels, defects, rho), isExact: true };
  const covering = coveringBound(labels, defects, rho);
  // A wiring that serves more labels serves two.
  return { epsilon: Math.max(covering, manyDefectsBound(defects, rho)), isExact: false };
}
