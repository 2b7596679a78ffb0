// A case for each command that a message suggests. One test holds this list against the source, and
// test/corpus/advice.test.ts runs the commands.
const model = (inputs, outputs, ...lines) =>
  [".model top", `.inputs ${inputs}`, `.outputs ${outputs}`, ...lines, ".end", ""].join("\n");

const WIDE = ".names a b c d e n\n11-00 0\n0-111 0";
const DATA = "a b c d e";
const XOR = ".names a b n\n10 1\n01 1";
const NAND = ".names a b n\n11 0";

const LIBRARIES = {
  "cells.genlib": `GATE zero 0 Y=CONST0;
GATE one 0 Y=CONST1;
GATE buf 1 Y=A; PIN * NONINV 1 999 1 0 1 0
GATE inv 1 Y=!A; PIN * INV 1 999 1 0 1 0
GATE nand2 2 Y=!(A*B); PIN * INV 1 999 1 0 1 0
`,
  "cells.lib": `library(cells) { cell(nand2) {
  pin(A) { direction: input; } pin(B) { direction: input; }
  pin(Y) { direction: output; function: "!(A&B)"; }
} }`,
};

/** `blif` is refused, and the commands of its first error must make of it the circuit `same`. */
export const NETLIST_ADVICE = [
  { name: "a wide LUT", blif: model(DATA, "q", WIDE, ".latch n q 1") },
  {
    name: "a wide LUT, two clocks and a falling edge",
    blif: model(`one two ${DATA}`, "q r", WIDE, ".latch n q re one 1", ".latch q r fe two 0"),
  },
  {
    name: "a wide LUT and one clock",
    blif: model(`clk ${DATA}`, "q", WIDE, ".latch n q re clk 0"),
  },
  {
    name: "a wide LUT and a .clock",
    blif: model(DATA, "q", ".clock k", WIDE, ".latch n q re k 0"),
  },
  {
    name: "a wide LUT in EBLIF",
    blif: model(DATA, "y", WIDE, ".conn n y"),
    same: model(DATA, "y", WIDE, ".names n y\n1 1"),
  },
  {
    name: "a wide LUT and a flip-flop of Yosys",
    blif: model(`clk on ${DATA}`, "q", WIDE, ".subckt $_DFFE_NP_ C=clk D=n E=on Q=q"),
    same: model(
      `clk on ${DATA}`,
      "q",
      WIDE,
      ".names on n q m\n11- 1\n0-1 1",
      ".latch m q fe clk 2",
    ),
  },
  {
    name: "cells of iCE40",
    blif: model(
      "clk a b",
      "q",
      ".names z",
      ".gate SB_LUT4 I0=a I1=b I2=z I3=z O=n",
      ".param LUT_INIT 0110",
      ".gate SB_DFFN C=clk D=n Q=q",
    ),
    same: model("clk a b", "q", XOR, ".latch n q fe clk 0"),
  },
  {
    name: "cells of ECP5",
    blif: model(
      "a b",
      "n",
      ".names z",
      ".subckt LUT4 A=a B=b C=z D=z Z=n",
      ".param INIT 0000000000000110",
    ),
    same: model("a b", "n", XOR),
  },
  {
    name: "cells of Xilinx",
    blif: model(
      "clk a b",
      "q",
      ".names z",
      ".names u\n1",
      ".subckt LUT2 I0=a I1=b O=n",
      ".param INIT 0110",
      ".subckt FDRE C=clk CE=u R=z D=n Q=q",
      ".param INIT 1",
    ),
    same: model("clk a b", "q", XOR, ".latch n q re clk 1"),
  },
  {
    name: "a library gate",
    blif: model("a b", "q", ".gate nand2 A=a B=b Y=n", ".latch n q 1"),
    same: model("a b", "q", NAND, ".latch n q 1"),
    files: LIBRARIES,
  },
  {
    name: "a library gate and a clock",
    blif: model("clk a b", "q", ".gate nand2 A=a B=b Y=n", ".latch n q fe clk 1"),
    same: model("clk a b", "q", NAND, ".latch n q fe clk 1"),
    files: LIBRARIES,
  },
];

const INNER = "module inner(input a, b, output y); assign y = a ^ b; endmodule";

/** Yosys makes of `verilog` by `script` a netlist that is refused, as `like` is. */
export const SYNTHESIS_ADVICE = [
  {
    name: "an asynchronous reset",
    like: model("a", "q", ".subckt $_DFF_PP0_ C=a D=a R=a Q=q"),
    verilog: `module top(input clk, rst, d, output reg q);
      always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= q ^ d; endmodule`,
    script: "synth; write_blif in.blif",
  },
  {
    name: "cells of several bits",
    like: model("a", "y", ".subckt $add A=a B=a Y=y"),
    verilog: "module top(input [1:0] a, b, output [1:0] y); assign y = a + b; endmodule",
    script: "proc; write_blif in.blif",
  },
  {
    name: "a module that was not written",
    like: model("a", "y", ".subckt inner a=a y=y"),
    verilog: `module top(input a, b, output y); inner unit(a, b, y); endmodule ${INNER}`,
    script: "hierarchy -top top; write_blif in.blif",
    keep: /\.model top[^]*?\.end\n/,
  },
  {
    name: "constants without definitions",
    like: model("a", "y", ".names $true y\n1 1"),
    verilog: "module top(input a, output y, z); assign {y, z} = {1'b1, !a}; endmodule",
    script: "synth; write_blif -impltf in.blif",
  },
];

/** A whole command for a shell, steps for the user's Yosys script, or a flag to leave out of it. */
export function commandsIn(message) {
  const all = (pattern) => Array.from(message.matchAll(pattern), (found) => found.slice(1));
  return {
    shell: all(/\b(yosys|berkeley-abc) (-[pc]) "([^"]*)"/g),
    steps: all(/Before write_blif, run: "([^"]*)"/g).flat(),
    dropped: all(/Run write_blif without (-\w+)/g).flat(),
  };
}

/** Commands of our own that a message names, each with the test file that runs it. */
export const OWN_ADVICE = {
  "cya check": "test/engine/netlist/advice.test.ts",
  "cya plan": "test/analyses/plan/wiring.test.ts",
};
