import { basename } from "node:path";
import {
  CodeLensRefreshRequest,
  InlayHintRefreshRequest,
  MessageType,
  ShowMessageNotification,
  type WorkDoneProgressServerReporter,
} from "vscode-languageserver";
import type { DesignStatus } from "../../protocol/messages";
import { STAGE_TITLES } from "../../runtime/host/context";
import type { LiveDesign } from "../../runtime/live/live-design";
import { changeOf, headline, stagesOf, worstNets } from "../language/features/status";
import type { Workspace } from "../language/workspace";
import type { Host } from "./host";

const UPDATE_INTERVAL_MS = 150;

/** Tells the client how the analyses are getting on, a few times a second at most. */
export class StatusReporter {
  private readonly bars = new Map<
    LiveDesign,
    Promise<WorkDoneProgressServerReporter | undefined>
  >();
  private timer?: NodeJS.Timeout;
  private lastHeadlines = "";

  constructor(
    private readonly host: Host,
    private readonly workspace: Workspace,
  ) {}

  changed(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.report();
    }, UPDATE_INTERVAL_MS).unref();
  }

  finished(design: LiveDesign): void {
    const change = changeOf(design);
    this.host.connection.console.info(
      `${basename(design.path)}: ${headline(design)}${change ? ` (${change})` : ""}`,
    );
  }

  crashed(design: LiveDesign): void {
    const message = `${basename(design.path)}: ${design.failure}`;
    this.host.tell(
      this.host.connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Error,
        message,
      }),
    );
  }

  refreshEditors(): void {
    const { connection, capabilities } = this.host;
    if (capabilities.workspace?.inlayHint?.refreshSupport)
      this.host.tell(connection.sendRequest(InlayHintRefreshRequest.type));
    if (capabilities.workspace?.codeLens?.refreshSupport)
      this.host.tell(connection.sendRequest(CodeLensRefreshRequest.type));
  }

  private report(): void {
    const { host } = this;
    const designs = [...this.workspace.designs.values()];
    if (host.hasViewer)
      host.tell(
        host.connection.sendNotification("cya/designs", {
          designs: designs.map((design) => this.statusOf(design)),
        }),
      );
    const headlines = designs
      .map(
        (design) =>
          `${design.state} ${design.sceneVersion} ${headline(design)} ${design.results?.settings.targetPeriodNs}`,
      )
      .join();
    if (headlines !== this.lastHeadlines) this.refreshEditors();
    this.lastHeadlines = headlines;
    if (host.capabilities.window?.workDoneProgress)
      for (const design of new Set([...designs, ...this.bars.keys()])) this.showProgress(design);
  }

  private showProgress(design: LiveDesign): void {
    const { progress, state } = design;
    if (state === "running" && progress && !this.bars.has(design))
      this.bars.set(design, this.openBar(design));
    const bar = this.bars.get(design);
    if (state !== "running") this.bars.delete(design);
    void bar?.then((reporter) => {
      if (state !== "running") reporter?.done();
      else if (progress)
        reporter?.report(`${STAGE_TITLES[progress.stage]} ${Math.round(100 * progress.fraction)}%`);
    });
  }

  private async openBar(design: LiveDesign): Promise<WorkDoneProgressServerReporter | undefined> {
    const reporter = await this.host.connection.window
      .createWorkDoneProgress()
      .catch(() => undefined);
    reporter?.begin(basename(design.path), undefined, undefined, true);
    reporter?.token.onCancellationRequested(() => design.cancel());
    return reporter;
  }

  private statusOf(design: LiveDesign): DesignStatus {
    const { results, state, sceneVersion, isStale } = design;
    return {
      uri: this.host.uriOf(design.path),
      files: design.files.map((path) => this.host.uriOf(path)),
      state,
      message: headline(design),
      stages: stagesOf(design),
      sceneVersion,
      isStale,
      summary: results?.summary,
      yield: results?.estimate?.point,
      change: changeOf(design),
      worstNets: worstNets(results),
    };
  }
}
