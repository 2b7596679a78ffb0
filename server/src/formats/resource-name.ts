/**
 * Names of pins, wires and LUTs, as every file and report spells them: `x3y4.h7`.
 *
 * A `Site` is the same name packed into 32 bits. It is geometry, not an array index, so it stays
 * the same when the design changes or tracks are added.
 */
export type Site = number;

/** What a site is. Sources and sinks stand for groups of interchangeable pins. */
export const Part = {
  horizontal: 0,
  vertical: 1,
  input: 2,
  output: 3,
  lut: 4,
  source: 5,
  sink: 6,
} as const;
export type Part = (typeof Part)[keyof typeof Part];

const PART_NAMES = ["h", "v", "in", "out", "lut", "source", "sink"];
const NAME = /^x(\d+)y(\d+)\.(h|v|in|out|lut)(\d+)$/i;

export const MAX_COORDINATE = 511;
export const MAX_INDEX = 2047;

/** `index` is the track of a wire, or the number of a pin or LUT within its tile. */
export function siteAt(part: Part, x: number, y: number, index: number): Site {
  return (part << 29) | (x << 20) | (y << 11) | index;
}

export const partOf = (site: Site): Part => (site >>> 29) as Part;
export const xOf = (site: Site): number => (site >>> 20) & MAX_COORDINATE;
export const yOf = (site: Site): number => (site >>> 11) & MAX_COORDINATE;
export const indexOf = (site: Site): number => site & MAX_INDEX;

export function siteName(site: Site): string {
  return `x${xOf(site)}y${yOf(site)}.${PART_NAMES[partOf(site)]}${indexOf(site)}`;
}

export function parseSite(name: string): Site | undefined {
  const match = NAME.exec(name);
  if (!match) return undefined;
  const [x, y, index] = [Number(match[1]), Number(match[2]), Number(match[4])];
  if (x > MAX_COORDINATE || y > MAX_COORDINATE || index > MAX_INDEX) return undefined;
  return siteAt(PART_NAMES.indexOf(match[3].toLowerCase()) as Part, x, y, index);
}

/** The kinds of defect, as `--kinds` names them. docs/models.md says what each one breaks. */
export const DEFECT_KINDS = ["wire", "switch", "bridge", "mux", "pin", "lut"] as const;
export type DefectKind = (typeof DEFECT_KINDS)[number];

/**
 * Something that can be bad, in one of four spellings: a wire, pin or LUT (`x3y4.h7`), a switch
 * (`x3y4.h7>x5y4.v7`), a bridge (`x3y4.h7~x3y4.h8`) or the driver of a wire or pin (`>x3y4.h7`).
 */
export type Resource =
  | { readonly kind: "wire" | "pin" | "lut" | "mux"; readonly site: Site }
  | { readonly kind: "switch" | "bridge"; readonly site: Site; readonly other: Site };

export function resourceName(resource: Resource): string {
  const name = siteName(resource.site);
  if (resource.kind === "switch") return `${name}>${siteName(resource.other)}`;
  if (resource.kind === "bridge") return `${name}~${siteName(resource.other)}`;
  return resource.kind === "mux" ? `>${name}` : name;
}

export function parseResource(name: string): Resource | undefined {
  const [first, joint, second, ...rest] = name.split(/\s*([>~])\s*/);
  if (rest.length > 0) return undefined;
  const site = parseSite(first);
  if (joint === undefined) return site === undefined ? undefined : { kind: kindAt(site), site };
  const other = parseSite(second);
  if (other === undefined) return undefined;
  if (first === "" && joint === ">") return { kind: "mux", site: other };
  if (site === undefined) return undefined;
  return { kind: joint === ">" ? "switch" : "bridge", site, other };
}

export function kindAt(site: Site): "wire" | "pin" | "lut" {
  const part = partOf(site);
  if (part === Part.lut) return "lut";
  return part === Part.horizontal || part === Part.vertical ? "wire" : "pin";
}
