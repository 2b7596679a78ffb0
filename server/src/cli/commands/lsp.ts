import { createRequire } from "node:module";
import type { Command } from "commander";
import { installed } from "../../runtime/host/installed";

export function addLsp(program: Command): void {
  program
    .command("lsp")
    .description("Run the language server, for any editor")
    .option("--stdio", "Speak on standard input and output, which is also the default")
    .option("--clientProcessId <pid>", "Exit when that process does")
    .action(() => {
      // The server is a bundle of its own, so that other commands start without it.
      process.argv.push("--stdio");
      createRequire(__filename)(installed("dist", "server.js"));
    });
}
