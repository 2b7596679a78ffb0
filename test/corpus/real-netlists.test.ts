/** What Yosys and ABC write in their usual ways is read, and loads as the same circuit. */
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { cya, scratch } from "../support/cli";
import { areEquivalent } from "../support/corpus";

const PARTS = `
module half(input a, b, output s, c); assign {c, s} = a + b; endmodule
module full(input a, b, i, output s, o);
  wire t, c, d;
  half first(a, b, t, c), second(t, i, s, d);
  assign o = c | d;
endmodule`;

const LOGIC = `${PARTS}
module top(input [2:0] a, b, input idle, output [3:0] sum, output one, zero, same, \\odd[name] );
  wire [3:0] carry;
  assign carry[0] = 0;
  genvar n;
  for (n = 0; n < 3; n = n + 1) begin : bits
    full adder(a[n], b[n], carry[n], sum[n], carry[n + 1]);
  end
  assign {sum[3], one, zero, same, \\odd[name] } = {carry[3], 2'b10, a[0], sum[1]};
endmodule`;

const REGISTERS = `
module top(input clk, rst, en, input [2:0] d, output reg [2:0] count, output reg [4:0] q);
  always @(posedge clk) begin
    if (rst) count <= 3'b101; else if (en) count <= count + d;
    q[0] <= ^d;
    if (!en) q[1] <= d[1];
    q[2] <= rst ? d[2] : 1'b1;
    if (en) q[3] <= rst ? 1'b0 : d[0];
  end
  always @(negedge clk) q[4] <= q[0];
endmodule`;

const run = (at, tool, ...args) => execFileSync(tool, args, { cwd: at(), stdio: "pipe" });
const yosys = (at, script) => run(at, "yosys", "-q", "-p", script);

function expectSameOnceLoaded(at, netlist, reference) {
  const flags = ["--chip", 0, "--rate", 0, "--alternatives", 0, "--jobs", 1];
  const { status, stderr } = cya("load", at(netlist), ...flags, "--emit-blif", at("loaded.blif"));
  expect(status, stderr).toBe(0);
  expect(areEquivalent(at(reference), at("loaded.blif"))).toBe(true);
}

const MAP = "synth -top top -flatten; abc -lut 4; opt_clean";

test.for([
  ["LUTs", LOGIC, MAP, ""],
  ["6-input LUTs", LOGIC, "synth -top top -flatten -lut 6", "-noalias"],
  ["gates in a hierarchy", LOGIC, "synth -top top", ""],
  ["gates that were not optimised", LOGIC, "hierarchy -top top; proc; techmap", ""],
  ["EBLIF", LOGIC, "synth -top top -lut 4", "-conn -attr -param -cname -iname -iattr"],
  ["flip-flops as cells", REGISTERS, MAP, ""],
  ["flip-flops as gates", REGISTERS, MAP, "-gates"],
  ["flip-flops as latches", REGISTERS, `${MAP}; dffunmap`, ""],
])("Yosys: %s", ([, verilog, steps, flags]) => {
  const at = scratch({ "top.v": verilog });
  // ABC reads neither EBLIF nor the cells, so Yosys itself turns them into plain BLIF for it.
  const plain = "flatten; dffunmap; write_blif plain.blif";
  yosys(at, `read_verilog top.v; ${steps}; write_blif ${flags} top.blif; ${plain}`);
  expectSameOnceLoaded(at, "top.blif", "plain.blif");
});

function abc(verilog, steps) {
  const at = scratch({ "top.v": verilog });
  yosys(at, `read_verilog top.v; ${MAP}; dffunmap; write_blif in.blif`);
  run(at, "berkeley-abc", "-c", `read in.blif; ${steps}; write top.blif`);
  return at;
}

test.for([
  ["an AND-inverter graph", LOGIC, "strash"],
  ["LUTs", LOGIC, "strash; dch; if -K 4; mfs"],
  ["LUTs by its newer mapper", LOGIC, "&get -n; &st; &if -K 6; &put"],
  ["two-level logic", LOGIC, "collapse"],
  ["latches", REGISTERS, "strash; if -K 4"],
  ["latches that start at 0", REGISTERS, "strash; zero; scorr; if -K 6"],
])("ABC: %s", ([, verilog, steps]) => {
  expectSameOnceLoaded(abc(verilog, steps), "top.blif", "top.blif");
});
