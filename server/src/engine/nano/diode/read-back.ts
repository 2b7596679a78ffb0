/** What a grid computes, from its crosspoints alone. It knows nothing of how the grid was made. */
import type { Checked } from "../../../base/diagnostic";
import { type Source, startOf } from "../../../base/source";
import { Findings } from "../../../formats/findings";
import type { Crosspoint, NanoGrid, Rails } from "../../../formats/nano/grid";
import { GRID_RULES, parseGrid } from "../../../formats/nano/parse-grid";
import { COLUMN, type NanoWire, placeOfWire, wireName } from "../../../formats/nano/wires";
import { quoted } from "../../../formats/suggest";
import { type Lut, type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { isLoop, lutComponents } from "../../netlist/order";
import { tableOf } from "../../netlist/truth-table";

/** A wire with more diodes becomes several gates. */
const WIDEST_GATE = 4;

interface Operand {
  readonly net: NetId;
  readonly isInverted: boolean;
}

export interface ReadGrid {
  readonly grid: NanoGrid;
  readonly netlist: Netlist;
}

export function readGrid(source: Source): Checked<ReadGrid> {
  const { value: file, diagnostics } = parseGrid(source);
  if (!file) return { diagnostics };
  const { grid, drivers, outputSpans } = file;
  const findings = new Findings(source, diagnostics);
  const tracer = new WireTracer(grid.crosspoints, [
    ...grid.inputs,
    ...grid.latches,
    ...grid.outputs,
  ]);
  const inputs = grid.inputs.map((input) => tracer.addSource(input));
  const stored = grid.latches.map((latch) => tracer.addSource(latch));
  const sourceNamed = new Map(
    tracer.netNames
      .map((name, net) => [name, net] as const)
      .filter(([, net]) => !tracer.wireOf.has(net)),
  );
  const latches = grid.latches.map(({ data, clock, edge, initial }, latch) => ({
    input: tracer.netOf(data),
    output: stored[latch],
    clock:
      typeof clock === "number" ? tracer.netOf(clock) : (sourceNamed.get(clock ?? "") ?? NO_NET),
    edge,
    initial,
  }));
  const outputs = grid.outputs.map(({ name, wire }) => ({ name, net: tracer.netOf(wire) }));
  tracer.addGates();
  const { netNames, luts } = tracer;
  const netlist = { name: grid.model, netNames, inputs, outputs, luts, latches, hardBlocks: [] };

  for (const component of lutComponents(netlist).filter((members) => isLoop(netlist, members))) {
    const wire = tracer.wireOf.get(luts[component[0]].output) ?? 0;
    const message = `${wireName(wire)} drives itself, with no latch on the way.`;
    findings.add(GRID_RULES["nanogrid-loop"], drivers.get(wire) ?? startOf(source).span, message);
  }
  outputs.forEach(({ name, net }, port) => {
    if ((sourceNamed.get(name) ?? net) === net) return;
    const message = `${quoted(name)} is also an input or a latch, but another signal reaches this output.`;
    findings.add(GRID_RULES["nanogrid-conflict"], outputSpans[port], message);
  });
  return findings.checked({ grid, netlist });
}

class WireTracer {
  readonly netNames: string[] = [];
  readonly luts: Lut[] = [];
  /** By net that is named after a wire. */
  readonly wireOf = new Map<NetId, NanoWire>();
  private readonly netOfWire = new Map<NanoWire, NetId>();
  private readonly onto = new Map<NanoWire, Crosspoint[]>();
  /** The wires that have a net, and no gate yet. */
  private readonly waiting: [NanoWire, NetId][] = [];
  private readonly names: Set<string>;

  constructor(crosspoints: readonly Crosspoint[], named: readonly { readonly name: string }[]) {
    this.names = new Set(named.map(({ name }) => name));
    for (const point of crosspoints)
      this.onto.set(point.to, [...(this.onto.get(point.to) ?? []), point]);
  }

  addSource({ name, value, complement }: Rails): NetId {
    const net = this.netNames.push(name) - 1;
    if (value !== undefined) this.netOfWire.set(value, net);
    if (complement !== undefined) {
      const output = this.addNet(complement);
      this.netOfWire.set(complement, output);
      this.addGate([{ net, isInverted: true }], true, output);
    }
    return net;
  }

  /** Follows a wire back through switches and turns, to where its signal is made. */
  netOf(last: NanoWire): NetId {
    const passed = new Set<NanoWire>();
    let wire = last;
    while (!this.netOfWire.has(wire) && !passed.has(wire)) {
      passed.add(wire);
      const points = this.onto.get(wire);
      if (points?.length === 1 && !points[0].isInverted) wire = points[0].from;
    }
    let net = this.netOfWire.get(wire);
    if (net === undefined) this.waiting.push([wire, (net = this.addNet(wire))]);
    for (const alias of passed) this.netOfWire.set(alias, net);
    return net;
  }

  /** For every wire that is read, and then for every wire that is not, since a loop may hide there. */
  addGates(): void {
    for (const wire of this.onto.keys()) this.netOf(wire);
    for (const [wire, output] of this.waiting) {
      const isAnd = placeOfWire(wire).axis === COLUMN;
      const operands = (this.onto.get(wire) ?? []).map(({ from, isInverted }) => ({
        net: this.netOf(from),
        isInverted,
      }));
      while (operands.length > WIDEST_GATE) {
        const net = this.addNet(wire);
        this.addGate(operands.splice(0, WIDEST_GATE), isAnd, net);
        operands.push({ net, isInverted: false });
      }
      this.addGate(operands, isAnd, output);
    }
  }

  private addGate(operands: readonly Operand[], isAnd: boolean, output: NetId): void {
    const inputs = [...new Set(operands.map(({ net }) => net))];
    const table = tableOf(inputs.length, (minterm) => {
      const isHigh = ({ net, isInverted }: Operand): boolean =>
        ((minterm >> inputs.indexOf(net)) & 1) !== +isInverted;
      return isAnd ? operands.every(isHigh) : operands.some(isHigh);
    });
    this.luts.push({ inputs, output, table });
  }

  private addNet(wire: NanoWire): NetId {
    let name = wireName(wire);
    for (let copy = 1; this.names.has(name); copy++) name = `${wireName(wire)}_${copy}`;
    this.names.add(name);
    this.wireOf.set(this.netNames.length, wire);
    return this.netNames.push(name) - 1;
  }
}
