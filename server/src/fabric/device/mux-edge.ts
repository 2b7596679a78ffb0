import { placeInPair, ShiftTable, VALID_GAP, type Corner, type Shifts } from "./corner";
import { SeriesTable, type SeriesPath } from "./series-table";
import { opposite, type Bias } from "./transistor";

/** The swing of the shared node in steps: how far it has yet to go, in shares of the supply. */
const BOUNDS = [1, 0.85, 0.72, 0.62, 0.53, 0.45, 0.37, 0.29, 0.21, 0.14, 0.08, 0.04, 0.015, 0];
const GAPS = BOUNDS.slice(1).map((end, level) => (BOUNDS[level] + end) / 2);
const LAST_LEVEL = GAPS.length - 1;
const FIRST_VALID_LEVEL = GAPS.findIndex((gap) => gap <= VALID_GAP);
/** The share of its swing at which the output's currents stand for the way to half swing. */
const OUTPUT_UNDER_WAY = 0.3;

/** What the three pairs of a multiplexer drive, and what leaks against them. */
export interface MuxLoad {
  /** In farads: after the driver, on the node that all inputs share, and on the output. */
  driver: number;
  shared: number;
  output: number;
  /** How many nominal transmission gates of size 1 would leak as much as the idle inputs do. */
  idle: number;
}

/**
 * One edge through a driving inverter, a transmission gate and an output inverter.
 *
 * A slow shared node turns the output on gradually, so the stages cannot be timed apart. The node
 * is followed through its swing instead, while the output gathers the charge of half a swing.
 */
export class MuxEdge {
  private readonly series: SeriesTable;
  private readonly driverOn: ShiftTable;
  private readonly driverOff: ShiftTable;
  private readonly idleGate: Float64Array;
  private readonly outputOn: ShiftTable;
  private readonly outputOff: ShiftTable;
  private readonly settledOn: ShiftTable;
  private readonly settledOff: ShiftTable;

  constructor(
    private readonly corner: Corner,
    private readonly path: SeriesPath,
    private readonly outputSize: number,
  ) {
    const [like, unlike] = [path.puller, opposite(path.puller)];
    const along = (bias: (gap: number) => Omit<Bias, "body">): Bias[] =>
      GAPS.map((gap) => ({ ...bias(gap), body: 0 }));
    this.series = new SeriesTable(corner, path, GAPS);
    this.driverOn = corner.table(
      like,
      along((gap) => ({ gate: 1, drain: gap })),
    );
    this.driverOff = corner.table(
      unlike,
      along((gap) => ({ gate: 0, drain: 1 - gap })),
    );
    this.outputOn = corner.table(
      unlike,
      along((gap) => ({ gate: 1 - gap, drain: 1 - OUTPUT_UNDER_WAY })),
    );
    this.outputOff = corner.table(
      like,
      along((gap) => ({ gate: gap, drain: OUTPUT_UNDER_WAY })),
    );
    this.settledOn = corner.table(
      unlike,
      along((gap) => ({ gate: 1 - gap, drain: VALID_GAP })),
    );
    this.settledOff = corner.table(
      like,
      along((gap) => ({ gate: gap, drain: 1 - VALID_GAP })),
    );
    this.idleGate = Float64Array.from(
      GAPS,
      (gap) =>
        corner.current(unlike, { gate: 0, drain: 1 - gap, body: 0 }, 0) +
        corner.current(like, { gate: -gap, drain: 1 - gap, body: gap }, 0),
    );
  }

  /** From a step at the driver to half swing at the output. The three pairs start at `at`. */
  delay(load: MuxLoad, shifts: Shifts, at: number): number {
    const { supply } = this.corner;
    const like = at + placeInPair(this.path.puller);
    const unlike = at + 1 - placeInPair(this.path.puller);
    this.series.select(shifts[like], shifts[like + 2], shifts[unlike + 2]);
    const driverOn = ShiftTable.row(shifts[like]);
    const driverOff = ShiftTable.row(shifts[unlike]);
    const outputOn = ShiftTable.row(shifts[unlike + 4]);
    const outputOff = ShiftTable.row(shifts[like + 4]);

    for (let level = FIRST_VALID_LEVEL; ; level++) {
      if (level > LAST_LEVEL || this.pull(level, driverOn, driverOff, load.idle) <= 0)
        return Infinity;
      if (this.settledOn.inRow(outputOn, level) > this.settledOff.inRow(outputOff, level)) break;
    }

    let time = 0;
    let charge = (load.output * supply) / 2 / this.outputSize;
    let drive = 0;
    for (let level = 0; level <= LAST_LEVEL; level++) {
      const pull = this.pull(level, driverOn, driverOff, load.idle);
      if (pull <= 0) break;
      const ownPull = this.path.driverSize * this.driverOn.inRow(driverOn, level);
      const duration =
        supply * (BOUNDS[level] - BOUNDS[level + 1]) * (load.shared / pull + load.driver / ownPull);
      drive = Math.max(
        0,
        this.outputOn.inRow(outputOn, level) - this.outputOff.inRow(outputOff, level),
      );
      if (drive * duration >= charge) break;
      charge -= drive * duration;
      time += duration;
    }
    return time + charge / drive;
  }

  /** The current that is left to move the shared node, given the rows of the driver's pair. */
  private pull(level: number, on: number, off: number, idle: number): number {
    const wasted = this.driverOff.inRow(off, level) / this.driverOn.inRow(on, level);
    return this.series.current(level) * (1 - wasted) - idle * this.idleGate[level];
  }
}
