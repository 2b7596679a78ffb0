import { largest, range } from "../../../base/arrays";
import type { Random } from "../../../base/random";
import { Floorplan, type Spot } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import type { BlockKind } from "../../fabric/tiled/tiling";
import { blockCount, type BlockId, kindOf } from "../connections";
import type { PackedDesign, Placement } from "../design";

/** The spots that one kind of block can take, in the order along which it moves. */
interface SpotList {
  readonly spots: readonly number[];
  /** By spot: where it is in the list, or `NONE`. */
  readonly rank: Int32Array;
  /** How many of them a tile has, on average and rounded up. */
  readonly perTile: number;
}

interface Column {
  readonly spots: readonly number[];
  /** By y: the rank of the first spot that is no lower, or else of the last. */
  readonly rankAt: Int32Array;
}

export function tileCount(spots: readonly Spot[]): number {
  return new Set(spots.map(({ x, y }) => `${x} ${y}`)).size;
}

/** The places that blocks can take, and who is where. */
export class PlacementState implements Placement {
  /** By block. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly slot: Int32Array;
  readonly spotOf: Int32Array;
  /** By spot. */
  readonly occupant: Int32Array;

  private readonly spots: readonly Spot[];
  private readonly lists: Readonly<Record<BlockKind, SpotList>>;
  /** By block. */
  private readonly listOf: readonly SpotList[];
  /** Those that have clusters, and by spot which of them it is in. */
  private readonly columns: readonly Column[];
  private readonly columnOf: Int32Array;

  constructor(
    design: PackedDesign,
    readonly grid: Grid,
    padsPerTile?: number,
  ) {
    const floorplan = Floorplan.of(design.architecture, grid);
    const spots = (this.spots = [
      ...floorplan.spotsFor("cluster"),
      ...floorplan.padSpots(padsPerTile),
    ]);
    const listFor = (kind: BlockKind): SpotList => {
      const own = range(0, spots.length).filter((spot) => spots[spot].holds.includes(kind));
      const rank = new Int32Array(spots.length).fill(NONE);
      own.forEach((spot, at) => (rank[spot] = at));
      const perTile = Math.ceil(own.length / tileCount(own.map((spot) => spots[spot])));
      return { spots: own, rank, perTile };
    };
    this.lists = {
      cluster: listFor("cluster"),
      input: listFor("input"),
      output: listFor("output"),
    };
    const blocks = blockCount(design.netlist, design.packing);
    this.listOf = range(0, blocks).map((block) => this.lists[kindOf(design, block)]);

    const byX = range(0, largest(spots.map(({ x }) => x)) + 1).map((): number[] => []);
    for (const spot of this.lists.cluster.spots) byX[spots[spot].x].push(spot);
    this.columns = byX.filter((column) => column.length > 0).map((column) => this.indexed(column));
    this.columnOf = new Int32Array(spots.length);
    this.columns.forEach((column, at) =>
      column.spots.forEach((spot) => (this.columnOf[spot] = at)),
    );

    this.occupant = new Int32Array(spots.length).fill(NONE);
    this.x = new Int32Array(blocks);
    this.y = new Int32Array(blocks);
    this.slot = new Int32Array(blocks);
    this.spotOf = new Int32Array(blocks);
  }

  /** Without the working state. */
  placement(): Placement {
    const { grid, x, y, slot } = this;
    return { grid, x, y, slot };
  }

  spotAt(x: number, y: number, slot: number): number {
    return this.spots.findIndex((spot) => spot.x === x && spot.y === y && spot.slot === slot);
  }

  /** `NONE` if every spot of the block's kind is taken. */
  freeSpotNearest(block: BlockId, x: number, y: number): number {
    const distance = (spot: number): number =>
      Math.abs(this.spots[spot].x - x) + Math.abs(this.spots[spot].y - y);
    return (
      this.listOf[block].spots
        .filter((spot) => this.occupant[spot] === NONE)
        .sort((a, b) => distance(a) - distance(b))[0] ?? NONE
    );
  }

  /** There must be room for all. */
  scatter(random: Random): void {
    const { cluster, input, output } = this.lists;
    const blocksOf = (list: SpotList): BlockId[] =>
      range(0, this.x.length).filter((block) => this.listOf[block] === list);
    const seat = (list: SpotList, spots: readonly number[]): void =>
      blocksOf(list).forEach((block, rank) => this.put(block, spots[rank]));
    seat(cluster, random.shuffle([...cluster.spots]));
    const pads = random.shuffle(range(cluster.spots.length, this.spots.length));
    // Inputs may take only as many of the spots that suit both as the outputs can do without.
    let toSpare = output.spots.length - blocksOf(output).length;
    seat(
      input,
      pads.filter(
        (spot) => input.rank[spot] !== NONE && (output.rank[spot] === NONE || toSpare-- > 0),
      ),
    );
    seat(
      output,
      pads.filter((spot) => output.rank[spot] !== NONE && this.occupant[spot] === NONE),
    );
  }

  /** `block` may be `NONE`, which empties the spot. */
  put(block: BlockId, spot: number): void {
    this.occupant[spot] = block;
    if (block === NONE) return;
    const { x, y, slot } = this.spots[spot];
    this.spotOf[block] = spot;
    this.x[block] = x;
    this.y[block] = y;
    this.slot[block] = slot;
  }

  /**
   * A random spot of the block's kind, within about `reach` tiles of it. It is the block's own if
   * the one who is there could not move the other way.
   */
  spotNear(block: BlockId, reach: number, random: Random): number {
    const from = this.spotOf[block];
    const list = this.listOf[block];
    if (list === this.lists.cluster) {
      const { spots, rankAt } =
        this.columns[within(this.columnOf[from], reach, this.columns.length, random)];
      return spots[within(rankAt[this.y[block]], reach * list.perTile, spots.length, random)];
    }
    const ring = list.spots.length;
    const span = Math.min(ring >> 1, 2 * reach * list.perTile);
    const to = list.spots[(list.rank[from] + ring + random.below(2 * span + 1) - span) % ring];
    const other = this.occupant[to];
    return other === NONE || this.listOf[other].rank[from] !== NONE ? to : from;
  }

  private indexed(spots: readonly number[]): Column {
    let rank = 0;
    const rankAt = Int32Array.from({ length: this.grid.height + 2 }, (_, y) => {
      while (rank + 1 < spots.length && this.spots[spots[rank]].y < y) rank++;
      return rank;
    });
    return { spots, rankAt };
  }
}

function within(centre: number, reach: number, count: number, random: Random): number {
  const low = Math.max(0, centre - reach);
  return low + random.below(Math.min(count - 1, centre + reach) - low + 1);
}
