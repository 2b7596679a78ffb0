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

/** What `--kinds all` stands for. It never grows, so that a stored project keeps its chips. */
export const DEFECT_KINDS = ["wire", "switch", "bridge", "mux", "pin", "lut"] as const;
/** These leave the rest of a LUT working. */
export const LUT_PART_KINDS = ["lut-mux", "lut-cell", "lut-input", "lut-ff"] as const;
/** As `--kinds` names them. docs/models.md says what each one breaks. */
export const KNOWN_DEFECT_KINDS = [...DEFECT_KINDS, "inversion", ...LUT_PART_KINDS] as const;
export type DefectKind = (typeof KNOWN_DEFECT_KINDS)[number];
export type LutPartKind = (typeof LUT_PART_KINDS)[number];

export const BITS = [0, 1] as const;
export type Bit = (typeof BITS)[number];

/** `x3y4.lut0.mux9`, `x3y4.lut0.cell5=1`, `x3y4.lut0.in2=0` or `x3y4.lut0.ff`. */
export interface LutPart {
  readonly kind: LutPartKind;
  readonly site: Site;
  /** The number in its name; 0 for the flip-flop. */
  readonly index: number;
  /** Of a cell or an input. What a failed multiplexer gives is no part of its name. */
  readonly stuckAt?: Bit;
}

/**
 * Something that can be bad: a wire, pin or LUT (`x3y4.h7`), a switch (`x3y4.h7>x5y4.v7`), a bridge
 * (`x3y4.h7~x3y4.h8`), the driver of a wire or pin that is dead (`>x3y4.h7`) or inverts
 * (`!x3y4.h7`), or a part of a LUT.
 */
export type Resource =
  | { readonly kind: "wire" | "pin" | "lut" | "mux" | "inversion"; readonly site: Site }
  | { readonly kind: "switch" | "bridge"; readonly site: Site; readonly other: Site }
  | LutPart;

const LUT_PART = /^(.+)\.(?:mux(\d{1,4})|(cell|in)(\d{1,4}) *= *([01])|ff)$/i;

export const isLutPart = (resource: Resource): resource is LutPart => "index" in resource;

export function isLutPartKind(kind: DefectKind): kind is LutPartKind {
  return kind.startsWith("lut-");
}

export function resourceName(resource: Resource): string {
  const name = siteName(resource.site);
  if (isLutPart(resource)) return `${name}.${partName(resource)}`;
  if (resource.kind === "switch") return `${name}>${siteName(resource.other)}`;
  if (resource.kind === "bridge") return `${name}~${siteName(resource.other)}`;
  if (resource.kind === "inversion") return `!${name}`;
  return resource.kind === "mux" ? `>${name}` : name;
}

/** Without its LUT. */
export function partName({ kind, index, stuckAt }: LutPart): string {
  if (kind === "lut-ff") return "ff";
  return kind === "lut-mux"
    ? `mux${index}`
    : `${kind === "lut-cell" ? "cell" : "in"}${index}=${stuckAt}`;
}

export function parseResource(name: string): Resource | undefined {
  const [first, joint, second, ...rest] = name.split(/\s*([>~!])\s*/);
  if (rest.length > 0) return undefined;
  const site = parseSite(first);
  if (joint === undefined)
    return site === undefined ? parseLutPart(first) : { kind: kindAt(site), site };
  const other = parseSite(second);
  if (other === undefined) return undefined;
  if (first === "" && joint !== "~")
    return { kind: joint === ">" ? "mux" : "inversion", site: other };
  if (site === undefined || joint === "!") return undefined;
  return { kind: joint === ">" ? "switch" : "bridge", site, other };
}

function parseLutPart(name: string): LutPart | undefined {
  const [, lut = "", mux, stuck, index, level] = LUT_PART.exec(name) ?? [];
  const site = parseSite(lut);
  if (site === undefined || partOf(site) !== Part.lut) return undefined;
  if (mux) return { kind: "lut-mux", site, index: Number(mux) };
  if (!stuck) return { kind: "lut-ff", site, index: 0 };
  const kind = stuck.toLowerCase() === "cell" ? "lut-cell" : "lut-input";
  return { kind, site, index: Number(index), stuckAt: Number(level) as Bit };
}

/** The LUT that is tied to an output pin. */
export function lutBehind(outputPin: Site): Site {
  return siteAt(Part.lut, xOf(outputPin), yOf(outputPin), indexOf(outputPin));
}

export function kindAt(site: Site): "wire" | "pin" | "lut" {
  const part = partOf(site);
  if (part === Part.lut) return "lut";
  return part === Part.horizontal || part === Part.vertical ? "wire" : "pin";
}
