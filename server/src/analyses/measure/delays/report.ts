/** What timing extraction reports, and the rows of its delay map. */
import { deviation, extent, max, mean } from "d3-array";
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { nodeName, type RoutingGraph } from "../../../engine/fabric/graph";
import type { Tile } from "../../../engine/fabric/grid";
import {
  type ClusterPlan,
  type ExtractionKind,
  type ExtractionUnit,
  UNIT_ERROR_STEPS,
} from "../../../engine/measure/delays/cluster-plan";
import type { DieCluster } from "../../../engine/measure/delays/die-paths";
import { lutName, type SignalEdge } from "../../../engine/measure/instrument/test-path";
import { finite } from "../../variation";
import { type MapRow, picoseconds } from "../chip-under-test";

/** By source and then by sink, for the first input set. */
export type UnitMatrix = readonly (readonly (number | null)[])[];

export interface ExtractedCluster extends Tile {
  /** Of all its paths together, over nominal. */
  readonly ratio: number | null;
  readonly motherPs: UnitMatrix;
  readonly childPs: UnitMatrix;
}

export interface UnitSummary {
  readonly kind: ExtractionKind;
  /** In one cluster. */
  readonly units: number;
  readonly meanPs: number | null;
  /** The least and the largest error that the clock's step allows, and those on a simulated chip. */
  readonly boundsPs: readonly (number | null)[];
  readonly errorsPs: readonly (number | null)[] | null;
}

export interface ExtractionReport {
  readonly chip: number;
  readonly vdd: number;
  readonly edge: SignalEdge;
  readonly leastLength: number;
  /** These five are of one cluster. `paths` counts equal ones again. */
  readonly unknowns: number;
  readonly rank: number;
  readonly units: number;
  readonly paths: number;
  readonly distinctPaths: number;
  /** These three are of the die. */
  readonly routedPaths: number;
  readonly pathsTimed: number;
  readonly unread: number;
  readonly kinds: readonly UnitSummary[];
  /** Null for real timings, as is `trueSigmaOverMean`. */
  readonly maxErrorPs: number | null;
  /** Of the children, each over its nominal delay. */
  readonly sigmaOverMean: number | null;
  readonly trueSigmaOverMean: number | null;
  /** The widest range among the extractions of any one child. */
  readonly repeatSpreadPs?: number | null;
  readonly slowest: string;
  readonly throughPs?: number | null;
  readonly clusters: readonly ExtractedCluster[];
}

/** Delays are `NaN` where they are not known. */
export interface ExtractedUnit {
  readonly unit: ExtractionUnit;
  readonly ps: number;
  readonly nominalPs: number;
  readonly truePs: number;
  readonly spreadPs: number;
}

export function unitSummaries(
  plan: ClusterPlan,
  all: readonly ExtractedUnit[],
  stepPs: number,
): UnitSummary[] {
  return [...groupBy(all, ({ unit }) => unit.kind)].map(([kind, alike]) => {
    const errors = extent(alike, ({ ps, truePs }) => ps - truePs);
    return {
      kind,
      units: plan.units.filter((unit) => unit.kind === kind).length,
      meanPs: picoseconds(mean(alike, ({ ps }) => ps) ?? NaN),
      boundsPs: UNIT_ERROR_STEPS[kind].map((steps) => picoseconds(steps * stepPs)),
      errorsPs: errors[0] === undefined ? null : errors.map(picoseconds),
    };
  });
}

export function spreadFigures(
  all: readonly ExtractedUnit[],
): Pick<ExtractionReport, "maxErrorPs" | "sigmaOverMean" | "trueSigmaOverMean"> {
  const children = all.filter(({ unit, ps }) => unit.kind === "child" && !Number.isNaN(ps));
  const spreadOf = (key: "ps" | "truePs"): number | null => {
    const ratios = children.map((child) => child[key] / child.nominalPs);
    return finite((deviation(ratios) ?? NaN) / (mean(ratios) ?? NaN));
  };
  return {
    maxErrorPs: picoseconds(max(all, ({ ps, truePs }) => Math.abs(ps - truePs)) ?? NaN),
    sigmaOverMean: spreadOf("ps"),
    trueSigmaOverMean: spreadOf("truePs"),
  };
}

export function unitMatrix(
  units: readonly ExtractedUnit[],
  kind: ExtractionKind,
  elements: number,
): UnitMatrix {
  const cells = range(0, elements).map(() => new Array<number | null>(elements).fill(null));
  for (const { unit, ps } of units)
    if (unit.kind === kind && unit.set === 0) cells[unit.from][unit.to.element] = picoseconds(ps);
  return cells;
}

export function unitRows(
  graph: RoutingGraph,
  { pins }: DieCluster,
  units: readonly ExtractedUnit[],
): MapRow[] {
  return units.flatMap(({ unit: { kind, from, to }, ps, nominalPs }) => {
    const input = `${lutName(graph, pins[to.element])}.in${to.input}`;
    const resource =
      kind === "sibling" ? `${input}@${to.others}` : `${nodeName(graph, pins[from])}>${input}`;
    const [own, usual] = [picoseconds(ps), picoseconds(nominalPs) ?? 0];
    return own === null ? [] : { resource, ps: own, nominalPs: usual, unit: kind };
  });
}
