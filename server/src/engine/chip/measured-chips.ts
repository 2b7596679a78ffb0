/** The chips of a delay map, on one design's fabric. The most specific row wins, and the rest is nominal. */
import { sum } from "../../base/arrays";
import { startOf } from "../../base/source";
import { type ChipLabel, DELAYS_RULES, type Reading } from "../../formats/delays/delays";
import { classOfElement, tileOfElement } from "../../formats/delays/elements";
import { labelText, ratiosOf } from "../../formats/delays/ratios";
import type { Findings } from "../../formats/findings";
import { ELEMENT_CLASSES } from "../../formats/process/variation-section";
import {
  Part,
  partOf,
  type Resource,
  resourceName,
  siteName,
  xOf,
  yOf,
} from "../../formats/resource-name";
import { quoted } from "../../formats/suggest";
import type { RoutedDesign } from "../cad/design";
import { stageDelay } from "../cad/timing/elmore";
import { edgeBetween, hasLut, isWire, NONE } from "../fabric/graph";
import { DEFECT_MAP_RULES, nodeOfSite } from "./defect-map";
import { coreTileOf, type DelayScale } from "./delay-scale";

export interface MeasuredChip {
  readonly label: ChipLabel;
  readonly scale: DelayScale;
}

type Fabric = Pick<RoutedDesign, "architecture" | "graph">;

/** In the order of their first rows. Readings that the fabric cannot take are reported. */
export function measuredChips(
  findings: Findings,
  fabric: Fabric,
  readings: readonly Reading[],
): MeasuredChip[] {
  const { grid } = fabric.graph;
  if (readings.length === 0 && !findings.hasErrors)
    findings.add(
      DELAYS_RULES["too-few-readings"],
      startOf(findings.source).span,
      "The delay map has no reading, and a chip needs at least 1.",
    );
  const places = new Map(readings.map((reading) => [reading, placeOf(findings, fabric, reading)]));
  const ratios = ratiosOf(readings, (reading) =>
    reading.column === "ps" ? places.get(reading)?.nominalPs : undefined,
  );
  const chips = new Map<string, { label: ChipLabel; byPlace: Map<string, number[]> }>();
  readings.forEach((reading, at) => {
    const [name, key] = [labelText(reading.label), places.get(reading)?.key ?? ""];
    const chip = chips.get(name) ?? { label: reading.label, byPlace: new Map<string, number[]>() };
    const repeats = chip.byPlace.get(key) ?? [];
    repeats.push(ratios[at]);
    chips.set(name, chip);
    chip.byPlace.set(key, repeats);
  });
  return [...chips.values()].map(({ label, byPlace }) => ({
    label,
    scale(element) {
      const kind = classOfElement(element);
      const inTile = (x: number, y: number): number[] | undefined =>
        byPlace.get(`${x} ${y} ${kind}`) ?? byPlace.get(`${x} ${y} `);
      const core = coreTileOf(element, grid);
      const found =
        byPlace.get(resourceName(element)) ??
        inTile(...tileOfElement(element)) ??
        inTile((core % grid.width) + 1, Math.floor(core / grid.width) + 1);
      return found ? sum(found) / found.length : 1;
    },
  }));
}

interface ReadingPlace {
  readonly key: string;
  readonly nominalPs?: number;
}

function placeOf(findings: Findings, fabric: Fabric, reading: Reading): ReadingPlace | undefined {
  const { x, y, resource, column, class: kind = "" } = reading;
  const { width, height } = fabric.graph.grid;
  const refuse = (message: string, rule = DELAYS_RULES["delays-syntax"]): undefined =>
    void findings.add(rule, reading, message);
  if (column === "value")
    return refuse("A value can only be fitted. To time a design, give ps, ratio or mhz.");
  if (kind && !ELEMENT_CLASSES.some((known) => known === kind))
    return refuse(`A fabric has no class ${quoted(kind)}, only ${ELEMENT_CLASSES.join(", ")}.`);
  const unknown = DEFECT_MAP_RULES["unknown-resource"];
  if (resource) {
    const found = elementOf(fabric, resource);
    return typeof found === "string" ? refuse(found, unknown) : found;
  }
  const isWithin = (along: number, tiles: number): boolean =>
    Number.isInteger(along) && along >= 0 && along <= tiles + 1;
  return isWithin(x, width) && isWithin(y, height)
    ? { key: `${x} ${y} ${kind}` }
    : refuse(
        `This is no tile of the fabric, whose core runs from x1y1 to x${width}y${height}.`,
        unknown,
      );
}

/** Or why the fabric has no such thing. */
function elementOf({ architecture, graph }: Fabric, resource: Resource): ReadingPlace | string {
  const { delays } = architecture;
  const sites = "other" in resource ? [resource.site, resource.other] : [resource.site];
  const nodes = sites.map((site) => nodeOfSite(graph, site));
  const lacking = sites.find(
    (site, at) => nodes[at] === NONE || (partOf(site) === Part.lut && !hasLut(graph, nodes[at])),
  );
  if (lacking !== undefined) return `The fabric has no ${siteName(lacking)}.`;
  const found = (element: Resource, seconds: number): ReadingPlace => ({
    key: resourceName(element),
    nominalPs: 1e12 * seconds || undefined,
  });
  if (resource.kind === "lut") return found(resource, delays.lut + delays.lutToClusterOutput);
  const [[from, to], [start, end]] = [nodes, sites];
  if (partOf(start) !== Part.lut) {
    const isInOneCluster =
      !isWire(graph, from) && xOf(start) === xOf(end) && yOf(start) === yOf(end);
    if (partOf(end) === Part.lut && isInOneCluster)
      return found(resource, delays.clusterInputToLut);
    const edge = partOf(end) === Part.lut ? NONE : edgeBetween(graph, from, to);
    if (edge !== NONE)
      return found(
        { kind: "switch", site: graph.site[from], other: graph.site[to] },
        stageDelay(
          graph.switches[graph.switchType[edge]],
          graph.resistance[to],
          graph.capacitance[to],
        ),
      );
  }
  return `No switch leads from ${siteName(start)} to ${siteName(end)}.`;
}
