import { maxIndex } from "d3-array";
import { largest, range, sum } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import type { Progress } from "../../../base/progress";
import { mix } from "../../../base/random";
import { clopperPearson } from "../../../base/statistics";
import { hasPlainClusters } from "../../../engine/cad/design";
import type { ProcessModel } from "../../../engine/chip/process-model";
import type { Bitstream } from "../../../engine/cya/bitstream";
import { Loader } from "../../../engine/cya/loader";
import { nanoseconds } from "../../../engine/cya/units";
import { PERFECT_CHIP } from "../../../engine/cya/variation/operating-point";
import { timedLoad } from "../../../engine/cya/variation/timed-load";
import { baseMapping, type Mapping, mappingOf } from "../../../engine/cya/variation/varied-design";
import { NONE } from "../../../engine/fabric/graph";
import {
  excessOf,
  fitElements,
  type PathExcess,
} from "../../../engine/measure/instrument/fit-elements";
import { slowerReadings } from "../../../engine/measure/instrument/instrument";
import { signalPathKey, SignalTiming } from "../../../engine/measure/paths/candidates";
import {
  selectByCount,
  selectByProgram,
  selectSlowest,
  weightOf,
} from "../../../engine/measure/paths/select";
import {
  signalGraphOf,
  type SignalPath,
  testPathOf,
} from "../../../engine/measure/paths/signal-graph";
import { testConfigurationOf } from "../../../engine/measure/paths/test-configuration";
import {
  type PathAssignment,
  type SelectionProblem,
  TestRules,
} from "../../../engine/measure/paths/test-rules";
import type { FileAccess, Procedure, QuestionOf } from "../../analysis";
import { processModelOf } from "../../spatial/chips";
import { ChipUnderTest, elementRows, NEEDS_PLAIN_CLUSTERS } from "../chip-under-test";
import { CALIBRATION_PROCESS, MEASURE_PATHS } from "./declaration";
import { presentCalibration } from "./figures";
import { type CalibrationReport, configurationsText, type PathSelection } from "./report";
import { calibrateChips, truePeriodPs } from "./trials";

type Asked = QuestionOf<typeof MEASURE_PATHS>;

/** Keep the two sets of samples apart, from each other and from the simulated chips. */
const SAMPLE_STREAMS = { choice: 11, risk: 12 };

/** On its base route, or as CYA loads it round the chip's defects. */
function loadedMapping({ point, defects, logic }: ChipUnderTest, bitstream: Bitstream): Mapping {
  if (defects === PERFECT_CHIP) return baseMapping(bitstream, logic);
  const loader = new Loader(bitstream);
  const design = point.onChip(0, 0, defects);
  if (timedLoad("defectOnly", loader, point, design, bitstream.limit).failure)
    throw new UsageError(
      "CYA cannot repair this chip, so it has no clock. Try another --chip, or a lower rate.",
    );
  return mappingOf(loader.configuration);
}

function calibrationModel(
  { subject: { bitstream }, options }: Asked,
  host: FileAccess,
): { process: string; model: ProcessModel } {
  const { process = CALIBRATION_PROCESS, chipSeed } = options;
  const model = processModelOf({ process, chipSeed }, bitstream, host);
  if (model) return { process: process.replace(/^.*[/\\]/s, ""), model };
  throw new UsageError(
    `Calibration needs a process with a section "variation", such as --process ${CALIBRATION_PROCESS}.`,
  );
}

/** Both baselines, and the program if it is asked for. */
async function selections(
  problem: SelectionProblem,
  { select, nodes }: Asked["options"],
  progress: Progress,
): Promise<{ select: PathSelection; assignment: PathAssignment; isProven?: boolean }[]> {
  return [
    { select: "count", assignment: selectByCount(problem, progress) },
    { select: "slowest", assignment: selectSlowest(problem) },
    ...(select === "ilp" ? [{ select, ...(await selectByProgram(problem, nodes)) }] : []),
  ];
}

export default {
  async answer(question, _samples, host) {
    const { options } = question;
    const { bitstream } = question.subject;
    const { chipSeed, samples, step } = options;
    if (!hasPlainClusters(bitstream)) throw new UsageError(NEEDS_PLAIN_CLUSTERS);
    if (bitstream.architecture.cluster.lutSize < 2)
      throw new UsageError("A tested LUT needs an input for its path, and one for Edge.");
    if (bitstream.timingGraph.constraints)
      host.note("Every path between registers counts here, under one clock and no constraints.");
    const { process, model } = calibrationModel(question, host);
    // The samples know only the process, so thresholds must add nothing to it.
    const tested = new ChipUnderTest(bitstream, { ...options, sigma: 0 }, host, model);
    const mapping = loadedMapping(tested, bitstream);
    const signals = signalGraphOf(bitstream, tested.logic, mapping);
    if (!signals.roles.includes("capture"))
      throw new UsageError("This design has no path from one register or pad to another.");

    const timing = new SignalTiming(signals, tested.nominal);
    const candidates = timing.candidates(options.above, options.maxCandidates);
    const { paths } = candidates;
    const numbers = new Map(paths.map((path, at) => [signalPathKey(path), at]));
    const numberOf = (path: SignalPath): number => numbers.get(signalPathKey(path)) ?? NONE;
    const [chosenBy, fresh] = [SAMPLE_STREAMS.choice, SAMPLE_STREAMS.risk].map((stream, half) =>
      timing.sample(model, samples, mix(chipSeed, stream), (done) =>
        host.progress((half + done) / 2),
      ),
    );
    const weights = paths.map(() => 0);
    for (const path of chosenBy.map(numberOf)) if (path !== NONE) weights[path]++;
    const freshNumbers = fresh.map(numberOf);
    const missesOf = (own: readonly number[]): number => {
      const isTested = new Set(own);
      return freshNumbers.filter((path) => !isTested.has(path)).length;
    };

    const rules = new TestRules(signals);
    const problem = { rules, paths, weights, configurations: options.bitstreams };
    const all = await selections(problem, options, host.progress);
    const [{ assignment, isProven }] = all.filter(({ select }) => select === options.select);
    const configurations = assignment
      .filter((own) => own.length > 0)
      .map((own) => testConfigurationOf(signals, rules, paths, own));
    const planned = configurations.flatMap(({ phases }, nth) =>
      phases.flatMap((one, phase) =>
        one.paths.map((path) => ({ path: testPathOf(signals, paths[path]), nth, phase })),
      ),
    );
    const testPaths = planned.map(({ path }) => path);
    const readings = tested.time(testPaths);
    const slower = slowerReadings(readings);
    const unread = slower.filter(Number.isNaN).length;

    const inNs = (ps: number): number => nanoseconds(ps / 1e12);
    const misses = missesOf(assignment.flat());
    const calibrated = { signals, mapping, paths: assignment.flat().map((path) => paths[path]) };
    const report: CalibrationReport = {
      ...{ chip: options.chip, vdd: tested.vdd, process, select: options.select },
      ...{ candidates: paths.length, above: candidates.share, capped: candidates.isCapped },
      important: weights.filter((weight) => weight > 0).length,
      bitstreams: configurations.map(({ luts, phases }) => ({
        paths: sum(phases.map((phase) => phase.paths.length)),
        luts: luts.length,
        phases: phases.length,
      })),
      risk: misses / samples,
      riskInterval: clopperPearson(misses, samples),
      riskOutside: missesOf(range(0, paths.length)) / samples,
      optimal: isProven ?? weightOf(problem, assignment) === sum(weights),
      selections: all.map(({ select, assignment: own }) => ({
        select,
        paths: own.flat().length,
        risk: missesOf(own.flat()) / samples,
      })),
      nominalNs: inNs(candidates.criticalPs),
      measuredNs: unread > 0 ? null : inNs(largest(slower)),
      trueNs: tested.truth ? inNs(truePeriodPs(tested.truth.design, mapping)) : null,
      unread,
      ...(options.trials > 0 && {
        trials: calibrateChips(calibrated, tested.instrument, options.trials, (chip) => {
          host.progress(chip / options.trials);
          return tested.point.onChip(chipSeed, chip, PERFECT_CHIP, model.chip(chipSeed, chip));
        }),
      }),
    };
    const { risk, measuredNs, nominalNs } = report;
    const excesses = (): (PathExcess | undefined)[] =>
      testPaths.map((path, at) => excessOf(tested.nominal, path, readings, at, step));
    return {
      report,
      present: () =>
        presentCalibration(report, {
          design: bitstream,
          tested: assignment.map((own) => own.map((path) => testPathOf(signals, paths[path]))),
          slowest: testPaths[maxIndex(slower)],
          shares: fresh.map((path) => timing.nominalOf(path) / candidates.criticalPs),
        }),
      rows: () => [
        { candidates: paths.length, paths: testPaths.length, risk, measuredNs, nominalNs },
      ],
      outputs: {
        configurations: () => configurationsText(bitstream.graph, signals, configurations),
        plan: () =>
          tested.planText(testPaths, (at) => ({
            bitstream: planned[at].nth + 1,
            phase: planned[at].phase + 1,
          })),
        output: () =>
          tested.mapText(
            elementRows(fitElements(tested.nominal, excesses(), step, host.progress)),
            "calibration",
          ),
      },
      ...(unread > 0 && { shortfall: "chip" as const }),
    };
  },
} satisfies Procedure<Asked, unknown, CalibrationReport>;
