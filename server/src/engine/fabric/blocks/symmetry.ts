/** What the wiring of a block lets stand in for what. */
import { Memo } from "../../../base/memo";
import { rowOf } from "../../../base/rows";
import type { BlockGraph, InnerEdge, InnerPin } from "./block-graph";

const [FAN_OUTS, FAN_INS, FEEDBACKS] = [0, 1, 2].map(() => new Memo<string>());

/** To the femtosecond, so that the order of a sum does not show. */
const rounded = (seconds: number): number => Math.round(seconds * 1e15);

/**
 * Equal for two pins that lead to the same pins, in the same modes and time. Plain wires that only
 * carry a pin further in are looked through.
 */
export function fanOutOf(graph: BlockGraph, start: InnerPin): string {
  return FAN_OUTS.get(graph, start, () => {
    let [pin, delay] = [start, 0];
    for (let hops = 0; hops < graph.instances.length; hops++) {
      const edges = rowOf(graph.outOf, pin);
      const next = graph.to[edges[0]];
      const isPlainWire =
        edges.length === 1 && rowOf(graph.into, next).length === 1 && !graph.isOfPrimitive(next);
      if (!isPlainWire) break;
      [pin, delay] = [next, delay + graph.delay[edges[0]]];
    }
    const edges = Array.from(rowOf(graph.outOf, pin));
    return edges.length === 0 ? `${start}` : describe(graph, edges, graph.to, delay);
  });
}

/** Equal for two pins that the same pins drive, in the same modes and time. */
export function fanInOf(graph: BlockGraph, pin: InnerPin): string {
  return FAN_INS.get(graph, pin, () =>
    describe(graph, Array.from(rowOf(graph.into, pin)), graph.from),
  );
}

/** Equal for two outputs of instances that the other instances of the block read alike. */
export function feedbackOf(graph: BlockGraph, pin: InnerPin): string {
  const isInward = (edge: InnerEdge): boolean => graph.port[graph.to[edge]].kind !== "output";
  return FEEDBACKS.get(graph, pin, () =>
    describe(graph, Array.from(rowOf(graph.outOf, pin)).filter(isInward), graph.to),
  );
}

function describe(
  graph: BlockGraph,
  edges: readonly InnerEdge[],
  ends: readonly InnerPin[],
  delay = 0,
): string {
  return edges
    .map((edge) => `${ends[edge]} ${graph.mode[edge]} ${rounded(delay + graph.delay[edge])}`)
    .sort()
    .join();
}
