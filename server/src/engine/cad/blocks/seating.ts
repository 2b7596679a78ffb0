/** Finds the primitives of an open block on which a molecule can sit, the best first. */
import type { InnerPin, InstanceId } from "../../fabric/blocks/block-graph";
import { laneCount, LUT_MODEL, pinCountOf } from "../../fabric/blocks/block-type";
import { NONE } from "../../fabric/graph";
import { PinAccess } from "../../fabric/tiled/tiling";
import type { NetId } from "../../netlist/netlist";
import { type CellId, type CellPin, isConstant, pinsFor, type Seat } from "./cells";
import { BRIEFLY, type OpenBlock, type PackedCells, PATIENTLY } from "./open-block";

/** A net that ties a cell to an earlier member of its molecule. */
export interface Bond {
  readonly member: number;
  readonly output: CellPin;
  readonly input: CellPin;
  /** Whether the earlier member drives it. */
  readonly isDownstream: boolean;
}

export interface Member {
  readonly cell: CellId;
  /** Missing for the first, and for the slices of a memory, which share the first one's primitive. */
  readonly bond?: Bond;
}

/** Cells that are packed together, each in its place relative to the others. */
export interface Molecule {
  /** Index into `Tiling.blocks`. */
  readonly type: number;
  readonly members: readonly Member[];
  /** So many of the first members are seated at once, and the rest one by one. */
  readonly core: number;
  /** Whether a direct link joins it to another block. */
  readonly isLinked: boolean;
}

interface Known {
  readonly last?: Seat;
  /** By the primitives that fit some cell: those that are free. */
  readonly free: Map<readonly InstanceId[], readonly InstanceId[]>;
  readonly entering: Map<InstanceId, ReadonlySet<NetId>>;
}

/** A place that fails in the router seldom has a better twin. */
const PLACES_TRIED = 3;

export class BlockSeating {
  /** By instance and a primitive in it: the inputs of the one that the channels can feed the other by. */
  private readonly feeding = new Map<number, readonly InnerPin[]>();
  private cache: Known = { free: new Map(), entering: new Map() };

  constructor(
    readonly block: OpenBlock,
    private readonly list: PackedCells,
  ) {}

  /** Whether counting pins leaves it a place. Only the router can tell for sure. */
  mayFit(molecule: Molecule): boolean {
    return this.roots(molecule).some((root) => this.placeAt(molecule, root));
  }

  tryAdd(molecule: Molecule): boolean {
    const { block } = this;
    const isFirst = block.seats.length === 0;
    const passes = isFirst ? PATIENTLY : BRIEFLY;
    const places: { seats: Seat[]; rank: number[] }[] = [];
    for (const root of this.roots(molecule)) {
      const seats = this.placeAt(molecule, root);
      if (seats) places.push({ seats, rank: this.rankOf(seats) });
    }
    return places
      .sort((a, b) => a.rank.reduce((order, key, at) => order || key - b.rank[at], 0))
      .slice(0, isFirst ? Infinity : PLACES_TRIED)
      .some(({ seats }) =>
        block.attempt(
          () =>
            block.trySeat(seats.slice(0, molecule.core), passes) &&
            seats.slice(molecule.core).every((seat) => block.trySeat([seat], BRIEFLY)),
        ),
      );
  }

  /** The seat that a bond leads to from those so far. */
  seatAlong({ cell, bond }: Member, seats: readonly Seat[]): Seat | undefined {
    if (!bond) return { ...seats[0], cell, lane: seats.length };
    const { block } = this;
    const { reach } = block;
    const earlier = seats[bond.member];
    const fitting = reach.primitivesFor(this.list.cells[cell]);
    const near = bond.isDownstream
      ? reach.partnerPrimitivesOf(pinsFor(reach.graph, earlier, bond.output)[0])
      : fitting;
    const primitive = near.find((primitive) => {
      if (!fitting.includes(primitive)) return false;
      const own = { primitive, lane: 0 };
      const [driver, reader] = bond.isDownstream ? [earlier, own] : [own, earlier];
      const partners = reach.partnersOf(pinsFor(reach.graph, driver, bond.output)[0]);
      return (
        pinsFor(reach.graph, reader, bond.input).some((pin) => partners.has(pin)) &&
        block.isFree(primitive) &&
        !seats.some((seat) => seat.primitive === primitive)
      );
    });
    return primitive === undefined ? undefined : { cell, primitive, lane: 0 };
  }

  /** Whether each input of a cell could be fed there, by the channels or by a cell of the block. */
  canBeFed(seat: Seat, others: readonly Seat[]): boolean {
    const { block, list } = this;
    const { reach } = block;
    return list.cells[seat.cell].inputs.every((input) => {
      const [pin] = pinsFor(reach.graph, seat, input);
      const { access, passesLut } = reach.approachTo(pin);
      if (access !== 0 && !passesLut) return true;
      const source = this.sourceOf(input.net, others);
      if (source !== NONE && reach.from(source, false)[pin]) return true;
      return access !== 0 && this.hasEmptyLutBefore(pin);
    });
  }

  private roots({ members }: Molecule): readonly InstanceId[] {
    const { block, list } = this;
    const { graph } = block.reach;
    const cell = list.cells[members[0].cell];
    const fitting = block.reach.primitivesFor(cell);
    const free = this.known().free.get(fitting) ?? fitting.filter((at) => block.isFree(at));
    this.known().free.set(fitting, free);
    if (members.length > 1 && !members[1].bond)
      return free.filter((at) => laneCount(graph.instances[at].type) >= members.length);
    const feedsHere = cell.outputs.some(({ net }) => block.readersOf(net) > 0);
    return feedsHere ? free : free.filter((at) => !block.servesAsWire(at));
  }

  private placeAt({ members }: Molecule, root: InstanceId): Seat[] | undefined {
    const seats: Seat[] = [{ cell: members[0].cell, primitive: root, lane: 0 }];
    // The inputs of a hard cell may yet be taken over by LUTs of its molecule.
    const isSoft = this.list.cells[seats[0].cell].model.startsWith(".");
    if (isSoft && !this.hasInputsFor(seats)) return undefined;
    for (let rank = 1; rank < members.length; rank++) {
      const seat = this.seatAlong(members[rank], seats);
      if (!seat) return undefined;
      seats.push(seat);
    }
    const isSound =
      seats.every((seat) => this.canBeFed(seat, seats) && this.canDrive(seat, seats)) &&
      (isSoft || this.hasInputsFor(seats)) &&
      this.hasOutputsFor(seats);
    return isSound ? seats : undefined;
  }

  /** What holds until the block next changes. */
  private known(): Known {
    const last = this.block.seats.at(-1);
    if (this.cache.last !== last) this.cache = { last, free: new Map(), entering: new Map() };
    return this.cache;
  }

  private sourceOf(net: NetId, seats: readonly Seat[]): InnerPin {
    const { block, list } = this;
    const seat = seats.find(({ cell }) => cell === list.driver[net]);
    const output = seat && list.cells[seat.cell].outputs.find((pin) => pin.net === net);
    return output ? pinsFor(block.reach.graph, seat, output)[0] : block.sourceOf(net);
  }

  private hasEmptyLutBefore(pin: InnerPin): boolean {
    const { block } = this;
    return block.reach.lutsBefore(pin).some((lut) => block.seatsIn[lut].length === 0);
  }

  /** An output that cannot leave the block needs all its readers at its feet. */
  private canDrive(seat: Seat, seats: readonly Seat[]): boolean {
    const { block, list } = this;
    const { reach } = block;
    return list.cells[seat.cell].outputs.every((output) => {
      const { net } = output;
      const [source] = pinsFor(reach.graph, seat, output);
      const isLinked = list.linkedReaderCount[net] > 0 && !isConstant(list, net);
      const access = isLinked ? PinAccess.directLink : PinAccess.channels;
      if (reach.exitsOf(source, access, true).length > 0) return true;
      const reached = reach.from(source, false);
      return (
        block.readersOf(net) + this.readersAmong(seats, net) === list.readerCount[net] &&
        block.sinksOf(net).every(({ pins }) => reached[pins[0]])
      );
    });
  }

  private readersAmong(seats: readonly Seat[], net: NetId): number {
    let readers = 0;
    for (const { cell } of seats)
      for (const input of this.list.cells[cell].inputs) if (input.net === net) readers++;
    return readers;
  }

  /** The instances around the first seat that already hold cells, from the innermost. */
  private hostsOf([{ primitive }]: readonly Seat[]): InstanceId[] {
    const { instances } = this.block.reach.graph;
    const hosts: InstanceId[] = [];
    for (let at = instances[primitive].parent; at > 0; at = instances[at].parent)
      if (this.block.seatsIn[at].length > 0) hosts.push(at);
    return hosts;
  }

  /** Whether the instances around the first seat have pins enough, of those that lead to their cells. */
  hasInputsFor(seats: readonly Seat[]): boolean {
    return this.hostsOf(seats).every((at) => {
      const needed = this.entering(at).size + this.inputsAdded(at, seats);
      if (needed > this.block.reach.graph.pinsOf(at, "input").length) return false;
      const pins = new Set<InnerPin>();
      const isEnough = ({ primitive }: Seat): boolean => {
        for (const pin of this.pinsFeeding(at, primitive)) pins.add(pin);
        return pins.size >= needed;
      };
      return this.block.seatsIn[at].some(isEnough) || this.within(at, seats).some(isEnough);
    });
  }

  private pinsFeeding(instance: InstanceId, primitive: InstanceId): readonly InnerPin[] {
    const { reach } = this.block;
    const { graph } = reach;
    const key = instance * graph.instances.length + primitive;
    let pins = this.feeding.get(key);
    if (!pins) {
      const before = graph.leadingTo(graph.pinsOf(primitive, "input"), instance);
      const entered = reach.fromOutside(true, PinAccess.channels);
      pins = graph.pinsOf(instance, "input").filter((pin) => before.has(pin) && entered[pin]);
      this.feeding.set(key, pins);
    }
    return pins;
  }

  private hasOutputsFor(seats: readonly Seat[]): boolean {
    const { block, list } = this;
    return this.hostsOf(seats).every((at) => {
      const inside = [...block.seatsIn[at], ...this.within(at, seats)];
      let leaving = 0;
      for (const { cell } of inside)
        for (const { net } of list.cells[cell].outputs)
          if (this.readersAmong(inside, net) < list.readerCount[net]) leaving++;
      return leaving <= block.reach.graph.pinsOf(at, "output").length;
    });
  }

  private within(instance: InstanceId, seats: readonly Seat[]): Seat[] {
    return seats.filter(({ primitive }) => this.block.reach.graph.contains(instance, primitive));
  }

  /** The nets that an instance takes from the channels, or from other parts of the block. */
  private entering(instance: InstanceId): ReadonlySet<NetId> {
    const { entering } = this.known();
    const seats = this.block.seatsIn[instance];
    const netsOf = ({ cell }: Seat): NetId[] =>
      this.list.channelNets[cell].filter((net) => !this.isFedInside(cell, net, seats));
    const nets = entering.get(instance) ?? new Set(seats.flatMap(netsOf));
    entering.set(instance, nets);
    return nets;
  }

  /** It can be less than none, where a seat drives what had to enter. */
  private inputsAdded(instance: InstanceId, seats: readonly Seat[]): number {
    const { block, list } = this;
    const entering = this.entering(instance);
    const own = seats.length === 1 ? seats : this.within(instance, seats);
    const added: NetId[] = [];
    let saved = 0;
    for (const { cell } of own) {
      for (const { net } of list.cells[cell].outputs) {
        const needsPin = ({ cell: reader }: Seat): boolean =>
          list.channelNets[reader].includes(net) && !this.isFedInside(reader, net, own);
        if (entering.has(net) && !block.seatsIn[instance].some(needsPin)) saved++;
      }
      for (const net of list.channelNets[cell]) {
        const isThere =
          entering.has(net) || added.includes(net) || this.isFedInside(cell, net, own);
        if (!isThere && !this.isFedInside(cell, net, block.seatsIn[instance])) added.push(net);
      }
    }
    return added.length - saved;
  }

  /** A LUT is taken to read its neighbours by way of the crossbar, like any other net. */
  private isFedInside(reader: CellId, net: NetId, seats: readonly Seat[]): boolean {
    if (this.list.cells[reader].model === LUT_MODEL) return false;
    const driver = this.list.driver[net];
    for (const { cell } of seats) if (cell === driver) return true;
    return false;
  }

  /** Lower is better: beside other cells, on the least of the block, sharing the most nets. */
  private rankOf(seats: readonly Seat[]): number[] {
    const { block } = this;
    const { graph } = block.reach;
    const [{ primitive }] = seats;
    const [host = 0] = this.hostsOf(seats);
    return [
      -graph.instances[host].depth,
      block.reach.shareOf(primitive),
      host > 0 ? this.inputsAdded(host, seats) : 0,
      pinCountOf(graph.instances[primitive].type),
    ];
  }
}
