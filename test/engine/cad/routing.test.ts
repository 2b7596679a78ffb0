// What follows the router, and what guides the search for a width.
import { expect, test } from "vitest";
import { UNWATCHED } from "../../../server/src/base/progress";
import { checkPacking } from "../../../server/src/engine/cad/check/check-packing";
import { checkPlacement } from "../../../server/src/engine/cad/check/check-placement";
import { checkRoutes } from "../../../server/src/engine/cad/check/check-routes";
import { wirelength } from "../../../server/src/engine/cad/design";
import { place } from "../../../server/src/engine/cad/place/place";
import { refitted } from "../../../server/src/engine/cad/route/refit";
import { straightened } from "../../../server/src/engine/cad/route/straighten";
import { padDemand } from "../../../server/src/engine/cad/route/width-estimate";
import { WidthTrials } from "../../../server/src/engine/cad/route/widths";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { packDesign } from "../../../server/src/runtime/build/pack-design";
import { example, fabricText, inputOf } from "../../support/designs";
import { hardBlif } from "../../support/hard-blocks";

function routed(blif, fabric, search, seed = 1) {
  const { read, architecture, settings } = inputOf(blif, {}, fabricText(fabric));
  const uncached = (_, compute) => compute(UNWATCHED);
  const { design } = packDesign(read.netlist, architecture, settings, uncached);
  const placed = { ...design, ...place(design, seed, UNWATCHED) };
  const { graph, paths } = new WidthTrials(placed, UNWATCHED)[search]();
  return { ...placed, graph, paths };
}

const periodOf = (design) => routedTiming(design).criticalPath;

test("straightening a tight route saves wire, and costs no time", () => {
  const before = routed(example("cpu"), "k4-n4-full", "minimum");
  const after = { ...before, paths: straightened(before, UNWATCHED) };
  expect(checkRoutes(after)).toEqual([]);
  expect(wirelength(after)).toBeLessThan(wirelength(before));
  expect(periodOf(after)).toBeLessThan(1.001 * periodOf(before));
});

test("other pins keep a design sound, never slow it, and speed some up", () => {
  const gains = [1, 2, 3, 4].map((seed) => {
    const before = routed(hardBlif(seed), "k6-n8-hard", "easy", seed);
    const after = refitted(before, UNWATCHED);
    expect([checkPacking(after), checkPlacement(after), checkRoutes(after)].flat()).toEqual([]);
    return periodOf(before) - periodOf(after);
  });
  expect(Math.min(...gains)).toBeGreaterThanOrEqual(0);
  expect(Math.max(...gains)).toBeGreaterThan(0);
});

test("a ring full of pads needs a whole wire for each", () => {
  const names = (stem) => Array.from({ length: 80 }, (_, bit) => `${stem}${bit}`);
  const inverters = names("").map((bit) => `.names i${bit} o${bit}\n0 1`);
  const ports = [`.inputs ${names("i").join(" ")}`, `.outputs ${names("o").join(" ")}`];
  const design = routed(
    [".model m", ...ports, ...inverters, ".end\n"].join("\n"),
    "k4-n4-full",
    "easy",
  );
  const [padsPerTile, wireLength] = [4, 4];
  expect(padDemand(design)).toBe(padsPerTile * wireLength);
});
