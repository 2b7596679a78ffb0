/** What each unit really is on a chip, from paths that are too short to measure. No tester uses it. */
import type { PathTimer } from "../instrument/path-timer";
import type { SignalEdge } from "../instrument/test-path";
import type { BufferStep, ExtractionUnit } from "./cluster-plan";
import { type DieCluster, pathInCluster } from "./die-paths";

export function trueUnitPs(
  chip: PathTimer,
  cluster: DieCluster,
  { kind, from, to }: ExtractionUnit,
  edge: SignalEdge,
): number {
  const delayOf = (start: number, ...steps: BufferStep[]): number =>
    chip.delayOf(pathInCluster({ start, steps }, cluster), edge);
  if (kind === "mother") return delayOf(from, to);
  if (kind === "sibling") return delayOf(from, { ...to, others: 0 }) - delayOf(from, to);
  const first = { element: from, input: 0, others: 0 };
  return delayOf(to.element, first, to) - delayOf(to.element, first);
}
