/** Parses BLIF and EBLIF. After a mistake it goes on at the next directive. */
import { IntList } from "../../base/arrays";
import { type Span, startOf } from "../../base/source";
import { count } from "../../base/wording";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import { closestTo, quoted } from "../suggest";
import { type Line, linesOf, spanOf, type Token } from "../text/lines";
import { StoredNames } from "./stored-names";
import {
  type Binding,
  BLIF_RULES,
  DIRECTIVES,
  emptyModel,
  type LatchLine,
  type Model,
} from "./syntax";

/** Figures of timing and load, and properties to verify, for SIS and ABC. */
const IGNORED =
  /^\.(area|delay|wire|wire_load_slope|cycle|clock_event|latch_order|attrib|no_merge|and_gate_delay|ltlformula|onehot|(default_)?(input_(arrival|drive|required)|output_(required|load|arrival)|max_input_load))$/;
const UNSUPPORTED = new Map([
  [".mlatch", 'A library latch has no function without its library. Write it as a ".latch".'],
  [".flop", 'This form of flip-flop is not read. Write it as a ".latch".'],
  [".search", "Other files are not searched. Append their models to this file."],
  [".start_kiss", "A state table must be encoded and mapped to logic first."],
]);
const ASYNCHRONOUS = new Map([
  ["ah", "level-sensitive (active high)"],
  ["al", "level-sensitive (active low)"],
  ["as", "asynchronous"],
]);
const CELLS = new Set([".names", ".conn", ".barbuf", ".short", ".latch", ".subckt", ".gate"]);
const EXTENSIONS = new Set([".conn", ".cname", ".attr", ".param"]);
const DOTLESS = new Set(Object.keys(DIRECTIVES).map((keyword) => keyword.slice(1)));
const ROW_START = /^[01-]+$/;

export function parseBlif(findings: Findings): Model[] {
  return new Parser(findings).parse();
}

class Parser {
  private readonly models: Model[] = [];
  private model?: Model;
  private cover?: StoredNames;
  /** After a bad directive its rows mean nothing, and after `.exdc` or a state table nothing does. */
  private skipping?: "rows" | "model";
  /** What a `.cname` or `.param` would be about. */
  private cell?: { name?: string; hasParameters?: boolean };
  private cells = 0;
  private readonly bounds = new IntList();
  private readonly covers = new Map<string, string[]>();

  constructor(private readonly findings: Findings) {}

  parse(): Model[] {
    for (const line of linesOf(this.findings)) {
      if (this.skipping === "model" && line[0].text !== ".end") continue;
      if (line[0].text.startsWith(".")) this.directive(line);
      else this.plainLine(line);
      if (this.mustStop(line[0])) return [];
      const last = this.models.at(-1);
      if (last && (this.model || line[0].text === ".end"))
        last.span = { start: last.span.start, end: spanOf(line).end };
    }
    this.closeUnended();
    if (this.models.length === 0 && !this.findings.hasErrors) {
      this.syntax(
        startOf(this.findings.source).span,
        'The file holds no netlist. Expected ".model NAME".',
      );
    }
    return this.models;
  }

  /** What was read up to such a point is dropped, as it would only give false findings. */
  private mustStop(keyword: Token): boolean {
    if (CELLS.has(keyword.text)) this.cells++;
    const passed =
      (this.models.length > LIMITS.models && count(LIMITS.models, "model")) ||
      (this.cells > LIMITS.cells && count(LIMITS.cells, "cell"));
    if (passed) this.findings.pastLimit(keyword, `The file has more than the limit of ${passed}.`);
    return passed !== false || this.findings.isFull(BLIF_RULES["blif-syntax"]);
  }

  private plainLine(line: Line): void {
    const first = line[0];
    const isRow = ROW_START.test(first.text);
    if (!isRow && DOTLESS.has(first.text)) {
      const fixes = [
        {
          title: "Add the dot",
          source: this.findings.source,
          span: { start: first.start, end: first.end },
          newText: `.${first.text}`,
        },
      ];
      this.findings.add(
        BLIF_RULES["blif-syntax"],
        first,
        `Expected ".${first.text}": a directive starts with a dot.`,
        { fixes },
      );
      this.directive([{ ...first, text: `.${first.text}` }, ...line.slice(1)]);
    } else if (this.cover && (isRow || /^[01]$/.test(line[line.length - 1].text))) {
      this.row(this.cover, line);
    } else if (this.skipping !== "rows") {
      const what = isRow
        ? 'A cover row must follow ".names".'
        : `Expected a directive such as ".names", not ${quoted(first.text)}.`;
      this.syntax(spanOf(line), what);
      if (isRow) this.skipping = "rows";
    }
  }

  private directive(line: Line): void {
    const keyword = line[0];
    const fields = line.slice(1);
    if (this.cover) this.cover.rows = this.shared(this.cover.rows);
    this.cover = this.skipping = undefined;
    if (keyword.text === ".model") return this.open(line);
    if (!Object.hasOwn(DIRECTIVES, keyword.text)) return this.foreignDirective(line);
    if (!this.model && this.models.length > 0)
      this.syntax(keyword, `${quoted(keyword.text)} comes after ".end". Expected ".model".`);
    // As in SIS, a file may leave out its first ".model".
    const model =
      this.model ??
      this.startModel({ text: "top", start: keyword.start, end: keyword.start }, line);
    const { cell } = this;
    this.cell = undefined;
    model.isExtended ||= EXTENSIONS.has(keyword.text);

    switch (keyword.text) {
      case ".inputs":
      case ".outputs":
      case ".clock": {
        const ports =
          keyword.text === ".inputs"
            ? model.inputs
            : keyword.text === ".outputs"
              ? model.outputs
              : model.clocks;
        for (const field of fields) ports.push(field);
        return;
      }
      case ".names":
        if (fields.length === 0)
          return this.reject(model, line, 'Expected the inputs and the output after ".names".');
        this.cover = new StoredNames(this.findings.source.text, this.bounds, fields, spanOf(line));
        model.names.push((this.cell = this.cover));
        return;
      case ".conn":
      case ".barbuf":
      case ".short":
        if (fields.length !== 2)
          return this.reject(model, line, `Expected "${keyword.text} FROM TO".`);
        model.names.push({
          inputs: [fields[0]],
          output: fields[1],
          rows: ["1"],
          value: 1,
          span: spanOf(line),
        });
        return;
      case ".latch":
        return this.latch(model, line);
      case ".subckt":
      case ".gate":
        return this.subcircuit(model, line);
      case ".blackbox":
        model.isBlackBox = true;
        return;
      case ".end":
        this.model = undefined;
        return;
      default:
        this.cell = cell;
        if (fields.length === 0)
          this.syntax(keyword, `Expected a name after ${quoted(keyword.text)}.`);
        else if (cell && keyword.text === ".cname") cell.name = fields[0].text;
        else if (cell && keyword.text === ".param") cell.hasParameters = true;
    }
  }

  /** A netlist has few different covers. A copy for each LUT would keep the collector busy while the user types. */
  private shared(rows: string[]): string[] {
    const key = `${rows.length} ${rows.join()}`;
    if (!this.covers.has(key)) this.covers.set(key, rows);
    return this.covers.get(key) ?? rows;
  }

  private foreignDirective(line: Line): void {
    const [keyword, ...fields] = line;
    const advice = UNSUPPORTED.get(keyword.text);
    if (keyword.text === ".exdc" || IGNORED.test(keyword.text)) {
      const what = keyword.text === ".exdc" ? "The don't-care network" : quoted(keyword.text);
      this.findings.add(BLIF_RULES["ignored-directive"], keyword, `${what} is ignored.`);
      if (keyword.text === ".exdc") this.skipping = "model";
      return;
    }
    if (advice) this.findings.add(BLIF_RULES["unsupported-blif"], keyword, advice);
    else
      this.findings.unknown(
        BLIF_RULES["blif-syntax"],
        keyword,
        `Unknown directive ${quoted(keyword.text)}.`,
        Object.keys(DIRECTIVES),
      );
    const meant = advice ? undefined : closestTo(keyword.text, Object.keys(DIRECTIVES));
    if (meant) this.directive([{ ...keyword, text: meant }, ...fields]);
    else this.leaveUnread(this.model, line);
    if (keyword.text === ".start_kiss") {
      this.skipping = "model";
      for (const output of this.model?.outputs ?? []) this.model?.strays.push(output);
    }
  }

  private open(line: Line): void {
    this.closeUnended();
    if (line.length > 2) this.syntax(line[2], "A model has one name, without spaces.");
    this.startModel(line.at(1) ?? { text: "top", start: line[0].end, end: line[0].end }, line);
  }

  private startModel(name: Token, line: Line): Model {
    this.model = emptyModel(name, spanOf(line));
    this.models.push(this.model);
    return this.model;
  }

  private closeUnended(): void {
    if (!this.model) return;
    const { end } = this.model.span;
    const fixes = [
      {
        title: 'Add ".end"',
        source: this.findings.source,
        span: { start: end, end },
        newText: "\n.end",
      },
    ];
    this.findings.add(
      BLIF_RULES["missing-end"],
      { start: end - 1, end },
      'The model has no ".end". Was the file cut short?',
      { fixes },
    );
  }

  private row(cover: StoredNames, line: Line): void {
    const { width } = cover;
    const plane = width === 0 ? "" : line[0].text;
    const output = line[line.length - 1];
    cover.span = { start: cover.span.start, end: output.end };
    if (line.length !== (width === 0 ? 1 : 2) || output.text.length !== 1) {
      // The nets before the last may be meant as further outputs.
      for (const input of cover.inputs) this.model?.strays.push(input);
      const inputs =
        width === 0 ? "" : `${width} input ${width === 1 ? "column" : "columns"}, a space and `;
      return this.badRow(
        spanOf(line),
        `Expected ${inputs}one output column: a ".names" has exactly one output.`,
      );
    }
    if (plane.length !== width)
      return this.badRow(
        line[0],
        `This row has ${plane.length} input columns, and ${quoted(cover.output.text)} has ${width} inputs.`,
      );
    if (width > 0 && !ROW_START.test(plane))
      return this.badRow(line[0], 'An input column is "0", "1" or "-".');
    if (output.text !== "0" && output.text !== "1")
      return this.badRow(output, 'The output column is "0" or "1".');
    const value = output.text === "1" ? 1 : 0;
    if (cover.rows.length > 0 && value !== cover.value) {
      return this.badRow(
        output,
        "The rows of one cover must all end in 1 (the on-set) or all in 0 (the off-set).",
      );
    }
    cover.value = value;
    cover.rows.push(plane);
  }

  private badRow(span: Span, message: string): void {
    this.findings.add(BLIF_RULES["bad-cover"], span, message);
    // The other rows usually share the cause.
    this.cover = undefined;
    this.skipping = "rows";
  }

  private latch(model: Model, line: Line): void {
    const [, input, output, ...rest] = line;
    const usage = 'Expected ".latch INPUT OUTPUT [re|fe CLOCK] [0|1|2|3]".';
    const type = /^[a-z]/i.test(rest.at(0)?.text ?? "") ? rest.shift() : undefined;
    const clock = type && rest.shift();
    const initial = rest.shift();
    if (line.length < 3 || rest.length > 0) return this.reject(model, line, usage);
    const kind = type?.text.toLowerCase() ?? "re";
    if (type && ASYNCHRONOUS.has(kind)) {
      const message = `The latch ${quoted(output.text)} is ${ASYNCHRONOUS.get(kind)}, and the fabric has only edge-triggered flip-flops.`;
      this.findings.add(BLIF_RULES["unsupported-blif"], type, message);
    } else if (type && kind !== "re" && kind !== "fe") this.syntax(type, usage);
    else if (initial && !/^[0-3]$/.test(initial.text))
      this.syntax(initial, "The initial value is 0, 1, 2 (don't care) or 3 (unknown).");
    model.latches.push({
      input,
      output,
      clock: clock?.text === "NIL" ? undefined : clock,
      edge: kind === "fe" ? "falling" : "rising",
      initial: Number(initial?.text ?? 3) as LatchLine["initial"],
      span: spanOf(line),
    });
    this.cell = model.latches.at(-1);
  }

  private subcircuit(model: Model, line: Line): void {
    const bindings: Binding[] = [];
    for (const { text, start, end } of line.slice(2)) {
      const split = text.indexOf("=", 1);
      if (split < 0 || split === text.length - 1)
        return this.reject(model, line, `Expected PORT=NET, not ${quoted(text)}.`);
      bindings.push({
        port: { text: text.slice(0, split), start, end: start + split },
        net: { text: text.slice(split + 1), start: start + split + 1, end },
      });
    }
    const [keyword, name] = line;
    if (!name) return this.reject(model, line, `Expected a model name after "${keyword.text}".`);
    const gate = keyword.text === ".gate" ? keyword : undefined;
    model.subcircuits.push({ model: name, bindings, gate, span: spanOf(line) });
    this.cell = model.subcircuits.at(-1);
  }

  private reject(model: Model, line: Line, message: string): void {
    this.syntax(spanOf(line), message);
    this.leaveUnread(model, line);
  }

  private leaveUnread(model: Model | undefined, line: Line): void {
    this.skipping = "rows";
    for (const field of line.slice(1))
      model?.strays.push({ ...field, text: field.text.slice(field.text.indexOf("=") + 1) });
  }

  private syntax(span: Span, message: string): void {
    this.findings.add(BLIF_RULES["blif-syntax"], span, message);
  }
}
