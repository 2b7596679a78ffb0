import type { Corner, Shifts } from "./corner";
import type { Inverters } from "./inverter";
import { LutModel } from "./lut";
import { type Surroundings, SwitchModel } from "./switch";

/** All that the model reads of a fabric's cluster. */
export interface ClusterShape {
  readonly lutSize: number;
  readonly inputs: { readonly length: number };
  readonly outputs: { readonly length: number };
}

/** The length of local wire that one crossbar input takes up, in metal pitches. */
const PITCHES_PER_TAP = 4;
/** A flip-flop is two latches, each a multiplexer that can select its own output. */
const LATCHES = 2;

/**
 * The inside of a cluster, built of the smallest transistors. Idle inputs leak as they do on
 * average at `sigma`. Delays are in seconds, and `Infinity` where a gate fails.
 */
export class ClusterModel {
  /** Of one crosspoint: the way from a cluster input or a LUT to one input of a LUT. */
  readonly crossbarTransistors: number;
  /** Of a logic element: its LUT, the multiplexer that bypasses the flip-flop, and two latches. */
  readonly elementTransistors: number;
  /** The load on an input pin or a logic element: a local wire with a tap for every LUT input. */
  readonly localLoad: number;

  private readonly mux: SwitchModel;
  private readonly lut: LutModel;
  /** The crossbar has two levels of multiplexers of equal fan-in. */
  private readonly crossbarLevel: Surroundings;
  private readonly latch: Surroundings;
  private readonly bypass: Surroundings;
  private readonly taps: number;

  constructor(
    corner: Corner,
    inverters: Inverters,
    private readonly cluster: ClusterShape,
    private readonly sigma: number,
  ) {
    const mux = (this.mux = new SwitchModel(corner, inverters, { input: [1], output: [1] }, 1));
    this.lut = new LutModel(corner, inverters, cluster.lutSize);
    this.crossbarTransistors = 2 * mux.transistors;
    this.elementTransistors = this.lut.transistors + (1 + LATCHES) * mux.transistors;
    this.taps = cluster.outputs.length * cluster.lutSize;
    const { halfPitch, capacitancePerLength } = corner.technology.wire;
    this.localLoad =
      this.taps * (mux.inputCapacitance + PITCHES_PER_TAP * 2 * halfPitch * capacitancePerLength);
    const place = (fanIn: number, load: number): Surroundings => ({
      fanIn,
      load,
      idle: mux.meanIdle(fanIn, sigma),
    });
    this.crossbarLevel = place(
      Math.ceil(Math.sqrt(cluster.inputs.length + cluster.outputs.length)),
      mux.inputCapacitance,
    );
    this.latch = place(2, 2 * mux.inputCapacitance);
    this.bypass = place(2, this.localLoad);
  }

  crossbarDelay(shifts: Shifts): number {
    const { mux, crossbarLevel } = this;
    return mux.delay(crossbarLevel, shifts) + mux.delay(crossbarLevel, shifts, mux.transistors);
  }

  /** This and the next three take the shifts of the whole logic element. */
  lutDelay(shifts: Shifts): number {
    return this.lut.delay(2 * this.mux.inputCapacitance, shifts);
  }

  setupDelay(shifts: Shifts): number {
    return this.muxDelay(1, this.latch, shifts);
  }

  clockToOutputDelay(shifts: Shifts): number {
    return this.muxDelay(2, this.latch, shifts);
  }

  /** From the LUT or the flip-flop onto the local wire, which feeds the crossbar and the output pin. */
  outputDelay(shifts: Shifts): number {
    return this.muxDelay(0, this.bypass, shifts);
  }

  /** In watts: the mean of a whole cluster, spares included, without the switches of its pins. */
  meanLeakage(): number {
    const { mux, sigma } = this;
    const { fanIn } = this.crossbarLevel;
    const element = this.lut.meanLeakage(sigma) + (1 + LATCHES) * mux.meanLeakage(2, sigma);
    return (
      this.cluster.outputs.length * element +
      this.taps * (fanIn + 1) * mux.meanLeakage(fanIn, sigma)
    );
  }

  /** What one transition charges, in farads: on a local wire, on the way to and within a LUT, and in a logic element's output or flip-flop. */
  capacitances(): Readonly<Record<"localWire" | "lutInput" | "output" | "flipFlop", number>> {
    const { mux } = this;
    const tap = mux.tapCapacitance();
    const twoWay = tap + mux.bodyCapacitance(2);
    return {
      localWire: this.localLoad + this.taps * (tap - mux.inputCapacitance),
      lutInput:
        tap + 2 * mux.bodyCapacitance(this.crossbarLevel.fanIn) + this.lut.inputCapacitance(),
      output: twoWay,
      flipFlop: LATCHES * (twoWay + tap),
    };
  }

  /** Multiplexer 0 of an element is the bypass; the latches follow. */
  private muxDelay(which: number, surroundings: Surroundings, shifts: Shifts): number {
    return this.mux.delay(
      surroundings,
      shifts,
      this.lut.transistors + which * this.mux.transistors,
    );
  }
}
