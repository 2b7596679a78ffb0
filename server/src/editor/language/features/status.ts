/** A design's state in a few words, for status bars, side bars and code lenses. */
import { range } from "../../../base/arrays";
import { count, levelText, percent } from "../../../base/wording";
import type { DesignStatus, StageStatus } from "../../../protocol/messages";
import { STAGE_TITLES } from "../../../runtime/host/context";
import type { LiveDesign } from "../../../runtime/live/live-design";
import type { LiveResults } from "../../../runtime/live/results";
import { ns } from "../markdown";
import { worstSlackNs } from "./slack";

const WORST_NETS = 100;
const LIVE_STAGES = ["pack", "place", "widthSearch", "route", "alternatives", "chips"] as const;

export function headline({ state, failure, progress, results, isStale }: LiveDesign): string {
  if (state === "failed") return failure;
  if (state === "cancelled" && isStale) return "Cancelled. Edit or rebuild the design to go on.";
  if (!results || isStale) return `${progress ? STAGE_TITLES[progress.stage] : "Reading"}…`;
  const { summary, estimate, isIncremental } = results;
  return [
    `${count(summary.luts, "LUT")} on ${summary.grid.width}×${summary.grid.height} tiles`,
    `${summary.tracks.base}+${summary.tracks.reserved} tracks`,
    ns(summary.criticalPathNs),
    ...(estimate ? [`yield ${percent(estimate.point.yield)} at ${levelText(estimate.point)}`] : []),
    ...(isIncremental ? ["incremental"] : []),
  ].join(" · ");
}

/** What a new architecture did to width, delay and yield. */
export function changeOf({
  beforeFabricEdit: before,
  results: after,
  isStale,
}: LiveDesign): string | undefined {
  if (!before || !after || isStale || before.design === after.design) return undefined;
  const change = (what: string, show: (results: LiveResults) => string | undefined): string[] => {
    const [old, now] = [show(before), show(after)];
    return old === undefined || now === undefined
      ? []
      : [old === now ? `${what} stays ${now}` : `${what} ${old} → ${now}`];
  };
  return [
    ...change("width", ({ summary }) => String(summary.tracks.base)),
    ...change("delay", ({ summary }) => ns(summary.criticalPathNs)),
    ...change("yield", ({ estimate }) => estimate && percent(estimate.point.yield)),
  ].join(", ");
}

export function stagesOf({ state, progress, results, isStale }: LiveDesign): StageStatus[] {
  const stages = LIVE_STAGES.filter(
    (stage) =>
      stage !== "widthSearch" || results?.settings.width === "min" || progress?.stage === stage,
  );
  const current =
    state === "done"
      ? stages.length
      : Math.max(
          stages.findIndex((stage) => stage === (progress?.stage ?? "pack")),
          isStale ? 0 : stages.indexOf("alternatives"),
        );
  return stages.map((stage, at) => ({
    title: STAGE_TITLES[stage],
    state:
      at < current
        ? "done"
        : at > current || state === "cancelled"
          ? "waiting"
          : state === "failed"
            ? "failed"
            : "running",
    seconds: at < current && !isStale && stage !== "chips" ? results?.seconds[stage] : undefined,
  }));
}

const worstNetsCache = new WeakMap<LiveResults["netOfName"], DesignStatus["worstNets"]>();

export function worstNets(results: LiveResults | undefined): DesignStatus["worstNets"] {
  if (!results) return [];
  const { netNames } = results.design.netlist;
  const worst =
    worstNetsCache.get(results.netOfName) ??
    range(0, netNames.length)
      .map((net) => ({ name: netNames[net], slackNs: worstSlackNs(results, net) ?? Infinity }))
      .filter(({ slackNs }) => slackNs < Infinity)
      .sort((a, b) => a.slackNs - b.slackNs)
      .slice(0, WORST_NETS);
  worstNetsCache.set(results.netOfName, worst);
  return worst;
}
