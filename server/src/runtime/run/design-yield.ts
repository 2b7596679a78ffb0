/** The yield of a design under its own settings, with all its alternatives. */
import type { Answer, BuiltDesign, Question } from "../../analyses/analysis";
import { analysisNamed } from "../../analyses/registry";
import type { YieldPointReport, YieldReport } from "../../protocol/reports";
import type { Context } from "../host/context";
import { quietFrontEnd } from "./front-end";
import { resolveOptions } from "./options";
import { answerTo } from "./run";

export const YIELD_ANALYSIS = analysisNamed("yield");

export function ownYieldQuestion(design: BuiltDesign): Question {
  const given = { use: [design.bitstream.limit] };
  return { subject: design, options: resolveOptions(YIELD_ANALYSIS, given, design.settings) };
}

export function yieldPointOf({ report }: Answer): YieldPointReport {
  return (report as YieldReport).points[0];
}

export async function designYield(
  design: BuiltDesign,
  context: Context,
): Promise<YieldPointReport> {
  return yieldPointOf(
    await answerTo(YIELD_ANALYSIS, ownYieldQuestion(design), quietFrontEnd(context)),
  );
}
