/** What orientation and swaps gain on k4-n8-symmetric, beside Table II of Yu, Xu and Leong (2011). */
import { mean } from "d3-array";
import type { SpatialFigures } from "../server/src/analyses/spatial/figures";
import { table } from "../server/src/cli/terminal";
import { benchCommand, cya, dataPath, machine } from "./harness";

const FIELD_SIGMAS = new Map([
  ["0%", "ptm16"],
  ["10%", "ptm16-field10"],
  ["20%", "ptm16-field20"],
]);

const FIGURES = ["Orient: mean", "sigma", "Swap: mean", "sigma", "Both: 95%", "yield"];

/** In percent. The paper does not state the sigma of its field. */
const TABLE_II = new Map([
  ["alu4", [-10.9, -20.4, -3.81, -0.9, -15.3, 89.5]],
  ["apex2", [-9.99, -13.9, -4.88, -2.4, -14.6, 88.9]],
  ["apex4", [-10.7, -16.9, -2.6, -1.5, -13.8, 87.4]],
  ["bigkey", [-7.07, -10.7, -4.11, 0.8, -9.1, 74.7]],
  ["clma", [-8.04, -16, -3.68, -3.6, -12.5, 89.8]],
  ["des", [-7.95, -4.68, -5.22, -15.4, -10.6, 81.8]],
  ["diffeq", [-10.6, -16.9, -5.64, -8, -16.9, 93.7]],
  ["dsip", [-7.93, -14.7, -4.44, 3.4, -10.8, 78.5]],
  ["elliptic", [-8.81, -13.7, -5.54, -12, -15.3, 94.3]],
  ["ex1010", [-11, -20.5, -2.94, -2.4, -12.6, 92.6]],
  ["ex5p", [-7.21, -8.1, -4.13, 1, -15.4, 78.4]],
  ["frisc", [-10.6, -18.8, -6.1, -13.1, -16.6, 97.9]],
  ["misex3", [-10.2, -14.4, -3.28, -4.6, -13.9, 85.1]],
  ["pdc", [-6.91, -16.2, -2.95, 4, -9.85, 75.5]],
  ["s298", [-10.3, -18.2, -4.01, -0.4, -14.6, 89.4]],
  ["s38417", [-5.87, -10.2, -5.51, -8.6, -11.9, 89.7]],
  ["s38584.1", [-8.15, -9.53, -4.84, -10.7, -13.5, 84]],
  ["seq", [-10.4, -25.6, -2.94, -0.5, -14.9, 90.5]],
  ["spla", [-7.16, -10.9, -2.91, -0.2, -10, 75.1]],
  ["tseng", [-11.2, -23, -5.32, -8.3, -17.9, 96.8]],
]);

const command = benchCommand("The gain of orientation and swaps, beside Yu's Table II")
  .option("--chips <n>", "Chips for each circuit and sigma", "50")
  .parse();
const { circuits = ["alu4", "tseng"], chips } = command.opts<{
  circuits?: string[];
  chips: string;
}>();

/** As in the table: swaps count from the oriented design, and the last two from the original. */
function figuresOf(circuit: string, process: string): number[] {
  const { methods, swapCoverage = NaN } = cya<SpatialFigures>(
    ...["delay", dataPath("mcnc-k4", `${circuit}.blif`), "--arch", "k4-n8-symmetric"],
    ...["--reserved", 0, "--alternatives", 0],
    ...["--process", process, "--chips", chips, "--methods", "orient,swap"],
  ).report;
  const change = (
    to: "orient" | "swap",
    from: "oblivious" | "orient",
    figure: "meanNs" | "sigmaNs" | "p95Ns" | "yieldAtMean",
  ): number => 100 * (Number(methods[to]?.[figure]) / Number(methods[from]?.[figure]) - 1);
  return [
    ...[change("orient", "oblivious", "meanNs"), change("orient", "oblivious", "sigmaNs")],
    ...[change("swap", "orient", "meanNs"), change("swap", "orient", "sigmaNs")],
    ...[change("swap", "oblivious", "p95Ns"), change("swap", "oblivious", "yieldAtMean")],
    100 * swapCoverage,
  ];
}

const text = (figures: readonly number[]): string[] =>
  [...FIGURES, "Coverage"].map((_, at) =>
    Number.isFinite(figures[at]) ? figures[at].toFixed(1) : "-",
  );
const averaged = (lists: readonly (readonly number[])[]): number[] =>
  [...FIGURES, "Coverage"].map((_, at) => mean(lists, (figures) => figures[at]) ?? NaN);

const results = new Map([
  ...[...FIELD_SIGMAS].map(
    ([sigma, process]) => [sigma, circuits.map((circuit) => figuresOf(circuit, process))] as const,
  ),
  ["Table II", circuits.map((circuit) => TABLE_II.get(circuit) ?? [])],
]);
const rows = [
  ...circuits.flatMap((circuit, at) =>
    [...results].map(([sigma, lists]) => [circuit, sigma, ...text(lists[at])]),
  ),
  ...[...results].map(([sigma, lists]) => ["mean", sigma, ...text(averaged(lists))]),
];
console.log(`${machine()}\nChanges in percent, over ${chips} chips`);
console.log(table([["Circuit", "Field sigma", ...FIGURES, "Coverage"], ...rows]));
