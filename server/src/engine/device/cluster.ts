import type { Corner, Shifts } from "./corner";
import { CrossbarModel } from "./crossbar";
import type { Inverters } from "./inverter";
import { LutModel } from "./lut";
import { type Surroundings, SwitchModel } from "./switch";
import { type ClusterShape, wirePerTile } from "./tile";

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
  /** The load on an input pin or a logic element: one tile of wire, with a tap for every LUT input. */
  readonly localLoad: number;

  private readonly mux: SwitchModel;
  private readonly lut: LutModel;
  private readonly crossbar: CrossbarModel;
  private readonly latch: Surroundings;
  private readonly bypass: Surroundings;
  private readonly pmosSpread: number;

  constructor(
    corner: Corner,
    inverters: Inverters,
    private readonly cluster: ClusterShape,
    private readonly sigma: number,
  ) {
    const mux = (this.mux = new SwitchModel(corner, inverters, { input: [1], output: [1] }, 1));
    this.lut = new LutModel(corner, inverters, cluster.lutSize);
    this.elementTransistors = this.lut.transistors + (1 + LATCHES) * mux.transistors;
    this.pmosSpread = corner.spread("pmos", 1);
    this.localLoad =
      wirePerTile(corner.technology, cluster).capacitancePerTile +
      cluster.outputs.length * cluster.lutSize * corner.sourceCapacitance;
    const sources = cluster.inputs.length + cluster.outputs.length;
    this.crossbar = new CrossbarModel(corner, inverters, mux, sources, this.localLoad, sigma);
    this.crossbarTransistors = this.crossbar.transistors;
    const place = (fanIn: number, load: number): Surroundings => ({
      fanIn,
      load,
      idle: mux.meanIdle(fanIn, sigma),
    });
    this.latch = place(2, 2 * mux.inputCapacitance);
    this.bypass = place(2, this.localLoad);
  }

  /** Turns shifts that were drawn for the smallest transistor into those of a cluster's own. */
  scaleToWidths(shifts: Shifts, count: number): void {
    if (this.pmosSpread === 1) return;
    for (let at = 1; at < count; at += 2) shifts[at] *= this.pmosSpread;
  }

  crossbarDelay(shifts: Shifts): number {
    return this.crossbar.delay(shifts);
  }

  /** This and the next four take the shifts of the whole logic element. */
  lutDelay(shifts: Shifts): number {
    return this.lut.delay(2 * this.mux.inputCapacitance, shifts);
  }

  /** See `bufferDelay` of `LutModel`. */
  lutBufferDelay(shifts: Shifts, input: number, others: number, isRising: boolean): number {
    return this.lut.bufferDelay(2 * this.mux.inputCapacitance, shifts, input, others, isRising);
  }

  /** See that of `LutModel`. */
  failedMultiplexers(shifts: Shifts): number[] {
    return this.lut.failedMultiplexers(shifts);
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

  /** In watts: the mean of one logic element, with its part of the crossbar. */
  meanElementLeakage(): number {
    const { mux, sigma } = this;
    return (
      this.lut.meanLeakage(sigma) +
      (1 + LATCHES) * mux.meanLeakage(2, sigma) +
      this.cluster.lutSize * this.crossbar.meanLeakage()
    );
  }

  /** What one transition charges, in farads: on a local wire, on the way to and within a LUT, and in a logic element's output or flip-flop. */
  capacitances(): Readonly<Record<"localWire" | "lutInput" | "output" | "flipFlop", number>> {
    const { mux } = this;
    const tap = mux.tapCapacitance();
    const twoWay = tap + mux.bodyCapacitance(2);
    return {
      localWire: this.localLoad,
      lutInput: this.crossbar.capacitance() + this.lut.inputCapacitance(),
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
