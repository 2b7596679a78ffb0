/** Groups cells into molecules: chains, the slices of a memory, and what a pack pattern joins. */
import { largest, range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { laneCount } from "../../fabric/blocks/block-type";
import { NONE } from "../../fabric/graph";
import { NO_NET } from "../../netlist/netlist";
import type { BlockReach } from "./block-reach";
import type { CellTypes } from "./cell-types";
import { type CellId, type CellPin, isConstant, pinsFor, type Seat } from "./cells";
import { BRIEFLY, type PackedCells } from "./open-block";
import type { BlockSeating, Bond, Member, Molecule } from "./seating";

interface Tie {
  readonly driver: CellId;
  readonly reader: CellId;
  readonly output: CellPin;
  readonly input: CellPin;
}

/** `seatingOf` gives an empty block of each type, for trials. */
export function formMolecules(
  list: PackedCells,
  types: CellTypes,
  seatingOf: (type: number) => BlockSeating,
  cells: readonly CellId[] = range(0, list.cells.length),
): Molecule[] {
  return new MoleculeMaker(list, types, seatingOf, cells).make();
}

class MoleculeMaker {
  private readonly molecules: Molecule[] = [];
  private readonly loose: Set<CellId>;
  private readonly patterns = new Map<string, boolean>();
  private readonly tiesFrom: Map<CellId, Tie[]>;
  private readonly tiesTo: Map<CellId, Tie[]>;

  constructor(
    private readonly list: PackedCells,
    private readonly types: CellTypes,
    private readonly seatingOf: (type: number) => BlockSeating,
    cells: readonly CellId[],
  ) {
    this.loose = new Set(cells);
    const ties = cells.flatMap((reader) =>
      list.cells[reader].inputs.flatMap((input) => this.tieAt(reader, input) ?? []),
    );
    this.tiesFrom = groupBy(ties, ({ driver }) => driver);
    this.tiesTo = groupBy(ties, ({ reader }) => reader);
  }

  make(): Molecule[] {
    const { list, loose, types } = this;
    const slices = [...loose].filter((cell) => this.lanesFor(cell) > 1);
    for (const group of groupBy(slices, (cell) => this.sharedPins(cell)).values())
      this.addMemory(group);
    const hard = [...loose].filter((cell) => !list.cells[cell].model.startsWith("."));
    const isHead = (cell: CellId): boolean =>
      !this.tiesTo.get(cell)?.some((tie) => this.isOfChain(tie));
    // A ring has no head, and starts anywhere.
    for (const cell of [...hard.filter(isHead), ...hard]) if (loose.has(cell)) this.addChain(cell);
    for (const cell of loose) {
      const tie = this.tiesFrom
        .get(cell)
        ?.find(({ reader }) => reader !== cell && loose.has(reader));
      const members = [{ cell }, ...(tie ? [memberAt(tie, 0, true)] : [])];
      this.add({ type: types.typeOf[cell], members, core: members.length, isLinked: false });
    }
    return this.molecules;
  }

  private add(molecule: Molecule): void {
    this.molecules.push(molecule);
    for (const { cell } of molecule.members) this.loose.delete(cell);
  }

  /** A net ties two cells if it has no other way, or if it has one reader and the block is made for that. */
  private tieAt(reader: CellId, input: CellPin): Tie | undefined {
    const { list, types } = this;
    const { net } = input;
    const driver = net === NO_NET ? NONE : list.driver[net];
    if (driver === NONE || !this.loose.has(driver) || types.typeOf[driver] !== types.typeOf[reader])
      return undefined;
    const isForced = types.isChained(reader, input) && !isConstant(list, net);
    const output = list.cells[driver].outputs.find((pin) => pin.net === net);
    if (!output || (!isForced && list.readerCount[net] > 1)) return undefined;
    const tie = { driver, reader, output, input };
    return isForced || this.isPattern(tie, types.reachOf(driver)) ? tie : undefined;
  }

  private isPattern({ driver, reader, output, input }: Tie, reach: BlockReach): boolean {
    const [from, to] = [driver, reader].map((cell) => reach.primitivesFor(this.list.cells[cell]));
    const key = [
      this.types.typeOf[driver],
      from.length,
      from[0],
      output.port,
      output.bit,
      to.length,
      to[0],
      input.port,
      input.bit,
    ].join();
    const isPattern =
      this.patterns.get(key) ??
      from.some((primitive) => {
        const partners = reach.partnersOf(pinsFor(reach.graph, { primitive, lane: 0 }, output)[0]);
        return to.some((other) =>
          pinsFor(reach.graph, { primitive: other, lane: 0 }, input).some((pin) =>
            partners.has(pin),
          ),
        );
      });
    this.patterns.set(key, isPattern);
    return isPattern;
  }

  private isOfChain({ driver, reader, input }: Tie): boolean {
    const { cells } = this.list;
    return cells[driver].model === cells[reader].model || this.types.isChained(reader, input);
  }

  private lanesFor(cell: CellId): number {
    const reach = this.types.reachOf(cell);
    return largest(
      reach
        .primitivesFor(this.list.cells[cell])
        .map((at) => laneCount(reach.graph.instances[at].type)),
    );
  }

  /** Equal for slices that can be bits of one memory. */
  private sharedPins(cell: CellId): string {
    const { model, inputs } = this.list.cells[cell];
    const reach = this.types.reachOf(cell);
    const [primitive] = reach.primitivesFor(this.list.cells[cell]);
    const shared = inputs.filter(
      (input) => !reach.graph.port[pinsFor(reach.graph, { primitive, lane: 0 }, input)[0]].isData,
    );
    return `${model} ${shared.map(({ port, bit, net }) => `${port} ${bit} ${net}`).sort()}`;
  }

  private addMemory(slices: readonly CellId[]): void {
    const lanes = Math.min(...new Set(slices.map((cell) => this.lanesFor(cell))));
    for (let start = 0; start < slices.length; start += lanes) {
      const members = slices.slice(start, start + lanes).map((cell) => ({ cell }));
      this.add({
        type: this.types.typeOf[slices[0]],
        members,
        core: members.length,
        isLinked: false,
      });
    }
  }

  /** Cuts a chain into the longest pieces that a block takes. */
  private addChain(head: CellId): void {
    for (let first: CellId | undefined = head, isLinked = false; first !== undefined;) {
      const type = this.types.typeOf[first];
      const { members, next } = this.longestRun(first, this.seatingOf(type));
      const leadsOn = next !== undefined && this.types.isChained(next.reader, next.input);
      for (const { cell } of members) this.loose.delete(cell);
      this.add(
        this.withAttendants({ type, members, core: members.length, isLinked: isLinked || leadsOn }),
      );
      [first, isLinked] = [next?.reader, leadsOn];
    }
  }

  private longestRun(first: CellId, seating: BlockSeating): { members: Member[]; next?: Tie } {
    let longest: { members: Member[]; next?: Tie } | undefined;
    for (const primitive of seating.block.reach.primitivesFor(this.list.cells[first])) {
      const seats: Seat[] = [{ cell: first, primitive, lane: 0 }];
      if (!seating.canBeFed(seats[0], [])) continue;
      const members: Member[] = [{ cell: first }];
      let next: Tie | undefined;
      for (;;) {
        next = this.tiesFrom
          .get(seats[seats.length - 1].cell)
          ?.find(
            (tie) =>
              this.isOfChain(tie) &&
              this.loose.has(tie.reader) &&
              !seats.some(({ cell }) => cell === tie.reader),
          );
        const member = next && memberAt(next, seats.length - 1, true);
        const seat = member && seating.seatAlong(member, seats);
        if (!seat) break;
        members.push(member);
        seats.push(seat);
      }
      if (members.length > (longest?.members.length ?? 0)) longest = { members, next };
      if (!next) break;
    }
    return longest ?? { members: [{ cell: first }] };
  }

  /** Adds the flip-flops behind its cells and the LUTs before them, as far as a trial shows room. */
  private withAttendants(core: Molecule): Molecule {
    const attendants = [true, false].flatMap((isDownstream) =>
      core.members.flatMap(({ cell }, member) =>
        ((isDownstream ? this.tiesFrom : this.tiesTo).get(cell) ?? [])
          .map((tie) => memberAt(tie, member, isDownstream))
          .filter(
            (one) => this.loose.has(one.cell) && this.list.cells[one.cell].model.startsWith("."),
          ),
      ),
    );
    if (attendants.length === 0) return core;
    const seating = this.seatingOf(core.type);
    const { block } = seating;
    const members = [...core.members];
    const isSeated = seating.tryAdd(core);
    for (const attendant of isSeated ? attendants : []) {
      const seat = seating.seatAlong(attendant, block.seats);
      const isNew = !members.some(({ cell }) => cell === attendant.cell);
      if (seat && isNew && seating.hasInputsFor([seat]) && block.trySeat([seat], BRIEFLY))
        members.push(attendant);
    }
    block.clear();
    return { ...core, members };
  }
}

function memberAt(
  { driver, reader, output, input }: Tie,
  member: number,
  isDownstream: boolean,
): Member {
  const bond: Bond = { member, output, input, isDownstream };
  return { cell: isDownstream ? reader : driver, bond };
}
