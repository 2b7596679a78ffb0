/** From a kernel to the fastest design found that meets a yield (Figure 2 of He and Jacome). */
import { largest, range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { Random } from "../../../base/random";
import {
  type Allocation,
  allocationsFor,
  designFailure,
  estimatedFailure,
  type RegionFailures,
} from "./allocation";
import { annealCover } from "./anneal-cover";
import { clusterAndBind, coverInOrder } from "./cover";
import { cutEdges, type DataFlow } from "./data-flow";
import { CYCLES, type FlowCover, Scheduler } from "./latency";

export interface SynthesisGoal {
  /** The largest share of chips that may fail for lack of good regions. */
  readonly failure: number;
  readonly regionFailures: RegionFailures;
  /** Without it, the greedy clustering is the result. */
  readonly improve: boolean;
  readonly seed: number;
}

/** The operations that one region holds. */
export interface BasicFlow {
  readonly operations: readonly number[];
  readonly unit: number;
}

export type SynthesisPhase = "greedy" | "boundary moves" | "annealing" | "in order";

export interface NanoDesign extends Allocation {
  readonly phase: SynthesisPhase;
  /** In the order of their units. */
  readonly flows: readonly BasicFlow[];
  /** By operation, in cycles. */
  readonly start: readonly number[];
  readonly latency: number;
  /** Edges between flows. */
  readonly transfers: number;
  readonly failure: number;
  /** How many allocations were tried. */
  readonly rounds: number;
}

export interface Synthesis {
  /** Missing if no allocation meets the target. */
  readonly best?: NanoDesign;
  /** What each phase reached. All of them meet the target. */
  readonly designs: readonly NanoDesign[];
  /** The least failure that the estimate gives any allocation. */
  readonly leastFailure: number;
}

const MOST_ROUNDS = 8;

export function synthesise(graph: DataFlow, goal: SynthesisGoal, progress: Progress): Synthesis {
  const operations = graph.predecessors.length;
  const allocations: Allocation[] = [];
  let leastFailure = 1;
  for (const allocation of allocationsFor(operations)) {
    const estimate = estimatedFailure(allocation, goal.regionFailures);
    leastFailure = Math.min(leastFailure, estimate);
    if (estimate <= goal.failure && allocations.length < MOST_ROUNDS) allocations.push(allocation);
  }

  const designs: NanoDesign[] = [];
  const covers = new Map<Allocation, FlowCover>();
  /** Adds capacity until the real flows meet the target. */
  const run = (phase: SynthesisPhase, cover: (allocation: Allocation) => FlowCover): void => {
    for (const [round, allocation] of allocations.entries()) {
      const found = cover(allocation);
      covers.set(allocation, found);
      const design = designOf(graph, allocation, found, goal.regionFailures);
      // Rounding must not refuse a design that is exactly what was estimated.
      if (design.failure > goal.failure * (1 + 1e-9)) continue;
      return void designs.push({ ...design, phase, rounds: round + 1 });
    }
  };
  run("greedy", (allocation) => clusterAndBind(graph, allocation, false, () => progress(0)));
  if (goal.improve) {
    const random = new Random(goal.seed);
    run("boundary moves", (allocation) =>
      clusterAndBind(graph, allocation, true, () => progress(0.1)),
    );
    run("annealing", (allocation) =>
      annealCover(graph, allocation, covers.get(allocation), random, (done) =>
        progress(0.2 + 0.8 * done),
      ),
    );
  }
  if (designs.length === 0) run("in order", (allocation) => coverInOrder(graph, allocation));
  const [best] = designs.toSorted(
    (a, b) =>
      a.latency - b.latency ||
      a.rounds - b.rounds ||
      a.units - b.units ||
      a.transfers - b.transfers,
  );
  return { best, designs, leastFailure };
}

export function flowSizes({ flows, units }: Pick<NanoDesign, "flows" | "units">): number[][] {
  const sizes = range(0, units).map((): number[] => []);
  for (const { unit, operations } of flows) sizes[unit].push(operations.length);
  return sizes;
}

function designOf(
  graph: DataFlow,
  allocation: Allocation,
  cover: FlowCover,
  failures: RegionFailures,
): Omit<NanoDesign, "phase" | "rounds"> {
  const scheduler = new Scheduler(graph);
  const latency = scheduler.latency(cover);
  const start = Array.from(scheduler.finish, (finish) => finish - CYCLES.operation);
  const byFlow = new Map<number, { operations: number[]; unit: number }>();
  for (const operation of range(0, start.length).sort((a, b) => start[a] - start[b])) {
    const flow = byFlow.get(cover.flowOf[operation]);
    if (flow) flow.operations.push(operation);
    else
      byFlow.set(cover.flowOf[operation], {
        operations: [operation],
        unit: cover.unitOf[operation],
      });
  }
  const flows = [...byFlow.values()].sort((a, b) => a.unit - b.unit);
  const units = Math.max(allocation.units, largest(cover.unitOf) + 1);
  const failure = designFailure(flowSizes({ flows, units }), allocation.regionsPerUnit, failures);
  const transfers = cutEdges(graph, cover.flowOf);
  return { ...allocation, units, flows, start, latency, transfers, failure };
}
