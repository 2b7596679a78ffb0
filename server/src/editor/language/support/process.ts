import { PROCESS_SHAPE } from "../../../formats/process/process";
import { shapedJsonSupport } from "./json-shape";
import type { LanguageSupport } from "./support";

export const PROCESS: LanguageSupport = shapedJsonSupport(PROCESS_SHAPE);
