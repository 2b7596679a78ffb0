import { basename } from "node:path";
import { type Chip, chipWithDefects, simulatedChip } from "../chip/chip";
import { listDefects } from "../chip/defect-map";
import { valueOrThrow } from "../base/diagnostic";
import type { Source } from "../base/source";
import { levelText } from "../base/wording";
import type { Bitstream } from "../cya/bitstream";
import type { Settings } from "../formats/project/settings";
import { resourceName } from "../formats/resource-name";
import type { ChipView } from "../protocol/scene";
import { defectModel, readDefectMap } from "./chips";
import { loadChip } from "./load";

/** A simulated chip by its number, or the one that a defect map describes. */
export type ChipSource = number | Source;

export function chipOf(bitstream: Bitstream, settings: Settings, source: ChipSource): Chip {
  return typeof source === "number"
    ? simulatedChip(defectModel(settings), source)
    : chipWithDefects(valueOrThrow(readDefectMap(source, bitstream.graph)));
}

export function chipView(
  bitstream: Bitstream,
  settings: Settings,
  source: ChipSource,
  use?: number,
): ChipView {
  const chip = chipOf(bitstream, settings, source);
  const isSimulated = typeof source === "number";
  return {
    title: isSimulated
      ? `Chip ${source} at ${levelText(defectModel(settings).level)}`
      : basename(source.path),
    chip: isSimulated ? source : undefined,
    defects: listDefects(bitstream.graph, chip).map(resourceName),
    slow: [],
    load: loadChip(bitstream, chip, { use }).report,
  };
}
