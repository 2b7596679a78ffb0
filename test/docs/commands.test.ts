// Runs what the manual shows: each page's `cya` lines in order, in a folder with just the examples.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../support/cli";
import { runLine } from "../support/shell";
import { PAGES } from "./pages";

/** Blocks marked `sh` are run. One that needs outside tools or data is marked `bash`. */
function commandsOf(page) {
  const blocks = [...readFileSync(page, "utf8").matchAll(/^```sh\n(.*?)^```/gms)];
  return blocks
    .flatMap(([, block]) => block.replaceAll("\\\n", " ").split("\n"))
    .filter((line) => line.startsWith("cya ") && !line.includes("--slurm"));
}

test.each(PAGES.filter((page) => commandsOf(page).length > 0))(
  "the commands of %s work",
  (page) => {
    const path = scratch();
    runLine("cya init --example all", path());
    for (const line of commandsOf(page)) {
      const { status, stderr } = runLine(line, path());
      expect(status, `${line}\n${stderr}`).toBe(Number(/# exits with (\d)/.exec(line)?.[1] ?? 0));
    }
  },
);
