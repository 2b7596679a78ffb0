/** What a packer has put into one block of any type, and how it is wired inside. */
import type { BlockGraph, InnerEdge, InnerPin } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { type CellPin, pinsFor, type Seat } from "./cells";

export interface FilledBlock {
  /** Index into `Tiling.blocks`. */
  readonly type: number;
  readonly seats: readonly Seat[];
  /** The pins in use, each after the one that drives it. */
  readonly pins: Int32Array;
  /** By such a pin: its net, and the edge that is switched onto it, or `NONE` where the net starts. */
  readonly nets: Int32Array;
  readonly edges: Int32Array;
}

/** What a design has besides, if it is not packed into plain clusters. */
export interface InsideBlocks {
  /** By block, without the pads. */
  readonly blocks: readonly FilledBlock[];
  /** By connection: the pin of its sink that the packer chose. Any that is interchangeable with it will do. */
  readonly entryPin: Int32Array;
  /** By net: the pin by which it leaves its block, or `NONE`. */
  readonly exitPin: Int32Array;
}

/** Where the signal at a pin comes from: an input of the block, or an output of a primitive. */
export interface InnerOrigin {
  readonly pin: InnerPin;
  readonly isEntry: boolean;
  readonly delay: number;
}

/** Looks things up in a filled block. */
export class BlockWires {
  /** By pin: where it is in the block's lists, or `NONE`. */
  private readonly rankOf: Int32Array;

  constructor(
    readonly graph: BlockGraph,
    readonly block: FilledBlock,
  ) {
    this.rankOf = new Int32Array(graph.pinCount).fill(NONE);
    for (let rank = 0; rank < block.pins.length; rank++) this.rankOf[block.pins[rank]] = rank;
  }

  netAt(pin: InnerPin): NetId | undefined {
    const rank = this.rankOf[pin];
    return rank >= 0 ? this.block.nets[rank] : undefined;
  }

  edgeInto(pin: InnerPin): InnerEdge {
    const rank = this.rankOf[pin];
    return rank >= 0 ? this.block.edges[rank] : NONE;
  }

  /** The block's own pins of one direction that carry a net. */
  usedOuterPins(isOutput: boolean): InnerPin[] {
    const { graph } = this;
    return graph
      .pinsOf(0)
      .filter((pin) => (graph.port[pin].kind === "output") === isOutput && this.rankOf[pin] >= 0);
  }

  /** The pin of a primitive that serves an input of its cell, or `NONE` if the net is not there. */
  pinServing(seat: Seat, input: CellPin): InnerPin {
    return pinsFor(this.graph, seat, input).find((pin) => this.netAt(pin) === input.net) ?? NONE;
  }

  /** From the origin of its signal to a pin. */
  wayTo(last: InnerPin): InnerPin[] {
    const way = [last];
    for (let edge; (edge = this.edgeInto(way[way.length - 1])) !== NONE;)
      way.push(this.graph.from[edge]);
    return way.reverse();
  }

  originOf(last: InnerPin): InnerOrigin {
    const { graph } = this;
    let pin = last;
    let delay = 0;
    for (let edge; (edge = this.edgeInto(pin)) !== NONE; pin = graph.from[edge])
      delay += graph.delay[edge];
    return { pin, delay, isEntry: graph.port[pin].kind !== "output" };
  }
}
