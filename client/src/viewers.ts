/** Opens viewers, one for each design, and links them to the cursor. */
import {
  type ExtensionContext,
  type TextEditorSelectionChangeEvent,
  Uri,
  ViewColumn,
  type WebviewPanel,
  window,
} from "vscode";
import type { ChipView } from "../../server/src/protocol/scene";
import type { Server } from "./server";
import { editorOf } from "./source-links";
import { isArchitecture, ViewerPanel } from "./viewer-panel";
import { fileName } from "./webview";

const VIEW_TYPE = "cya.viewer";

/** The second, unless that shows one of the files. */
function columnBeside(files: readonly Uri[]): ViewColumn {
  const isTaken = files.some((file) => editorOf(file)?.viewColumn === ViewColumn.Two);
  return isTaken ? ViewColumn.Three : ViewColumn.Two;
}

export class Viewers {
  private readonly panels = new Set<ViewerPanel>();

  constructor(
    private readonly context: ExtensionContext,
    private readonly server: Server,
    private readonly onLoad: (design: Uri, view: ChipView) => void,
  ) {
    context.subscriptions.push(
      window.onDidChangeTextEditorSelection((change) => this.followCursor(change).catch(() => {})),
      window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: async (panel, state: { uri?: string } | undefined) =>
          void (state?.uri ? this.adopt(Uri.parse(state.uri), panel) : panel.dispose()),
      }),
      window.registerCustomEditorProvider("cya.packedBitstream", {
        openCustomDocument: (uri) => ({ uri, dispose: () => {} }),
        resolveCustomEditor: ({ uri }, panel) => void this.adopt(uri, panel),
      }),
    );
  }

  get active(): ViewerPanel | undefined {
    return [...this.panels].find(({ panel }) => panel.active);
  }

  find(file: Uri): ViewerPanel | undefined {
    const keyOf = (uri: Uri): string =>
      (!isArchitecture(uri) && this.server.designOf(uri)?.uri) || uri.toString();
    return [...this.panels].find(({ uri }) => keyOf(uri) === keyOf(file));
  }

  open(file: Uri): ViewerPanel {
    const existing = this.find(file);
    existing?.panel.reveal(undefined, true);
    if (existing) return existing;
    const design = isArchitecture(file) ? undefined : this.server.designOf(file);
    const uri = design ? Uri.parse(design.uri) : file;
    return this.adopt(
      uri,
      window.createWebviewPanel(VIEW_TYPE, `Fabric: ${fileName(uri)}`, {
        viewColumn: columnBeside([file, ...(design?.files ?? []).map((other) => Uri.parse(other))]),
        preserveFocus: true,
      }),
    );
  }

  private adopt(uri: Uri, panel: WebviewPanel): ViewerPanel {
    const viewer = new ViewerPanel(this.server, this.context.extensionUri, uri, panel, (view) =>
      this.onLoad(uri, view),
    );
    this.panels.add(viewer);
    panel.onDidDispose(() => this.panels.delete(viewer));
    return viewer;
  }

  private async followCursor({
    textEditor: { document },
    selections,
    kind,
  }: TextEditorSelectionChangeEvent): Promise<void> {
    const viewer = this.find(document.uri);
    // A cursor that is only being restored has no kind, and must not replace a restored selection.
    if (!viewer || kind === undefined) return;
    const { line, character } = selections[0].active;
    if (isArchitecture(document.uri)) return viewer.showBlockAt({ line, character });
    const net = await this.server.request("cya/netAt", {
      uri: document.uri.toString(),
      position: { line, character },
    });
    if (net !== null) viewer.followCursor(net);
  }
}
