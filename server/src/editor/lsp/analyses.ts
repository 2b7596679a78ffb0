/** The requests that list and run analyses. */
import { join } from "node:path";
import type { CancellationToken } from "vscode-languageserver";
import { allOptionsOf, type Analysis } from "../../analyses/analysis";
import { defaultTextOf, describeOption, isSwitch, withDashes } from "../../formats/options";
import type {
  AnalysisListing,
  AnalysisProgress,
  AnalysisRequest,
  AnalysisResult,
  StudyView,
} from "../../protocol/analyses";
import type { Notifications } from "../../protocol/messages";
import type { Presentation } from "../../protocol/presentation";
import { isSameFile } from "../../runtime/host/paths";
import { runInBackground } from "../../runtime/live/background-run";
import { parseOptions, withPathsBeside } from "../../runtime/run/options";
import type { KnownDesign } from "../../runtime/run/run";
import type { Workspace } from "../language/workspace";
import type { Host } from "./host";
import { onRequest } from "./on-request";

type Listener = (progress: AnalysisProgress) => void;

/** The server starts without it. */
const registry = (): Promise<typeof import("../../analyses/registry")> =>
  import("../../analyses/registry");

export class AnalysisRequests {
  /** The path of each one's subject. */
  private readonly running = new Map<AbortController, string | undefined>();

  constructor(
    private readonly host: Host,
    private readonly workspace: Workspace,
  ) {}

  listen(): void {
    const { host } = this;
    const notify = <Name extends keyof Notifications>(
      name: Name,
      value: Notifications[Name],
    ): void => host.tell(host.connection.sendNotification(name, value));

    onRequest(host, "cya/analyses", async () => (await registry()).ANALYSES.map(listingOf));
    onRequest(host, "cya/analyse", (request, token) =>
      this.run(request, token, (progress) =>
        notify("cya/analysisProgress", { ...progress, run: request.run }),
      ),
    );
    onRequest(host, "cya/study", async ({ uri, kind }, token) => {
      const result = await this.run({ name: kind, uri }, token, ({ status, presentation }) =>
        notify("cya/studyProgress", { ...studyView(uri, kind, presentation), status }),
      );
      return studyView(uri, kind, result.presentation);
    });
  }

  cancel(path: string): void {
    for (const [stop, subject] of this.running) if (isSameFile(path, subject)) stop.abort();
  }

  private async run(
    { name, uri, options = {} }: AnalysisRequest,
    token: CancellationToken,
    onProgress: Listener,
  ): Promise<AnalysisResult> {
    const { workspace } = this;
    const stop = new AbortController();
    token.onCancellationRequested(() => stop.abort());
    if (token.isCancellationRequested) stop.abort();
    const analysis = (await registry()).analysisNamed(name);
    const start = async (path?: string, known?: KnownDesign): Promise<AnalysisResult> => {
      const { files, fallbacks, settings, roots, tools } = workspace;
      const anchor = path ?? join(roots.at(0) ?? ".", "study");
      const table = allOptionsOf(analysis);
      const located = withPathsBeside(table, parseOptions(table, options), anchor);
      const request = { path, options: located, known, fallbacks };
      const order = { name, request, unsaved: files.unsaved, usesCache: settings.cache, tools };
      this.running.set(stop, path);
      return runInBackground(order, stop.signal, onProgress).finally(() =>
        this.running.delete(stop),
      );
    };

    const path = uri === undefined ? undefined : this.host.pathOf(uri);
    if (path === undefined || !analysis.on.isDesign) return start(path);
    // The viewer shows the chips of a result on the design as the editor has it.
    return workspace.using(path, async (design) => {
      await design?.built();
      return start(
        design?.path ?? path,
        design && { built: await design.query("built", undefined) },
      );
    });
  }
}

function listingOf(analysis: Analysis): AnalysisListing {
  const { name, summary, step, on, options } = analysis;
  // Its own come first, in the order that it gives them.
  const rows = { ...options, ...allOptionsOf(analysis) };
  const fields = Object.entries(rows).map(([key, row]) => ({
    key,
    flag: withDashes(key),
    help: describeOption(row),
    defaultText: defaultTextOf(row),
    isSwitch: isSwitch(row),
    isBuildSetting: !(key in options),
  }));
  return {
    name,
    summary,
    step,
    kinds: on.kinds,
    isSubjectOptional: on.isOptional === true,
    fields,
  };
}

function studyView(uri: string, kind: string, presentation?: Presentation): StudyView {
  const { heading = "", plots = [], tables = [] } = presentation ?? {};
  const first = tables.at(0);
  const table = first ? [first.columns, ...first.rows] : [];
  return { uri, kind, status: heading, plots, table, failing: first?.failing ?? [] };
}
