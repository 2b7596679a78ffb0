import { join } from "node:path";
import { type Command, Option } from "commander";
import { count } from "../../base/wording";
import { EXAMPLES, writeExample } from "../../runtime/host/example";
import { withExamples } from "../help";
import { print, printJson } from "../terminal";

const FILES_NAMED = 10;

export function addInit(program: Command): void {
  const example = new Option(
    "--example <name>",
    "Which one; all is the folder that the manual uses",
  );
  const command = program
    .command("init")
    .description("Write an example to start from")
    .argument("[folder]", "Where to write it", ".")
    .addOption(example.choices([...EXAMPLES, "all"]).default("uart"))
    .option("--json", "Print one JSON object");
  withExamples(command, [
    ["A small processor in a new folder", "cya init processor --example cpu"],
    ["The folder examples, for the commands in the manual", "cya init --example all"],
  ]).action((folder: string, { example, json }: { example: string; json?: boolean }) => {
    const { project, all } = writeExample(folder, example);
    if (json) return printJson({ project, files: all });
    const place = example === "all" ? join(folder, "examples") : folder;
    const written =
      all.length > FILES_NAMED ? `${count(all.length, "file")} to ${place}` : all.join(", ");
    print(`Wrote ${written}${project ? `\nNext: cya build ${project}` : ""}`);
  });
}
