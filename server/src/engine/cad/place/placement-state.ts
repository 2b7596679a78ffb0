import { largest, range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import type { Random } from "../../../base/random";
import { Floorplan, type Spot } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { Grid, Tile } from "../../fabric/grid";
import type { SpotKind } from "../../fabric/tiled/tiling";
import { blockCount, type BlockId, type ConnectionId } from "../connections";
import { idlePadsOf, type PackedDesign, type Placement, spotKindOf } from "../design";
import { placeIndex } from "../slow-tiles";
import { type Chain, chainsOf, spotAfter } from "./chains";

interface Column {
  readonly spots: readonly number[];
  /** By y: the rank of the first spot that is no lower, or else of the last. */
  readonly rankAt: Int32Array;
}

/** The spots that one kind of block can take, in the order along which it moves. */
interface SpotList {
  readonly spots: readonly number[];
  /** By spot: where it is in the list, or `NONE`. */
  readonly rank: Int32Array;
  /** How many of them a tile has, on average and rounded up. */
  readonly perTile: number;
  /** Unless it is for pads, which move along a ring: its columns, and by spot which of them it is in. */
  readonly columns?: readonly Column[];
  readonly columnOf: Int32Array;
  /** As far as it is known: the spot nearest to each x, or for pads to each place. */
  readonly nearest: Int32Array;
  /** How many of its columns, and of the rows in one, a tile of distance comes to. */
  readonly density: readonly [columns: number, rows: number];
}

export function tileCount(spots: readonly Spot[]): number {
  return new Set(spots.map(({ x, y }) => `${x} ${y}`)).size;
}

/** The places that blocks can take, and who is where. */
export class PlacementState {
  /** By block: the middle of its tile, its spot, and its chain if it has one. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly spotOf: Int32Array;
  readonly chainOf: (Chain | undefined)[] = [];
  readonly idlePads: ReadonlySet<BlockId>;
  /** By spot. */
  readonly occupant: Int32Array;

  private readonly floorplan: Floorplan;
  /** Those of the pads come last. */
  private readonly spots: readonly Spot[];
  private readonly firstPadSpot: number;
  private readonly middleX: Int32Array;
  private readonly middleY: Int32Array;
  private readonly lists = new Map<SpotKind, SpotList>();
  /** By block. */
  private readonly listOf: readonly SpotList[];
  /** By direct link, and then by the spot of its driver: that of its sink, or `NONE`. */
  private readonly following = new Map<ConnectionId, number[]>();
  private readonly numbers: ReadonlyMap<Spot, number>;

  constructor(
    private readonly design: PackedDesign,
    readonly grid: Grid,
    padsPerTile?: number,
  ) {
    const floorplan = (this.floorplan = Floorplan.of(design.architecture, grid));
    const blocks = blockCount(design.netlist, design.packing);
    const kindOfBlock = range(0, blocks).map((block) => spotKindOf(design, block));
    const kinds = design.inside
      ? [...new Set(kindOfBlock.slice(0, design.packing.length))]
      : ["cluster" as const];
    const inner = floorplan.spotsFor(...kinds);
    const spots = (this.spots = [...inner, ...floorplan.padSpots(padsPerTile)]);
    this.idlePads = idlePadsOf(design);
    this.firstPadSpot = inner.length;
    this.numbers = new Map(spots.map((spot, at) => [spot, at]));
    this.middleX = Int32Array.from(spots, (spot) => floorplan.middleOf(spot).x);
    this.middleY = Int32Array.from(spots, (spot) => floorplan.middleOf(spot).y);
    for (const kind of [...kinds, "input", "output"] as const)
      this.lists.set(kind, this.listFor(kind));
    this.listOf = kindOfBlock.flatMap((kind) => this.lists.get(kind) ?? []);
    for (const chain of chainsOf(design))
      for (const { block } of chain) this.chainOf[block] = chain;

    this.occupant = new Int32Array(spots.length).fill(NONE);
    this.x = new Int32Array(blocks);
    this.y = new Int32Array(blocks);
    this.spotOf = new Int32Array(blocks);
  }

  /** Without the working state. */
  placement(): Placement {
    const spots = Array.from(this.spotOf, (spot) => this.spots[spot]);
    const taken = new Set(spots.filter((_, block) => !this.idlePads.has(block)));
    const all = this.idlePads.size > 0 ? this.floorplan.spotsFor("input") : [];
    const free = all.filter((spot) => !taken.has(spot));
    [...this.idlePads].forEach((pad, rank) => (spots[pad] = free[rank] ?? all[0]));
    const column = (key: "x" | "y" | "slot"): Int32Array =>
      Int32Array.from(spots, (spot) => spot[key]);
    return { grid: this.grid, x: column("x"), y: column("y"), slot: column("slot") };
  }

  spotAt(x: number, y: number, slot: number): number {
    return this.numbers.get(this.floorplan.spotsAt(x, y)[slot]) ?? NONE;
  }

  /** `NONE` if every spot of the block's kind is taken. */
  freeSpotNearest(block: BlockId, x: number, y: number): number {
    const distance = (spot: number): number =>
      Math.abs(this.middleX[spot] - x) + Math.abs(this.middleY[spot] - y);
    return (
      this.listOf[block].spots
        .filter((spot) => this.occupant[spot] === NONE)
        .sort((a, b) => distance(a) - distance(b))[0] ?? NONE
    );
  }

  /** Where `seatBlocks` has found room for all. */
  scatter(random: Random): void {
    if (!this.seatBlocks((spots) => random.shuffle([...spots]))) this.seatBlocks();
    const [input, output] = (["input", "output"] as const).flatMap(
      (kind) => this.lists.get(kind) ?? [],
    );
    const pads = random.shuffle(range(this.firstPadSpot, this.spots.length));
    // Inputs may take only as many of the spots that suit both as the outputs can do without.
    let toSpare = output.spots.length - this.blocksOf(output).length;
    this.seat(
      input,
      pads.filter(
        (spot) => input.rank[spot] !== NONE && (output.rank[spot] === NONE || toSpare-- > 0),
      ),
    );
    this.seat(
      output,
      pads.filter((spot) => output.rank[spot] !== NONE),
    );
  }

  /** Gives all but the pads the first spot that is free, chains and scarce kinds first. False if some find none. */
  seatBlocks(inOrder = (spots: readonly number[]): readonly number[] => spots): boolean {
    this.occupant.fill(NONE);
    const lists = this.innerLists();
    const orders = new Map(lists.map((list) => [list, inOrder(list.spots)]));
    return (
      chainsOf(this.design).every((chain) =>
        this.seatChain(chain, orders.get(this.listOf[chain[0].block]) ?? []),
      ) && lists.every((list) => this.seat(list, orders.get(list) ?? []))
    );
  }

  /** Says where each block but the pads would stand if all were spread evenly, in the order of these places. */
  spread(
    x: Float64Array,
    y: Float64Array,
    visit: (block: BlockId, x: number, y: number) => void,
  ): void {
    for (const list of this.innerLists()) {
      const blocks = range(0, x.length).filter((block) => this.listOf[block] === list);
      this.pair(blocks, list.spots, x, y, (block, spot) =>
        visit(block, this.middleX[spot], this.middleY[spot]),
      );
    }
  }

  /** Moves all but the pads to about these places. False if some find no room. */
  settleAt(x: Float64Array, y: Float64Array): boolean {
    this.occupant.fill(NONE, 0, this.firstPadSpot);
    const areChainsSeated = chainsOf(this.design).every((chain) => {
      const [{ block }] = chain;
      const distance = (spot: number): number =>
        Math.abs(this.middleX[spot] - x[block]) + Math.abs(this.middleY[spot] - y[block]);
      return this.seatChain(
        chain,
        this.listOf[block].spots.toSorted((a, b) => distance(a) - distance(b)),
      );
    });
    return (
      areChainsSeated &&
      this.innerLists().every((list) => {
        const free = list.spots.filter((spot) => this.occupant[spot] === NONE);
        const blocks = this.blocksOf(list);
        if (blocks.length > free.length) return false;
        this.pair(blocks, free, x, y, (block, spot) => this.put(block, spot));
        return true;
      })
    );
  }

  /** By member: its spot, if the first is at `start`. Nothing if the links lead nowhere. */
  spotsFrom(chain: Chain, start: number): number[] | undefined {
    const spots = [start];
    for (const { block, leader } of chain) {
      if (!leader) continue;
      const known = this.following.get(leader.connection) ?? [];
      this.following.set(leader.connection, known);
      const from = spots[leader.member];
      if (known[from] === undefined) {
        const next = spotAfter(this.design, this.floorplan, this.spots[from], leader.connection);
        known[from] = (next && this.numbers.get(next)) ?? NONE;
      }
      if (!this.suits(block, known[from])) return undefined;
      spots.push(known[from]);
    }
    return spots;
  }

  /** Whether each member is where the links from the first lead. */
  isWhole(chain: Chain = []): boolean {
    const spots = chain.length > 0 ? this.spotsFrom(chain, this.spotOf[chain[0].block]) : [];
    return chain.every(
      ({ block }, member) =>
        this.suits(block, this.spotOf[block]) && spots?.[member] === this.spotOf[block],
    );
  }

  suits(block: BlockId, spot: number): boolean {
    return spot !== NONE && this.listOf[block].rank[spot] !== NONE;
  }

  /** `block` may be `NONE`, which empties the spot. */
  put(block: BlockId, spot: number): void {
    this.occupant[spot] = block;
    if (block === NONE) return;
    this.spotOf[block] = spot;
    this.x[block] = this.middleX[spot];
    this.y[block] = this.middleY[spot];
  }

  /** A random spot of the block's kind, within about `reach` tiles of it. */
  spotNear(block: BlockId, reach: number, random: Random): number {
    return spotBeside(this.listOf[block], this.spotOf[block], this.y[block], reach, random);
  }

  /** The same, around any place of the grid. */
  spotAround(block: BlockId, { x, y }: Tile, reach: number, random: Random): number {
    const list = this.listOf[block];
    const place = list.columns ? x : placeIndex(this.grid, x, y);
    if (list.nearest[place] === NONE) list.nearest[place] = this.nearestOf(list, x, y);
    return spotBeside(list, list.nearest[place], y, reach, random);
  }

  private nearestOf({ columns, spots }: SpotList, x: number, y: number): number {
    let nearest = NONE;
    let least = Infinity;
    for (const spot of columns?.map((column) => column.spots[0]) ?? spots) {
      const distance =
        Math.abs(this.middleX[spot] - x) + (columns ? 0 : Math.abs(this.middleY[spot] - y));
      if (distance >= least) continue;
      nearest = spot;
      least = distance;
    }
    return nearest;
  }

  /** The scarce ones first. */
  private innerLists(): SpotList[] {
    return [...this.lists.values()]
      .filter(({ columns }) => columns)
      .sort((a, b) => a.spots.length - b.spots.length);
  }

  private seatChain(chain: Chain, starts: readonly number[]): boolean {
    return starts.some((start) => {
      const spots = this.spotsFrom(chain, start);
      if (!spots?.every((spot) => this.occupant[spot] === NONE)) return false;
      chain.forEach(({ block }, member) => this.put(block, spots[member]));
      return true;
    });
  }

  /** Gives the blocks evenly spaced spots: the columns by their x, and the rows in each by their y. */
  private pair(
    blocks: BlockId[],
    spots: readonly number[],
    x: Float64Array,
    y: Float64Array,
    visit: (block: BlockId, spot: number) => void,
  ): void {
    const chosen = blocks.map(
      (_, rank) => spots[Math.floor(((rank + 0.5) * spots.length) / blocks.length)],
    );
    blocks.sort((a, b) => x[a] - x[b]);
    let first = 0;
    for (const column of groupBy(chosen, (spot) => this.spots[spot].x).values()) {
      const own = blocks.slice(first, (first += column.length)).sort((a, b) => y[a] - y[b]);
      own.forEach((block, rank) => visit(block, column[rank]));
    }
  }

  private blocksOf(list: SpotList): BlockId[] {
    return range(0, this.x.length).filter(
      (block) => this.listOf[block] === list && !this.chainOf[block] && !this.idlePads.has(block),
    );
  }

  private seat(list: SpotList, spots: readonly number[]): boolean {
    const free = spots.filter((spot) => this.occupant[spot] === NONE);
    const blocks = this.blocksOf(list);
    if (blocks.length > free.length) return false;
    blocks.forEach((block, rank) => this.put(block, free[rank]));
    return true;
  }

  private listFor(kind: SpotKind): SpotList {
    const { spots, grid } = this;
    const own = range(0, spots.length).filter((spot) => spots[spot].holds.includes(kind));
    const rank = new Int32Array(spots.length).fill(NONE);
    own.forEach((spot, at) => (rank[spot] = at));
    const perTile = Math.ceil(own.length / tileCount(own.map((spot) => spots[spot])));
    const list = {
      spots: own,
      rank,
      perTile,
      nearest: new Int32Array((grid.width + 2) * (grid.height + 2)).fill(NONE),
      columnOf: new Int32Array(spots.length),
      density: [1, perTile] as const,
    };
    if (kind === "input" || kind === "output") return list;
    const columns = [...groupBy(own, (spot) => spots[spot].x).values()].map((column) =>
      this.indexed(column),
    );
    columns.forEach((column, at) => column.spots.forEach((spot) => (list.columnOf[spot] = at)));
    const rows = largest(columns.map((column) => column.spots.length));
    return kind === "cluster"
      ? { ...list, columns }
      : { ...list, columns, density: [columns.length / grid.width, rows / grid.height] };
  }

  private indexed(spots: readonly number[]): Column {
    let rank = 0;
    const rankAt = Int32Array.from({ length: this.grid.height + 2 }, (_, y) => {
      while (rank + 1 < spots.length && this.middleY[spots[rank]] < y) rank++;
      return rank;
    });
    return { spots, rankAt };
  }
}

function spotBeside(
  list: SpotList,
  spot: number,
  y: number,
  reach: number,
  random: Random,
): number {
  const { columns, density } = list;
  if (columns) {
    const column = within(
      list.columnOf[spot],
      Math.ceil(reach * density[0]),
      columns.length,
      random,
    );
    const { spots, rankAt } = columns[column];
    return spots[within(rankAt[y], Math.ceil(reach * density[1]), spots.length, random)];
  }
  const ring = list.spots.length;
  const span = Math.min(ring >> 1, 2 * reach * list.perTile);
  return list.spots[(list.rank[spot] + ring + random.below(2 * span + 1) - span) % ring];
}

function within(centre: number, reach: number, count: number, random: Random): number {
  const low = Math.max(0, centre - reach);
  return low + random.below(Math.min(count - 1, centre + reach) - low + 1);
}
