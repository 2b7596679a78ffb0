/** The form of a command's help. Its examples run as printed, in order, in an empty folder. */
import { type Command, Help, type HelpConfiguration } from "commander";
import { exampleWith } from "../runtime/host/example";

export const DESIGN_FLAGS = "The design (flags override a project):";
export const RUNNING_FLAGS = "Running:";

/** What a command has for itself comes first, and what many share comes last. */
const rankOf = (heading: string): number =>
  heading === "Options:" ? -1 : [DESIGN_FLAGS, RUNNING_FLAGS].indexOf(heading) + 1;

export const HELP_LAYOUT: HelpConfiguration = {
  subcommandTerm: (command) => command.name(),
  groupItems(unsorted, visible, headingOf) {
    const groups = new Help().groupItems(unsorted, visible, headingOf);
    return new Map([...groups].sort(([a], [b]) => rankOf(a) - rankOf(b)));
  },
};

/** A comment, and one or more command lines. */
export type HelpExample = readonly [comment: string, lines: string];

export function withExamples(command: Command, examples: readonly HelpExample[]): Command {
  return command.addHelpText("after", () => {
    const blocks = [...setUpFor(examples), ...examples].map(
      ([comment, lines]) => `  # ${comment}\n${lines.replace(/^/gm, "  ")}`,
    );
    return `\nExamples:\n${blocks.join("\n")}`;
  });
}

/** The commands that write the bundled files which the examples name. */
function setUpFor(examples: readonly HelpExample[]): HelpExample[] {
  const words = examples.flatMap(([, lines]) => lines.split(/\s+/));
  const needed = new Set(words.flatMap((word) => exampleWith(word) ?? []));
  const lines = [...needed].map((name) => `cya init${name === "uart" ? "" : ` --example ${name}`}`);
  return needed.size > 0 ? [["The files for these, in an empty folder", lines.join("\n")]] : [];
}
