/** Expands a checked hierarchy of models into one netlist, just as it is written. */
import type { Span } from "../../base/source";
import type { Model, Names, Subcircuit } from "../../formats/blif/syntax";
import type { Token } from "../../formats/text/lines";
import { type HardBlock, type Latch, type Lut, type NetId, type Netlist, NO_NET } from "./netlist";
import type { Library } from "./scope";
import { tableOf, tableOfCover } from "./truth-table";
import { type YosysFlipFlop, yosysFlipFlop } from "./yosys-cells";

export const BUFFER = 0b10n;

/** Unlike a clean netlist, it may have LUTs that repeat an input, and unread nets without a driver. */
export interface FlatNetlist extends Netlist {
  /** By net: where its driver names it. */
  readonly spans: readonly (Span | undefined)[];
  readonly pinSpans: PinSpans;
  /** By `.cname`: a net that the cell drives. */
  readonly namedCells: ReadonlyMap<string, NetId>;
}

/** By cell and then by pin: where its net is named. A latch has its input and then its clock. */
export type PinSpans = Record<"luts" | "latches" | "hardBlocks" | "outputs", (readonly Span[])[]>;

export function flatten(top: Model, library: Library): FlatNetlist {
  return new Flattener(library).run(top);
}

/** `rank` is its place among the instances of its model. */
export function instanceName({ name, model }: Subcircuit, rank: number): string {
  return name ?? `${model.text}_${rank}`;
}

/** Gives the nets of one instance their numbers. */
type Namer = (token: Token) => NetId;

class Flattener {
  private readonly netNames: string[] = [];
  /** Each name in use, with the number of later nets that asked for it. */
  private readonly taken = new Map<string, number>();
  /** A cover is worked out once, however many instances have it. */
  private readonly tables = new Map<Names, bigint>();
  private readonly spans: (Span | undefined)[] = [];
  private readonly luts: Lut[] = [];
  private readonly latches: Latch[] = [];
  private readonly hardBlocks: HardBlock[] = [];
  private readonly pinSpans: PinSpans = { luts: [], latches: [], hardBlocks: [], outputs: [] };
  private readonly namedCells = new Map<string, NetId>();
  /** Inner instances wait until the outer nets have their names. */
  private readonly pending: (() => void)[] = [];

  constructor(private readonly library: Library) {}

  run(top: Model): FlatNetlist {
    const netOf = this.namer("", new Map());
    const inputs = top.inputs.map((port) => this.drive(netOf, port));
    const outputs = top.outputs.map((port) => ({ name: port.text, net: netOf(port) }));
    this.expand(top, "", netOf);
    for (const expand of this.pending) expand();

    const { netNames, spans, pinSpans, namedCells, luts, hardBlocks } = this;
    pinSpans.outputs = top.outputs.map((port) => [port]);
    let { latches } = this;
    const clocks = top.clocks.filter((clock) => !spans[netOf(clock)]);
    const isData = (net: NetId): boolean =>
      luts.some(({ inputs }) => inputs.includes(net)) ||
      latches.some(({ input }) => input === net) ||
      outputs.some((port) => port.net === net);
    // ABC takes a lone ".clock" for the implicit one and not for a port, and so do we.
    if (clocks.length === 1 && !isData(netOf(clocks[0]))) {
      latches = latches.map((latch) =>
        latch.clock === netOf(clocks[0]) ? { ...latch, clock: NO_NET } : latch,
      );
    } else
      for (const clock of clocks) if (!spans[netOf(clock)]) inputs.push(this.drive(netOf, clock));
    const name = top.name.text;
    return {
      name,
      netNames,
      inputs,
      outputs,
      luts,
      latches,
      hardBlocks,
      spans,
      pinSpans,
      namedCells,
    };
  }

  private namer(prefix: string, nets: Map<string, NetId>): Namer {
    return ({ text }) => {
      let net = nets.get(text);
      if (net === undefined) nets.set(text, (net = this.addNet(prefix + text)));
      return net;
    };
  }

  private addNet(wanted: string): NetId {
    let name = wanted;
    while (this.taken.has(name)) {
      const repeats = (this.taken.get(wanted) ?? 0) + 1;
      this.taken.set(wanted, repeats);
      name = `${wanted}'${repeats}`;
    }
    this.taken.set(name, 0);
    this.spans.push(undefined);
    return this.netNames.push(name) - 1;
  }

  private drive(netOf: Namer, token: Token): NetId {
    const net = netOf(token);
    this.spans[net] ??= token;
    return net;
  }

  private expand(model: Model, prefix: string, netOf: Namer): void {
    for (const names of model.names) {
      const { inputs, output, rows, value } = names;
      const table = this.tables.get(names) ?? tableOfCover(inputs.length, rows, value);
      if (prefix) this.tables.set(names, table);
      this.addLut({ inputs: inputs.map(netOf), output: this.drive(netOf, output), table }, inputs);
    }
    for (const { input, output, clock, edge, initial } of model.latches) {
      this.latches.push({
        input: netOf(input),
        output: this.drive(netOf, output),
        clock: clock ? netOf(clock) : NO_NET,
        edge,
        initial,
      });
      this.pinSpans.latches.push([input, clock ?? output]);
    }
    for (const cells of [model.names, model.latches])
      for (const { name, output } of cells)
        if (name) this.namedCells.set(prefix + name, netOf(output));
    model.subcircuits.forEach((subcircuit, rank) => {
      for (const { net } of subcircuit.bindings) netOf(net);
      const name = prefix + instanceName(subcircuit, rank);
      this.pending.push(() => this.instantiate(subcircuit, name, netOf));
    });
  }

  private instantiate(subcircuit: Subcircuit, name: string, outer: Namer): void {
    const ports = this.library.portsOf(subcircuit);
    const pins = subcircuit.bindings.map(({ port, net }) => {
      const isOutput = !ports?.inputs.has(port.text);
      return { port: port.text, isOutput, net: isOutput ? this.drive(outer, net) : outer(net) };
    });
    const bound = new Map<string, NetId>();
    for (const { port, net } of pins) {
      const first = bound.get(port);
      if (first === undefined) bound.set(port, net);
      else this.addLut({ inputs: [first], output: net, table: BUFFER }, [subcircuit.model]);
    }

    const flipFlop = yosysFlipFlop(subcircuit.model.text);
    const model = this.library.models.get(subcircuit.model.text);
    const inner = this.namer(`${name}/`, bound);
    if (flipFlop)
      this.addFlipFlop(flipFlop, (port) => inner({ ...subcircuit.model, text: port }), subcircuit);
    else if (model?.isBlackBox) {
      this.hardBlocks.push({ model: model.name.text, name, pins });
      const output = pins.find(({ isOutput }) => isOutput);
      if (output && subcircuit.name) this.namedCells.set(name, output.net);
      this.pinSpans.hardBlocks.push(subcircuit.bindings.map(({ net }) => net));
    } else if (model) this.expand(model, `${name}/`, inner);
  }

  private addLut(lut: Lut, pins: readonly Span[]): void {
    this.luts.push(lut);
    this.pinSpans.luts.push(pins);
  }

  private addFlipFlop(
    { edge, reads, next }: YosysFlipFlop,
    netAt: (port: string) => NetId,
    { model, bindings }: Subcircuit,
  ): void {
    const spanAt = (name: string): Span =>
      bindings.find(({ port }) => port.text === name)?.net ?? model;
    const output = netAt("Q");
    let input = netAt("D");
    if (reads.length > 1) {
      input = this.addNet(`${this.netNames[output]}$next`);
      this.spans[input] = model;
      const table = tableOf(reads.length, (minterm) =>
        next((port) => ((minterm >> reads.indexOf(port)) & 1) === 1),
      );
      this.addLut({ inputs: reads.map(netAt), output: input, table }, reads.map(spanAt));
    }
    this.latches.push({ input, output, clock: netAt("C"), edge, initial: 2 });
    this.pinSpans.latches.push(["D", "C"].map(spanAt));
  }
}
