/** The columns of a delay map, and how a header may spell them. */
import type { Token } from "../text/lines";

export const DELAY_COLUMNS = {
  resource: "A tile (`x3y4`), a LUT (`x3y4.lut0`) or a switch (`x3y4.h7>x5y4.v7`).",
  x: "With `y`, in place of `resource`: a tile, or for fitting any position on a die or wafer.",
  y: "With `x`, in place of `resource`.",
  ps: "The reading as a delay, in picoseconds.",
  ratio: "The reading as the delay over its nominal value.",
  mhz: "The reading as a frequency, in megahertz.",
  value: "A reading of any other quantity. It can be fitted, but a design cannot be timed with it.",
  nominalPs: "What the delay, or an oscillator's period, would be without variation.",
  nominalMhz: "What the frequency would be without variation.",
  lot: "The lot. An empty cell repeats the one above.",
  wafer: "The wafer within its lot. An empty cell repeats the one above.",
  chip: "The chip within its wafer. An empty cell repeats the one above.",
  dieX: "With `dieY`: where the die lay on its wafer.",
  dieY: "With `dieX`: where the die lay on its wafer.",
  class:
    "What was measured at this place: `lut`, `crossbar`, `connectionBox`, `switchBox`, or for fitting any name.",
  unit: "`mother`, `child` or `sibling` for a sum or difference of delays. Such a row is neither fitted nor timed.",
} as const;

export type DelayColumn = keyof typeof DELAY_COLUMNS;

const READING_COLUMNS = ["ps", "ratio", "mhz", "value"] as const;
export type ReadingColumn = (typeof READING_COLUMNS)[number];

const SPELLINGS: readonly (readonly [RegExp, DelayColumn])[] = [
  [/^(resource|tile)s?$/, "resource"],
  [/^(delay|period)ps$/, "ps"],
  [/^(f|freq|frequency)mhz$/, "mhz"],
  [/^nominal(delay|period)ps$/, "nominalPs"],
  [/^nominal(freq|frequency)mhz$/, "nominalMhz"],
  [/^(chip|die)(id|no|number)?$/, "chip"],
  [/^wafer(id|no|number)$/, "wafer"],
  [/^lot(id|no|number)$/, "lot"],
];

const BY_NAME = new Map(
  (Object.keys(DELAY_COLUMNS) as DelayColumn[]).map((column) => [column.toLowerCase(), column]),
);

/** Case, spaces and brackets do not matter, so "Delay (ps)" is `ps`. Positions and values may have any unit. */
export function columnTitled(title: string): DelayColumn | undefined {
  if (title.length > 60) return undefined;
  const bare = (text: string): string => text.toLowerCase().replace(/[\s_.()[\]/-]/g, "");
  const whole = bare(title);
  const beforeUnit = bare(title.replace(/[([].*/, ""));
  return (
    BY_NAME.get(whole) ??
    SPELLINGS.find(([pattern]) => pattern.test(whole))?.[1] ??
    (/^((die)?[xy]|value)$/.test(beforeUnit) ? BY_NAME.get(beforeUnit) : undefined)
  );
}

/** Where each column is. */
export type DelayHeader = Partial<Record<DelayColumn, number>>;

export function headerOf(row: readonly Token[]): DelayHeader {
  const header: DelayHeader = {};
  row.forEach(({ text }, at) => {
    const column = columnTitled(text);
    if (column) header[column] ??= at;
  });
  return header;
}

export function readingColumnOf(header: DelayHeader): ReadingColumn | undefined {
  return READING_COLUMNS.find((column) => column in header);
}

export function hasPlace(header: DelayHeader): boolean {
  return (
    "resource" in header ||
    ("x" in header && "y" in header) ||
    ("dieX" in header && "dieY" in header)
  );
}
