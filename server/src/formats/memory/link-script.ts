/** A script for GNU ld that lays functions out in a given order. */
import { SPAN_MARKS } from "./symbols";

export interface LinkOrder {
  /** The names that each item goes by, and where it must end, from the start of the first. */
  readonly items: readonly { readonly names: readonly string[]; readonly end: number }[];
  readonly align: number;
  /** With the padding after the last item. */
  readonly size: number;
}

const COLD = ".cold";
const PREFIXES = [".text", ".text.startup", ".text.hot", ".text.exit", ".text.unlikely"];

/** GCC files a function by how often it expects it to run, and splits off rare paths as `f.cold`. */
function sectionsOf(name: string, all: ReadonlySet<string>): string[] {
  if (name.endsWith(COLD)) return [`.text.unlikely.${name.slice(0, -COLD.length)}`];
  const prefixes = all.has(name + COLD) ? PREFIXES.slice(0, -1) : PREFIXES;
  return prefixes.map((prefix) => `${prefix}.${name}`);
}

/** The script checks each function's place, so a link that succeeds has the predicted layout. */
export function writeLinkScript({ items, align, size }: LinkOrder): string {
  const all = new Set(items.flatMap(({ names }) => names));
  const lines = items.flatMap(({ names, end }) => [
    `*(${names.flatMap((name) => sectionsOf(name, all)).join(" ")})`,
    `ASSERT(. - ${SPAN_MARKS.start} == ${end}, "${names[0]} has changed, or was not compiled with -ffunction-sections");`,
  ]);
  const body = [`${SPAN_MARKS.start} = .;`, ...lines, `. = ${size};`, `${SPAN_MARKS.end} = .;`];
  return [
    "/* Written by cya memory place-code. Link with -Wl,-T,THIS_FILE. */",
    "SECTIONS {",
    `  .text.ordered : SUBALIGN(${align}) {`,
    ...body.map((line) => `    ${line}`),
    "  }",
    "} INSERT BEFORE .text;",
    "",
  ].join("\n");
}
