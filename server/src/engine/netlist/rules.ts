import { defineRules } from "../../base/diagnostic";

export const NETLIST_RULES = defineRules({
  "undriven-net": ["error", "A net is read, but nothing drives it."],
  "multiple-drivers": ["error", "A net has more than one driver."],
  "bad-instance": [
    "error",
    "A `.subckt` names a model or port that does not exist, or contains itself.",
  ],
  "duplicate-name": ["error", "A model or an output port is declared twice."],
  "lut-too-wide": ["error", "A `.names` has more inputs than the fabric's LUTs."],
  "hard-block": [
    "error",
    "The netlist has a hard block, which only an import of VPR's results can place.",
  ],
  "combinational-loop": [
    "warning",
    "LUTs form a loop without a flip-flop. Timing analysis cuts it.",
  ],
  "unused-logic": ["warning", "A LUT's output reaches no port or flip-flop, so it is left out."],
  "unused-input": ["info", "Nothing reads an input. It keeps its pad."],
});
