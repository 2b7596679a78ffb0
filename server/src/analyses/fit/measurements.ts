/** From the files that are to be fitted to maps of readings and lists of defects. */
import { extent } from "d3-array";
import { diagnose, InputError } from "../../base/diagnostic";
import { type Location, type Source, startOf } from "../../base/source";
import { count } from "../../base/wording";
import type { LabelledMaps } from "../../engine/measure/fit/decompose";
import type { FittedClass } from "../../engine/measure/fit/fitted-variation";
import { MOST_MAP_VALUES, siteMapsOf } from "../../engine/measure/fit/site-maps";
import { READINGS_NEEDED } from "../../engine/measure/fit/sparse-fit";
import { accepted } from "../../formats/accepted";
import { parseDefects } from "../../formats/defects/defects";
import {
  type ChipLabel,
  DELAYS_RULES,
  isDelayMap,
  parseDelays,
  type Reading,
} from "../../formats/delays/delays";
import { labelText, ratiosOf } from "../../formats/delays/ratios";
import { Findings } from "../../formats/findings";
import { LIMIT_RULES } from "../../formats/limits";
import type { TemplateChoice } from "../../formats/process/template-names";
import type { Site } from "../../formats/resource-name";
import type { AnalysisHost } from "../analysis";

export interface Measurements {
  readonly readings: readonly Reading[];
  /** By reading: its file. */
  readonly sources: readonly Source[];
  readonly missing: number;
  /** By defect map. */
  readonly defects: readonly (readonly Site[])[];
}

export function tooFew(at: Location, message: string): InputError {
  return new InputError([diagnose(DELAYS_RULES["too-few-readings"], at, message)]);
}

export function readMeasurements(
  files: readonly Source[],
  host: Pick<AnalysisHost, "warn">,
): Measurements {
  const all = {
    readings: [] as Reading[],
    sources: [] as Source[],
    missing: 0,
    defects: [] as Site[][],
  };
  for (const source of files) {
    const findings = new Findings(source);
    if (!isDelayMap(source)) {
      const entries = accepted(findings.checked(parseDefects(findings)), host);
      all.defects.push(entries.map(({ resource }) => resource.site));
      continue;
    }
    const { readings, missing } = accepted(findings.checked(parseDelays(findings)), host);
    all.missing += missing;
    for (const reading of readings) {
      all.readings.push(reading);
      all.sources.push(source);
    }
  }
  return all;
}

export interface ArrangedMaps {
  readonly maps: LabelledMaps;
  readonly classes: readonly FittedClass[];
  /** By reading. */
  readonly mapOf: readonly number[];
  readonly siteOf: Int32Array;
}

const MOST_CLASSES = 64;

/** Numbers things in the order in which they come. */
class Numbering<Item> {
  readonly items: Item[] = [];
  private readonly numbers = new Map<string | undefined, number>();

  of(key: string | undefined, item: Item): number {
    if (!this.numbers.has(key)) this.numbers.set(key, this.items.push(item) - 1);
    return this.numbers.get(key) ?? 0;
  }
}

/** Positions are on a wafer if the table names wafers and no dies, or places only whole dies. */
function isOnWafer({ x, resource, label }: Reading): boolean {
  const isOfDie = label.chip !== undefined || label.dieX !== undefined || resource !== undefined;
  return Number.isNaN(x) || (label.wafer !== undefined && !isOfDie);
}

export function arrange({ readings, sources }: Measurements, choice: TemplateChoice): ArrangedMaps {
  const at = (reading: number): Location => ({ source: sources[reading], span: readings[reading] });
  requireAlike(readings, at);
  const level = isOnWafer(readings[0]) ? "wafer" : "die";
  const hasSeveralFiles = sources[0] !== sources[sources.length - 1];
  const [labels, classes] = [new Numbering<ChipLabel>(), new Numbering<FittedClass>()];
  const mapOfLabel = new Map<ChipLabel, number>();
  const mapOf = readings.map(({ label }, nth) => {
    let map = mapOfLabel.get(label);
    if (map !== undefined) return map;
    // Where a table does not name its chip, its file does.
    const isNamed = (label.chip ?? label.dieX) !== undefined || !hasSeveralFiles;
    const own =
      level === "wafer"
        ? {
            lot: label.lot,
            wafer: label.wafer ?? (hasSeveralFiles ? sources[nth].path : undefined),
          }
        : { ...label, chip: isNamed ? label.chip : sources[nth].path };
    mapOfLabel.set(label, (map = labels.of(labelText(own), own)));
    return map;
  });
  const values = ratiosOf(readings);
  const [inCoreX, inCoreY] = (["x", "y"] as const).map((axis) => clampToCore(readings, axis));
  const arranged = siteMapsOf(
    readings.map(({ x, y, label, resource, class: name }, nth) => ({
      map: mapOf[nth],
      class: classes.of(name, { name, isOfElements: resource !== undefined }),
      x: Number.isNaN(x) ? Number(label.dieX) : inCoreX(x),
      y: Number.isNaN(y) ? Number(label.dieY) : inCoreY(y),
      element: resource ? `${resource.site} ${"other" in resource ? resource.other : ""}` : "",
      value: values[nth],
    })),
  );
  if (!arranged || classes.items.length > MOST_CLASSES) {
    const limit = arranged
      ? count(MOST_CLASSES, "class", "classes")
      : `${count(MOST_MAP_VALUES, "site")}, counting those of all maps for each`;
    throw new InputError([
      diagnose(LIMIT_RULES["past-limit"], startOf(sources[0]), `A fit takes at most ${limit}.`),
    ]);
  }
  const maps = { ...arranged.maps, level, labels: labels.items } as const;
  requireEnough(maps, classes.items.length, choice, (map) => at(mapOf.indexOf(map)));
  return { maps, classes: classes.items, mapOf, siteOf: arranged.siteOf };
}

function requireAlike(readings: readonly Reading[], at: (reading: number) => Location): void {
  const kindOf = (reading: Reading): string =>
    `${reading.column === "value" ? "a value" : "a delay"} on ${isOnWafer(reading) ? "a wafer" : "a die"}`;
  const first = kindOf(readings[0]);
  const other = readings.findIndex((reading) => kindOf(reading) !== first);
  if (other < 0) return;
  const message = `This is ${kindOf(readings[other])}, and the first reading is ${first}. Fit them apart.`;
  throw new InputError([diagnose(DELAYS_RULES["delays-syntax"], at(other), message)]);
}

/** The switches of the rim go with the nearest tile that has a reading of its own, as in simulation. */
function clampToCore(readings: readonly Reading[], axis: "x" | "y"): (along: number) => number {
  const [least = -Infinity, most = Infinity] = extent(readings, (reading) =>
    reading.resource?.kind === "switch" ? undefined : reading[axis],
  );
  return (along) => (along === least - 1 ? least : along === most + 1 ? most : along);
}

function requireEnough(
  { values, labels }: LabelledMaps,
  classes: number,
  choice: TemplateChoice,
  at: (map: number) => Location,
): void {
  // A variance takes two readings, which may be of two maps.
  const needed =
    choice === "none" ? (values.length > 1 ? 1 : 2) : READINGS_NEEDED[choice] + classes - 1;
  values.forEach((own, map) => {
    const readings = own.filter((value) => !Number.isNaN(value)).length;
    if (readings >= needed) return;
    const name = labelText(labels[map]);
    const advice = choice === "none" ? "" : " Measure more sites, or give --templates none.";
    throw tooFew(
      at(map),
      `The map${name && ` of ${name}`} has ${count(readings, "reading")}, and --templates ${choice} needs ${needed} on each map.${advice}`,
    );
  });
}
