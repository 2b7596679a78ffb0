/** Everything that the command line prints goes through here. */
import { styleText } from "node:util";
import { SingleBar } from "cli-progress";
import type { Diagnostic } from "../base/diagnostic";
import { type Location, positionAt } from "../base/source";
import { type Stage, STAGE_TITLES } from "../runtime/host/context";

type Style = Parameters<typeof styleText>[0];

const SEVERITY_STYLES = { error: "red", warning: "yellow", info: "blue" } as const;
const EXCERPT_WIDTH = 100;

/** Names come from users' files, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

export function print(text = ""): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function note(text: string): void {
  progressBar.clear();
  process.stderr.write(`${printable(text)}\n`);
}

/** To follow a report. */
export function wroteLines(paths: readonly string[]): string {
  return paths.map((path) => `\nWrote ${path}`).join("");
}

/** Columns of numbers are aligned right. */
export function table(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map(String));
  const columns = cells[0].map((_, column) => ({
    width: cells.reduce((width, row) => Math.max(width, widthOf(row[column])), 0),
    isNumeric: cells.slice(1).every((row) => /^(-?[\d.,]+(e[-+]\d+)?%?|-|)$/.test(row[column])),
  }));
  const pad = (cell: string, column: number): string => {
    const padding = " ".repeat(columns[column].width - widthOf(cell));
    return columns[column].isNumeric ? padding + cell : cell + padding;
  };
  return cells.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd()).join("\n");
}

export function printDiagnostics(
  diagnostics: readonly Diagnostic[],
  stream: NodeJS.WriteStream,
): void {
  progressBar.clear();
  const paint = (style: Style, text: string): string =>
    stream.isTTY && stream.hasColors() ? styleText(style, text) : text;
  for (const diagnostic of diagnostics) {
    const { severity, code, message, related = [] } = diagnostic;
    const lines = [
      `${placeOf(diagnostic)}: ${paint(SEVERITY_STYLES[severity], severity)}: ${printable(message)} ${paint("dim", `[${code}]`)}`,
    ];
    if (severity !== "info") lines.push(...excerpt(diagnostic));
    for (const other of related) lines.push(`  ${placeOf(other)}: ${printable(other.message)}`);
    stream.write(`${lines.join("\n")}\n`);
  }
}

function placeOf({ source, span }: Location): string {
  const { line, character } = positionAt(source, span.start);
  return `${printable(source.path)}:${line + 1}:${character + 1}`;
}

function excerpt({ source, span }: Location): string[] {
  const start = span.start - Math.min(positionAt(source, span.start).character, EXCERPT_WIDTH / 2);
  const [line] = printable(source.text.slice(start, start + EXCERPT_WIDTH).replace(/\r/g, "\n"))
    .replace(/\t/g, " ")
    .split("\n");
  if (line.trim() === "") return [];
  const indent = " ".repeat(widthOf(line.slice(0, span.start - start)));
  const marks = "^".repeat(Math.max(1, widthOf(line.slice(span.start - start, span.end - start))));
  return [`    ${line}`, `    ${indent}${marks}`];
}

/** Shows on standard error, and only if that is a terminal. */
class ProgressBar {
  private bar?: SingleBar;
  private title?: string;

  show(title: string, fraction: number): void {
    if (!process.stderr.isTTY) return;
    if (title !== this.title) {
      this.clear();
      this.title = title;
      // Line wrapping and the cursor stay as they are, so Ctrl-C has nothing to restore.
      this.bar = new SingleBar({
        format: `{bar} {percentage}% ${title}`,
        barsize: 24,
        clearOnComplete: true,
        linewrap: true,
        barCompleteChar: "█",
        barIncompleteChar: "░",
      });
      this.bar.start(100, 0);
    }
    this.bar?.update(Math.floor(100 * fraction));
  }

  showStage(stage: Stage, fraction: number): void {
    this.show(STAGE_TITLES[stage], fraction);
  }

  clear(): void {
    this.bar?.stop();
    this.bar = this.title = undefined;
  }
}

export const progressBar = new ProgressBar();

/** In columns. The library takes longer to load than most tables take to print, so plain text does without. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  // oxlint-disable-next-line no-require-imports -- an `import` would load it at the start
  return (require("string-width") as typeof import("string-width")).default(text);
}
