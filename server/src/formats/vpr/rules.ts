import { defineRules } from "../../base/diagnostic";

export const VPR_RULES = defineRules({
  "vpr-syntax": ["error", "A `.net`, `.place`, `.route` or routing graph is not as VPR writes it."],
  "import-mismatch": ["error", "Files that are imported together do not belong together."],
  "import-outdated": ["warning", "A file has changed since VPR made its results from it."],
  "import-unsupported": ["error", "VPR's results are of a kind that cannot be imported."],
});

export const ONE_LAYER_ONLY = "This device has more than one layer, and only one can be imported.";
