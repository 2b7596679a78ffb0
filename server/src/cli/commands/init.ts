import { type Command, Option } from "commander";
import { EXAMPLES, writeExample } from "../../runtime/host/example";
import { withExamples } from "../options";
import { print, printJson } from "../terminal";

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("Write an example project to start from")
    .argument("[folder]", "Where to write it", ".")
    .addOption(new Option("--example <name>", "Which circuit").choices(EXAMPLES).default("uart"))
    .option("--json", "Print one JSON object");
  withExamples(command, [
    ["A small processor in a new folder", "cya init processor --example cpu"],
  ]).action(
    (folder: string, { example, json }: { example: (typeof EXAMPLES)[number]; json?: boolean }) => {
      const { project, all } = writeExample(folder, example);
      if (json) printJson({ project, files: all });
      else print(`Wrote ${all.join(", ")}\nNext: cya build ${project}`);
    },
  );
}
