// Runs what the manual shows: each page's `cya` lines in order, in a folder with just the examples.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { scratch } from "../support/cli";
import { runLine } from "../support/shell";

const PAGES = glob.sync(["README.md", "docs/*.md", "examples/*.md"]);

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

/** As GitHub makes them of a page's headings. */
const anchorsOf = (page) =>
  Array.from(readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const links = readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g);
  const broken = [...links].filter(([, target, anchor]) => {
    const file = target ? join(dirname(page), target) : page;
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README leads to every page", () => {
  const readme = readFileSync("README.md", "utf8");
  expect(glob.sync("docs/*.md").filter((page) => !readme.includes(`](${page}`))).toEqual([]);
});
