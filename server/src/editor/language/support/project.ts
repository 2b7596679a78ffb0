import { BUILTIN_FABRICS } from "../../../engine/fabric/builtin";
import { inputOption } from "../../../formats/options";
import { PROJECT_KEYS } from "../../../formats/project/project";
import { SETTINGS } from "../../../formats/project/settings";
import { optionsFileSupport } from "./options-file";

export const PROJECT = optionsFileSupport(PROJECT_KEYS, {
  netlist: inputOption("The design", "a BLIF or EBLIF file, or one or more Verilog files"),
  ...SETTINGS,
  arch: { ...SETTINGS.arch, builtIn: [...BUILTIN_FABRICS.keys()] },
});
