import {
  type Corner,
  partFor,
  perPolarity,
  type PerPolarity,
  placeInPair,
  type Shifts,
  type ShiftTable,
} from "./corner";
import { type Inverters, MILLER_SHARE, slowed } from "./inverter";
import { stackEffect } from "./rest";
import { opposite, POLARITIES, type Polarity } from "./transistor";

/** Each input drives its complemented select line, and through that the true one. */
const SELECT_DRIVERS = [1, 1];
const SELECT_TRANSISTORS = 2 * SELECT_DRIVERS.length;

/**
 * The columns of a pass transistor's currents at half swing: on the edge that suits it, on the
 * other, and while it is off and leaks against that other.
 */
const STRONG = 0;
const WEAK = 1;
const OFF = 2;
const PASS_BIASES = [
  { gate: 1, drain: 0.5, body: 0 },
  { gate: 0.5, drain: 0.5, body: 0.5 },
  { gate: 0, drain: 0.5, body: 0 },
];

export function lutTransistors(inputs: number): number {
  let pairs = SELECT_DRIVERS.length * inputs + 2 * (2 ** inputs - 1);
  for (let depth = 0; depth < inputs; depth += 2) pairs += 2 ** depth;
  return 2 * pairs;
}

/**
 * A binary tree of transmission gates, with an inverter at the root and at every second level
 * below it. All transistors have size 1. Configuration cells are ideal supplies.
 *
 * Shifts list the select drivers input by input, and then level by level from the leaves each
 * node's two gates and its inverter, if it has one.
 */
export class LutModel {
  readonly transistors: number;
  private readonly gates: number;
  private readonly inverterCount: number;
  private readonly passTables: PerPolarity<ShiftTable>;
  /** In volts: what the current of one gate is divided into, for its resistance within the tree. */
  private readonly swings: PerPolarity<number>;
  /** Set by `weighNode`, where a gate's shifts are: its resistance to the edge that each transistor suits. */
  private readonly gateResistances: Float64Array;
  /** Of one node's four transistors, column by column. */
  private readonly currents = new Float64Array(4 * PASS_BIASES.length);
  /**
   * For each node of the level at hand, on its latest path: when its stage began, how long the
   * stage before took, the Elmore delay since, and the resistance behind it.
   */
  private readonly starts: Float64Array;
  private readonly befores: Float64Array;
  private readonly elapsed: Float64Array;
  private readonly resistances: Float64Array;
  /** Set by `selectDelay`: the time of its last stage. */
  private selectEdge = 0;

  constructor(
    private readonly corner: Corner,
    private readonly inverters: Inverters,
    private readonly inputs: number,
  ) {
    this.gates = 2 * (2 ** inputs - 1);
    this.transistors = lutTransistors(inputs);
    this.inverterCount = this.transistors / 2 - this.gates;
    this.passTables = perPolarity((polarity) => corner.table(polarity, PASS_BIASES));
    this.swings = perPolarity((puller) => (corner.supply / 2) * stackEffect(corner, puller));
    this.gateResistances = new Float64Array(this.transistors);
    this.starts = new Float64Array(2 ** inputs);
    this.befores = new Float64Array(2 ** inputs);
    this.elapsed = new Float64Array(2 ** inputs);
    this.resistances = new Float64Array(2 ** inputs);
  }

  /** The slowest way from any input to the output, whatever the function; `Infinity` if any fails. */
  delay(load: number, shifts: Shifts): number {
    let at = SELECT_TRANSISTORS * this.inputs;
    for (let depth = this.inputs - 1; depth >= 0; depth--)
      for (let node = 0; node < 1 << depth; node++, at += nodeTransistors(depth))
        this.weighNode(shifts, at);
    return Math.max(this.edgeDelay("nmos", load, shifts), this.edgeDelay("pmos", load, shifts));
  }

  /**
   * As a buffer on one input, for one edge. The levels of the other inputs are the bits of `others`,
   * and choose the pair of cells. Input 0 selects at the leaves.
   */
  bufferDelay(
    load: number,
    shifts: Shifts,
    input: number,
    others: number,
    isRising: boolean,
  ): number {
    const { corner, inverters, inputs } = this;
    const below = others % 2 ** input;
    const cell = below + 2 ** input * Number(isRising) + 2 * (others - below);
    const coupling = MILLER_SHARE * corner.gateCapacitance;
    const isInverted = Math.ceil(inputs / 2) % 2 === 1;
    let puller: Polarity = isRising === isInverted ? "nmos" : "pmos";
    let [begun, before, own, behind] = [0, 0, 0, 0];
    for (let level = 0, first = SELECT_TRANSISTORS * inputs; level < inputs; level++) {
      const depth = inputs - 1 - level;
      const [size, side] = [nodeTransistors(depth), (cell >> level) & 1];
      const at = first + size * (cell >> (level + 1));
      first += size * 2 ** depth;
      if (level === input) {
        begun = this.selectDelay(depth, shifts, SELECT_TRANSISTORS * level);
        [before, own] = [this.selectEdge, 0];
      }
      this.weighNode(shifts, at);
      behind += this.gateResistances[at + 2 * side + placeInPair(puller)];
      if (behind + begun === Infinity) return Infinity;
      own += behind * (this.nodeCapacitance(depth) + (isRestored(depth) ? coupling : 0));
      if (!isRestored(depth)) continue;
      before = slowed(before, own, inverters.lag[puller]);
      begun += before;
      puller = opposite(puller);
      behind = inverters.resistance(puller, shifts, at + 4);
      own =
        behind *
        (corner.drainCapacitance + coupling + (depth === 0 ? load : corner.sourceCapacitance));
    }
    return begun + inverters.after(before, own, puller);
  }

  /** The nodes of the tree that cannot pass one of the edges, numbered from 1, level by level from the leaves. */
  failedMultiplexers(shifts: Shifts): number[] {
    const failed: number[] = [];
    let number = 1;
    let at = SELECT_TRANSISTORS * this.inputs;
    for (let depth = this.inputs - 1; depth >= 0; depth--) {
      for (let node = 0; node < 2 ** depth; node++, number++) {
        this.weighNode(shifts, at);
        const restorerFails = (puller: Polarity): boolean =>
          isRestored(depth) && this.inverters.resistance(puller, shifts, at + 4) === Infinity;
        const gates = this.gateResistances.subarray(at, at + 4);
        if (gates.includes(Infinity) || POLARITIES.some(restorerFails)) failed.push(number);
        at += nodeTransistors(depth);
      }
    }
    return failed;
  }

  /** In watts. Half of the gates are off, and half of those lie between different levels. */
  meanLeakage(sigma: number): number {
    const { corner, inverters } = this;
    const gates = (this.gates / 2) * corner.meanPairLeakage(1, sigma) * corner.supply;
    return gates + this.inverterCount * inverters.meanBufferLeakage([1], sigma);
  }

  /** What a transition of one input charges, as the mean over the inputs: its select lines, and half of the nodes from its level on. */
  inputCapacitance(): number {
    const { corner, inverters, inputs } = this;
    let total = 0;
    let nodes = 0;
    for (let depth = 0; depth < inputs; depth++) {
      const restorer = isRestored(depth) ? corner.drainCapacitance + corner.sourceCapacitance : 0;
      nodes += 2 ** depth * (this.nodeCapacitance(depth) + restorer);
      total +=
        inverters.bufferCapacitance(SELECT_DRIVERS) + 2 * this.selectCapacitance(depth) + nodes / 2;
    }
    return total / inputs;
  }

  /**
   * Of the slowest path, for the edge that `puller` pulls at the leaves. A stage runs from an
   * inverter or a select line to the next inverter. It takes its Elmore delay, lengthened for the
   * slow edge of the stage before it.
   */
  private edgeDelay(puller: Polarity, load: number, shifts: Shifts): number {
    const { corner, inverters, inputs, starts, befores, elapsed, resistances } = this;
    const coupling = MILLER_SHARE * corner.gateCapacitance;
    starts.fill(0);
    befores.fill(0);
    elapsed.fill(0);
    resistances.fill(0);
    let at = SELECT_TRANSISTORS * inputs;
    for (let depth = inputs - 1; depth >= 0; depth--) {
      const select = this.selectDelay(depth, shifts, SELECT_TRANSISTORS * (inputs - 1 - depth));
      if (select === Infinity) return Infinity;
      const { selectEdge } = this;
      const capacitance = this.nodeCapacitance(depth) + (isRestored(depth) ? coupling : 0);
      const restorerLoad =
        corner.drainCapacitance + coupling + (depth === 0 ? load : corner.sourceCapacitance);
      const place = placeInPair(puller);
      const lag = partFor(puller, inverters.lag);
      for (let node = 0; node < 1 << depth; node++) {
        let latest = 0;
        let begun = 0;
        let before = 0;
        let own = 0;
        let behind = 0;
        for (let side = 0; side < 2; side++) {
          const child = 2 * node + side;
          const resistance = resistances[child] + this.gateResistances[at + 2 * side + place];
          if (resistance === Infinity) return Infinity;
          const bySelect = resistance * capacitance;
          const byData = elapsed[child] + bySelect;
          const fromSelect = select + slowed(selectEdge, bySelect, lag);
          const fromData = starts[child] + slowed(befores[child], byData, lag);
          if (fromData > latest && fromData >= fromSelect) {
            latest = fromData;
            begun = starts[child];
            before = befores[child];
            own = byData;
          } else if (fromSelect > latest) {
            latest = fromSelect;
            begun = select;
            before = selectEdge;
            own = bySelect;
          }
          behind = Math.max(behind, resistance);
        }
        at += 4;
        if (isRestored(depth)) {
          behind = inverters.resistance(opposite(puller), shifts, at);
          before = latest - begun;
          begun = latest;
          own = behind * restorerLoad;
          at += 2;
        }
        starts[node] = begun;
        befores[node] = before;
        elapsed[node] = own;
        resistances[node] = behind;
      }
      if (isRestored(depth)) puller = opposite(puller);
    }
    return starts[0] + inverters.after(befores[0], elapsed[0], puller);
  }

  /** Until the later select line of a level has switched. */
  private selectDelay(depth: number, shifts: Shifts, at: number): number {
    const { inverters } = this;
    const { gateCapacitance, drainCapacitance } = this.corner;
    const last = this.selectCapacitance(depth) + drainCapacitance + MILLER_SHARE * gateCapacitance;
    const first = last + (1 + MILLER_SHARE) * gateCapacitance;
    let latest = 0;
    for (const puller of POLARITIES) {
      const early = inverters.resistance(puller, shifts, at) * first;
      const own = inverters.resistance(opposite(puller), shifts, at + 2) * last;
      const late = inverters.after(early, own, opposite(puller));
      if (early + late <= latest) continue;
      latest = early + late;
      this.selectEdge = late;
    }
    return latest;
  }

  /** Each of a node's two gates conducts while its sibling leaks against it. */
  private weighNode(shifts: Shifts, at: number): void {
    const { currents, gateResistances, passTables, swings } = this;
    for (let transistor = 0; transistor < 4; transistor++) {
      const table = transistor % 2 === 0 ? passTables.nmos : passTables.pmos;
      table.select(shifts, at + transistor);
      currents[transistor] = table.current(STRONG);
      currents[4 + transistor] = table.current(WEAK);
      currents[8 + transistor] = table.current(OFF);
    }
    for (let own = 0; own < 4; own++) {
      // Its partner in the gate, and that one's like in the sibling.
      const current = currents[own] + currents[4 + (own ^ 1)] - currents[8 + (own ^ 3)];
      gateResistances[at + own] =
        (own % 2 === 0 ? swings.nmos : swings.pmos) / Math.max(0, current);
    }
  }

  private selectCapacitance(depth: number): number {
    return (1 << depth) * this.corner.gateCapacitance;
  }

  private nodeCapacitance(depth: number): number {
    const { drainCapacitance, gateCapacitance, sourceCapacitance } = this.corner;
    return 2 * drainCapacitance + (isRestored(depth) ? gateCapacitance : sourceCapacitance);
  }
}

/** The root has depth 0. */
const isRestored = (depth: number): boolean => depth % 2 === 0;
const nodeTransistors = (depth: number): number => (isRestored(depth) ? 6 : 4);
