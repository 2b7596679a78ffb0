/**
 * The Verilog that fits a design to an architecture: VTR's primitives for a design to instantiate,
 * and the maps that take inferred arithmetic and memories to them. Where the architecture lacks a
 * primitive, it is made of plain logic.
 */
import type { HardCells, HardPort } from "./hard-cells";

/** Keeps a hard cell apart from a module of the design that has the same name. */
export const HARD_PREFIX = "cya_hard_";

/** Below these widths LUTs do better, and logic around the operator can be merged into them. */
const LEAST_MULTIPLIER = 3;
const LEAST_ADDER = 4;
/** A memory of no more words than this stays in flip-flops. */
const MOST_SOFT_WORDS = 4;

const VTR_PORTS = {
  multiply: ["a", "b", "out"],
  adder: ["a", "b", "cin", "cout", "sumout"],
  single_port_ram: ["addr", "data", "we", "clk", "out"],
  dual_port_ram: ["addr1", "addr2", "data1", "data2", "we1", "we2", "clk", "out1", "out2"],
};

type VtrModel = keyof typeof VTR_PORTS;

export class Primitives {
  constructor(private readonly cells: HardCells) {}

  /** With the ports that VTR gives it. Memories and adders are used one bit at a time. */
  has(model: string): model is VtrModel {
    const ports = this.cells.get(model);
    const wanted: readonly string[] = Object.hasOwn(VTR_PORTS, model)
      ? VTR_PORTS[model as VtrModel]
      : [];
    return (
      wanted.length > 0 && ports?.size === wanted.length && wanted.every((port) => ports.has(port))
    );
  }

  get hasMemories(): boolean {
    return this.has("single_port_ram") || this.has("dual_port_ram");
  }

  /** By name: what a design may instantiate without defining it. */
  modules(): Map<string, string> {
    const modules = new Map([
      ["multiply", MULTIPLY],
      ["adder", this.adder()],
      ["single_port_ram", this.memory("single_port_ram")],
      ["dual_port_ram", this.memory("dual_port_ram")],
    ]);
    for (const [model, ports] of this.cells) {
      if (this.has(model))
        modules.set(HARD_PREFIX + model, blackBox(HARD_PREFIX + model, sliced(model, ports)));
      else modules.set(model, blackBox(model, ports));
    }
    return modules;
  }

  /** For `memory_libmap`, which adds the logic for any other behaviour when a word is read and written at once. */
  memoryLibrary(): string {
    const block = (
      model: VtrModel,
      address: string,
      cost: number,
      ports: string,
      clock: string,
    ): string =>
      this.has(model)
        ? `ram block $__cya_${model} {
  abits ${this.width(model, address)}; width 1; cost ${cost}; init none;
  port srsw ${ports} { clock posedge${clock}; rdwr new; }
}
`
        : "";
    return (
      block("single_port_ram", "addr", MOST_SOFT_WORDS + 1, '"A"', "") +
      block("dual_port_ram", "addr1", MOST_SOFT_WORDS + 2, '"A" "B"', ' "shared"')
    );
  }

  memoryMap(): string {
    const cell = (
      model: VtrModel,
      address: string,
      ports: readonly (readonly [string, string])[],
    ): string => {
      if (!this.has(model)) return "";
      const declared = ports.map(
        ([port]) =>
          `input PORT_${port}_CLK, PORT_${port}_WR_EN, PORT_${port}_WR_DATA, input [${this.width(model, address) - 1}:0] PORT_${port}_ADDR, output PORT_${port}_RD_DATA`,
      );
      const bound = ports.map(
        ([port, n]) =>
          `.addr${n}(PORT_${port}_ADDR), .data${n}(PORT_${port}_WR_DATA), .we${n}(PORT_${port}_WR_EN), .out${n}(PORT_${port}_RD_DATA)`,
      );
      const clock = ports.length > 1 ? "CLK_shared" : "PORT_A_CLK";
      return `module \\$__cya_${model} (${ports.length > 1 ? "input CLK_shared, " : ""}${declared.join(", ")});
  ${HARD_PREFIX}${model} _TECHMAP_REPLACE_ (.clk(${clock}), ${bound.join(", ")});
endmodule
`;
    };
    return (
      cell("single_port_ram", "addr", [["A", ""]]) +
      cell("dual_port_ram", "addr1", [
        ["A", "1"],
        ["B", "2"],
      ])
    );
  }

  /** The primitive is unsigned. A product that is too wide for it is split, and mapped again. */
  multiplierMap(): string {
    const [a, b, out] = VTR_PORTS.multiply.map((port) => this.width("multiply", port));
    const [mostA, mostB] = a + b <= out ? [a, b] : [Math.min(a, out >> 1), Math.min(b, out >> 1)];
    const product = (x: string, y: string, into: string, widths: readonly string[]): string =>
      `\\$mul #(.A_SIGNED(0), .B_SIGNED(0), .A_WIDTH(${widths[0]}), .B_WIDTH(${widths[1]}), .Y_WIDTH(${widths[2]})) ${into}_cell (.A(${x}), .B(${y}), .Y(${into}));`;
    return `(* techmap_celltype = "$mul" *)
module cya_multiply_map (A, B, Y);
${BINARY_CELL}
  localparam WA = A_WIDTH < Y_WIDTH ? A_WIDTH : Y_WIDTH, WB = B_WIDTH < Y_WIDTH ? B_WIDTH : Y_WIDTH;
  wire _TECHMAP_FAIL_ = WA < ${LEAST_MULTIPLIER} || WB < ${LEAST_MULTIPLIER};
  generate
    if (A_SIGNED && B_SIGNED && Y_WIDTH <= ${Math.min(mostA, mostB)}) begin
      wire [Y_WIDTH-1:0] a = $signed(A), b = $signed(B);
      ${product("a", "b", "Y", ["Y_WIDTH", "Y_WIDTH", "Y_WIDTH"])}
    end else if (A_SIGNED && B_SIGNED) begin
      // A sign bit weighs minus what it weighs in an unsigned number.
      localparam W = WA + WB < Y_WIDTH ? WA + WB : Y_WIDTH;
      wire [WA-1:0] a = A;
      wire [WB-1:0] b = B;
      wire [W-1:0] p;
      ${product("a", "b", "p", ["WA", "WB", "W"])}
      wire [W-1:0] corrected = p - {a[WA-1] ? b : {WB{1'b0}}, {WA{1'b0}}} - {b[WB-1] ? a : {WA{1'b0}}, {WB{1'b0}}};
      assign Y = $signed(corrected);
    end else if (WA > ${mostA}) begin
      wire [Y_WIDTH-1:0] low;
      wire [Y_WIDTH-${mostA + 1}:0] high;
      ${product(`A[${mostA - 1}:0]`, "B", "low", [`${mostA}`, "B_WIDTH", "Y_WIDTH"])}
      ${product(`A[WA-1:${mostA}]`, "B", "high", [`WA-${mostA}`, "B_WIDTH", `Y_WIDTH-${mostA}`])}
      assign Y = {low[Y_WIDTH-1:${mostA}] + high, low[${mostA - 1}:0]};
    end else if (WB > ${mostB}) begin
      wire [Y_WIDTH-1:0] low;
      wire [Y_WIDTH-${mostB + 1}:0] high;
      ${product("A", `B[${mostB - 1}:0]`, "low", ["A_WIDTH", `${mostB}`, "Y_WIDTH"])}
      ${product("A", `B[WB-1:${mostB}]`, "high", ["A_WIDTH", `WB-${mostB}`, `Y_WIDTH-${mostB}`])}
      assign Y = {low[Y_WIDTH-1:${mostB}] + high, low[${mostB - 1}:0]};
    end else begin
      wire [${a - 1}:0] a = A[WA-1:0];
      wire [${b - 1}:0] b = B[WB-1:0];
      wire [${out - 1}:0] p;
      ${HARD_PREFIX}multiply _TECHMAP_REPLACE_ (.a(a), .b(b), .out(p));
      assign Y = p[WA+WB-1:0];
    end
  endgenerate
endmodule
`;
  }

  private width(model: VtrModel, port: string): number {
    return this.cells.get(model)?.get(port)?.width ?? 1;
  }

  private adder(): string {
    return `module adder #(parameter WIDTH = 1) (input [WIDTH-1:0] a, b, input cin, output cout, output [WIDTH-1:0] sumout);
${this.has("adder") ? `${carryChain("WIDTH", "cin", "sumout")}\n  assign cout = carry[WIDTH];` : "  assign {cout, sumout} = a + b + cin;"}
endmodule
`;
  }

  /** As in VTR, a port reads the word that it has just written. */
  private memory(model: "single_port_ram" | "dual_port_ram"): string {
    const ports = model === "single_port_ram" ? [""] : ["1", "2"];
    const each = (text: (n: string) => string, divider = "\n"): string =>
      ports.map(text).join(divider);
    const head = `module ${model} #(parameter ADDR_WIDTH = 1, DATA_WIDTH = 1) (input clk,
${each((n) => `  input [ADDR_WIDTH-1:0] addr${n}, input [DATA_WIDTH-1:0] data${n}, input we${n}, output [DATA_WIDTH-1:0] out${n}`, ",\n")});`;
    if (!this.has(model))
      return `${head}
  (* no_rw_check *) reg [DATA_WIDTH-1:0] words [0:2**ADDR_WIDTH-1];
${each(
  (n) => `  reg [DATA_WIDTH-1:0] read${n};
  assign out${n} = read${n};
  always @(posedge clk) begin
    if (we${n}) words[addr${n}] <= data${n};
    read${n} <= we${n} ? data${n} : words[addr${n}];
  end`,
)}
endmodule
`;
    const most = this.width(model, `addr${ports[0]}`);
    return `${head}
  localparam HIGH = ADDR_WIDTH > ${most} ? ADDR_WIDTH - ${most} : 0;
${each(
  (n) => `  wire [${most - 1}:0] low${n} = addr${n};
  wire [HIGH:0] bank${n} = addr${n} >> ${most};
  wire [DATA_WIDTH*2**HIGH-1:0] all${n};
  reg [HIGH:0] last${n};
  always @(posedge clk) last${n} <= bank${n};
  assign out${n} = HIGH == 0 ? all${n} : all${n}[last${n}*DATA_WIDTH +: DATA_WIDTH];`,
)}
  genvar b, i;
  for (b = 0; b < 2**HIGH; b = b + 1) for (i = 0; i < DATA_WIDTH; i = i + 1)
    ${HARD_PREFIX}${model} slice (.clk(clk), ${each((n) => `.addr${n}(low${n}), .data${n}(data${n}[i]), .we${n}(we${n} && bank${n} == b), .out${n}(all${n}[b*DATA_WIDTH+i])`, ", ")});
endmodule
`;
  }
}

const BINARY_CELL = `  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;`;

const MULTIPLY = `module multiply #(parameter WIDTH = 1) (input [WIDTH-1:0] a, b, output [2*WIDTH-1:0] out);
  assign out = a * b;
endmodule
`;

export const ADDER_MAP = `(* techmap_celltype = "$add $sub" *)
module cya_adder_map (A, B, Y);
${BINARY_CELL}
  parameter _TECHMAP_CELLTYPE_ = "";
  localparam SUBTRACTS = _TECHMAP_CELLTYPE_ == "$sub";
  wire _TECHMAP_FAIL_ = Y_WIDTH < ${LEAST_ADDER};
  wire [Y_WIDTH-1:0] a, whole;
  generate
    if (A_SIGNED && B_SIGNED) assign a = $signed(A), whole = $signed(B);
    else assign a = A, whole = B;
  endgenerate
  wire [Y_WIDTH-1:0] b = SUBTRACTS ? ~whole : whole;
${carryChain("Y_WIDTH", "SUBTRACTS", "Y")}
endmodule
`;

/** Adds `a` and `b`. */
function carryChain(width: string, carryIn: string, sum: string): string {
  return `  wire [${width}:0] carry;
  assign carry[0] = ${carryIn};
  genvar i;
  for (i = 0; i < ${width}; i = i + 1)
    ${HARD_PREFIX}adder stage (.a(a[i]), .b(b[i]), .cin(carry[i]), .cout(carry[i+1]), .sumout(${sum}[i]));`;
}

function sliced(model: VtrModel, ports: ReadonlyMap<string, HardPort>): Map<string, HardPort> {
  const isWhole = (name: string): boolean => model === "multiply" || name.startsWith("addr");
  return new Map(
    [...ports].map(([name, port]) => [name, isWhole(name) ? port : { ...port, width: 1 }]),
  );
}

function blackBox(name: string, ports: ReadonlyMap<string, HardPort>): string {
  const declared = [...ports].map(
    ([port, { kind, width }]) =>
      `${kind === "output" ? kind : "input"} [${width - 1}:0] \\${port} `,
  );
  return `(* blackbox *) module \\${name} (${declared.join(", ")});\nendmodule\n`;
}
