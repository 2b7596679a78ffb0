/** Yield, capacity and overhead: the part of the comparison that needs no trace. */
import { sum } from "../../base/arrays";
import { clopperPearson } from "../../base/statistics";
import { overheadBits, relativeArea } from "../../engine/memory/all-schemes";
import type { ClosedForm, RepairedCache, RepairScheme } from "../../engine/memory/scheme";
import { wireYield } from "../../engine/memory/subarrays";
import type { CacheDescription } from "../../formats/memory/cache-description";
import type { SchemePoint } from "../../protocol/memory";
import type { ResultRow } from "../analysis";
import type { ChipPopulation } from "./chips";

/** Sums of whole and half numbers, so that the order of adding cannot show. */
export interface RepairTally {
  chips: number;
  working: number;
  usableBlocks: number;
  workingBlocks: number;
  /** Chips with sound wires, by how many granules they lose. */
  readonly grades: Record<number, number>;
}

const RAREST_GRADE = 1e-4;

export function emptyTally(): RepairTally {
  return { chips: 0, working: 0, usableBlocks: 0, workingBlocks: 0, grades: {} };
}

export function addChip(
  tally: RepairTally,
  { works, usableBlocks, lost }: RepairedCache,
  hasSoundWires: boolean,
): void {
  tally.chips++;
  if (!hasSoundWires) return;
  tally.usableBlocks += usableBlocks;
  if (lost) tally.grades[lost.length] = (tally.grades[lost.length] ?? 0) + 1;
  if (!works) return;
  tally.working++;
  tally.workingBlocks += usableBlocks;
}

/** A chip whose wires fail is lost under every scheme. */
export function closedFormWithWires(
  scheme: RepairScheme,
  cache: CacheDescription,
  rate: number,
): ClosedForm | undefined {
  const formula = scheme.closedForm?.(cache, rate);
  const wires = wireYield(cache);
  return (
    formula && {
      ...formula,
      yield: wires * formula.yield,
      capacity: formula.capacity && wires * formula.capacity,
      grades: formula.grades?.map((chance) => wires * chance),
    }
  );
}

export function pointOf(
  cache: CacheDescription,
  scheme: RepairScheme,
  { level }: ChipPopulation,
  tallies: readonly RepairTally[],
): SchemePoint {
  const total = (of: (tally: RepairTally) => number): number => sum(tallies.map(of));
  const [chips, working] = [total(({ chips }) => chips), total(({ working }) => working)];
  const blocks = chips * cache.sets * cache.ways;
  const capacity = total(({ usableBlocks }) => usableBlocks) / blocks;
  const expectedCapacity = total(({ workingBlocks }) => workingBlocks) / blocks;
  const area = relativeArea(scheme, cache);
  const formula = level.rate === null ? undefined : closedFormWithWires(scheme, cache, level.rate);
  const likely = formula?.grades?.flatMap((chance, lost) => (chance >= RAREST_GRADE ? lost : []));
  const seen = tallies.flatMap(({ grades }) => Object.keys(grades).map(Number));
  const grades = [...new Set([...seen, ...(likely ?? [])])]
    .sort((a, b) => a - b)
    .map((lost) => ({
      lost,
      share: total(({ grades }) => grades[lost] ?? 0) / chips,
      closedForm: formula?.grades?.[lost],
    }));
  return {
    scheme: scheme.name,
    ...level,
    chips,
    working,
    yield: working / chips,
    ...clopperPearson(working, chips),
    meanWays: capacity * cache.ways,
    capacity,
    expectedCapacity,
    overheadBits: overheadBits(scheme, cache),
    overhead: scheme.storage(cache),
    area,
    capacityPerArea: expectedCapacity / area,
    closedForm: formula?.yield ?? null,
    closedFormIsOptimistic: formula?.isOptimistic,
    closedFormCapacity: formula?.capacity,
    grades: grades.length > 0 ? grades : undefined,
  };
}

/** A point's numbers and names, without what does not fit a cell. */
export function rowOf(point: object): ResultRow {
  return Object.fromEntries(
    Object.entries(point).filter(
      ([, value]) => value === null || ["number", "string"].includes(typeof value),
    ),
  );
}
