/** What planning adds to the hovers and quick fixes of projects and architectures. */
import {
  type CodeAction,
  CodeActionKind,
  MessageType,
  ShowMessageNotification,
  type WorkspaceEdit,
} from "vscode-languageserver";
import {
  changesCluster,
  clusterText,
  planAdvice,
  planVerdict,
  sparesText,
} from "../../analyses/plan/spares/figures";
import type { SparePlanReport } from "../../analyses/plan/spares/plan-spares";
import { effortOfProcess, type NamedConstants } from "../../analyses/plan/switches/size-switches";
import { InputError, UsageError, valueOrThrow } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import type { Rewrite } from "../../engine/plan/rewrite";
import { clusterSparesEdit } from "../../engine/plan/spares/edit-spares";
import { chipsToShow } from "../../engine/plan/spares/search";
import { LIMITS } from "../../formats/limits";
import { runInBackground } from "../../runtime/live/background-run";
import { QueryFailure } from "../../runtime/live/live-design";
import { STALE_NOTE } from "../language/features/hover";
import { describeSpares, isAtSpareSetting, reservedTracksEdit } from "../language/features/spares";
import { describeSwitch, switchesIn, switchSizeFixes } from "../language/features/switch-sizes";
import { code } from "../language/markdown";
import type { Workspace } from "../language/workspace";
import type { Cursor, Host } from "./host";

/** A plan gets at least this many times the fewest chips that can show its target, so that some may fail. */
const CHIP_MARGIN = 5;

/** Those of the project that a file belongs to, or why they cannot be had. */
function processOf(
  workspace: Workspace,
  path: string,
): { process?: NamedConstants; problem?: string } {
  const name = workspace.designOf(path)?.results?.settings.process;
  const read = (file: string): Source => valueOrThrow(workspace.files.text(file));
  try {
    return name === undefined ? {} : { process: effortOfProcess(name, read) };
  } catch (error) {
    if (error instanceof InputError || error instanceof UsageError)
      return { problem: error.message };
    throw error;
  }
}

export function planParagraphs(
  workspace: Workspace,
  { document: { source, kind }, offset, path }: Cursor,
): string[] {
  if (kind === "architecture") {
    const { process, problem } = processOf(workspace, path);
    const sized = switchesIn(source, { start: offset, end: offset }, process);
    const failure =
      problem && sized.length > 0 ? [`The project's process is not used: ${code(problem)}`] : [];
    return [...failure, ...sized.map(describeSwitch)];
  }
  const design = workspace.designOf(path);
  if (kind !== "project" || !design?.results || !isAtSpareSetting(source, offset)) return [];
  return [...(design.isStale ? [STALE_NOTE] : []), ...describeSpares(design.results)];
}

function editOf(
  host: Host,
  files: readonly (readonly [Source, readonly Rewrite[]])[],
): WorkspaceEdit {
  const changes = files.map(([source, own]) => [
    host.uriOf(source.path),
    own.map(({ span, newText }) => ({ range: host.locationOf({ source, span }).range, newText })),
  ]);
  return { changes: Object.fromEntries(changes) };
}

export function switchActions(
  host: Host,
  workspace: Workspace,
  source: Source,
  span: Span,
): CodeAction[] {
  const { process, problem } = processOf(workspace, source.path);
  const sized = problem ? [] : switchesIn(source, span, process);
  return switchSizeFixes(sized).map(({ title, changes }) => ({
    title,
    kind: CodeActionKind.QuickFix,
    edit: editOf(host, [[source, changes]]),
  }));
}

/** Plans a project's spares in the background, one project at a time, and turns the plan into an edit. */
export class SparePlanner {
  private latest?: {
    readonly key: string;
    readonly stop: AbortController;
    readonly plan: Promise<SparePlanReport>;
  };

  constructor(
    private readonly host: Host,
    private readonly workspace: Workspace,
  ) {}

  /** Nothing if no plan meets the target. The user is told what a fix leaves to do, or why there is none. */
  async fix(
    path: string,
    signal: AbortSignal,
  ): Promise<Pick<CodeAction, "title" | "edit"> | undefined> {
    const { host, workspace } = this;
    const key = this.keyOf(path);
    const plan = await this.planOnce(path, key, signal);
    const project = workspace.documents.get(path)?.source;
    if (!project || this.keyOf(path) !== key)
      throw new QueryFailure("The design changed while its spares were being planned.");

    const { arch } = workspace.designOf(path)?.results?.settings ?? {};
    const fabric =
      plan.canStateSpares && arch !== undefined ? workspace.documentAt(arch)?.source : undefined;
    const isLeftToDo = plan.met && changesCluster(plan) && !fabric;
    if (!plan.met || isLeftToDo) {
      const toDo = isLeftToDo
        ? [`The fix writes only the tracks, and a cluster needs ${clusterText(plan.chosen)} too.`]
        : [];
      const message = [planVerdict(plan), ...toDo, ...planAdvice(plan)].join(" ");
      host.tell(
        host.connection.sendNotification(ShowMessageNotification.type, {
          type: MessageType.Warning,
          message,
        }),
      );
    }
    if (!plan.met) return undefined;
    const { chosen, present } = plan;
    const inFabric =
      fabric && changesCluster(plan) ? [[fabric, clusterSparesEdit(fabric, chosen)] as const] : [];
    return {
      title: `Use ${sparesText(isLeftToDo ? { ...present, tracks: chosen.tracks } : chosen)}`,
      edit: editOf(host, [[project, reservedTracksEdit(project, chosen.tracks)], ...inFabric]),
    };
  }

  private keyOf(path: string): string {
    const { files, fallbacks } = this.workspace;
    const texts = this.workspace.designOf(path)?.files.map((file) => files.text(file).value?.text);
    return JSON.stringify([path, fallbacks, texts]);
  }

  private planOnce(path: string, key: string, signal: AbortSignal): Promise<SparePlanReport> {
    if (this.latest?.key !== key || this.latest.stop.signal.aborted) {
      this.latest?.stop.abort();
      const stop = new AbortController();
      this.latest = { key, stop, plan: this.plan(path, stop) };
    }
    const { stop, plan } = this.latest;
    const abort = (): void => stop.abort();
    signal.addEventListener("abort", abort);
    return plan.finally(() => signal.removeEventListener("abort", abort));
  }

  /** From the files, and not from the editor's incremental result, since the fix leads to a full build. */
  private async plan(path: string, stop: AbortController): Promise<SparePlanReport> {
    const { host, workspace } = this;
    const { files, fallbacks, settings } = workspace;
    const { chips = 1, targetYield = 0.5 } = workspace.designOf(path)?.results?.settings ?? {};
    const enough = Math.min(LIMITS.chips, CHIP_MARGIN * chipsToShow(targetYield));
    const request = {
      path,
      fallbacks,
      options: { cluster: "grow", chips: Math.max(chips, enough) },
    };
    const order = {
      name: "plan spares",
      request,
      unsaved: files.unsaved,
      usesCache: settings.cache,
      tools: workspace.tools,
    };
    const progress = await host.connection.window.createWorkDoneProgress();
    progress.begin("Planning spares", undefined, undefined, true);
    progress.token.onCancellationRequested(() => stop.abort());
    try {
      const { report } = await runInBackground(order, stop.signal, ({ status }) =>
        progress.report(status),
      );
      return report as SparePlanReport;
    } finally {
      progress.done();
    }
  }
}
