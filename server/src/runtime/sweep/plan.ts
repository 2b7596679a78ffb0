/** From a study to its tasks. Nothing here writes a file. */
import { basename, resolve } from "node:path";
import { largest } from "../../base/arrays";
import { InputError } from "../../base/diagnostic";
import {
  type GivenSettings,
  mergeSettings,
  PATH_KEYS,
  type Settings,
} from "../../formats/project/settings";
import { CHIP_SETTINGS, type FlagLists } from "../../formats/study/flags";
import type { Study } from "../../formats/study/study";
import type { DiagnosticReport } from "../../protocol/reports";
import { FILE_RULES, type Files } from "../host/files";
import { batchesOf } from "../host/parallel";
import { type DesignInput, openDesign } from "../open/design-input";
import { diagnosticReport } from "../reports/diagnostic-report";
import { ANALYSIS_BY_NAME, type Question } from "./analyses";
import { flagPath, type NamedDesign, requireFlagFiles } from "./designs";
import { buildIdOf, type BuildTask, contentIdOf, idOf, type ShardTask } from "./tasks";
import { requireAtMost, type Variant, variantsOf } from "./variants";

const MOST_SHARDS = 500_000;

/** One bitstream, and every shard that needs it. */
export interface TaskGroup {
  readonly build: BuildTask;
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
  readonly build: string;
  /** A bitstream was built elsewhere, so the settings say nothing of how. */
  readonly isPrebuilt: boolean;
  readonly question: Question;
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
  const [{ file, line, message }] = errors;
  return { design, choices, message: `${basename(file)}:${line}: ${message}`, diagnostics: errors };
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
  private readonly opened = new Map<string, Opened>();
  private shardCount = 0;

  constructor(
    private readonly study: Study,
    private readonly options: PlanOptions,
    private readonly files: Files,
  ) {}

  add({ name, path }: NamedDesign, variant: Variant): void {
    const paths = this.pathsOf(variant.flags);
    const opened = this.open(path, paths);
    const runName = { design: name, choices: variant.choices };
    if ("diagnostics" in opened) {
      this.failures.push(failureOf(runName, opened.diagnostics));
      return;
    }
    const { kind, contentId, size } = opened;
    const alternatives = variant.flags.alternatives ?? this.storedFor(opened.settings, variant);
    const flags = { ...variant.flags, ...paths, alternatives };
    const settings = mergeSettings(opened.settings, flags, { chips: this.options.chips });
    const id = buildIdOf(contentId, kind, settings);
    const build = { kind: "build", id, design: resolve(path), flags } as const;
    const group = this.groups.get(id) ?? { build, shards: new Map(), size };
    this.groups.set(id, group);

    const question = { settings, lists: this.listsOf(variant, alternatives) };
    const shards = this.shardsOf(id, question);
    for (const shard of shards) group.shards.set(shard.id, shard);
    this.runs.push({
      ...runName,
      build: id,
      isPrebuilt: kind === "bitstream",
      question,
      shards: shards.map((shard) => shard.id),
    });
  }

  /** As on the command line, enough alternatives are stored for the most that will be tried. */
  private storedFor(settings: Settings, { lists }: Variant): number {
    return largest(lists.use ?? [], settings.alternatives);
  }

  /** To vary the stored alternatives is to ask about all of them, not about 0, 1, 2, 4… of each. */
  private listsOf({ choices, lists }: Variant, alternatives: number): FlagLists {
    const takesUses = ANALYSIS_BY_NAME[this.study.analysis].lists.includes("use");
    return takesUses && "alternatives" in choices ? { use: [alternatives], ...lists } : lists;
  }

  private pathsOf(flags: GivenSettings): GivenSettings {
    return Object.fromEntries(
      PATH_KEYS.flatMap((key) =>
        flags[key] === undefined ? [] : [[key, flagPath(this.study, key, String(flags[key]))]],
      ),
    );
  }

  private open(path: string, paths: GivenSettings): Opened {
    const key = JSON.stringify([path, paths]);
    const opened = this.opened.get(key) ?? this.read(path, paths);
    this.opened.set(key, opened);
    return opened;
  }

  private read(path: string, paths: GivenSettings): Opened {
    const { value: input, diagnostics } = openDesign(path, paths, this.files);
    const missing = diagnostics.filter(({ code }) => code === FILE_RULES["missing-file"].code);
    if (missing.length > 0) throw new InputError(missing);
    if (!input) return { diagnostics: diagnostics.map(diagnosticReport) };
    const { netlist } = input.kind === "bitstream" ? input.opened.bitstream : input.read;
    const { kind, settings } = input;
    return { kind, settings, contentId: contentIdOf(input), size: netlist.luts.length + 1 };
  }

  private shardsOf(build: string, question: Question): ShardTask[] {
    const { analysis } = this.study;
    const { settings, lists } = question;
    const size = this.options.shardChips ?? ANALYSIS_BY_NAME[analysis].shardChips;
    this.shardCount += Math.ceil(settings.chips / size);
    requireAtMost(this.study, this.shardCount, MOST_SHARDS, "shards; raise --shard-chips");
    // The number of chips is left out, so that a study that grows keeps the shards it has.
    const asked = CHIP_SETTINGS.filter((key) => key !== "chips").map((key) => settings[key]);
    const listed = ANALYSIS_BY_NAME[analysis].lists.map((flag) => lists[flag]);
    return batchesOf(0, settings.chips, size).map((chips) => {
      const id = idOf(build, analysis, asked, listed, chips);
      return { kind: "shard", id, build, analysis, question, chips };
    });
  }
}
