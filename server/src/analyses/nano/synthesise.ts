import { largest, range } from "../../base/arrays";
import type { Progress } from "../../base/progress";
import { leastTotal } from "../../base/spares";
import type { RegionFailures } from "../../engine/nano/synthesis/allocation";
import { operationsOf, slackOf } from "../../engine/nano/synthesis/data-flow";
import { CYCLES } from "../../engine/nano/synthesis/latency";
import {
  FITTED_TO_TABLE_2,
  matchFlows,
  regionsOfChip,
  simulateRegions,
} from "../../engine/nano/synthesis/regions";
import { flowSizes, type NanoDesign, synthesise } from "../../engine/nano/synthesis/synthesise";
import { tracksNeeded } from "../../engine/nano/synthesis/tracks";
import { accepted } from "../../formats/accepted";
import { stemOf } from "../../formats/file-kinds";
import { parseKernel } from "../../formats/nano/kernel";
import { SYNTHESIS_OPTIONS } from "../../formats/nano/options";
import type { OptionsOf } from "../../formats/options";
import type { NanoYield, SynthesisReport } from "../../protocol/nano-reports";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { nanoYieldOf } from "./chips";
import { NANO_SYNTHESISE } from "./declarations";
import { openNanoDesign } from "./open";
import { presentDesign, presentUnmet } from "./synthesis-figures";

type SynthesisOptions = OptionsOf<typeof SYNTHESIS_OPTIONS>;

export default {
  answer(question, _, host) {
    const { subject, options } = openNanoDesign(question, "kernel", SYNTHESIS_OPTIONS, host);
    const { failure: targetFailure, improve, seed, trackRate, chips } = options;
    const kernel = accepted(parseKernel(subject), host);
    const graph = operationsOf(kernel);
    const asked = {
      kernel: stemOf(subject.path),
      operations: graph.node.length,
      lowerBound: CYCLES.operation * slackOf(graph).depth,
      targetFailure,
      ...regionFailuresOf(options, () => host.progress(0)),
    };
    const { regionFailures } = asked;
    const goal = { failure: targetFailure, regionFailures, improve, seed };
    const { best, designs, leastFailure } = synthesise(graph, goal, (done) =>
      host.progress(0.8 * done),
    );
    if (!best) {
      const report = { ...asked, met: false, leastFailure } as const;
      return {
        report,
        present: () => presentUnmet(report),
        rows: () => [rowOf(report)],
      };
    }

    const placements = tracksNeeded(graph, best, seed, (done) => host.progress(0.8 + 0.2 * done));
    const required = largest(placements.map(({ tracks }) => tracks));
    const { maxFlowSize, flowsPerUnit, units, regionsPerUnit, latency, failure } = best;
    const report = {
      ...asked,
      met: true as const,
      ...{ maxFlowSize, flowsPerUnit, units, regionsPerUnit, latency, failure },
      flows: best.flows.map(({ operations, unit }) => ({
        nodes: operations.map((operation) => kernel.nodes[graph.node[operation]].name),
        unit,
        starts: operations.map((operation) => best.start[operation]),
      })),
      phases: designs.map(({ phase, latency, units, failure }) => ({
        phase,
        latency,
        units,
        failure,
      })),
      tracks: { required, total: leastTotal(required, trackRate, targetFailure), placements },
      ...(chips && {
        simulated: configureChips(best, regionFailures, chips, options.chipSeed, host.progress),
      }),
    };
    return {
      report,
      present: () => presentDesign(report, kernel, graph, best),
      rows: () => [rowOf(report)],
    };
  },
} satisfies Procedure<QuestionOf<typeof NANO_SYNTHESISE>, unknown, SynthesisReport>;

function regionFailuresOf(
  { regionFailure, regime, chipSeed }: SynthesisOptions,
  progress: Progress,
): Pick<SynthesisReport, "regionFailures" | "regionFailuresFrom"> {
  if (regionFailure) return { regionFailures: regionFailure, regionFailuresFrom: "given" };
  if (!regime) return { regionFailures: FITTED_TO_TABLE_2, regionFailuresFrom: "fitted preset" };
  const [element, arbiter, connection] = regime;
  const regionFailures = simulateRegions({ element, arbiter, connection }, chipSeed, progress);
  return { regionFailures, regionFailuresFrom: "simulation" };
}

function configureChips(
  design: NanoDesign,
  failures: RegionFailures,
  chips: number,
  seed: number,
  progress: Progress,
): NanoYield {
  const sizes = flowSizes(design);
  let working = 0;
  for (let chip = 0; chip < chips; chip++) {
    if (chip % 256 === 0) progress(chip / chips);
    const fits = (unit: number): boolean =>
      matchFlows(sizes[unit], regionsOfChip(failures, seed, chip, unit, design.regionsPerUnit)) !==
      undefined;
    if (range(0, sizes.length).every(fits)) working++;
  }
  return nanoYieldOf(working, chips);
}

function rowOf(report: SynthesisReport): ResultRow {
  const { targetFailure, operations } = report;
  if (!report.met) return { failure: targetFailure, operations, met: "no", latency: null };
  const { latency, failure, maxFlowSize, flowsPerUnit, units, regionsPerUnit, tracks, simulated } =
    report;
  return {
    ...{ failure: targetFailure, operations, met: "yes", latency, designFailure: failure },
    ...{ maxFlowSize, flowsPerUnit, units, regionsPerUnit },
    ...{ requiredTracks: tracks.required, totalTracks: tracks.total },
    ...(simulated && { chips: simulated.chips, yield: simulated.yield }),
  };
}
