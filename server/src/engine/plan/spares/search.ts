/**
 * Looks for the cheapest spares that reach a yield, by trying them on simulated chips.
 *
 * Yield levels off and is not monotonic, so the search steps and never bisects. Invariant: a plan
 * is met only if its 95% interval clears the target on the chips that chose it and on others too.
 */
import { sum } from "../../../base/arrays";
import type { DefectKind } from "../../../formats/resource-name";
import { HARMED_BY, type SpareEstimator } from "./estimate";
import { bySpareKind, SPARE_KINDS, type SpareCounts, type SpareKind } from "./spare-counts";

/** What a bitstream with these spares came to on some chips. */
export interface SpareTrial extends SpareCounts {
  readonly areaUm2: number;
  readonly chips: number;
  readonly yield: number;
  readonly low: number;
  readonly high: number;
  readonly failuresByKind: Partial<Record<DefectKind, number>>;
}

/** Each gives nothing if the design cannot be built with these spares. */
export interface SpareTrials {
  choose(spares: SpareCounts): Promise<SpareTrial | undefined>;
  /** On other chips. */
  confirm(spares: SpareCounts): Promise<SpareTrial | undefined>;
}

export interface SpareGoal {
  readonly target: number;
  readonly least: SpareCounts;
  readonly most: SpareCounts;
  /** How many candidates may be built. */
  readonly candidates: number;
}

export interface SpareSearchResult {
  /** On the chips that confirm. If the target is not met, it is about the best that was found. */
  readonly chosen?: SpareTrial;
  readonly met: boolean;
  /** The search ended by itself, and not for want of candidates. */
  readonly isFinished: boolean;
  /** In the order of trying. */
  readonly candidates: readonly SpareTrial[];
  /** Those that passed on the chips that choose, and then failed on the others. */
  readonly refuted: ReadonlySet<SpareTrial>;
}

/** A step helps if it leaves at most this share of the failures. */
const HELPFUL = 0.7;

/** With fewer chips, the lower end of the interval misses the target even if all of them load. */
export function chipsToShow(target: number): number {
  return Math.ceil(Math.log(0.025) / Math.log(target));
}

const keyOf = ({ tracks, pins, luts }: SpareCounts): string => `${tracks} ${pins} ${luts}`;
const byArea = (a: SpareTrial, b: SpareTrial): number => a.areaUm2 - b.areaUm2;

export class SpareSearch {
  private readonly tried = new Map<string, SpareTrial | undefined>();
  private readonly refuted = new Set<SpareTrial>();
  private isFinished = true;

  constructor(
    private readonly estimator: SpareEstimator,
    private readonly trials: SpareTrials,
    private readonly goal: SpareGoal,
  ) {}

  /** It starts at the first of these that can be built. */
  async from(...starts: SpareCounts[]): Promise<SpareSearchResult> {
    let latest: SpareTrial | undefined;
    for (const start of starts) latest ??= await this.attempt(start);
    while (latest) {
      if (!this.cheapestPassing()) await this.climb(latest);
      await this.descend();
      latest = this.cheapestPassing();
      const chosen = latest && (await this.trials.confirm(latest));
      if (chosen && this.clears(chosen)) return this.result(chosen);
      if (latest) this.refuted.add(latest);
    }
    const highest = Math.max(...this.candidates.map(({ low }) => low));
    const best = this.candidates.sort(byArea).find((trial) => trial.yield >= highest);
    return { ...this.result(best && (await this.trials.confirm(best))), met: false };
  }

  private get candidates(): SpareTrial[] {
    return [...this.tried.values()].flatMap((trial) => trial ?? []);
  }

  private result(chosen: SpareTrial | undefined): SpareSearchResult {
    const met = chosen !== undefined && chosen.low >= this.goal.target;
    const { isFinished, candidates, refuted } = this;
    return { chosen, met, isFinished, candidates, refuted };
  }

  /** Where chips are too few to clear the target, no candidate can do better than to load them all. */
  private clears(trial: SpareTrial): boolean {
    return trial.low >= this.goal.target || trial.yield === 1;
  }

  private passes(trial: SpareTrial | undefined): boolean {
    return trial !== undefined && this.clears(trial) && !this.refuted.has(trial);
  }

  private cheapestPassing(): SpareTrial | undefined {
    return this.candidates.sort(byArea).find((trial) => this.passes(trial));
  }

  private async attempt(spares: SpareCounts): Promise<SpareTrial | undefined> {
    const key = keyOf(spares);
    if (this.tried.has(key)) return this.tried.get(key);
    if (this.tried.size < this.goal.candidates)
      this.tried.set(key, await this.trials.choose(bySpareKind((kind) => spares[kind])));
    else this.isFinished = false;
    return this.tried.get(key);
  }

  /** Adds what the failures blame. If no kind helps alone, it adds all, in ever longer strides. */
  private async climb(start: SpareTrial): Promise<void> {
    const { most } = this.goal;
    let current: SpareTrial | undefined = start;
    for (let stride = 1; current && !this.passes(current);) {
      const from: SpareTrial = current;
      const blame = (kind: SpareKind): number =>
        sum([...new Set(HARMED_BY[kind])].map((defect) => from.failuresByKind[defect] ?? 0));
      const open = SPARE_KINDS.filter((kind) => from[kind] < most[kind]);
      if (open.length === 0) return;
      const more = bySpareKind((kind) =>
        Math.min(most[kind], from[kind] + stride * this.estimator.step[kind]),
      );
      current = undefined;
      // While no chip loads, one kind alone would show no gain.
      for (const kind of from.yield > 0 ? open.sort((a, b) => blame(b) - blame(a)) : []) {
        const trial = await this.attempt({ ...from, [kind]: more[kind] });
        if (!trial || !(this.passes(trial) || 1 - trial.yield <= HELPFUL * (1 - from.yield)))
          continue;
        current = trial;
        break;
      }
      if (current) continue;
      // A design may not route on a larger cluster, whereas reserved tracks never hinder it.
      current = await this.attempt(more);
      if (!current && more.tracks > from.tracks)
        current = await this.attempt({ ...from, tracks: more.tracks });
      stride *= 2;
    }
  }

  /** Takes spares away, and then trades them for cheaper ones, for as long as that saves area. */
  private async descend(): Promise<void> {
    const { groups } = this.estimator;
    const dearFirst = SPARE_KINDS.toSorted((a, b) => groups[b].area - groups[a].area);
    for (let best = this.cheapestPassing(); best;) {
      for (const kind of dearFirst) await this.takeAway(this.cheapestPassing() ?? best, kind);
      for (const kind of dearFirst)
        if (this.cheapestPassing() === best) await this.trade(best, kind);
      if (this.cheapestPassing() === best) return;
      best = this.cheapestPassing();
    }
  }

  /** Goes on past a candidate that only just misses, since one with fewer spares may yet pass. */
  private async takeAway(from: SpareCounts, kind: SpareKind): Promise<void> {
    const step = this.estimator.step[kind];
    for (let count = from[kind] - step; count >= this.goal.least[kind]; count -= step) {
      const trial = await this.attempt({ ...from, [kind]: count });
      if (!trial || trial.high < this.goal.target) return;
    }
  }

  /** Gives up one step of a kind for as many of another as cost less. */
  private async trade(from: SpareTrial, kind: SpareKind): Promise<void> {
    const { step, groups } = this.estimator;
    const { target, most } = this.goal;
    const fewer = this.tried.get(keyOf({ ...from, [kind]: from[kind] - step[kind] }));
    if (!fewer) return;
    // More tracks help a spare LUT or pin to be reached, but cannot stand in for the last one.
    const beyondHelp = {
      tracks: 0,
      pins: fewer.failuresByKind.pin,
      luts: fewer.failuresByKind.lut,
    };
    if (fewer[kind] === 0 && (beyondHelp[kind] ?? 0) > (1 - target) * fewer.chips) return;
    for (const other of SPARE_KINDS.filter((other) => other !== kind)) {
      const steps = Math.ceil(
        (step[kind] * groups[kind].area) / (step[other] * groups[other].area),
      );
      const count = Math.min(most[other], from[other] + (steps - 1) * step[other]);
      if (count === from[other]) continue;
      const traded = { ...fewer, [other]: count };
      if (this.passes(await this.attempt(traded))) return;
    }
  }
}
