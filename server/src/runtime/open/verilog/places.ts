/** From what Yosys says of our copies back to the user's files. */
import { diagnose, type Diagnostic } from "../../../base/diagnostic";
import { type Location, type Source, startOf } from "../../../base/source";
import { LIMITS } from "../../../formats/limits";
import type { YosysFinding } from "./findings";
import { VERILOG_RULES } from "./rules";
import { codeOf, type StagedDesign } from "./staging";

const PLACE = /(cya-\d+\.s?v):(\d+)(?:\.(\d+)(?:-(\d+)\.(\d+))?)?/g;
const LONGEST_MESSAGE = 400;

export const IDENTIFIER = /[A-Za-z_][\w$]*/g;

interface Outline {
  readonly code: string;
  readonly lineStarts: readonly number[];
}

export class Places {
  private readonly outlines = new Map<Source, Outline>();

  constructor(private readonly staged: StagedDesign) {}

  get start(): Location {
    return startOf([...this.staged.sources.values()][0]);
  }

  /** Of the places in `src`, the one that declares the name. The others are of its instances. */
  declaration(name: string, src: string): Location | undefined {
    const found = [...src.matchAll(PLACE)].flatMap((place) => {
      const line = this.lineAt(place);
      const word = line && this.wordIn(line, name, Number(place[3] ?? 1) - 1);
      return word ? { word, isExact: Number(place[5]) - Number(place[3]) === name.length } : [];
    });
    return (found.find(({ isExact }) => isExact) ?? found.at(-1))?.word;
  }

  /** Where a name is first written. */
  firstMention(name: string): Location | undefined {
    for (const source of this.staged.sources.values()) {
      const found = this.wordIn({ source, span: { start: 0, end: source.text.length } }, name);
      if (found) return found;
    }
    return undefined;
  }

  diagnostics(
    findings: readonly YosysFinding[],
    signalAt: (name: string) => Location | undefined,
  ): Diagnostic[] {
    const unique = new Map(
      findings.map((finding) => [`${finding.src} ${finding.message}`, finding]),
    );
    return [...unique.values()]
      .sort((a, b) => Number(b.isError) - Number(a.isError))
      .slice(0, LIMITS.diagnostics)
      .map(({ isError, message, src = "" }) =>
        diagnose(
          VERILOG_RULES[isError ? "synthesis-error" : "synthesis-warning"],
          this.placeOf(message, src, signalAt),
          this.reworded(message),
        ),
      );
  }

  /** Many messages of Yosys have no line, but name a file, a signal, an instance or a module. */
  private placeOf(
    message: string,
    src: string,
    signalAt: (name: string) => Location | undefined,
  ): Location {
    const lines = [...src.matchAll(PLACE)].flatMap((place) => this.lineAt(place) ?? []);
    if (lines.length > 0) return lines[0];
    const file = /(?:include|open) file [`'"]([^`'"]+)/.exec(message)?.[1];
    for (const source of this.staged.sources.values()) {
      const start = file === undefined ? -1 : source.text.indexOf(`"${file}"`);
      if (file && start >= 0) return { source, span: { start, end: start + file.length + 2 } };
    }
    const names = Array.from(
      message.matchAll(/[\\`]([A-Za-z_][\w$.]*)|port \w+\.([\w$.]+)\.\w+/g),
      (match) => match[1] ?? match[2],
    );
    const macro = /macro.*`(\w+)/.exec(message)?.[1];
    for (const name of macro ? [macro] : names) {
      const found = signalAt(name) ?? this.firstMention(name.replace(/.*\./, ""));
      if (found) return found;
    }
    return this.start;
  }

  private reworded(message: string): string {
    const text = message
      .replace(
        /cya-\d+\.s?v/g,
        (copy) => this.staged.sources.get(copy)?.path.replace(/^.*[/\\]/s, "") ?? copy,
      )
      .replace(/\\(?=[A-Za-z_])/g, "")
      .replace(/\s+/g, " ");
    return text.length > LONGEST_MESSAGE ? `${text.slice(0, LONGEST_MESSAGE)}…` : text;
  }

  private outlineOf(source: Source): Outline {
    const outline = this.outlines.get(source) ?? {
      code: codeOf(source),
      lineStarts: [
        0,
        ...Array.from(source.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
      ],
    };
    this.outlines.set(source, outline);
    return outline;
  }

  /** Without its indent. Columns are of no use, since Yosys counts them after expanding macros. */
  private lineAt([, copy, number]: RegExpMatchArray): Location | undefined {
    const source = this.staged.sources.get(copy);
    if (!source || number === "0") return undefined;
    const { lineStarts } = this.outlineOf(source);
    const first = lineStarts[Math.min(Number(number), lineStarts.length) - 1];
    const line = source.text.slice(first, lineStarts[Number(number)]);
    const start = first + Math.max(0, line.search(/\S/));
    return { source, span: { start, end: start + line.trim().length } };
  }

  /** The mention that is nearest to a column. */
  private wordIn({ source, span }: Location, name: string, column = 0): Location | undefined {
    const { code } = this.outlineOf(source);
    const wanted = code.lastIndexOf("\n", span.start) + 1 + column;
    const starts = [...code.slice(span.start, span.end).matchAll(IDENTIFIER)]
      .flatMap((word) => (word[0] === name ? span.start + word.index : []))
      .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
    return starts.length > 0
      ? { source, span: { start: starts[0], end: starts[0] + name.length } }
      : undefined;
  }
}
