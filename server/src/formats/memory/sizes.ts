const SIZE = /^(\d+(?:\.\d+)?) ?(?:([KkMmGgTt])i?)?[Bb]?$/;

/** Bytes, from a text such as "32KB" or "8 MiB". Every unit is a power of 1,024. */
export function parseBytes(text: string): number | undefined {
  const [, digits, unit = "b"] = SIZE.exec(text.trim()) ?? [];
  const bytes = Number(digits) * 1024 ** "bkmgt".indexOf(unit.toLowerCase());
  return Number.isSafeInteger(bytes) && bytes > 0 ? bytes : undefined;
}

export function bytesText(bytes: number): string {
  const rank = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = Number((bytes / 1024 ** rank).toFixed(2));
  return `${amount} ${["B", "KB", "MB", "GB", "TB"][rank]}`;
}

export function isPowerOfTwo(value: number): boolean {
  return value >= 1 && 2 ** Math.round(Math.log2(value)) === value;
}
