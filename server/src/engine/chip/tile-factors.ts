/** A delay map as one factor for each tile, which is all that a build can use before it has a graph. */
import { mean, rollup } from "d3-array";
import { range } from "../../base/arrays";
import type { Checked } from "../../base/diagnostic";
import { type Source, startOf } from "../../base/source";
import { DELAYS_RULES, parseDelays, type Reading } from "../../formats/delays/delays";
import { ratiosOf } from "../../formats/delays/ratios";
import { Findings } from "../../formats/findings";
import { placeIndex } from "../cad/slow-tiles";
import type { Grid } from "../fabric/grid";
import { DEFECT_MAP_RULES } from "./defect-map";
import { coreTileAt } from "./delay-scale";

/** The mean of a tile's rows, over all chips of the map. See `placeIndex`. */
export function tileFactorsOf(source: Source, grid: Grid): Checked<Float64Array> {
  const findings = new Findings(source);
  const { readings } = parseDelays(findings);
  const { width, height } = grid;
  if (readings.length === 0 && !findings.hasErrors) {
    const message = "The delay map has no reading, and a build needs at least 1.";
    findings.add(DELAYS_RULES["too-few-readings"], startOf(source).span, message);
  }
  for (const reading of readings) checkReading(findings, grid, reading);
  const ratios = ratiosOf(readings);
  const byTile = rollup(
    range(0, readings.length),
    (rows) => mean(rows, (row) => ratios[row]),
    (row) => coreTileAt(readings[row].x, readings[row].y, grid),
  );
  const core = range(0, width * height).map((tile) => byTile.get(tile) ?? 1);
  const usual = mean(core) ?? 1;
  const factors = new Float64Array((width + 2) * (height + 2));
  for (let x = 0; x < width + 2; x++)
    for (let y = 0; y < height + 2; y++)
      factors[placeIndex(grid, x, y)] = core[coreTileAt(x, y, grid)] / usual;
  return findings.checked(factors);
}

function checkReading(findings: Findings, { width, height }: Grid, reading: Reading): void {
  const { x, y, column } = reading;
  if (column === "value") {
    const message = "A value can only be fitted. To build by it, give ps, ratio or mhz.";
    findings.add(DELAYS_RULES["delays-syntax"], reading, message);
  } else if (![x, y].every(Number.isInteger) || Math.min(x, y, width + 1 - x, height + 1 - y) < 0) {
    const message = `This is on no tile of the design's grid, whose core runs from x1y1 to x${width}y${height}.`;
    findings.add(DEFECT_MAP_RULES["unknown-resource"], reading, message);
  }
}
