/**
 * The chips of a process, on one grid.
 *
 * Invariant: a factor is a pure function of the seed, the chip's number, the grid and the element's
 * name, and independent of the chip's defects and thresholds.
 */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { range } from "../../base/arrays";
import { choleskyFactor, correlated } from "../../base/cholesky";
import { mix, Random, toUnit } from "../../base/random";
import { classOfElement } from "../../formats/delays/elements";
import { parseTemplate, type Template } from "../../formats/process/template-names";
import {
  byElementClass,
  ELEMENT_CLASSES,
  type ElementClass,
  type SpatialVariation,
} from "../../formats/process/variation-section";
import type { Grid, Tile } from "../fabric/grid";
import { chipKey, resourceKey } from "./chip";
import { coreTileOf, type DelayScale } from "./delay-scale";
import { cellMiddle, pointInField, type SiteLattice, templateAt, templateMean } from "./templates";

/** Keeps these draws apart from those of defects, their blocks and thresholds. */
const PROCESS_STREAM = 3;
const Stream = { die: 0, templates: 1, field: 2, tiles: 3, elements: 4, spots: 5 } as const;

export const DEFAULT_SITES: SiteLattice = { columns: 32, rows: 32 };
/** A normal tail must not make a delay negative. */
const LEAST_LEVEL = 0.05;

/** By class and then by tile of the core, row after row: the quantity as a share of nominal. */
export type TileLevels = Readonly<Record<ElementClass, Float64Array>>;

/** The part of the field that the grid covers: its middle, and half its sides. */
export interface FieldWindow {
  readonly x: number;
  readonly y: number;
  readonly halfWidth: number;
  readonly halfHeight: number;
}

function normalAt(key: number, nth: number): number {
  return normalQuantile(toUnit(mix(key, nth)) + 2 ** -33, 0, 1);
}

export class ProcessModel {
  /** Delay goes as the quantity to this power. */
  readonly exponent: number;
  /** The dies of one field, from the bottom left. */
  readonly dies: readonly FieldWindow[];
  private readonly templates: readonly { shape: Template; average: number; of?: ElementClass }[];
  private readonly meanWeights: readonly number[];
  private readonly weightFactor?: Float64Array[];
  private readonly axisFactors?: readonly Float64Array[][];
  private readonly sampled = new WeakMap<FieldWindow, Float64Array[]>();

  constructor(
    readonly variation: SpatialVariation,
    readonly grid: Grid,
  ) {
    const { quantity, templates = [], covariance, sites = DEFAULT_SITES, field } = variation;
    const { columns, rows } = variation.reticle ?? { columns: 1, rows: 1 };
    this.exponent = quantity === "gateLength" ? 1.5 : 1;
    this.dies = range(0, columns * rows).map((die) => ({
      x: cellMiddle(die % columns, columns),
      y: cellMiddle(Math.floor(die / columns), rows),
      halfWidth: 1 / columns,
      halfHeight: 1 / rows,
    }));
    this.templates = templates.map(({ name, class: of }) => {
      const shape = parseTemplate(name) as Template;
      return { shape, average: templateMean(shape, sites), of };
    });
    this.meanWeights = templates.map(({ mean }) => mean);
    this.weightFactor = covariance && choleskyFactor(covariance);
    this.axisFactors = field && [
      axisFactor(grid.width, field.reach, field.horizontal),
      axisFactor(grid.height, field.reach, field.vertical),
    ];
  }

  chip(seed: number, chip: number): DelayScale {
    const levels = this.levelsOf(seed, chip);
    const key = this.streamOf(seed, chip, Stream.elements);
    const { sigmas = {} } = this.variation;
    return (element) => {
      const kind = classOfElement(element) as ElementClass;
      const level = levels[kind][coreTileOf(element, this.grid)];
      const sigma = sigmas[kind];
      if (!sigma) return this.delayAt(level);
      const own = mix(key, resourceKey(element));
      const second = this.exponent === 1 ? 0 : normalAt(own, 1);
      return this.factorAt(level, sigma, normalAt(own, 0), second);
    };
  }

  /** Of one element, from two standard normal numbers. Only gate length reads the second. */
  factorAt(level: number, sigma: number, normal: number, other: number): number {
    if (this.exponent === 1) return Math.max(LEAST_LEVEL, level + sigma * normal);
    // Orshansky's Equation 5: a gate has two residuals. Both load its driver, and one drives.
    const first = (sigma * normal) / Math.SQRT2;
    const drive = level + first;
    const load = level + (first + (sigma * other) / Math.SQRT2) / 2;
    return Math.sqrt(Math.max(LEAST_LEVEL, drive)) * Math.max(LEAST_LEVEL, load);
  }

  /** The centre of each of a chip's slow spots, and the sigma of its bell, in tiles. */
  spotsOf(seed: number, chip: number): (Tile & { readonly sigma: number })[] {
    const { count = 0, leastTiles = 0, extraTiles = 0 } = this.variation.spots ?? {};
    const random = new Random(this.streamOf(seed, chip, Stream.spots));
    return range(0, count).map(() => ({
      x: 0.5 + this.grid.width * random.unit(),
      y: 0.5 + this.grid.height * random.unit(),
      sigma: leastTiles + extraTiles * random.unit(),
    }));
  }

  /** All of a chip but the randomness of single elements. */
  levelsOf(seed: number, chip: number): TileLevels {
    const { dieSigma = 0, tileSigma = 0, tileReach = 0, field, spots } = this.variation;
    const normals = (stream: number, count: number): number[] => {
      const key = this.streamOf(seed, chip, stream);
      return range(0, count).map((nth) => normalAt(key, nth));
    };
    const { weightFactor, meanWeights } = this;
    const departures =
      weightFactor && correlated(weightFactor, normals(Stream.templates, meanWeights.length));
    const weights = meanWeights.map((mean, at) => mean + (departures?.[at] ?? 0));
    const levels = this.patternIn(this.dies[chip % this.dies.length], weights);
    const tiles = this.grid.width * this.grid.height;
    const shared = dieSigma * normals(Stream.die, 1)[0];
    const smooth = field && this.fieldFrom(normals(Stream.field, tiles));
    const { width, height } = this.grid;
    const around = (width + 2 * tileReach) * (height + 2 * tileReach);
    const rough =
      tileSigma > 0 ? windowSums(normals(Stream.tiles, around), this.grid, tileReach) : undefined;
    const bells = this.spotsOf(seed, chip);
    for (let tile = 0; tile < tiles; tile++) {
      let shift =
        shared + (field?.sigma ?? 0) * (smooth?.[tile] ?? 0) + tileSigma * (rough?.[tile] ?? 0);
      for (const { x, y, sigma } of bells) {
        const distance = Math.hypot((tile % width) + 1 - x, Math.floor(tile / width) + 1 - y);
        shift += (spots?.depth ?? 0) * Math.exp(-((distance / sigma) ** 2) / 2);
      }
      for (const kind of ELEMENT_CLASSES) levels[kind][tile] += shift;
    }
    return levels;
  }

  /** What repeats from chip to chip, if the grid covers this part of the field. */
  patternIn(window: FieldWindow, weights = this.meanWeights): TileLevels {
    const { width, height } = this.grid;
    const values = this.valuesIn(window);
    const levelsOf = (kind: ElementClass): Float64Array => {
      const levels = new Float64Array(width * height).fill(
        1 + (this.variation.offsets?.[kind] ?? 0),
      );
      this.templates.forEach(({ of = kind }, at) => {
        if (of === kind) values[at].forEach((value, tile) => (levels[tile] += weights[at] * value));
      });
      return levels;
    };
    return byElementClass(levelsOf);
  }

  /** A chip with these levels, and no randomness of single elements. */
  scaleOf(levels: TileLevels): DelayScale {
    return (element) =>
      this.delayAt(levels[classOfElement(element) as ElementClass][coreTileOf(element, this.grid)]);
  }

  delayAt(level: number): number {
    return Math.max(LEAST_LEVEL, level) ** this.exponent;
  }

  private streamOf(seed: number, chip: number, stream: number): number {
    return mix(mix(chipKey(seed, chip), PROCESS_STREAM), stream);
  }

  private valuesIn(window: FieldWindow): Float64Array[] {
    const known = this.sampled.get(window);
    if (known) return known;
    const { width, height } = this.grid;
    const points = range(0, width * height).map((tile) =>
      pointInField(
        window.x + window.halfWidth * cellMiddle(tile % width, width),
        window.y + window.halfHeight * cellMiddle(Math.floor(tile / width), height),
        this.variation.sites ?? DEFAULT_SITES,
      ),
    );
    const values = this.templates.map(({ shape, average }) =>
      Float64Array.from(points, (point) => templateAt(shape, point) - average),
    );
    this.sampled.set(window, values);
    return values;
  }

  /** Correlating the rows and then the columns gives the product of the two axes' correlations. */
  private fieldFrom(normals: readonly number[]): Float64Array {
    const { width, height } = this.grid;
    const [alongRows, alongColumns] = this.axisFactors ?? [];
    const rows = range(0, height).map((y) =>
      correlated(alongRows, normals.slice(y * width, (y + 1) * width)),
    );
    const field = new Float64Array(width * height);
    for (let x = 0; x < width; x++) {
      const column = rows.map((row) => row[x]);
      correlated(alongColumns, column).forEach((value, y) => (field[y * width + x] = value));
    }
    return field;
  }
}

/** By tile: the sum of the normals within reach, with a sigma of 1. They cover a margin as well. */
function windowSums(normals: readonly number[], grid: Grid, reach: number): Float64Array {
  const { width, height } = grid;
  const side = 2 * reach + 1;
  const sums = new Float64Array(width * height);
  for (let y = 0; y < height; y++)
    for (let row = y; row < y + side; row++)
      for (let x = 0; x < width; x++)
        for (let column = x; column < x + side; column++)
          sums[y * width + x] += normals[row * (width + 2 * reach) + column] / side;
  return sums;
}

/** Correlation falls in a straight line to its floor, over a share of the side. */
function axisFactor(tiles: number, reach: number, floor: number): Float64Array[] {
  const correlation = (distance: number): number =>
    floor + (1 - floor) * Math.max(0, 1 - distance / (reach * tiles));
  const matrix = range(0, tiles).map((a) =>
    range(0, tiles).map((b) => correlation(Math.abs(a - b))),
  );
  return choleskyFactor(matrix) as Float64Array[];
}
