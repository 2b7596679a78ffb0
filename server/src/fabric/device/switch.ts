import type { InverterChains } from "../technology";
import { perPolarity, type Corner, type PerPolarity, type Shifts } from "./corner";
import type { Inverters } from "./inverter";
import { MuxEdge, type MuxLoad } from "./mux-edge";
import { opposite, type Polarity } from "./transistor";

/** Where a multiplexer stands in the fabric. */
export interface Surroundings {
  readonly fanIn: number;
  /** In farads, without the multiplexer's own drains. */
  readonly load: number;
  /**
   * The leakage of the inputs that are not selected, in nominal inputs: the sum of their
   * `idleLeakage`, or `fanIn - 1` times `meanIdleLeakage`.
   */
  readonly idle: number;
}

/**
 * A buffered multiplexer. Each input has its own inverters and a transmission gate onto a shared
 * node, which drives the output inverters.
 *
 * The shifts of a path through it are in signal order: first `inputTransistors` that belong to
 * the selected input, then `outputTransistors` that all inputs share.
 */
export class SwitchModel {
  readonly inputTransistors: number;
  readonly outputTransistors: number;
  readonly transistors: number;
  /** What one input adds to the wire that feeds it, selected or not. */
  readonly inputCapacitance: number;
  readonly outputCapacitance: number;

  private readonly edges: PerPolarity<MuxEdge>;
  /** The inverters before and after the three pairs that `edges` time. */
  private readonly leading: readonly number[];
  private readonly trailing: readonly number[];
  private readonly driverSize: number;
  private readonly load: MuxLoad = { driver: 0, shared: 0, output: 0, idle: 0 };

  /** Each chain has at least one inverter. */
  constructor(
    private readonly corner: Corner,
    private readonly inverters: Inverters,
    private readonly chains: InverterChains,
    private readonly passSize: number,
  ) {
    const { input, output } = chains;
    this.inputTransistors = 2 * input.length + 2;
    this.outputTransistors = 2 * output.length;
    this.transistors = this.inputTransistors + this.outputTransistors;
    this.inputCapacitance = input[0] * corner.gateCapacitance;
    this.outputCapacitance = output[output.length - 1] * corner.drainCapacitance;
    this.leading = input.slice(0, -1);
    this.trailing = output.slice(1);
    const driverSize = (this.driverSize = input[input.length - 1]);
    this.edges = perPolarity(
      (puller) => new MuxEdge(corner, { puller, driverSize, passSize }, output[0]),
    );
    this.load.driver = driverSize * corner.drainCapacitance + passSize * corner.sourceCapacitance;
  }

  /** Of the slower edge, in seconds, or `Infinity` if the switch fails. */
  delay(surroundings: Surroundings, shifts: Shifts, at = 0): number {
    return Math.max(
      this.edgeDelay("nmos", surroundings, shifts, at),
      this.edgeDelay("pmos", surroundings, shifts, at),
    );
  }

  /** `puller` pulls the shared node, while all idle inputs leak against it. */
  edgeDelay(puller: Polarity, { fanIn, load, idle }: Surroundings, shifts: Shifts, at = 0): number {
    const { leading, trailing, inverters, passSize } = this;
    const { gateCapacitance, drainCapacitance } = this.corner;
    const outputSize = this.chains.output[0];
    this.load.shared = fanIn * passSize * drainCapacitance + outputSize * gateCapacitance;
    this.load.output =
      outputSize * drainCapacitance + (trailing.length > 0 ? trailing[0] * gateCapacitance : load);
    this.load.idle = idle * passSize;
    const lastPuller = trailing.length % 2 === 1 ? puller : opposite(puller);
    return (
      inverters.chainDelay(
        leading,
        this.driverSize * gateCapacitance,
        opposite(puller),
        shifts,
        at,
      ) +
      this.edges[puller].delay(this.load, shifts, at + 2 * leading.length) +
      inverters.chainDelay(trailing, load, lastPuller, shifts, at + this.inputTransistors + 2)
    );
  }

  /** How many times more than a nominal one this input's transmission gate leaks when it is off. */
  idleLeakage(shifts: Shifts, at = 0): number {
    return (
      this.corner.pairLeakage(shifts, at + this.inputTransistors - 2) /
      this.corner.meanPairLeakage(0)
    );
  }

  meanIdleLeakage(sigma: number): number {
    return this.corner.meanPairLeakage(sigma) / this.corner.meanPairLeakage(0);
  }

  /**
   * In watts, of one input, averaged over its levels. Both transistors of an idle gate leak, half
   * of the time; the selected gate has nothing across it.
   */
  inputLeakage(selected: boolean, shifts: Shifts, at = 0): number {
    const gate = selected
      ? 0
      : this.passSize * this.corner.pairLeakage(shifts, at + this.inputTransistors - 2);
    return this.inverters.bufferLeakage(this.chains.input, shifts, at) + gate * this.corner.supply;
  }

  /** In watts, of the output inverters, whose shifts start at `at`. */
  outputLeakage(shifts: Shifts, at = 0): number {
    return this.inverters.bufferLeakage(this.chains.output, shifts, at);
  }

  /** In watts: the mean, over many chips, of all inputs and the output together. */
  meanLeakage(fanIn: number, sigma: number): number {
    const { inverters, corner, chains } = this;
    return (
      fanIn * inverters.meanBufferLeakage(chains.input, sigma) +
      (fanIn - 1) * this.passSize * corner.meanPairLeakage(sigma) * corner.supply +
      inverters.meanBufferLeakage(chains.output, sigma)
    );
  }

  /** What a transition charges in one input, selected or not. It includes `inputCapacitance`. */
  tapCapacitance(): number {
    return (
      this.inverters.bufferCapacitance(this.chains.input) +
      this.passSize * this.corner.sourceCapacitance
    );
  }

  /** What it charges from the shared node on. It includes `outputCapacitance`. */
  bodyCapacitance(fanIn: number): number {
    return (
      fanIn * this.passSize * this.corner.drainCapacitance +
      this.inverters.bufferCapacitance(this.chains.output)
    );
  }
}
