import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cya, scratch } from "../support/cli";

function wordsOf(...args) {
  const file = scratch()("a.svg");
  const { status, stderr } = cya("view", ...args, "-o", file);
  expect(status, stderr).toBe(0);
  return Array.from(readFileSync(file, "utf8").matchAll(/>([^<]+)<\/text>/g), ([, text]) => text);
}

test("cya view draws a die with its legend, and the nets inside a placed block", () => {
  const design = ["examples/filter/filter.cya.json", "--alternatives", 0];
  expect(wordsOf(...design).join("|")).toMatch(/memory 1\/\d+.*0 to 100% full/);
  expect(wordsOf(...design, "--inside", "x2y1").join("|")).toMatch(/mode (single|dual)_.*\|clk/);
});

test("cya view draws the modes of a type of block, and what drives a pin", () => {
  expect(wordsOf("k6-n8-hard", "--block", "logic")).toContain("crossbar");
  const legend = wordsOf("k6-n8-hard", "--tile", "x3y3", "--inspect", "x3y3.in0");
  expect(legend.filter((text) => text.startsWith("drive"))).toEqual([
    expect.stringMatching(/^driven by \d+$/),
  ]);
});
