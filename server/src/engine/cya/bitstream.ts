import type { Rows } from "../../base/rows";
import type { RoutedDesign } from "../cad/design";
import { routedTiming } from "../cad/timing/routed-timing";
import type { LutForms } from "../netlist/lut-forms";
import type { PathLists } from "./alternatives/alternatives";
import { delayBudgets } from "./budgets";
import { localLutChoices } from "./lut-sites";

/** All that loading a design onto any chip takes. */
export interface Bitstream extends RoutedDesign {
  /** The most alternatives that a connection was allowed. */
  readonly limit: number;
  readonly alternatives: PathLists;
  /** By net; see `localLutChoices`. */
  readonly lutChoices: Rows;
  /** By connection: the longest delay that its test accepts at the nominal period, in seconds. */
  readonly budgets: Float64Array;
  /** Absent unless `withStoredForms` added them. */
  readonly lutForms?: LutForms;
}

/** Budgets are stored in whole femtoseconds, rounded up so that the base path still passes. */
export const BUDGET_STEP = 1e-15;

/** `delays` are those of the base paths. */
export function budgetsOf({ timingGraph }: RoutedDesign, delays: Float64Array): Float64Array {
  const exact = delayBudgets(timingGraph, delays);
  return exact.map((budget) => Math.ceil(budget / BUDGET_STEP) * BUDGET_STEP);
}

export function bitstreamOf(
  design: RoutedDesign,
  alternatives: PathLists,
  limit: number,
): Bitstream {
  const budgets = budgetsOf(design, routedTiming(design).delays);
  return { ...design, limit, alternatives, lutChoices: localLutChoices(design, limit), budgets };
}
