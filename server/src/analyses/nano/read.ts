import { count } from "../../base/wording";
import { readGrid } from "../../engine/nano/diode/read-back";
import { countsOf } from "../../engine/nano/diode/usage";
import { netlistToBlif } from "../../engine/netlist/write-blif";
import { accepted } from "../../formats/accepted";
import type { GridReport } from "../../protocol/nano-reports";
import type { Procedure, QuestionOf } from "../analysis";
import { NANO_READ } from "./declarations";
import { gridPicture } from "./grid-picture";
import { countsTable } from "./map-figures";

export default {
  answer({ subject }, _, host) {
    const { grid, netlist } = accepted(readGrid(subject), host);
    const [inputs, outputs, latches] = [
      grid.inputs.length,
      grid.outputs.length,
      grid.latches.length,
    ];
    const counts = countsOf(grid);
    const report = {
      design: grid.model,
      grid: grid.side,
      complements: grid.complements,
      inputs,
      outputs,
      latches,
      ...counts,
    };
    return {
      report,
      present: () => ({
        heading: `${grid.model}: ${count(inputs, "input")}, ${count(outputs, "output")} and ${count(latches, "latch", "latches")} on a ${grid.side} by ${grid.side} grid.`,
        tables: [countsTable(counts)],
        plots: [],
        pictures: [gridPicture(grid)],
      }),
      rows: () => [{ grid: grid.side, ...counts }],
      outputs: { emitBlif: () => netlistToBlif(netlist) },
    };
  },
} satisfies Procedure<QuestionOf<typeof NANO_READ>, unknown, GridReport>;
