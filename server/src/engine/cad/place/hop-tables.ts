/** What it takes to get from a block to a tile some way off, measured on a sample of the fabric. */
import type { Architecture, Side } from "../../fabric/architecture";
import { buildGraph } from "../../fabric/build-graph";
import { Floorplan, type Spot } from "../../fabric/floorplan";
import type { RoutingGraph } from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import { SIDES } from "../../fabric/pin-sides";
import { type DistanceTable, marginOf, measureFromPins } from "../route/lookahead";
import { nodeCosts } from "../route/node-costs";

/** With fewer tracks, the gaps in the pattern of switches would show. */
const SAMPLE_WIDTH = 40;
/** Delay grows evenly beyond so many tiles, so a larger die is measured on a part of it. */
const SAMPLE_SIDE = 12;

/** How far a net that can choose its pin gets from the mean delay towards the least. */
const CHOICE = 0.5;

export function oppositeOf(side: Side): Side {
  return SIDES[(SIDES.indexOf(side) + 2) % SIDES.length];
}

/** A hop is an index into both tables: `startOn` a side, plus the `step` to the tile. */
export class HopTables {
  readonly seconds: Float64Array;
  /** The routing that it takes, in typical wires. */
  readonly wires: Float32Array;
  /** The seconds of one such wire. */
  readonly unit: number;
  private readonly stride: number;
  private readonly plane: number;

  constructor(architecture: Architecture, grid: Grid) {
    const { graph, driver } = sampleOf(architecture, grid);
    const costs = nodeCosts(graph);
    const measured = measureFromPins(graph, costs, driver, grid);
    const [right, top] = [grid.width + 1, grid.height + 1];
    this.unit = costs.unit;
    this.stride = 2 * right + 1;
    this.plane = this.stride * (2 * top + 1);
    this.seconds = new Float64Array(this.plane * (SIDES.length + 1));
    this.wires = new Float32Array(this.seconds.length);

    const tablesOn = (side?: Side): readonly DistanceTable[] => {
      const own = measured.filter(({ sides }) => sides.length === 1 && sides[0] === side);
      return own.length > 0 ? own : measured;
    };
    for (const side of [...SIDES, undefined]) {
      // One quadrant is measured, and the others are its mirror images.
      const [ahead, behind] = [tablesOn(side), tablesOn(side && oppositeOf(side))];
      const isUpright = side === "left" || side === "right";
      for (let dy = -top; dy <= top; dy++) {
        for (let dx = -right; dx <= right; dx++) {
          const tables = (isUpright ? dx : dy) < 0 ? behind : ahead;
          const hop = this.startOn(side) + this.step(dx, dy);
          let least = Infinity;
          for (const { stride, delay, base } of tables) {
            const at = Math.abs(dy) * stride + Math.abs(dx);
            this.seconds[hop] += (costs.unit * delay[at]) / tables.length;
            this.wires[hop] += base[at] / tables.length;
            least = Math.min(least, costs.unit * delay[at]);
          }
          this.seconds[hop] += CHOICE * (least - this.seconds[hop]);
        }
      }
    }
  }

  /** Without a side it blends them all, since not every net can have the pin that faces its sink. */
  startOn(side?: Side): number {
    return this.plane * (side ? SIDES.indexOf(side) + 1 : 0) + (this.plane >> 1);
  }

  step(dx: number, dy: number): number {
    return dy * this.stride + dx;
  }
}

function sampleOf(architecture: Architecture, grid: Grid): { graph: RoutingGraph; driver: Spot } {
  const part = {
    width: Math.min(grid.width, SAMPLE_SIDE),
    height: Math.min(grid.height, SAMPLE_SIDE),
  };
  const given = architecture.tiling?.givenChannels;
  const [{ sample, driver }] = (given ? [grid] : [part, grid]).flatMap((sample) => {
    const driver = typicalDriver(Floorplan.of(architecture, sample));
    return driver ? { sample, driver } : [];
  });
  const tracks = { base: given?.tracks ?? SAMPLE_WIDTH, reserved: 0 };
  return { graph: buildGraph(architecture, sample, tracks), driver };
}

/** One that can drive a net: if possible a cluster, away from the edge of the die. */
function typicalDriver(floorplan: Floorplan): Spot | undefined {
  const { width, height } = floorplan.grid;
  const clusters = floorplan.spotsFor("cluster");
  const inner = clusters.find(({ x, y }) => x >= marginOf(width) && y >= marginOf(height));
  return inner ?? clusters.at(0) ?? floorplan.spotsFor("input").at(0);
}
