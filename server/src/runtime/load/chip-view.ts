/** One chip, chosen by number or by its defect map, and its load. */
import { basename } from "node:path";
import { defectModel, requireWholeLuts, variationConditions } from "../../analyses/chips";
import { type Diagnostic, valueOrThrow } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { levelText } from "../../base/wording";
import { type Chip, chipWithDefects, simulatedChip } from "../../engine/chip/chip";
import { NEVER } from "../../engine/chip/chip-delays";
import { listDefects } from "../../engine/chip/defect-map";
import type { Bitstream } from "../../engine/cya/bitstream";
import { Loader } from "../../engine/cya/loader";
import { nanoseconds } from "../../engine/cya/units";
import { fastestLoad } from "../../engine/cya/variation/fastest-load";
import { LogicMap } from "../../engine/cya/variation/logic-map";
import { OperatingPoint, PERFECT_CHIP } from "../../engine/cya/variation/operating-point";
import {
  baseMapping,
  mappingOf,
  type VariedDesign,
} from "../../engine/cya/variation/varied-design";
import { isWire } from "../../engine/fabric/graph";
import type { Settings } from "../../formats/project/settings";
import { resourceName, type Site } from "../../formats/resource-name";
import type { ChipView } from "../../protocol/scene";
import { readDefectMap } from "./defect-maps";
import { type Load, loadChip, type LoadOptions } from "./load";

export type ChipSource = number | Source;

export interface ChipLoad extends Load {
  readonly chip: Chip;
  /** With a voltage: the slow wires of the base route, and the delay of each connection as loaded. */
  readonly slow?: readonly Site[];
  readonly delaysNs?: readonly number[];
}

/** A wire is slow if it takes this many times as long as it would without variation. */
const SLOW = 1.5;

/** With a voltage or a sigma, it is loaded at its fastest period. A defect map has the thresholds of chip 0. */
export function loadChosenChip(
  bitstream: Bitstream,
  settings: Settings,
  source: ChipSource,
  options: LoadOptions = {},
  warn: (warnings: readonly Diagnostic[]) => void = () => {},
): ChipLoad {
  const { vdd, sigma, chipSeed: seed } = settings;
  const isVaried = (vdd ?? sigma) !== undefined;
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
  if (!isVaried) return { ...loadChip(bitstream, chip, options), chip };
  requireWholeLuts(chip.kinds);

  const point = new OperatingPoint(bitstream, new LogicMap(bitstream), { supply: vdd, sigma });
  const design = point.onChip(seed, typeof source === "number" ? source : 0, chip);
  const { tester } = fastestLoad(
    new Loader(bitstream),
    design,
    point.nominal,
    options.use ?? bitstream.limit,
  );
  const load = loadChip(bitstream, chip, options, tester);
  const slow = slowWires(design, point.nominalDesign);
  if (!load.report.loaded) return { ...load, chip, slow };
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
): ChipView & Pick<ChipLoad, "delaysNs"> {
  const {
    chip,
    report,
    slow = [],
    delaysNs,
  } = loadChosenChip(bitstream, settings, source, { use }, warn);
  const isSimulated = typeof source === "number";
  const conditions = [
    isSimulated && chip !== PERFECT_CHIP ? levelText(defectModel(settings).level) : [],
    settings.vdd === undefined ? [] : `${settings.vdd} V`,
  ].flat();
  return {
    title:
      (isSimulated ? `Chip ${source}` : basename(source.path)) +
      (conditions.length > 0 ? ` at ${conditions.join(" and ")}` : ""),
    chip: isSimulated ? source : undefined,
    defects: listDefects(bitstream.graph, chip, bitstream.architecture.cluster.lutSize).map(
      resourceName,
    ),
    slow,
    load: report,
    delaysNs,
  };
}
