/** A report as people see it: the same in the terminal, the editor and a sweep's page. */
import type { ChipChoice, Trace } from "./scene";
import type { Shape } from "./shapes";

export interface Presentation {
  readonly heading: string;
  /** The first is the one that `--csv` writes. */
  readonly tables: readonly Table[];
  /** Sentences below the tables. */
  readonly notes?: readonly string[];
  readonly plots: readonly Plot[];
  readonly pictures?: readonly Picture[];
  /** What the viewer can draw over the design, the last on top. */
  readonly traces?: readonly Trace[];
  /** The contents of a file. The terminal then prints these alone, so that they can be redirected. */
  readonly text?: string;
}

export interface Table {
  readonly title?: string;
  /** With their units. */
  readonly columns: readonly string[];
  /** "-" stands for a figure that does not exist. */
  readonly rows: readonly (readonly string[])[];
  /** By row: chips that the viewer can show. */
  readonly failing?: readonly (readonly ChipChoice[])[];
}

export type Plot = SeriesPlot | Histogram | HeatMap;

export interface Axis {
  readonly title: string;
  readonly scale: "linear" | "log" | "percent";
  /** Names the points 0, 1, 2… */
  readonly categories?: readonly string[];
}

export interface Series {
  readonly name: string;
  readonly points: readonly {
    readonly x: number;
    readonly y: number;
    readonly low?: number;
    readonly high?: number;
  }[];
}

interface Compared {
  readonly title: string;
  /** All the methods that there are, in a fixed order. A series or bar so named keeps its colour. */
  readonly methods?: readonly string[];
}

/** Lines with their intervals, or grouped bars if `x` has categories. */
export interface SeriesPlot extends Compared {
  readonly kind?: "series";
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

export interface Histogram extends Compared {
  readonly kind: "histogram";
  readonly x: Axis;
  /** What is counted, as in "Chips". */
  readonly counted: string;
  readonly series: readonly { readonly name: string; readonly values: readonly number[] }[];
}

export interface HeatMap {
  readonly kind: "heatMap";
  readonly title: string;
  readonly x: Required<Omit<Axis, "scale">>;
  readonly y: Required<Omit<Axis, "scale">>;
  /** With categories, the cells hold their numbers. */
  readonly value: Axis;
  /** By row, from the bottom up. Null leaves a cell empty. */
  readonly cells: readonly (readonly (number | null)[])[];
}

/** Drawn with the palette `THEMED`, so that it can take the colours of any theme. */
export interface Picture {
  readonly title: string;
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
  /** What the pointer reveals in a box: x, y, width and height. */
  readonly tips?: readonly { readonly box: readonly number[]; readonly text: string }[];
}
