/** One chip, chosen by number or by its defect map, and its load. */
import { basename } from "node:path";
import { defectModel, requireWholeLuts, variationConditions } from "../../analyses/chips";
import { type Diagnostic, UsageError, valueOrThrow } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { levelText } from "../../base/wording";
import { type Chip, chipWithDefects, simulatedChip } from "../../engine/chip/chip";
import { NEVER } from "../../engine/chip/chip-delays";
import { listDefects } from "../../engine/chip/defect-map";
import type { DelayScale } from "../../engine/chip/delay-scale";
import type { Bitstream } from "../../engine/cya/bitstream";
import { ladderOptions } from "../../engine/cya/luts/ladder";
import { withAllowedForms } from "../../engine/cya/luts/stored-forms";
import { nanoseconds } from "../../engine/cya/units";
import { LogicMap } from "../../engine/cya/variation/logic-map";
import { OperatingPoint, PERFECT_CHIP } from "../../engine/cya/variation/operating-point";
import { timedLoad } from "../../engine/cya/variation/timed-load";
import {
  baseMapping,
  mappingOf,
  type VariedDesign,
} from "../../engine/cya/variation/varied-design";
import { isWire } from "../../engine/fabric/graph";
import { LUT_REPAIR_OPTIONS } from "../../formats/lut-options";
import type { GivenOptions } from "../../formats/options";
import type { Settings } from "../../formats/project/settings";
import { resourceName, type Site } from "../../formats/resource-name";
import { ORIENTATION_TITLES } from "../../protocol/orientations";
import type { ChipView, DelayRatios } from "../../protocol/scene";
import type { Files } from "../host/files";
import { routedScene } from "../reports/scene";
import { readDefectMap } from "./defect-maps";
import { loadByLadder } from "./ladder-load";
import { type Load, loadChip, type LoadOptions } from "./load";
import { lutViews } from "./lut-report";
import { delayRatios, inOrientation, type Oriented, scaleOfChip } from "./spatial-load";

export type ChipSource = number | Source;

type LutRepairChoice = GivenOptions<typeof LUT_REPAIR_OPTIONS>;

export interface ChipLoad extends Load {
  /** Of a chip that varies. */
  ratios?(): DelayRatios;
  readonly chip: Chip;
  /** The bitstream that a repair of LUTs made for this chip. */
  readonly remapped?: Bitstream;
  /** With a voltage: the slow wires of the base route, and the delay of each connection as loaded. */
  readonly slow?: readonly Site[];
  readonly delaysNs?: readonly number[];
  /** Of a chip that varies: its own delays, as it is loaded. */
  readonly varied?: ReturnType<VariedDesign["delaysOf"]>;
}

/** A wire is slow if it takes this many times as long as it would without variation. */
const SLOW = 1.5;

/** A chip that varies is loaded at its fastest period. A defect map has the variation of chip 0. */
export function loadChosenChip(
  upright: Bitstream,
  settings: Settings,
  source: ChipSource,
  options: LoadOptions & LutRepairChoice & { readonly files?: Files } = {},
  warn?: (warnings: readonly Diagnostic[]) => void,
): ChipLoad & Oriented {
  const scale = scaleOfChip(
    upright,
    settings,
    typeof source === "number" ? source : 0,
    options.files,
  );
  let loads = 0;
  const allowed = withAllowedForms(upright, settings.lutInputs);
  const load = inOrientation(allowed, settings.orientation, (bitstream) =>
    loadAsItLies(bitstream, settings, source, { ...options, scale }, loads++ ? undefined : warn),
  );
  return { ...load, bitstream: load.remapped ?? load.bitstream };
}

function loadAsItLies(
  bitstream: Bitstream,
  settings: Settings,
  source: ChipSource,
  options: LoadOptions & LutRepairChoice & { readonly scale?: DelayScale },
  warn: (warnings: readonly Diagnostic[]) => void = () => {},
): ChipLoad {
  const { vdd, sigma, chipSeed: seed } = settings;
  const isVaried = (vdd ?? sigma ?? options.scale) !== undefined;
  const simulated = (number: number): Chip =>
    isVaried && !variationConditions(settings).defects
      ? PERFECT_CHIP
      : simulatedChip(defectModel(settings), number);
  const mapped = (map: Source): Chip => {
    const read = readDefectMap(map, bitstream);
    if (read.value) warn(read.diagnostics);
    return chipWithDefects(valueOrThrow(read));
  };
  const chip = typeof source === "number" ? simulated(source) : mapped(source);
  const ladder = ladderOptions({ ...options, lutInputs: settings.lutInputs });
  if (ladder) {
    if (isVaried || options.loader || options.use !== undefined)
      throw new UsageError(
        `--lut-repair ${ladder.lutRepair} routes the design again, and so goes with no --loader, --use or variation.`,
      );
    if (ladder.extraRows && typeof source !== "number")
      throw new UsageError(
        "A defect map is of the design's own die, and says nothing of extra rows.",
      );
    const { bitstream: remapped, ...load } = loadByLadder(bitstream, chip, ladder);
    return { ...load, remapped, chip };
  }
  const { loader: name = "cya" } = options;
  if (!isVaried && name !== "cya" && name !== "conventional")
    throw new UsageError(
      `--loader ${name} tests delay, so it needs a chip that varies. Give --vdd.`,
    );
  if (!isVaried) return { ...loadChip(bitstream, chip, options), chip };
  requireWholeLuts(chip.kinds);

  const point = new OperatingPoint(bitstream, new LogicMap(bitstream), { supply: vdd, sigma });
  const design = point.onChip(seed, typeof source === "number" ? source : 0, chip, options.scale);
  const load = loadChip(
    bitstream,
    chip,
    options,
    name === "conventional"
      ? undefined
      : (loader, use) => timedLoad(name, loader, point, design, use),
  );
  const slow = slowWires(design, point.nominalDesign);
  const ratios = (): DelayRatios => delayRatios(design, point.nominalDesign);
  if (!load.report.loaded) return { ...load, chip, slow, ratios };
  const mapping = mappingOf(load.configuration);
  const { criticalPath } = design.timing(mapping);
  const report = {
    ...load.report,
    criticalPathNs: criticalPath >= NEVER / 2 ? null : nanoseconds(criticalPath),
  };
  return {
    ...load,
    report,
    chip,
    slow,
    ratios,
    varied: design.delaysOf(mapping),
    delaysNs: mapping.paths.map((path) => nanoseconds(design.wireDelay(path))),
  };
}

function slowWires({ bitstream, logic, chip }: VariedDesign, nominal: VariedDesign): Site[] {
  const { graph } = bitstream;
  const slow = baseMapping(bitstream, logic).paths.flatMap((path) =>
    Array.from(path).filter(
      (node, step) =>
        isWire(graph, node) &&
        chip.step(path[step - 1], node) > SLOW * nominal.chip.step(path[step - 1], node),
    ),
  );
  return [...new Set(slow)].map((node) => graph.site[node]);
}

export function chipView(
  bitstream: Bitstream,
  settings: Settings,
  source: ChipSource,
  use?: number,
  warn?: (warnings: readonly Diagnostic[]) => void,
  files?: Files,
): ChipView & Pick<ChipLoad, "delaysNs"> {
  const {
    chip,
    report,
    slow = [],
    delaysNs,
    ratios,
    configuration,
    result,
    bitstream: turned,
  } = loadChosenChip(bitstream, settings, source, { use, files }, warn);
  const { orientation } = report;
  const isSimulated = typeof source === "number";
  const conditions = [
    isSimulated && chip !== PERFECT_CHIP ? levelText(defectModel(settings).level) : [],
    settings.vdd === undefined ? [] : `${settings.vdd} V`,
  ].flat();
  return {
    title:
      (isSimulated ? `Chip ${source}` : basename(source.path)) +
      (conditions.length > 0 ? ` at ${conditions.join(" and ")}` : "") +
      (orientation ? `, ${ORIENTATION_TITLES[orientation]}` : ""),
    chip: isSimulated ? source : undefined,
    defects: listDefects(bitstream.graph, chip, bitstream.architecture.cluster.lutSize).map(
      resourceName,
    ),
    slow,
    load: report,
    luts: lutViews(turned, chip, configuration, result),
    delays: ratios?.(),
    orientation,
    design: turned === bitstream ? undefined : routedScene(turned, "", turned.alternatives).design,
    delaysNs,
  };
}
