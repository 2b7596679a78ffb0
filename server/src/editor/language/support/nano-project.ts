import { NANO_PROJECT_KEYS, NANO_PROJECT_OPTIONS } from "../../../formats/nano/project";
import { optionsFileSupport } from "./options-file";

export const NANO_PROJECT = optionsFileSupport(NANO_PROJECT_KEYS, NANO_PROJECT_OPTIONS);
