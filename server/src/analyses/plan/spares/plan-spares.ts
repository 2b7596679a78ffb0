/** Estimates the spares of a design, and then tries real bitstreams around that estimate. */
import { UsageError } from "../../../base/diagnostic";
import { SpareEstimator } from "../../../engine/plan/spares/estimate";
import type { DefectModel } from "../../../engine/chip/chip";
import { canStateSpares } from "../../../engine/plan/spares/edit-spares";
import { chipsToShow, SpareSearch, type SpareTrial } from "../../../engine/plan/spares/search";
import {
  bySpareKind,
  clusterCounts,
  type SpareCounts,
} from "../../../engine/plan/spares/spare-counts";
import { LIMITS } from "../../../formats/limits";
import { BitstreamTrials, type SpareBench } from "./trials";

export interface SpareRequest {
  readonly target: number;
  readonly defects: DefectModel;
  readonly chips: number;
  readonly candidates: number;
  readonly mostTracks?: number;
  /** Whether the plan may take spares out of the cluster, may only add some, or must leave it alone. */
  readonly cluster: "resize" | "grow" | "keep";
}

export interface SpareCandidate extends SpareTrial {
  /** Of the area, over that without any spares. */
  readonly overhead: number;
  readonly yieldPerMm2: number;
  /** It was enough on the chips that choose, but not on those that confirm. */
  readonly isRefuted: boolean;
}

export interface SparePlanReport {
  readonly target: number;
  readonly rate?: number;
  readonly density?: number;
  /** The spares that the design has now, and the most that the search may try. */
  readonly present: SpareCounts;
  readonly limits: SpareCounts;
  readonly bareAreaUm2: number;
  readonly estimate: SpareCounts & { readonly yield: number; readonly areaUm2: number };
  /** On the chips of `cya yield`, which had no say in the choice. */
  readonly chosen: SpareCandidate;
  readonly candidates: readonly SpareCandidate[];
  readonly met: boolean;
  /** Neither more candidates nor more chips are likely to change `met`, or to find a cheaper plan. */
  readonly decided: boolean;
  readonly isCutShort: boolean;
  readonly chipsNeeded: number;
  readonly canStateSpares: boolean;
  /** Where tracks alone fall short and the file cannot state spare pins: a plan that has some. */
  readonly advice: SpareCandidate | null;
}

const CANDIDATES_FOR_ADVICE = 8;

export async function planSpares(
  bench: SpareBench,
  request: SpareRequest,
): Promise<SparePlanReport> {
  const { design, fabric } = bench;
  const { target, candidates, defects } = request;
  const estimator = new SpareEstimator(design, defects);
  const { base, reserved } = design.graph.tracks;
  const present = { tracks: reserved, ...clusterCounts(design.architecture, true) };
  const isStated = canStateSpares(fabric);
  const mayGrow = bench.canChangeCluster && request.cluster !== "keep";
  const mayShrink = mayGrow && request.cluster === "resize";
  const mostTracks = Math.min(
    request.mostTracks ?? Math.max(estimator.most.tracks, reserved),
    LIMITS.tracks - base,
  );
  const least = { ...bySpareKind((kind) => (mayShrink ? 0 : present[kind])), tracks: 0 };
  const widest = {
    ...bySpareKind((kind) => Math.max(present[kind], mayGrow ? estimator.most[kind] : 0)),
    tracks: mostTracks - (mostTracks % estimator.step.tracks),
  };
  // Spares that the file cannot state are only advice, unless the cluster itself has defects.
  const most = bySpareKind((kind) =>
    kind === "tracks" || isStated || estimator.groups[kind].badChance > 0
      ? widest[kind]
      : least[kind],
  );
  const estimate = estimator.cheapest(target, least, most) ?? most;

  const trials = new BitstreamTrials(bench, request);
  const found = await new SpareSearch(estimator, trials, { target, least, most, candidates }).from(
    estimate,
    { ...present, tracks: estimate.tracks },
  );
  const { chosen, met, isFinished } = found;
  if (!chosen)
    throw new UsageError(
      `The fabric would be too large with ${estimate.tracks} reserved tracks. Lower --most-tracks.`,
    );
  const wider = {
    target,
    least: { ...least, tracks: chosen.tracks },
    most: { ...widest, tracks: chosen.tracks },
    candidates: CANDIDATES_FOR_ADVICE,
  };
  const wantsAdvice =
    chosen.high < target && isFinished && most.pins + most.luts < widest.pins + widest.luts;
  const further = wantsAdvice
    ? await new SpareSearch(estimator, trials, wider).from(chosen)
    : undefined;

  const bareAreaUm2 = trials.areaWith({ tracks: 0, pins: 0, luts: 0 });
  const costed = (trial: SpareTrial): SpareCandidate => ({
    ...trial,
    overhead: trial.areaUm2 / bareAreaUm2 - 1,
    yieldPerMm2: trial.yield * (1e6 / trial.areaUm2),
    isRefuted: found.refuted.has(trial),
  });
  const chipsNeeded = chipsToShow(target);
  return {
    ...{ target, ...defects.level, present, limits: most, bareAreaUm2 },
    estimate: {
      ...estimate,
      yield: estimator.yieldWith(estimate),
      areaUm2: trials.areaWith(estimate),
    },
    chosen: costed(chosen),
    candidates: found.candidates.map(costed),
    met,
    decided: isFinished && (met || chosen.high < target),
    isCutShort: !isFinished,
    chipsNeeded,
    canStateSpares: isStated,
    advice: further?.met && further.chosen ? costed(further.chosen) : null,
  };
}
