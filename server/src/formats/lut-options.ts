/** The options for partly defective LUTs, which settings, `cya load` and `cya yield` share. */
import { INPUT_FREEDOMS, LUT_REPAIRS, PACKING_AIMS } from "./choices";
import { choiceOption, wholeOption } from "./options";

export const MOST_FORMS = 32;

export const LUT_FORMS = {
  ...wholeOption("Other forms stored for each function, for partly defective LUTs", 0, MOST_FORMS),
  defaultText: "0",
};

export const LUT_INPUTS = {
  ...choiceOption("What may be done to the inputs of a LUT", INPUT_FREEDOMS),
  defaultText: "both for stored forms, else fixed",
};

export const PACKERS = {
  ...choiceOption("What the packer aims at", PACKING_AIMS),
  defaultText: "timing",
};

export const LUT_REPAIR_OPTIONS = {
  lutRepair: {
    ...choiceOption("How a function avoids the defects inside LUTs", LUT_REPAIRS),
    defaultText: "stored",
  },
  extraRows: {
    ...wholeOption("Rows, and as many columns, that the die gains for --lut-repair place", 0, 3),
    defaultText: "0",
  },
};
