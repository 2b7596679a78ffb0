/** The parts of a LUT, and what a LUT computes when some of them are bad. */
import { range, sum } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import {
  type Bit,
  type DefectKind,
  isLutPart,
  isLutPartKind,
  LUT_PART_KINDS,
  type LutPart,
  type LutPartKind,
  type Resource,
  type Site,
} from "../../formats/resource-name";
import { hasPlainClusters, type PackedDesign } from "../cad/design";
import { cellsBelow, maskOf } from "../netlist/mux-tree";
import { column } from "../netlist/truth-table";
import { type Chip, resourceKey } from "./chip";
import { DEFECTS_BY_KIND } from "./defect-kinds";

export const NOT_PLAIN =
  "Evicting LUTs, or looking inside them, needs clusters whose LUTs are each tied to an output pin behind a full crossbar. This design was routed elsewhere, or has other blocks.";

const canStick = (kind: LutPartKind): boolean => kind === "lut-cell" || kind === "lut-input";

/** What a failed multiplexer gives, and what a simulated cell or input is stuck at. */
const levelOf = (part: LutPart): Bit => (resourceKey(part) & 1) as Bit;

function partArea(kind: LutPartKind, lutSize: number): number {
  const transistorsOf = (other: LutPartKind): number => {
    const { transistors, numbers } = DEFECTS_BY_KIND[other];
    return transistors * range(...numbers(lutSize)).length;
  };
  const { area, transistors } = DEFECTS_BY_KIND[kind];
  return (area * transistors) / sum(LUT_PART_KINDS.map(transistorsOf));
}

/** Those of some kinds, in LUTs of one size. */
export class LutParts {
  private readonly rows: readonly { kind: LutPartKind; index: number; area: number }[];

  constructor(lutSize: number, kinds: readonly DefectKind[]) {
    this.rows = kinds.filter(isLutPartKind).flatMap((kind) => {
      const area = partArea(kind, lutSize);
      return range(...DEFECTS_BY_KIND[kind].numbers(lutSize)).map((index) => ({
        kind,
        index,
        area,
      }));
    });
  }

  /** Each as it would be bad on a simulated chip, with its area. */
  visit(site: Site, visitor: (part: LutPart, area: number) => void): void {
    for (const { kind, index, area } of this.rows) {
      const part = { kind, site, index };
      visitor(canStick(kind) ? { kind, site, index, stuckAt: levelOf(part) } : part, area);
    }
  }

  badAt(site: Site, chip: Chip): readonly LutPart[] {
    const bad: LutPart[] = [];
    for (const { kind, index, area } of this.rows) {
      if (!canStick(kind)) {
        const part = { kind, site, index };
        if (chip.isBad(part, area)) bad.push(part);
        continue;
      }
      // A defect map gives one level. A simulated chip has one draw for both, and the name decides.
      const low: LutPart = { kind, site, index, stuckAt: 0 };
      const high: LutPart = { kind, site, index, stuckAt: 1 };
      const isHigh = chip.isBad(high, area);
      if (chip.isBad(low, area)) bad.push(isHigh && levelOf(low) ? high : low);
      else if (isHigh) bad.push(high);
    }
    return bad;
  }
}

/** What a LUT gives at each address once `table` is written to it. Its multiplexers are in order. */
export function damagedTable(table: bigint, lutSize: number, damage: readonly LutPart[]): bigint {
  for (const { kind, index, stuckAt } of damage) {
    if (kind !== "lut-cell") continue;
    const bit = 1n << BigInt(index);
    table = stuckAt ? table | bit : table & ~bit;
  }
  const cells = table;
  for (const part of damage) {
    if (part.kind !== "lut-mux") continue;
    const mask = maskOf(cellsBelow(lutSize, part.index));
    const below = cells & mask;
    if (below !== 0n && below !== mask)
      table = (part.stuckAt ?? levelOf(part)) ? table | mask : table & ~mask;
  }
  for (const { kind, index, stuckAt } of damage) {
    if (kind !== "lut-input") continue;
    const [high, shift] = [column(lutSize, index), BigInt(2 ** index)];
    const read = stuckAt ? (table & high) >> shift : table & ~high;
    table = read | (read << shift);
  }
  return table;
}

/** Why a design's fabric has no such part, if it is one. */
export function partProblem(
  design: Pick<PackedDesign, "architecture" | "imported">,
  resource: Resource,
): string | undefined {
  if (!isLutPart(resource)) return undefined;
  if (!hasPlainClusters(design)) return NOT_PLAIN;
  const { lutSize } = design.architecture.cluster;
  const [start, end] = DEFECTS_BY_KIND[resource.kind].numbers(lutSize);
  if (resource.index >= start && resource.index < end) return undefined;
  const root = resource.kind === "lut-mux" ? ` The root, ${end}, is taken never to fail.` : "";
  return `In a LUT of ${lutSize} inputs, these are numbered from ${start} to ${end - 1}.${root}`;
}

/** Throws a `UsageError` if some kinds lie inside LUTs of which we do not know the insides. */
export function requireKnownLuts(design: PackedDesign, kinds: readonly DefectKind[]): void {
  if (kinds.some(isLutPartKind) && !hasPlainClusters(design)) throw new UsageError(NOT_PLAIN);
}
