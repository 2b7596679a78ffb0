import { sum } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import { levelText } from "../../../base/wording";
import { hasPlainClusters } from "../../../engine/cad/design";
import { type Chip, simulatedChip } from "../../../engine/chip/chip";
import { NOT_PLAIN } from "../../../engine/chip/lut-damage";
import { withThresholdFailures } from "../../../engine/chip/threshold-failures";
import { Seats } from "../../../engine/cya/luts/seating";
import { nanoseconds } from "../../../engine/cya/units";
import type { Architecture } from "../../../engine/fabric/architecture";
import type { TestPhase } from "../../../engine/measure/logic/cell";
import { measureLuts, probesOf } from "../../../engine/measure/logic/chip-probe";
import { Diagnosis } from "../../../engine/measure/logic/diagnosis";
import { testedElement } from "../../../engine/measure/logic/element";
import { LogicTester } from "../../../engine/measure/logic/logic-tester";
import { SLICE } from "../../../engine/measure/logic/slice";
import { writeDefects } from "../../../formats/defects/defects";
import { isLutPartKind, resourceName, siteName } from "../../../formats/resource-name";
import type { LogicDiagnosisReport } from "../../../protocol/logic-diagnosis";
import type { AnalysisHost, Answer, BuiltDesign, Procedure, QuestionOf } from "../../analysis";
import { defectModel } from "../../chips";
import { MEASURE_LOGIC } from "./declaration";
import { presentDiagnosis } from "./figures";

type Asked = QuestionOf<typeof MEASURE_LOGIC>;

/** Of the testers that Tzilis et al. built in a Virtex-II Pro, and of one of its frames. */
const TESTER_HERTZ = { fg: 110e6, sr: 103e6, sr2: 103e6 };
const RECONFIGURATION_SECONDS = 8.547e-6;
const USUAL_LUT_SIZE = 4;

function methodReport(
  diagnosis: Diagnosis,
  phases: readonly TestPhase[],
  { cell, method, faulty, frame }: Asked["options"],
): LogicDiagnosisReport {
  const speed = { hertz: TESTER_HERTZ[method], reconfigurationSeconds: RECONFIGURATION_SECONDS };
  const classes = diagnosis.classes.map(({ faults, isSound, cycles, reconfigurations }) => ({
    isSound,
    report: {
      faults: faults.map(({ name }) => name),
      restrictions: [...new Set(faults.map(({ mode }) => mode.restriction))],
      cycles,
      reconfigurations,
    },
  }));
  return {
    cell,
    method,
    faults: diagnosis.faults.length,
    accuracy: diagnosis.accuracy(faulty),
    resolution: diagnosis.resolution,
    latencyNs: nanoseconds(diagnosis.latency(speed, faulty, frame)),
    cycles: sum(phases.map(({ vectors }) => vectors.length)),
    reconfigurations: phases.length - 1,
    classes: classes.flatMap(({ isSound, report }) => (isSound ? [] : report)),
    missed: classes.flatMap(({ isSound, report }) => (isSound ? report.faults : [])),
    found: [],
  };
}

function answerOf(
  report: LogicDiagnosisReport,
  options: Asked["options"],
): Answer<LogicDiagnosisReport> {
  const { faults, accuracy, resolution, latencyNs, cycles, reconfigurations, found } = report;
  return {
    report,
    present: () => presentDiagnosis(report, options),
    rows: () => [
      { faults, accuracy, resolution, latencyNs, cycles, reconfigurations, found: found.length },
    ],
  };
}

function rateMethod(options: Asked["options"]): Answer<LogicDiagnosisReport> {
  const unused = (["chip", "rate", "density", "vdd", "sigma", "output"] as const).find(
    (key) => options[key] !== undefined,
  );
  if (unused) throw new UsageError(`--${unused} needs a design.`);
  if (options.cell === "slice" && (options.lutSize ?? USUAL_LUT_SIZE) !== USUAL_LUT_SIZE)
    throw new UsageError(`The LUTs of the slice have ${USUAL_LUT_SIZE} inputs.`);
  const { cell, phases } =
    options.cell === "slice" ? SLICE : testedElement(options.lutSize ?? USUAL_LUT_SIZE);
  const own = phases[options.method];
  return answerOf(methodReport(new Diagnosis(cell, own), own, options), options);
}

/** Under variation it has defects as well only if a rate or a density is given. */
function chipOf(
  architecture: Architecture,
  number: number,
  options: Asked["options"],
  host: AnalysisHost<Asked>,
): { chip: Chip; conditions: string } {
  const { vdd, sigma, rate, density } = options;
  const isVaried = (vdd ?? sigma) !== undefined;
  const model = defectModel(options);
  const kinds = isVaried && (rate ?? density) === undefined ? [] : model.kinds;
  const outside = kinds.filter((kind) => kind !== "lut" && !isLutPartKind(kind));
  if (!isVaried && outside.length === kinds.length)
    throw new UsageError(
      "This test looks only inside LUTs. Give a kind of defect in them, such as --kinds lut-mux,lut-cell.",
    );
  if (outside.length > 0)
    host.note(
      `This test looks only inside LUTs, and finds no defect of the kinds ${outside.join(", ")}.`,
    );
  const chip = simulatedChip({ ...model, kinds }, number);
  const conditions = [
    kinds.length > 0 ? levelText(model.level) : [],
    vdd === undefined ? [] : `${vdd} V`,
    sigma === undefined ? [] : `a sigma of ${sigma} V`,
  ];
  return {
    chip: isVaried
      ? withThresholdFailures(
          chip,
          architecture,
          { supply: vdd, sigma },
          { seed: model.seed, number },
        )
      : chip,
    conditions: conditions.flat().join(" and "),
  };
}

function measureChip(
  { bitstream }: BuiltDesign,
  options: Asked["options"],
  host: AnalysisHost<Asked>,
): Answer<LogicDiagnosisReport> {
  const { architecture, graph } = bitstream;
  const { lutSize } = architecture.cluster;
  if (!hasPlainClusters(bitstream)) throw new UsageError(NOT_PLAIN);
  if (options.cell === "slice" || (options.lutSize ?? lutSize) !== lutSize)
    throw new UsageError(
      `This design's chips are made of elements with ${lutSize} inputs. Leave it out to rate another cell.`,
    );
  const { chip = 0, method } = options;
  const tested = chipOf(architecture, chip, options, host);
  const tester = new LogicTester(lutSize, method);
  const { sites } = new Seats(architecture, graph.grid);
  const measured = measureLuts(tester, sites, probesOf(tested.chip, tester.cell, lutSize));
  const report = {
    ...methodReport(tester.diagnosis, tester.phases, options),
    chip,
    lutsTested: sites.length,
    found: measured.map(({ site, defects, explained }) => ({
      site: siteName(site),
      defects: defects.map(resourceName),
      explained,
    })),
  };
  const map = (): string =>
    writeDefects(
      measured.flatMap(({ defects }) => defects),
      [
        `The LUTs of chip ${chip} of seed ${options.chipSeed}, at ${tested.conditions}, as method ${method} measured them`,
      ],
    );
  return { ...answerOf(report, options), outputs: { output: map } };
}

export default {
  answer: ({ subject, options }, _samples, host) =>
    subject ? measureChip(subject, options, host) : rateMethod(options),
} satisfies Procedure<Asked, unknown, LogicDiagnosisReport>;
