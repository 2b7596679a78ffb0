import { outputOption, switchOption } from "../../formats/options";

/** What `cya delay` takes for chips that vary across the die, besides the settings. */
export const SPATIAL_OPTIONS = {
  locations: switchOption(
    "Also time the design at nine places of the process's field, with clock skew and merged dies",
  ),
  emitDelays: outputOption("Write the true delays of the simulated chips as a delay map"),
};
