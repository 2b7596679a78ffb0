import { deviation, mean } from "d3-array";
import { sum } from "../../base/arrays";
import type { Decomposition, VarianceParts } from "../../engine/measure/fit/decompose";
import type { ClusteringFit } from "../../engine/measure/fit/fit-clustering";
import { type FittedClass, isTemplate } from "../../engine/measure/fit/fitted-variation";
import type { Pursuit } from "../../engine/measure/fit/pursuit";
import type { ChipLabel } from "../../formats/delays/delays";
import { templateName } from "../../formats/process/template-names";
import { resourceName } from "../../formats/resource-name";
import type { ArrangedMaps, Measurements } from "./measurements";

export interface TemplateReport {
  readonly name: string;
  readonly level: "die" | "wafer";
  /** Of its weight, over the maps. */
  readonly mean: number;
  readonly sigma: number | null;
}

/** One without a place of its own is a whole die that stands out on its wafer. */
export interface OutlierReport extends ChipLabel {
  readonly x?: number;
  readonly y?: number;
  readonly resource?: string;
  /** In the fit's quantity. */
  readonly value: number;
  readonly expected: number;
}

export interface MapFitReport {
  /** Delays are fitted as multiples of nominal, and values as they are. */
  readonly quantity: "ratio" | "value";
  readonly level: "die" | "wafer";
  readonly maps: number;
  readonly sites: number;
  readonly readings: number;
  readonly missing: number;
  readonly variances: VarianceParts;
  readonly shares: VarianceParts;
  /** That of the two spatial parts together. */
  readonly systematicShare: number;
  readonly explained: number;
  readonly templates: readonly TemplateReport[];
  readonly outliers: readonly OutlierReport[];
}

export type FitReport = Partial<MapFitReport> & { readonly clustering?: ClusteringFit };

export function mapFitReport(
  { readings, missing }: Measurements,
  { maps, classes, mapOf, siteOf }: ArrangedMaps,
  { fit, acrossWafer, variances, explained }: Decomposition,
): MapFitReport {
  const total = sum(Object.values(variances));
  const shares: VarianceParts = Object.fromEntries(
    Object.entries(variances).map(([part, variance]) => [part, total > 0 ? variance / total : 0]),
  );
  const outliers = readings.flatMap(({ x, y, resource, label }, at): OutlierReport[] => {
    const [map, site] = [mapOf[at], siteOf[at]];
    if (fit.weights[map][site] > 0) return [];
    const value = maps.values[map][site];
    const place = {
      ...(!Number.isNaN(x) && { x, y }),
      ...(resource && { resource: resourceName(resource) }),
    };
    return [
      {
        ...named({ ...label, ...maps.labels[map] }),
        ...place,
        value,
        expected: value - fit.residuals[map][site],
      },
    ];
  });
  for (const [die, { value, residual }] of acrossWafer?.outliers ?? [])
    outliers.push({ ...named(maps.labels[die]), value, expected: value - residual });
  return {
    quantity: readings[0].column === "value" ? "value" : "ratio",
    ...{ level: maps.level, maps: maps.values.length, sites: maps.positionOf.length },
    ...{ readings: readings.length, missing, variances, shares },
    systematicShare: (shares.waferSpatial ?? 0) + (shares.dieSpatial ?? 0),
    explained,
    templates: [
      ...(acrossWafer ? templateReports(acrossWafer.fit, "wafer", []) : []),
      ...templateReports(fit, maps.level, classes),
    ],
    outliers,
  };
}

function named(label: ChipLabel): ChipLabel {
  return Object.fromEntries(Object.entries(label).filter(([, name]) => name !== undefined));
}

function templateReports(
  fit: Pursuit,
  level: TemplateReport["level"],
  classes: readonly FittedClass[],
): TemplateReport[] {
  const weights = fit.coefficients.map((own) => fit.termWeights(own));
  return fit.terms.map((term, at) => ({
    name: isTemplate(term)
      ? templateName(term)
      : term.family === "class"
        ? `class ${classes[term.index].name ?? "of none"}`
        : "constant",
    level,
    mean: mean(weights, (own) => own[at]) ?? 0,
    sigma: deviation(weights, (own) => own[at]) ?? null,
  }));
}
