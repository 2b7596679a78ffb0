import {
  perPolarity,
  placeInPair,
  ShiftTable,
  VALID_GAP,
  type Corner,
  type PerPolarity,
  type Shifts,
} from "./corner";
import { opposite, type Polarity } from "./transistor";

/** Biases at which currents are taken: in the course of a transition, and at the least valid level. */
const MOVING = 0;
const SETTLED = 1;

/**
 * Inverters at one corner. An edge is named after the transistor that pulls it: "nmos" is falling.
 * A delay of `Infinity` means that the gate has failed.
 */
export class Inverters {
  private readonly drive: PerPolarity<ShiftTable>;
  private readonly leak: PerPolarity<ShiftTable>;

  constructor(private readonly corner: Corner) {
    this.drive = perPolarity((polarity) =>
      corner.table(
        polarity,
        [0.7, VALID_GAP].map((drain) => ({ gate: 1, drain, body: 0 })),
      ),
    );
    this.leak = perPolarity((polarity) =>
      corner.table(
        polarity,
        [0.3, 1 - VALID_GAP].map((drain) => ({ gate: 0, drain, body: 0 })),
      ),
    );
  }

  /** The time to half swing, per farad, of the inverter of size 1 whose pair starts at `at`. */
  resistance(puller: Polarity, shifts: Shifts, at: number): number {
    const place = placeInPair(puller);
    const [drive, leak] = [this.drive[puller], this.leak[opposite(puller)]];
    const on = ShiftTable.row(shifts[at + place]);
    const off = ShiftTable.row(shifts[at + 1 - place]);
    if (drive.inRow(on, SETTLED) <= leak.inRow(off, SETTLED)) return Infinity;
    return this.corner.supply / 2 / (drive.inRow(on, MOVING) - leak.inRow(off, MOVING));
  }

  /** Of a buffer: inverters of the given sizes in a row, of which `puller` pulls the last. */
  chainDelay(
    sizes: readonly number[],
    load: number,
    puller: Polarity,
    shifts: Shifts,
    at: number,
  ): number {
    const { drainCapacitance, gateCapacitance } = this.corner;
    let delay = 0;
    for (let stage = sizes.length - 1; stage >= 0; stage--) {
      delay +=
        this.resistance(puller, shifts, at + 2 * stage) * (drainCapacitance + load / sizes[stage]);
      load = sizes[stage] * gateCapacitance;
      puller = opposite(puller);
    }
    return delay;
  }

  /** The slower edge of a buffer. */
  bufferDelay(sizes: readonly number[], load: number, shifts: Shifts, at = 0): number {
    return Math.max(
      this.chainDelay(sizes, load, "nmos", shifts, at),
      this.chainDelay(sizes, load, "pmos", shifts, at),
    );
  }

  /** In watts. */
  bufferLeakage(sizes: readonly number[], shifts: Shifts, at = 0): number {
    const { corner } = this;
    const tunnelling = corner.pairTunnelling();
    const current = sizes.reduce(
      (sum, size, stage) => sum + size * (corner.pairLeakage(shifts, at + 2 * stage) + tunnelling),
      0,
    );
    return current * corner.supply;
  }

  /** The mean of `bufferLeakage` over many chips. */
  meanBufferLeakage(sizes: readonly number[], sigma: number): number {
    const { corner } = this;
    return sumOf(sizes) * (corner.meanPairLeakage(sigma) + corner.pairTunnelling()) * corner.supply;
  }

  /** What a transition charges within a buffer, from its input to its output. */
  bufferCapacitance(sizes: readonly number[]): number {
    return sumOf(sizes) * (this.corner.gateCapacitance + this.corner.drainCapacitance);
  }
}

const sumOf = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size, 0);
