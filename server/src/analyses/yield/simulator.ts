/** Yield over many chips. One load per chip and level answers for every number of alternatives. */
import { largest } from "../../base/arrays";
import { clopperPearson, type Interval } from "../../base/statistics";
import { type DefectLevel, type DefectModel, simulatedChip } from "../../engine/chip/chip";
import type { Bitstream } from "../../engine/cya/bitstream";
import { type Episode, Loader, type LoadResult } from "../../engine/cya/loader";
import { DefectTester, type Tester } from "../../engine/cya/tester";
import type { Settings } from "../../formats/project/settings";
import type { DefectKind } from "../../formats/resource-name";
import { defectModel } from "../chips";
import { BaseTargets, brokenNets, type Hit } from "./base-targets";

export interface YieldConditions extends Omit<DefectModel, "level"> {
  /** All rates or all densities. */
  readonly levels: readonly DefectLevel[];
  /** The numbers of alternatives that the loader may try. */
  readonly uses: readonly number[];
}

/** What some chips came to at one level with one number of alternatives. */
export interface Tally {
  chips: number;
  loaded: number;
  /** Of the failed chips: the kind of defect on the base path that could not be replaced. */
  failuresByKind: Partial<Record<DefectKind, number>>;
  /** The lowest numbers of failed chips. */
  failedChips: number[];
  /** Of the loaded chips: the alternatives that were tried, and their switches. */
  extraPaths: number;
  extraLength: number;
}

export type YieldPoint = DefectLevel &
  Tally &
  Interval & { readonly alternatives: number; readonly yield: number };

const FAILED_CHIPS_KEPT = 20;

export function levelValue(level: DefectLevel): number {
  return "rate" in level ? level.rate : level.density;
}

/** At the one level that the settings give. */
export function yieldConditions(settings: Settings, uses: readonly number[]): YieldConditions {
  const { level, ...model } = defectModel(settings);
  return { levels: [level], uses, ...model };
}

/** Chips in one batch, for a design with one connection. */
const BATCH_EFFORT = 400_000;

export function chipsPerBatch({ connections }: Bitstream, levels: number): number {
  return Math.ceil(BATCH_EFFORT / (levels * Math.max(1000, connections.net.length)));
}

export class ChipSimulator {
  readonly targets: BaseTargets;
  private readonly loader: Loader;

  constructor(
    private readonly bitstream: Bitstream,
    private readonly conditions: YieldConditions,
  ) {
    const worst = conditions.levels.reduce((a, b) => (levelValue(b) > levelValue(a) ? b : a));
    this.targets = new BaseTargets(bitstream, conditions.kinds, worst, conditions.clustering);
    this.loader = new Loader(bitstream);
  }

  /** Loads only the nets that the chip breaks; the outcome is that of a whole load. */
  load(
    chip: number,
    level: DefectLevel,
    hits: readonly Hit[] = this.targets.hitsOn(this.conditions.seed, chip),
  ): LoadResult {
    const tester = new DefectTester(
      this.bitstream.graph,
      simulatedChip({ ...this.conditions, level }, chip),
    );
    // Most paths of a broken net are whole, and the scan has looked at their resources already.
    const hitNodes = new Set(hits.map(({ node }) => node));
    const sparing: Tester = {
      testPath: (connection, path, firstNew) =>
        this.targets.isUnharmed(path, hitNodes)
          ? undefined
          : tester.testPath(connection, path, firstNew),
      testLut: (pin) => tester.testLut(pin),
      testTable: tester.testTable?.bind(tester),
    };
    return this.loader.load(sparing, largest(this.conditions.uses), brokenNets(hits, level));
  }

  /** One tally for each level and, within it, each number of alternatives. */
  tally(firstChip: number, count: number): Tally[] {
    const { levels, uses, seed } = this.conditions;
    const tallies = emptyTallies(this.conditions);
    for (let chip = firstChip; chip < firstChip + count; chip++) {
      const hits = this.targets.hitsOn(seed, chip);
      levels.forEach((level, row) => {
        const result = this.load(chip, level, hits);
        uses.forEach((use, column) =>
          record(tallies[row * uses.length + column], chip, result, use),
        );
      });
    }
    return tallies;
  }
}

/** With fewer alternatives a load runs just the same, up to the first repair that needed more. */
function record(tally: Tally, chip: number, { repairs, failure }: LoadResult, use: number): void {
  tally.chips++;
  const fatal = repairs.find((episode) => episode.length - 1 > use) ?? failure;
  if (fatal) return countFailure(tally, chip, defectKindOf(fatal));
  tally.loaded++;
  for (const episode of repairs) {
    for (const { alternative, path } of episode) {
      if (alternative === 0 || path.length === 1) continue;
      tally.extraPaths++;
      tally.extraLength += path.length - 1;
    }
  }
}

export function countFailure(tally: Tally, chip: number, kind: DefectKind | undefined): void {
  if (kind) tally.failuresByKind[kind] = (tally.failuresByKind[kind] ?? 0) + 1;
  if (tally.failedChips.length < FAILED_CHIPS_KEPT) tally.failedChips.push(chip);
}

function defectKindOf([{ rejection }]: Episode): DefectKind | undefined {
  return rejection?.cause === "defect" ? rejection.resource.kind : undefined;
}

export function emptyTallies({ levels, uses }: YieldConditions): Tally[] {
  return levels.flatMap(() =>
    uses.map(() => ({
      chips: 0,
      loaded: 0,
      failuresByKind: {},
      failedChips: [],
      extraPaths: 0,
      extraLength: 0,
    })),
  );
}

/** Adds up batches of chips, in whatever order they finished. */
export function yieldPoints(
  conditions: YieldConditions,
  batches: readonly (readonly Tally[])[],
): YieldPoint[] {
  return emptyTallies(conditions).map((total, cell) => {
    const parts = batches.map((batch) => batch[cell]);
    for (const field of ["chips", "loaded", "extraPaths", "extraLength"] as const) {
      for (const part of parts) total[field] += part[field];
    }
    for (const kind of conditions.kinds) {
      total.failuresByKind[kind] = parts.reduce(
        (count, part) => count + (part.failuresByKind[kind] ?? 0),
        0,
      );
    }
    total.failedChips = parts
      .flatMap(({ failedChips }) => failedChips)
      .sort((a, b) => a - b)
      .slice(0, FAILED_CHIPS_KEPT);
    return {
      ...conditions.levels[Math.floor(cell / conditions.uses.length)],
      alternatives: conditions.uses[cell % conditions.uses.length],
      ...total,
      yield: total.loaded / total.chips,
      ...clopperPearson(total.loaded, total.chips),
    };
  });
}
