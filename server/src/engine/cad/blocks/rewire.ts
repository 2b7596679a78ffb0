/** Routes a filled block again, with its cells where they are. */
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import type { InnerPin } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { Seat } from "./cells";
import type { BlockWires, FilledBlock } from "./filled-block";
import { type OpenBlock, PATIENTLY, type WiringTerms } from "./open-block";

/** Terms that hold each net to the pins of the block that it has, and near its way inside. */
export function termsOf({ graph, block }: BlockWires): Required<Omit<WiringTerms, "choose">> {
  const ranks = groupBy(range(0, block.pins.length), (at) => block.nets[at]);
  const pinsOf = (net: NetId): InnerPin[] => (ranks.get(net) ?? []).map((at) => block.pins[at]);
  const outer = (net: NetId, isOutput: boolean): InnerPin[] =>
    pinsOf(net).filter(
      (pin) => pin < graph.outerPins && (graph.port[pin].kind === "output") === isOutput,
    );
  return {
    entries: (net) => outer(net, false),
    exit: (net) => outer(net, true).at(0) ?? NONE,
    favoured: (net) => new Set(pinsOf(net)),
  };
}

/** `block` is empty before and after. Nothing if the router finds no way. */
export function wireBlock(
  block: OpenBlock,
  seats: readonly Seat[],
  terms: WiringTerms,
  passes = PATIENTLY,
): FilledBlock | undefined {
  const filled = block.trySeat(seats, passes, terms) ? block.filled() : undefined;
  block.clear();
  return filled;
}
