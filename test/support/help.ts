// The commands and their examples, as --help prints them.
import { cya } from "./cli";

/** The words of each command, with its examples: a list of lines under each comment. */
export function helpPages(words = []) {
  const [usage, examples = ""] = cya(...words, "--help").stdout.split("\nExamples:\n");
  const commands = /^Usage: .*\[command\]/.test(usage)
    ? Array.from(usage.matchAll(/^ {2}([a-z][\w-]*) {2}/gm), ([, name]) => name)
    : [];
  const blocks = examples
    .split("\n\n")[0]
    .split(/^ {2}# .*\n/m)
    .slice(1)
    .map((block) => block.trim().split(/\n\s*/));
  const hasFiles = examples.startsWith("  # The files for these");
  const own = {
    name: ["cya", ...words].join(" "),
    isGroup: commands.length > 0,
    setUp: hasFiles ? blocks[0] : [],
    examples: blocks.slice(hasFiles ? 1 : 0),
  };
  return [
    own,
    ...commands.filter((name) => name !== "help").flatMap((name) => helpPages([...words, name])),
  ];
}
