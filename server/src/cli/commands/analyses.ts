/** A command for each analysis of the registry. */
import { type Command, Option } from "commander";
import { stringify } from "csv-stringify/sync";
import { allOptionsOf, type Analysis } from "../../analyses/analysis";
import { ANALYSES } from "../../analyses/registry";
import { describeKinds } from "../../formats/file-kinds";
import { parseShare } from "../../formats/numbers";
import type { Presentation, Table } from "../../protocol/presentation";
import { tuneOptimiser } from "../../runtime/host/warm-up";
import { run } from "../../runtime/run/run";
import { DESIGN_FLAGS, withExamples } from "../help";
import { addRunOptions, type CommonFlags, EXIT, flagFor } from "../options";
import { Session } from "../session";
import { table, wroteLines } from "../terminal";

interface Flags extends CommonFlags {
  readonly plot?: string;
  readonly csv?: string;
}

/** Returns whether any was wanted. */
export function addAnalyses(program: Command, isWanted: (analysis: Analysis) => boolean): boolean {
  const wanted = ANALYSES.filter(isWanted);
  for (const analysis of wanted) addAnalysis(program, analysis);
  return wanted.length > 0;
}

function addAnalysis(program: Command, analysis: Analysis): void {
  const { name, summary, on, options, examples } = analysis;
  const [first, second] = name.split(" ");
  const parent = second === undefined ? program : familyCommand(program, first);
  const word = on.placeholder + (on.restOption ? "..." : "");
  const subject = on.isOptional ? `[${word}]` : `<${word}>`;
  const command = parent
    .command(second ?? first)
    .description(summary)
    .argument(subject, describeKinds(on.kinds).replace(/^a/, "A"));
  for (const [key, row] of Object.entries(allOptionsOf(analysis))) {
    const flag = flagFor(key, row);
    command.addOption(key in options ? flag : flag.helpGroup(DESIGN_FLAGS));
  }
  command
    .addOption(new Option("--plot <file>", "Write the plots and pictures as SVG"))
    .addOption(new Option("--csv <file>", "Write the table as CSV"));
  withExamples(addRunOptions(command), examples).action(
    (paths: string | string[] | undefined, flags: Flags) =>
      runCommand(analysis, [paths ?? []].flat(), flags),
  );
}

/** The command that holds the analyses whose names start with this word. */
function familyCommand(program: Command, word: string): Command {
  const known = program.commands.find((command) => command.name() === word);
  if (known) return known;
  const members = ANALYSES.filter(({ name }) => name.startsWith(`${word} `));
  const names = members.map(({ name }) => name.split(" ")[1]).join(", ");
  const family = members[0].family ?? "";
  const command = program.command(word).description(family).summary(`${family} (${names})`);
  return withExamples(
    command,
    members.map(({ examples }) => examples[0]),
  );
}

async function runCommand(
  analysis: Analysis,
  [path, ...rest]: readonly string[],
  flags: Flags,
): Promise<void> {
  tuneOptimiser();
  const { plot, csv } = flags;
  const session = new Session(flags);
  const rows = allOptionsOf(analysis);
  const options = Object.fromEntries(Object.entries(flags).filter(([key]) => key in rows));
  const { restOption } = analysis.on;
  if (restOption && rest.length > 0) options[restOption] = [rest, options[restOption] ?? []].flat();
  const answer = await run(analysis, { path, options, outputs: [plot, csv] }, session);
  if (plot !== undefined) {
    const { figuresToSvg } = await import("../../picture/figures-svg");
    session.files.write(plot, figuresToSvg(answer.present()));
  }
  if (csv !== undefined) session.files.write(csv, tableToCsv(answer.present().tables.at(0)));
  const written = [...Object.keys(answer.outputs ?? {}).map((key) => options[key]), plot, csv];
  const named = written.filter((path) => typeof path === "string");
  session.show(answer.report, () => describe(answer.present(), named));
  if (answer.shortfall)
    process.exitCode = answer.shortfall === "chip" ? EXIT.notLoaded : EXIT.badInput;
}

function describe({ text, heading, tables, notes = [] }: Presentation, written: string[]): string {
  // Such a text is a file in itself, which the user may redirect.
  if (text !== undefined) return text.trimEnd();
  const blocks = tables.flatMap(({ title, columns, rows }) => [
    ...(title === undefined ? [] : [`${title}:`]),
    table([columns, ...rows]),
  ]);
  return [heading, ...blocks, ...notes].join("\n") + wroteLines(written);
}

/** A spreadsheet would run text that starts with = + - or @, so all but numbers get a ' first. */
function tableToCsv({ columns, rows }: Table = { columns: [], rows: [] }): string {
  const cellOf = (cell: string): string =>
    cell === "-"
      ? ""
      : /^[=+\-@\t\r]/.test(cell) && parseShare(cell) === undefined
        ? `'${cell}`
        : cell;
  return stringify([columns, ...rows].map((row) => row.map(cellOf)));
}
