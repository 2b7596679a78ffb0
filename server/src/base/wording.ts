/** Numbers as people read them, the same in the terminal and in the editor. */

export function count(value: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(value)} ${value === 1 ? noun : plural}`;
}

/** The first use of a locale adds a twentieth to the time of a small command. */
export function grouped(value: number): string {
  return Number.isSafeInteger(value)
    ? String(value).replace(/\B(?=(\d{3})+$)/g, ",")
    : value.toLocaleString("en-US");
}

/** Never rounds a share up to 100% or down to 0%. */
export function percent(share: number): string {
  const edge = Math.min(share, 1 - share);
  const decimals = edge > 0 && edge < 0.001 ? Math.ceil(-Math.log10(100 * edge)) : 1;
  return `${(100 * share).toFixed(decimals)}%`;
}

export function kilobits(bits: number): string {
  return grouped(Math.ceil(bits / 1024));
}

export function levelText({
  rate,
  density,
}: {
  readonly rate?: number;
  readonly density?: number;
}): string {
  return rate === undefined ? `${density}/mm²` : rate === 0 ? "0" : rate.toExponential();
}
