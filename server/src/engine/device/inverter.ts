import { sum } from "../../base/arrays";
import {
  type Corner,
  partFor,
  perPolarity,
  type PerPolarity,
  placeInPair,
  type Shifts,
  ShiftTable,
  VALID_GAP,
} from "./corner";
import { opposite, type Polarity } from "./transistor";

/** Biases at which currents are taken: in the course of a transition, and at the least valid level. */
const MOVING = 0;
const SETTLED = 1;
const RAMP = Array.from({ length: 20 }, (_, step) => (step + 0.5) / 20);

/** The share of an inverter's gate capacitance that couples its input and output against each other. */
export const MILLER_SHARE = 0.5;

/** A stage's delay after a step, lengthened for the delay of the stage before it (Horowitz). */
export function slowed(before: number, own: number, lag: number): number {
  return before > 0 ? Math.sqrt(own * (own + 2 * lag * before)) : own;
}

/**
 * Inverters at one corner. An edge is named after the transistor that pulls it: "nmos" is falling.
 * A delay of `Infinity` means that the gate has failed.
 */
export class Inverters {
  private readonly drive: PerPolarity<ShiftTable>;
  private readonly leak: PerPolarity<ShiftTable>;
  /** The share of the time before a slow input's half swing that it takes again to turn a transistor on. */
  readonly lag: PerPolarity<number>;

  constructor(private readonly corner: Corner) {
    this.drive = perPolarity((polarity) =>
      corner.table(
        polarity,
        [0.75, VALID_GAP].map((drain) => ({ gate: 1, drain, body: 0 })),
      ),
    );
    this.lag = perPolarity((polarity) => {
      const currentAt = (gate: number): number =>
        corner.current(polarity, { gate, drain: 0.75, body: 0 }, 0);
      const overRamp = RAMP.reduce((total, gate) => total + currentAt(gate), 0) / RAMP.length;
      return 1 - (2 * overRamp) / currentAt(1);
    });
    this.leak = perPolarity((polarity) =>
      corner.table(
        polarity,
        [0.25, 1 - VALID_GAP].map((drain) => ({ gate: 0, drain, body: 0 })),
      ),
    );
  }

  /** The time to half swing, per farad, of the inverter of size 1 whose pair starts at `at`. */
  resistance(puller: Polarity, shifts: Shifts, at: number): number {
    const place = placeInPair(puller);
    const drive = partFor(puller, this.drive);
    const leak = partFor(opposite(puller), this.leak);
    drive.select(shifts, at + place);
    leak.select(shifts, at + 1 - place);
    if (drive.current(SETTLED) <= leak.current(SETTLED)) return Infinity;
    return this.corner.supply / 2 / (drive.current(MOVING) - leak.current(MOVING));
  }

  /** `slowed`, for a stage that `puller` pulls. */
  after(before: number, own: number, puller: Polarity): number {
    return slowed(before, own, partFor(puller, this.lag));
  }

  /** Of inverters of the given sizes in a row. `puller` pulls the first, after a stage that took `before`. */
  chainDelay(
    sizes: readonly number[],
    load: number,
    puller: Polarity,
    shifts: Shifts,
    at: number,
    before = 0,
  ): number {
    const { drainCapacitance, gateCapacitance } = this.corner;
    let delay = 0;
    for (let stage = 0; stage < sizes.length; stage++) {
      const next = stage + 1 < sizes.length ? sizes[stage + 1] * gateCapacitance : load;
      const own =
        this.resistance(puller, shifts, at + 2 * stage) * (drainCapacitance + next / sizes[stage]);
      delay += this.after(before, own, puller);
      before = own;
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
      (total, size, stage) =>
        total + size * (corner.pairLeakage(shifts, at + 2 * stage) + tunnelling),
      0,
    );
    return current * corner.supply;
  }

  /** The mean of `bufferLeakage` over many chips. */
  meanBufferLeakage(sizes: readonly number[], sigma: number): number {
    const { corner } = this;
    const currents = sizes.map(
      (size) => size * (corner.meanPairLeakage(size, sigma) + corner.pairTunnelling()),
    );
    return sum(currents) * corner.supply;
  }

  /** What a transition charges within a buffer, from its input to its output. */
  bufferCapacitance(sizes: readonly number[]): number {
    return sum(sizes) * (this.corner.gateCapacitance + this.corner.drainCapacitance);
  }
}
