export type FileKind =
  | "netlist"
  | "architecture"
  | "project"
  | "defects"
  | "bitstream"
  | "packedBitstream"
  | "vprResult";

const KINDS: [RegExp, FileKind][] = [
  [/\.e?blif$/, "netlist"],
  [/\.(arch|xml)$/, "architecture"],
  [/\.jsonc?$/, "project"],
  [/\.(defects|csv|tsv)$/, "defects"],
  [/\.cya$/, "bitstream"],
  [/\.cyab$/, "packedBitstream"],
  [/\.(net|place|route)$/, "vprResult"],
];

/** By its extension, in any letter case and with or without `.gz`. */
export function fileKind(path: string): FileKind | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, "");
  return KINDS.find(([extension]) => extension.test(name))?.[1];
}
