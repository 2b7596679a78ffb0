/** Gives the failure of a stage its place in what the user wrote. */
import { diagnose, type Diagnostic } from "../../base/diagnostic";
import { type Location, startOf } from "../../base/source";
import type { DesignError } from "../../engine/cad/design-error";
import {
  deviceWithRoom,
  layoutLocation,
  wiresLocation,
} from "../../engine/fabric/architecture-file";
import { SETTINGS } from "../../formats/project/settings";
import { type NetlistInput, netLocation, settingLocation } from "../open/design-input";

const NETS_REPORTED = 20;

export function locateDesignError(
  input: NetlistInput,
  { rule, message, culprit, nets }: DesignError,
): Diagnostic[] {
  const { fabric, architecture } = input;
  const atNets = nets
    .slice(0, NETS_REPORTED)
    .map((problem) => diagnose(rule, netLocation(input, problem.net), problem.message));
  if (culprit.kind === "net") return atNets;
  if (culprit.kind === "layout") {
    if (architecture.tiling?.givenChannels) {
      const graph = startOf({ path: input.settings.rrGraph ?? "", text: "" });
      return [diagnose(rule, settingLocation(input.project, "rrGraph") ?? graph, message)];
    }
    const roomy = deviceWithRoom(fabric, culprit.needed);
    const advice = roomy === undefined ? "" : ` It fits with --device ${asWord(roomy)}`;
    return [diagnose(rule, layoutLocation(fabric, architecture.layout.device), message + advice)];
  }
  const at = givenAt(input, culprit.kind) ?? wiresLocation(fabric);
  return [diagnose(rule, at, message), ...atNets];
}

const asWord = (name: string): string => (/^[\w.+-]+$/.test(name) ? name : `"${name}"`);

/** A value that no project gives is shown as its flag. One that is left to its default has no place. */
function givenAt(
  { project, settings }: NetlistInput,
  key: "width" | "extra" | "reserved" | "pack",
): Location | undefined {
  if (project?.settings[key] === settings[key]) return settingLocation(project, key);
  if (settings[key] === SETTINGS[key].default) return undefined;
  const text = `--${key} ${settings[key]}`;
  return { source: { path: "settings", text }, span: { start: 0, end: text.length } };
}
