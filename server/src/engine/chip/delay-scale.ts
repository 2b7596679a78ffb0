import { tileOfElement } from "../../formats/delays/elements";
import type { Resource } from "../../formats/resource-name";
import type { Grid } from "../fabric/grid";

/** For one chip: the factor on the delay of a LUT, a crosspoint, or a switch with its wire. */
export type DelayScale = (element: Resource) => number;

/** The chips of a process or a delay map, by number. */
export interface ScaledChips {
  /** Of a delay map. A process has as many as are asked for. */
  readonly count?: number;
  scaleOf(chip: number): DelayScale;
}

/** Tiles of the core count row after row. What lies on the rim goes with the nearest of them. */
export function coreTileAt(x: number, y: number, { width, height }: Grid): number {
  const within = (along: number, tiles: number): number => Math.min(tiles, Math.max(1, along)) - 1;
  return within(y, height) * width + within(x, width);
}

export function coreTileOf(element: Resource, grid: Grid): number {
  return coreTileAt(...tileOfElement(element), grid);
}
