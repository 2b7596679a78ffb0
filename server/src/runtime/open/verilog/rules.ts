import { defineRules } from "../../../base/diagnostic";

export const VERILOG_RULES = defineRules({
  "no-yosys": ["error", "Verilog needs Yosys, which was not found or may not be run."],
  "synthesis-error": ["error", "Yosys cannot synthesise the Verilog."],
  "synthesis-warning": ["warning", "Yosys warns of something in the Verilog."],
});
