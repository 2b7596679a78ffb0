/** The elements of a block: the outermost instances of which it has several, such as its fracturable LUTs. */
import { range } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { rowOf } from "../../../base/rows";
import type { BlockGraph, InnerPin, InstanceId } from "./block-graph";

const OWN_WAYS = new Memo<InnerPin[]>();

export function elementAround(graph: BlockGraph, instance: InstanceId): InstanceId | undefined {
  return graph.lineageOf(instance).findLast((at) => at > 0 && graph.instances[at].type.copies > 1);
}

/** All the copies of an instance, itself among them. */
export function twinsOf({ instances }: BlockGraph, instance: InstanceId): InstanceId[] {
  const { type, copy, end } = instances[instance];
  return range(0, type.copies).map((other) => instance + (other - copy) * (end - instance));
}

/** How far the pins of an instance lie from their like in a twin. */
export function pinShift({ instances }: BlockGraph, from: InstanceId, to: InstanceId): number {
  return instances[to].firstPin - instances[from].firstPin;
}

/** The pins by which an output leaves the block on wires of its own. None if it has no such way. */
export function ownWayOut(graph: BlockGraph, output: InnerPin): readonly InnerPin[] {
  return OWN_WAYS.get(graph, output, () => {
    const way: InnerPin[] = [];
    for (let pin = output; pin >= graph.outerPins; way.push(pin)) {
      const edge = rowOf(graph.outOf, pin).find(
        (one) =>
          graph.port[graph.to[one]].kind === "output" &&
          rowOf(graph.into, graph.to[one]).length === 1,
      );
      if (edge === undefined || graph.to[edge] >= pin) return [];
      pin = graph.to[edge];
    }
    return way;
  });
}
