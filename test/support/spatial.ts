// The loop from a process to measurements, to a fitted process and back, on the command line.
import { expect } from "vitest";
import { range } from "../../server/src/base/arrays";
import { cya, scratch } from "./cli";

export const GRADED = "examples/spatial/graded.process.json";

/** The mean periods of chips of a process, and of one that is fitted to 30 of its chips. */
export function closedLoop(design, process, chips) {
  const path = scratch();
  const delay = (...flags) =>
    cya("delay", ...design, "--methods", "oblivious", "--jobs", 1, "--json", ...flags).json;
  delay("--process", process, "--chips", 30, "--emit-delays", path("chips.delays"));
  const fit = cya("fit", path("chips.delays"), "-o", path("fitted.process.json"), "--json");
  expect(fit.status, fit.stderr).toBe(0);
  return [process, path("fitted.process.json")].map(
    (model, at) =>
      delay("--process", model, "--chips", chips, "--chip-seed", 2 + at).methods.oblivious.meanNs,
  );
}

/** One XOR, among so many idle pads that its die is large. */
export const LONE_LUT = [
  ".model lone",
  `.inputs a b ${range(0, 140)
    .map((at) => `idle${at}`)
    .join(" ")}`,
  ".outputs y",
  ".names a b y\n10 1\n01 1",
  ".end\n",
].join("\n");
