/** From a question to the cache, the chips and the schemes that it is about. */
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { count, levelText } from "../../base/wording";
import { REPAIR_SCHEMES } from "../../engine/memory/all-schemes";
import { allBlocks, cellsPerBlock, type FaultMap, faultMapOf } from "../../engine/memory/fault-map";
import type { RepairScheme } from "../../engine/memory/scheme";
import {
  type FaultLevel,
  hasSoundWires,
  simulatedFaults,
} from "../../engine/memory/simulated-faults";
import { Findings } from "../../formats/findings";
import {
  type CacheDescription,
  parseCacheDescription,
} from "../../formats/memory/cache-description";
import { checkFaultsFit, parseFaultList } from "../../formats/memory/fault-list";
import { MEMORY_LIMITS } from "../../formats/memory/limits";
import { bytesText } from "../../formats/memory/sizes";
import type { OptionsOf } from "../../formats/options";
import type { SchemeName, SchemePoint, SkippedScheme } from "../../protocol/memory";
import type { AnalysisHost, FileAccess } from "../analysis";
import type { ONE_CHIP } from "./declarations";

type Levels = number | readonly number[];

export type CacheChipOptions = Omit<OptionsOf<typeof ONE_CHIP>, "rate" | "badBlocks"> & {
  readonly rate?: Levels;
  readonly badBlocks?: Levels;
  readonly chips?: number;
};

/** The chips at one level of faults, or the one chip of a fault list. */
export interface ChipPopulation {
  readonly level: Pick<SchemePoint, "rate" | "badBlocks">;
  /** Whether the chips are simulated, rather than listed. */
  readonly isSimulated: boolean;
  faults(chip: number): FaultMap;
  hasSoundWires(chip: number): boolean;
}

export function cacheIn(source: Source): CacheDescription {
  return valueOrThrow(parseCacheDescription(source));
}

export function cacheText({ size, ways, blockBytes }: CacheDescription): string {
  return `${bytesText(size)} in ${count(ways, "way")} of ${blockBytes}-byte blocks`;
}

export function faultLevelText({ rate, badBlocks }: ChipPopulation["level"]): string {
  if (badBlocks !== undefined) return count(badBlocks, "bad block");
  return rate === null ? "listed" : levelText({ rate });
}

export function populationsOf(
  cache: CacheDescription,
  options: CacheChipOptions,
  files: FileAccess & Partial<Pick<AnalysisHost, "warn">>,
): ChipPopulation[] {
  const { rate, badBlocks, adjacent, along, chip, faults, chipSeed } = options;
  if (badBlocks === undefined && (adjacent ?? along) !== undefined)
    throw new UsageError("--adjacent and --along need --bad-blocks.");
  if (faults !== undefined) {
    if ((rate ?? badBlocks ?? chip) !== undefined)
      throw new UsageError(
        "--faults gives a whole chip. Leave out --rate, --bad-blocks and --chip.",
      );
    return [listedChip(cache, files.read(faults), files.warn)];
  }
  const distinct = (values: Levels): number[] => [...new Set([values].flat())];
  const levels: FaultLevel[] =
    badBlocks === undefined
      ? distinct(rate ?? cache.rate).map((rate) => ({ rate }))
      : distinct(badBlocks).map((badBlocks) => ({ badBlocks, adjacent, along }));
  return levels.map((level) => {
    requirePossible(cache, level);
    return {
      level: "rate" in level ? level : { rate: null, badBlocks: level.badBlocks },
      isSimulated: true,
      faults: (chip) => simulatedFaults(cache, level, chipSeed, chip),
      hasSoundWires: (chip) => hasSoundWires(cache, chipSeed, chip),
    };
  });
}

/** For a question about one chip. `title` says which it is, as in "chip 3 of seed 1, rate 1e-3". */
export function oneChipOf(
  cache: CacheDescription,
  options: CacheChipOptions,
  files: FileAccess,
): { faults: FaultMap; title: string } {
  const [{ level, faults, isSimulated }] = populationsOf(cache, options, files);
  const { chip = 0, chipSeed } = options;
  const at = `${level.rate === null ? "with" : "at rate"} ${faultLevelText(level)}`;
  return {
    faults: faults(chip),
    title: isSimulated ? `chip ${chip} of seed ${chipSeed} ${at}` : "the listed chip",
  };
}

function listedChip(
  cache: CacheDescription,
  source: Source,
  warn?: AnalysisHost["warn"],
): ChipPopulation {
  const findings = new Findings(source);
  const listed = parseFaultList(findings);
  checkFaultsFit(findings, listed, cache);
  const map = faultMapOf(
    cache,
    valueOrThrow(findings.checked(listed)).map(({ fault }) => fault),
  );
  warn?.(findings.diagnostics);
  return {
    level: { rate: null },
    isSimulated: false,
    faults: () => map,
    hasSoundWires: () => true,
  };
}

function requirePossible(cache: CacheDescription, level: FaultLevel): void {
  const blocks = cache.sets * cache.ways;
  if ("badBlocks" in level) {
    if (level.badBlocks <= blocks) return;
    throw new UsageError(
      `The cache has only ${count(blocks, "block")}, so ${level.badBlocks} cannot be bad.`,
    );
  }
  const marks = -Math.log1p(-level.rate) * allBlocks(cache) * cellsPerBlock(cache);
  if (level.rate === 1 || marks <= MEMORY_LIMITS.faultyCells) return;
  const limit = count(MEMORY_LIMITS.faultyCells, "faulty cell");
  throw new UsageError(`At rate ${level.rate}, a chip is past the limit of ${limit}.`);
}

export interface SchemeChoice {
  readonly schemes: readonly RepairScheme[];
  readonly skipped: readonly SkippedScheme[];
}

/** Throws if none of them applies. `hasPcs` is false once a trace has shown that it has no fetches. */
export function chooseSchemes(
  cache: CacheDescription,
  names: readonly SchemeName[] | undefined,
  hasPcs = true,
): SchemeChoice {
  const wanted = names
    ? [...new Set(names)].flatMap((name) => REPAIR_SCHEMES.filter((scheme) => scheme.name === name))
    : REPAIR_SCHEMES;
  const skipped = wanted.flatMap(({ name, needsPcs, obstacle }) => {
    const lacksPcs =
      needsPcs && !hasPcs
        ? "It needs the PC of each access, and the trace has no fetches."
        : undefined;
    const reason = obstacle?.(cache) ?? lacksPcs;
    return reason === undefined ? [] : { scheme: name, reason };
  });
  const schemes = wanted.filter(({ name }) => !skipped.some(({ scheme }) => scheme === name));
  if (schemes.length === 0) throw new UsageError(skipped.map(skippedText).join(" "));
  return { schemes, skipped };
}

export function skippedText({ scheme, reason }: SkippedScheme): string {
  return `${scheme} does not apply. ${reason}`;
}
