import type { Source } from "../../base/source";
import { isArchitectureXml } from "../../formats/arch-xml/parse";
import { type FileKind, fileKind } from "../../formats/file-kind";
import { isProjectPath } from "./projects";

const HEAD_LENGTH = 100_000;

/** Extensions that other tools use too, and what the first lines of one of ours look like. */
const SHARED_EXTENSIONS: [RegExp, { test(head: string): boolean } | undefined][] = [
  [/\.xml$/i, { test: isArchitectureXml }],
  [
    /\.net$/i,
    /<block\s+name="[^"]*"\s+instance="FPGA_packed_netlist|^\.(clb|input|global)\s[^]*^\s*pinlist:/m,
  ],
  [/\.(place|route)$/i, /^Array size: \d+ x \d+ logic blocks/m],
  [/\.(csv|tsv)$/i, undefined],
];

/** The kind of a file that is ours to speak about. Other people's files stay theirs. */
export function claimedKind(
  { path, text }: Source,
  isNamedByProject: () => boolean,
): FileKind | undefined {
  const kind = fileKind(path);
  if (kind === "project") return isProjectPath(path) ? kind : undefined;
  const head = text.slice(0, HEAD_LENGTH);
  const shared = SHARED_EXTENSIONS.find(([extension]) => extension.test(path));
  if (!shared || shared[1]?.test(head)) return kind;
  return !/<rr_graph[\s>]/.test(head) && isNamedByProject() ? kind : undefined;
}
