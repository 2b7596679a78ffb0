/** A packing: the text of T-VPack for VPR 4 and 5, or the XML of VTR. */
import { startOf } from "../../base/source";
import type { Findings } from "../findings";
import { linesOf, type Token } from "../text/lines";
import type { XmlElement } from "../xml/element";
import { parseXml } from "../xml/parse";
import { VPR_RULES } from "./rules";

export interface PackedBlock {
  readonly name: Token;
  readonly kind: "cluster" | "input" | "output";
  /** The names of its LUTs, latches and hard blocks. */
  readonly atoms: Token[];
  /** Its whole tree, in VTR's form. */
  readonly element?: XmlElement;
}

export interface NetFile {
  readonly isVtr: boolean;
  readonly blocks: readonly PackedBlock[];
  /** Of the files that VTR packed from. */
  readonly architectureDigest?: Token;
  readonly netlistDigest?: Token;
}

const KINDS = new Map<string, PackedBlock["kind"]>([
  [".input", "input"],
  [".output", "output"],
  [".clb", "cluster"],
]);

export function parseNet(findings: Findings): NetFile | undefined {
  const isVtr = /^\s*</.test(findings.source.text);
  const root = isVtr ? parseXml(findings) : undefined;
  const blocks = isVtr ? xmlBlocks(findings, root) : textBlocks(findings);
  if (blocks.length === 0 && !findings.hasErrors)
    findings.add(
      VPR_RULES["vpr-syntax"],
      startOf(findings.source).span,
      "The file holds no packed block.",
    );
  const architectureDigest = root?.value("architecture_id");
  const netlistDigest = root?.value("atom_netlist_id");
  return findings.hasErrors ? undefined : { isVtr, blocks, architectureDigest, netlistDigest };
}

function textBlocks(findings: Findings): PackedBlock[] {
  const blocks: PackedBlock[] = [];
  for (const [keyword, name] of linesOf(findings)) {
    const [kind, current] = [KINDS.get(keyword.text), blocks.at(-1)];
    if (kind && name) blocks.push({ name, kind, atoms: [] });
    else if (keyword.text === "subblock:" && current && name) current.atoms.push(name);
    else if (keyword.text !== ".global" && (keyword.text !== "pinlist:" || !current)) {
      findings.add(
        VPR_RULES["vpr-syntax"],
        keyword,
        'Expected ".input", ".output" or ".clb" and a name, then "pinlist:" and "subblock:" lines.',
      );
    }
  }
  return blocks;
}

/** The blocks in use at the bottom of a tree. */
export function leavesOf(block: XmlElement): XmlElement[] {
  const inner = block.all("block");
  return inner.length > 0 ? inner.flatMap(leavesOf) : block.text("name") === "open" ? [] : [block];
}

export function portsIn(
  block: XmlElement,
  ...groups: ("inputs" | "outputs" | "clocks")[]
): XmlElement[] {
  return block.all(...groups).flatMap((group) => group.all("port"));
}

function xmlBlocks(findings: Findings, root?: XmlElement): PackedBlock[] {
  if (!root || findings.hasErrors) return [];
  const ports = (list: string): Set<string> =>
    new Set(
      root
        .find(list)
        ?.words()
        .map(({ text }) => text),
    );
  const [inputs, outputs] = [ports("inputs"), ports("outputs")];
  return root.all("block").flatMap((element) => {
    const name = element.value("name");
    if (!name) findings.add(VPR_RULES["vpr-syntax"], element.name, 'This block has no "name".');
    const atoms = leavesOf(element).flatMap((leaf) => leaf.value("name") ?? []);
    const only = atoms.length === 1 ? atoms[0].text : "";
    const kind = inputs.has(only) ? "input" : outputs.has(only) ? "output" : "cluster";
    return name ? { name, kind, atoms, element } : [];
  });
}
