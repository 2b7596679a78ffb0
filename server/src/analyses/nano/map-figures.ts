import { count, percent } from "../../base/wording";
import type { NanoChip } from "../../engine/nano/diode/chip";
import type { NanoGrid } from "../../formats/nano/grid";
import type { GridCounts, MappingReport } from "../../protocol/nano-reports";
import type { Presentation, Table } from "../../protocol/presentation";
import { yieldText } from "./chips";
import { gridPicture } from "./grid-picture";

export function countsTable(counts: Record<keyof GridCounts, number | null>): Table {
  const { diodes, switches, devices, maxRows, maxColumns } = counts;
  return {
    columns: ["Diodes", "Switches", "Devices", "Most rows", "Most columns"],
    rows: [[diodes, switches, devices, maxRows, maxColumns].map((value) => String(value ?? "-"))],
  };
}

export function presentMapping(
  report: MappingReport,
  grid: NanoGrid | undefined,
  chip: NanoChip | undefined,
): Presentation {
  const { design, blocks, outcome, reason, stages, simulated } = report;
  const onChip = report.chip === undefined ? "" : ` of chip ${report.chip}`;
  const steps: Table = {
    columns: [chip ? "Without defects, after" : "After", "Devices", "Wires too many"],
    rows: stages.map(({ name, devices, overuse }) => [name, String(devices), String(overuse)]),
  };
  return {
    heading: `${design}: ${count(blocks, "block")} on the ${report.grid} by ${report.grid} grid${onChip}: ${outcome}.`,
    tables: [...(grid ? [countsTable(report)] : []), ...(stages.length > 0 ? [steps] : [])],
    notes: [
      ...(reason ? [reason] : []),
      ...(report.complements === "free"
        ? ["Complements are counted as free, though no diode can invert."]
        : []),
      ...(simulated ? describeYield(simulated) : []),
    ],
    plots: [],
    pictures: grid && [gridPicture(grid, chip)],
  };
}

function describeYield(simulated: NonNullable<MappingReport["simulated"]>): string[] {
  const { chips, working, rate, unchanged, undecided, meanDevices, failing } = simulated;
  const cost = meanDevices === null ? "" : `, with ${Math.round(meanDevices)} devices on average`;
  return [
    `Of ${count(chips, "simulated chip")} at a rate of ${rate}, ${yieldText(simulated)} can be mapped${cost}. On ${percent(unchanged / chips)} the grid works unchanged.`,
    ...(failing.length > 0
      ? [
          `${chips - working} fail, of which ${count(undecided, "is", "are")} undecided. The first: ${failing.join(", ")}.`,
        ]
      : []),
  ];
}
