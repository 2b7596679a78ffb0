/** `Math.max(0, value)` for inner loops, without the branch that a processor would mispredict. */
export function positive(value: number): number {
  return value & ~(value >> 31);
}
