import { range } from "../../../base/arrays";
import type { Random } from "../../../base/random";
import type { Architecture } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import { clusterColumns, type Grid, padTiles } from "../../fabric/grid";
import type { BlockId } from "../connections";
import type { Placement } from "../design";

/** The places that blocks can take, and who is where. Cluster spots are numbered before pad spots. */
export class PlacementState implements Placement {
  /** By block. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly slot: Int32Array;
  readonly spotOf: Int32Array;
  /** By spot. */
  readonly occupant: Int32Array;
  private readonly spotX: Int32Array;
  private readonly spotY: Int32Array;

  private readonly columns: number;
  private readonly firstPadSpot: number;

  constructor(
    architecture: Architecture,
    readonly grid: Grid,
    private readonly clusters: number,
    blocks: number,
    private readonly padsPerTile = architecture.pads.perTile,
  ) {
    const columns = clusterColumns(architecture, grid);
    this.columns = columns.length;
    this.firstPadSpot = columns.length * grid.height;
    const spots = [
      ...columns.flatMap((x) => range(1, grid.height + 1).map((y) => ({ x, y }))),
      ...padTiles(grid).flatMap((tile) => range(0, this.padsPerTile).map(() => tile)),
    ];
    this.spotX = Int32Array.from(spots, ({ x }) => x);
    this.spotY = Int32Array.from(spots, ({ y }) => y);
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
    let spot = this.spotX.indexOf(x);
    while (this.spotX[spot] !== x || this.spotY[spot] !== y) spot++;
    return spot + slot;
  }

  /** `NONE` if every spot of the block's kind is taken. */
  freeSpotNearest(block: BlockId, x: number, y: number): number {
    const spots =
      block < this.clusters
        ? range(0, this.firstPadSpot)
        : range(this.firstPadSpot, this.occupant.length);
    const distance = (spot: number): number =>
      Math.abs(this.spotX[spot] - x) + Math.abs(this.spotY[spot] - y);
    return (
      spots
        .filter((spot) => this.occupant[spot] === NONE)
        .sort((a, b) => distance(a) - distance(b))[0] ?? NONE
    );
  }

  scatter(random: Random): void {
    const clusterSpots = random.shuffle(range(0, this.firstPadSpot));
    const padSpots = random.shuffle(range(this.firstPadSpot, this.occupant.length));
    for (let block = 0; block < this.x.length; block++) {
      this.put(
        block,
        block < this.clusters ? clusterSpots[block] : padSpots[block - this.clusters],
      );
    }
  }

  /** `block` may be `NONE`, which empties the spot. */
  put(block: BlockId, spot: number): void {
    this.occupant[spot] = block;
    if (block === NONE) return;
    this.spotOf[block] = spot;
    this.x[block] = this.spotX[spot];
    this.y[block] = this.spotY[spot];
    if (block >= this.clusters) this.slot[block] = (spot - this.firstPadSpot) % this.padsPerTile;
  }

  /** A random spot of the block's kind, within about `reach` tiles of it. */
  spotNear(block: BlockId, reach: number, random: Random): number {
    const spot = this.spotOf[block];
    if (block >= this.clusters) {
      const ring = this.occupant.length - this.firstPadSpot;
      const span = Math.min(ring >> 1, 2 * reach * this.padsPerTile);
      const moved = spot - this.firstPadSpot + ring + random.below(2 * span + 1) - span;
      return this.firstPadSpot + (moved % ring);
    }
    const { height } = this.grid;
    const column = within((spot / height) | 0, reach, this.columns, random);
    return column * height + within(this.spotY[spot] - 1, reach, height, random);
  }
}

function within(centre: number, reach: number, count: number, random: Random): number {
  const low = Math.max(0, centre - reach);
  return low + random.below(Math.min(count - 1, centre + reach) - low + 1);
}
