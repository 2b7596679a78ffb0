import { range } from "../../../base/arrays";
import { quantile } from "../../../base/statistics";
import { count, percent } from "../../../base/wording";
import type { RoutedDesign } from "../../../engine/cad/design";
import { isInnerMux } from "../../../engine/fabric/graph";
import type { Tile } from "../../../engine/fabric/grid";
import { clustersOfDie } from "../../../engine/measure/delays/die-paths";
import type { TestPath } from "../../../engine/measure/instrument/test-path";
import { xOf, yOf } from "../../../formats/resource-name";
import { THEMED } from "../../../picture/palette";
import type { Picture, Plot, Presentation } from "../../../protocol/presentation";
import type { Trace } from "../../../protocol/scene";
import { figureText } from "../../variation";
import { unreadNote } from "../chip-under-test";
import { DiePicture } from "../die-picture";
import type { CalibrationReport, CalibrationTrials } from "./report";

/** What the figures need beyond the report. */
export interface CalibrationDrawing {
  readonly design: RoutedDesign;
  /** By configuration. */
  readonly tested: readonly (readonly TestPath[])[];
  readonly slowest?: TestPath;
  /** By fresh sample: the nominal delay of its slowest path, over the critical one. */
  readonly shares: readonly number[];
}

const CURVE_POINTS = 200;
/** By configuration. */
const COLORS = [THEMED.used, THEMED.repair, THEMED.alternative, THEMED.reserved];

export function presentCalibration(
  report: CalibrationReport,
  drawing: CalibrationDrawing,
): Presentation {
  const { chip, candidates, above, important, risk, riskInterval, measuredNs, trueNs } = report;
  const riskText = (share: number): string => share.toFixed(4);
  const truly = trueNs === null ? "" : ` (truly ${figureText(trueNs)})`;
  const clock =
    measuredNs === null
      ? "fails a tested path at any speed"
      : `measures ${figureText(measuredNs)} ns${truly}, against ${figureText(report.nominalNs)} by static timing`;
  const proof = report.optimal
    ? "No choice is better on the samples."
    : report.select === "ilp"
      ? "The solver reached its limit of nodes before it proved this choice best."
      : "This choice is not proven best.";
  return {
    heading: `Chip ${chip} ${clock}. The risk that such a clock is too fast is ${riskText(risk)}.`,
    tables: [
      {
        columns: ["Selection", "Paths", "Risk"],
        rows: report.selections.map((one) => [one.select, String(one.paths), riskText(one.risk)]),
      },
      {
        title: `The configurations of ${report.select}`,
        columns: ["Bitstream", "Paths", "LUTs", "Phases"],
        rows: report.bitstreams.map(({ paths, luts, phases }, at) =>
          [at + 1, paths, luts, phases].map(String),
        ),
      },
    ],
    notes: [
      `Of ${count(candidates, "candidate")} above ${percent(above)} of the critical delay${report.capped ? ", which is as far as the cap allows" : ""}, ${important} were ever the slowest under ${report.process}.`,
      `The risk lies between ${riskText(riskInterval.low)} and ${riskText(riskInterval.high)}, and ${riskText(report.riskOutside)} of it is outside the candidates. ${proof}`,
      ...(report.trials ? [trialsNote(report.trials)] : []),
      ...unreadNote(report.unread),
    ],
    pictures: [testedPicture(drawing)],
    traces: testedTraces(drawing),
    plots: [sharesPlot(drawing.shares)],
  };
}

function trialsNote({ chips, missed, optimistic, worstOptimismPs }: CalibrationTrials): string {
  const worst = optimistic > 0 ? `, by at most ${figureText(worstOptimismPs, 1)} ps` : "";
  return `On ${missed} of ${count(chips, "simulated chip")} the slowest path was untested. The clock of ${optimistic} was too fast${worst}.`;
}

/** The paper's Figure 5. */
function sharesPlot(shares: readonly number[]): Plot {
  const points = range(0, CURVE_POINTS + 1).map((step) => {
    const y = step / CURVE_POINTS;
    return { x: quantile(shares, y), y };
  });
  return {
    title: "How slow a chip's slowest path looks to static timing",
    x: { title: "Its nominal delay, over the critical one", scale: "linear" },
    y: { title: "Chips with at most that", scale: "percent" },
    series: [{ name: "samples", points }],
  };
}

function testedPicture({ design, tested, slowest }: CalibrationDrawing): Picture {
  const { site, grid } = design.graph;
  const tilesOf = (path: TestPath): Tile[] =>
    [path[0].route[0], ...path.map(({ route }) => route[route.length - 1])].map((pin) => ({
      x: xOf(site[pin]),
      y: yOf(site[pin]),
    }));
  const picture = new DiePicture("The tested paths", grid, clustersOfDie(design));
  // The first configuration lies on top.
  for (const [nth, paths] of [...tested.entries()].reverse())
    picture.trace(paths.map(tilesOf), COLORS[nth % COLORS.length], 0.8);
  if (slowest) picture.trace([tilesOf(slowest)], THEMED.defect, 3);
  return picture.finish("A colour for each configuration. The slowest on this chip is bold.");
}

function testedTraces({ design: { graph }, tested, slowest }: CalibrationDrawing): Trace[] {
  const routesOf = (paths: readonly TestPath[]): number[][] =>
    [...new Map(paths.flat().map(({ route }) => [route.join(), route])).values()]
      .filter((route) => route.length > 1)
      .map((route) =>
        route.filter((node) => !isInnerMux(graph, node)).map((node) => graph.site[node]),
      );
  const configurations = tested.map((paths, nth) => ({
    label: `configuration ${nth + 1}`,
    color: COLORS[nth % COLORS.length],
    routes: routesOf(paths),
  }));
  const bold = { label: "slowest path", color: THEMED.defect, isBold: true };
  return [
    ...configurations.reverse(),
    ...(slowest ? [{ ...bold, routes: routesOf([slowest]) }] : []),
  ];
}
