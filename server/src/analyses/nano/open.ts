/** A design is asked of directly, or through a project that names it. */
import { diagnose, InputError, UsageError, valueOrThrow } from "../../base/diagnostic";
import { type Source, startOf } from "../../base/source";
import { fileKind } from "../../formats/file-kinds";
import { listProblem } from "../../formats/nano/options";
import { parseNanoProject } from "../../formats/nano/project";
import {
  type GivenOptions,
  isSwitch,
  mergeOptions,
  type OptionsOf,
  type OptionTable,
  withDashes,
} from "../../formats/options";
import { JSON_RULES } from "../../formats/project/json";
import type { FileAccess, Question } from "../analysis";

/** The design's file, and the options: those that are given, then the project's, then the defaults. */
export function openNanoDesign<Table extends OptionTable>(
  { subject, options }: Question<Source, object>,
  designKey: "kernel" | "netlist",
  table: Table,
  files: FileAccess,
): Question<Source, OptionsOf<Table>> {
  // A switch arrives with its default even if it was not given.
  const given = Object.entries(options).filter(
    ([key, value]) => key in table && !(isSwitch(table[key]) && value === table[key].default),
  );
  for (const [key, value] of given) {
    const problem = listProblem(key, value);
    if (problem) throw new UsageError(`--${withDashes(key)}: ${problem}`);
  }
  const over = (stated: readonly (readonly [string, unknown])[]): OptionsOf<Table> =>
    mergeOptions(
      table,
      ...[stated, given].map((layer) => Object.fromEntries(layer) as GivenOptions<Table>),
    );
  if (fileKind(subject.path) !== "nanoProject") return { subject, options: over([]) };

  const project = valueOrThrow(parseNanoProject(subject));
  const located = (written: unknown): string => files.beside(subject.path, String(written));
  const design = project.properties.get(designKey);
  if (!design) {
    const other = designKey === "kernel" ? "map" : "synthesise";
    const message = `This project names no "${designKey}". It is one for cya nano ${other}.`;
    throw new InputError([diagnose(JSON_RULES["bad-setting"], startOf(subject), message)]);
  }
  const stated = Object.entries(project.options)
    .filter(([key]) => key in table)
    .map(([key, value]) => [key, table[key].file ? located(value) : value] as const);
  return {
    subject: files.read(located(design.value), { source: subject, span: design.span }),
    options: over(stated),
  };
}
