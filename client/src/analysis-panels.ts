/** The panels that show an analysis while it runs, and run it again with other options. */
import {
  CancellationTokenSource,
  Disposable,
  type ExtensionContext,
  Uri,
  ViewColumn,
  type WebviewPanel,
  window,
} from "vscode";
import type { AnalysisListing } from "../../server/src/protocol/analyses";
import type { AnalysisPanelState, FromAnalysisPanel } from "../../server/src/protocol/messages";
import type { ChipChoice, Trace } from "../../server/src/protocol/scene";
import { messageOf, type Server } from "./server";
import { fileName, loadPage, savePicture } from "./webview";

const VIEW_TYPE = "cya.study";

/** What a result can bring into its design's viewer. */
interface InViewer {
  chip(design: Uri, choice: ChipChoice): void;
  traces(design: Uri, traces: readonly Trace[]): void;
}

export class AnalysisPanels {
  constructor(
    private readonly context: ExtensionContext,
    private readonly server: Server,
    private readonly inViewer: InViewer,
  ) {
    context.subscriptions.push(
      window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: async (panel, state?: Partial<AnalysisPanelState>) =>
          void (state?.listing
            ? this.adopt(panel, stopped(state as AnalysisPanelState))
            : panel.dispose()),
      }),
    );
  }

  open(
    listing: AnalysisListing,
    subject: Uri | undefined,
    options: AnalysisPanelState["options"],
  ): Promise<void> {
    const title = titleOf(listing) + (subject ? `: ${fileName(subject)}` : "");
    const panel = window.createWebviewPanel(VIEW_TYPE, title, ViewColumn.Two);
    const uri = subject?.toString();
    return this.adopt(panel, { listing, uri, options, status: "", phase: "running" }).run(options);
  }

  private adopt(panel: WebviewPanel, state: AnalysisPanelState): AnalysisPanel {
    loadPage(panel.webview, this.context.extensionUri, "analysis");
    return new AnalysisPanel(this.server, panel, state, this.inViewer);
  }
}

export function titleOf({ name }: AnalysisListing): string {
  return name[0].toUpperCase() + name.slice(1);
}

function stopped(state: AnalysisPanelState): AnalysisPanelState {
  return state.phase === "running"
    ? { ...state, phase: "done", status: "Stopped before the end." }
    : state;
}

class AnalysisPanel {
  private static runs = 0;
  private current?: CancellationTokenSource;
  private isOpen = true;

  constructor(
    private readonly server: Server,
    private readonly panel: WebviewPanel,
    private state: AnalysisPanelState,
    inViewer: InViewer,
  ) {
    const subject = state.uri === undefined ? undefined : Uri.parse(state.uri);
    const listeners = Disposable.from(
      ...(subject ? [server.hold(subject)] : []),
      panel.webview.onDidReceiveMessage((message: FromAnalysisPanel) => {
        if (message.type === "ready") this.update({});
        else if (message.type === "run") void this.run(message.options);
        else if (message.type === "stop") this.stop();
        else if (message.type === "export")
          savePicture(subject, "svg", message.svg).catch((error: unknown) =>
            this.update({ status: messageOf(error) }),
          );
        else if (subject && message.type === "showChip") inViewer.chip(subject, message.choice);
        else if (subject) inViewer.traces(subject, this.state.presentation?.traces ?? []);
      }),
    );
    panel.onDidDispose(() => {
      this.isOpen = false;
      this.stop();
      listeners.dispose();
    });
  }

  async run(options: AnalysisPanelState["options"]): Promise<void> {
    this.stop();
    const own = (this.current = new CancellationTokenSource());
    const update = (change: Partial<AnalysisPanelState>): void =>
      this.current === own ? this.update(change) : undefined;
    const run = ++AnalysisPanel.runs;
    const following = this.server.analysisProgress.event((progress) => {
      const { status, presentation = this.state.presentation } = progress;
      if (progress.run === run) update({ status, presentation });
    });
    update({ options, status: "Starting…", phase: "running", presentation: undefined });
    try {
      const request = { name: this.state.listing.name, uri: this.state.uri, options, run };
      const { presentation, warnings, assumed } = await this.server.request(
        "cya/analyse",
        request,
        own.token,
      );
      update({ presentation, assumed, status: warnings.join("\n"), phase: "done" });
    } catch (error) {
      update({ status: messageOf(error), phase: "failed" });
    } finally {
      following.dispose();
      own.dispose();
    }
  }

  private stop(): void {
    this.current?.cancel();
    this.current = undefined;
    this.update(stopped(this.state));
  }

  private update(change: Partial<AnalysisPanelState>): void {
    this.state = { ...this.state, ...change };
    if (this.isOpen) void this.panel.webview.postMessage(this.state);
  }
}
