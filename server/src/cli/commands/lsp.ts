import { createRequire } from "node:module";
import type { Command } from "commander";
import { installed } from "../../runtime/host/installed";
import { withExamples } from "../help";

export function addLsp(program: Command): void {
  const command = program
    .command("lsp")
    .description("Run the language server, for any editor")
    .option("--stdio", "Speak on standard input and output, which is also the default")
    .option("--clientProcessId <pid>", "Exit when that process does");
  withExamples(command, [["What an editor starts", "cya lsp --stdio"]]).action(() => {
    // The server is a bundle of its own, so that other commands start without it.
    process.argv.push("--stdio");
    createRequire(__filename)(installed("dist", "server.js"));
  });
}
