/** Which nanoblock holds each cell, and where a cell may go. */
import { range } from "../../../base/arrays";
import type { Random } from "../../../base/random";
import { isNanoblock, isOnBorder } from "../../../formats/nano/wires";
import { type Connectivity, connectivityOf, type DiodeFabric } from "./fabric";
import type { NanoCell } from "./logic";

const NO_BLOCK = -1;

/** A cell goes to a block, and another may come from there in exchange. */
export interface CellMove {
  readonly cells: readonly number[];
  readonly from: number;
  readonly to: number;
}

export class NanoblockSites {
  /** By cell. */
  readonly blockOf: Int32Array;
  private readonly side: number;
  private readonly connectivity: Connectivity;
  private readonly occupants = new Map<number, number[]>();
  /** The nanoblocks of the border, clockwise from the south-west corner, and where each is in that list. */
  private readonly ring: number[];
  private readonly rankInRing: ReadonlyMap<number, number>;

  constructor(
    fabric: DiodeFabric,
    private readonly cells: readonly NanoCell[],
    /** With more than one, functions can share a subfunction inside a nanoblock (Equation 8). */
    private readonly functionsPerBlock: number,
  ) {
    const side = (this.side = fabric.side);
    this.blockOf = new Int32Array(cells.length).fill(NO_BLOCK);
    this.connectivity = connectivityOf(fabric);
    const last = side - 1;
    const edges = [
      (step: number) => [0, last - step],
      (step: number) => [step, 0],
      (step: number) => [last, step],
      (step: number) => [last - step, last],
    ];
    this.ring = edges
      .flatMap((edge) => range(0, Math.max(1, last)).map(edge))
      .filter(([x, y]) => isNanoblock(x, y))
      .map(([x, y]) => y * side + x);
    this.rankInRing = new Map(this.ring.map((block, rank) => [block, rank]));
  }

  /** Figure 5: pads in order along the border, and logic up and down the diagonals. False if they do not fit. */
  placeInZigzag(): boolean {
    const { side } = this;
    const diagonals = range(1 - side, side)
      .filter((offset) => isNanoblock(offset, 0))
      .flatMap((offset, at) => {
        const blocks = range(Math.max(0, -offset), Math.min(side, side - offset)).map(
          (y) => y * side + y + offset,
        );
        return at % 2 === 0 ? blocks : blocks.reverse();
      });
    const inner = diagonals.filter((block) => !this.rankInRing.has(block));
    const ofKind = (kind: NanoCell["kind"]): number[] =>
      range(0, this.cells.length).filter((cell) => this.cells[cell].kind === kind);
    return (
      this.fill(ofKind("input"), this.ring) &&
      this.fill(ofKind("output"), this.ring) &&
      this.fill(ofKind("logic"), [...inner, ...this.ring])
    );
  }

  /** Keeps an earlier placement where it can, and moves the rest to the nearest block that will do. */
  placeLike(earlier: Int32Array): boolean {
    const displaced: number[] = [];
    earlier.forEach((block, cell) => {
      if (this.admits(block, cell)) this.put(cell, block);
      else displaced.push(cell);
    });
    const isPad = (cell: number): number => +(this.cells[cell].kind !== "logic");
    return displaced
      .sort((a, b) => isPad(b) - isPad(a))
      .every((cell) => {
        const block = this.nearestFree(cell, earlier[cell]);
        if (block !== NO_BLOCK) this.put(cell, block);
        return block !== NO_BLOCK;
      });
  }

  /** A random move of at most `reach` blocks each way, unless the one drawn is not allowed. */
  drawMove(reach: number, random: Random): CellMove | undefined {
    const cell = random.below(this.cells.length);
    const from = this.blockOf[cell];
    const to =
      this.cells[cell].kind === "logic"
        ? this.blockNear(from, reach, random)
        : this.borderNear(from, reach, random);
    if (to === from || !this.suits(to, cell)) return undefined;
    const there = this.occupants.get(to) ?? [];
    const other = there.at(random.below(this.functionsPerBlock));
    if (other === undefined && this.admits(to, cell)) return { cells: [cell], from, to };
    const partner = other ?? there[0];
    const fits =
      this.suits(from, partner) &&
      this.canShare(to, cell, partner) &&
      this.canShare(from, partner, cell);
    return fits ? { cells: [cell, partner], from, to } : undefined;
  }

  /** Making the same move again undoes it. */
  exchange({ cells, from, to }: CellMove): void {
    for (const cell of cells) this.put(cell, this.blockOf[cell] === from ? to : from);
  }

  /** Goes back to a placement that was made on this fabric. */
  restore(blockOf: Int32Array): void {
    blockOf.forEach((block, cell) => this.put(cell, block));
  }

  private put(cell: number, block: number): void {
    const left = this.occupants.get(this.blockOf[cell]);
    left?.splice(left.indexOf(cell), 1);
    const occupants = this.occupants.get(block);
    if (occupants) occupants.push(cell);
    else this.occupants.set(block, [cell]);
    this.blockOf[cell] = block;
  }

  private fill(cells: readonly number[], blocks: readonly number[]): boolean {
    let at = 0;
    for (const cell of cells) {
      while (at < blocks.length && !this.admits(blocks[at], cell)) at++;
      if (at === blocks.length) return false;
      this.put(cell, blocks[at]);
    }
    return true;
  }

  /** A pad that finds the border full takes the place of logic there. */
  private nearestFree(cell: number, home: number): number {
    const { side } = this;
    const distance = (block: number): number =>
      Math.abs((block % side) - (home % side)) +
      Math.abs(Math.floor(block / side) - Math.floor(home / side));
    const nearestOf = (blocks: readonly number[]): number =>
      blocks.reduce(
        (best, block) => (distance(block) < distance(best) ? block : best),
        blocks[0] ?? NO_BLOCK,
      );
    const isPad = this.cells[cell].kind !== "logic";
    const candidates = isPad ? this.ring : range(0, side * side);
    const free = nearestOf(candidates.filter((block) => this.admits(block, cell)));
    if (free !== NO_BLOCK || !isPad) return free;

    const holdsLogic = (block: number): boolean =>
      this.occupants.get(block)?.every((other) => this.cells[other].kind === "logic") ?? false;
    const taken = nearestOf(
      this.ring.filter((block) => this.suits(block, cell) && holdsLogic(block)),
    );
    for (const other of [...(this.occupants.get(taken) ?? [])]) {
      const refuge = range(0, side * side).filter(
        (block) => block !== taken && this.admits(block, other),
      );
      if (refuge.length === 0) return NO_BLOCK;
      this.put(other, nearestOf(refuge));
    }
    return taken;
  }

  private admits(block: number, cell: number): boolean {
    const held = this.occupants.get(block)?.length ?? 0;
    return this.suits(block, cell) && held < this.functionsPerBlock && this.canShare(block, cell);
  }

  /** A pad has its nanoblock to itself. */
  private canShare(block: number, cell: number, leaving?: number): boolean {
    const isLogic = (at: number): boolean => this.cells[at].kind === "logic";
    const others = this.occupants.get(block) ?? [];
    return others.every((other) => other === leaving || (isLogic(other) && isLogic(cell)));
  }

  private suits(block: number, cell: number): boolean {
    const { side } = this;
    const { kind } = this.cells[cell];
    const { sends, receives } = this.connectivity;
    return (
      (kind === "output" || sends[block] === 1) &&
      (kind === "input" || receives[block] === 1) &&
      (kind === "logic" || isOnBorder(block % side, Math.floor(block / side), side))
    );
  }

  private blockNear(block: number, reach: number, random: Random): number {
    const { side } = this;
    const near = (at: number): number => {
      const low = Math.max(0, at - reach);
      return low + random.below(Math.min(side - 1, at + reach) - low + 1);
    };
    for (;;) {
      const [x, y] = [near(block % side), near(Math.floor(block / side))];
      if (isNanoblock(x, y)) return y * side + x;
    }
  }

  private borderNear(block: number, reach: number, random: Random): number {
    const { ring } = this;
    const steps = (1 + random.below(reach)) * (random.below(2) === 0 ? 1 : -1);
    return ring[((this.rankInRing.get(block) ?? 0) + steps + reach * ring.length) % ring.length];
  }
}
