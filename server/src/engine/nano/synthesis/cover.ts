/** Instruction selection and binding, as the same clustering twice (Section 5 of He and Jacome). */
import { largest } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import type { Allocation } from "./allocation";
import { moveBoundaries } from "./boundary-moves";
import type { Clustering, ClusteringProblem } from "./clustering";
import { type DataFlow, dataFlowOf } from "./data-flow";
import { clusterGreedily } from "./greedy-clustering";
import { type FlowCover, Scheduler, unitsInOrder } from "./latency";

/**
 * It keeps to the sizes of flows and units, but may take more units than were allocated. Flows that
 * are faster by themselves can bind worse, so the greedy flows are bound too, and the faster wins.
 */
export function clusterAndBind(
  graph: DataFlow,
  allocation: Allocation,
  improves: boolean,
  progress: Progress,
): FlowCover {
  const scheduler = new Scheduler(graph);
  const oneUnit = new Int32Array(graph.predecessors.length);
  const selection: ClusteringProblem = {
    graph,
    weight: graph.predecessors.map(() => 1),
    capacity: allocation.maxFlowSize,
    expected: allocation.units * allocation.flowsPerUnit,
    mostOnCycle: allocation.flowsPerUnit,
    latency: (flowOf) => scheduler.latency({ flowOf, unitOf: oneUnit }),
  };
  const flows = clusterGreedily(selection, progress);
  const greedy = bind(flows, allocation, improves, progress);
  if (!improves) return greedy;
  moveBoundaries(flows, progress);
  const improved = bind(flows, allocation, improves, progress);
  return scheduler.latency(improved) <= scheduler.latency(greedy) ? improved : greedy;
}

/** The operations in their order, cut into flows and units. It is slow, and always keeps to the allocation. */
export function coverInOrder(
  graph: DataFlow,
  { maxFlowSize, flowsPerUnit }: Allocation,
): FlowCover {
  const flowOf = Int32Array.from(graph.predecessors.keys(), (at) => at / maxFlowSize);
  return { flowOf, unitOf: flowOf.map((flow) => flow / flowsPerUnit) };
}

function bind(
  flows: Clustering,
  { flowsPerUnit, units }: Allocation,
  improves: boolean,
  progress: Progress,
): FlowCover {
  const { graph } = flows.problem;
  const scheduler = new Scheduler(graph);
  const flowOf = flows.clusterOf.slice();
  const { groupOf, ...contracted } = contractCycles(flows);
  const unitsOf = (unitOfGroup: Int32Array): Int32Array | undefined =>
    unitsInOrder(
      graph,
      groupOf.map((group) => unitOfGroup[group]),
    );
  const latency = (unitOfGroup: Int32Array): number => {
    const unitOf = unitsOf(unitOfGroup);
    return unitOf ? scheduler.latency({ flowOf, unitOf }) : Infinity;
  };
  const problem = {
    ...contracted,
    capacity: flowsPerUnit,
    expected: units,
    mostOnCycle: 1,
    latency,
  };
  const binding = clusterGreedily(problem, progress);
  if (improves) moveBoundaries(binding, progress);
  return { flowOf, unitOf: acyclic(unitsOf(binding.clusterOf)) };
}

/** Flows on a cycle become one vertex, which weighs as many as they are. `groupOf` is by operation. */
function contractCycles(
  flows: Clustering,
): Pick<ClusteringProblem, "graph" | "weight"> & { readonly groupOf: Int32Array } {
  const { graph } = flows.problem;
  const cycles = flows.members.map((_, flow) => flows.cycleThrough(flow));
  const leaderOf = flows.clusterOf.map((flow) => cycles[flow][0]);
  const groupOf = acyclic(unitsInOrder(graph, leaderOf));
  const feeders = Array.from({ length: largest(groupOf) + 1 }, () => new Set<number>());
  const weight: number[] = [];
  groupOf.forEach((group, operation) => {
    weight[group] = cycles[flows.clusterOf[operation]].length;
    for (const other of graph.predecessors[operation])
      if (groupOf[other] !== group) feeders[group].add(groupOf[other]);
  });
  return { groupOf, weight, graph: dataFlowOf(feeders.map((groups) => [...groups])) };
}

function acyclic(numbering: Int32Array | undefined): Int32Array {
  if (!numbering) throw new Error("Clustering left a cycle.");
  return numbering;
}
