import { geometricMean } from "../server/src/base/statistics";
import type { Method } from "../server/src/protocol/methods";
import type { EnergyReport } from "../server/src/protocol/variation-reports";
import {
  benchCommand,
  circuitsOf,
  columns,
  cya,
  onSparesFabric,
  printResults,
  referenceTable,
} from "./harness";

/** Each method's title here, and its column in the reference table. */
const COLUMNS = {
  conventional: ["Conventional", "conventional_pj"],
  oblivious: ["Oblivious", "oblivious_pj"],
  cya: ["CYA", "cya_pj"],
  negotiated: ["Negotiated", "negotiated_pj"],
  repair: ["Repair", "repair_pj"],
  fullKnowledge: ["Full", "full_knowledge_pj"],
  nominal: ["Nominal", "nominal_pj"],
} satisfies Partial<Record<Method, readonly [string, string]>>;
/** The dissertation has no column for these. Its CYA is `published`. */
const FURTHER = ["defectOnly", "published", "relaxed", "pathwise", "spareFree"] as const;
const methods = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];

const command = benchCommand(
  "Energy per operation, beside the dissertation's Tables 6.1, 6.2 and 7.4",
)
  .option("--chips <n>", "Chips for each circuit", "10")
  .parse();
const { chips } = command.opts<{ chips: string }>();
const [table61, table62, table74] = ["6.1", "6.2", "7.4"].map((table) =>
  referenceTable(`rubin-table-${table}`),
);

const [nominal, parts, ours, theirs, further] = [0, 1, 2, 3, 4].map(
  () => new Map<string, number[]>(),
);
for (const circuit of circuitsOf(command)) {
  const { report } = cya<EnergyReport>(
    "energy",
    ...onSparesFabric(circuit),
    "--methods",
    [...methods, ...FURTHER].join(),
    "--chips",
    chips,
  );
  const { curve = [], medianPj, medianVdd } = report.methods.nominal ?? {};
  const row = table61.get(circuit) ?? {};
  nominal.set(circuit, [
    curve[0]?.medianPj,
    medianPj ?? NaN,
    medianVdd ?? NaN,
    row["pj_at_0.8v"],
    row.pj_at_best_vdd,
    row.best_vdd,
  ]);
  const {
    medianDynamicPj = NaN,
    medianLeakageMw = NaN,
    medianPeriodNs,
  } = report.methods.conventional ?? {};
  const published = table62.get(circuit) ?? {};
  parts.set(circuit, [
    ...[medianDynamicPj, medianLeakageMw, medianPeriodNs ?? NaN],
    ...[published.dynamic_pj, published.leakage_uw_median / 1000, published.path_ns_max],
  ]);
  ours.set(
    circuit,
    methods.map((method) => report.methods[method]?.medianPj ?? NaN),
  );
  further.set(
    circuit,
    FURTHER.map((method) => report.methods[method]?.medianPj ?? NaN),
  );
  theirs.set(
    circuit,
    methods.map((method) => table74.get(circuit)?.[COLUMNS[method][1]] ?? NaN),
  );
}

const mean = { title: "Geometric mean", of: geometricMean };
console.log("Table 6.1: picojoules without variation, at 0.8 V and at the best voltage");
printResults(columns(2, "0.8 V", "Best", "Volts", "Table: 0.8 V", "Best", "Volts"), nominal, mean);
console.log("\nTable 6.2: dynamic energy, leakage and the slowest chip's period, at 0.8 V");
printResults(columns(2, "pJ", "mW", "ns", "Table: pJ", "mW", "ns"), parts, mean);
for (const [title, rows] of [
  [`the medians of ${chips} chips`, ours],
  ["as published", theirs],
] as const) {
  console.log(`\nTable 7.4, ${title}: picojoules at each chip's best voltage`);
  printResults(columns(2, ...methods.map((method) => COLUMNS[method][0])), rows, mean);
  const [conventional, oblivious, withCya, , , full] = methods.map((_, at) =>
    geometricMean([...rows.values()].map((row) => row[at])),
  );
  const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
  console.log(
    `Against conventional, oblivious saves ${percent(1 - oblivious / conventional)} and CYA ${percent(1 - withCya / conventional)}. CYA gets ${percent((oblivious - withCya) / (oblivious - full))} of what full knowledge gains.`,
  );
}
console.log("\nThe loaders that see only pass or fail, and the fabric without spares");
printResults(columns(2, ...FURTHER), further, mean);
