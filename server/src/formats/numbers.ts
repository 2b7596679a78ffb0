const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A finite number as C writes it. Unlike `Number`, this takes neither "" nor "0x10". */
export function parseDecimal(text: string): number | undefined {
  return text.length < 100 && DECIMAL.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : undefined;
}

/** Also takes a percentage, so that `1e-4`, `0.0001` and `0.01%` are the very same number. */
export function parseShare(text: string): number | undefined {
  if (!text.endsWith("%")) return parseDecimal(text);
  const value = parseDecimal(text.slice(0, -1).trimEnd());
  return value && Number((value / 100).toPrecision(15));
}

/** What to add to a complaint about a number, where the cause can be told. */
export function numberHint(text: string): string {
  return /^[-+]?\d+,\d+(e[-+]?\d+)?\s*%?$/i.test(text)
    ? ` Write the decimal comma as a point: ${text.replace(",", ".")}.`
    : "";
}
