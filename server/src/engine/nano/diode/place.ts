/** Placement apart from routing: anneals length times the density of tiles (Equation 21 of Datta et al.). */
import { type Annealable, anneal, isAccepted } from "../../../base/annealing";
import { sum } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import type { Random } from "../../../base/random";
import { steinerFactor } from "../../cad/place/wire-cost";
import type { DiodeLogic } from "./logic";
import type { NanoblockSites } from "./sites";

/** In mean signals. */
const TEMPERATURE = [0.7, 0.01] as const;
const LEAST_REACH = 2;

export interface TilePlacing {
  readonly side: number;
  /** Along each edge. With one, only length counts. */
  readonly tiles: number;
  readonly moves: number;
}

export function placeByDensity(
  logic: DiodeLogic,
  sites: NanoblockSites,
  placing: TilePlacing,
  random: Random,
  progress: Progress,
): void {
  const reach = [
    LEAST_REACH,
    Math.max(LEAST_REACH, Math.ceil(2 * Math.sqrt(logic.cells.length))),
  ] as const;
  const annealer = new DensityAnnealer(logic, sites, placing, random);
  anneal(annealer, { moves: placing.moves, temperature: TEMPERATURE, reach }, progress);
}

/** The blocks that a signal spans. Its length is spread evenly over them. */
interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** A tile's density is the length in it, so the cost is the sum of the squares of those lengths. */
class DensityAnnealer implements Annealable {
  /** By signal. */
  private readonly cellsOn: number[][];
  private readonly boxes: Box[];
  private readonly lengthIn: Float64Array;
  private readonly tileSide: number;
  /** Turns a change of cost into mean signals. */
  private scale = 1;

  constructor(
    private readonly logic: DiodeLogic,
    private readonly sites: NanoblockSites,
    private readonly placing: TilePlacing,
    private readonly random: Random,
  ) {
    this.cellsOn = logic.signals.map(({ driver, readers }) => [
      ...new Set([driver, ...readers].map(({ cell }) => cell)),
    ]);
    this.tileSide = placing.side / placing.tiles;
    this.lengthIn = new Float64Array(placing.tiles ** 2);
    this.boxes = this.cellsOn.map((_, signal) => this.boxOf(signal));
    this.settle();
  }

  settle(): void {
    this.lengthIn.fill(0);
    this.boxes.forEach((box, signal) => this.spread(signal, box, 1));
    const cost = sum(this.lengthIn.map((length) => length * length));
    this.scale = this.boxes.length / (2 * cost || 1);
  }

  tryMove(temperature: number, reach: number): boolean {
    const { sites, boxes } = this;
    const move = sites.drawMove(reach, this.random);
    if (!move) return false;
    sites.exchange(move);
    const changed: [signal: number, old: Box][] = [];
    let change = 0;
    for (const cell of move.cells) {
      for (const signal of this.logic.cells[cell].signals) {
        const [old, box] = [boxes[signal], this.boxOf(signal)];
        if (
          box.left === old.left &&
          box.right === old.right &&
          box.top === old.top &&
          box.bottom === old.bottom
        )
          continue;
        changed.push([signal, old]);
        change += this.replace(signal, box);
      }
    }
    if (isAccepted(change * this.scale, temperature, this.random)) return true;
    for (const [signal, old] of changed) this.replace(signal, old);
    sites.exchange(move);
    return false;
  }

  private replace(signal: number, box: Box): number {
    const change = this.spread(signal, this.boxes[signal], -1) + this.spread(signal, box, 1);
    this.boxes[signal] = box;
    return change;
  }

  private boxOf(signal: number): Box {
    const { side } = this.placing;
    const box = { left: side, right: 0, top: side, bottom: 0 };
    for (const cell of this.cellsOn[signal]) {
      const block = this.sites.blockOf[cell];
      const y = (block / side) | 0;
      const x = block - y * side;
      box.left = Math.min(box.left, x);
      box.right = Math.max(box.right, x + 1);
      box.top = Math.min(box.top, y);
      box.bottom = Math.max(box.bottom, y + 1);
    }
    return box;
  }

  /** Adds a signal's length to the tiles, or takes it away. Returns the change of cost. */
  private spread(signal: number, { left, right, top, bottom }: Box, sign: number): number {
    const { lengthIn, tileSide } = this;
    const { tiles } = this.placing;
    const length = steinerFactor(this.cellsOn[signal].length) * (right - left + bottom - top - 2);
    const perBlock = (sign * length) / ((right - left) * (bottom - top));
    let change = 0;
    for (let row = (top / tileSide) | 0; row < tiles && row * tileSide < bottom; row++) {
      const height = Math.min(bottom, (row + 1) * tileSide) - Math.max(top, row * tileSide);
      for (
        let column = (left / tileSide) | 0;
        column < tiles && column * tileSide < right;
        column++
      ) {
        const width = Math.min(right, (column + 1) * tileSide) - Math.max(left, column * tileSide);
        const added = perBlock * width * height;
        change += added * (2 * lengthIn[row * tiles + column] + added);
        lengthIn[row * tiles + column] += added;
      }
    }
    return change;
  }
}
