/** The readers of planning for the fuzzer. A wiring is also searched, as it is at each keystroke. */
import { checkWiring, quickCorrection } from "../../server/src/analyses/plan/wiring/check-wiring";
import { TSMC_180 } from "../../server/src/formats/process/effort-section";
import { parseProcess } from "../../server/src/formats/process/process";
import type { Target } from "./fuzz";

export const PLAN_TARGETS: Target[] = [
  {
    name: "process",
    samples: [JSON.stringify({ version: 1, logicalEffort: TSMC_180 })],
    read: (text) => parseProcess({ path: "a.process.json", text }),
  },
  {
    name: "wiring",
    samples: [
      '{"version":1,"k":3,"labels":2,"t":2,"spares":[[0,1],[0,2],[1,2],[0]]}',
      '{"k":2,"t":1,"scenario":"A","labelling":[0,1],"spares":[[0,1],[]]}',
    ],
    read(text) {
      const source = { path: "a.wiring.json", text };
      return { diagnostics: checkWiring(source), value: quickCorrection(source).file };
    },
  },
];
