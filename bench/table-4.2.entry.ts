import { geometricMean } from "../server/src/base/statistics";
import { ALGORITHMS } from "../server/src/formats/choices";
import type { YieldReport } from "../server/src/protocol/reports";
import {
  benchCommand,
  circuitsOf,
  columns,
  cya,
  onFullFabric,
  printResults,
  referenceTable,
} from "./harness";

const RATE = 1e-4;
const HIGH_RATE = 1e-3;
const USES = [0, 1, 2, 8, 40];

const command = benchCommand(
  "Yield in the setting of the dissertation's Table 4.2, beside its figures",
)
  .option("--algorithms <names>", "Only these, with commas between", (names) => names.split(","), [
    ...ALGORITHMS,
  ] as string[])
  .option("--chips <n>", "Chips for each circuit", "1000")
  .parse();
const { algorithms, chips } = command.opts<{ algorithms: string[]; chips: string }>();
const published = referenceTable("rubin-table-4.2");

for (const algorithm of algorithms) {
  const rows = new Map<string, number[]>();
  for (const circuit of circuitsOf(command)) {
    const { points, resourcesInUse } = cya<YieldReport>(
      ...["yield", ...onFullFabric(circuit), "--algorithm", algorithm, "--alternatives", 40],
      ...[
        "--rate",
        `${RATE},${HIGH_RATE}`,
        "--kinds",
        "wire,switch",
        "--use",
        USES.join(),
        "--chips",
        chips,
      ],
    ).report;
    const ours = (rate: number, use: number): number =>
      100 *
      (points.find((point) => point.rate === rate && point.alternatives === use)?.yield ?? NaN);
    const theirs = [0, 1, 40].map(
      (use) => published.get(circuit)?.[`yield_reserved_${use}`] ?? NaN,
    );
    rows.set(circuit, [
      100 * (1 - RATE) ** resourcesInUse,
      ...[0, 1, 2, 40].map((use) => ours(RATE, use)),
      ...theirs,
      ours(HIGH_RATE, 8),
    ]);
  }
  console.log(`\n${algorithm}: yield in percent of ${chips} chips, by the number of alternatives`);
  const heads = [
    ...columns(2, "(1-p)^n", "0", "1", "2", "40"),
    ...columns(0, "Table: 0", "1", "40"),
    ...columns(2, "8 at 1e-3"),
  ];
  printResults(heads, rows, { title: "Geometric mean", of: geometricMean });
}
