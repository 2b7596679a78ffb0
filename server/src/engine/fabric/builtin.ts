import full from "../../../../examples/fabrics/k4-n4-full.arch";
import spare from "../../../../examples/fabrics/k4-n4-spare.xml";
import sparse from "../../../../examples/fabrics/k4-n4-sparse.arch";
import symmetric from "../../../../examples/fabrics/k4-n8-symmetric.arch";
import hard from "../../../../examples/fabrics/k6-n8-hard.xml";
import spares from "../../../../examples/fabrics/k6-n8-spares.xml";
import type { Source } from "../../base/source";

/** By the name that `--arch` takes. A netlist alone gets the first whose LUTs are wide enough, or the last for its hard blocks. */
export const BUILTIN_FABRICS: ReadonlyMap<string, Source> = new Map([
  ["k4-n4-full", { path: "k4-n4-full.arch", text: full }],
  ["k4-n4-sparse", { path: "k4-n4-sparse.arch", text: sparse }],
  ["k4-n8-symmetric", { path: "k4-n8-symmetric.arch", text: symmetric }],
  ["k4-n4-spare", { path: "k4-n4-spare.xml", text: spare }],
  ["k6-n8-spares", { path: "k6-n8-spares.xml", text: spares }],
  ["k6-n8-hard", { path: "k6-n8-hard.xml", text: hard }],
]);
