/** A placement, as every release of VPR writes it. */
import { startOf } from "../../base/source";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import { linesOf, spanOf, type Token } from "../text/lines";
import { ONE_LAYER_ONLY, VPR_RULES } from "./rules";

export interface PlacedBlock {
  readonly name: Token;
  readonly x: number;
  readonly y: number;
  readonly slot: number;
}

export interface PlaceFile {
  /** As written: VTR counts the pad ring, and VPR 4 and 5 do not. */
  readonly size: { readonly width: number; readonly height: number; readonly at: Token };
  readonly blocks: ReadonlyMap<string, PlacedBlock>;
  /** Of the packing that VTR placed. */
  readonly packingDigest?: Token;
}

export function parsePlace(findings: Findings): PlaceFile | undefined {
  const rule = VPR_RULES["vpr-syntax"];
  const blocks = new Map<string, PlacedBlock>();
  let size: PlaceFile["size"] | undefined;
  let packingDigest: Token | undefined;
  for (const line of linesOf(findings)) {
    const text = line.map((word) => word.text).join(" ");
    const array = /^Array size: (\d+) x (\d+) logic blocks/.exec(text);
    if (array) size = { width: Number(array[1]), height: Number(array[2]), at: line[2] };
    if (!size && line.at(-2)?.text === "Netlist_ID:") packingDigest = line.at(-1);
    if (array || (!size && /^Netlist[ _]file:/i.test(text))) continue;
    const [name, ...numbers] = line;
    const [x, y, slot, layer = 0] = numbers.map((word) =>
      /^\d{1,4}$/.test(word.text) ? Number(word.text) : NaN,
    );
    if (numbers.length > 4 || Number.isNaN(x + y + slot + layer))
      findings.add(rule, spanOf(line), "Expected a block's name, then its x, y and sub-block.");
    else if (layer > 0) findings.add(VPR_RULES["import-unsupported"], spanOf(line), ONE_LAYER_ONLY);
    else if (blocks.has(name.text)) findings.add(rule, name, "This block is placed twice.");
    else blocks.set(name.text, { name, x, y, slot });
  }
  if (!size)
    findings.add(
      rule,
      startOf(findings.source).span,
      'Expected "Array size: W x H logic blocks" near the top.',
    );
  else if (Math.max(size.width, size.height) > LIMITS.gridSide)
    findings.pastLimit(size.at, `The grid is past the limit of ${LIMITS.gridSide} tiles a side.`);
  return size && { size, blocks, packingDigest };
}
