/** Keeps the filled blocks that an edit leaves alone, and finds room for the cells that it changed. */
import { range } from "../../../base/arrays";
import { NONE } from "../../fabric/graph";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { type BlockDesign, wiresOf } from "../blocks/block-design";
import { CellTypes } from "../blocks/cell-types";
import { type Cell, type CellId, cellName, cellsOf, type Seat } from "../blocks/cells";
import { BlockWires, type FilledBlock } from "../blocks/filled-block";
import { formMolecules } from "../blocks/molecules";
import { PATIENTLY, type WiringTerms } from "../blocks/open-block";
import { seatings } from "../blocks/pack-blocks";
import { termsOf, wireBlock } from "../blocks/rewire";
import type { BlockSeating, Molecule } from "../blocks/seating";
import { isLocalEdit } from "./repack";

export interface Refilling {
  readonly blocks: readonly FilledBlock[];
  /** By block: the earlier one that it continues, or `NONE`. */
  readonly origin: readonly number[];
}

/** Those that share the most nets with a cell. */
const HOSTS_TRIED = 4;
const PASSES = 30;

/** Nothing if the edit is not a local one. Cells and nets are known by their names. */
export function refill(before: BlockDesign, netlist: Netlist): Refilling | undefined {
  return new Refiller(before, netlist).run();
}

class Refiller {
  private readonly types: CellTypes;
  private readonly seatingOf: (type: number) => BlockSeating;
  /** By earlier net. */
  private readonly netNow: Int32Array;
  private readonly cellNamed: Map<string, CellId>;
  private readonly unseated: Set<CellId>;

  constructor(
    private readonly before: BlockDesign,
    netlist: Netlist,
  ) {
    const { tiling } = before.architecture;
    this.types = new CellTypes(netlist, tiling);
    this.seatingOf = seatings(tiling, this.types);
    const netNamed = new Map(netlist.netNames.map((name, net) => [name, net]));
    this.netNow = Int32Array.from(before.netlist.netNames, (name) => netNamed.get(name) ?? GONE);
    this.unseated = new Set(range(0, this.types.list.cells.length));
    this.cellNamed = new Map([...this.unseated].map((cell) => [cellName(netlist, cell), cell]));
  }

  run(): Refilling | undefined {
    const { before, types, unseated } = this;
    const blocks = before.inside.blocks.map((_, block) => this.carriedOver(wiresOf(before, block)));
    const loose = [...unseated];
    const isChained = (cell: CellId): boolean =>
      types.list.cells[cell].inputs.some((input) => types.isChained(cell, input)) ||
      types.list.cells[cell].outputs.some(({ net }) => types.list.linkedReaderCount[net] > 0);
    if (!isLocalEdit(loose.length, types.list.cells.length) || loose.some(isChained))
      return undefined;
    for (const molecule of formMolecules(types.list, types, this.seatingOf, loose))
      if (!this.settle(molecule, blocks)) return undefined;
    const kept = range(0, blocks.length).filter((at) => blocks[at]);
    return {
      blocks: kept.flatMap((at) => blocks[at] ?? []),
      origin: kept.map((at) => (at < before.inside.blocks.length ? at : NONE)),
    };
  }

  /** With its cells where they were, or else without those that have changed. */
  private carriedOver({ graph, block }: BlockWires): FilledBlock | undefined {
    const { before, types } = this;
    const earlier = cellsOf(before.netlist).cells;
    const members = block.seats.flatMap((seat) => {
      const cell = this.cellNamed.get(cellName(before.netlist, seat.cell)) ?? NONE;
      const now = types.list.cells[cell] as Cell | undefined;
      const fits =
        now &&
        types.typeOf[cell] === block.type &&
        types.reachOf(cell).primitivesFor(now).includes(seat.primitive);
      return fits ? { seat: { ...seat, cell }, isSame: this.isSame(earlier[seat.cell], now) } : [];
    });
    const seats = members.map(({ seat }) => seat);
    const renamed = new BlockWires(graph, {
      ...block,
      seats,
      nets: block.nets.map((net) => this.now(net)),
    });
    const unchanged = members.flatMap(({ seat, isSame }) => (isSame ? seat : []));
    const rewired = (own: readonly Seat[], passes: number): FilledBlock | undefined =>
      own.length > 0
        ? wireBlock(this.seatingOf(block.type).block, own, keepingTo(renamed), passes)
        : undefined;
    // A slice whose address has changed may no longer belong with the others.
    const mayStay = members.every(
      ({ seat, isSame }) => isSame || types.list.cells[seat.cell].model.startsWith("."),
    );
    const filled =
      unchanged.length === block.seats.length && this.hasItsExits(renamed)
        ? renamed.block
        : ((mayStay ? rewired(seats, PASSES) : undefined) ?? rewired(unchanged, PATIENTLY));
    for (const { cell } of filled?.seats ?? []) this.unseated.delete(cell);
    return filled;
  }

  private now(net: NetId): NetId {
    return net === NO_NET ? NO_NET : this.netNow[net];
  }

  private isSame(before: Cell, after: Cell): boolean {
    return (["inputs", "outputs"] as const).every(
      (side) =>
        before[side].length === after[side].length &&
        before[side].every(({ port, bit, net }, at) => {
          const pin = after[side][at];
          return pin.port === port && pin.bit === bit && pin.net === this.now(net);
        }),
    );
  }

  private hasItsExits(wires: BlockWires): boolean {
    const { cells, readerCount } = this.types.list;
    const { seats } = wires.block;
    const leaving = new Set(wires.usedOuterPins(true).map((pin) => wires.netAt(pin)));
    const read = seats.flatMap(({ cell }) => cells[cell].inputs.map(({ net }) => net));
    return seats.every(({ cell }) =>
      cells[cell].outputs.every(
        ({ net }) =>
          leaving.has(net) || read.filter((other) => other === net).length === readerCount[net],
      ),
    );
  }

  /** Into a block that it has nets in common with, or else into a new one. */
  private settle(molecule: Molecule, blocks: (FilledBlock | undefined)[]): boolean {
    const { cells, channelNets } = this.types.list;
    const nets = new Set(
      molecule.members.flatMap(({ cell }) => [...channelNets[cell], cells[cell].mainNet]),
    );
    const shared = blocks.map((block) =>
      block?.type === molecule.type ? new Set(block.nets.filter((net) => nets.has(net))).size : 0,
    );
    const hosts = range(0, blocks.length)
      .filter((at) => shared[at] > 0)
      .sort((a, b) => shared[b] - shared[a]);
    const seating = this.seatingOf(molecule.type);
    const { block: open } = seating;
    return [...hosts.slice(0, HOSTS_TRIED), blocks.length].some((at) => {
      const host = blocks.at(at);
      const isReady =
        !host ||
        open.trySeat(host.seats, PASSES, keepingTo(new BlockWires(open.reach.graph, host)));
      const isAdded = isReady && seating.tryAdd(molecule);
      if (isAdded) blocks[at] = open.filled();
      open.clear();
      return isAdded;
    });
  }
}

/** Stands for a net that the edit has taken away. */
const GONE = -2;

/** Nets that keep their pins keep their routes. */
function keepingTo(wires: BlockWires): WiringTerms {
  return { favoured: termsOf(wires).favoured };
}
