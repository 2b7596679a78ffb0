/** What one chip's load takes from a process, a delay map and an orientation. */
import { processModelOf, readDelayMap, type SpatialSettings } from "../../analyses/spatial/chips";
import { range } from "../../base/arrays";
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { count } from "../../base/wording";
import { NEVER } from "../../engine/chip/chip-delays";
import type { DelayScale } from "../../engine/chip/delay-scale";
import type { MeasuredChip } from "../../engine/chip/measured-chips";
import type { Bitstream } from "../../engine/cya/bitstream";
import { turnedBitstream, turnedBitstreams } from "../../engine/cya/spatial/turned-bitstreams";
import { baseMapping, type VariedDesign } from "../../engine/cya/variation/varied-design";
import { hasLut, isWire, nodeCount } from "../../engine/fabric/graph";
import { labelText } from "../../formats/delays/ratios";
import type { Settings } from "../../formats/project/settings";
import { indexOf, Part, partOf } from "../../formats/resource-name";
import type { Orientation } from "../../protocol/orientations";
import type { LoadReport } from "../../protocol/reports";
import type { DelayRatios } from "../../protocol/scene";
import { Files } from "../host/files";

/** Nothing without a process or a delay map. */
export function scaleOfChip(
  bitstream: Bitstream,
  settings: SpatialSettings,
  chip: number,
  files = new Files(),
): DelayScale | undefined {
  const read = (path: string): Source => valueOrThrow(files.text(path));
  const { delays, chipSeed } = settings;
  if (delays === undefined)
    return processModelOf(settings, bitstream, { read })?.chip(chipSeed, chip);
  return chipNumbered(readDelayMap(read(delays), bitstream), chip, delays).scale;
}

/** The chips of a map go by their own numbers if they all have different ones, and else count from 0. */
function chipNumbered(chips: readonly MeasuredChip[], number: number, path: string): MeasuredChip {
  const own = chips.map(({ label }) => (/^\d+$/.test(label.chip ?? "") ? Number(label.chip) : -1));
  const isNumbered = !own.includes(-1) && new Set(own).size === own.length;
  const isOnly = chips.length === 1 && (number === 0 || !isNumbered);
  const found = chips[isOnly ? 0 : isNumbered ? own.indexOf(number) : number];
  if (found) return found;
  const numbering = isNumbered ? "" : ", which count from 0";
  throw new UsageError(
    `${path} has no chip ${number}. It has ${count(chips.length, "chip")}${numbering}, the first being ${labelText(chips[0].label)}.`,
  );
}

export interface Oriented {
  /** As it lies on the chip. */
  readonly bitstream: Bitstream;
  readonly report: LoadReport & { readonly orientation?: Orientation };
}

/** The best is the fastest load that works, and of equals the first. */
export function inOrientation<Loaded extends { readonly report: LoadReport }>(
  upright: Bitstream,
  wanted: Settings["orientation"],
  load: (bitstream: Bitstream) => Loaded,
): Loaded & Oriented {
  if (wanted === undefined) return { ...load(upright), bitstream: upright };
  const ways =
    wanted === "best"
      ? turnedBitstreams(upright)
      : [[wanted, turnedBitstream(upright, wanted)] as const];
  const loads = ways.map(([orientation, bitstream]) => {
    if (typeof bitstream === "string")
      throw new UsageError(`This design cannot take the orientation ${orientation}: ${bitstream}.`);
    const loaded = load(bitstream);
    return { ...loaded, bitstream, report: { ...loaded.report, orientation } };
  });
  const periodOf = ({ report }: Loaded): number =>
    report.brokenConnections > 0 ? Infinity : (report.criticalPathNs ?? Infinity);
  return loads.reduce((a, b) => (periodOf(b) < periodOf(a) * (1 - 1e-6) ? b : a));
}

/** A larger die shows only the first LUTs of each cluster. */
const MOST_LUTS_SHOWN = 20_000;

/** Of the LUTs of the whole die, and of the wires of the base route. What does not work is left out. */
export function delayRatios(design: VariedDesign, nominal: VariedDesign): DelayRatios {
  const { graph } = design.bitstream;
  const perCluster = MOST_LUTS_SHOWN / (graph.grid.width * graph.grid.height);
  const ratios = new Map<number, number>();
  for (const pin of range(0, nodeCount(graph))) {
    const site = graph.site[pin];
    if (partOf(site) === Part.output && hasLut(graph, pin) && indexOf(site) < perCluster)
      ratios.set(site, design.chip.element(pin).lut / nominal.chip.element(pin).lut);
  }
  for (const path of baseMapping(design.bitstream, design.logic).paths) {
    for (let step = 1; step < path.length; step++) {
      const [own, usual] = [design, nominal].map(({ chip }) =>
        chip.step(path[step - 1], path[step]),
      );
      if (isWire(graph, path[step]) && own < NEVER) ratios.set(graph.site[path[step]], own / usual);
    }
  }
  const known = [...ratios].filter(([, ratio]) => Number.isFinite(ratio));
  return {
    sites: known.map(([site]) => site),
    ratios: known.map(([, ratio]) => Number(ratio.toPrecision(4))),
  };
}
