import { sum } from "../server/src/base/arrays";
import type { YieldReport } from "../server/src/protocol/reports";
import {
  benchCommand,
  circuitsOf,
  columns,
  cya,
  onSparesFabric,
  printResults,
  referenceTable,
} from "./harness";

const USES = [0, 1, 2, 4, 10, 64];

const command = benchCommand(
  "Yield with every kind of defect, beside the dissertation's Table 4.11",
)
  .option("--chips <n>", "Chips for each circuit", "1000")
  .parse();
const { chips } = command.opts<{ chips: string }>();
const published = referenceTable("rubin-table-4.11");

const rows = new Map<string, number[]>();
for (const circuit of circuitsOf(command)) {
  const defects = ["--density", 800, "--kinds", "all"];
  const { points } = cya<YieldReport>(
    "yield",
    ...onSparesFabric(circuit),
    ...defects,
    "--use",
    USES.join(),
    "--chips",
    chips,
  ).report;
  rows.set(circuit, [
    ...points.map((point) => 100 * point.yield),
    ...USES.map((use) => published.get(circuit)?.[`yield_${use}`] ?? NaN),
  ]);
}
console.log(
  `Yield in percent of ${chips} chips at 800 defects per mm², by the number of alternatives`,
);
printResults(
  [
    ...columns(2, ...USES.map(String)),
    ...columns(1, ...USES.map((use) => (use === 0 ? "Table: 0" : String(use)))),
  ],
  rows,
  { title: "Mean", of: (values) => sum(values) / values.length },
);
