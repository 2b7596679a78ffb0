import { count, levelText, percent } from "../../../base/wording";
import type { SpareCounts } from "../../../engine/plan/spares/spare-counts";
import type { Plot, Presentation, Series } from "../../../protocol/presentation";
import type { SpareCandidate, SparePlanReport } from "./plan-spares";

/** As in "2 reserved tracks, 4 spare pins and 1 spare LUT". */
export function sparesText({ tracks, pins, luts }: SpareCounts): string {
  const joint = pins > 0 && luts > 0 ? "," : " and";
  return `${count(tracks, "reserved track")}${joint} ${clusterText({ pins, luts })}`;
}

export function clusterText({ pins, luts }: Omit<SpareCounts, "tracks">): string {
  const parts = [pins > 0 && count(pins, "spare pin"), luts > 0 && count(luts, "spare LUT")];
  return parts.filter(Boolean).join(" and ") || "no spare pins or LUTs";
}

/** A closed form can come nearer to none or all than is worth spelling out. */
export function estimateText(share: number): string {
  if (share < 1e-3) return "under 0.1%";
  return share > 1 - 1e-6 ? "over 99.9999%" : percent(share);
}

const intervalText = ({ low, high }: SpareCandidate): string =>
  `${percent(low)} to ${percent(high)}`;

export function changesCluster({ chosen, present }: SparePlanReport): boolean {
  return chosen.pins !== present.pins || chosen.luts !== present.luts;
}

export function planVerdict(report: SparePlanReport): string {
  const { target, chosen, met, isCutShort, limits } = report;
  const result = `${sparesText(chosen)}: ${percent(chosen.yield)} of ${count(chosen.chips, "other chip")} load (${intervalText(chosen)})`;
  const goal = `${percent(target)} at ${levelText(report)}`;
  if (met) return `A yield of ${goal} takes ${result}.`;
  const tried =
    limits.pins + limits.luts > report.present.pins + report.present.luts
      ? `up to ${sparesText(limits)}`
      : `tracks alone, up to ${limits.tracks}`;
  return `A yield of ${goal} is ${isCutShort ? "undecided" : `not met by ${tried}`}. About the best is ${result}.`;
}

export function planAdvice(report: SparePlanReport): string[] {
  const { target, chosen, met, chipsNeeded, isCutShort, advice, canStateSpares } = report;
  const notes: string[] = [];
  if (chosen.chips < chipsNeeded)
    notes.push(
      `It takes at least ${count(chipsNeeded, "chip")} to show a yield of ${percent(target)}. Raise --chips.`,
    );
  else if (!met && chosen.high >= target)
    notes.push(
      "The target lies within the interval, so it is undecided whether more --chips would meet it.",
    );
  if (isCutShort)
    notes.push(`The search ran out of --candidates${met ? ", so a cheaper plan may exist" : ""}.`);
  else if (!met && chosen.high < target)
    notes.push("Store more --alternatives, let pins reach more tracks, or raise --most-tracks.");
  if (advice)
    notes.push(
      `With ${sparesText(advice)}, ${percent(advice.yield)} of the chips load, which meets it.`,
    );
  if (!canStateSpares && (advice || (met && changesCluster(report))))
    notes.push(
      "Only the dialect of VPR 5 can state spare pins and LUTs, so this architecture would have to be written in it.",
    );
  return notes;
}

/** With more, a legend could not be read, so only the plan's own cluster has a line to itself. */
const CLUSTERS_NAMED = 4;

function yieldPlots({ target, estimate, chosen, candidates }: SparePlanReport): Plot[] {
  const pointOf = ({
    areaUm2: x,
    yield: y,
    low,
    high,
  }: SpareCandidate): Series["points"][number] => ({ x, y, low, high });
  const clusterOf = ({ pins, luts }: SpareCounts): string =>
    `${count(pins, "pin")}, ${count(luts, "LUT")}`;
  const isCrowded = new Set(candidates.map(clusterOf)).size > CLUSTERS_NAMED;
  const nameOf = (candidate: SpareCandidate): string =>
    isCrowded && clusterOf(candidate) !== clusterOf(chosen) ? "Others" : clusterOf(candidate);
  const inOrder = candidates.toSorted((a, b) => a.areaUm2 - b.areaUm2);
  const areas = [...inOrder, estimate].map(({ areaUm2 }) => areaUm2);
  const series: Series[] = [
    {
      name: "Target",
      points: [Math.min(...areas), Math.max(...areas)].map((x) => ({ x, y: target })),
    },
    ...[...new Set(inOrder.map(nameOf))].map((name) => ({
      name,
      points: inOrder.filter((candidate) => nameOf(candidate) === name).map(pointOf),
    })),
    { name: "Estimate", points: [{ x: estimate.areaUm2, y: estimate.yield }] },
    { name: "Chosen", points: [pointOf(chosen)] },
  ];
  const failing = series.map(({ name, points }) => ({
    name,
    points: points.flatMap(({ x, y, low, high }) =>
      y === 1
        ? []
        : { x, y: 1 - y, low: high && 1 - high, high: low === undefined ? low : 1 - low },
    ),
  }));
  const x = { title: "Area in µm²", scale: "linear" } as const;
  return [
    {
      title: "Yield against area, with 95% intervals",
      x,
      y: { title: "Chips that load", scale: "percent" },
      series,
    },
    {
      title: "Failures against area",
      x,
      y: { title: "Share of chips that fail", scale: "log" },
      series: failing,
    },
  ];
}

export function presentPlan(report: SparePlanReport): Presentation {
  const { estimate, chosen, candidates, met, canStateSpares } = report;
  const rowOf = (candidate: SpareCandidate, remark: string): string[] => [
    ...[candidate.tracks, candidate.pins, candidate.luts].map(String),
    percent(candidate.yield),
    intervalText(candidate),
    candidate.areaUm2.toFixed(1),
    percent(candidate.overhead),
    String(Number(candidate.yieldPerMm2.toPrecision(4))),
    Object.entries(candidate.failuresByKind)
      .flatMap(([kind, chips]) => (chips ? `${chips} ${kind}` : []))
      .join(", "),
    remark,
  ];
  const tried = candidates
    .toSorted((a, b) => a.areaUm2 - b.areaUm2)
    .map((candidate) =>
      rowOf(
        candidate,
        candidate.isRefuted
          ? "failed on other chips"
          : candidate.low >= report.target
            ? "enough"
            : "",
      ),
    );
  const needsFile = changesCluster(report);
  return {
    heading: planVerdict(report),
    tables: [
      {
        columns: [
          "Tracks",
          "Pins",
          "LUTs",
          "Yield",
          "95% interval",
          "Area (µm²)",
          "Overhead",
          "Yield per mm²",
          "Failures",
          "",
        ],
        rows: [...tried, rowOf(chosen, met ? "chosen, on other chips" : "on other chips")],
      },
    ],
    notes: [
      `The closed form gives ${sparesText(estimate)}, for ${estimateText(estimate.yield)}.`,
      ...planAdvice(report),
      ...(met && (canStateSpares || !needsFile)
        ? [
            `Build with --reserved ${chosen.tracks}${needsFile ? ", on the architecture that --write-arch writes" : ""}.`,
          ]
        : []),
    ],
    plots: yieldPlots(report),
  };
}
