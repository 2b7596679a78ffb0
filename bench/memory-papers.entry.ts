/** The figures of the six papers on faulty caches, beside ours. It needs gcc, nm, gzip and Valgrind. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { sum } from "../server/src/base/arrays";
import { table } from "../server/src/cli/terminal";
import type {
  CodePlacementReport,
  MemorySimulationReport,
  MemoryYieldReport,
  SchemePoint,
  SimulatedPoint,
} from "../server/src/protocol/memory";
import {
  compile,
  ENTRIES,
  generatedProgram,
  generatedText,
  trace,
  WITHOUT_LIBC,
} from "../test/support/traced-programs";
import { cya } from "./harness";

interface Figure {
  readonly what: string;
  readonly paper: string;
  readonly ours: number;
  /** What counts as agreement. Without it, the figure is only reported. */
  readonly within?: readonly [low: number, high: number];
}

type Flags = (string | number)[];

const folder = mkdtempSync(join(tmpdir(), "cya-memory-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

function written(name: string, contents: string): string {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

function ask<Report>(command: string, cache: object, flags: Flags): Report {
  return cya<Report>("memory", command, written("a.cache.json", JSON.stringify(cache)), ...flags)
    .report;
}

function yields(
  cache: object,
  schemes: string,
  rate: number,
  chips: number,
): readonly SchemePoint[] {
  return ask<MemoryYieldReport>("yield", cache, [
    "--scheme",
    schemes,
    "--rate",
    rate,
    "--chips",
    chips,
  ]).points;
}

function simulated(
  cache: object,
  file: string,
  schemes: string,
  ...flags: Flags
): readonly SimulatedPoint[] {
  return ask<MemorySimulationReport>("simulate", cache, [
    "--trace",
    file,
    "--scheme",
    schemes,
    ...flags,
  ]).results;
}

function near(what: string, paper: number, ours: number, tolerance: number): Figure {
  return { what, paper: String(paper), ours, within: [paper - tolerance, paper + tolerance] };
}

let traces: [name: string, file: string][] | undefined;

/** The papers' own programs are not to be had, so figures about misses are of these two. */
function dataTraces(): [name: string, file: string][] {
  if (traces) return traces;
  const stock = join(folder, "stock");
  compile(join(__dirname, "../examples/cache/program.c"), stock, [
    "-O1",
    "-DITEMS=2048",
    "-DORDERS=8000",
    ...WITHOUT_LIBC,
  ]);
  return (traces = [
    ["stock", trace(`${stock}.trace`, stock)],
    [
      "gzip",
      trace(join(folder, "gzip.trace"), "/bin/gzip", "-c", written("text", generatedText(5000))),
    ],
  ]);
}

function* koh(): Generator<Figure> {
  const cache = { size: "8MB", ways: 32, blockBytes: 64, tagBits: 14 };
  const [salvage, word, block] = yields(cache, "salvage,word-disable,block-disable", 0.003, 400);
  yield near("salvage: ways at 0.003", 23, salvage.meanWays, 0.2);
  yield near("salvage: yield (%)", 100, 100 * salvage.yield, 0);
  yield near(
    "block-disable: ways (% of salvage's)",
    29,
    (100 * block.meanWays) / salvage.meanWays,
    1.5,
  );
  yield near(
    "word-disable: ways (% of salvage's)",
    69,
    (100 * word.meanWays) / salvage.meanWays,
    1.5,
  );
  // Two standard errors of 400 chips.
  yield near("block-disable: yield (%)", 8, 100 * block.yield, 2.7);
  const spared = (spareSets: number, scheme: string, rate: number): number =>
    100 * yields({ ...cache, spareSets }, scheme, rate, 100)[0].yield;
  yield near(
    "block-disable, 104 spare sets: yield (%)",
    100,
    spared(104, "block-disable", 0.003),
    0,
  );
  yield {
    what: "bit-fix, 112 spare sets: yield at 0.001 (%)",
    paper: "over 90",
    ours: spared(112, "bit-fix", 0.001),
    within: [90, 100],
  };
  yield near("bit-fix, 112 spare sets: yield at 0.0015 (%)", 0, spared(112, "bit-fix", 0.0015), 0);
  const [oneSet] = yields({ ...cache, size: 256, ways: 4 }, "salvage", 0.003, 100_000);
  const paper = `${(1e6 * (1 - (oneSet.closedForm ?? NaN))).toFixed(0)} by its formula`;
  yield {
    what: "salvage, 4 ways: failed sets in a million",
    paper,
    ours: 1e6 * (1 - oneSet.yield),
  };
}

function* hsuing(): Generator<Figure> {
  const designs = [
    ["spares", 1e-6, 48, 2, 71.2, 90.5],
    ["way-disable", 1e-6, 48, 1, 61.5, 76.9],
    ["page-cover", 1e-6, 12, 1, 78.9, 89.6],
    ["spares", 2.5e-6, 96, 3, 57.1, 94.5],
    ["way-disable", 2.5e-6, 96, 2, 53.1, 86.3],
    ["page-cover", 2.5e-6, 48, 1, 69.6, 86.8],
  ] as const;
  for (const [scheme, rate, subarrays, spareColumns, published, byEquations] of designs) {
    const cache = {
      size: "3MB",
      ways: 12,
      blockBytes: 64,
      tagBits: 0,
      subarrays,
      spareRows: 1,
      spareColumns,
    };
    const what = `${scheme} (${subarrays}, 1, ${spareColumns}) at ${rate.toExponential()}: capacity (%)`;
    const [ideal] = yields(cache, scheme, rate, 10_000);
    const [fitted] = yields({ ...cache, layout: { preset: "hsuing-fitted" } }, scheme, rate, 1);
    const paper = `${byEquations} by its equations`;
    yield {
      ...near(`${what}, closed form`, byEquations, 100 * (ideal.closedFormCapacity ?? NaN), 1),
      paper,
    };
    yield { ...near("  simulated", byEquations, 100 * ideal.capacity, 1), paper };
    yield near(
      "  with wires fitted to this table",
      published,
      100 * (fitted.closedFormCapacity ?? NaN),
      2,
    );
  }
}

function* ishihara(): Generator<Figure> {
  for (const seed of [1, 2, 3]) {
    const program = join(folder, "generated");
    compile(written("generated.c", generatedProgram(seed, ENTRIES.c)), program, [
      "-O2",
      ...WITHOUT_LIBC,
    ]);
    const inputs = ["--trace", trace(`${program}.trace`, program), "--symbols", `${program}.nm`];
    for (const ways of [2, 1]) {
      const flags = [...inputs, "--bad-blocks", 1, "--chips", 50];
      const { recovered } = ask<CodePlacementReport>(
        "place-code",
        { size: "4KB", ways, blockBytes: 32 },
        flags,
      );
      const what = `program ${seed}, ${ways}-way, one bad line: chips recovered (%)`;
      yield {
        what,
        ours: 100 * recovered,
        ...(ways === 2 ? { paper: "100", within: [90, 100] } : { paper: "98 to 100" }),
      };
    }
  }
}

function* shirvani(): Generator<Figure> {
  const misses = (file: string, size: number, badBlocks: number, order = "reverse"): number => {
    const cache = { size, ways: 1, blockBytes: 16, schemes: { pad: { order } } };
    return simulated(
      cache,
      file,
      "pad",
      "--stream",
      "both",
      "--bad-blocks",
      badBlocks,
      "--chips",
      100,
    )[0].misses;
  };
  const runs = dataTraces().map(([name, file]) => ({
    name,
    halfSize: misses(file, 2048, 0),
    halfBad: misses(file, 4096, 128),
    normal: misses(file, 4096, 128, "normal"),
  }));
  // The paper's figure is of a set of traces, each weighted by its length.
  const pooled = sum(runs.map((run) => run.halfBad)) / sum(runs.map((run) => run.halfSize));
  yield {
    what: "misses of 4 KB half bad, over a sound 2 KB",
    paper: "1.07",
    ours: pooled,
    within: [0, 1.25],
  };
  for (const { name, halfBad, halfSize } of runs)
    yield { what: `  ${name} alone`, paper: "-", ours: halfBad / halfSize };
  for (const { name, halfBad, normal } of runs)
    yield {
      what: `${name}: misses in normal order, over reverse`,
      paper: "over 1",
      ours: normal / halfBad,
      within: [1, Infinity],
    };
  const [{ area }] = yields({ size: "16KB", ways: 1, blockBytes: 16 }, "pad", 0, 1);
  yield near("added area at 16 KB (%)", 11, 100 * (area - 1), 0.5);
}

function* keramidas(): Generator<Figure> {
  for (const [name, file] of dataTraces()) {
    for (const [size, paper] of Object.entries({
      "16KB": "17.2",
      "32KB": "19.6",
      "64KB": "21.2",
    })) {
      const cache = { size, ways: 2, blockBytes: 32, rate: 1e-3 };
      const [baseline, flip, footprint] = simulated(
        cache,
        file,
        "subblock-disable,flip,footprint",
        "--chips",
        100,
      );
      const saved = ({ misses }: SimulatedPoint): number => 100 * (1 - misses / baseline.misses);
      yield {
        what: `${name}, ${size}: misses saved by footprint (%)`,
        paper,
        ours: saved(footprint),
        within: [15, 100],
      };
      yield { what: "  by flip alone", paper: "-", ours: saved(flip) };
    }
  }
}

function* filippou(): Generator<Figure> {
  const cache = { size: "32KB", ways: 4, blockBytes: 64, tagBits: 19 };
  for (const [rate, before, after] of [
    [0.001, 59, 72],
    [0.002, 35, 52],
    [0.003, 20, 39],
    [0.004, 12, 29],
  ]) {
    const [block, permute, salvaged] = yields(
      cache,
      "block-disable,permute,permute+salvage",
      rate,
      100,
    );
    yield near(`usable blocks at ${rate}, block-disable (%)`, before, 100 * block.capacity, 3);
    yield near("  permute", after, 100 * permute.capacity, 3);
    yield { what: "  permute+salvage", paper: "-", ours: 100 * salvaged.capacity };
    for (const [name, file] of dataTraces()) {
      const [faulty, { misses, faultFreeMisses }] = simulated(
        cache,
        file,
        "block-disable,permute",
        "--rate",
        rate,
        "--chips",
        100,
      );
      const ours = (100 * (faulty.misses - misses)) / (faulty.misses - faultFreeMisses);
      yield {
        what: `  ${name}: fault-caused misses removed (%)`,
        paper: "52 to 84",
        ours,
        within: [50, 100],
      };
    }
  }
}

const PAPERS = { koh, hsuing, ishihara, shirvani, keramidas, filippou };

function rowOf({ what, paper, ours, within }: Figure): string[] {
  const short = (value: number): string => String(Number(value.toPrecision(4)));
  if (!within) return [what, paper, short(ours), "-", "-"];
  const agrees = ours >= within[0] && ours <= within[1];
  if (!agrees) process.exitCode = 1;
  return [what, paper, short(ours), within.map(short).join(" to "), agrees ? "yes" : "NO"];
}

const { papers } = new Command()
  .description("Print the figures of the papers on faulty caches beside ours")
  .option("--papers <names>", `Only some of ${Object.keys(PAPERS).join(", ")}`)
  .parse()
  .opts<{ papers?: string }>();
for (const [name, figures] of Object.entries(PAPERS)) {
  if (papers && !papers.split(",").includes(name)) continue;
  console.log(
    `${table([[name, "Paper", "Ours", "Allowed", "Agrees"], ...Array.from(figures(), rowOf)])}\n`,
  );
}
