import { largest } from "../../../base/arrays";
import { type DataFlow, groupOrder } from "./data-flow";

/** Means over chips, in clock cycles (Section 7 of He and Jacome). */
export const CYCLES = { operation: 2, betweenFlows: 2, betweenUnits: 4 } as const;

/** Which flow holds each operation, and which unit. */
export interface FlowCover {
  readonly flowOf: Int32Array;
  readonly unitOf: Int32Array;
}

/** Starts each operation as soon as it can. It allocates nothing, since searches call it at every move. */
export class Scheduler {
  /** By operation, as of the last call. */
  readonly finish: Int32Array;
  private readonly firstIn: Int32Array;
  private readonly nextInUnit: Int32Array;

  constructor(private readonly graph: DataFlow) {
    const operations = graph.predecessors.length;
    this.finish = new Int32Array(operations);
    this.nextInUnit = new Int32Array(operations);
    this.firstIn = new Int32Array(operations);
  }

  /** A unit waits for all its inputs. Invariant: no value goes to a unit with a lower number. */
  latency({ flowOf, unitOf }: FlowCover): number {
    const { finish, firstIn, nextInUnit } = this;
    const { predecessors } = this.graph;
    const units = largest(unitOf) + 1;
    firstIn.fill(-1, 0, units);
    for (let operation = unitOf.length - 1; operation >= 0; operation--) {
      nextInUnit[operation] = firstIn[unitOf[operation]];
      firstIn[unitOf[operation]] = operation;
    }
    for (let unit = 0; unit < units; unit++) {
      let opens = 0;
      for (let operation = firstIn[unit]; operation >= 0; operation = nextInUnit[operation]) {
        for (const other of predecessors[operation])
          if (unitOf[other] !== unit) opens = Math.max(opens, finish[other] + CYCLES.betweenUnits);
      }
      for (let operation = firstIn[unit]; operation >= 0; operation = nextInUnit[operation]) {
        let start = opens;
        for (const other of predecessors[operation]) {
          const transfer = flowOf[other] === flowOf[operation] ? 0 : CYCLES.betweenFlows;
          start = Math.max(start, finish[other] + transfer);
        }
        finish[operation] = start + CYCLES.operation;
      }
    }
    return largest(finish);
  }
}

/** Renumbers the units in use so that values go only forward, unless they form a cycle. */
export function unitsInOrder(graph: DataFlow, unitOf: Int32Array): Int32Array | undefined {
  const used = new Set(unitOf);
  const order = groupOrder(graph, unitOf)?.filter((unit) => used.has(unit));
  if (!order) return undefined;
  const rank: number[] = [];
  order.forEach((unit, at) => (rank[unit] = at));
  return unitOf.map((unit) => rank[unit]);
}
