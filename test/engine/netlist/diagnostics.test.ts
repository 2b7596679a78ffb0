import { expect, test } from "vitest";
import { readNetlist } from "../../../server/src/engine/netlist/read-netlist";
import { fixed, markChecker } from "../../support/marked";
import { model } from "./simulate";

const fabric = { name: "k4", lutSize: 4 };
const check = markChecker("a.blif", (source) => readNetlist(source, { fabric }));
const AND = ".names a b y\n11 1";
const gate = (...lines) => model("a b", "y", ...lines);
const inner = (...lines) => [".model n", ".inputs i j", ".outputs o", ...lines, ".end"].join("\n");
const NAND = inner(".names i j o", "11 0");

test.for([
  ["an empty file", "«»", "holds no netlist"],
  ["only a comment", "«# soon»\n", "holds no netlist"],
  ["a name with a space", gate(AND).replace(".model m", ".model my «design»"), "one name"],
  ["a row without its cover", gate("«11 1»", "10 1", AND), 'must follow ".names"'],
  ["a directive after the end", `${gate(AND)}«.inputs» c\n.end`, 'after ".end"'],
  ["a bare .names", gate("«.names»", "1 1", AND), "inputs and the output"],
  ["a .conn of one net", gate(AND, "«.conn y»"), "FROM TO"],
  ["a .latch of one net", gate(AND, "«.latch y»"), "INPUT OUTPUT"],
  ["a .latch of six fields", gate("«.latch a y re b 0 0»"), "INPUT OUTPUT"],
  ["an unknown edge", gate(".latch a y «up» b"), "re|fe"],
  ["an initial value of 4", gate(".latch a y re b «4»"), "initial value"],
  ["a binding without its net", gate("«.subckt n i=a j= o=y»"), "PORT=NET"],
  ["a bare .attr", gate(AND, "«.attr»"), "Expected a name"],
])("blif-syntax: %s", ([, text, says]) => check("blif-syntax", text, says));

test.for([
  ["a short row", gate(".names a b y", "«1» 1", "0 1"), "1 input columns"],
  ["a letter among the inputs", gate(".names a b y", "«1x» 1"), '"0", "1" or "-"'],
  ["a dash as the output", gate(".names a b y", "11 «-»"), "output column"],
  ["no output column", gate(".names a b y", "«11»"), "one output column"],
  ["both sets", gate(".names a b y", "11 1", "00 «0»"), "all end in 1"],
  ["two output columns", model("a b", "y z", ".names a b y z", "«11 10»"), "exactly one output"],
])("bad-cover: %s", ([, text, says]) => check("bad-cover", text, says));

test.for([
  ["a transparent latch", gate(".latch a y «ah» b 0"), /"y" is level-sensitive/],
  ["an asynchronous latch", gate(".latch a y «as» b"), "asynchronous"],
  ["a library gate", gate("«.gate» nand2 A=a B=b O=y"), "read_library"],
  [
    "a gate before a clocked latch",
    gate("«.gate» inv A=a O=n", ".latch n y fe b"),
    /^(?!.*abc -c).*read_liberty/,
  ],
  ["another file", gate(AND, "«.search» cells.blif"), "Append their models"],
  [
    "a state table",
    gate(AND, "«.start_kiss»", ".i 2", ".o 1", "0- s0 s1 1", ".end_kiss", ".code s0 0"),
    "state table",
  ],
])("unsupported-blif: %s", ([, text, says]) => check("unsupported-blif", text, says));

test.for([
  [
    "an undefined model",
    gate(".subckt «adder» i=a j=b o=y"),
    /"adder" is not defined.*--arch.*flatten/,
  ],
  ["a vendor's cell", gate(".gate «SB_DFF» C=a D=b Q=y"), "ice40/cells_sim.v"],
  [
    "a vendor's LUT without its table",
    gate(".subckt «LUT2» I0=a I1=b O=y"),
    "lacks its truth table",
  ],
  ["an unknown port", gate(".subckt n i=a «k»=b o=y") + NAND, 'no port "k"'],
  ["an open input", gate(".subckt «n» i=a o=y") + NAND, '"j" of "n" is not connected'],
  ["an input bound twice", gate(".subckt n i=a «i»=b j=b o=y") + NAND, "twice"],
  ["recursion", gate(".subckt n i=a j=b o=y") + inner(".subckt «n» i=i j=j o=o"), "itself"],
  ["an asynchronous reset", gate(".subckt «$_DFF_PN0_» C=a D=b R=b Q=y"), "async2sync"],
  ["a latch of Yosys", gate(".subckt «$_DLATCH_P_» E=a D=b Q=y"), "level-sensitive"],
])("bad-instance: %s", ([, text, says]) => check("bad-instance", text, says));

test.for([
  ["missing-end", ".model m\n.inputs a\n.outputs «a»", "cut short"],
  ["ignored-directive", gate("«.wire_load_slope» 0.1", AND), "ignored"],
  ["ignored-directive", gate("«.default_input_arrival» 0 0", AND), "ignored"],
  ["ignored-directive", gate(AND, "«.exdc»", ".inputs a b", ".outputs y", AND), "don't-care"],
  ["undriven-net", model("a", "a «y»"), '"y"'],
  ["undriven-net", gate(AND, ".latch a q re «clk»"), '"clk"'],
  ["undriven-net", gate(".names a b «vcc» y", "111 1"), '"vcc"'],
  ["undriven-net", model("a", "a «unconn»"), '"unconn"'],
  ["undriven-net", gate(".names a b «$true» y", "111 1"), "without -impltf"],
  ["undriven-net", gate(AND, ".names a «c» n", "11 1", ".latch n q"), '"c"'],
  [
    "unused-logic unused-logic",
    gate(AND, ".names «c» a n", "11 1", ".names n c «z»", "11 1"),
    '"c"',
  ],
  ["ignored-directive", gate("«.and_gate_delay» 1.5", AND), "ignored"],
  ["multiple-drivers", gate(AND, ".latch y «a»"), '"a"'],
  ["duplicate-name", model("a b", "y «y»", AND), "listed twice"],
  ["duplicate-name", `${gate(AND)}.model «m»\n.end`, "defined twice"],
  ["hard-block", gate(".subckt «n» i=a j=b o=y") + inner(".blackbox"), "--arch"],
  ["unused-input", model("a b «c»", "y", AND), "keeps its pad"],
  ["unused-logic", gate(AND, ".names a b «z»", "00 1"), "left out"],
])("%s: %j", ([code, text, says]) => check(code, text, says));

test("a second driver is reported, with a link to the first", () => {
  const [{ source, related }] = check("multiple-drivers", gate(AND, ".names a «y»", "0 1"), '"y"');
  expect(related[0].span.start).toBe(source.text.indexOf("y\n11"));
});

test("stray text is one error, and the rest is still analysed", () => {
  const text = gate("«this was pasted by mistake»", ".names a «c» y", "11 1");
  check("blif-syntax undriven-net", text, "Expected a directive");
});

test.for([
  ["blif-syntax", gate(AND).replace(".model", "«model»"), gate(AND)],
  ["blif-syntax", gate("«.name» a b y", "11 1"), gate(AND)],
  ["blif-syntax", gate("«.naems» a b y", "11 1"), gate(AND)],
  ["blif-syntax", gate("«.NAMES» a b y", "11 1"), gate(AND)],
  ["undriven-net", model("data", "«date»"), model("data", "data")],
  ["undriven-net", model("a", "y", ".names a «b» y", "11 1"), gate(AND)],
  ["missing-end", ".inputs a\n.outputs «a»", ".inputs a\n.outputs a\n.end"],
])("the quick fix for %s in %j", ([code, text, repaired]) => {
  expect(fixed(check(code, text)[0])).toBe(repaired);
});

test("a cover of 30 inputs is held against the fabric, and never expanded", () => {
  const inputs = Array.from({ length: 30 }, (_, at) => `i${at}`).join(" ");
  const text = model(inputs, "y", `.names ${inputs} «y»`, `1${"-".repeat(29)} 1`);
  check("lut-too-wide", text, /30 inputs, and the LUTs of k4 have 4.*if -K 4/);
});

test("a ring oscillator's nets are listed", () => {
  const ring = [".names a b z «x»", "111 0", ".names x y", "0 1", ".names y z", "0 1"];
  check("combinational-loop", gate(...ring), '"x", "y", "z"');
});

test("a flood of one kind of finding is cut off, and says so", () => {
  const { diagnostics } = readNetlist({ path: "a.blif", text: gate(AND, "oops\n".repeat(600)) });
  expect(diagnostics).toHaveLength(500);
  expect(diagnostics[499].message).toMatch("not listed");
});
