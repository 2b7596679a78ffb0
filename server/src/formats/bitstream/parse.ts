/** Reads a text bitstream line by line. A bad line gets one diagnostic, and the rest is still read. */
import { IntList } from "../../base/arrays";
import { diagnose, type Diagnostic, type Rule } from "../../base/diagnostic";
import { RowsBuilder } from "../../base/rows";
import { type Source, type Span, startOf } from "../../base/source";
import { LIMIT_RULES, LIMITS, megabytes } from "../limits";
import { MAX_COORDINATE, MAX_INDEX, parseSite, Part, partOf, type Site } from "../resource-name";
import {
  BITSTREAM_RULES,
  type BitstreamDocument,
  type BitstreamFormat,
  type BitstreamHeader,
  type Name,
  NEWEST_FORMAT,
  type StoredBlock,
  type StoredLatch,
  type StoredLut,
  type StoredNet,
  type StoredPad,
} from "./document";
import { parseFormPin, type StoredForm } from "./forms";
import { Checksum, unquote, type Word, wordsOf } from "./words";

export interface ParsedBitstream {
  /** Missing if a line could not be read. A wrong checksum alone leaves it. */
  readonly document?: BitstreamDocument;
  readonly diagnostics: readonly Diagnostic[];
}

const MAX_DIAGNOSTICS = 100;
/** Of the primitives, pins and edges of a block. */
const MAX_PART = 9_999_999;

class LineError extends Error {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

/** The words of one line after its keyword, taken from the left. */
class Fields {
  private next = 1;

  constructor(private readonly words: readonly Word[]) {}

  get isAtEnd(): boolean {
    return this.next >= this.words.length;
  }

  take<T>(expected: string, read: (text: string) => T | undefined): T {
    const word = this.words.at(this.next++);
    const value = word && read(word.text);
    if (value !== undefined) return value;
    const { span } = word ?? this.words[this.words.length - 1];
    throw new LineError(
      span,
      `Expected ${expected}${word ? `, not "${word.text.slice(0, 60)}"` : " after this"}.`,
    );
  }

  name(): Name {
    const span = this.words.at(this.next)?.span;
    return { text: this.take("a name", unquote), span };
  }

  count(least: number, most: number): number {
    return this.take(`a whole number from ${least} to ${most}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most
        ? Number(text)
        : undefined,
    );
  }

  site(part: Part, example: string): Site {
    return this.take(`a site such as ${example}`, (text) => {
      const site = parseSite(text);
      return site !== undefined && partOf(site) === part ? site : undefined;
    });
  }

  table(): bigint {
    return this.take("a truth table in hexadecimal", (text) =>
      /^[\da-f]{1,1024}$/i.test(text) ? BigInt(`0x${text}`) : undefined,
    );
  }

  rest<T>(read: () => T): T[] {
    const values: T[] = [];
    while (!this.isAtEnd) values.push(read());
    return values;
  }

  end(): void {
    if (!this.isAtEnd)
      throw new LineError(this.words[this.next].span, "Expected the end of the line.");
  }
}

export function parseBitstreamText(source: Source): ParsedBitstream {
  return new Parser(source).parse();
}

class Parser {
  private readonly diagnostics: Diagnostic[] = [];
  private readonly checksum = new Checksum();
  private readonly header: { -readonly [Key in keyof BitstreamHeader]?: BitstreamHeader[Key] } = {};
  private readonly fabricLines: string[] = [];
  private readonly channelLines: string[] = [];
  private readonly sdcLines: string[] = [];
  private readonly inputs: StoredPad[] = [];
  private readonly outputs: StoredPad[] = [];
  private readonly cells: (StoredLut | StoredLatch)[] = [];
  private readonly forms: StoredForm[] = [];
  private readonly blocks: StoredBlock[] = [];
  private readonly nets: StoredNet[] = [];
  private readonly paths = new RowsBuilder();
  private readonly pathOffsets = new IntList();
  private readonly knownSites = new Map<string, Site | undefined>();
  private version?: BitstreamFormat;
  private stated?: Name;

  constructor(private readonly source: Source) {}

  parse(): ParsedBitstream {
    const { source, diagnostics } = this;
    for (const { 0: line, index } of source.text.matchAll(/[^\r\n]+/g)) {
      if (line.length > LIMITS.lineLength) {
        this.report(
          LIMIT_RULES["past-limit"],
          { start: index, end: index + 1 },
          `This line is longer than the limit of ${megabytes(LIMITS.lineLength)}.`,
        );
        return { diagnostics };
      }
      this.readLine(line, index);
      if (diagnostics.length >= MAX_DIAGNOSTICS || (diagnostics.length > 0 && !this.version))
        return { diagnostics };
    }
    const isWellFormed = diagnostics.length === 0;
    if (!this.stated) {
      const end = source.text.trimEnd().length;
      const span = { start: Math.max(0, end - 1), end };
      this.report(
        BITSTREAM_RULES["bitstream-damaged"],
        span,
        "The bitstream ends before its checksum: it was cut short.",
      );
      return { diagnostics };
    }
    if (!isWellFormed) return { diagnostics };
    this.verify(this.stated);
    return { document: this.document(), diagnostics };
  }

  private readLine(line: string, offset: number): void {
    const fabricLine = /^\s*\| ?/.exec(line);
    if (fabricLine && this.version && !this.stated) {
      this.fabricLines.push(line.slice(fabricLine[0].length));
      this.checksum.addFabricLine(line.slice(fabricLine[0].length));
      return;
    }
    const words = wordsOf(line, offset);
    if (words.length === 0) return;
    try {
      const fields = new Fields(words);
      if (this.stated) throw new LineError(words[0].span, "Nothing may follow the checksum.");
      if (this.version) this.readStatement(words[0], fields);
      else this.readVersion(words[0], fields);
      fields.end();
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      this.report(BITSTREAM_RULES["bitstream-syntax"], error.span, error.message);
    }
    if (!this.stated) this.checksum.add(words.map(({ text }) => text).join(" "));
  }

  private readVersion(keyword: Word, fields: Fields): void {
    if (keyword.text !== "cya-bitstream") {
      throw new LineError(
        keyword.span,
        'This is not a CYA bitstream: it does not start with "cya-bitstream".',
      );
    }
    const version = fields.count(1, 9999);
    if (version <= NEWEST_FORMAT) this.version = version as BitstreamFormat;
    else
      this.report(BITSTREAM_RULES["bitstream-version"], keyword.span, newerVersionMessage(version));
  }

  private readStatement(keyword: Word, fields: Fields): void {
    const { header } = this;
    switch (keyword.text) {
      case "design":
        header.design = fields.name();
        return;
      case "grid":
        header.grid = {
          width: fields.count(1, MAX_COORDINATE - 1),
          height: fields.count(1, MAX_COORDINATE - 1),
        };
        return;
      case "tracks":
        header.tracks = {
          base: fields.count(1, MAX_INDEX),
          reserved: fields.count(0, MAX_INDEX),
          min: fields.isAtEnd ? undefined : fields.count(1, MAX_INDEX),
        };
        return;
      case "alternatives":
        header.limit = fields.count(0, 9999);
        return;
      case "fabric":
      case "imported":
        header.isImported = keyword.text === "imported";
        header.fabric = fields.name();
        header.fingerprint = fields.name();
        return;
      case "channels":
        this.channelLines.push(fields.name().text);
        return;
      case "sdc":
        this.sdcLines.push(fields.name().text);
        return;
      case "checksum":
        this.stated = fields.name();
        return;
      case "form":
        this.forms.push({
          span: keyword.span,
          of: fields.table(),
          table: fields.table(),
          pins: fields.rest(() => fields.take("an input such as 2 or !0", parseFormPin)),
        });
        return;
      case "input":
      case "output":
      case "lut":
      case "latch":
        return this.readLogic(keyword.text, fields);
      case "pins":
      case "block":
      case "cell":
      case "wire":
      case "clock":
        return this.readInside(keyword, fields);
      default:
        return this.readRouting(keyword, fields);
    }
  }

  private readLogic(keyword: "input" | "output" | "lut" | "latch", fields: Fields): void {
    const block = this.blocks.at(-1);
    const cells = block?.cells ?? this.cells;
    const site = (): Site =>
      block ? fields.count(0, MAX_PART) : fields.site(Part.lut, "x2y3.lut1");
    if (keyword === "input") {
      const [pin, name] = [fields.site(Part.output, "x0y3.out1"), fields.name()];
      this.inputs.push({ pin, name, net: name });
    } else if (keyword === "output") {
      this.outputs.push({
        pin: fields.site(Part.input, "x0y3.in1"),
        name: fields.name(),
        net: fields.name(),
      });
    } else if (keyword === "lut") {
      cells.push({
        site: site(),
        output: fields.name(),
        table: fields.table(),
        inputs: fields.rest(() => fields.name()),
      });
    } else {
      cells.push({
        site: site(),
        output: fields.name(),
        input: fields.name(),
        initial: fields.count(0, 3) as StoredLatch["initial"],
        edge: fields.take('"rising" or "falling"', (text) =>
          text === "rising" || text === "falling" ? text : undefined,
        ),
        clock: fields.isAtEnd ? undefined : fields.name(),
      });
    }
  }

  private readInside(keyword: Word, fields: Fields): void {
    const [block, lut] = [this.blocks.at(-1), this.cells.at(-1)];
    const part = (): number => fields.count(0, MAX_PART);
    if (keyword.text === "block") {
      const type = fields.name();
      const [x, y] = [fields.count(0, MAX_COORDINATE), fields.count(0, MAX_COORDINATE)];
      this.blocks.push({
        type,
        place: { x, y, slot: fields.count(0, MAX_INDEX) },
        cells: [],
        wires: [],
      });
    } else if (keyword.text === "pins") {
      if (!lut || !("table" in lut) || block)
        throw new LineError(keyword.span, 'This must follow a "lut" line.');
      lut.pins = fields.rest(part);
    } else if (!block) {
      throw new LineError(keyword.span, 'This must follow a "block" line.');
    } else if (keyword.text === "cell") {
      const head = { site: part(), lane: part(), model: fields.name().text, name: fields.name() };
      const pins = fields.rest(() => ({
        isOutput: fields.take('"in" or "out"', (text) =>
          text === "in" || text === "out" ? text === "out" : undefined,
        ),
        port: fields.name().text,
        net: fields.name(),
      }));
      block.cells.push({ ...head, pins });
    } else {
      const net = keyword.text === "wire" ? fields.name() : undefined;
      block.wires.push({ net, start: part(), edges: fields.rest(part) });
    }
  }

  private readRouting(keyword: Word, fields: Fields): void {
    const net = this.nets.at(-1);
    const sink = net?.sinks.at(-1);
    if (keyword.text === "net") {
      this.nets.push({ name: fields.name(), sinks: [], moves: [] });
    } else if (keyword.text === "moves" && net) {
      net.moves = fields.rest(() => fields.site(Part.lut, "x2y3.lut1"));
    } else if (keyword.text === "test" && net) {
      const name = fields.name();
      const picoseconds = fields.take("a delay budget in picoseconds", (text) =>
        /^\d{1,12}(\.\d+)?$/.test(text) ? Number(text) : undefined,
      );
      net.sinks.push({
        name,
        budgetFemtoseconds: Math.round(picoseconds * 1000),
        firstPath: this.paths.count,
        pathCount: 0,
      });
    } else if (sink && keyword.text === (sink.pathCount === 0 ? "base" : "alt")) {
      sink.pathCount++;
      this.pathOffsets.push(keyword.span.start);
      this.paths.add(
        fields.rest(() => fields.take("a pin or wire such as x3y4.h7", this.readSite)),
      );
    } else {
      const order =
        'Each "net" holds "test" lines, and each of those one "base" and then any "alt" lines.';
      throw new LineError(
        keyword.span,
        `"${keyword.text.slice(0, 60)}" is not expected here. ${order}`,
      );
    }
  }

  private readonly readSite = (text: string): Site | undefined => {
    let site = this.knownSites.get(text);
    if (site === undefined) this.knownSites.set(text, (site = parseSite(text)));
    return site;
  };

  private verify({ text, span = startOf(this.source).span }: Name): void {
    const { source } = this;
    const actual = this.checksum.digest();
    if (text === actual) return;
    const message = "The bitstream was changed after it was written: its checksum does not match.";
    const fixes = [
      { title: "Accept the changes and update the checksum", source, span, newText: actual },
    ];
    this.diagnostics.push(
      diagnose(BITSTREAM_RULES["bitstream-damaged"], { source, span }, message, { fixes }),
    );
  }

  private document(): BitstreamDocument | undefined {
    const { design, grid, tracks, limit, fabric, fingerprint, isImported = false } = this.header;
    const format = this.version;
    if (!format || !design || !grid || !tracks || limit === undefined || !fabric || !fingerprint) {
      const message =
        'A bitstream needs "design", "grid", "tracks", "alternatives" and "fabric" lines.';
      this.report(BITSTREAM_RULES["bitstream-syntax"], startOf(this.source).span, message);
      return undefined;
    }
    const { inputs, outputs, cells, nets } = this;
    const fabricText = `${this.fabricLines.join("\n")}\n`;
    const routing = { nets, paths: this.paths.finish(), pathOffsets: this.pathOffsets.view() };
    return {
      format,
      design,
      grid,
      tracks,
      limit,
      fabric,
      fingerprint,
      fabricText,
      isImported,
      channels: this.channelLines.join("\n") || undefined,
      sdc: this.sdcLines.length > 0 ? this.sdcLines.join("\n") : undefined,
      inputs,
      outputs,
      cells,
      blocks: this.blocks,
      forms: this.forms,
      ...routing,
    };
  }

  private report(rule: Rule, span: Span, message: string): void {
    this.diagnostics.push(diagnose(rule, { source: this.source, span }, message));
  }
}

export function newerVersionMessage(version: number): string {
  return `This bitstream has format ${version}, and this release reads up to ${NEWEST_FORMAT}. Update cya.`;
}
