import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { cya, scratch } from "../support/cli";

const { build, CyaError } = createRequire(import.meta.url)("../../dist/library.js");
const COUNTER = "examples/counter/counter.blif";
const UART = "examples/uart/uart.blif";

test("the library gives what the commands give", async () => {
  const path = scratch();
  (await build(UART, { alternatives: 4, cache: false })).save(path("uart.cyab"));
  const design = await build(path("uart.cyab"));
  const flags = [UART, "--alternatives", 4, "--rate", 3e-3, "--json"];
  expect(design.report.bits).toEqual(cya("build", ...flags).json.bits);
  const load = cya("load", ...flags, "--chip", 3).json;
  expect(design.load(3, { rate: 3e-3 })).toEqual(load);
  writeFileSync(path("chip.defects"), cya("defects", UART, "--rate", 3e-3, "--chip", 3).stdout);
  expect(design.load(path("chip.defects"))).toEqual(load);
  expect(await design.yield({ rate: 3e-3, chips: 200, use: [0, 4] })).toEqual(
    cya("yield", ...flags, "--chips", 200, "--use", "0,4").json,
  );
});

test("bad files and bad options are told apart", async () => {
  const path = scratch({ "bad.blif": ".model m\n.outputs y\n.names a y\n1 1\n2 1\n.end\n" });
  const error = await build(path("bad.blif")).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CyaError);
  expect(error.diagnostics).toContainEqual(expect.objectContaining({ line: 5, severity: "error" }));
  await expect(build(UART, { alternatives: -1 })).rejects.toThrow(RangeError);
  await expect(build(UART, { alternative: 1 })).rejects.toThrow("no such option");
});

test("a built design is built again for options that need another bitstream", async () => {
  const design = await build(COUNTER, { cache: false });
  const chips = { rate: 0.02, chips: 100 };
  const command = (...flags) =>
    cya("yield", COUNTER, "--rate", 0.02, "--chips", 100, ...flags, "--json").json;
  expect(await design.yield({ ...chips, use: [40] })).toEqual(command("--use", 40));
  expect(await design.yield({ ...chips, width: 30 })).toEqual(command("--width", 30));
  expect(command("--width", 30)).not.toEqual(command());
  await expect(design.yield({ vdd: 0.6 })).rejects.toThrow(RangeError);
  expect(() => design.load(0, { width: 30 })).toThrow(RangeError);
});

test("no more alternatives are reported than are stored, and a warning says so", async () => {
  const design = await build(COUNTER, { alternatives: 8, cache: false });
  const warned = once(process, "warning");
  const { points } = await design.yield({ chips: 10, use: [40] });
  expect(points.map(({ alternatives }) => alternatives)).toEqual([8]);
  expect((await warned)[0].message).toContain("Only 8 alternatives");
});
