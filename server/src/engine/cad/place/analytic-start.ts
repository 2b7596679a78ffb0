/**
 * A first placement for a large design, after SimPL (Kim, Lee and Markov, 2010). Nets are springs.
 * Their rest position is a heap, which is spread over the spots, and each block is then tied ever
 * more tightly to where it was spread. Annealing alone would need many moves to find that shape.
 */
import { geometricBetween } from "../../../base/annealing";
import { range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { rowCount, type Rows } from "../../../base/rows";
import type { PlacementState } from "./placement-state";
import { steinerFactor } from "./wire-cost";

const ROUNDS = 12;
/** How tightly a block is tied, as a share of the pull of its nets: at the start and the end. */
const TIE = [0.0001, 0.003] as const;
const NEGLIGIBLE = 1e-9;
const SOLVER_STEPS = 40;
/** In tiles. A net pulls with the same force at any greater length, as its wires cost. */
const SHORT_NET = 8;

/** `nets` lists the blocks of each. False if the chains found no room, and the state is then in disorder. */
export function placeAnalytically(state: PlacementState, nets: Rows, progress: Progress): boolean {
  const axes = [state.x, state.y].map((start) => new Springs(nets, start));
  const [x, y] = axes.map(({ position }) => position);
  for (let round = 0; round < ROUNDS; round++) {
    progress(0);
    const tie = geometricBetween(TIE, round / (ROUNDS - 1));
    for (const axis of axes) axis.relax(tie);
    state.spread(x, y, (block, middleX, middleY) => {
      x[block] = middleX;
      y[block] = middleY;
    });
  }
  return state.settleAt(x, y);
}

/** Along one axis. Each net ties its blocks to their mean. */
class Springs {
  /** By block. */
  readonly position: Float64Array;
  private readonly pull: Float64Array;
  /** By net. */
  private readonly stiffness: Float64Array;

  constructor(
    private readonly nets: Rows,
    start: Int32Array,
  ) {
    this.position = Float64Array.from(start);
    this.pull = new Float64Array(start.length);
    this.stiffness = new Float64Array(rowCount(nets));
  }

  /** Moves the blocks to where the nets and a tie to their present places balance, by conjugate gradients. */
  relax(tie: number): void {
    const { position, pull } = this;
    this.stiffen();
    const [residual, direction, response] = range(0, 3).map(
      () => new Float64Array(position.length),
    );
    this.forcesAt(position, residual, 0);
    let size = 0;
    for (let at = 0; at < position.length; at++) {
      residual[at] = -residual[at];
      direction[at] = residual[at] / pull[at];
      size += residual[at] * direction[at];
    }
    for (let step = 0; step < SOLVER_STEPS && size > NEGLIGIBLE; step++) {
      this.forcesAt(direction, response, tie);
      let curvature = 0;
      for (let at = 0; at < position.length; at++) curvature += direction[at] * response[at];
      const before = size;
      size = 0;
      for (let at = 0; at < position.length; at++) {
        position[at] += (before / curvature) * direction[at];
        residual[at] -= (before / curvature) * response[at];
        size += (residual[at] * residual[at]) / pull[at];
      }
      for (let at = 0; at < position.length; at++)
        direction[at] = residual[at] / pull[at] + (size / before) * direction[at];
    }
  }

  private stiffen(): void {
    const { position, pull, stiffness } = this;
    const { starts, items } = this.nets;
    // A block without nets then stays where it is.
    pull.fill(NEGLIGIBLE);
    for (let net = 0; net < stiffness.length; net++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = starts[net]; at < starts[net + 1]; at++) {
        low = Math.min(low, position[items[at]]);
        high = Math.max(high, position[items[at]]);
      }
      const blocks = starts[net + 1] - starts[net];
      stiffness[net] = steinerFactor(blocks) / blocks / Math.max(SHORT_NET, high - low);
      for (let at = starts[net]; at < starts[net + 1]; at++) pull[items[at]] += stiffness[net];
    }
  }

  private forcesAt(offsets: Float64Array, forces: Float64Array, tie: number): void {
    const { pull, stiffness } = this;
    const { starts, items } = this.nets;
    for (let at = 0; at < forces.length; at++) forces[at] = (1 + tie) * pull[at] * offsets[at];
    for (let net = 0; net < stiffness.length; net++) {
      let total = 0;
      for (let at = starts[net]; at < starts[net + 1]; at++) total += offsets[items[at]];
      const towardsMean = (stiffness[net] * total) / (starts[net + 1] - starts[net]);
      for (let at = starts[net]; at < starts[net + 1]; at++) forces[items[at]] -= towardsMean;
    }
  }
}
