/** Every kind of file that we read, and how to tell it. */
import type { Source } from "../base/source";
import { keywordNamed } from "./arch/keywords";
import { isArchitectureXml } from "./arch-xml/parse";
import { LIMITS } from "./limits";
import { looksLikeKernel } from "./nano/recognise";

interface FileKindRow {
  /** With its article. */
  readonly title: string;
  /** In lower case. Each may be followed by `.gz`. */
  readonly endings: readonly string[];
  /** What its name must hold besides. */
  readonly name?: RegExp;
  /**
   * The endings that other tools use too, each with a test of a file's first lines. Without one,
   * an editor takes such a file only if a project names it.
   */
  readonly shared?: Readonly<Record<string, { test(head: string): boolean } | null>>;
  /** The id of a language that the extension declares for it. */
  readonly language?: string;
  /** In bytes, if not the usual one. */
  readonly sizeLimit?: number;
  readonly isDesign?: true;
}

const VPR_GRID = /^Array size: \d+ x \d+ logic blocks/m;

/** What marks constraints as written for a vendor's tool. */
const VENDOR_SDC =
  /\b(derive_pll_clocks|derive_clock_uncertainty|set_time_format|get_keepers|set_property|sdc_version|current_design)\b/;

/** A file without statements may be one that is about to be written. */
function isArchText(head: string): boolean {
  const firstWords = Array.from(head.matchAll(/^[ \t]*([^\s#]+)/gm), ([, word]) => word);
  return firstWords.length === 0 || firstWords.some(keywordNamed) || isArchitectureXml(head);
}

const TABLE = {
  netlist: { title: "a netlist", endings: [".blif", ".eblif"], language: "blif", isDesign: true },
  verilog: {
    title: "Verilog",
    endings: [".v", ".sv"],
    // Synthesis runs a program, so an editor waits for a project or for the user to ask.
    shared: { ".v": { test: () => false }, ".sv": { test: () => false } },
    isDesign: true,
  },
  constraints: {
    title: "timing constraints",
    endings: [".sdc"],
    shared: { ".sdc": { test: (head) => !VENDOR_SDC.test(head) } },
    language: "sdc",
  },
  project: {
    title: "a project",
    endings: [".cya.json", ".json", ".jsonc"],
    shared: { ".json": null, ".jsonc": null },
    isDesign: true,
  },
  bitstream: {
    title: "a bitstream",
    endings: [".cya"],
    language: "cya-bitstream",
    sizeLimit: LIMITS.fileBytes,
    isDesign: true,
  },
  packedBitstream: {
    title: "a packed bitstream",
    endings: [".cyab"],
    sizeLimit: LIMITS.fileBytes,
    isDesign: true,
  },
  routingGraph: {
    title: "a routing graph",
    endings: [".xml"],
    name: /rr_graph[^/\\]*$/,
    // It is streamed, and too large for an editor.
    shared: { ".xml": { test: () => false } },
  },
  architecture: {
    title: "an architecture",
    endings: [".arch", ".xml"],
    shared: { ".arch": { test: isArchText }, ".xml": { test: isArchitectureXml } },
    language: "vpr-arch",
  },
  defects: {
    title: "a defect map",
    endings: [".defects", ".csv", ".tsv"],
    shared: { ".csv": null, ".tsv": null },
    language: "cya-defects",
  },
  delays: { title: "a delay map", endings: [".delays"], language: "cya-delays" },
  cache: { title: "a cache", endings: [".cache.json"] },
  faults: { title: "a list of cache faults", endings: [".faults"], language: "cya-faults" },
  study: { title: "a study", endings: [".study.json"] },
  process: { title: "a process", endings: [".process.json"] },
  wiring: { title: "a wiring of spares", endings: [".wiring.json"] },
  vprPacking: {
    title: "a packing by VPR",
    endings: [".net"],
    shared: {
      ".net":
        /<block\s+name="[^"]*"\s+instance="FPGA_packed_netlist|^\.(clb|input|global)\s[^]*^\s*pinlist:/m,
    },
    sizeLimit: LIMITS.fileBytes,
  },
  vprPlacement: {
    title: "a placement by VPR",
    endings: [".place"],
    shared: { ".place": VPR_GRID },
    sizeLimit: LIMITS.fileBytes,
  },
  vprRouting: {
    title: "a routing by VPR",
    endings: [".route"],
    shared: { ".route": VPR_GRID },
    sizeLimit: LIMITS.fileBytes,
  },
  nanoProject: { title: "a nanofabric project", endings: [".nano.json"] },
  kernel: {
    title: "a kernel",
    endings: [".dot", ".gv"],
    shared: { ".dot": { test: looksLikeKernel }, ".gv": { test: looksLikeKernel } },
  },
  nanoGrid: { title: "a diode grid", endings: [".nanogrid"], language: "cya-nanogrid" },
  nanoDefects: {
    title: "a diode fabric's defect map",
    endings: [".nanodefects"],
    language: "cya-nanodefects",
  },
} satisfies Record<string, FileKindRow>;

export type FileKind = keyof typeof TABLE;

export const FILE_KINDS: Readonly<Record<FileKind, FileKindRow>> = TABLE;

/** The longest first, so that a study is not taken for a project. */
export const ENDINGS = (Object.keys(TABLE) as FileKind[])
  .flatMap((kind) => TABLE[kind].endings.map((ending) => ({ kind, ending })))
  .sort((a, b) => b.ending.length - a.ending.length);

const HEAD_LENGTH = 100_000;

/** The kinds that a name allows, the likeliest first. */
function matchesOf(path: string): typeof ENDINGS {
  const name = path.toLowerCase().replace(/\.gz$/, "");
  return ENDINGS.filter(
    ({ kind, ending }) => name.endsWith(ending) && (FILE_KINDS[kind].name?.test(name) ?? true),
  );
}

/** By its name alone, in any letter case. */
export function fileKind(path: string): FileKind | undefined {
  return matchesOf(path).at(0)?.kind;
}

/** By its name alone, if no other tool names its files so. */
export function certainKind(path: string): FileKind | undefined {
  return matchesOf(path).find(({ kind, ending }) => FILE_KINDS[kind].shared?.[ending] === undefined)
    ?.kind;
}

/** The kind of a file that is ours to speak about unasked. Other people's files stay theirs. */
export function claimedKind(
  { path, text }: Source,
  isNamedByProject: () => boolean,
): FileKind | undefined {
  const head = text.slice(0, HEAD_LENGTH);
  const matches = matchesOf(path);
  const known =
    certainKind(path) ??
    matches.find(({ kind, ending }) => FILE_KINDS[kind].shared?.[ending]?.test(head))?.kind;
  if (known || matches.length === 0 || /<rr_graph[\s>]/.test(head)) return known;
  return isNamedByProject() ? matches[matches.length - 1].kind : undefined;
}

export function isDesign(kind: FileKind | undefined): boolean {
  return kind !== undefined && FILE_KINDS[kind].isDesign === true;
}

/** A file's name without its folder and its ending. */
export function stemOf(path: string): string {
  const name = path.replace(/^.*[/\\]/s, "").replace(/\.gz$/i, "");
  const ending = matchesOf(name).at(0)?.ending;
  return ending ? name.slice(0, -ending.length) : name.replace(/\.[^.]*$/, "");
}

/** As in "a netlist (.blif, .eblif) or a study (.study.json)". */
export function describeKinds(kinds: readonly FileKind[]): string {
  const parts = kinds.map((kind) => {
    const { title, endings, shared } = FILE_KINDS[kind];
    return `${title} (${endings.filter((ending) => shared?.[ending] !== null).join(", ")})`;
  });
  return [parts.slice(0, -1).join(", "), parts.at(-1)].filter(Boolean).join(" or ");
}
