/** The readers of nanofabric files, each with the least text that reaches most of it. */
import { readGrid } from "../../server/src/engine/nano/diode/read-back";
import { parseNanoDefects } from "../../server/src/formats/nano/defects";
import { parseKernel } from "../../server/src/formats/nano/kernel";
import { parseNanoProject } from "../../server/src/formats/nano/project";
import { NAND_GRID } from "./nano-samples";

const KERNELS = [
  'digraph k {\n  x [label=imp]; m [label="mul"];\n  x -> m -> s [name=1]; // sum\n  s [label=add]\n}\n',
  "strict digraph { node [label=add]; subgraph s { a; b } {a b} -> {c d}; c:p -> d; /* c */ e [label=<<b>x</b>>] }",
];
const FREE_GRID = NAND_GRID.replace("dual", "free")
  .replace("diode x1y1.c0", "constant x2y0.r0\ndiode !x1y1.c0")
  .replace("clk input", "x1y1.c1 wire");
const PROJECTS = [
  '{"version": 1, "kernel": "k.dot", "failure": 1e-9, "regime": ["10%", 0.05, 0.01], "improve": false}',
  '{"netlist": "a.blif", "flow": "separate", "kinds": "all", "chip": 2, "regionFailure": [0,0,0,0,0.1,0.5,1]}',
];
const MAPS = [
  "# cya-defects 1\nx3y4\nx2y4.r7\nx2y4.r7>x2y4.c1\n",
  'kind;resource\nblock;x1y1\ncrosspoint;"x0y0.r0>x1y1.c2"\n',
];

export const NANO_READERS = [
  ["kernel", KERNELS, parseKernel],
  ["nano-grid", [NAND_GRID, FREE_GRID], readGrid],
  ["nano-project", PROJECTS, parseNanoProject],
  ["nano-defects", MAPS, parseNanoDefects],
] as const;
