import { sum } from "../../base/arrays";
import type { Plot, Presentation, Series, Table } from "../../protocol/presentation";
import type { StageReport, TimingPathReport, TimingReport } from "../../protocol/timing";

const ns = (value: number | null): string => value?.toFixed(3) ?? "-";

const KIND_TITLES: Record<StageReport["kind"], string> = {
  clock: "Clock",
  outside: "Outside",
  launch: "Start",
  routing: "Routing",
  logic: "Logic",
  capture: "End",
};

export function presentTiming(
  report: TimingReport,
  subject: string,
  isConstrained: boolean,
): Presentation {
  const { criticalPathNs, clocks, paths, chip } = report;
  if (criticalPathNs === null)
    return { heading: `${subject} does not work: ${chip?.failure}.`, tables: [], plots: [] };
  const missed = clocks.filter(({ slackNs }) => slackNs !== null && slackNs < 0);
  const verdict = clocks.every(({ slackNs }) => slackNs === null)
    ? " No path is timed, so that is the longest path of all."
    : missed.length > 0
      ? ` It MISSES timing on ${missed.map(({ name }) => name).join(", ")}.`
      : isConstrained
        ? " It meets timing."
        : "";
  const table = {
    columns: ["Clock", "Period (ns)", "Slack (ns)"],
    rows: clocks.map(({ name, periodNs, slackNs }) => [name, ns(periodNs), ns(slackNs)]),
  };
  return {
    heading: `${subject} has a critical path of ${ns(criticalPathNs)} ns.${verdict}`,
    tables: [table, ...paths.map(pathTable)],
    notes: isConstrained
      ? []
      : ["Each period is the shortest that its clock reaches. Give --sdc for your own."],
    plots: paths.length === 0 ? [] : [compositionPlot(paths)],
  };
}

function pathTable(path: TimingPathReport, rank: number): Table {
  const { from, to, launchClock, captureClock, requiredNs, slackNs } = path;
  const clocks = launchClock === captureClock ? launchClock : `${launchClock} to ${captureClock}`;
  return {
    title: `Path ${rank + 1}, from ${from} to ${to} (${clocks}), has ${ns(requiredNs)} ns and a slack of ${ns(slackNs)} ns`,
    columns: ["Stage", "Name", "Delay (ns)", "Arrival (ns)"],
    rows: path.stages.map(({ kind, name, delayNs, arrivalNs }) => [
      KIND_TITLES[kind],
      name,
      ns(delayNs),
      ns(arrivalNs),
    ]),
  };
}

const PATHS_PLOTTED = 20;

function compositionPlot(all: readonly TimingPathReport[]): Plot {
  const paths = all.slice(0, PATHS_PLOTTED);
  const series = (name: string, kinds: readonly StageReport["kind"][]): Series => ({
    name,
    points: paths.map(({ stages }, x) => ({
      x,
      y: sum(stages.map(({ kind, delayNs }) => (kinds.includes(kind) ? delayNs : 0))),
    })),
  });
  return {
    title: "Where the time of the worst paths goes",
    x: { title: "Path", scale: "linear", categories: paths.map((_, at) => String(at + 1)) },
    y: { title: "Delay (ns)", scale: "linear" },
    series: [
      series("Routing", ["routing"]),
      series("Inside blocks", ["launch", "logic", "capture"]),
    ],
  };
}
