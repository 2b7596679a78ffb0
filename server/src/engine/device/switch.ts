import { Memo } from "../../base/memo";
import {
  type Corner,
  partFor,
  perPolarity,
  type PerPolarity,
  placeInPair,
  type Shifts,
} from "./corner";
import { type Inverters, MILLER_SHARE } from "./inverter";
import { MuxEdge, type MuxLoad } from "./mux-edge";
import type { InverterChains } from "./technology";
import { opposite, POLARITIES, type Polarity } from "./transistor";

/** Their tables depend on neither sigma nor load, so all switches of the same sizes share them. */
const EDGES = new Memo<MuxEdge>();

/** For each edge, what the inputs that are not selected leak, in nominal pass transistors of each polarity. */
export type Idle = PerPolarity<PerPolarity<number>>;

/** Where a multiplexer stands in the fabric. */
export interface Surroundings {
  readonly fanIn: number;
  /** In farads, without the multiplexer's own drains. */
  readonly load: number;
  /** From `idleOf`, or from `meanIdle` where the other inputs are not drawn one by one. */
  readonly idle: Idle;
  /** What else hangs on the inverter before the selected gate. */
  readonly driverLoad?: number;
  /** The delay of a stage that reads the output. With it, what the slow edge costs that stage counts too. */
  readonly follower?: number;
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
  private readonly driverCapacitance: number;
  /** By transistor; absent if all are of the smallest width. */
  private readonly spreads?: number[];
  private readonly load: MuxLoad = { driver: 0, shared: 0, output: 0, idle: { nmos: 0, pmos: 0 } };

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
    this.edges = perPolarity((puller) =>
      EDGES.get(
        corner,
        [puller, driverSize, passSize, output[0]].join(),
        () => new MuxEdge(corner, { puller, driverSize, passSize }, output[0]),
      ),
    );
    const coupling = MILLER_SHARE * corner.gateCapacitance;
    this.driverCapacitance =
      driverSize * (corner.drainCapacitance + coupling) + passSize * corner.sourceCapacitance;
    const spreads = [...input, passSize, ...output].flatMap((size) =>
      POLARITIES.map((polarity) => corner.spread(polarity, size)),
    );
    if (spreads.some((spread) => spread !== 1)) this.spreads = spreads;
  }

  /** Turns shifts that were drawn for the smallest transistor into those of a path's own. */
  scaleToWidths(shifts: Shifts): void {
    this.spreads?.forEach((spread, at) => (shifts[at] *= spread));
  }

  /** Of the slower edge, in seconds, or `Infinity` if the switch fails. */
  delay(surroundings: Surroundings, shifts: Shifts, at = 0): number {
    return Math.max(
      this.edgeDelay("nmos", surroundings, shifts, at),
      this.edgeDelay("pmos", surroundings, shifts, at),
    );
  }

  /** `puller` pulls the shared node, while all idle inputs leak against it. */
  edgeDelay(puller: Polarity, surroundings: Surroundings, shifts: Shifts, at = 0): number {
    const { fanIn, load, idle, driverLoad = 0, follower = 0 } = surroundings;
    const { leading, trailing, inverters, passSize } = this;
    const { gateCapacitance, drainCapacitance } = this.corner;
    const outputSize = this.chains.output[0];
    this.load.driver = this.driverCapacitance + driverLoad;
    this.load.shared = this.sharedCapacitance(fanIn);
    const next = trailing.length > 0 ? trailing[0] * gateCapacitance : load;
    this.load.output = outputSize * (drainCapacitance + MILLER_SHARE * gateCapacitance) + next;
    const against = partFor(puller, idle);
    this.load.idle.nmos = against.nmos * passSize;
    this.load.idle.pmos = against.pmos * passSize;
    const other = opposite(puller);
    const edge = partFor(puller, this.edges);
    let delay = edge.delay(this.load, shifts, at + 2 * leading.length);
    if (leading.length > 0) {
      const firstPuller = leading.length % 2 === 0 ? puller : other;
      const driverGate = this.driverSize * gateCapacitance;
      const ahead = inverters.chainDelay(leading, driverGate, firstPuller, shifts, at);
      delay = ahead + inverters.after(ahead, delay, puller);
    }
    if (delay === Infinity) return delay;
    let ramp = edge.outputRamp;
    if (trailing.length > 0) {
      const behind = at + this.inputTransistors + 2;
      const last = trailing.length - 1;
      delay += inverters.chainDelay(trailing, load, puller, shifts, behind, ramp);
      ramp =
        inverters.resistance(last % 2 === 0 ? puller : other, shifts, behind + 2 * last) *
        (drainCapacitance + load / trailing[last]);
    }
    return follower > 0 ? delay + inverters.after(ramp, follower, puller) - follower : delay;
  }

  /** Of the first output inverter in the last `edgeDelay`: the time of half a swing, at its pace halfway. */
  outputRamp(puller: Polarity): number {
    return partFor(puller, this.edges).outputRamp;
  }

  /** `surroundings` for one that drives a wire, which another of its kind reads. */
  onWire(surroundings: Surroundings): Surroundings {
    const unloaded = { ...surroundings, load: 0, idle: this.meanIdle(surroundings.fanIn, 0) };
    return { ...surroundings, follower: this.delay(unloaded, new Float64Array(this.transistors)) };
  }

  /** `others` holds the shifts of each input that is not selected. */
  idleOf(others: readonly Shifts[]): Idle {
    return perPolarity((puller) =>
      perPolarity((polarity) =>
        others.reduce((sum, shifts) => sum + this.idleShare(puller, polarity, shifts), 0),
      ),
    );
  }

  meanIdle(fanIn: number, sigma: number): Idle {
    const { corner, passSize } = this;
    const mean = perPolarity(
      (polarity) =>
        ((fanIn - 1) * corner.meanOffCurrent(polarity, passSize, sigma)) /
        corner.offCurrent[polarity].at(0),
    );
    return perPolarity(() => mean);
  }

  /**
   * In watts, of the whole multiplexer, given the shifts of the selected path and of each other
   * input. It solves for every level, and so is a hundred times slower than `delay`.
   */
  leakage(path: Shifts, others: readonly Shifts[]): number {
    const buffers = others.reduce(
      (sum, shifts) => sum + this.inverters.bufferLeakage(this.chains.input, shifts),
      0,
    );
    return buffers + this.pathLeakage(this.idleOf(others), path);
  }

  /** In watts: close to the mean of `leakage` over many chips. */
  meanLeakage(fanIn: number, sigma: number): number {
    const { inverters, chains } = this;
    const sizes = [...chains.input, ...chains.output];
    const fromSpread =
      inverters.meanBufferLeakage(sizes, sigma) - inverters.meanBufferLeakage(sizes, 0);
    const path = this.pathLeakage(this.meanIdle(fanIn, sigma), new Float64Array(this.transistors));
    return (fanIn - 1) * inverters.meanBufferLeakage(chains.input, sigma) + path + fromSpread;
  }

  /** The load of the node that all inputs share. */
  sharedCapacitance(fanIn: number): number {
    const { gateCapacitance, drainCapacitance } = this.corner;
    return (
      fanIn * this.passSize * drainCapacitance +
      this.chains.output[0] * (1 + MILLER_SHARE) * gateCapacitance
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

  /** The transistor whose source is on the idle input leaks less as that input sags. */
  private idleShare(puller: Polarity, polarity: Polarity, shifts: Shifts): number {
    const { corner } = this;
    const off = corner.offCurrent[polarity];
    const gate = this.inputTransistors - 2;
    const shift = shifts[gate + placeInPair(polarity)];
    const load = (off.at(shift) * this.passSize) / this.driverSize;
    const sag = polarity === puller ? 0 : corner.sag(polarity, load, shifts, gate - 2);
    return off.at(shift + sag * corner.supply) / off.at(0);
  }

  /** The mean of four states: the selected input high or low, and the others with it or against it. */
  private pathLeakage(idle: Idle, shifts: Shifts): number {
    const { inverters, corner, leading } = this;
    let current = (this.driverSize + this.chains.output[0]) * corner.pairTunnelling();
    for (const puller of POLARITIES) {
      const edge = this.edges[puller];
      for (const against of [idle[puller], { nmos: 0, pmos: 0 }])
        current += edge.restingCurrent(against, shifts, 2 * leading.length) / 4;
    }
    return (
      current * corner.supply +
      inverters.bufferLeakage(leading, shifts) +
      inverters.bufferLeakage(this.trailing, shifts, this.inputTransistors + 2)
    );
  }
}
