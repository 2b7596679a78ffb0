import { defineRules } from "../../base/diagnostic";

export const VPR_RULES = defineRules({
  "vpr-syntax": ["error", "A `.net`, `.place`, `.route` or routing graph is not as VPR writes it."],
  "import-mismatch": ["error", "Files that are imported together do not belong together."],
});
