/**
 * Runs an analysis. The command line, the library and the editor all call `run`, and a sweep calls
 * its parts, so equal requests give equal reports.
 */
import {
  allOptionsOf,
  type Analysis,
  type Answer,
  type BuiltDesign,
  type Question,
} from "../../analyses/analysis";
import { UsageError } from "../../base/diagnostic";
import { accepted } from "../../formats/accepted";
import { describeKinds, fileKind } from "../../formats/file-kinds";
import { withDashes } from "../../formats/options";
import {
  BUILD_SETTINGS,
  type GivenSettings,
  mergeSettings,
  OPENING_SETTINGS,
  type Settings,
} from "../../formats/project/settings";
import { build } from "../build/build";
import { restoreOptimiser } from "../host/warm-up";
import { type FrontEnd, quietFrontEnd } from "./front-end";
import {
  alternativesTried,
  chipsSampled,
  type OptionValues,
  parseOptions,
  pathsAmong,
  resolveOptions,
  settingsAmong,
} from "./options";
import { answerFrom, sampleChips } from "./sample";
import { openSubjectFile, openToTry } from "./subjects";

/** A design that its front end has built already, and how. */
export interface KnownDesign {
  readonly built: BuiltDesign;
  readonly flags?: GivenSettings;
}

export interface RunRequest {
  /** Of the subject. */
  readonly path?: string;
  readonly options: object;
  /** Serves in place of the path, unless the options ask for another bitstream. */
  readonly known?: KnownDesign;
  /** For what neither the options nor a project set. */
  readonly fallbacks?: GivenSettings;
  /** What the front end will write afterwards. */
  readonly outputs?: readonly (string | undefined)[];
}

/** An answer from the chips so far comes no more often than this, nor takes more of the time. */
const PARTIAL = { intervalMs: 300, share: 0.1 };

export async function run(
  analysis: Analysis,
  request: RunRequest,
  frontEnd: FrontEnd,
  onPartial?: (answer: Answer) => void,
): Promise<Answer & Pick<Question, "options"> & { readonly settings?: Settings }> {
  const question = await ask(analysis, request, frontEnd);
  const { sampling } = await analysis.procedure();
  if (!sampling || sampling.isSlowToStart) restoreOptimiser();
  const answer = await answerTo(analysis, question, frontEnd, onPartial);
  for (const [key, contents] of Object.entries(answer.outputs ?? {})) {
    const path = question.options[key];
    if (typeof path === "string") frontEnd.files.write(path, contents());
  }
  const design = analysis.on.isDesign ? (question.subject as BuiltDesign | undefined) : undefined;
  return { ...answer, options: question.options, settings: design?.settings };
}

async function ask(analysis: Analysis, request: RunRequest, frontEnd: FrontEnd): Promise<Question> {
  const { path, known, fallbacks, outputs = [] } = request;
  const { files, context } = frontEnd;
  const table = allOptionsOf(analysis);
  const given = parseOptions(table, request.options);
  const optionsFor = (settings?: Settings): OptionValues => {
    const options = resolveOptions(analysis, given, settings);
    for (const input of pathsAmong(analysis.options, options, "input")) files.opened.add(input);
    files.planOutputs(...pathsAmong(table, options, "output"), ...outputs);
    return options;
  };

  if (path === undefined) {
    if (!analysis.on.isOptional)
      throw new UsageError(
        `The ${analysis.name} analysis needs ${describeKinds(analysis.on.kinds)}.`,
      );
    const unused = Object.keys(given).find((key) => !(key in analysis.options));
    if (unused) throw new UsageError(`--${withDashes(unused)} needs a design.`);
    return { subject: undefined, options: optionsFor() };
  }
  if (!analysis.on.isDesign) {
    const subject = accepted(openSubjectFile(path, analysis, files), frontEnd);
    return { subject, options: optionsFor() };
  }

  const [flags, tried] = [settingsAmong(table, given), alternativesTried(given)];
  if (
    known &&
    tried <= known.built.bitstream.limit &&
    ![...BUILD_SETTINGS, ...OPENING_SETTINGS].some((key) => key in flags)
  ) {
    const settings = mergeSettings(known.built.settings, flags);
    const builtFrom = /bitstream/i.test(fileKind(path) ?? "") ? undefined : path;
    return { subject: { ...known.built, settings, builtFrom }, options: optionsFor(settings) };
  }
  const input = openToTry(path, overriding(known?.flags, flags), tried, frontEnd, fallbacks);
  const { settings } = input;
  const options = optionsFor(settings);
  const { bitstream, fabric, minWidth } = await build(
    analysis.needsAlternatives?.(options) === false
      ? { ...input, settings: { ...settings, alternatives: 0 } }
      : input,
    context,
  );
  const builtFrom = input.kind === "netlist" ? path : undefined;
  const subject: BuiltDesign = { bitstream, fabric, minWidth, settings, builtFrom };
  return { subject, options };
}

/** A later flag comes last, so that it also drops what it excludes. */
function overriding(earlier: GivenSettings = {}, later: GivenSettings): GivenSettings {
  const kept = Object.entries(earlier).filter(([key]) => !(key in later));
  return { ...Object.fromEntries(kept), ...later };
}

export async function answerTo(
  analysis: Analysis,
  question: Question,
  frontEnd: FrontEnd,
  onPartial?: (answer: Answer) => void,
): Promise<Answer> {
  let due = performance.now() + PARTIAL.intervalMs;
  const answerSoFar = async (samples: () => unknown[]): Promise<void> => {
    const started = performance.now();
    if (!onPartial || started < due || samples().length === 0) return;
    onPartial(
      await answerFrom(
        analysis,
        question,
        samples(),
        quietFrontEnd(frontEnd.context, frontEnd.files),
      ),
    );
    const now = performance.now();
    due = now + Math.max(PARTIAL.intervalMs, (now - started) / PARTIAL.share);
  };
  const chips = chipsSampled(analysis, question.options);
  const samples =
    chips === 0
      ? []
      : await sampleChips(analysis, question, { start: 0, end: chips }, frontEnd, answerSoFar);
  return answerFrom(analysis, question, samples, frontEnd);
}
