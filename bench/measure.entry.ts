/** The three testers of delay: their risks, their errors, what their maps gain, and their time. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mean } from "d3-array";
import type { CalibrationReport } from "../server/src/analyses/measure/paths/report";
import type { ScanReport } from "../server/src/analyses/measure/scan/figures";
import { analysisNamed } from "../server/src/analyses/registry";
import { readDelayMap } from "../server/src/analyses/spatial/chips";
import { range } from "../server/src/base/arrays";
import { valueOrThrow } from "../server/src/base/diagnostic";
import type { Source } from "../server/src/base/source";
import { table } from "../server/src/cli/terminal";
import type { DelayScale } from "../server/src/engine/chip/delay-scale";
import { ProcessModel } from "../server/src/engine/chip/process-model";
import { BaseUsage } from "../server/src/engine/cya/alternatives/base-usage";
import type { Bitstream } from "../server/src/engine/cya/bitstream";
import { Loader } from "../server/src/engine/cya/loader";
import type { OpenedBitstream } from "../server/src/engine/cya/stored/from-document";
import { fastestLoad } from "../server/src/engine/cya/variation/fastest-load";
import { LogicMap } from "../server/src/engine/cya/variation/logic-map";
import { negotiate, type Negotiated } from "../server/src/engine/cya/variation/negotiate";
import { OperatingPoint, PERFECT_CHIP } from "../server/src/engine/cya/variation/operating-point";
import { StoredPathFinder } from "../server/src/engine/cya/variation/path-finders";
import { baseMapping, type VariedDesign } from "../server/src/engine/cya/variation/varied-design";
import { PROCESS_PRESETS } from "../server/src/formats/process/process";
import type { GivenSettings } from "../server/src/formats/project/settings";
import { build } from "../server/src/runtime/build/build";
import { DiskCache } from "../server/src/runtime/host/cache";
import { Files } from "../server/src/runtime/host/files";
import { type NetlistInput, openDesign } from "../server/src/runtime/open/design-input";
import { quietFrontEnd } from "../server/src/runtime/run/front-end";
import { parseOptions, resolveOptions } from "../server/src/runtime/run/options";
import { answerTo } from "../server/src/runtime/run/run";
import { benchCommand, cya, dataPath, machine } from "./harness";

const FABRIC = "k4-n4-sparse";
const CONTEXT = { cache: new DiskCache(), jobs: 1, progress: () => {} };
const PARTS = { risk, spots, builds, negotiated, times };

const command = benchCommand("Timing extraction, calibration and the scan")
  .option("--only <parts>", `Some of ${Object.keys(PARTS).join(", ")}`, (text) => text.split(","))
  .option("--chips <n>", "Chips for each figure, in place of each part's own number", Number)
  .parse();
const { circuits, only, chips } = command.opts<{
  circuits?: string[];
  only?: string[];
  chips?: number;
}>();

const netlistOf = (circuit: string): string => dataPath("mcnc-k4", `${circuit}.blif`);
const percentOf = (share = NaN): string => `${(100 * share).toFixed(2)}%`;

function inputOf(circuit: string, settings: GivenSettings = {}): NetlistInput {
  const opened = openDesign(netlistOf(circuit), { arch: FABRIC, ...settings }, new Files());
  return valueOrThrow(opened) as NetlistInput;
}

/** With its map, which is made only when it is asked for. */
async function measure<Report>(
  tester: string,
  built: OpenedBitstream,
  given: object,
): Promise<{ report: Report; map(): Source }> {
  const analysis = analysisNamed(`measure ${tester}`);
  const options = resolveOptions(analysis, parseOptions(analysis.options, given));
  const question = { subject: built, options };
  const { report, outputs } = await answerTo(analysis, question, quietFrontEnd(CONTEXT));
  return {
    report: report as Report,
    map: () => ({ path: "map", text: String(outputs?.output()) }),
  };
}

function scaleOfPreset(name: string, { graph }: Bitstream, chip: number): DelayScale | undefined {
  const variation = PROCESS_PRESETS.get(name)?.variation;
  return variation && new ProcessModel(variation, graph.grid).chip(1, chip);
}

async function risk(): Promise<string[][]> {
  const rows = [
    [
      "Circuit",
      "Bitstreams",
      "Candidates",
      "count",
      "slowest",
      "ilp",
      "Proven",
      "Untested",
      "Too fast",
    ],
  ];
  for (const circuit of circuits ?? ["alu4", "apex2", "diffeq"]) {
    const built = await build(inputOf(circuit, { alternatives: 0 }), CONTEXT);
    for (const bitstreams of [1, 3]) {
      const options = { bitstreams, trials: bitstreams === 1 ? (chips ?? 1000) : 0 };
      const { report } = await measure<CalibrationReport>("paths", built, options);
      const { candidates, selections, optimal, trials } = report;
      const seen = [trials?.missed, trials?.optimistic].map((own) =>
        trials ? `${own} of ${trials.chips}` : "-",
      );
      rows.push(
        [
          circuit,
          bitstreams,
          candidates,
          ...selections.map((one) => one.risk),
          optimal,
          ...seen,
        ].map(String),
      );
    }
  }
  return rows;
}

/** des takes a die of 32 by 32 tiles. */
async function spots(): Promise<string[][]> {
  const built = await build(inputOf("des", { alternatives: 0 }), CONTEXT);
  const rows = [["Segments", "Curve", "Miss (tiles)", "log G"]];
  for (const segments of [16, 64])
    for (const curve of ["hilbert", "snake"]) {
      const reports: ScanReport[] = [];
      for (const chip of range(0, chips ?? 50)) {
        const options = { segments, curve, chip, process: "slow-spot", sigma: 0 };
        reports.push((await measure<ScanReport>("scan", built, options)).report);
      }
      const means = (["missTiles", "logGain"] as const).map((key) =>
        mean(reports, (one) => one[key]),
      );
      rows.push([String(segments), curve, ...means.map((value = NaN) => value.toFixed(2))]);
    }
  return rows;
}

/** Each chip has a seed of its own for both builds, so that no lucky placement counts for all. */
async function builds(): Promise<string[][]> {
  const rows = [["Circuit", "Oblivious (ns)", "From the map (ns)", "Change", "Faster chips"]];
  for (const circuit of circuits ?? ["tseng", "alu4"]) {
    const pairs: number[][] = [];
    for (const chip of range(0, chips ?? 20)) {
      const input = inputOf(circuit, { alternatives: 0, seed: chip + 1 });
      const plain = await build(input, CONTEXT);
      const options = { segments: 64, chip, process: "slow-spot", sigma: 0 };
      const delayMap = (await measure("scan", plain, options)).map();
      const periods = [plain, await build({ ...input, delayMap }, CONTEXT)].map(({ bitstream }) => {
        const logic = new LogicMap(bitstream);
        const scale = scaleOfPreset("slow-spot", bitstream, chip);
        const design = new OperatingPoint(bitstream, logic, { sigma: 0 }).onChip(
          1,
          chip,
          PERFECT_CHIP,
          scale,
        );
        return 1e9 * design.timing(baseMapping(bitstream, logic)).criticalPath;
      });
      pairs.push(periods);
    }
    const [before, after] = [0, 1].map((at) => mean(pairs, (pair) => pair[at]) ?? NaN);
    const faster = `${pairs.filter(([plain, aware]) => aware < plain).length} of ${pairs.length}`;
    rows.push([
      circuit,
      before.toFixed(3),
      after.toFixed(3),
      percentOf(after / before - 1),
      faster,
    ]);
  }
  return rows;
}

function negotiatedOn(point: OperatingPoint, design: VariedDesign): Negotiated {
  const { bitstream, logic } = design;
  const { mapping = baseMapping(bitstream, logic) } = fastestLoad(
    new Loader(bitstream),
    design,
    point.nominal,
    bitstream.limit,
  );
  return negotiate(design, new BaseUsage(bitstream), new StoredPathFinder(design), mapping, true);
}

/** Against the period of `negotiated` on true delays: what the map promises, and what the chip then does. */
async function negotiated(): Promise<string[][]> {
  const rows = [["Circuit", "Variation", "True (ns)", "Oblivious", "On the map", "On the chip"]];
  const conditions = [{ process: "ptm16-field10", sigma: 0 }, { vdd: 0.8 }, { vdd: 0.6 }];
  for (const circuit of circuits ?? ["tseng"]) {
    const built = await build(inputOf(circuit), CONTEXT);
    const { bitstream } = built;
    const logic = new LogicMap(bitstream);
    for (const { process = "", sigma, vdd: supply } of conditions) {
      const [real, mapped] = [sigma, 0].map(
        (own) => new OperatingPoint(bitstream, logic, { supply, sigma: own }),
      );
      const results: number[][] = [];
      for (const chip of range(0, chips ?? 10)) {
        const options = { routing: true, chip, process: process || undefined, sigma, vdd: supply };
        const [{ scale }] = readDelayMap(
          (await measure("delays", built, options)).map(),
          bitstream,
        );
        const truth = real.onChip(1, chip, PERFECT_CHIP, scaleOfPreset(process, bitstream, chip));
        const best = negotiatedOn(real, truth).period;
        const { mapping, period } = negotiatedOn(
          mapped,
          mapped.onChip(1, chip, PERFECT_CHIP, scale),
        );
        const [oblivious, run] = [baseMapping(bitstream, logic), mapping].map(
          (own) => truth.timing(own).criticalPath,
        );
        results.push([1e9 * best, ...[oblivious, period, run].map((other) => other / best - 1)]);
      }
      const [best = NaN, ...changes] = range(0, 4).map((at) => mean(results, (one) => one[at]));
      rows.push([
        circuit,
        process || `thresholds at ${supply} V`,
        best.toFixed(3),
        ...changes.map(percentOf),
      ]);
    }
  }
  return rows;
}

/** From the netlist, without the cache. */
async function times(): Promise<string[][]> {
  const folder = mkdtempSync(join(tmpdir(), "cya-measure-"));
  const testers = [["delays", "--siblings", "--routing"], ["paths", "--bitstreams", "3"], ["scan"]];
  const rows = (circuits ?? ["des"]).flatMap((circuit) =>
    testers.map(([tester, ...flags]) => {
      const { seconds, processorSeconds, peakMegabytes } = cya(
        ...["measure", tester, netlistOf(circuit), "--arch", FABRIC, ...flags],
        ...["--no-cache", "--jobs", 1, "-o", join(folder, "map.delays")],
      );
      return [
        circuit,
        tester,
        ...[seconds, processorSeconds, peakMegabytes].map((value) => value.toFixed(1)),
      ];
    }),
  );
  rmSync(folder, { recursive: true });
  return [["Circuit", "Tester", "Seconds", "Processor seconds", "Peak MB"], ...rows];
}

async function main(): Promise<void> {
  console.log(machine());
  for (const [name, part] of Object.entries(PARTS))
    if (only?.includes(name) ?? true) console.log(`${name}:\n${table(await part())}`);
}

void main();
