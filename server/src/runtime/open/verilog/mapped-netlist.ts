/** From the JSON of Yosys to BLIF whose nets are named after the design's signals. */
import { quoted } from "../../../formats/suggest";
import { bitsOf, type MappedCell, mappedCells, readerCounts } from "./cells";
import type { YosysFinding } from "./findings";
import { bitName, modulesIn, type YosysBit, type YosysModule, type YosysWire } from "./yosys-json";

/** `src` is one or more places in our copies of the sources, as Yosys writes them. */
export interface MappedSignal {
  /** With the path of its instance, as in `uart.tx.bits`. */
  readonly name: string;
  readonly src: string;
  /** Those that survive: the name of the bit, and of its net. */
  readonly bits: readonly (readonly [bit: string, net: string])[];
}

export interface MappedNetlist {
  readonly top: string;
  readonly blif: string;
  readonly signals: readonly MappedSignal[];
  readonly findings: readonly YosysFinding[];
}

/** A net without a signal of its own is named after one that it leads to, then this, then a number. */
export const UNNAMED_MARK = "~";

const FLIP_FLOP = /^\$_DFF_[PN]_$/;

/** Nothing if the design has no top module. */
export function mappedNetlist(json: string): MappedNetlist | undefined {
  const found = modulesIn(json).find(([, { attributes }]) => attributes?.top !== undefined);
  return found && new NetlistWriter(...found).result();
}

/** BLIF gives these characters a meaning, and an escaped identifier may have them. */
const blifWord = (name: string): string => name.replace(/[\s#=\\]/g, "_");

class NetlistWriter {
  private readonly cells: readonly MappedCell[];
  private readonly readers: ReadonlyMap<YosysBit, number>;
  private readonly drivers = new Map<YosysBit, MappedCell | "input">();
  private readonly names = new Map<YosysBit, string>();
  private readonly taken = new Set<string>();
  private readonly findings: YosysFinding[] = [];
  private readonly ports: readonly { name: string; bit: YosysBit; isInput: boolean }[];
  /** Those that the design names, the outermost first. */
  private readonly wires: readonly [string, YosysWire][];
  private readonly constants = new Map<string, string>();

  constructor(
    private readonly top: string,
    private readonly module: YosysModule,
  ) {
    this.cells = mappedCells(module);
    this.readers = readerCounts(module, this.cells);
    this.ports = Object.entries(module.ports).flatMap(([port, wire]) =>
      wire.bits.map((bit, at) => ({
        name: this.unique(bitName(port, wire, at)),
        bit,
        isInput: wire.direction === "input",
      })),
    );
    const depth = (name: string): number => name.split(".").length;
    this.wires = Object.entries(module.netnames)
      .filter(([name]) => !name.startsWith("$") && !name.includes(".$"))
      .sort(([a], [b]) => depth(a) - depth(b));
  }

  result(): MappedNetlist {
    this.nameNets();
    this.checkCells();
    const signals = this.wires.map(([name, wire]) => ({
      name,
      src: wire.attributes?.src ?? "",
      bits: wire.bits.flatMap((bit, at) => {
        const net = this.names.get(bit);
        return net === undefined ? [] : [[bitName(name, wire, at), net] as const];
      }),
    }));
    return { top: this.top, blif: this.blif(), signals, findings: this.findings };
  }

  private unique(wanted: string): string {
    let name = blifWord(wanted);
    while (this.taken.has(name)) name += "_";
    this.taken.add(name);
    return name;
  }

  private nameNets(): void {
    const { drivers, names, ports } = this;
    for (const { bit, isInput } of ports) if (isInput) drivers.set(bit, "input");
    for (const cell of this.cells) for (const bit of bitsOf(cell.outputs)) drivers.set(bit, cell);
    const isNet = (bit: YosysBit): boolean =>
      !names.has(bit) &&
      (drivers.get(bit) === "input" || (drivers.has(bit) && this.readers.has(bit)));
    for (const { name, bit } of ports.toSorted((a, b) => Number(b.isInput) - Number(a.isInput)))
      if (isNet(bit)) names.set(bit, name);
    for (const [name, wire] of this.wires)
      wire.bits.forEach(
        (bit, at) => isNet(bit) && names.set(bit, this.unique(bitName(name, wire, at))),
      );

    // Backwards from the named nets, the nearest first. The map grows as it is walked.
    const counts = new Map<string, number>();
    const nameInputs = (cell: MappedCell, after: string): void => {
      const stem = after.split(UNNAMED_MARK)[0];
      for (const bit of bitsOf(cell.inputs).filter(isNet)) {
        counts.set(stem, (counts.get(stem) ?? 0) + 1);
        if (isNet(bit)) names.set(bit, this.unique(stem + UNNAMED_MARK + counts.get(stem)));
      }
    };
    for (const [bit, name] of names) {
      const driver = drivers.get(bit);
      if (typeof driver === "object") nameInputs(driver, name);
    }
    for (const cell of this.cells) nameInputs(cell, "unused");
  }

  private checkCells(): void {
    const refuse = (message: string, src?: string): unknown =>
      this.findings.push({ isError: true, message, src });
    for (const [name, { direction }] of Object.entries(this.module.ports))
      if (direction === "inout")
        refuse(
          `The port ${quoted(name)} is both read and driven, and a pad does only one of the two.`,
          this.module.netnames[name]?.attributes?.src,
        );
    const reported = new Set<string | undefined>();
    for (const { type, src, outputs } of this.cells) {
      if (!type.startsWith("$") || type === "$lut" || FLIP_FLOP.test(type) || reported.has(src))
        continue;
      reported.add(src);
      const signal = quoted(this.names.get(bitsOf(outputs)[0]) ?? "?");
      refuse(`${signal} needs a cell ${type}, which the fabric does not have.`, src);
    }
  }

  private netOf(bit: YosysBit): string {
    const value = bit === "1" ? "$true" : "$false";
    const name = this.names.get(bit) ?? this.constants.get(value);
    if (name !== undefined) return name;
    this.constants.set(value, this.unique(value));
    return this.netOf(bit);
  }

  private blif(): string {
    const listed = (isInput: boolean): string[] =>
      this.ports.flatMap((port) => (port.isInput === isInput ? port.name : []));
    const initial = new Map<YosysBit, string>();
    for (const { bits, attributes } of Object.values(this.module.netnames))
      bits.forEach((bit, at) => {
        const value = attributes?.init?.at(-1 - at);
        if (value === "0" || value === "1") initial.set(bit, value);
      });
    const boxes = new Map<string, Record<"inputs" | "outputs", Set<string>>>();
    const cells = this.cells.flatMap((cell) => {
      const { type, inputs, outputs } = cell;
      if (!bitsOf(outputs).some((bit) => this.names.has(bit)) && type.startsWith("$")) return [];
      if (type === "$lut") return this.lut(cell);
      if (FLIP_FLOP.test(type)) {
        const [d, q, clock] = [inputs.D, outputs.Q, inputs.C].map(([bit]) => this.netOf(bit));
        return `.latch ${d} ${q} ${type === "$_DFF_P_" ? "re" : "fe"} ${clock} ${initial.get(outputs.Q[0]) ?? 2}`;
      }
      const box = boxes.get(type) ?? { inputs: new Set<string>(), outputs: new Set<string>() };
      boxes.set(type, box);
      return `.subckt ${blifWord(type)} ${[...this.bindings(cell, "inputs", box.inputs), ...this.bindings(cell, "outputs", box.outputs)].join(" ")}`;
    });
    const buffers = this.ports.flatMap(({ name, bit, isInput }) =>
      isInput || this.names.get(bit) === name ? [] : `.names ${this.netOf(bit)} ${name}\n1 1`,
    );
    const constants = [...this.constants].map(
      ([value, name]) => `.names ${name}${value === "$true" ? "\n1" : ""}`,
    );
    const model = (
      name: string,
      inputs: Iterable<string>,
      outputs: Iterable<string>,
      body: string[],
    ): string =>
      [
        `.model ${blifWord(name)}`,
        [".inputs", ...inputs].join(" "),
        [".outputs", ...outputs].join(" "),
        ...body,
        ".end\n",
      ].join("\n");
    const sorted = (pins: Set<string>): string[] =>
      [...pins].sort(new Intl.Collator("en", { numeric: true }).compare);
    return [
      model(this.top, listed(true), listed(false), [...constants, ...cells, ...buffers]),
      ...[...boxes].map(([name, { inputs, outputs }]) =>
        model(name, sorted(inputs), sorted(outputs), [".blackbox"]),
      ),
    ].join("\n");
  }

  /** Outputs that nothing reads are left open. */
  private bindings(cell: MappedCell, side: "inputs" | "outputs", declared: Set<string>): string[] {
    return Object.entries(cell[side]).flatMap(([port, bits]) =>
      bits.flatMap((bit, at) => {
        const isBus = bits.length > 1 || cell.type === "multiply" || port.startsWith("addr");
        const pin = blifWord(isBus ? `${port}[${at}]` : port);
        declared.add(pin);
        return side === "outputs" && !this.names.has(bit) ? [] : `${pin}=${this.netOf(bit)}`;
      }),
    );
  }

  private lut({ inputs: { A: inputs }, outputs, table = "" }: MappedCell): string {
    const rows = [...table]
      .reverse()
      .flatMap((value, row) =>
        value === "1" ? `${inputs.map((_, at) => (row >> at) & 1).join("")} 1` : [],
      );
    return [
      `.names ${[...inputs, ...outputs.Y].map((bit) => this.netOf(bit)).join(" ")}`,
      ...rows,
    ].join("\n");
  }
}
