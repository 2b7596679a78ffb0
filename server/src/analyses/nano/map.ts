import { range, sum } from "../../base/arrays";
import { UNWATCHED } from "../../base/progress";
import type { Source } from "../../base/source";
import {
  type NanoChip,
  nanoChipWith,
  type NanoDefectModel,
  simulatedNanoChip,
  worksOn,
} from "../../engine/nano/diode/chip";
import {
  type DiodeMapping,
  mapAroundDefects,
  type MappingOptions,
  type MappingOutcome,
  mapToDiodes,
  roomySide,
} from "../../engine/nano/diode/flows";
import { type DiodeLogic, diodeLogicOf } from "../../engine/nano/diode/logic";
import { MAX_FUNCTION_INPUTS } from "../../engine/nano/diode/two-level";
import { countsOf } from "../../engine/nano/diode/usage";
import { readNetlist } from "../../engine/netlist/read-netlist";
import { accepted } from "../../formats/accepted";
import { stemOf } from "../../formats/file-kinds";
import { LIMITS } from "../../formats/limits";
import { parseNanoDefects } from "../../formats/nano/defects";
import { writeGrid } from "../../formats/nano/grid";
import { MAPPING_OPTIONS } from "../../formats/nano/options";
import type { OptionsOf } from "../../formats/options";
import type { MappingReport } from "../../protocol/nano-reports";
import type { AnalysisHost, Procedure, QuestionOf, ResultRow } from "../analysis";
import { nanoYieldOf } from "./chips";
import { NANO_MAP } from "./declarations";
import { presentMapping } from "./map-figures";
import { openNanoDesign } from "./open";

/** What the threads need to map chips: the design is mapped once, before they start. */
interface ChipWork {
  readonly logic: DiodeLogic;
  readonly base: Required<Pick<DiodeMapping, "layout" | "grid">>;
  readonly mapping: MappingOptions;
  readonly model: NanoDefectModel;
}

type Asked = QuestionOf<typeof NANO_MAP> & { readonly work?: ChipWork };
type Host = AnalysisHost<Asked, ChipSample>;

interface ChipSample {
  readonly outcome: MappingOutcome;
  readonly isUnchanged: boolean;
  readonly devices: number;
}

const FABRIC = { name: "the diode fabric", lutSize: MAX_FUNCTION_INPUTS };
const NO_COUNTS = { diodes: null, switches: null, devices: null, maxRows: null, maxColumns: null };
const FAILING_LISTED = 10;

export default {
  sampling: {
    batchSize: () => 2,
    start({ work }) {
      if (!work) throw new Error("Chips are mapped only after the design is.");
      return ({ start, end }) =>
        range(start, end).map((chip) => {
          const { outcome, grid } = mapOnChip(work, simulatedNanoChip(work.model, chip));
          return {
            outcome,
            isUnchanged: grid === work.base.grid,
            devices: grid?.crosspoints.length ?? 0,
          };
        });
    },
  },

  async answer(question, _, host) {
    const { subject, options } = openNanoDesign(question, "netlist", MAPPING_OPTIONS, host);
    const {
      flow,
      complements,
      rows,
      columns,
      functionsPerBlock,
      effort,
      seed,
      rate,
      kinds,
      chips,
    } = options;
    const logic = diodeLogicOf(netlistIn(subject, host), complements);
    const side = options.grid ?? Math.min(LIMITS.gridSide, roomySide(logic, functionsPerBlock));
    const mapping = { side, rows, columns, flow, functionsPerBlock, effort, seed };
    const model = { rate, kinds, seed: options.chipSeed };
    const chip = chosenChip(options, mapping, model, host);
    if (!chip && !chips && question.options.rate !== undefined)
      host.note("--rate has no effect without --chip or --chips.");

    const perfect = mapToDiodes(logic, mapping, host.progress);
    const { layout, grid: perfectGrid } = perfect;
    const work = layout &&
      perfectGrid && { logic, base: { layout, grid: perfectGrid }, mapping, model };
    const { outcome, reason, grid } = work && chip ? mapOnChip(work, chip, host.progress) : perfect;
    const samples =
      work && chips
        ? await host.sample({ ...question, work }, { start: 0, end: chips })
        : undefined;
    const report: MappingReport = {
      ...{
        design: stemOf(subject.path),
        flow,
        complements,
        grid: side,
        blocks: logic.cells.length,
      },
      ...{ routed: grid !== undefined, outcome, ...(reason && { reason }) },
      ...(grid ? countsOf(grid) : NO_COUNTS),
      stages: perfect.stages,
      ...(chip && { chip: options.chip ?? stemOf(options.defects ?? "") }),
      ...(samples && { simulated: yieldOf(samples, rate) }),
    };
    return {
      report,
      present: () => presentMapping(report, grid, chip),
      rows: () => [rowOf(report)],
      ...(grid
        ? { outputs: { output: () => writeGrid(grid) } }
        : { shortfall: work ? "chip" : "design" }),
    };
  },
} satisfies Procedure<Asked, ChipSample, MappingReport>;

function netlistIn(source: Source, host: Host): DiodeLogic["netlist"] {
  return accepted(readNetlist(source, { fabric: FABRIC }), host).netlist;
}

function chosenChip(
  { chip, defects }: OptionsOf<typeof MAPPING_OPTIONS>,
  mapping: MappingOptions,
  model: NanoDefectModel,
  host: Host,
): NanoChip | undefined {
  if (defects === undefined) return chip === undefined ? undefined : simulatedNanoChip(model, chip);
  return nanoChipWith(
    accepted(parseNanoDefects(host.read(defects), mapping), host).map(({ resource }) => resource),
  );
}

function mapOnChip(
  { logic, base, mapping }: ChipWork,
  chip: NanoChip,
  progress = UNWATCHED,
): DiodeMapping {
  return worksOn(base.grid, chip)
    ? { outcome: "routed", ...base }
    : mapAroundDefects(logic, base.layout, chip, mapping, progress);
}

function yieldOf(samples: readonly ChipSample[], rate: number): MappingReport["simulated"] {
  const working = samples.filter(({ outcome }) => outcome === "routed");
  return {
    rate,
    ...nanoYieldOf(working.length, samples.length),
    unchanged: working.filter(({ isUnchanged }) => isUnchanged).length,
    undecided: samples.filter(({ outcome }) => outcome === "undecided").length,
    meanDevices:
      working.length > 0 ? sum(working.map(({ devices }) => devices)) / working.length : null,
    failing: [...samples.keys()]
      .filter((chip) => samples[chip].outcome !== "routed")
      .slice(0, FAILING_LISTED),
  };
}

function rowOf(report: MappingReport): ResultRow {
  const { flow, grid, blocks, outcome, diodes, switches, devices, maxRows, maxColumns, simulated } =
    report;
  const row = { flow, grid, blocks, outcome, diodes, switches, devices, maxRows, maxColumns };
  if (!simulated) return row;
  const { rate, chips, unchanged, low, high, meanDevices } = simulated;
  return { ...row, rate, chips, yield: simulated.yield, low, high, unchanged, meanDevices };
}
