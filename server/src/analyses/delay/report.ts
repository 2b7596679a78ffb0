import { congestionFreeBound } from "../../engine/cad/timing/lower-bound";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import type { Bitstream } from "../../engine/cya/bitstream";
import {
  type ChipOutcomes,
  MethodRunner,
  type Sample,
} from "../../engine/cya/variation/method-runner";
import type { LoadingMethod } from "../../protocol/methods";
import type { DelayMethodReport, DelayReport } from "../../protocol/variation-reports";
import { variationConditions, type VariationSettings } from "../chips";
import { effortOf, finite, median, variationReport } from "../variation";

export function delayReport(
  bitstream: Bitstream,
  settings: VariationSettings,
  chosen: readonly LoadingMethod[],
  records: readonly ChipOutcomes[],
): DelayReport {
  const runner = new MethodRunner(bitstream, variationConditions(settings));
  const steady = runner.delays(undefined, chosen);
  const [plain] = steady.oblivious ?? [];
  const nominalNs = plain.periodNs ?? Infinity;
  const samplesOf = (method: LoadingMethod): Sample[] =>
    records.flatMap((record) => record[method] ?? []);
  const medianOf = (method: LoadingMethod): number =>
    median(samplesOf(method).map(({ periodNs }) => periodNs ?? Infinity));
  const obliviousNs = medianOf("oblivious");
  const recoveredAt = (period: number): number | null =>
    obliviousNs > nominalNs ? finite((obliviousNs - period) / (obliviousNs - nominalNs)) : null;

  const reportOn = (method: LoadingMethod): DelayMethodReport => {
    const medianNs = medianOf(method);
    const correctedNs = medianNs * (nominalNs / (steady[method]?.[0].periodNs || nominalNs) || 1);
    return {
      ...effortOf(bitstream, samplesOf(method)),
      medianNs: finite(medianNs),
      correctedNs: finite(correctedNs),
      recovered: recoveredAt(correctedNs),
      recoveredUncorrected: recoveredAt(medianNs),
      periodsNs: samplesOf(method).map(({ periodNs }) => periodNs),
    };
  };
  const methods = Object.fromEntries(
    chosen.map((method) => [method, reportOn(method)]),
  ) as DelayReport["methods"];
  return {
    ...variationReport(bitstream, settings, runner, records.length),
    vdd: plain.vdd,
    nominalNs,
    lowerBoundNs:
      nominalNs * (congestionFreeBound(bitstream) / routedTiming(bitstream).criticalPath || 1),
    methods,
    correctedCyaNs: methods.cya?.correctedNs ?? null,
    recovered: methods.cya?.recovered ?? null,
  };
}
