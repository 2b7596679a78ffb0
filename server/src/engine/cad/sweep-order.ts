import type { Placement } from "./design";

const STRIP_WIDTH = 8;

/**
 * By block: its turn in a sweep over the die, strip by strip. Work on a large design that goes in
 * this order finds its data in the processor's cache, and is several times faster.
 */
export function sweepKeys({ grid, x, y }: Omit<Placement, "slot">): {
  keys: Int32Array;
  keyCount: number;
} {
  const [strips, rows] = [Math.ceil((grid.width + 2) / STRIP_WIDTH), grid.height + 2];
  const keys = new Int32Array(x.length);
  for (let block = 0; block < keys.length; block++)
    keys[block] = Math.floor(x[block] / STRIP_WIDTH) * rows + y[block];
  return { keys, keyCount: strips * rows };
}
