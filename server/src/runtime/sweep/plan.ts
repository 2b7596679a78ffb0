/** From a study to its tasks. Nothing here writes a file. */
import { resolve } from "node:path";
import { allOptionsOf, type Analysis } from "../../analyses/analysis";
import { analysisNamed } from "../../analyses/registry";
import { batchesOf } from "../../base/batches";
import { InputError, UsageError } from "../../base/diagnostic";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import type { OptionTable } from "../../formats/options";
import {
  type GivenSettings,
  mergeSettings,
  OPENING_SETTINGS,
} from "../../formats/project/settings";
import type { FlagLists } from "../../formats/study/flags";
import type { Study } from "../../formats/study/study";
import type { DiagnosticReport } from "../../protocol/reports";
import { FILE_RULES, type Files } from "../host/files";
import { type DesignInput, openDesign } from "../open/design-input";
import { diagnosticReport, firstErrorOf } from "../reports/diagnostic-report";
import {
  alternativesTried,
  chipsSampled,
  type OptionValues,
  resolveOptions,
  settingsAmong,
  withPathsBeside,
} from "../run/options";
import { openSubjectFile } from "../run/subjects";
import { type NamedDesign, requireFlagFiles } from "./designs";
import { type Asked, buildIdOf, type BuildTask, contentIdOf, idOf, type ShardTask } from "./tasks";
import { requireAtMost, type Variant, variantsOf } from "./variants";

const MOST_SHARDS = 500_000;

/** The tasks that share a subject: for a design, its build and every shard that needs it. */
export interface TaskGroup {
  readonly id: string;
  readonly build?: BuildTask;
  readonly shards: Map<string, ShardTask>;
  /** In LUTs: a guide to how long its tasks take. */
  readonly size: number;
}

export interface RunName {
  readonly design: string;
  readonly choices: Variant["choices"];
}

/** One design under one combination of flags. */
export interface Run extends RunName {
  readonly asked: Asked;
  /** A bitstream was built elsewhere, so the settings say nothing of how. */
  readonly isPrebuilt: boolean;
  readonly lists: FlagLists;
  readonly shards: readonly string[];
}

export interface Failure extends RunName {
  readonly message: string;
  readonly diagnostics: readonly DiagnosticReport[];
}

export interface Plan {
  readonly study: Study;
  readonly groups: readonly TaskGroup[];
  readonly runs: readonly Run[];
  /** The designs whose files have errors. */
  readonly failures: readonly Failure[];
}

export interface PlanOptions {
  readonly chips?: number;
  readonly shardChips?: number;
}

/** What is kept of an opened design, so that many large netlists need not stay in memory. */
type Opened =
  | { readonly diagnostics: readonly DiagnosticReport[] }
  | (Pick<DesignInput, "kind" | "settings"> & {
      readonly contentId: string;
      readonly size: number;
    });

export function planSweep(
  study: Study,
  designs: readonly NamedDesign[],
  options: PlanOptions,
  files: Files,
): Plan {
  requireFlagFiles(study, files);
  const variants = variantsOf(study);
  const planner = new Planner(study, options, files);
  for (const design of designs) for (const variant of variants) planner.add(design, variant);
  const { groups, runs, failures } = planner;
  // The largest go first, so that none of them is left to run alone at the end.
  return { study, groups: [...groups.values()].sort((a, b) => b.size - a.size), runs, failures };
}

export function failureOf(
  { design, choices }: RunName,
  diagnostics: readonly DiagnosticReport[],
): Failure {
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  return { design, choices, message: firstErrorOf(errors), diagnostics: errors };
}

export function runTitle({ design, choices }: RunName): string {
  const parts = Object.entries(choices).map(([flag, value]) =>
    flag === "case" ? value : `${flag} ${value}`,
  );
  return [design, ...parts].join(", ");
}

class Planner {
  readonly groups = new Map<string, TaskGroup>();
  readonly runs: Run[] = [];
  readonly failures: Failure[] = [];
  private readonly analysis: Analysis;
  private readonly table: OptionTable;
  private readonly opened = new Map<string, Opened>();
  private shardCount = 0;

  constructor(
    private readonly study: Study,
    private readonly options: PlanOptions,
    private readonly files: Files,
  ) {
    this.analysis = analysisNamed(study.analysis);
    this.table = allOptionsOf(this.analysis);
    if (options.chips !== undefined && !("chips" in this.table))
      throw new UsageError(`The ${study.analysis} analysis takes no --chips.`);
  }

  add({ name, path }: NamedDesign, { choices, flags, lists }: Variant): void {
    const { analysis, table, study } = this;
    const { chips } = this.options;
    const written = { ...flags, ...lists, ...(chips !== undefined && { chips }) };
    const given = withPathsBeside(table, written, study.source.path);
    const run = { design: name, choices, isPrebuilt: false, lists };
    if (path !== undefined && analysis.on.isDesign) return this.addDesign(run, path, given);

    const subject = path === undefined ? undefined : openSubjectFile(path, analysis, this.files);
    if (subject && !subject.value) {
      this.failures.push(failureOf(run, subject.diagnostics.map(diagnosticReport)));
      return;
    }
    const located = path && (BUILTIN_FABRICS.has(path) ? path : resolve(path));
    const asked = { path: located, options: resolveOptions(analysis, given) };
    this.addRun({ ...run, asked }, { id: idOf(located), size: 1 });
  }

  private addDesign(run: Omit<Run, "asked" | "shards">, path: string, given: OptionValues): void {
    const stated = settingsAmong(this.table, given);
    const opened = this.open(path, stated);
    if ("diagnostics" in opened) {
      this.failures.push(failureOf(run, opened.diagnostics));
      return;
    }
    const { kind, contentId, size } = opened;
    // As on the command line, enough alternatives are stored for the most that will be tried.
    const alternatives =
      stated.alternatives ?? Math.max(alternativesTried(given), opened.settings.alternatives);
    const flags = { ...stated, alternatives };
    const settings = mergeSettings(opened.settings, flags);
    const id = buildIdOf(contentId, kind, settings);
    // To vary the stored alternatives is to ask about all of them, not about 0, 1, 2, 4… of each.
    const use = this.table.use?.isList && "alternatives" in run.choices && { use: [alternatives] };
    const options = resolveOptions(this.analysis, { ...use, ...given }, settings);
    const mayRebuild = kind === "netlist" && this.analysis.shardChips === undefined;
    const builtFrom = mayRebuild ? resolve(path) : undefined;
    this.addRun(
      {
        ...run,
        isPrebuilt: kind === "bitstream",
        lists: { ...use, ...run.lists },
        asked: { build: id, settings, options, builtFrom },
      },
      { id, build: { kind: "build", id, design: resolve(path), flags }, size },
    );
  }

  private addRun(run: Omit<Run, "shards">, subject: Omit<TaskGroup, "shards">): void {
    const group = this.groups.get(subject.id) ?? { ...subject, shards: new Map() };
    this.groups.set(group.id, group);
    const shards = this.shardsOf(group.id, run.asked);
    for (const shard of shards) group.shards.set(shard.id, shard);
    this.runs.push({ ...run, shards: shards.map((shard) => shard.id) });
  }

  private open(path: string, flags: GivenSettings): Opened {
    const reading = OPENING_SETTINGS.map((key) => [key, flags[key]]);
    const key = JSON.stringify([path, reading]);
    const opened = this.opened.get(key) ?? this.read(path, Object.fromEntries(reading));
    this.opened.set(key, opened);
    return opened;
  }

  private read(path: string, flags: GivenSettings): Opened {
    const { value: input, diagnostics } = openDesign(path, flags, this.files);
    const missing = diagnostics.filter(({ code }) => code === FILE_RULES["missing-file"].code);
    if (missing.length > 0) throw new InputError(missing);
    if (!input) return { diagnostics: diagnostics.map(diagnosticReport) };
    const { netlist } = input.kind === "bitstream" ? input.opened.bitstream : input.read;
    const { kind, settings } = input;
    return { kind, settings, contentId: contentIdOf(input), size: netlist.luts.length + 1 };
  }

  /** An analysis that samples no chips beforehand is answered whole, in one shard. */
  private shardsOf(subject: string, asked: Asked): ShardTask[] {
    const { name: analysis, shardChips } = this.analysis;
    const total = chipsSampled(this.analysis, asked.options);
    const size = this.options.shardChips ?? shardChips ?? 1;
    this.shardCount += Math.max(1, Math.ceil(total / size));
    requireAtMost(this.study, this.shardCount, MOST_SHARDS, "shards; raise --shard-chips");
    const shard = { kind: "shard", analysis, asked } as const;
    if (total === 0) return [{ ...shard, id: idOf(subject, analysis, asked) }];
    // The number of chips is left out, so that a study that grows keeps the shards it has.
    const keys = Object.keys(this.analysis.options).filter((key) => key !== "chips");
    const values = keys.map((key) => asked.options[key]);
    return batchesOf(0, total, size).map((chips) => {
      return { ...shard, id: idOf(subject, analysis, values, chips), chips };
    });
  }
}
