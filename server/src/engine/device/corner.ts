import { FITTED_PROCESS, type Process, refuse, supplyProblem, technologyProblem } from "./process";
import type { Technology } from "./technology";
import {
  type Bias,
  drainCurrent,
  gateCurrent,
  opposite,
  POLARITIES,
  type Polarity,
} from "./transistor";

/**
 * How far each transistor of a circuit is from the nominal threshold, in volts; positive is slower.
 * Transistors come in pairs, so an even index is an NMOS and the next one its PMOS partner.
 */
export type Shifts = Float64Array;

export const placeInPair = (polarity: Polarity): number => (polarity === "nmos" ? 0 : 1);

/** Tables reach this far to either side, and hold their last value beyond. */
export const SHIFT_REACH = 0.4;
const TABLE_STEP = 0.004;
const TABLE_ROWS = Math.round((2 * SHIFT_REACH) / TABLE_STEP) + 1;

/** Where a shift lies among rows that are `step` apart. The row after it always exists. */
export function rowAt(shift: number, step: number): number {
  return (Math.min(Math.max(shift, -SHIFT_REACH), SHIFT_REACH - 1e-9) + SHIFT_REACH) / step;
}

/**
 * Some currents of one transistor, one per column, against its shift. Timing a chip reads millions,
 * so `select` finds a transistor's row once, and takes no fraction that a call would have to box.
 */
export class ShiftTable {
  private readonly values: Float32Array;
  /** Of the selected transistor: where its row starts, and how far it lies toward the next. */
  private start = 0;
  private fraction = 0.5;

  constructor(
    private readonly columns: number,
    valueAt: (shift: number, column: number) => number,
  ) {
    this.values = Float32Array.from({ length: TABLE_ROWS * columns }, (_, i) =>
      valueAt(Math.floor(i / columns) * TABLE_STEP - SHIFT_REACH, i % columns),
    );
  }

  select(shifts: Shifts, at: number): void {
    const row = rowAt(shifts[at], TABLE_STEP);
    this.start = (row | 0) * this.columns;
    this.fraction = row - (row | 0);
  }

  /** Of the selected transistor. */
  current(column: number): number {
    const { values } = this;
    const at = this.start + column;
    return values[at] + this.fraction * (values[at + this.columns] - values[at]);
  }

  /** As `current`, for a column that is a fraction and counts from `first`. */
  between(first: number, column: number): number {
    const whole = column | 0;
    const value = this.current(first + whole);
    return whole === column
      ? value
      : value * (this.current(first + whole + 1) / value) ** (column - whole);
  }

  /** The first column. */
  at(shift: number): number {
    const { values, columns } = this;
    const row = rowAt(shift, TABLE_STEP);
    const at = (row | 0) * columns;
    return values[at] + (row - (row | 0)) * (values[at + columns] - values[at]);
  }

  /** Of a power of the first column, over normally distributed shifts. */
  mean(sigma: number, power = 1): number {
    let [sum, weights] = [0, 0];
    for (let deviations = -6; deviations <= 6; deviations += 0.25) {
      const weight = Math.exp(-(deviations ** 2) / 2);
      sum += weight * this.at(deviations * sigma) ** power;
      weights += weight;
    }
    return sum / weights;
  }
}

export type PerPolarity<T> = Readonly<Record<Polarity, T>>;

export function perPolarity<T>(make: (polarity: Polarity) => T): PerPolarity<T> {
  return { nmos: make("nmos"), pmos: make("pmos") };
}

/** `both[polarity]` for hot loops, where a key that varies is slow. */
export function partFor<T>(polarity: Polarity, both: PerPolarity<T>): T {
  return polarity === "nmos" ? both.nmos : both.pmos;
}

/** A node must settle within this share of the supply from its rail, or its gate has failed. */
export const VALID_GAP = 0.25;

/** A share of the supply that is typical of how far leakage moves a node from its rail. */
const SMALL_SAG = 0.05;

/** A technology at one supply. Sizes are in smallest widths; a PMOS also gets the P to N ratio. */
export class Corner {
  /** Of a transistor of size 1 that is off, with the whole supply across it. */
  readonly offCurrent: PerPolarity<ShiftTable>;
  /** What such a transistor carries when it is on, with `SMALL_SAG` across it. */
  private readonly holdCurrent: PerPolarity<ShiftTable>;
  /** Of a pair of size 1: an inverter or a transmission gate. */
  readonly gateCapacitance: number;
  readonly drainCapacitance: number;
  readonly sourceCapacitance: number;

  constructor(
    readonly technology: Technology,
    readonly supply = technology.supply,
    private readonly process: Process = FITTED_PROCESS,
  ) {
    refuse(technologyProblem(technology, process) ?? supplyProblem(supply, process));
    const { nmos, pmos, pToNRatio } = technology;
    this.gateCapacitance = nmos.gateCapacitance + pToNRatio * pmos.gateCapacitance;
    this.drainCapacitance = nmos.drainCapacitance + pToNRatio * pmos.drainCapacitance;
    this.sourceCapacitance = nmos.sourceCapacitance + pToNRatio * pmos.sourceCapacitance;
    this.holdCurrent = perPolarity((polarity) =>
      this.table(polarity, [{ gate: 1, drain: SMALL_SAG, body: 0 }]),
    );
    this.offCurrent = perPolarity((polarity) =>
      this.table(polarity, [{ gate: 0, drain: 1, body: 0 }]),
    );
  }

  /** Through a transistor of size 1. The bias is in shares of the supply. */
  current(polarity: Polarity, { gate, drain, body }: Bias, shift: number): number {
    const { currents, referenceThreshold } = this.process[polarity];
    const meanShift = Math.abs(this.technology[polarity].threshold) - referenceThreshold;
    const { supply } = this;
    const bias = { gate: gate * supply, drain: drain * supply, body: body * supply };
    return this.width(polarity) * drainCurrent(currents, bias, shift + meanShift);
  }

  table(polarity: Polarity, biases: readonly Bias[]): ShiftTable {
    return new ShiftTable(biases.length, (shift, column) =>
      this.current(polarity, biases[column], shift),
    );
  }

  /** The share of the supply by which an inverter misses its rail, for its own leakage and a further `load` in amperes. */
  sag(holder: Polarity, load: number, shifts: Shifts, at: number): number {
    const place = placeInPair(holder);
    const leak = partFor(opposite(holder), this.offCurrent).at(shifts[at + 1 - place]);
    return (SMALL_SAG * (leak + load)) / partFor(holder, this.holdCurrent).at(shifts[at + place]);
  }

  /** The static current of a pair of size 1, as the mean of its two states. */
  pairLeakage(shifts: Shifts, at: number): number {
    const { nmos, pmos } = this.offCurrent;
    return (nmos.at(shifts[at]) + pmos.at(shifts[at + 1])) / 2;
  }

  /** How much a transistor's threshold varies, beside the smallest one's. It falls as 1/√(WL). */
  spread(polarity: Polarity, size: number): number {
    return 1 / Math.sqrt(size * this.width(polarity));
  }

  /** For each unit of its size. Here and below, `sigma` is that of the smallest transistor. */
  meanOffCurrent(polarity: Polarity, size: number, sigma: number): number {
    return this.offCurrent[polarity].mean(sigma * this.spread(polarity, size));
  }

  meanPairLeakage(size: number, sigma: number): number {
    return (
      (this.meanOffCurrent("nmos", size, sigma) + this.meanOffCurrent("pmos", size, sigma)) / 2
    );
  }

  /** In amperes: the variance of `pairLeakage` over its mean, which is the same for any number of pairs. */
  offDispersion(sigma: number): number {
    const [nmos, pmos] = POLARITIES.map((polarity) => {
      const square = this.offCurrent[polarity].mean(sigma * this.spread(polarity, 1), 2);
      return Math.max(0, square - this.meanOffCurrent(polarity, 1, sigma) ** 2);
    });
    return (nmos + pmos) / 4 / this.meanPairLeakage(1, sigma);
  }

  /** Through the gate of whichever transistor of a pair conducts. It does not vary. */
  pairTunnelling(): number {
    const through = (polarity: Polarity): number =>
      this.width(polarity) * gateCurrent(this.process[polarity].currents, this.supply);
    return (through("nmos") + through("pmos")) / 2;
  }

  private width(polarity: Polarity): number {
    return polarity === "nmos" ? 1 : this.technology.pToNRatio;
  }
}
