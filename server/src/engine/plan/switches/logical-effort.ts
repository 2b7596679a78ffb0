/**
 * Sizes a wire's driver by logical effort (Yu, Chan and Leong 2008). A signal passes a sense buffer,
 * a multiplexer, an inverter of size √B and a driver of size B, and a stage takes τ(g·h + p).
 */
import { sum } from "../../../base/arrays";
import type { EffortConstants } from "../../../formats/process/effort-section";

export const DRIVER_KINDS = ["tristate", "single"] as const;
export type DriverKind = (typeof DRIVER_KINDS)[number];

/** On each tile of a bidirectional wire, so many other drivers are off. */
const IDLE_DRIVERS_PER_TILE = 3;
/** No transistor is narrower than the smallest. */
const SMALLEST = 1;

/** Sizes are in smallest inverters. */
export class DriverChain {
  private readonly gates: readonly EffortConstants["inverter"][];
  /** The wire's load is `fixedLoad + B · idleLoad`. */
  private readonly fixedLoad: number;
  private readonly idleLoad: number;

  /** `length` is that of the wire, in tiles. */
  constructor(
    readonly constants: EffortConstants,
    readonly length: number,
    readonly driver: DriverKind,
  ) {
    const { senseBuffer, mux, inverter, tristate, capacitance, tapsPerTile } = constants;
    const isTristate = driver === "tristate";
    this.gates = [senseBuffer, mux, inverter, isTristate ? tristate : inverter];
    this.fixedLoad = length * (tapsPerTile * capacitance.senseBuffer + capacitance.wire);
    this.idleLoad = isTristate ? length * IDLE_DRIVERS_PER_TILE * capacitance.off : 0;
  }

  stagesPs(size: number): number[] {
    const { capacitance, tauPs } = this.constants;
    const inputs = [
      capacitance.senseBuffer,
      capacitance.mux,
      Math.sqrt(size),
      size,
      this.load(size),
    ];
    return this.gates.map(
      ({ g, p }, stage) => tauPs * ((g * inputs[stage + 1]) / inputs[stage] + p),
    );
  }

  delayPs(size: number): number {
    return sum(this.stagesPs(size));
  }

  /** The derivative of the delay by the size. */
  slopePs(size: number): number {
    return this.constants.tauPs * (this.rising / (2 * Math.sqrt(size)) - this.falling / size ** 2);
  }

  /** Equation 3. */
  get bestSize(): number {
    return Math.max(SMALLEST, ((2 * this.falling) / this.rising) ** (2 / 3));
  }

  /** Section 4.2: the delay at this size's load if every stage could be sized freely. */
  boundPs(size: number): number {
    const { gates, constants } = this;
    const electrical = this.load(size) / constants.capacitance.senseBuffer;
    const effort = gates.reduce((product, { g }) => product * g, electrical);
    const parasitic = sum(gates.map(({ p }) => p));
    return constants.tauPs * (gates.length * effort ** (1 / gates.length) + parasitic);
  }

  /** The Elmore delay of the metal, with its load spread along it. The stages leave it out. */
  wirePs(size: number): number {
    const { wireOhms, inverterFf } = this.constants;
    return (this.length * wireOhms * this.load(size) * inverterFf) / 2 / 1000;
  }

  /** In smallest transistors. One of width w takes (1 + w) / 2, as in VPR's model. */
  area(size: number): number {
    const inDriver = this.driver === "tristate" ? 3 : 2;
    return this.constants.fixedArea + 1 + Math.sqrt(size) + (inDriver * (1 + size)) / 2;
  }

  /** The least and the greatest size whose delay exceeds the best by at most `share`. */
  sizesWithin(share: number): [number, number] {
    const { bestSize } = this;
    const limit = (1 + share) * this.delayPs(bestSize);
    // The middle stages alone take this long at the upper end.
    const tooLarge = (limit / this.constants.tauPs / this.rising) ** 2;
    return [
      firstSize(SMALLEST, bestSize, (size) => this.delayPs(size) <= limit),
      firstSize(bestSize, tooLarge, (size) => this.delayPs(size) > limit),
    ];
  }

  /** The size at which area times delay is least. */
  get leanSize(): number {
    const product = (size: number): number => this.area(size) * this.delayPs(size);
    return firstSize(
      SMALLEST,
      this.bestSize,
      (size) => product(size * (1 + 1e-7)) >= product(size),
    );
  }

  private load(size: number): number {
    return this.fixedLoad + size * this.idleLoad;
  }

  /** In τ, the delay is `rising · √B + falling / B` and a constant. */
  private get rising(): number {
    const { mux, inverter, capacitance } = this.constants;
    return mux.g / capacitance.mux + inverter.g;
  }

  private get falling(): number {
    return this.gates[3].g * this.fixedLoad;
  }
}

/** Where a condition begins to hold, between two sizes. */
function firstSize(low: number, high: number, holds: (size: number) => boolean): number {
  if (holds(low)) return low;
  while (high / low > 1 + 1e-9) {
    const middle = Math.sqrt(low * high);
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}
