import {
  type Corner,
  perPolarity,
  type PerPolarity,
  placeInPair,
  type Shifts,
  ShiftTable,
} from "./corner";
import type { Inverters } from "./inverter";
import { opposite, type Polarity } from "./transistor";

/** Each input drives its complemented select line, and through that the true one. */
const SELECT_DRIVERS = [1, 1];
const SELECT_TRANSISTORS = 2 * SELECT_DRIVERS.length;

/** Currents at half swing: of the pass transistor that suits an edge, of its partner, and of one that is off. */
interface PassTables {
  /** Of the first of these in its pair. */
  readonly place: number;
  readonly strong: ShiftTable;
  readonly weak: ShiftTable;
  readonly off: ShiftTable;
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
  private readonly passTables: PerPolarity<PassTables>;
  /** For each node of the level at hand: its latest arrival, and the resistance behind it. */
  private readonly arrivals: Float64Array;
  private readonly resistances: Float64Array;

  constructor(
    private readonly corner: Corner,
    private readonly inverters: Inverters,
    private readonly inputs: number,
  ) {
    this.gates = 2 * (2 ** inputs - 1);
    this.inverterCount = SELECT_DRIVERS.length * inputs;
    for (let depth = 0; depth < inputs; depth += 2) this.inverterCount += 2 ** depth;
    this.transistors = 2 * (this.gates + this.inverterCount);
    const table = (polarity: Polarity, gate: number, body: number): ShiftTable =>
      corner.table(polarity, [{ gate, drain: 0.5, body }]);
    this.passTables = perPolarity((puller) => ({
      place: placeInPair(puller),
      strong: table(puller, 1, 0),
      weak: table(opposite(puller), 0.5, 0.5),
      off: table(opposite(puller), 0, 0),
    }));
    this.arrivals = new Float64Array(2 ** inputs);
    this.resistances = new Float64Array(2 ** inputs);
  }

  /** The slowest way from any input to the output, whatever the function; `Infinity` if any fails. */
  delay(load: number, shifts: Shifts, at = 0): number {
    return Math.max(
      this.edgeDelay("nmos", load, shifts, at),
      this.edgeDelay("pmos", load, shifts, at),
    );
  }

  /** In watts. Half of the gates are off, and half of those lie between different levels. */
  leakage(shifts: Shifts, at = 0): number {
    const { corner, inverters, inputs } = this;
    let power = 0;
    for (let input = 0; input < inputs; input++, at += SELECT_TRANSISTORS) {
      power += inverters.bufferLeakage(SELECT_DRIVERS, shifts, at);
    }
    for (let depth = inputs - 1; depth >= 0; depth--) {
      for (let node = 0; node < 2 ** depth; node++) {
        power +=
          (corner.supply * (corner.pairLeakage(shifts, at) + corner.pairLeakage(shifts, at + 2))) /
          2;
        if (isRestored(depth)) power += inverters.bufferLeakage([1], shifts, at + 4);
        at += isRestored(depth) ? 6 : 4;
      }
    }
    return power;
  }

  meanLeakage(sigma: number): number {
    const { corner, inverters } = this;
    const gates = (this.gates / 2) * corner.meanPairLeakage(sigma) * corner.supply;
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

  /** The Elmore delay of the slowest path, for the edge that `puller` pulls at the leaves. */
  private edgeDelay(puller: Polarity, load: number, shifts: Shifts, start: number): number {
    const { corner, inverters, inputs, arrivals, resistances } = this;
    arrivals.fill(0);
    resistances.fill(0);
    let at = start + SELECT_TRANSISTORS * inputs;
    for (let depth = inputs - 1; depth >= 0; depth--) {
      const select = this.selectDelay(
        depth,
        shifts,
        start + SELECT_TRANSISTORS * (inputs - 1 - depth),
      );
      const capacitance = this.nodeCapacitance(depth);
      const restorerLoad =
        corner.drainCapacitance + (depth === 0 ? load : corner.sourceCapacitance);
      const pass = this.passTables[puller];
      for (let node = 0; node < 1 << depth; node++) {
        const left = resistances[2 * node] + this.gateResistance(pass, shifts, at, at + 2);
        const right = resistances[2 * node + 1] + this.gateResistance(pass, shifts, at + 2, at);
        arrivals[node] = Math.max(
          Math.max(arrivals[2 * node], select) + left * capacitance,
          Math.max(arrivals[2 * node + 1], select) + right * capacitance,
        );
        resistances[node] = Math.max(left, right);
        at += 4;
        if (!isRestored(depth)) continue;
        resistances[node] = inverters.resistance(opposite(puller), shifts, at);
        arrivals[node] += resistances[node] * restorerLoad;
        at += 2;
      }
      if (isRestored(depth)) puller = opposite(puller);
    }
    return arrivals[0];
  }

  /** Until the later select line of a level has switched. */
  private selectDelay(depth: number, shifts: Shifts, at: number): number {
    const line = this.selectCapacitance(depth);
    const { inverters } = this;
    const first = line + this.corner.gateCapacitance + this.corner.drainCapacitance;
    const second = line + this.corner.drainCapacitance;
    return Math.max(
      inverters.resistance("nmos", shifts, at) * first +
        inverters.resistance("pmos", shifts, at + 2) * second,
      inverters.resistance("pmos", shifts, at) * first +
        inverters.resistance("nmos", shifts, at + 2) * second,
    );
  }

  /** Of the gate at `on`, while its sibling leaks against it. */
  private gateResistance(
    { place, strong, weak, off }: PassTables,
    shifts: Shifts,
    on: number,
    sibling: number,
  ): number {
    const current =
      strong.at(shifts[on + place]) +
      weak.at(shifts[on + 1 - place]) -
      off.at(shifts[sibling + 1 - place]);
    return current > 0 ? this.corner.supply / 2 / current : Infinity;
  }

  private selectCapacitance(depth: number): number {
    return 2 ** depth * this.corner.gateCapacitance;
  }

  private nodeCapacitance(depth: number): number {
    const { drainCapacitance, gateCapacitance, sourceCapacitance } = this.corner;
    return 2 * drainCapacitance + (isRestored(depth) ? gateCapacitance : sourceCapacitance);
  }
}

/** The root has depth 0. */
const isRestored = (depth: number): boolean => depth % 2 === 0;
