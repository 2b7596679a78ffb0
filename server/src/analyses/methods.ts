import { settingRows, SETTINGS } from "../formats/project/settings";
import type { Method } from "../protocol/reports";

/** The ways of loading a chip that varies, as tables and plots name them. */
export const METHOD_TITLES: Readonly<Record<Method, string>> = {
  nominal: "nominal",
  conventional: "conventional",
  oblivious: "oblivious",
  cya: "CYA",
  negotiated: "negotiated",
  repair: "repair",
  fullKnowledge: "full knowledge",
};

/** The options of chips that vary. */
export const VARIATION_OPTIONS = {
  ...settingRows("chips", "sigma"),
  rate: { ...SETTINGS.rate, defaultText: "no defects" },
  ...settingRows("density", "kinds", "chipSeed"),
};
