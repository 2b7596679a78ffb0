import { largest, sum } from "../../../base/arrays";
import type { Kernel } from "../../../formats/nano/kernel";

/** A graph without cycles. Invariant: every edge leads to a higher number. */
export interface DataFlow {
  readonly predecessors: readonly (readonly number[])[];
  readonly successors: readonly (readonly number[])[];
}

export interface Operations extends DataFlow {
  /** By operation: its node in the kernel. */
  readonly node: readonly number[];
}

export function dataFlowOf(predecessors: readonly (readonly number[])[]): DataFlow {
  const successors = predecessors.map((): number[] => []);
  predecessors.forEach((before, vertex) => before.forEach((at) => successors[at].push(vertex)));
  return { predecessors, successors };
}

/** Vertices and edges: what one walk over the graph costs. */
export function graphSize({ successors }: DataFlow): number {
  return sum(successors.map((after) => after.length + 1));
}

/** The kernel without its ports. What is written to a port and read from it again stays in order. */
export function operationsOf({ nodes }: Kernel): Operations {
  const node: number[] = [];
  const predecessors: number[][] = [];
  /** By node: the operations whose results it stands for. */
  const results: number[][] = [];
  nodes.forEach(({ isPort, operands }, at) => {
    const read = [...new Set(operands.flatMap((operand) => results[operand]))];
    results.push(isPort ? read : [node.length]);
    if (isPort) return;
    node.push(at);
    predecessors.push(read);
  });
  return { node, ...dataFlowOf(predecessors) };
}

/** In steps of one vertex, counted from 0. */
export interface Slack {
  readonly earliest: Int32Array;
  readonly latest: Int32Array;
  readonly mobility: Int32Array;
  /** The vertices on the longest path. */
  readonly depth: number;
}

export function slackOf({ predecessors, successors }: DataFlow): Slack {
  const earliest = new Int32Array(predecessors.length);
  predecessors.forEach((before, vertex) => {
    for (const other of before) earliest[vertex] = Math.max(earliest[vertex], earliest[other] + 1);
  });
  const last = largest(earliest);
  const latest = earliest.map(() => last);
  for (let vertex = latest.length - 1; vertex >= 0; vertex--) {
    for (const other of successors[vertex])
      latest[vertex] = Math.min(latest[vertex], latest[other] - 1);
  }
  const mobility = latest.map((step, vertex) => step - earliest[vertex]);
  return { earliest, latest, mobility, depth: last + 1 };
}

/** The groups in an order in which each comes after all that feed it, unless they form a cycle. */
export function groupOrder(
  { successors }: DataFlow,
  groupOf: ArrayLike<number>,
): number[] | undefined {
  const fed = Array.from({ length: largest(groupOf) + 1 }, (): number[] => []);
  const awaited = new Int32Array(fed.length);
  successors.forEach((after, vertex) => {
    for (const other of after) {
      if (groupOf[other] === groupOf[vertex]) continue;
      fed[groupOf[vertex]].push(groupOf[other]);
      awaited[groupOf[other]]++;
    }
  });
  const order = [...fed.keys()].filter((group) => awaited[group] === 0);
  for (const group of order)
    for (const next of fed[group]) if (--awaited[next] === 0) order.push(next);
  return order.length === fed.length ? order : undefined;
}

export function cutEdges({ predecessors }: DataFlow, groupOf: ArrayLike<number>): number {
  let cut = 0;
  for (let vertex = 0; vertex < predecessors.length; vertex++)
    for (const other of predecessors[vertex]) if (groupOf[other] !== groupOf[vertex]) cut++;
  return cut;
}
