import { analysisNamed } from "../../server/src/analyses/registry";
import { mergeSettings } from "../../server/src/formats/project/settings";
import { quietFrontEnd } from "../../server/src/runtime/run/front-end";
import { run } from "../../server/src/runtime/run/run";
import { QUIET } from "./designs";

/** Like `reportOn`, with `lutInputs` as a project would set it: as a flag it asks for another build. */
export async function analysed(built, name, { lutInputs, ...options }) {
  const known = { built: { ...built, settings: mergeSettings({ lutInputs }) } };
  return (await run(analysisNamed(name), { path: "design", options, known }, quietFrontEnd(QUIET)))
    .report;
}
