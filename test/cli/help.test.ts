// test/corpus/help.test.ts runs the examples, some of which need outside tools.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ANALYSES } from "../../server/src/analyses/registry";
import { EXAMPLES } from "../../server/src/runtime/host/example";
import { cya, cyaIn, scratch } from "../support/cli";
import { helpPages } from "../support/help";

const PAGES = helpPages();

test("every command has an example of itself", () => {
  const names = PAGES.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(ANALYSES.map(({ name }) => `cya ${name}`)));
  const without = PAGES.filter(
    ({ name, examples }) => !examples[0]?.some((line) => line.startsWith(`${name} `)),
  );
  expect(without).toEqual([]);
});

test("help and the manual list the commands in one order", () => {
  const inHelp = PAGES.filter(({ isGroup }) => !isGroup).map(({ name }) => name.slice(4));
  const page = readFileSync("docs/command-line.md", "utf8");
  const inManual = Array.from(page.matchAll(/^\| `([a-z][a-z -]*[a-z])[ `]/gm), ([, name]) => name);
  expect(inManual).toEqual(inHelp);
});

test("a command's own flags come before those of the design", () => {
  const headings = cya("load", "--help").stdout.match(/^[A-Z]\w+(?=.*:$)/gm);
  expect(headings).toEqual(["Arguments", "Options", "Chips", "The", "Running", "Examples"]);
});

test("init writes every example, with the files that it borrows, and replaces nothing", () => {
  const folders = readdirSync("examples").filter((name) => name !== "README.md");
  expect([...EXAMPLES].sort()).toEqual(folders.sort());
  const path = scratch({ "l1.cache.json": "mine" });
  expect(cyaIn(path(), "init", "--example", "plan").status).toBe(0);
  expect(cyaIn(path(), "check", "uart-sparse.cya.json").status).toBe(0);
  expect(cyaIn(path(), "init", "--example", "cache").stderr).toContain("already exists");
  expect(readFileSync(path("l1.cache.json"), "utf8")).toBe("mine");
  expect(existsSync(path("program.nm"))).toBe(false);
});
