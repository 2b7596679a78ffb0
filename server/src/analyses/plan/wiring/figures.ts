import { range } from "../../../base/arrays";
import { count, percent } from "../../../base/wording";
import { achievableEdges, edgeLimit } from "../../../engine/plan/wiring/edge-limits";
import type { Plot, Presentation, Table } from "../../../protocol/presentation";
import { defectsText, labellingText } from "./check-wiring";
import { wiringPicture } from "./picture";
import type { WiringReport } from "./report";

const figure = (value: number): string => String(Number(value.toFixed(3)));
const SPARES_NAMED = 12;

function verdict(report: WiringReport): string {
  const { labels, scenario, corrects, correctsAtMost, decided, t, met } = report;
  const defects = defectsText({ atLeast: corrects, atMost: correctsAtMost });
  const target =
    t === null
      ? ""
      : ` The target of ${t} is ${met === null ? "undecided" : met ? "met" : "not met"}.`;
  const open = decided
    ? ""
    : " The exact number is undecided: raise --budget to search for longer.";
  return `With ${count(labels, "label")}${scenario === "B" ? "" : `, in scenario ${scenario},`} this wiring corrects ${defects}.${target}${open}`;
}

function notesOn(report: WiringReport): string[] {
  const {
    counterexample,
    correctsAtMost,
    weakSpot,
    corrects,
    leastEpsilon,
    isLimitExact,
    gap,
    k,
    sizeBound,
  } = report;
  const { node, spares } = weakSpot;
  const named =
    spares.length > SPARES_NAMED
      ? `its ${spares.length} like-labelled spares`
      : `spare${spares.length > 1 ? "s" : ""} ${spares.join(", ")}`;
  const lost =
    spares.length === 0
      ? `node ${node} has no spare to stand in`
      : `node ${node} is lost if it fails with ${named}`;
  return [
    counterexample
      ? `Nodes labelled ${labellingText(counterexample)} defeat ${count(correctsAtMost + 1, "defect")}, however the spares are labelled. With spares labelled ${labellingText(weakSpot.spareLabels) || "-"}, ${lost}.`
      : `No labelling of the spares gives each node ${count(correctsAtMost + 1, "neighbour")} of every label.`,
    ...(corrects === 0
      ? []
      : [
          `At this ρ, correcting ${count(corrects, "defect")} takes an ε of at least ${figure(leastEpsilon)}${isLimitExact ? ", which large wirings approach" : ""}. The gap is ${Number((gap * k).toFixed(1))} of the ${report.edges} edges.`,
        ]),
    ...(sizeBound === null
      ? []
      : [
          `No wiring with spares of these sizes corrects more than ${Math.floor(sizeBound + 1e-9)}.`,
        ]),
  ];
}

function limitPlot({
  labels,
  scenario,
  corrects,
  rho,
  epsilon,
  isLimitExact,
}: WiringReport): Plot[] {
  if (corrects === 0 || scenario !== "B") return [];
  const reach = 1.2 * Math.max(corrects, rho);
  const rhos = [...range(0, 13).map((step) => (step * reach) / 12), corrects].sort((a, b) => a - b);
  const curve = (edges: (rho: number) => number): { x: number; y: number }[] =>
    rhos.map((x) => ({ x, y: edges(x) }));
  const limit = {
    name: isLimitExact ? "The limit" : "Lower bound",
    points: curve((x) => edgeLimit({ scenario, labels }, corrects, x).epsilon),
  };
  const achieved = {
    name: "Achievable",
    points: curve((x) => achievableEdges(labels, corrects, x)),
  };
  return [
    {
      title: `Edges against spares, for ${count(corrects, "defect")}`,
      x: { title: "ρ, spares for each node", scale: "linear" },
      y: { title: "ε, edges for each node", scale: "linear" },
      series: [
        limit,
        ...(isLimitExact ? [] : [achieved]),
        { name: "This wiring", points: [{ x: rho, y: epsilon }] },
      ],
    },
  ];
}

export function presentWiring(report: WiringReport): Presentation {
  const { k, m, edges, corrects, correctsAtMost, decided, epsilon, rho, gap, yields } = report;
  const summary: Table = {
    columns: ["Nodes", "Spares", "Edges", "Corrects", "ε", "ρ", "Gap"],
    rows: [
      [
        ...[k, m, edges, decided ? corrects : `${corrects} to ${correctsAtMost}`].map(String),
        ...[epsilon, rho, gap].map(figure),
      ],
    ],
  };
  const yieldTable = (): Table => ({
    title: `Yield of ${count(yields[0].chips, "chip")}`,
    columns: ["Rate", "Yield", "95% interval"],
    rows: yields.map((point) => [
      String(point.rate),
      percent(point.yield),
      `${percent(point.low)} to ${percent(point.high)}`,
    ]),
  });
  const yieldPlot: Plot = {
    title: "Yield, with 95% intervals",
    x: { title: "Defect rate", scale: yields.every(({ rate }) => rate > 0) ? "log" : "linear" },
    y: { title: "Chips that work", scale: "percent" },
    series: [
      {
        name: "This wiring",
        points: yields.map(({ rate, yield: y, low, high }) => ({ x: rate, y, low, high })),
      },
      {
        name: "Without spares",
        points: yields.map(({ rate }) => ({ x: rate, y: (1 - rate) ** k })),
      },
    ],
  };
  return {
    heading: verdict(report),
    tables: yields.length > 0 ? [summary, yieldTable()] : [summary],
    notes: notesOn(report),
    pictures: [wiringPicture(report)],
    plots: [...limitPlot(report), ...(yields.length > 0 ? [yieldPlot] : [])],
  };
}
