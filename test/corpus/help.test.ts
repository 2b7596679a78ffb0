// Every example of every command's help, in order, in an empty folder.
import { expect, test } from "vitest";
import { scratch } from "../support/cli";
import { helpPages } from "../support/help";
import { runLine } from "../support/shell";

/** slurm.test.ts has a cluster, and install.test.ts speaks to the server. */
const isTestedElsewhere = (line) => /--slurm|^cya lsp/.test(line);

// A group of commands repeats the examples of its members.
test.for(helpPages().filter(({ name, isGroup }) => name === "cya" || !isGroup))(
  "the examples of $name work",
  ({ setUp, examples }) => {
    const path = scratch();
    for (const line of [setUp, ...examples].flat().filter((line) => !isTestedElsewhere(line))) {
      const { status, stderr } = runLine(line, path());
      expect(status, `${line}\n${stderr}`).toBe(0);
    }
  },
);
