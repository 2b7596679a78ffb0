import { setFlagsFromString } from "node:v8";
import { isMainThread } from "node:worker_threads";

const V8_OF_NODE_20 = "11.3.";
const MOST_LUTS = 12_000;

let isFavoured = false;

/**
 * A build runs much code for a short while each, and V8's optimiser falls behind. With less to do
 * for each function, it gets a small design done a fifth sooner. A large one would lose by it.
 */
export function favourQuickWarmUp(luts = 0): void {
  if (isFavoured || luts > MOST_LUTS) return;
  isFavoured = true;
  // The flags are the whole process's, and other versions of V8 complain of those that they lack.
  if (!isMainThread || !process.versions.v8.startsWith(V8_OF_NODE_20)) return;
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=250");
  setFlagsFromString("--no-turbo-loop-peeling");
  setFlagsFromString("--interrupt-budget=200000");
}
