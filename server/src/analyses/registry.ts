/** Every analysis, in the order in which help and menus list them. */
import { UsageError } from "../base/diagnostic";
import { quoted } from "../formats/suggest";
import { type Analysis, register } from "./analysis";
import { DELAY } from "./delay/declaration";
import { ENERGY } from "./energy/declaration";
import { FIT } from "./fit/declaration";
import { MEASURE_DELAYS } from "./measure/delays/declaration";
import { MEASURE_LOGIC } from "./measure/logic/declaration";
import { MEASURE_PATHS } from "./measure/paths/declaration";
import { MEASURE_SCAN } from "./measure/scan/declaration";
import {
  MEMORY_FAULTS,
  MEMORY_PAGES,
  MEMORY_PLACE_CODE,
  MEMORY_SIMULATE,
  MEMORY_VIEW,
  MEMORY_YIELD,
} from "./memory/declarations";
import { NANO_MAP, NANO_READ, NANO_SYNTHESISE } from "./nano/declarations";
import { PLAN_SPARES, PLAN_SWITCHES, PLAN_WIRING } from "./plan/declarations";
import { TIMING } from "./timing/declaration";
import { YIELD } from "./yield/declaration";

export const ANALYSES: readonly Analysis[] = [
  register(TIMING, () => import("./timing/procedure")),
  register(PLAN_SPARES, () => import("./plan/spares/procedure")),
  register(PLAN_SWITCHES, () => import("./plan/switches/procedure")),
  register(PLAN_WIRING, () => import("./plan/wiring/procedure")),
  register(MEASURE_DELAYS, () => import("./measure/delays/procedure")),
  register(MEASURE_PATHS, () => import("./measure/paths/procedure")),
  register(MEASURE_SCAN, () => import("./measure/scan/procedure")),
  register(MEASURE_LOGIC, () => import("./measure/logic/procedure")),
  register(FIT, () => import("./fit/procedure")),
  register(YIELD, () => import("./yield/procedure")),
  register(DELAY, () => import("./delay/procedure")),
  register(ENERGY, () => import("./energy/procedure")),
  register(MEMORY_YIELD, () => import("./memory/yield")),
  register(MEMORY_SIMULATE, () => import("./memory/simulate")),
  register(MEMORY_PLACE_CODE, () => import("./memory/place-code")),
  register(MEMORY_PAGES, () => import("./memory/pages")),
  register(MEMORY_FAULTS, () => import("./memory/faults")),
  register(MEMORY_VIEW, () => import("./memory/view")),
  register(NANO_SYNTHESISE, () => import("./nano/synthesise")),
  register(NANO_MAP, () => import("./nano/map")),
  register(NANO_READ, () => import("./nano/read")),
];

export function analysisNamed(name: string): Analysis {
  const found = ANALYSES.find((analysis) => analysis.name === name);
  if (found) return found;
  const names = ANALYSES.map((analysis) => analysis.name).join(", ");
  throw new UsageError(`There is no analysis ${quoted(String(name))}, only ${names}.`);
}
