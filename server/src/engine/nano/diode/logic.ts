/**
 * A netlist as diode logic: what each nanoblock is to hold, and which signals it needs on which
 * of its wires (Section 5 of Datta et al.).
 *
 * A product forms on a column, from rows. A sum forms on a row, from columns. So a gate's form
 * is told by the axis of its output: `ROW` for a sum of products, `COLUMN` for a product of sums.
 */
import { range, sum } from "../../../base/arrays";
import type { Complements } from "../../../formats/nano/grid";
import { across, COLUMN, type FabricSize, ROW } from "../../../formats/nano/wires";
import { type Lut, type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { cheapestCover, diodesOfTerm } from "./two-level";

/** A net's value or its complement: twice the net, plus one for the complement. */
export type Rail = number;

export interface GateForm {
  readonly terms: readonly (readonly Rail[])[];
  /** Without those that turn its inputs. */
  readonly diodes: number;
  /** The wires that its terms take, which run across its output. */
  readonly termWires: number;
}

export interface DiodeGate {
  readonly cell: number;
  readonly output: Rail;
  /** By the axis of the output. */
  readonly forms: readonly [GateForm, GateForm];
}

/** What moves as one: a pad, or a function in one or both rails with its latch. */
export interface NanoCell {
  readonly kind: "input" | "output" | "logic";
  readonly name: string;
  readonly gates: number[];
  /** Those that it drives or reads. */
  readonly signals: number[];
}

export const NO_GATE = -1;

/** One end of a signal. A pad or a latch has no gate, and takes a wire of either axis. */
export interface SignalEnd {
  readonly cell: number;
  readonly gate: number;
}

export interface SignalReader extends SignalEnd {
  /** By the gate's form: bit a is set if it needs the signal on a wire of axis a. */
  readonly axes: readonly number[];
}

export interface NanoSignal {
  readonly rail: Rail;
  readonly driver: SignalEnd;
  readonly readers: SignalReader[];
}

export interface DiodeLogic {
  readonly netlist: Netlist;
  readonly complements: Complements;
  readonly cells: readonly NanoCell[];
  readonly gates: readonly DiodeGate[];
  readonly signals: readonly NanoSignal[];
  /** By rail that something reads: the signal that carries it. */
  readonly signalOf: ReadonlyMap<Rail, number>;
  /** By output port, and by latch. */
  readonly outputCells: readonly number[];
  readonly latchCells: readonly number[];
}

/** With free complements, a net's one wire stands for both its rails. */
export function carrierOf(rail: Rail, complements: Complements): Rail {
  return complements === "free" ? rail & ~1 : rail;
}

/** The axis on which a term of a gate with this form needs its literals. */
export function literalAxis(term: readonly Rail[], form: number): number {
  return term.length === 1 ? across(form) : form;
}

/** A clock that comes straight from a pad reaches every latch without wires. */
export function isRoutedClock({ inputs }: Netlist, clock: NetId): boolean {
  return clock !== NO_NET && !inputs.includes(clock);
}

/** No function may have more than `MAX_FUNCTION_INPUTS` inputs. */
export function diodeLogicOf(netlist: Netlist, complements: Complements): DiodeLogic {
  const builder = new LogicBuilder(netlist, complements);
  const latchCells = netlist.latches.map(({ output }) => builder.cellOf(output));
  const outputCells = netlist.outputs.map(({ name }) => builder.addCell("output", name));
  const readPlainly = (net: NetId, cell: number): void =>
    builder.read(2 * net, { cell, gate: NO_GATE, axes: [] });
  netlist.outputs.forEach(({ net }, port) => readPlainly(net, outputCells[port]));
  netlist.latches.forEach(({ input, clock }, latch) => {
    readPlainly(input, latchCells[latch]);
    if (isRoutedClock(netlist, clock)) readPlainly(clock, latchCells[latch]);
  });
  // The list grows meanwhile: a gate asks for the rails that it reads, and so for their gates.
  for (const gate of builder.gates.keys()) builder.readOperands(gate);
  const { cells, gates, signals, signalOf } = builder;
  return { netlist, complements, cells, gates, signals, signalOf, outputCells, latchCells };
}

/** The first cell whose own gates take more rows or columns than a nanoblock has, in whichever forms. */
export function oversizedCell(
  logic: DiodeLogic,
  { rows, columns }: FabricSize,
): NanoCell | undefined {
  const fits = ({ gates }: NanoCell, choice: number): boolean => {
    const rails = [new Set<Rail>(), new Set<Rail>()];
    const termWires = [0, 0];
    gates.forEach((gate, at) => {
      const form = (choice >> at) & 1;
      const { output, forms } = logic.gates[gate];
      rails[form].add(output);
      termWires[across(form)] += forms[form].termWires;
      for (const term of forms[form].terms)
        for (const literal of term)
          rails[literalAxis(term, form)].add(carrierOf(literal, logic.complements));
    });
    return [rows, columns].every((wires, axis) => rails[axis].size + termWires[axis] <= wires);
  };
  return logic.cells.find(
    (cell) => !range(0, 2 ** cell.gates.length).some((choice) => fits(cell, choice)),
  );
}

class LogicBuilder {
  readonly cells: NanoCell[] = [];
  readonly gates: DiodeGate[] = [];
  readonly signals: NanoSignal[] = [];
  readonly signalOf = new Map<Rail, number>();
  private readonly cellOfNet = new Map<NetId, number>();
  private readonly lutOf: ReadonlyMap<NetId, Lut>;
  private readonly inputs: ReadonlySet<NetId>;
  /** By the output of a function that shares its cell with a latch: the output of that latch. */
  private readonly latchAfter: ReadonlyMap<NetId, NetId>;

  constructor(
    private readonly netlist: Netlist,
    private readonly complements: Complements,
  ) {
    this.lutOf = new Map(netlist.luts.map((lut) => [lut.output, lut]));
    this.inputs = new Set(netlist.inputs);
    const packed = netlist.latches.filter(({ input }) => this.lutOf.has(input));
    this.latchAfter = new Map(packed.map(({ input, output }) => [input, output]));
  }

  addCell(kind: NanoCell["kind"], name: string): number {
    return this.cells.push({ kind, name, gates: [], signals: [] }) - 1;
  }

  /** The cell that drives a net. It is made when first asked for, so an unused input takes no block. */
  cellOf(driven: NetId): number {
    const net = this.latchAfter.get(driven) ?? driven;
    const cell =
      this.cellOfNet.get(net) ??
      this.addCell(this.inputs.has(net) ? "input" : "logic", this.netlist.netNames[net]);
    this.cellOfNet.set(net, cell);
    return cell;
  }

  read(rail: Rail, reader: SignalReader): void {
    const signal = this.signalOf.get(rail) ?? this.addSignal(rail);
    this.signals[signal].readers.push(reader);
    this.touch(reader.cell, signal);
  }

  readOperands(gate: number): void {
    const { cell, forms } = this.gates[gate];
    const axesOf = new Map<Rail, number[]>();
    forms.forEach(({ terms }, form) => {
      for (const term of terms) {
        for (const rail of term.map((literal) => carrierOf(literal, this.complements))) {
          const axes = axesOf.get(rail) ?? [0, 0];
          axes[form] |= 1 << literalAxis(term, form);
          axesOf.set(rail, axes);
        }
      }
    });
    for (const [rail, axes] of axesOf) this.read(rail, { cell, gate, axes });
  }

  private addSignal(rail: Rail): number {
    const cell = this.cellOf(rail >> 1);
    const lut = this.lutOf.get(rail >> 1);
    let gate = NO_GATE;
    if (lut) {
      gate = this.gates.push({ cell, output: rail, forms: formsOf(lut, (rail & 1) === 1) }) - 1;
      this.cells[cell].gates.push(gate);
    }
    const signal = this.signals.push({ rail, driver: { cell, gate }, readers: [] }) - 1;
    this.signalOf.set(rail, signal);
    this.touch(cell, signal);
    return signal;
  }

  private touch(cell: number, signal: number): void {
    const { signals } = this.cells[cell];
    if (!signals.includes(signal)) signals.push(signal);
  }
}

/** By De Morgan's law, a product of sums is the cover of the complement with each literal inverted. */
function formsOf({ inputs, table }: Lut, isComplement: boolean): [GateForm, GateForm] {
  const all = 2 ** (2 ** inputs.length) - 1;
  const ones = Number(table) ^ (isComplement ? all : 0);
  const formOf = (form: number): GateForm => {
    const inversion = form === ROW ? 0 : 1;
    const terms = cheapestCover(inversion ? ones ^ all : ones, inputs.length).map((term) =>
      term.map((literal) => 2 * inputs[literal >> 1] + ((literal & 1) ^ inversion)),
    );
    const diodes = sum(terms.map(({ length }) => diodesOfTerm(length)));
    return { terms, diodes, termWires: terms.filter(({ length }) => length !== 1).length };
  };
  return [formOf(ROW), formOf(COLUMN)];
}
