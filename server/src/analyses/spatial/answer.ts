/** Adds spatial variation and symmetry to the answer of the delay analysis. */
import { diagnose, type Diagnostic, UsageError } from "../../base/diagnostic";
import { groupBy } from "../../base/group";
import { type Source, startOf } from "../../base/source";
import { hasPlainClusters } from "../../engine/cad/design";
import { swapCoverage } from "../../engine/cya/spatial/swap";
import { NOT_TURNABLE, SYMMETRY_RULES } from "../../engine/cya/spatial/turned-bitstreams";
import { LogicMap } from "../../engine/cya/variation/logic-map";
import type { ChipOutcomes } from "../../engine/cya/variation/method-runner";
import { OperatingPoint, PERFECT_CHIP } from "../../engine/cya/variation/operating-point";
import { baseMapping } from "../../engine/cya/variation/varied-design";
import type { OptionsOf } from "../../formats/options";
import { type LoadingMethod, ORIENTING_METHODS } from "../../protocol/methods";
import type { AnalysisHost, Answer, BuiltDesign, FileAccess, Question } from "../analysis";
import type { VariationSettings } from "../chips";
import { processModelOf, scaledChipsOf, type SpatialSettings } from "./chips";
import { presentSpatial, type SpatialFigures } from "./figures";
import { SPATIAL_OPTIONS } from "./options";
import {
  estimateReport,
  locationsReport,
  periodSpread,
  type SymmetryReport,
  symmetryReport,
} from "./report";
import { trueDelayMap } from "./true-delays";

type Asked = Question<
  BuiltDesign,
  VariationSettings &
    SpatialSettings &
    OptionsOf<typeof SPATIAL_OPTIONS> & { readonly methods: readonly LoadingMethod[] }
>;

interface Compared {
  readonly methods: Partial<
    Record<LoadingMethod, { readonly periodsNs: readonly (number | null)[] }>
  >;
}

const orientingAmong = (methods: readonly LoadingMethod[]): LoadingMethod[] =>
  ORIENTING_METHODS.filter((method) => methods.includes(method));

/** Refuses what cannot be answered, before any chip is simulated. */
export function requireSpatial(
  { subject: { bitstream }, options }: Asked,
  files: FileAccess,
): void {
  if (options.locations && !processModelOf(options, bitstream, files))
    throw new UsageError(
      '--locations needs a process with a section "variation", such as --process bowl.',
    );
  const [orienting] = orientingAmong(options.methods);
  if (orienting && !hasPlainClusters(bitstream))
    throw new UsageError(`There is no method ${orienting} here: ${NOT_TURNABLE}.`);
}

export function withSpatial<Report extends Compared>(
  answer: Answer<Report>,
  { subject: { bitstream, fabric }, options }: Asked,
  samples: readonly ChipOutcomes[],
  host: Pick<AnalysisHost, "read" | "warn">,
): Answer<Report> {
  const { vdd: supply, sigma, chipSeed, process, delays } = options;
  const pointAt = (spread: number | undefined): OperatingPoint =>
    new OperatingPoint(bitstream, new LogicMap(bitstream), { supply, sigma: spread });
  const model = processModelOf(options, bitstream, host);
  const orienting = orientingAmong(options.methods);
  const steady = model || orienting.includes("swap") ? pointAt(0) : undefined;
  const symmetry = orienting.length > 0 ? symmetryReport(bitstream, orienting, samples) : undefined;
  if (symmetry) host.warn(asymmetries(symmetry, fabric));

  const { methods } = answer.report;
  const spreads = Object.entries(methods).map(([method, figures]) => [
    method,
    { ...figures, ...periodSpread(figures.periodsNs, methods.oblivious?.periodsNs ?? []) },
  ]);
  const nominal = steady?.nominalDesign;
  const figures: SpatialFigures = {
    methods: Object.fromEntries(spreads),
    ...symmetry,
    ...(nominal &&
      orienting.includes("swap") && {
        swapCoverage: swapCoverage(nominal, baseMapping(bitstream, nominal.logic)),
      }),
    ...(steady && model && estimateReport(steady, model, chipSeed)),
    ...(steady && model && options.locations && locationsReport(steady, model, chipSeed)),
  };
  const source = delays ?? (model && process);
  return {
    ...answer,
    report: { ...answer.report, ...figures },
    present() {
      const plain = answer.present();
      if (source === undefined && !symmetry) return plain;
      const { tables, notes, plots } = presentSpatial(figures);
      const origin = `Delays ${model ? "vary as in" : "are those of"} ${source?.replace(/^.*[/\\]/s, "")}.`;
      return {
        ...plain,
        heading: source === undefined ? plain.heading : `${plain.heading} ${origin}`,
        tables: [...plain.tables, ...tables],
        notes: [...(plain.notes ?? []), ...notes],
        plots: [...plain.plots, ...plots],
      };
    },
    rows: () =>
      answer.rows().map((row) => {
        const { meanNs, sigmaNs, p95Ns } = figures.methods[row.method as LoadingMethod] ?? {};
        return { ...row, meanNs, sigmaNs, p95Ns };
      }),
    outputs: {
      ...answer.outputs,
      emitDelays() {
        const [point, scaled] = [pointAt(sigma), scaledChipsOf(options, bitstream, host)];
        return trueDelayMap(point.nominalDesign, samples.length, (chip) =>
          point.onChip(chipSeed, chip, PERFECT_CHIP, scaled?.scaleOf(chip)),
        );
      },
    },
  };
}

function asymmetries({ refusedOrientations }: SymmetryReport, fabric: Source): Diagnostic[] {
  return [...groupBy(refusedOrientations, ({ reason }) => reason)].map(([reason, refused]) =>
    diagnose(
      SYMMETRY_RULES["asymmetric-fabric"],
      startOf(fabric),
      `No chip can take ${refused.map(({ name }) => name).join(", ")}: ${reason}. The fabric k4-n8-symmetric has all eight orientations.`,
    ),
  );
}
