/** Every analysis, in the order in which help and menus list them. */
import { UsageError } from "../base/diagnostic";
import { quoted } from "../formats/suggest";
import { type Analysis, register } from "./analysis";
import { DELAY } from "./delay/declaration";
import { ENERGY } from "./energy/declaration";
import { NANO_MAP, NANO_READ, NANO_SYNTHESISE } from "./nano/declarations";
import { MEMORY_ANALYSES } from "./memory/family";
import { YIELD } from "./yield/declaration";

export const ANALYSES: readonly Analysis[] = [
  register(YIELD, () => import("./yield/procedure")),
  register(DELAY, () => import("./delay/procedure")),
  register(ENERGY, () => import("./energy/procedure")),
  register(NANO_SYNTHESISE, () => import("./nano/synthesise")),
  register(NANO_MAP, () => import("./nano/map")),
  register(NANO_READ, () => import("./nano/read")),
  ...MEMORY_ANALYSES,
];

export function analysisNamed(name: string): Analysis {
  const found = ANALYSES.find((analysis) => analysis.name === name);
  if (found) return found;
  const names = ANALYSES.map((analysis) => analysis.name).join(", ");
  throw new UsageError(`There is no analysis ${quoted(String(name))}, only ${names}.`);
}
