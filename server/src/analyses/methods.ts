import { settingRows, SETTINGS } from "../formats/project/settings";

/** The options of chips that vary. */
export const VARIATION_OPTIONS = {
  ...settingRows("chips", "sigma"),
  rate: { ...SETTINGS.rate, defaultText: "no defects" },
  ...settingRows("density", "kinds", "clustering", "clusterTiles", "process", "delays", "chipSeed"),
};
