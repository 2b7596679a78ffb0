/**
 * Anneals flows and units together, on the true latency. The paper chooses the flows first, and
 * so cannot see that a unit waits for all its inputs.
 *
 * Invariant: every state keeps to the allocation, and no value goes to a unit with a lower number.
 */
import { type Annealable, anneal, isAccepted } from "../../../base/annealing";
import { largest, range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import type { Random } from "../../../base/random";
import type { Allocation } from "./allocation";
import { coverInOrder } from "./cover";
import { cutEdges, type DataFlow, graphSize } from "./data-flow";
import { type FlowCover, Scheduler, unitsInOrder } from "./latency";

/** Latency moves in whole cycles, so each operation's finish and each transfer count a little too. */
const FINISH_WEIGHT = 0.05;
const CUT_EDGE_WEIGHT = 0.2;
/** In cycles. */
const TEMPERATURE = [2.5, 0.1] as const;
const MOVES_PER_OPERATION = 6000;
const MOST_RUNS = 6;
/** Vertices and edges visited in all runs, at most. */
const BUDGET = 5e8;
/** The share of moves that go to the flow of a neighbour in the graph, and not to any flow nearby. */
const TO_NEIGHBOUR = 0.6;

/** Runs start in turn from `start`, if that keeps to the allocation, and from the operations in their order. */
export function annealCover(
  graph: DataFlow,
  allocation: Allocation,
  start: FlowCover | undefined,
  random: Random,
  progress: Progress,
): FlowCover {
  const operations = graph.predecessors.length;
  const inOrder = coverInOrder(graph, allocation).flowOf;
  const fits = start && largest(start.unitOf) < allocation.units;
  const starts = fits ? [slotsOf(start, allocation), inOrder] : [inOrder];
  const affordable = BUDGET / graphSize(graph);
  const moves = Math.min(MOVES_PER_OPERATION * operations, affordable / starts.length);
  const runs = Math.min(MOST_RUNS, Math.round(affordable / moves));
  const results = range(0, runs).map((run) => {
    const annealer = new CoverAnnealer(
      graph,
      allocation,
      starts[run % starts.length].slice(),
      random,
    );
    anneal(annealer, { moves, temperature: TEMPERATURE }, (done) => progress((run + done) / runs));
    return annealer;
  });
  const { flowOf, unitOf } = results.sort((a, b) => a.bestScore - b.bestScore)[0].best;
  return { flowOf, unitOf: unitsInOrder(graph, unitOf) ?? unitOf };
}

/** Renumbers the flows so that those of unit u start at u × `flowsPerUnit`. */
function slotsOf({ flowOf, unitOf }: FlowCover, { flowsPerUnit, units }: Allocation): Int32Array {
  const nextSlot = range(0, units).map((unit) => unit * flowsPerUnit);
  const slotOf: number[] = [];
  return flowOf.map((flow, operation) => (slotOf[flow] ??= nextSlot[unitOf[operation]]++));
}

class CoverAnnealer implements Annealable, FlowCover {
  readonly unitOf: Int32Array;
  best: FlowCover;
  bestScore = Infinity;
  private readonly members: number[][];
  private readonly adjacent: number[][];
  private readonly scheduler: Scheduler;
  private cost: number;

  constructor(
    private readonly graph: DataFlow,
    private readonly allocation: Allocation,
    readonly flowOf: Int32Array,
    private readonly random: Random,
  ) {
    this.unitOf = flowOf.map((flow) => flow / allocation.flowsPerUnit);
    this.members = range(0, allocation.units * allocation.flowsPerUnit).map(() => []);
    flowOf.forEach((flow, operation) => this.members[flow].push(operation));
    this.adjacent = graph.predecessors.map((before, at) => [...before, ...graph.successors[at]]);
    this.scheduler = new Scheduler(graph);
    this.best = this;
    this.cost = this.evaluate();
  }

  tryMove(temperature: number): boolean {
    const { random, flowOf } = this;
    const operation = random.below(flowOf.length);
    const from = flowOf[operation];
    const to = this.flowNear(operation);
    if (to === from) return false;
    // The place that it takes may be an empty one.
    const other = this.members[to].at(random.below(this.allocation.maxFlowSize));
    this.put(operation, to);
    if (other !== undefined) this.put(other, from);
    if (this.isInOrder(operation) && (other === undefined || this.isInOrder(other))) {
      const cost = this.evaluate();
      if (isAccepted(cost - this.cost, temperature, random)) {
        this.cost = cost;
        return true;
      }
    }
    this.put(operation, from);
    if (other !== undefined) this.put(other, to);
    return false;
  }

  private flowNear(operation: number): number {
    const { random, unitOf, allocation } = this;
    const adjacent = this.adjacent[operation];
    if (adjacent.length > 0 && random.unit() < TO_NEIGHBOUR)
      return this.flowOf[adjacent[random.below(adjacent.length)]];
    let first = 0;
    let last = allocation.units - 1;
    for (const other of adjacent) {
      if (other < operation) first = Math.max(first, unitOf[other]);
      else last = Math.min(last, unitOf[other]);
    }
    const { flowsPerUnit } = allocation;
    return first * flowsPerUnit + random.below((last - first + 1) * flowsPerUnit);
  }

  private put(operation: number, flow: number): void {
    const members = this.members[this.flowOf[operation]];
    members[members.indexOf(operation)] = members[members.length - 1];
    members.pop();
    this.members[flow].push(operation);
    this.flowOf[operation] = flow;
    this.unitOf[operation] = flow / this.allocation.flowsPerUnit;
  }

  private isInOrder(operation: number): boolean {
    const { unitOf } = this;
    return this.adjacent[operation].every((other) =>
      other < operation ? unitOf[other] <= unitOf[operation] : unitOf[other] >= unitOf[operation],
    );
  }

  /** Also keeps the state if it is the fastest yet, or as fast with fewer transfers. */
  private evaluate(): number {
    const latency = this.scheduler.latency(this);
    const cut = cutEdges(this.graph, this.flowOf);
    const score = latency + cut / (cut + 1);
    if (score < this.bestScore) {
      this.bestScore = score;
      this.best = { flowOf: this.flowOf.slice(), unitOf: this.unitOf.slice() };
    }
    const { finish } = this.scheduler;
    let finishes = 0;
    for (let at = 0; at < finish.length; at++) finishes += finish[at];
    return latency + FINISH_WEIGHT * finishes + CUT_EDGE_WEIGHT * cut;
  }
}
