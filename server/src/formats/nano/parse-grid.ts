import { type Checked, defineRules } from "../../base/diagnostic";
import { type Source, type Span, startOf } from "../../base/source";
import { Findings } from "../findings";
import { LIMITS } from "../limits";
import { quoted } from "../suggest";
import { type Line, linesOf, spanOf, type Token } from "../text/lines";
import {
  COMPLEMENTS,
  type Crosspoint,
  GRID_FORMAT,
  GRID_VERSION,
  type GridLatch,
  type NanoGrid,
  type Rails,
} from "./grid";
import { NANO_LIMITS } from "./limits";
import {
  blockName,
  crossingOf,
  isOnBorder,
  isSameBlock,
  type NanoWire,
  parseWire,
  placeOfWire,
  ROW,
  wireName,
  wireProblem,
} from "./wires";

export const GRID_RULES = defineRules({
  "nanogrid-syntax": ["error", "A line of a diode grid is unknown, misplaced or incomplete."],
  "nanogrid-geometry": ["error", "A diode grid names a wire or crosspoint that its fabric lacks."],
  "nanogrid-conflict": ["error", "A diode grid drives a wire twice, or uses a name twice."],
  "nanogrid-loop": ["error", "The crosspoints of a diode grid form a loop without a latch."],
  "nanogrid-undriven": ["warning", "A wire of a diode grid is read, and nothing drives it."],
});

/** Each statement: what follows its keyword, and what it says. The first six open a file, in this order. */
export const GRID_STATEMENTS = {
  [GRID_FORMAT]: ["VERSION", "The version of this format."],
  model: ["NAME", "The name of the design."],
  grid: ["SIDE", "Blocks along each edge of the fabric."],
  rows: ["COUNT", "Rows of each nanoblock."],
  columns: ["COUNT", "Columns of each nanoblock."],
  complements: [
    "dual|free",
    "Whether a complement needs wires of its own, or any diode may invert.",
  ],
  input: ["NAME WIRE|- WIRE|-", "A pad, which drives its value and its complement."],
  output: ["NAME WIRE", "A pad, which reads a wire."],
  latch: [
    "NAME WIRE|- WIRE|- WIRE 0|1|2|3 rising|falling [CLOCK input|wire]",
    "A latch: its value and complement, the wire that it stores, its first value and its clock.",
  ],
  constant: [
    "WIRE",
    "A wire that is meant to have no diode. Such a column is 1, and such a row 0.",
  ],
  diode: [
    "FROM TO",
    "A crosspoint of a nanoblock. Those onto a column form an AND, and onto a row an OR.",
  ],
  switch: [
    "FROM TO",
    "A crosspoint of a switch block, which passes a signal to the next nanoblock.",
  ],
  end: ["", "The last line, which shows that the file is whole."],
} as const;

type Keyword = keyof typeof GRID_STATEMENTS;
const KEYWORDS = Object.keys(GRID_STATEMENTS) as Keyword[];
const OPENING = KEYWORDS.slice(0, KEYWORDS.indexOf("input"));

export interface GridFile {
  readonly grid: NanoGrid;
  /** Where each driven wire is first driven, and where each output is named. */
  readonly drivers: ReadonlyMap<NanoWire, Span>;
  readonly outputSpans: readonly Span[];
}

export function parseGrid(source: Source): Checked<GridFile> {
  const findings = new Findings(source);
  const reader = new GridReader(findings);
  for (const line of linesOf(findings))
    if (!reader.read(line)) return findings.checked<GridFile>(undefined);
  return findings.checked(reader.finish());
}

/** Ends the reading of a line whose mistake has been reported. */
const SKIP_LINE = new Error();

class GridReader {
  private readonly grid = {
    model: "",
    side: 0,
    rows: 0,
    columns: 0,
    complements: "dual" as NanoGrid["complements"],
    inputs: [] as Rails[],
    outputs: [] as NanoGrid["outputs"][number][],
    latches: [] as GridLatch[],
    constants: [] as NanoWire[],
    crosspoints: [] as Crosspoint[],
  };
  private readonly drivers = new Map<NanoWire, Span>();
  private readonly diodesOnto = new Map<NanoWire, Set<NanoWire>>();
  private readonly firstReads = new Map<NanoWire, Span>();
  private readonly signalNames = new Set<string>();
  private readonly outputSpans = new Map<string, Span>();
  private readonly clocks: Token[] = [];
  private linesRead = 0;
  private hasEnded = false;

  constructor(private readonly findings: Findings) {}

  /** False if nothing after this line can be understood. */
  read(line: Line): boolean {
    const expected = OPENING.at(this.linesRead++);
    try {
      const keyword = this.keywordOf(line, expected);
      if (expected) this.readOpening(keyword, line[1]);
      else this.readStatement(keyword, line);
      return true;
    } catch (error) {
      if (error !== SKIP_LINE) throw error;
      return !expected && !this.hasEnded && !this.findings.isFull(GRID_RULES["nanogrid-syntax"]);
    }
  }

  finish(): GridFile {
    const { findings, grid, drivers } = this;
    const { source } = findings;
    if (!this.hasEnded && !findings.isPastLimit) {
      const end = source.text.trimEnd().length;
      const [span, message] =
        this.linesRead === 0
          ? [startOf(source).span, `A diode grid starts with "${GRID_FORMAT} ${GRID_VERSION}".`]
          : [{ start: end, end }, 'The file has no "end". It may have been cut short.'];
      findings.add(GRID_RULES["nanogrid-syntax"], span, message);
    }
    const inputs = new Set(grid.inputs.map(({ name }) => name));
    for (const clock of this.clocks.filter(({ text }) => !inputs.has(text)))
      findings.unknown(
        GRID_RULES["nanogrid-syntax"],
        clock,
        `No input is called ${quoted(clock.text)}.`,
        inputs,
      );
    for (const [wire, span] of findings.hasErrors ? [] : this.firstReads) {
      if (drivers.has(wire)) continue;
      const message = `Nothing drives ${wireName(wire)}, so its resistor holds it at ${placeOfWire(wire).axis === ROW ? 0 : 1}.`;
      findings.add(GRID_RULES["nanogrid-undriven"], span, message);
    }
    return { grid, drivers, outputSpans: [...this.outputSpans.values()] };
  }

  private keywordOf(line: Line, expected: Keyword | undefined): Keyword {
    const keyword = KEYWORDS.find((word) => word === line[0].text.toLowerCase());
    if (this.hasEnded) this.refuse("nanogrid-syntax", spanOf(line), 'Nothing may follow "end".');
    if (expected && keyword !== expected) {
      const message = `Expected "${expected} ${GRID_STATEMENTS[expected][0]}". A diode grid opens with ${OPENING.join(", ")}.`;
      this.refuse("nanogrid-syntax", line[0], message);
    }
    if (!keyword) {
      const message = `Unknown statement ${quoted(line[0].text)}.`;
      this.findings.unknown(GRID_RULES["nanogrid-syntax"], line[0], message, KEYWORDS);
      throw SKIP_LINE;
    }
    if (!expected && OPENING.includes(keyword))
      this.refuse("nanogrid-syntax", line[0], `"${keyword}" is given twice.`);
    const [usage] = GRID_STATEMENTS[keyword];
    const lengths = [usage.replace(/\[.*/, ""), usage].map(
      (form) => form.match(/\S+/g)?.length ?? 0,
    );
    if (!lengths.includes(line.length - 1))
      this.refuse("nanogrid-syntax", spanOf(line), `Expected "${`${keyword} ${usage}`.trim()}".`);
    return keyword;
  }

  private readOpening(keyword: Keyword, value: Token): void {
    const { grid } = this;
    if (keyword === "model") grid.model = value.text;
    else if (keyword === "grid") grid.side = this.whole(value, LIMITS.gridSide);
    else if (keyword === "rows" || keyword === "columns")
      grid[keyword] = this.whole(value, NANO_LIMITS.wires);
    else if (keyword === "complements") grid.complements = this.oneOf(value, COMPLEMENTS);
    else if (value.text !== String(GRID_VERSION)) {
      const advice = Number(value.text) > GRID_VERSION ? " Update cya." : "";
      this.refuse(
        "nanogrid-syntax",
        value,
        `This release reads version ${GRID_VERSION} of this format.${advice}`,
      );
    }
  }

  private readStatement(keyword: Keyword, line: Line): void {
    const { grid } = this;
    const [, first, second] = line;
    if (keyword === "end") this.hasEnded = true;
    else if (keyword === "constant") grid.constants.push(this.drive(first));
    else if (keyword === "latch") grid.latches.push(this.latch(line));
    else if (keyword === "input") {
      const input = this.rails(line);
      this.checkPad(line, [input.value, input.complement]);
      grid.inputs.push(input);
    } else if (keyword === "output") {
      if (this.outputSpans.has(first.text))
        this.refuse("nanogrid-conflict", first, `Two outputs are called ${quoted(first.text)}.`);
      const wire = this.readFrom(second);
      this.checkPad(line, [wire]);
      this.outputSpans.set(first.text, first);
      grid.outputs.push({ name: first.text, wire });
    } else grid.crosspoints.push(this.crosspoint(keyword === "diode", line));
  }

  private rails([, name, ...wires]: Line): Rails {
    if (this.signalNames.has(name.text))
      this.refuse(
        "nanogrid-conflict",
        name,
        `Another input or latch is called ${quoted(name.text)}.`,
      );
    this.signalNames.add(name.text);
    const [value, complement] = wires
      .slice(0, 2)
      .map((wire) => (wire.text === "-" ? undefined : this.drive(wire)));
    return { name: name.text, value, complement };
  }

  private latch(line: Line): GridLatch {
    const rails = this.rails(line);
    const data = this.readFrom(line[4]);
    const initial = Number(this.oneOf(line[5], ["0", "1", "2", "3"])) as GridLatch["initial"];
    const edge = this.oneOf(line[6], ["rising", "falling"] as const);
    const clockKind = line.length > 7 && this.oneOf(line[8], ["input", "wire"]);
    const clockWire = clockKind === "wire" ? this.readFrom(line[7]) : undefined;
    if (clockKind === "input") this.clocks.push(line[7]);
    this.checkOneBlock(line, [data, rails.value, rails.complement, clockWire]);
    return { ...rails, data, initial, edge, clock: clockWire ?? line.at(7)?.text };
  }

  private crosspoint(isDiode: boolean, line: Line): Crosspoint {
    const [, source, target] = line;
    const isInverted = source.text.startsWith("!");
    if (isInverted && !(isDiode && this.grid.complements === "free"))
      this.refuse(
        "nanogrid-geometry",
        source,
        'Only a diode of a grid with "complements free" can invert.',
      );
    const from = this.readFrom(isInverted ? { ...source, text: source.text.slice(1) } : source);
    const to = this.wire(target);
    if (!crossingOf(from, to) || isSameBlock(from, to) !== isDiode) {
      const rule = isDiode
        ? "A diode joins a row and a column of one nanoblock."
        : "A switch joins a wire that leaves a nanoblock to one that crosses it in the next switch block.";
      this.refuse("nanogrid-geometry", spanOf(line), `There is no such crosspoint. ${rule}`);
    }
    const others = isDiode ? this.diodesOnto.get(to) : undefined;
    if (others?.has(from) || this.diodesOnto.get(from)?.has(to))
      this.refuse("nanogrid-conflict", spanOf(line), "This crosspoint is given twice.");
    if (!others) this.drive(target);
    if (isDiode) this.diodesOnto.set(to, (others ?? new Set<NanoWire>()).add(from));
    return { from, to, isInverted };
  }

  private checkPad(line: Line, wires: readonly (NanoWire | undefined)[]): void {
    const wire = this.checkOneBlock(line, wires);
    const place = wire === undefined ? undefined : placeOfWire(wire);
    if (place && !isOnBorder(place.x, place.y, this.grid.side))
      this.refuse(
        "nanogrid-geometry",
        spanOf(line),
        `A pad lies on the border, and ${blockName(place)} does not.`,
      );
  }

  private checkOneBlock(
    line: Line,
    given: readonly (NanoWire | undefined)[],
  ): NanoWire | undefined {
    const wires = given.filter((wire) => wire !== undefined);
    if (wires.some((wire) => !isSameBlock(wire, wires[0])))
      this.refuse("nanogrid-geometry", spanOf(line), "These wires must be of one nanoblock.");
    return wires.at(0);
  }

  private drive(token: Token): NanoWire {
    const wire = this.wire(token);
    const span = this.drivers.get(wire);
    if (span) {
      const related = [{ source: this.findings.source, span, message: "It is first driven here." }];
      const message = `${wireName(wire)} has a driver already. Only diodes can share a wire.`;
      this.findings.add(GRID_RULES["nanogrid-conflict"], token, message, { related });
      throw SKIP_LINE;
    }
    this.drivers.set(wire, { start: token.start, end: token.end });
    return wire;
  }

  private readFrom(token: Token): NanoWire {
    const wire = this.wire(token);
    if (!this.firstReads.has(wire)) this.firstReads.set(wire, token);
    return wire;
  }

  private wire(token: Token): NanoWire {
    const wire = parseWire(token.text);
    if (wire === undefined)
      this.refuse(
        "nanogrid-syntax",
        token,
        `Expected a wire such as x2y4.r0 or x2y4.c3, not ${quoted(token.text)}.`,
      );
    const problem = wireProblem(wire, this.grid);
    if (problem) this.refuse("nanogrid-geometry", token, problem);
    return wire;
  }

  private whole(token: Token, most: number): number {
    const value = /^\d+$/.test(token.text) ? Number(token.text) : 0;
    if (value < 1 || value > most)
      this.refuse(
        "nanogrid-syntax",
        token,
        `Expected a whole number from 1 to ${most}, not ${quoted(token.text)}.`,
      );
    return value;
  }

  private oneOf<Word extends string>(token: Token, words: readonly Word[]): Word {
    const word = words.find((choice) => choice === token.text.toLowerCase());
    if (!word)
      this.refuse(
        "nanogrid-syntax",
        token,
        `Expected ${words.join(" or ")}, not ${quoted(token.text)}.`,
      );
    return word;
  }

  private refuse(code: keyof typeof GRID_RULES, span: Span, message: string): never {
    this.findings.add(GRID_RULES[code], span, message);
    throw SKIP_LINE;
  }
}
