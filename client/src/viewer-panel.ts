/** Keeps one viewer in step with its design, and does for it what a webview cannot. */
import { Disposable, Uri, type WebviewPanel, workspace } from "vscode";
import { fileKind } from "../../server/src/formats/file-kinds";
import type { FromViewer, TextPosition, ToViewer } from "../../server/src/protocol/messages";
import type { ChipChoice, ChipView, PreviewSize } from "../../server/src/protocol/scene";
import { messageOf, type Server } from "./server";
import { createDefectMap, revealNet, toggleDefect } from "./source-links";
import { loadPage, savePicture } from "./webview";

const TYPING_PAUSE_MS = 200;

export function isArchitecture({ path }: Uri): boolean {
  return fileKind(path) === "architecture";
}

export class ViewerPanel {
  choice?: ChipChoice;

  private isReady = false;
  private sceneVersion?: number;
  private hasScene = false;
  private waiting?: ToViewer;
  private netAtCursor?: string;
  /** Of an architecture: the size of its preview, and where the cursor is in it. */
  private size?: PreviewSize;
  private cursor?: TextPosition;
  private problem = "";
  private timer?: NodeJS.Timeout;
  /** Counts requests, so that a slow answer cannot replace a newer one. */
  private readonly latest = { scene: 0, chip: 0 };

  constructor(
    private readonly server: Server,
    extension: Uri,
    readonly uri: Uri,
    readonly panel: WebviewPanel,
    private readonly onLoad: (view: ChipView) => void,
  ) {
    loadPage(panel.webview, extension, "viewer");
    const listeners = Disposable.from(
      server.hold(uri),
      panel.webview.onDidReceiveMessage((message: FromViewer) =>
        this.guarded(this.receive(message)),
      ),
      server.designsChanged.event(() => this.designChanged()),
      workspace.onDidChangeTextDocument(
        ({ document, contentChanges }) =>
          contentChanges.length > 0 && this.textChanged(document.uri),
      ),
      // A hidden webview is thrown away, and says "ready" again when it is back.
      panel.onDidChangeViewState(() => (this.isReady &&= panel.visible)),
    );
    panel.onDidDispose(() => {
      this.isReady = false;
      clearTimeout(this.timer);
      listeners.dispose();
    });
  }

  /** Now, or as soon as the page has its scene. */
  show(message: ToViewer): void {
    this.waiting = this.isReady && this.hasScene ? undefined : message;
    if (!this.waiting) this.post(message);
  }

  /** A click in the viewer moves the cursor too, which must not come back as a new selection. */
  followCursor(net: string): void {
    if (net !== this.netAtCursor) this.post({ type: "select", net, isFromCursor: true });
    this.netAtCursor = net;
  }

  /** Shows the block of an architecture that the cursor is in. While the text has errors, the last one stays. */
  async showBlockAt(position: TextPosition): Promise<void> {
    this.cursor = position;
    const diagram = await this.server
      .request("cya/blockAt", { uri: this.uri.toString(), position })
      .catch(() => undefined);
    if (diagram !== undefined && position === this.cursor)
      this.post({ type: "inside", diagram, isFromCursor: true });
  }

  /** Returns once the load is known, whether or not the page is there to show it. */
  async loadChip(choice: ChipChoice | undefined): Promise<ChipView | undefined> {
    const request = ++this.latest.chip;
    const view =
      choice && (await this.server.request("cya/chip", { uri: this.uri.toString(), ...choice }));
    if (request !== this.latest.chip) return view;
    this.choice = view && {
      ...choice,
      failingAfter: undefined,
      chip: view.chip,
      defectsUri: view.defectsUri,
    };
    this.post({ type: "chip", view: view ?? null, choice: this.choice });
    this.showNotice("");
    if (view) this.onLoad(view);
    return view;
  }

  private async receive(message: FromViewer): Promise<unknown> {
    const { server, size } = this;
    const uri = this.uri.toString();
    switch (message.type) {
      case "ready":
        [this.isReady, this.hasScene] = [true, false];
        this.choice ??= message.choice;
        this.size ??= message.size;
        this.showNotice("");
        if (this.cursor) void this.showBlockAt(this.cursor);
        return this.refresh();
      case "resize":
        this.size = message.size;
        return this.refresh();
      case "needResource": {
        const view = await server.request("cya/resource", {
          uri,
          size,
          resource: message.resource,
        });
        return view && this.post({ type: "resource", view });
      }
      case "needInside": {
        const diagram = await server.request("cya/inside", {
          uri,
          size,
          x: message.x,
          y: message.y,
        });
        this.showNotice(
          diagram ? "" : "The architecture does not describe the inside of this tile.",
        );
        return this.post({ type: "inside", diagram });
      }
      case "needNet": {
        const report = await server.request("cya/net", { uri, net: message.net });
        return report && this.post({ type: "net", report });
      }
      case "needSwitches":
        return this.post({
          ...message,
          type: "switches",
          switches: await server.request("cya/switches", { uri, size, x: message.x, y: message.y }),
        });
      case "reveal":
        this.netAtCursor = message.net;
        return revealNet(server, this.uri, message.net);
      case "loadChip":
        return this.loadChip(message.choice ?? undefined);
      case "toggleDefect": {
        const map = this.choice?.defectsUri
          ? Uri.parse(this.choice.defectsUri)
          : await createDefectMap(server, this.uri, this.choice ?? {});
        const { use, vdd, orientation } = this.choice ?? {};
        this.choice = { use, vdd, orientation, defectsUri: map.toString() };
        return toggleDefect(server, this.uri, map, message.resource);
      }
      case "export":
        return savePicture(this.uri, message.format, message.data);
    }
  }

  private async refresh(): Promise<void> {
    const request = ++this.latest.scene;
    const uri = this.uri.toString();
    this.sceneVersion = this.server.designOf(this.uri)?.sceneVersion;
    const scene = await this.server.request("cya/scene", { uri, size: this.size });
    if (request !== this.latest.scene) return;
    this.post({ type: "scene", uri, scene });
    this.showNotice("");
    this.hasScene = scene !== null;
    if (this.waiting) this.show(this.waiting);
    if (this.choice) await this.loadChip(this.choice);
  }

  private designChanged(): void {
    if (!this.isReady || isArchitecture(this.uri)) return;
    this.showNotice(this.problem);
    if (this.server.designOf(this.uri)?.sceneVersion !== this.sceneVersion)
      this.guarded(this.refresh());
  }

  private textChanged(changed: Uri): void {
    const isMap = changed.toString() === this.choice?.defectsUri;
    if (!isMap && !(isArchitecture(this.uri) && changed.toString() === this.uri.toString())) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (this.cursor) void this.showBlockAt(this.cursor);
      this.guarded(isMap ? this.loadChip(this.choice) : this.refresh());
    }, TYPING_PAUSE_MS);
  }

  private showNotice(problem: string): void {
    this.problem = problem;
    const status = isArchitecture(this.uri) ? undefined : this.server.designOf(this.uri);
    const stale = status?.isStale && status.summary ? " What is shown may be stale." : "";
    const isFailed = status?.state === "failed" || status?.state === "cancelled";
    const progress =
      status && (status.isStale || status.state === "failed") ? status.message + stale : "";
    this.post({
      type: "notice",
      text: (isFailed ? progress : problem) || progress,
      isProblem: isFailed || problem !== "",
    });
  }

  private guarded(work: Promise<unknown>): void {
    work.catch((error: unknown) => this.showNotice(messageOf(error)));
  }

  private post(message: ToViewer): void {
    if (this.isReady) void this.panel.webview.postMessage(message);
  }
}
