/** The panels that plot a study while it runs. */
import {
  CancellationTokenSource,
  Disposable,
  type ExtensionContext,
  Uri,
  ViewColumn,
  type WebviewPanel,
  window,
} from "vscode";
import type {
  ChipChoice,
  FromPlots,
  StudyKind,
  StudyView,
  ToPlots,
} from "../../server/src/protocol/messages";
import { messageOf, type Server } from "./server";
import { fileName, loadPage } from "./webview";

const VIEW_TYPE = "cya.study";
const TITLES: Record<StudyKind, string> = { yield: "Yield", delay: "Delay", energy: "Energy" };

export class StudyPanels {
  constructor(
    private readonly context: ExtensionContext,
    private readonly server: Server,
    private readonly showChip: (design: Uri, choice: ChipChoice) => void,
  ) {
    context.subscriptions.push(
      window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: async (panel, view: StudyView | undefined) =>
          void (view ? this.attach(panel, view) : panel.dispose()),
      }),
    );
  }

  async run(design: Uri, kind: StudyKind): Promise<void> {
    const panel = window.createWebviewPanel(
      VIEW_TYPE,
      `${TITLES[kind]}: ${fileName(design)}`,
      ViewColumn.Two,
    );
    const uri = design.toString();
    const update = this.attach(panel, {
      uri,
      kind,
      status: "Building the design…",
      plots: [],
      table: [],
      failing: [],
    });
    const closing = new CancellationTokenSource();
    const following = Disposable.from(
      closing,
      panel.onDidDispose(() => closing.cancel()),
      this.server.hold(design),
      this.server.studyProgress.event(
        (view) => view.uri === uri && view.kind === kind && update(view),
      ),
    );
    update(
      await this.server
        .request("cya/study", { uri, kind }, closing.token)
        .catch((error: unknown) => ({
          status: `${messageOf(error)} Run the study again when it is ready.`,
        })),
    );
    following.dispose();
  }

  /** Returns the function that changes what the panel shows. */
  private attach(panel: WebviewPanel, view: StudyView): (change: Partial<StudyView>) => void {
    let isOpen = true;
    const update = (change: Partial<StudyView>): void => {
      view = { ...view, ...change };
      if (isOpen) void panel.webview.postMessage({ type: "study", view } satisfies ToPlots);
    };
    loadPage(panel.webview, this.context.extensionUri, "plots");
    panel.webview.onDidReceiveMessage((message: FromPlots) =>
      message.type === "ready" ? update({}) : this.showChip(Uri.parse(view.uri), message.choice),
    );
    panel.onDidDispose(() => (isOpen = false));
    return update;
  }
}
