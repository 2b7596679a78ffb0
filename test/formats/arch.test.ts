import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { trackProblem } from "../../server/src/engine/fabric/graph-size";
import {
  checkArchitecture,
  readArchitecture,
} from "../../server/src/engine/fabric/read-architecture";
import { edited, fixed, markChecker } from "../support/marked";

const SAMPLE = readFileSync("examples/fabrics/k4-n4-sparse.arch", "utf8");
const check = markChecker("a.arch", readArchitecture);
const read = (text) => valueOrThrow(readArchitecture({ path: "a.arch", text }));

test("each value arrives where it belongs", () => {
  const { cluster, pads, routing, delays } = read(SAMPLE);
  expect([cluster.lutSize, cluster.inputs.length, cluster.outputs.length]).toEqual([4, 10, 4]);
  expect(cluster.inputs[1]).toMatchObject({ sides: ["left"], flexibility: { value: 0.5 } });
  expect(cluster.outputs[0]).toMatchObject({ sides: ["top"], flexibility: { value: 0.25 } });
  expect([cluster.clocks, pads.perTile, routing.switchBox]).toEqual([1, 4, "subset"]);
  expect(routing.segments).toMatchObject([{ length: 4, resistancePerTile: 390 }]);
  expect(routing.switches[0]).toMatchObject({ buffered: true, resistance: 6553, delay: 24e-12 });
  expect(routing.switches[routing.inputSwitch].delay).toBe(72e-12);
  expect(delays).toMatchObject({ feedback: 48e-12, lut: 24e-12, lutAndSetup: 36e-12 });
});

test("a depopulated wire keeps a switch box at each end", () => {
  const [segment] = read(edited(SAMPLE, "Frac_sb: 1", "Frac_sb: 0.6")).routing.segments;
  expect(segment.switchBoxes).toEqual([true, false, true, false, true]);
});

test.for([
  ["arch-unknown", "io_rat 4", "io_rat 4\n«constructor» 3", "Unknown keyword"],
  ["arch-unknown", "io_rat 4", "io_rat 4 «pads each»", "end of the line"],
  ["arch-unknown", "Rmetal:", "«Rmetl:»", "Did you mean"],
  ["arch-missing", /^([^\n]*)([^]*)io_rat 4/, "«$1»$2", 'lacks "io_rat"'],
  ["arch-missing", /^[^]*$/, "«»", "holds no architecture"],
  ["arch-missing", "io_rat 4", "«io_rat»", "whole number"],
  ["arch-missing", /switch( 0 .*) Tdel: 24e-12/, "«switch»$1", "lacks Tdel:"],
  ["arch-missing", "outpin class: 1 top", "«outpin class: 1»", "on no side"],
  ["arch-repeated", "Fc_pad 1", "Fc_pad 1\n«Fc_pad» 1", "twice"],
  ["arch-repeated", "R: 6553", "R: 6553 «R:» 1", "twice"],
  ["arch-repeated", /\nswitch 0(.*)/, "$&\nswitch «0»$1", "twice"],
  ["arch-bad-value", "Fc_input 0.5", "Fc_input «0,5»", "decimal comma"],
  ["arch-bad-value", "Fc_input 0.5", "Fc_input «2»", "at most 1"],
  ["arch-bad-value", "T_ipad 24e-12", "T_ipad «24ps»", "in seconds"],
  ["arch-bad-value", "lut_size 4", "lut_size «9»", "1 to 8"],
  ["arch-bad-value", "frequency: 1", "frequency: «0.7»", "add up to 0.7"],
  ["arch-bad-value", "Frac_sb: 1", "Frac_sb: «0.1»", "each end"],
  ["arch-bad-value", "outpin class: 1", "outpin class: «0»", "input pins"],
  ["arch-bad-value", /(subblocks_per_clb 4)([^]*)outpin.*/, "«$1»$2", '3 "outpin" lines'],
  ["arch-bad-reference", "wire_switch: 0", "wire_switch: «3»", "number 3"],
  ["arch-unsupported", "chan_width_x uniform 1", "«chan_width_x gaussian 1 .5 .5 0»", "uniform"],
  ["arch-simplified", /(T_subblock.*\n.*T_comb:) 24e-12/, "$1 «30e-12»", "slowest"],
])("%s: %s as %j", ([code, from, to, says]) => check(code, edited(SAMPLE, from, to), says));

test("a mistyped keyword is one error, with its fix", () => {
  expect(fixed(check("arch-unknown", edited(SAMPLE, "Fc_input", "«fc_input»"))[0])).toBe(SAMPLE);
});

test("what only our flow cannot build is a warning in a file by itself", () => {
  const text = edited(SAMPLE, "chan_width_io 1", "chan_width_io 2");
  expect(checkArchitecture({ path: "a.arch", text })).toMatchObject([{ severity: "warning" }]);
});

test("a channel too narrow for a type of wire, or too large a graph, is named before routing", () => {
  const rare = "segment frequency: 0.05 length: 8$1";
  const architecture = read(
    edited(
      SAMPLE,
      /segment frequency: 1 length: 4(.*\n.*\n)/,
      `segment frequency: 0.95 length: 4$1${rare}`,
    ),
  );
  const problem = (side, base) =>
    trackProblem(architecture, { width: side, height: side }, { base, reserved: 0 });
  expect(problem(10, 4)).toMatch("none for segment type 2 (length 8");
  expect(problem(10, 40)).toBeUndefined();
  expect(problem(10, 1001)).toMatch("limit of 1000");
  expect(problem(500, 1000)).toMatch("200 million switches");
});
