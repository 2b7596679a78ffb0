/** Orshansky and others (2000), Sections 3, 5 and 6: timing that knows where in the field a design lies. */
import { extent, mean, variance } from "d3-array";
import { largest, range, sum } from "../../../base/arrays";
import { classOfElement } from "../../../formats/delays/elements";
import {
  byElementClass,
  ELEMENT_CLASSES,
  type ElementClass,
} from "../../../formats/process/variation-section";
import { coreTileAt, type DelayScale } from "../../chip/delay-scale";
import { type FieldWindow, ProcessModel, type TileLevels } from "../../chip/process-model";
import { cellMiddle } from "../../chip/templates";
import { wireLength } from "../../fabric/graph";
import { type OperatingPoint, PERFECT_CHIP } from "../variation/operating-point";
import { baseMapping, type Mapping, type VariedDesign } from "../variation/varied-design";
import { DIES_SAMPLED } from "./period-estimate";
import { SlowPaths } from "./slow-paths";

/** Positions and oscillators along each side of the field. */
const POSITIONS = 3;
const OSCILLATORS = 5;
export const PATHS_COMPARED = 20;
const WORST_CASE_SIGMAS = 3;
const WHOLE_FIELD: FieldWindow = { x: 0, y: 0, halfWidth: 1, halfHeight: 1 };

export interface TimedLocation {
  /** Counted from 1, from the bottom left. */
  readonly column: number;
  readonly row: number;
  /** In seconds: on the systematic map, and with three sigmas of all else on top of it. */
  readonly period: number;
  readonly worstCase: number;
  /** Of its slowest paths, how many are among those of the fastest location. */
  readonly sharedPaths: number;
}

/** What the dies of a reticle lose by all running at one period, as shares of their own. */
export function mergeLossOf(
  periods: readonly number[],
  merged = largest(periods),
): { worst: number; mean: number } {
  const losses = periods.map((period) => (period > 0 ? merged / period - 1 : 0));
  return { worst: largest(losses), mean: sum(losses) / losses.length };
}

/** The speed of ring oscillators over that of nominal ones, by row from edge to edge of the field. */
export function oscillatorSpeeds({ variation }: Pick<ProcessModel, "variation">): number[][] {
  const model = new ProcessModel(variation, { width: OSCILLATORS, height: OSCILLATORS });
  const half = OSCILLATORS / (OSCILLATORS - 1);
  const { lut } = model.patternIn({ ...WHOLE_FIELD, halfWidth: half, halfHeight: half });
  return range(0, OSCILLATORS).map((row) =>
    range(0, OSCILLATORS).map((column) => 1 / model.delayAt(lut[row * OSCILLATORS + column])),
  );
}

export function spreadOf(values: readonly number[]): number {
  const [least = 0, most = 0] = extent(values);
  return (most - least) / (mean(values) || 1);
}

export class LocationTiming {
  private readonly base: Mapping;

  /** `point` is without threshold variation. */
  constructor(
    private readonly point: OperatingPoint,
    private readonly model: ProcessModel,
    private readonly seed: number,
  ) {
    const { bitstream, logic } = point.nominalDesign;
    this.base = baseMapping(bitstream, logic);
  }

  /** The design covers a third of the field's side, in each of nine places. */
  locations(): TimedLocation[] {
    const { model } = this;
    const unsystematic = this.unsystematicVariances();
    const timed = range(0, POSITIONS ** 2).map((at) => {
      const [column, row] = [at % POSITIONS, Math.floor(at / POSITIONS)];
      const levels = model.patternIn({
        x: cellMiddle(column, POSITIONS),
        y: cellMiddle(row, POSITIONS),
        halfWidth: 1 / POSITIONS,
        halfHeight: 1 / POSITIONS,
      });
      const design = this.designAt(model.scaleOf(levels));
      const worst = mapLevels(
        levels,
        (level, kind) => level + WORST_CASE_SIGMAS * Math.sqrt(unsystematic[kind]),
      );
      return {
        place: { column: column + 1, row: row + 1 },
        period: design.period(this.base),
        worstCase: this.periodAt(model.scaleOf(worst)),
        paths: new SlowPaths(design, this.base)
          .slowest(PATHS_COMPARED)
          .map(({ arcs }) => arcs.join()),
      };
    });
    const fastest = timed.reduce((a, b) => (b.period < a.period ? b : a));
    return timed.map(({ place, period, worstCase, paths }) => ({
      ...{ ...place, period, worstCase },
      sharedPaths: paths.filter((path) => fastest.paths.includes(path)).length,
    }));
  }

  /** The usual worst case, which takes the map for randomness and applies to every place alike. */
  globalWorstCase(): number {
    const { model } = this;
    const [levels, unsystematic] = [model.patternIn(WHOLE_FIELD), this.unsystematicVariances()];
    const all = ELEMENT_CLASSES.flatMap((kind) => [...levels[kind]]);
    const [average, ofMap] = [mean(all) ?? 1, variance(all) ?? 0];
    return this.periodAt((element) => {
      const own = unsystematic[classOfElement(element) as ElementClass];
      return model.delayAt(average + WORST_CASE_SIGMAS * Math.sqrt(ofMap + own));
    });
  }

  /** For each die of the reticle, on its systematic map. */
  dies(): { period: number; skew: number }[] {
    const { model } = this;
    return model.dies.map((die) => {
      const levels = model.patternIn(die);
      const [earliest = 0, latest = 0] = extent(this.clockArrivals(levels));
      return { period: this.periodAt(model.scaleOf(levels)), skew: latest - earliest };
    });
  }

  /** Equation 13: each tile is as slow as on the die where it is slowest. */
  mergedPeriod(): number {
    const { model } = this;
    const maps = model.dies.map((die) => model.patternIn(die));
    const merged = mapLevels(maps[0], (_, kind, tile) =>
      largest(maps.map((map) => map[kind][tile])),
    );
    return this.periodAt(model.scaleOf(merged));
  }

  /** At the 16 leaves of an H-tree over the die. It is made of the wires that the design is routed on. */
  private clockArrivals({ switchBox }: TileLevels): number[] {
    const { grid } = this.model;
    const perTile = this.wireDelayPerTile();
    let nodes = [{ x: grid.width / 2, y: grid.height / 2, time: 0 }];
    for (const [right, up] of [4, 8].flatMap((part) => [
      [grid.width / part, 0],
      [0, grid.height / part],
    ])) {
      nodes = nodes.flatMap(({ x, y, time }) =>
        [-1, 1].map((way) => {
          const middle = [x + (way * right) / 2, y + (way * up) / 2].map(Math.ceil);
          const factor = this.model.delayAt(switchBox[coreTileAt(middle[0], middle[1], grid)]);
          return {
            x: x + way * right,
            y: y + way * up,
            time: time + (right + up) * perTile * factor,
          };
        }),
      );
    }
    return nodes.map(({ time }) => time);
  }

  private wireDelayPerTile(): number {
    const { bitstream, chip } = this.point.nominalDesign;
    let [delay, tiles] = [0, 0];
    for (const path of this.base.paths) {
      for (let step = 1; step < path.length - 1; step++) {
        delay += chip.step(path[step - 1], path[step]);
        tiles += wireLength(bitstream.graph, path[step]);
      }
    }
    return tiles > 0 ? delay / tiles : 0;
  }

  /** By class: the variance of one element about the systematic map. */
  private unsystematicVariances(): Record<ElementClass, number> {
    const { model, seed } = this;
    const maps = model.dies.map((die) => model.patternIn(die));
    const chips = range(0, DIES_SAMPLED).map((chip) => model.levelsOf(seed, chip));
    const varianceOf = (kind: ElementClass): number =>
      (mean(chips, (levels, chip) =>
        mean(levels[kind], (level, tile) => (level - maps[chip % maps.length][kind][tile]) ** 2),
      ) ?? 0) +
      (model.variation.sigmas?.[kind] ?? 0) ** 2;
    return byElementClass(varianceOf);
  }

  private designAt(scale: DelayScale): VariedDesign {
    return this.point.onChip(0, 0, PERFECT_CHIP, scale);
  }

  private periodAt(scale: DelayScale): number {
    return this.designAt(scale).period(this.base);
  }
}

function mapLevels(
  levels: TileLevels,
  change: (level: number, kind: ElementClass, tile: number) => number,
): TileLevels {
  return byElementClass((kind) => levels[kind].map((level, tile) => change(level, kind, tile)));
}
