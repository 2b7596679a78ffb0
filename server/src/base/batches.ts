/** Nets or chips, from `start` up to `end`. */
export interface Batch {
  readonly start: number;
  readonly end: number;
}

export function batchesOf(start: number, end: number, size: number): Batch[] {
  const batches: Batch[] = [];
  for (let at = start; at < end; at += size)
    batches.push({ start: at, end: Math.min(end, at + size) });
  return batches;
}
