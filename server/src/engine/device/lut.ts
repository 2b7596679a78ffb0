import {
  type Corner,
  perPolarity,
  type PerPolarity,
  placeInPair,
  type Shifts,
  ShiftTable,
} from "./corner";
import { type Inverters, MILLER_SHARE, slowed } from "./inverter";
import { stackEffect } from "./rest";
import { opposite, POLARITIES, type Polarity } from "./transistor";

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
  /** In volts: what the current of one gate is divided into, for its resistance within the tree. */
  readonly swing: number;
}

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
  private readonly passTables: PerPolarity<PassTables>;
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
    const table = (polarity: Polarity, gate: number, body: number): ShiftTable =>
      corner.table(polarity, [{ gate, drain: 0.5, body }]);
    this.passTables = perPolarity((puller) => ({
      place: placeInPair(puller),
      strong: table(puller, 1, 0),
      weak: table(opposite(puller), 0.5, 0.5),
      off: table(opposite(puller), 0, 0),
      swing: (corner.supply / 2) * stackEffect(corner, puller),
    }));
    this.starts = new Float64Array(2 ** inputs);
    this.befores = new Float64Array(2 ** inputs);
    this.elapsed = new Float64Array(2 ** inputs);
    this.resistances = new Float64Array(2 ** inputs);
  }

  /** The slowest way from any input to the output, whatever the function; `Infinity` if any fails. */
  delay(load: number, shifts: Shifts, at = 0): number {
    return Math.max(
      this.edgeDelay("nmos", load, shifts, at),
      this.edgeDelay("pmos", load, shifts, at),
    );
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
      const [size, side] = [isRestored(depth) ? 6 : 4, (cell >> level) & 1];
      const at = first + size * (cell >> (level + 1));
      first += size * 2 ** depth;
      if (level === input) {
        begun = this.selectDelay(depth, shifts, SELECT_TRANSISTORS * level);
        [before, own] = [this.selectEdge, 0];
      }
      const pass = this.passTables[puller];
      behind += this.gateResistance(pass, shifts, at + 2 * side, at + 2 - 2 * side);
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
  failedMultiplexers(shifts: Shifts, at = 0): number[] {
    const failed: number[] = [];
    let number = 1;
    at += SELECT_TRANSISTORS * this.inputs;
    for (let depth = this.inputs - 1; depth >= 0; depth--) {
      for (let node = 0; node < 2 ** depth; node++, number++) {
        const fails = (puller: Polarity): boolean =>
          this.gateResistance(this.passTables[puller], shifts, at, at + 2) === Infinity ||
          this.gateResistance(this.passTables[puller], shifts, at + 2, at) === Infinity ||
          (isRestored(depth) && this.inverters.resistance(puller, shifts, at + 4) === Infinity);
        if (POLARITIES.some(fails)) failed.push(number);
        at += isRestored(depth) ? 6 : 4;
      }
    }
    return failed;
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
  private edgeDelay(puller: Polarity, load: number, shifts: Shifts, start: number): number {
    const { corner, inverters, inputs, starts, befores, elapsed, resistances } = this;
    const coupling = MILLER_SHARE * corner.gateCapacitance;
    starts.fill(0);
    befores.fill(0);
    elapsed.fill(0);
    resistances.fill(0);
    let at = start + SELECT_TRANSISTORS * inputs;
    for (let depth = inputs - 1; depth >= 0; depth--) {
      const select = this.selectDelay(
        depth,
        shifts,
        start + SELECT_TRANSISTORS * (inputs - 1 - depth),
      );
      if (select === Infinity) return Infinity;
      const { selectEdge } = this;
      const capacitance = this.nodeCapacitance(depth) + (isRestored(depth) ? coupling : 0);
      const restorerLoad =
        corner.drainCapacitance + coupling + (depth === 0 ? load : corner.sourceCapacitance);
      const [pass, lag] = [this.passTables[puller], inverters.lag[puller]];
      for (let node = 0; node < 1 << depth; node++) {
        let latest = 0;
        let begun = 0;
        let before = 0;
        let own = 0;
        let behind = 0;
        for (let side = 0; side < 2; side++) {
          const child = 2 * node + side;
          const resistance =
            resistances[child] +
            this.gateResistance(pass, shifts, at + 2 * side, at + 2 - 2 * side);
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

  /** Of the gate at `on`, while its sibling leaks against it. */
  private gateResistance(
    { place, strong, weak, off, swing }: PassTables,
    shifts: Shifts,
    on: number,
    sibling: number,
  ): number {
    const current =
      strong.at(shifts[on + place]) +
      weak.at(shifts[on + 1 - place]) -
      off.at(shifts[sibling + 1 - place]);
    return current > 0 ? swing / current : Infinity;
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
