/**
 * The script that Yosys runs, and the files that it needs.
 *
 * Invariant: it holds no name of the user's but that of the top module, which is a plain identifier.
 */
import { ADDER_MAP, HARD_PREFIX, type Primitives } from "./primitives";

export const SCRIPT_FILE = "cya-script.ys";
/** What the script writes. */
export const RESULT_FILES = {
  netlist: "cya-netlist.json",
  softMemories: "cya-soft-memories.json",
  latches: "cya-latches.json",
};

/** As in VTR's flow, whose benchmarks rely on it: where a signal would be held, any value will do. */
const LATCH_MAP = `(* techmap_celltype = "$dlatch" *)
module cya_latch_map (EN, D, Q);
  parameter WIDTH = 1, EN_POLARITY = 1;
  input EN;
  input [WIDTH-1:0] D;
  output [WIDTH-1:0] Q;
  wire [WIDTH-1:0] _TECHMAP_REMOVEINIT_Q_ = ~0;
  assign Q = D;
endmodule
`;

export interface SynthesisTarget {
  readonly lutSize: number;
  readonly primitives: Primitives;
  readonly top?: string;
  /** As `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
}

/** By name. `sources` are the names that we have given to our copies. */
export function scriptFiles(
  sources: readonly string[],
  { lutSize, primitives, top, defines }: SynthesisTarget,
): Map<string, string> {
  const files = new Map<string, string>();
  const file = (name: string, text: string): string => (
    files.set(`cya-${name}`, text),
    `cya-${name}`
  );
  const modules = [...primitives.modules()].map(([name, text]) => file(`library/${name}.v`, text));
  const macros = defines.map(
    (define) => `\`define ${define.includes("=") ? define.replace("=", " ") : `${define} 1`} \n`,
  );
  const when = (isWanted: boolean, steps: () => string[]): string[] => (isWanted ? steps() : []);

  const steps = [
    `read_verilog ${file("defines.v", macros.join(""))}`,
    // DPI would let a design call any function of the C library.
    ...sources.map((name) => `read_verilog -nodpi ${name.endsWith(".sv") ? "-sv " : ""}${name}`),
    `hierarchy -check -libdir cya-library ${top === undefined ? "-auto-top" : `-top ${top}`}`,
    ...modules
      .filter((name) => name.includes(HARD_PREFIX))
      .map((name) => `read_verilog -nooverwrite ${name}`),
    ...["proc", "flatten", "tribuf -logic", "deminout", "opt_expr", "opt_clean", "check"],
    `json -o ${RESULT_FILES.latches} t:$dlatch %co:+[Q]`,
    `techmap -map ${file("latches.v", LATCH_MAP)}`,
    // State machines keep their encoding, so that their registers keep their names.
    ...[
      "opt -nodffe -nosdff",
      "opt",
      "wreduce",
      "peepopt",
      "opt_clean",
      "memory -nomap",
      "opt_clean",
    ],
    ...when(primitives.hasMemories, () => [
      `memory_libmap -lib ${file("memories.txt", primitives.memoryLibrary())}`,
      `techmap -map ${file("memories.v", primitives.memoryMap())}`,
    ]),
    `json -o ${RESULT_FILES.softMemories} t:$mem_v2`,
    ...["opt -fast -full", "memory_map", "opt -full", "wreduce"],
    ...when(primitives.has("multiply"), () => [
      `techmap -map ${file("multipliers.v", primitives.multiplierMap())}`,
      ...["opt -fine", "wreduce"],
    ]),
    ...when(primitives.has("adder"), () => [`techmap -map ${file("adders.v", ADDER_MAP)}`]),
    ...["alumacc", "opt", "techmap", "opt -fast"],
    ...["async2sync", "techmap", "dfflegalize -cell $_DFF_?_ 01"],
    ...["setundef -undriven -zero", "opt_expr -mux_undef", `abc -lut ${lutSize}`, "opt_clean"],
    `write_json ${RESULT_FILES.netlist}`,
  ];
  return files.set(SCRIPT_FILE, `${steps.join("\n")}\n`);
}
