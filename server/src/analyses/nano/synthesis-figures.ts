import { largest, range } from "../../base/arrays";
import { count, percent } from "../../base/wording";
import type { Operations } from "../../engine/nano/synthesis/data-flow";
import { CYCLES } from "../../engine/nano/synthesis/latency";
import type { NanoDesign } from "../../engine/nano/synthesis/synthesise";
import type { Kernel } from "../../formats/nano/kernel";
import { THEMED } from "../../picture/palette";
import type { MetSynthesisReport, SynthesisReport } from "../../protocol/nano-reports";
import type { Picture, Presentation } from "../../protocol/presentation";
import type { Shape } from "../../protocol/shapes";
import { yieldText } from "./chips";
import { label, legend } from "./labels";

const chanceText = (chance: number): string =>
  chance === 0 ? "0" : Number(chance.toPrecision(2)).toExponential();

function regionNote({ regionFailures, regionFailuresFrom }: SynthesisReport): string {
  const from = {
    "fitted preset": "a preset that is fitted to Table 2 of He and Jacome",
    given: "as given",
    simulation: "the upper ends of their simulated 95% intervals",
  }[regionFailuresFrom];
  const chances = regionFailures.map((chance) => Number(chance.toPrecision(3)));
  return `Region failures by flow size: ${chances.join(", ")} (${from}).`;
}

export function presentUnmet(report: SynthesisReport & { readonly met: false }): Presentation {
  const [target, least] = [report.targetFailure, report.leastFailure].map(chanceText);
  return {
    heading: `${report.kernel}: no allocation reaches a failure of ${target}.`,
    tables: [
      {
        columns: ["Operations", "Target failure", "Least failure"],
        rows: [[String(report.operations), target, least]],
      },
    ],
    notes: [regionNote(report)],
    plots: [],
  };
}

export function presentDesign(
  report: MetSynthesisReport,
  kernel: Kernel,
  graph: Operations,
  design: NanoDesign,
): Presentation {
  const { latency, units, regionsPerUnit, flowsPerUnit, maxFlowSize, tracks, simulated } = report;
  return {
    heading: `${report.kernel}: ${count(report.operations, "operation")} in ${latency} cycles, with a failure of ${chanceText(report.failure)} against a target of ${chanceText(report.targetFailure)}.`,
    tables: [
      {
        columns: ["Flow", "Unit", "Starts (cycle)", "Operations"],
        rows: report.flows.map(({ nodes, unit, starts }, flow) =>
          [flow, unit, starts[0], nodes.join(" ")].map(String),
        ),
      },
      {
        columns: ["After", "Latency (cycles)", "Units", "Failure"],
        rows: report.phases.map((at) => [
          at.phase,
          String(at.latency),
          String(at.units),
          chanceText(at.failure),
        ]),
      },
    ],
    notes: [
      `${count(units, "unit")} of ${count(regionsPerUnit, "region")}. A unit holds up to ${count(flowsPerUnit, "flow")} of up to ${count(maxFlowSize, "operation")}.`,
      `A channel needs ${count(tracks.required, "good track")}, so it gets ${tracks.total}.`,
      regionNote(report),
      ...(simulated
        ? [
            `Of ${count(simulated.chips, "simulated chip")}, ${yieldText(simulated)} can be configured. The formula gives ${percent(1 - report.failure)}.`,
          ]
        : []),
    ],
    plots: [],
    pictures: [
      schedulePicture(`${report.kernel}: flows and units over time`, kernel, graph, design),
    ],
  };
}

const [LEFT, TOP, CYCLE, LANE, GAP] = [64, 64, 30, 22, 6];
const BOX = { width: CYCLES.operation * CYCLE - 14, height: LANE - 6 };
const LONGEST_LABEL = 7;
const EDGE_KINDS = [
  ["within a flow", THEMED.faintText],
  ["between flows", THEMED.used],
  ["between units", THEMED.alternative],
] as const;

/** Time runs to the right. A unit is a band, and each of its flows a box in it. */
function schedulePicture(
  title: string,
  kernel: Kernel,
  graph: Operations,
  { flows, start, latency }: NanoDesign,
): Picture {
  const xAt = (cycle: number): number => LEFT + GAP + cycle * CYCLE;
  const right = xAt(latency) + GAP;
  const places: { x: number; y: number; flow: number }[] = [];
  const [bands, flowBoxes, labels]: [number[], number[], Shape[]] = [[], [], []];
  let y = TOP;
  for (const unit of new Set(flows.map((flow) => flow.unit))) {
    const top = y;
    flows.forEach(({ operations, unit: own }, flow) => {
      if (own !== unit) return;
      const freeFrom: number[] = [];
      for (const operation of operations) {
        const free = freeFrom.findIndex((cycle) => cycle <= start[operation]);
        const lane = free < 0 ? freeFrom.length : free;
        freeFrom[lane] = start[operation] + CYCLES.operation;
        places[operation] = { x: xAt(start[operation]) + 7, y: y + GAP + lane * LANE + 3, flow };
      }
      const left = xAt(start[operations[0]]);
      flowBoxes.push(left, y + GAP, xAt(largest(freeFrom)) - left, freeFrom.length * LANE);
      y += GAP + freeFrom.length * LANE;
    });
    bands.push(LEFT, top, right - LEFT, y + GAP - top);
    labels.push(label(`Unit ${unit}`, LEFT - GAP, (top + y + GAP) / 2, "end"));
    y += 2 * GAP;
  }

  const edges = EDGE_KINDS.map((): number[] => []);
  graph.predecessors.forEach((before, operation) => {
    for (const [from, to] of before.map((other) => [places[other], places[operation]])) {
      const kind = +(from.flow !== to.flow) + +(flows[from.flow].unit !== flows[to.flow].unit);
      edges[kind].push(from.x + BOX.width, from.y + BOX.height / 2, to.x, to.y + BOX.height / 2);
    }
  });
  const nodeOf = (operation: number): Kernel["nodes"][number] =>
    kernel.nodes[graph.node[operation]];
  const boxes = places.map(({ x, y }) => [x, y, BOX.width, BOX.height]);
  return {
    title,
    width: Math.max(480, right + 2 * GAP),
    height: y + 26,
    shapes: [
      { ...label(title, LEFT, 16), size: 14 },
      { kind: "boxes", color: THEMED.vacant, at: bands },
      { kind: "boxes", color: THEMED.cluster, at: flowBoxes },
      ...EDGE_KINDS.map(([, color], kind): Shape => ({
        kind: "lines",
        color,
        width: 1.3,
        at: edges[kind],
      })),
      { kind: "boxes", color: THEMED.lut, at: boxes.flat() },
      ...places.map(({ x, y }, operation) => ({
        ...label(
          nodeOf(operation).name.slice(-LONGEST_LABEL),
          x + BOX.width / 2,
          y + BOX.height / 2,
          "middle",
        ),
        size: 10,
      })),
      ...labels,
      label("Cycle", LEFT - GAP, TOP - 12, "end"),
      ...range(0, latency / 2 + 1).map((step) =>
        label(String(2 * step), xAt(2 * step), TOP - 12, "middle"),
      ),
      ...legend(EDGE_KINDS, LEFT, y + 10),
    ],
    tips: boxes.map((box, operation) => ({
      box,
      text: `${nodeOf(operation).name} (${nodeOf(operation).operation}): flow ${places[operation].flow}, from cycle ${start[operation]}`,
    })),
  };
}
