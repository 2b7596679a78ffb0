// The testers of delay, in this process and with their files in memory.
import { analysisNamed } from "../../server/src/analyses/registry";
import { ProcessModel } from "../../server/src/engine/chip/process-model";
import { LogicMap } from "../../server/src/engine/cya/variation/logic-map";
import { OperatingPoint } from "../../server/src/engine/cya/variation/operating-point";
import { PROCESS_PRESETS } from "../../server/src/formats/process/process";
import { mergeSettings } from "../../server/src/formats/project/settings";
import { Files } from "../../server/src/runtime/host/files";
import { quietFrontEnd } from "../../server/src/runtime/run/front-end";
import { parseOptions, resolveOptions } from "../../server/src/runtime/run/options";
import { answerTo } from "../../server/src/runtime/run/run";
import { QUIET } from "./designs";

export function measured(built, tester, options = {}, files = {}) {
  const analysis = analysisNamed(`measure ${tester}`);
  const sources = Object.entries(files).map(([path, text]) => ({ path, text }));
  const question = {
    subject: { ...built, settings: mergeSettings() },
    options: resolveOptions(analysis, parseOptions(analysis.options, options)),
  };
  return answerTo(analysis, question, quietFrontEnd(QUIET, new Files(sources)));
}

export function pointOf({ bitstream }, conditions = { sigma: 0 }) {
  return new OperatingPoint(bitstream, new LogicMap(bitstream), conditions);
}

export const modelOf = (name, grid) => new ProcessModel(PROCESS_PRESETS.get(name).variation, grid);

/** A plan as a tester returns it, whose every path takes so many times its nominal delay. */
export function filledIn(plan, factor) {
  return plan.replace(/,([\d.]+),,$/gm, (_, ps) => `,${ps},${factor * ps},${factor * ps}`);
}
