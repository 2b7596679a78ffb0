import {
  type Corner,
  perPolarity,
  type PerPolarity,
  placeInPair,
  type Shifts,
  ShiftTable,
  VALID_GAP,
} from "./corner";
import { quickExp } from "./quick-exp";
import { idleCurrent, restingCurrent, type SeriesPath } from "./rest";
import { SeriesTable } from "./series-table";
import { type Bias, opposite } from "./transistor";

/** The swing of the shared node in steps: how far it has yet to go, in shares of the supply. */
const BOUNDS = [
  1, 0.85, 0.72, 0.62, 0.53, 0.45, 0.37, 0.29, 0.21, 0.15, 0.11, 0.08, 0.055, 0.03, 0.01, 0,
];
const GAPS = BOUNDS.slice(1).map((end, level) => (BOUNDS[level] + end) / 2);
const LAST_LEVEL = GAPS.length - 1;
const FIRST_VALID_LEVEL = GAPS.findIndex((gap) => gap <= VALID_GAP);
/** Where the columns of the output's tables start: at half its swing, the least valid level, and a quarter. */
const [HALF, SETTLED, QUARTER] = [0, GAPS.length, 2 * GAPS.length];
/** A raised source takes gate drive away, and adds body bias besides. */
const SAG_EFFECT = 1.2;

/** What the three pairs of a multiplexer drive, and what leaks against them. */
export interface MuxLoad {
  /** In farads: after the driver, on the node that all inputs share, and on the output. */
  driver: number;
  shared: number;
  output: number;
  /** How many nominal transistors of size 1 would leak as much as the idle gates do. */
  idle: { nmos: number; pmos: number };
}

/**
 * One edge through a driving inverter, a transmission gate and an output inverter.
 *
 * A slow shared node turns the output on gradually, so the stages cannot be timed apart. The node
 * is followed through its swing instead, while the output gathers the charge of half a swing.
 */
export class MuxEdge {
  /** Set by `delay`: how long half a swing takes at the pace with which the output passes half swing. */
  outputRamp = 0;

  /** Set by `reach`: the current that is left to move the shared node, and the driver's own node. */
  private pull = 0.5;
  private ownPull = 0.5;
  /** Set by `open`: the net current into the output, at the start of its swing and halfway. */
  private atStart = 0.5;
  private atHalf = 0.5;
  private readonly series: SeriesTable;
  private readonly driverOn: ShiftTable;
  private readonly driverOff: ShiftTable;
  private readonly idleGate: PerPolarity<Float64Array>;
  private readonly outputOn: ShiftTable;
  private readonly outputOff: ShiftTable;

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
      [0.5, VALID_GAP, 0.75].flatMap((drain) => along((gap) => ({ gate: 1 - gap, drain }))),
    );
    this.outputOff = corner.table(
      like,
      [0.5, 1 - VALID_GAP].flatMap((drain) => along((gap) => ({ gate: gap, drain }))),
    );
    this.idleGate = perPolarity((polarity) =>
      Float64Array.from(GAPS, (gap) =>
        idleCurrent(corner, like, gap, { nmos: 0, pmos: 0, [polarity]: 1 }),
      ),
    );
  }

  /** The supply current once this edge is over, with idle gates that leak against it. */
  restingCurrent(idle: PerPolarity<number>, shifts: Shifts, at: number): number {
    return restingCurrent(this.corner, this.path, this.outputSize, idle, shifts, at);
  }

  /** From a step at the driver to half swing at the output. The three pairs start at `at`. */
  delay(load: MuxLoad, shifts: Shifts, at: number): number {
    const like = at + placeInPair(this.path.puller);
    const unlike = at + 1 - placeInPair(this.path.puller);
    // What the driver loses to its own leakage, the pass transistor loses in gate drive.
    const sag = this.corner.supply * SAG_EFFECT * this.corner.sag(this.path.puller, 0, shifts, at);
    this.series.select(shifts[like], shifts[like + 2] + sag, shifts[unlike + 2]);
    this.select(shifts, like, unlike);
    return this.settles(load) ? this.timeToHalfSwing(load) : Infinity;
  }

  private select(shifts: Shifts, like: number, unlike: number): void {
    this.driverOn.select(shifts, like);
    this.driverOff.select(shifts, unlike);
    this.outputOn.select(shifts, unlike + 4);
    this.outputOff.select(shifts, like + 4);
  }

  /** Whether the shared node, and then the output, reach a valid level. */
  private settles(load: MuxLoad): boolean {
    for (let level = FIRST_VALID_LEVEL; level <= LAST_LEVEL; level++) {
      this.reach(level, load);
      if (!(this.pull > 0)) return false;
      if (this.outputOn.current(SETTLED + level) > this.outputOff.current(SETTLED + level))
        return true;
    }
    return false;
  }

  private timeToHalfSwing(load: MuxLoad): number {
    const { supply } = this.corner;
    const halfCharge = (load.output * supply) / 2 / this.outputSize;
    // How far the output is on its way to half swing.
    let progress = 0;
    let time = 0;
    this.reach(0, load);
    for (let level = 0; ; level++) {
      const { pull, ownPull } = this;
      if (level < LAST_LEVEL) this.reach(level + 1, load);
      // Where leakage catches up with the pull, the node stays for good.
      const stalls = level === LAST_LEVEL || this.pull <= 0;
      if (stalls && level < LAST_LEVEL) this.openBetween(level + pull / (pull - this.pull));
      else this.open(level);
      const { atStart, atHalf } = this;
      const duration =
        supply * (BOUNDS[level] - BOUNDS[level + 1]) * (load.shared / pull + load.driver / ownPull);
      // The net current falls in a line from `atStart` to `atHalf`, so the output nears `limit` exponentially.
      const limit = atStart / (atStart - atHalf);
      const timeConstant = halfCharge / (atStart - atHalf);
      const reached = limit + (progress - limit) * quickExp(-duration / timeConstant);
      if (reached >= 1 || stalls) {
        if (atHalf <= 0) return Infinity;
        this.outputRamp = halfCharge / atHalf;
        return time + timeConstant * Math.log((limit - progress) / (limit - 1));
      }
      progress = reached;
      time += duration;
    }
  }

  private open(level: number): void {
    const halfOn = this.outputOn.current(HALF + level);
    this.atStart = 2 * this.outputOn.current(QUARTER + level) - halfOn;
    this.atHalf = halfOn - this.outputOff.current(HALF + level);
  }

  private openBetween(level: number): void {
    const halfOn = this.outputOn.between(HALF, level);
    this.atStart = 2 * this.outputOn.between(QUARTER, level) - halfOn;
    this.atHalf = halfOn - this.outputOff.between(HALF, level);
  }

  private reach(level: number, { idle }: MuxLoad): void {
    const on = this.driverOn.current(level);
    const off = this.driverOff.current(level);
    const { nmos, pmos } = this.idleGate;
    this.ownPull = this.path.driverSize * (on - off);
    this.pull =
      this.series.current(level) * (1 - off / on) -
      idle.nmos * nmos[level] -
      idle.pmos * pmos[level];
  }
}
