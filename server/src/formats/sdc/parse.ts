/** Reads an SDC file into statements whose values are of the kinds that their commands take. */
import type { Diagnostic, Rule } from "../../base/diagnostic";
import { type Source, type Span, startOf } from "../../base/source";
import { Findings } from "../findings";
import { megabytes } from "../limits";
import { numberHint } from "../numbers";
import { quoted } from "../suggest";
import {
  isSdcCommand,
  type ObjectKind,
  type Parameter,
  SDC_COMMANDS,
  SDC_QUERIES,
  SDC_RULES,
  type SdcCommandName,
  UNSUPPORTED_ADVICE,
} from "./commands";
import { type SdcLine, sdcLines, type SdcWord } from "./words";

export interface SdcValue extends Span {
  /** A time is in nanoseconds. Of a waveform, it is when the clock rises. */
  readonly number: number;
  readonly kind?: ObjectKind;
  /** Of a list of objects, or the one word of a name. */
  readonly patterns: readonly SdcWord[];
}

export interface SdcStatement {
  readonly command: SdcCommandName;
  readonly span: Span;
  /** By the name of the parameter. */
  readonly values: ReadonlyMap<string, readonly SdcValue[]>;
}

export interface SdcFile {
  readonly source: Source;
  readonly lines: readonly SdcLine[];
  /** Those without errors. */
  readonly statements: readonly SdcStatement[];
  readonly diagnostics: readonly Diagnostic[];
}

const SDC_LENGTH = 2 ** 20;
/** In nanoseconds or cycles. */
const LARGEST_VALUE = 1e6;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const parsed = new WeakMap<Source, SdcFile>();

/** Parses once for each `Source`, however many features ask. */
export function parseSdc(source: Source): SdcFile {
  const known = parsed.get(source);
  if (known) return known;
  const findings = new Findings(source);
  if (source.text.length > SDC_LENGTH)
    findings.pastLimit(startOf(source).span, `An SDC file has at most ${megabytes(SDC_LENGTH)}.`);
  const lines = findings.isPastLimit ? [] : sdcLines(findings);
  const statements = lines.flatMap((line) => new StatementReader(findings, line).read() ?? []);
  const file = { source, lines, statements, diagnostics: findings.diagnostics };
  parsed.set(source, file);
  return file;
}

/** Word processors and web pages turn the dash of an option into a longer one. */
export function isOptionWord({ form, text }: SdcWord): boolean {
  return form === "bare" && /^[-–—](?![\d.])/.test(text);
}

/** Whether it has no effect on setup times. */
export function isForHoldOnly({ values }: SdcStatement): boolean {
  return (
    (values.has("-hold") && !values.has("-setup")) || (values.has("-min") && !values.has("-max"))
  );
}

class StatementReader {
  private readonly values = new Map<string, SdcValue[]>();
  private isSound = true;

  constructor(
    private readonly findings: Findings,
    private readonly line: SdcLine,
  ) {}

  read(): SdcStatement | undefined {
    const [head, ...words] = this.line.words;
    const command = head.text;
    if (!isSdcCommand(command)) {
      const advice = UNSUPPORTED_ADVICE.get(command);
      const message = `The command ${quoted(command)} is not supported.${advice ? ` ${advice}` : ""}`;
      const near = advice ? [] : Object.keys(SDC_COMMANDS);
      this.findings.unknown(SDC_RULES["unsupported-sdc"], head, message, near);
      return undefined;
    }
    if (this.line.isBroken) return undefined;
    const { parameters, example } = SDC_COMMANDS[command];
    this.readArguments(command, words);
    for (const [name, { isRequired }] of Object.entries(parameters))
      if (isRequired && !this.values.has(name))
        this.refuse(
          head,
          `${command} needs ${name.startsWith("-") ? name : `its ${name}`}, as in "${example}".`,
        );
    const statement = { command, span: head, values: this.values };
    if (this.isSound) this.checkWhole(statement);
    return this.isSound ? statement : undefined;
  }

  private readArguments(command: SdcCommandName, words: readonly SdcWord[]): void {
    const { parameters } = SDC_COMMANDS[command];
    const names = Object.keys(parameters);
    const places = names.filter((name) => !name.startsWith("-"));
    for (let at = 0; at < words.length && this.isSound; at++) {
      const word = words[at];
      if (!isOptionWord(word)) {
        const name = places.find((place) => !this.values.has(place) || parameters[place].repeats);
        if (name) this.take(name, parameters[name], word);
        else this.refuse(word, `${command} takes no further value. Put several names in braces.`);
      } else if (!names.includes(word.text)) {
        const options = names.filter((name) => name.startsWith("-"));
        const message = `${quoted(word.text)} is not supported. ${command} takes ${options.join(", ")}.`;
        this.findings.unknown(SDC_RULES["unsupported-sdc"], word, message, options);
        this.isSound = false;
      } else {
        const parameter = parameters[word.text];
        const value = parameter.takes === "switch" ? word : words.at(++at);
        if (this.values.has(word.text) && !parameter.repeats)
          this.refuse(word, `${word.text} is given twice.`);
        else if (value && (value === word || !isOptionWord(value)))
          this.take(word.text, parameter, value);
        else this.refuse(word, `${word.text} needs a value.`);
      }
    }
  }

  private take(name: string, { takes }: Parameter, word: SdcWord): void {
    const value: SdcValue = { start: word.start, end: word.end, number: 0, patterns: [] };
    const add = (more: Partial<SdcValue>): void => {
      const list = this.values.get(name) ?? [];
      list.push({ ...value, ...more });
      this.values.set(name, list);
    };
    if (word.form === "bare" && word.text.startsWith("$"))
      return this.refuse(
        word,
        "Tcl's variables are not read. If this is a name, put it in braces.",
        SDC_RULES["unsupported-sdc"],
      );
    if (typeof takes !== "string") return add(this.objects(word, takes));
    if (takes === "switch") return add({});
    const items = word.form === "list" ? word.items : [word];
    if (word.form === "query")
      return this.refuse(
        word,
        "Tcl is not evaluated, so write the value itself.",
        SDC_RULES["unsupported-sdc"],
      );
    if (items.length !== (takes === "waveform" ? 2 : 1))
      return this.refuse(
        word,
        takes === "waveform"
          ? "Expected two times in braces, as in {0 2.5}."
          : "Expected one value.",
      );
    if (takes === "name") return add({ patterns: items });
    add({ number: items.map((item) => this.number(item, takes))[0] });
  }

  private number(word: SdcWord, takes: "time" | "duration" | "cycles" | "waveform"): number {
    const value = NUMBER.test(word.text) ? Number(word.text) : NaN;
    const least = takes === "duration" || takes === "cycles" ? 0 : -LARGEST_VALUE;
    if (value >= least && value <= LARGEST_VALUE && (takes !== "cycles" || Number.isInteger(value)))
      return value;
    const what = takes === "cycles" ? "a whole number of cycles" : "nanoseconds";
    this.refuse(
      word,
      `Expected ${what} from ${least} to ${LARGEST_VALUE}, not ${quoted(word.text)}.${numberHint(word.text)}`,
    );
    return 0;
  }

  private objects(word: SdcWord, kinds: readonly ObjectKind[]): Partial<SdcValue> {
    const patternsOf = (item: SdcWord): readonly SdcWord[] =>
      item.form === "list" ? item.items : [item];
    const [head, ...rest] = word.form === "query" ? word.items : [];
    const query = head && SDC_QUERIES.get(head.text);
    const option = rest.find(isOptionWord);
    const unsupported = SDC_RULES["unsupported-sdc"];
    if (word.form === "query" && !(query && kinds.includes(query.kind))) {
      const allowed = kinds.map((kind) => `[get_${kind} …]`).join(" or ");
      this.refuse(word, `Only ${allowed} is supported here.`, unsupported);
    } else if (option) this.refuse(option, `${head.text} takes no options.`, unsupported);
    else if (query?.isAll && rest.length > 0) this.refuse(rest[0], `${head.text} takes no names.`);
    const patterns = query?.isAll
      ? [{ ...head, text: "*" }]
      : (query ? rest : [word]).flatMap(patternsOf);
    if (patterns.length === 0) this.refuse(word, "Expected one name or more.");
    return { kind: query?.kind ?? kinds[0], patterns };
  }

  private checkWhole(statement: SdcStatement): void {
    const { command, span, values } = statement;
    const cycles = values.get("cycles")?.[0];
    if (
      command === "create_clock" &&
      !values.has("-name") &&
      (!values.has("nets") || values.has("-add"))
    )
      this.refuse(
        span,
        values.has("nets")
          ? "With -add, a clock needs a -name."
          : "create_clock needs the nets of a clock, or a -name for a virtual one.",
      );
    else if (isForHoldOnly(statement))
      this.findings.add(
        SDC_RULES["hold-not-analysed"],
        span,
        "This concerns only hold times. They are not analysed, so it has no effect.",
      );
    else if (cycles?.number === 0) this.refuse(cycles, "A path takes one cycle or more.");
  }

  /** One mistake gives one diagnostic. */
  private refuse(span: Span, message: string, rule: Rule = SDC_RULES["sdc-syntax"]): void {
    if (this.isSound) this.findings.add(rule, span, message);
    this.isSound = false;
  }
}
