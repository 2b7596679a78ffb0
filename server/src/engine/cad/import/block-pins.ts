/** Holds the ends of a route against the pins at which the packing has each net leave and enter a block. */
import { type NodeId, NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { BlockId } from "../connections";
import type { Placement } from "../design";
import type { BlockPin, BlockTracer } from "./block-tracer";
import type { ImportedLogic } from "./import-logic";
import type { TilePin, TilePinTable } from "./tile-pins";

/** The pins of the packing that an input pin of the graph can serve, and of those the very one that it is. */
export interface Entry {
  readonly block: BlockId;
  readonly equivalent: readonly string[];
  readonly named: readonly string[];
}

export const pinNameOf = ({ port, index }: BlockPin): string => `${port}[${index}]`;

type PinsByNet = Map<NetId, string[]>;

export class BlockPins {
  private readonly byTile = new Map<string, BlockId[]>();
  private readonly entries: PinsByNet[];
  private readonly exits: PinsByNet[];
  /** Each net with a block that a route has brought it to. */
  private readonly reached = new Set<string>();

  constructor(
    private readonly tilePins: TilePinTable,
    logic: ImportedLogic,
    private readonly placement: Placement,
    tracer: BlockTracer,
  ) {
    logic.blocks.forEach((present, block) => {
      const tile = `${placement.x[block]} ${placement.y[block]}`;
      if (present) this.byTile.set(tile, [...(this.byTile.get(tile) ?? []), block]);
    });
    const pinsByNet = (...groups: ("inputs" | "outputs" | "clocks")[]): PinsByNet[] =>
      logic.blocks.map((block) => {
        const names: PinsByNet = new Map();
        const element = block?.element;
        for (const pin of element
          ? groups.flatMap((group) => tracer.usedPins(element, group))
          : []) {
          const net = logic.netNamed(tracer.trace(pin).net.text);
          names.set(net, [...(names.get(net) ?? []), pinNameOf(pin)]);
        }
        return names;
      });
    this.entries = pinsByNet("inputs", "clocks");
    this.exits = pinsByNet("outputs");
  }

  isExit(outputPin: NodeId, block: BlockId, net: NetId): boolean {
    const pin = this.tilePins.at(outputPin);
    return (
      block !== NONE &&
      this.blocksAt(pin).includes(block) &&
      servedBy(pin, this.exits[block].get(net)).length > 0
    );
  }

  /** `written` is the pin's name in the routing, as `clb.I[2]`. */
  entryAt(inputPin: NodeId, net: NetId, written?: string): Entry | undefined {
    const pin = this.tilePins.at(inputPin);
    const name = pin.name ?? written?.replace(/^[^.]*\./, "");
    const choices = this.blocksAt(pin).flatMap((block) => {
      const equivalent = servedBy(pin, this.entries[block].get(net));
      const named = equivalent.filter((other) => other === name);
      return equivalent.length > 0 ? { block, equivalent, named } : [];
    });
    // There are several only where the files do not tell whose pin it is.
    const entry =
      choices.find(({ block }) => !this.reached.has(`${net} ${block}`)) ?? choices.at(0);
    if (entry) this.reached.add(`${net} ${entry.block}`);
    return entry;
  }

  private blocksAt({ x, y, slot }: TilePin): BlockId[] {
    const slots = this.placement.slot;
    return (this.byTile.get(`${x} ${y}`) ?? [])
      .filter((block) => slot === undefined || slots[block] === slot)
      .sort((a, b) => slots[a] - slots[b]);
  }
}

function servedBy({ equivalents }: TilePin, names: readonly string[] = []): string[] {
  return names.filter((name) => equivalents?.has(name) ?? true);
}
