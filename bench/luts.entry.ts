import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { TOLERABLE_YIELD } from "../server/src/analyses/yield/points";
import { range } from "../server/src/base/arrays";
import { valueOrThrow } from "../server/src/base/diagnostic";
import { UNWATCHED } from "../server/src/base/progress";
import type { Source } from "../server/src/base/source";
import { wholeNumber } from "../server/src/cli/options";
import { table } from "../server/src/cli/terminal";
import { type PackedDesign, packedDesign } from "../server/src/engine/cad/design";
import { tableOfElement } from "../server/src/engine/cad/pack/element-function";
import { inputsOf } from "../server/src/engine/cad/pack/packing";
import { packGreedily, packTolerantly } from "../server/src/engine/cad/pack/tolerant";
import { chooseGrid, needOf } from "../server/src/engine/cad/place/choose-grid";
import { simulatedChip } from "../server/src/engine/chip/chip";
import { Ladder, type LadderOptions } from "../server/src/engine/cya/luts/ladder";
import { type DamageOf, damageOn, type SiteDamage } from "../server/src/engine/cya/luts/lut-fits";
import { Seats } from "../server/src/engine/cya/luts/seating";
import type { Grid } from "../server/src/engine/fabric/grid";
import { gridFor } from "../server/src/engine/fabric/grid-size";
import { Files } from "../server/src/runtime/host/files";
import { openDesign } from "../server/src/runtime/open/design-input";
import { benchCommand, circuitsOf, dataPath } from "./harness";
import { PUBLISHED, RATE_GRID } from "./lut-table-3";

interface Method extends LadderOptions {
  readonly title: string;
  readonly hasSpare?: true;
  readonly isTolerant?: true;
}

const MATCHING: readonly Method[] = [
  { title: "Match", lutRepair: "match" },
  { title: "+inputs", lutRepair: "match", lutInputs: "both" },
  { title: "+spare", lutRepair: "match", lutInputs: "both", hasSpare: true },
];

const METHODS: readonly Method[] = [
  { title: "Perfect, spare", lutRepair: "perfect", hasSpare: true },
  { title: "Tolerate", lutRepair: "tolerate" },
  { title: "+spare", lutRepair: "tolerate", hasSpare: true },
  ...MATCHING,
  ...MATCHING.map((method, at): Method => ({
    ...method,
    title: at ? method.title : "Tolerant pack",
    isTolerant: true,
  })),
  ...range(0, 4).map((extraRows): Method => ({
    title: `Place +${extraRows}`,
    lutRepair: "place",
    extraRows,
  })),
];

const command = benchCommand(
  "Tolerable rates of failed multiplexers, beside DeHon and Mehta's Table III",
)
  .option("--chips <n>", "Chips at each rate", wholeNumber(1, 1e6), 100)
  .option(
    "--placed-chips <n>",
    "The same for placement, whose yield falls far more sharply",
    wholeNumber(1, 1e6),
    10,
  )
  .option("--no-remap", "Take the circuits as they are, where the paper maps them with ABC")
  .parse();
const { chips, placedChips, remap } = command.opts<{
  chips: number;
  placedChips: number;
  remap: boolean;
}>();

/** The paper names no script. This one gives about its numbers of LUTs. */
function netlistOf(circuit: string): Source {
  const path = dataPath("mcnc-k4", `${circuit}.blif`);
  if (!remap) return { path, text: readFileSync(path, "utf8") };
  const folder = mkdtempSync(join(tmpdir(), "cya-luts-"));
  const mapped = join(folder, "mapped.blif");
  execFileSync("berkeley-abc", [
    "-q",
    `read "${path}"; strash; dch; if -K 4 -a; write_blif "${mapped}"`,
  ]);
  const text = readFileSync(mapped, "utf8");
  rmSync(folder, { recursive: true });
  return { path, text };
}

/**
 * The paper fills a small function's table with zeros, where we repeat it: only so does no function
 * of its Table II tolerate more than 11 multiplexers.
 */
const tableOf: typeof tableOfElement = (netlist, element) =>
  tableOfElement(netlist, element, inputsOf(netlist, element).length);

/**
 * The paper places on the smallest die that has a LUT for each function, and then adds rows and
 * columns: only so does its clma need one more for its clusters (Section VI-D).
 */
function dieToPlaceOn(design: PackedDesign, extraRows: number): Grid {
  const { architecture, packing } = design;
  const clusters = Math.ceil(packing.flat().length / architecture.cluster.outputs.length);
  const { width, height } = gridFor(architecture, { ...needOf(design), clusters }, Infinity);
  return { width: width + extraRows, height: height + extraRows };
}

/**
 * By method; nothing where the clusters that placement starts from do not fit. The logic alone is
 * mapped and all LUTs are alike, so the clusters simply fill the die in order.
 */
function laddersOf(source: Source): (Ladder | undefined)[] {
  const [plain, spared] = ["k4-n4-full", "k4-n4-spare"].map((arch) => {
    const input = valueOrThrow(openDesign(source.path, { arch }, new Files([source])));
    if (input.kind !== "netlist") throw new Error(`${source.path} is no netlist.`);
    return input;
  });
  const { netlist } = plain.read;
  const greedy = packGreedily(netlist, plain.architecture);
  const tolerant = packTolerantly(netlist, plain.architecture, UNWATCHED, "both", tableOf);
  return METHODS.map(({ hasSpare, isTolerant, extraRows, ...options }) => {
    const { architecture } = hasSpare ? spared : plain;
    const design = packedDesign(architecture, netlist, isTolerant ? tolerant : greedy);
    const grid = extraRows === undefined ? chooseGrid(design) : dieToPlaceOn(design, extraRows);
    const { spots, sites, perSpot } = new Seats(architecture, grid);
    if (spots.length < design.packing.length) return undefined;
    const homes = design.packing.flatMap((elements, cluster) =>
      elements.map((_, lut) => sites[cluster * perSpot + lut]),
    );
    return new Ladder(design, { grid, sites: homes }, { ...options, tableOf });
  });
}

function testedChip(percent: number, number: number): DamageOf {
  const chip = simulatedChip(
    { level: { rate: percent / 100 }, kinds: ["lut-mux"], seed: 1 },
    number,
  );
  const [test, known] = [damageOn(chip, 4), new Map<number, SiteDamage>()];
  return (site) => {
    const damage = known.get(site) ?? test(site);
    known.set(site, damage);
    return damage;
  };
}

/** By ladder: whether enough chips work. Each stops once the remaining chips cannot change that. */
function tolerate(ladders: readonly Ladder[], step: number, chips: number): boolean[] {
  const needed = Math.ceil(TOLERABLE_YIELD * chips);
  const trials = ladders.map((ladder) => ({ ladder, works: 0, fails: 0 }));
  for (const number of range(0, chips)) {
    const damageOf = testedChip(RATE_GRID[step], number);
    for (const trial of trials.filter(
      ({ works, fails }) => works < needed && fails <= chips - needed,
    ))
      trial[trial.ladder.map(damageOf).stranded === undefined ? "works" : "fails"]++;
  }
  return trials.map(({ works }) => works >= needed);
}

/** By ladder: its step of the grid. Those whose bisections want the same rate share its chips. */
function bisect(ladders: readonly Ladder[]): number[] {
  const searches = ladders.map((ladder) => ({ ladder, good: 0, bad: RATE_GRID.length }));
  const next = ({ good, bad }: (typeof searches)[number]): number => (good + bad) >> 1;
  for (let open; (open = searches.find((search) => next(search) > search.good));) {
    const step = next(open);
    const asking = searches.filter((search) => next(search) === step && step > search.good);
    tolerate(
      asking.map(({ ladder }) => ladder),
      step,
      chips,
    ).forEach((isGood, at) => (asking[at][isGood ? "good" : "bad"] = step));
  }
  return searches.map(({ good }) => good);
}

/** Placing is slow at high rates. So each die starts from the step of the one that is a row smaller. */
function climb(ladders: readonly Ladder[]): number[] {
  let step = RATE_GRID.indexOf(10);
  while (ladders.length > 0 && step > 0 && !tolerate([ladders[0]], step, placedChips)[0]) step--;
  return ladders.map((ladder) => {
    while (step + 1 < RATE_GRID.length && tolerate([ladder], step + 1, placedChips)[0]) step++;
    return step;
  });
}

interface Comparison {
  readonly method: Method;
  readonly published: number;
  /** In steps of the grid, above the paper's. */
  readonly gap: number;
}

const rows: string[][] = [];
const comparisons: Comparison[] = [];
for (const circuit of circuitsOf(command)) {
  const byMethod = laddersOf(netlistOf(circuit));
  const ladders = byMethod.filter((ladder) => ladder !== undefined);
  const found = [
    ...bisect(ladders.filter(({ placer }) => !placer)),
    ...climb(ladders.filter(({ placer }) => placer)),
  ];
  const steps = byMethod.map((ladder) => (ladder ? found[ladders.indexOf(ladder)] : 0));
  const cells = steps.map((step, at) => {
    const published = PUBLISHED[circuit][at];
    const gap = step - RATE_GRID.indexOf(published);
    comparisons.push({ method: METHODS[at], published, gap });
    return `${RATE_GRID[step]}/${published}${Math.abs(gap) > 2 ? "*" : ""}`;
  });
  rows.push([circuit, String(ladders[0].homes.length), ...cells]);
  console.error(rows.at(-1)?.join(" "));
}
console.log(
  `The highest percentage of failed multiplexers at which 90% of ${chips} chips work (${placedChips} if placed): ours/the paper's`,
);
console.log(table([["", "Elements", ...METHODS.map(({ title }) => title)], ...rows]));

const isPlaced = ({ method }: Comparison): boolean => method.lutRepair === "place";
const GROUPS: Record<string, (cell: Comparison) => boolean> = {
  "Within clusters": (cell) => !isPlaced(cell),
  Placed: (cell) => isPlaced(cell) && cell.published > 0,
  "Placed, where the paper has 0": (cell) => isPlaced(cell) && cell.published === 0,
  All: () => true,
};
const counts = Object.entries(GROUPS).map(([title, belongs]) => {
  const gaps = comparisons.filter(belongs).map(({ gap }) => gap);
  const countOf = (least: number, most: number): number =>
    gaps.filter((gap) => gap >= least && gap <= most).length;
  return [
    title,
    gaps.length,
    countOf(-1, 1),
    countOf(-2, 2),
    countOf(3, Infinity),
    countOf(-Infinity, -3),
  ];
});
console.log(
  table([["", "Cells", "Within one step", "Within two", "Higher (*)", "Lower (*)"], ...counts]),
);
