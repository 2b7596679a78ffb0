import { range, sum } from "../../../base/arrays";
import { count, percent } from "../../../base/wording";
import type { LogicDiagnosisReport } from "../../../protocol/logic-diagnosis";
import type { Plot, Presentation, Table } from "../../../protocol/presentation";

const EXPLAINED = {
  tree: "one fault",
  tables: "the further tables",
  no: "nothing: it is given up",
};

export function presentDiagnosis(
  report: LogicDiagnosisReport,
  { faulty, frame }: { readonly faulty: number; readonly frame: number },
): Presentation {
  const {
    cell,
    method,
    faults,
    cycles,
    reconfigurations,
    chip,
    lutsTested = 0,
    found,
    missed,
  } = report;
  const effort = `${count(cycles, "cycle")} and ${count(reconfigurations, "reconfiguration")}`;
  if (chip !== undefined) {
    const rows = found.map(({ site, defects, explained }) => [
      site,
      defects.map((name) => name.slice(site.length + 1) || "all").join(" "),
      EXPLAINED[explained],
    ]);
    return {
      heading: `Chip ${chip} has defects in ${found.length} of ${count(lutsTested, "LUT")}. Method ${method} tests each in ${effort}.`,
      tables: rows.length > 0 ? [{ columns: ["LUT", "Defects", "Explained by"], rows }] : [],
      plots: [progressPlot(report)],
    };
  }
  const figures = [
    report.accuracy.toFixed(3),
    report.resolution.toFixed(2),
    report.latencyNs.toFixed(0),
  ];
  return {
    heading: `Method ${method} tests one ${cell} for ${count(faults, "fault")}, in at most ${effort}.`,
    tables: [
      {
        columns: ["Faulty cells", "Cells", "Accuracy", "Resolution", "Latency (ns)"],
        rows: [[percent(faulty), String(frame), ...figures]],
      },
      ...ambiguityTable(report),
    ],
    plots: [progressPlot(report)],
    notes: missed.length > 0 ? [`It misses ${missed.join(", ")}.`] : [],
  };
}

function ambiguityTable({ classes }: LogicDiagnosisReport): Table[] {
  const rows = classes
    .filter(({ faults }) => faults.length > 1)
    .map(({ faults, restrictions }) => [faults.join(", "), restrictions.join(". ")]);
  const title = "Faults that it cannot tell apart";
  return rows.length > 0 ? [{ title, columns: ["Faults", "Restrictions"], rows }] : [];
}

/** The paper's Figure 6. */
function progressPlot({ classes, faults, method }: LogicDiagnosisReport): Plot {
  const settledBy = (cycle: number): number =>
    sum(classes.map((found) => (found.cycles <= cycle ? found.faults.length : 0)));
  const cycles = range(0, classes[classes.length - 1].cycles + 1);
  return {
    title: "Single faults that are diagnosed",
    x: { title: "Cycle", scale: "linear" },
    y: { title: "Share of the faults", scale: "percent" },
    series: [{ name: method, points: cycles.map((x) => ({ x, y: settledBy(x) / faults })) }],
  };
}
