import { type Analysis, register } from "../analysis";
import {
  MEMORY_FAULTS,
  MEMORY_PAGES,
  MEMORY_PLACE_CODE,
  MEMORY_SIMULATE,
  MEMORY_VIEW,
  MEMORY_YIELD,
} from "./declarations";

export const MEMORY_ANALYSES: readonly Analysis[] = [
  register(MEMORY_YIELD, () => import("./yield")),
  register(MEMORY_SIMULATE, () => import("./simulate")),
  register(MEMORY_PLACE_CODE, () => import("./place-code")),
  register(MEMORY_PAGES, () => import("./pages")),
  register(MEMORY_FAULTS, () => import("./faults")),
  register(MEMORY_VIEW, () => import("./view")),
];
