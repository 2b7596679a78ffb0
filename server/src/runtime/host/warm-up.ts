/**
 * A build runs much code for a short while each, and V8's optimiser falls behind. With less to do
 * for each function, it gets a small design done a fifth sooner, and a large one some 8% later.
 */
import { setFlagsFromString } from "node:v8";
import { isMainThread } from "node:worker_threads";

const V8_OF_NODE_20 = "11.3.";
const LARGE_DESIGN_LUTS = 12_000;

/** Those for long runs are the defaults of that version. */
const FLAGS = {
  quickWarmUp: [
    "--max-inlined-bytecode-size-cumulative=250",
    "--no-turbo-loop-peeling",
    "--interrupt-budget=200000",
  ],
  longRuns: [
    "--max-inlined-bytecode-size-cumulative=920",
    "--turbo-loop-peeling",
    "--interrupt-budget=67584",
  ],
};

let inForce = FLAGS.longRuns;

/** While the size of the design is not known, it counts as small. */
export function tuneOptimiser(luts = 0): void {
  putInForce(luts > LARGE_DESIGN_LUTS ? FLAGS.longRuns : FLAGS.quickWarmUp);
}

/** Before work that stays in the same few loops. */
export function restoreOptimiser(): void {
  putInForce(FLAGS.longRuns);
}

function putInForce(flags: string[]): void {
  // The flags are the whole process's, and other versions of V8 complain of those that they lack.
  if (!isMainThread || !process.versions.v8.startsWith(V8_OF_NODE_20)) return;
  if (flags !== inForce) for (const flag of flags) setFlagsFromString(flag);
  inForce = flags;
}
