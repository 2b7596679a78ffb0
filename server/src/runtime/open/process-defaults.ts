/** What a design's process file and delay map mean for its other settings. */
import { InputError } from "../../base/diagnostic";
import type { Steps } from "../../base/steps";
import { parseProcess, PROCESS_PRESETS, type ProcessSections } from "../../formats/process/process";
import type { Project } from "../../formats/project/project";
import { type GivenSettings, mergeSettings, type Settings } from "../../formats/project/settings";
import type { Files } from "../host/files";

/** Later layers win, and all of them win over the process. A mistake in the process is the design's. */
export function settingsWithProcess(
  steps: Steps,
  files: Files,
  layers: readonly GivenSettings[],
  project?: Project,
): Settings {
  const { process, delays } = mergeSettings(...layers);
  const { clustering, variation } =
    process === undefined ? {} : openProcess(steps, files, process, project);
  const defaults = {
    clustering: clustering?.alpha,
    clusterTiles: clustering?.tiles,
    // A delay map already holds what its chip's thresholds do.
    sigma: delays === undefined ? variation?.thresholdSigma : 0,
  };
  return mergeSettings(defaults, ...layers);
}

function openProcess(steps: Steps, files: Files, name: string, project?: Project): ProcessSections {
  const preset = PROCESS_PRESETS.get(name);
  if (preset) return preset;
  const { span, value } = project?.properties.get("process") ?? {};
  const isCited = project && span && name.endsWith(String(value).replace(/^.*[/\\]/s, ""));
  const opened = files.text(name, isCited ? { source: project.source, span } : undefined);
  if (opened.value) return steps.need(parseProcess(steps.need(opened)));
  const hint = ` The built-in processes are ${[...PROCESS_PRESETS.keys()].join(", ")}.`;
  throw new InputError(
    opened.diagnostics.map((found) => ({ ...found, message: found.message + hint })),
  );
}
