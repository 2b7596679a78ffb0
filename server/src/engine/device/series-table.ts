import { type Corner, rowAt, SHIFT_REACH } from "./corner";
import { quickExp } from "./quick-exp";
import { passCurrent, type SeriesPath } from "./rest";

const STEP = 0.025;
const SIDE = Math.round((2 * SHIFT_REACH) / STEP) + 1;
const SOLVER_STEPS = 7;

/**
 * The current along such a path, against the shifts of its three transistors, for each distance
 * (`gaps`, in shares of the supply) that the node has yet to go. Entries are solved on first use.
 */
export class SeriesTable {
  private readonly logarithms: Float32Array;
  private readonly solved = new Uint8Array(SIDE ** 3);
  /** The grid points around the selected shifts, and their weights. */
  private readonly starts = new Int32Array(4);
  private readonly weights = new Float64Array(4);

  constructor(
    private readonly corner: Corner,
    private readonly path: SeriesPath,
    private readonly gaps: readonly number[],
  ) {
    this.logarithms = new Float32Array(SIDE ** 3 * gaps.length);
  }

  /**
   * Picks the shifts of the driver, of the pass transistor of its polarity, and of the other one.
   * Interpolating within a tetrahedron takes four grid points, where a cube would take eight.
   */
  select(driver: number, like: number, unlike: number): void {
    const x = rowAt(driver, STEP);
    const y = rowAt(like, STEP);
    const z = rowAt(unlike, STEP);
    const dx = x - (x | 0);
    const dy = y - (y | 0);
    const dz = z - (z | 0);
    const most = Math.max(dx, dy, dz);
    const least = Math.min(dx, dy, dz);
    const middle = dx + dy + dz - most - least;
    const near = ((x | 0) * SIDE + (y | 0)) * SIDE + (z | 0);
    const far = near + SIDE * SIDE + SIDE + 1;
    this.include(0, near, 1 - most);
    this.include(1, near + (dx === most ? SIDE * SIDE : dy === most ? SIDE : 1), most - middle);
    this.include(2, far - (dz === least ? 1 : dy === least ? SIDE : SIDE * SIDE), middle - least);
    this.include(3, far, least);
  }

  /** For the selected shifts, at `gaps[level]`. */
  current(level: number): number {
    const { logarithms, starts, weights } = this;
    return quickExp(
      weights[0] * logarithms[starts[0] + level] +
        weights[1] * logarithms[starts[1] + level] +
        weights[2] * logarithms[starts[2] + level] +
        weights[3] * logarithms[starts[3] + level],
    );
  }

  private include(slot: number, point: number, weight: number): void {
    if (!this.solved[point]) this.solvePoint(point);
    this.starts[slot] = point * this.gaps.length;
    this.weights[slot] = weight;
  }

  private solvePoint(point: number): void {
    const shifts = [SIDE * SIDE, SIDE, 1].map(
      (stride) => (Math.floor(point / stride) % SIDE) * STEP - SHIFT_REACH,
    );
    this.logarithms.set(
      this.gaps.map((gap) => Math.log(this.solve(gap, shifts))),
      point * this.gaps.length,
    );
    this.solved[point] = 1;
  }

  /** Bisects for the level between driver and gate at which both carry the same current. */
  private solve(gap: number, [driver, like, unlike]: number[]): number {
    const { corner } = this;
    const { puller, driverSize, passSize } = this.path;
    let share = 0.5;
    for (let step = 2; ; step++) {
      const between = share * gap;
      const pulled =
        driverSize * corner.current(puller, { gate: 1, drain: between, body: 0 }, driver);
      const passed = passSize * passCurrent(corner, puller, between, gap, like, unlike);
      // What error is left matters least to the side that has more of the voltage.
      if (step > SOLVER_STEPS) return share * pulled + (1 - share) * passed;
      share += (pulled < passed ? 1 : -1) / 2 ** step;
    }
  }
}
