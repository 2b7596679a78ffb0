/** Delay and energy over many chips. Sampling and reporting are apart, so that chips can come in shards. */
import { largest } from "../../base/arrays";
import { quantile } from "../../base/statistics";
import { congestionFreeBound } from "../../engine/cad/timing/lower-bound";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import type { Bitstream } from "../../engine/cya/bitstream";
import { costInputsOf, loadSeconds } from "../../engine/cya/costs";
import {
  bestSample,
  type ChipOutcomes,
  energyPj,
  MethodRunner,
  type Sample,
  type VariationConditions,
  VOLTAGES,
} from "../../engine/cya/variation/methods";
import { DEFAULT_SIGMA } from "../../engine/device/device-model";
import type { Settings } from "../../formats/project/settings";
import {
  type DelayMethodReport,
  type DelayReport,
  type EnergyMethodReport,
  type EnergyReport,
  type Method,
  METHODS,
} from "../../protocol/reports";
import type { Context } from "../host/context";
import { batchesOf, runJob } from "../host/parallel";
import { defectModel } from "../load/chips";
import type { Batch } from "./jobs";

export type { ChipOutcomes };

export const CHEAP_METHODS = METHODS.slice(0, METHODS.indexOf("cya") + 1);

/** Chips have defects as well only if a rate or a density is given. */
export function variationStudy(settings: Settings): VariationConditions {
  const { vdd, sigma, chipSeed: seed, rate, density } = settings;
  return {
    vdd,
    sigma,
    seed,
    defects: (rate ?? density) === undefined ? undefined : defectModel(settings),
  };
}

async function sample(
  bitstream: Bitstream,
  settings: Settings,
  methods: readonly Method[] | undefined,
  chips: Batch,
  context: Context,
): Promise<ChipOutcomes[]> {
  const batches = batchesOf(chips.start, chips.end, 1);
  const input = { bitstream, study: variationStudy(settings), methods };
  return (await runJob("variation", input, batches, context)).flat();
}

export function sampleDelay(
  bitstream: Bitstream,
  settings: Settings,
  chips: Batch,
  context: Context,
): Promise<ChipOutcomes[]> {
  return sample(bitstream, settings, undefined, chips, context);
}

export function sampleEnergy(
  bitstream: Bitstream,
  settings: Settings,
  methods: readonly Method[],
  chips: Batch,
  context: Context,
): Promise<ChipOutcomes[]> {
  return sample(bitstream, settings, methods, chips, context);
}

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
const median = (values: readonly number[]): number => quantile(values, 0.5);

function conditionsOf(
  { architecture: { technology } }: Bitstream,
  settings: Settings,
  chips: number,
): Pick<DelayReport, "chips" | "sigma" | "rate" | "density" | "scaledDelays"> {
  const { sigma, defects } = variationStudy(settings);
  return {
    chips,
    sigma: sigma ?? technology?.thresholdSigma ?? DEFAULT_SIGMA,
    ...defects?.level,
    scaledDelays: !technology,
  };
}

/** A method without tests loads like a conventional bitstream. */
function effortOf(
  bitstream: Bitstream,
  best: readonly Sample[],
): Pick<DelayMethodReport, "failed" | "pathsTested" | "loadMs"> {
  const costs = costInputsOf(bitstream);
  const pathsTested = median(best.map((chip) => chip.pathsTested));
  const seconds = loadSeconds(costs, {
    pathsTried: pathsTested,
    lengthTried: (pathsTested * costs.pathLength) / Math.max(1, costs.connections),
  });
  return {
    failed: best.filter(({ periodNs }) => periodNs === null).length,
    pathsTested,
    loadMs: 1e3 * (pathsTested > 0 ? seconds.randomAccess : seconds.conventional),
  };
}

export function delayReport(
  bitstream: Bitstream,
  settings: Settings,
  records: readonly ChipOutcomes[],
): DelayReport {
  const runner = new MethodRunner(bitstream, variationStudy(settings));
  const [plain, withCya] = [runner.nominal("oblivious"), runner.nominal("cya")];
  const nominalNs = plain.periodNs ?? Infinity;
  const [oblivious, cya] = (["oblivious", "cya"] as const).map((method): DelayMethodReport => {
    const samples = records.flatMap((record) => record[method] ?? []);
    const periodsNs = samples.map(({ periodNs }) => periodNs);
    return {
      ...effortOf(bitstream, samples),
      medianNs: finite(median(periodsNs.map((period) => period ?? Infinity))),
      periodsNs,
    };
  });
  const correctedCyaNs =
    cya.medianNs && (cya.medianNs * nominalNs) / (withCya.periodNs || nominalNs);
  const lost = (oblivious.medianNs ?? NaN) - nominalNs;
  return {
    ...conditionsOf(bitstream, settings, records.length),
    vdd: plain.vdd,
    nominalNs,
    lowerBoundNs:
      nominalNs * (congestionFreeBound(bitstream) / routedTiming(bitstream).criticalPath || 1),
    methods: { oblivious, cya },
    correctedCyaNs,
    recovered: lost > 0 ? finite((nominalNs + lost - (correctedCyaNs ?? NaN)) / lost) : null,
  };
}

/** Section 6.2: every chip runs at the highest voltage, and as slowly as the slowest that works. */
function conventionalSamples(records: readonly ChipOutcomes[]): Sample[][] {
  const atFullSupply = records.flatMap(({ oblivious = [] }) => oblivious.slice(0, 1));
  const slowest = largest(atFullSupply.map(({ periodNs }) => periodNs ?? 0));
  return atFullSupply.map((chip) => [
    { ...chip, periodNs: chip.periodNs === null ? null : slowest },
  ]);
}

export function energyReport(
  bitstream: Bitstream,
  settings: Settings,
  methods: readonly Method[],
  records: readonly ChipOutcomes[],
): EnergyReport {
  const runner = new MethodRunner(bitstream, variationStudy(settings));
  const samplesOf = (method: Method): Sample[][] => {
    if (method === "nominal") return [VOLTAGES.map((vdd) => runner.nominal("oblivious", vdd))];
    return method === "conventional"
      ? conventionalSamples(records)
      : records.flatMap((record) => (record[method] ? [record[method]] : []));
  };
  const medianOf = (method: Method): number =>
    median(samplesOf(method).map((chip) => energyPj(bestSample(chip)))) ?? NaN;
  const [conventional, oblivious, full] = (
    ["conventional", "oblivious", "fullKnowledge"] as const
  ).map(medianOf);

  const reportOn = (method: Method): EnergyMethodReport => {
    const chips = samplesOf(method);
    const best = chips.map(bestSample);
    const pj = median(best.map(energyPj));
    const at = (vdd: number): number =>
      median(
        chips.map(
          (samples) =>
            samples
              .filter((one) => one.vdd === vdd)
              .map(energyPj)
              .at(0) ?? Infinity,
        ),
      );
    return {
      ...effortOf(bitstream, best),
      medianPj: finite(pj),
      medianVdd: finite(
        median(best.map(({ vdd, periodNs }) => (periodNs === null ? Infinity : vdd))),
      ),
      medianDynamicPj: median(best.map(({ dynamicPj }) => dynamicPj)),
      medianLeakageMw: median(best.map(({ leakageMw }) => leakageMw)),
      medianPeriodNs: finite(median(best.map(({ periodNs }) => periodNs ?? Infinity))),
      saving: Number.isFinite(conventional) ? finite(1 - pj / conventional) : null,
      shareOfPossible:
        METHODS.indexOf(method) >= METHODS.indexOf("oblivious")
          ? finite((oblivious - pj) / (oblivious - full))
          : null,
      curve: VOLTAGES.map((vdd) => ({ vdd, medianPj: at(vdd) })).filter(({ medianPj }) =>
        Number.isFinite(medianPj),
      ),
    };
  };
  const chosen = METHODS.filter((method) => methods.includes(method));
  return {
    ...conditionsOf(bitstream, settings, records.length),
    methods: Object.fromEntries(chosen.map((method) => [method, reportOn(method)])),
  };
}
