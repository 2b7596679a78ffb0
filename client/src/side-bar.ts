/** The side bar's trees, and the status bar's item. */
import {
  type Command,
  EventEmitter,
  type ExtensionContext,
  StatusBarAlignment,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
  window,
} from "vscode";
import { stemOf } from "../../server/src/formats/file-kinds";
import type { DesignState, DesignStatus, StageStatus } from "../../server/src/protocol/messages";
import type { ChipView } from "../../server/src/protocol/scene";
import { sinkText } from "../../server/src/protocol/sinks";
import { type Server, withoutIcons } from "./server";
import { fileName } from "./webview";

const ICONS: Record<DesignState | StageStatus["state"], string> = {
  running: "sync~spin",
  done: "check",
  failed: "error",
  cancelled: "circle-slash",
  waiting: "circle-large-outline",
};

class Row extends TreeItem {
  constructor(
    label: string,
    description: string,
    icon: string,
    command?: Command,
    readonly children: readonly Row[] = [],
  ) {
    super(
      label,
      children.length > 0 ? TreeItemCollapsibleState.Expanded : TreeItemCollapsibleState.None,
    );
    Object.assign(this, {
      description,
      command,
      iconPath: new ThemeIcon(icon),
      tooltip: `${label} ${description}`,
    });
  }
}

const showNet = (uri: string, net: string): Command => ({
  title: "Show",
  command: "cya.openViewer",
  arguments: [{ uri, net }],
});

export class SideBar {
  private readonly changed = new EventEmitter<void>();
  private readonly item = window.createStatusBarItem("cya.status", StatusBarAlignment.Left);
  private lastLoad?: Pick<DesignStatus, "uri" | "sceneVersion"> & { readonly view: ChipView };
  private shown?: string;

  constructor(
    context: ExtensionContext,
    private readonly server: Server,
  ) {
    const tree = (id: string, roots: () => Row[]): { dispose(): void } =>
      window.registerTreeDataProvider<Row>(id, {
        onDidChangeTreeData: this.changed.event,
        getTreeItem: (row) => row,
        getChildren: (row) => [...(row?.children ?? roots())],
      });
    this.item.name = "CYA";
    context.subscriptions.push(
      this.item,
      tree("cya.designs", () => server.designs.map(designRow)),
      tree("cya.nets", () => this.netRows()),
      tree("cya.repairs", () => this.repairRows()),
      server.designsChanged.event(() => this.update()),
      window.onDidChangeActiveTextEditor(() => this.update()),
    );
  }

  /** That of the active editor, or else the last such. */
  get design(): DesignStatus | undefined {
    const { designs } = this.server;
    const editor = window.activeTextEditor;
    return (
      (editor && this.server.designOf(editor.document.uri)) ??
      designs.find(({ uri }) => uri === this.shown) ??
      designs.at(0)
    );
  }

  showLoad(file: Uri, view: ChipView): void {
    const design = this.server.designOf(file);
    this.lastLoad = design && { uri: design.uri, sceneVersion: design.sceneVersion, view };
    this.shown = design?.uri;
    this.update();
  }

  private update(): void {
    const { design, item } = this;
    this.shown = design?.uri;
    // A load is of the design as it was. A viewer that shows the chip loads it again.
    const loaded = this.server.designs.find(({ uri }) => uri === this.lastLoad?.uri);
    if (loaded?.sceneVersion !== this.lastLoad?.sceneVersion) this.lastLoad = undefined;
    this.changed.fire();
    if (!design) return item.hide();
    const { state, summary, message, change, isStale } = design;
    const brief =
      state === "failed"
        ? "failed"
        : summary && !isStale
          ? (change ?? `${summary.criticalPathNs.toFixed(2)} ns`)
          : message;
    const name = stemOf(Uri.parse(design.uri).path);
    item.text = `$(${ICONS[state]}) ${withoutIcons(`${name}: ${brief}`)}`;
    item.tooltip = message;
    item.command = {
      title: "Open Viewer",
      command: "cya.openViewer",
      arguments: [{ uri: design.uri }],
    };
    item.show();
  }

  private netRows(): Row[] {
    const { uri = "", worstNets = [], isStale } = this.design ?? {};
    return worstNets.map(
      ({ name, slackNs }) =>
        new Row(
          name,
          `${slackNs.toFixed(3)} ns${isStale ? " (stale)" : ""}`,
          slackNs < 0 ? "warning" : "pulse",
          showNet(uri, name),
        ),
    );
  }

  private repairRows(): Row[] {
    const { lastLoad, design } = this;
    if (!lastLoad || lastLoad.uri !== design?.uri || design.isStale) return [];
    const { uri, view } = lastLoad;
    const { repairs, failure } = view.load;
    const rows = [
      ...(failure
        ? [
            new Row(
              `${failure.net} → ${sinkText(failure)}`,
              failure.reason,
              "error",
              showNet(uri, failure.net),
            ),
          ]
        : []),
      ...repairs.map(
        ({ net, alternative, attempts, ...end }) =>
          new Row(
            `${net} → ${sinkText(end)}`,
            `alternative ${alternative}: ${attempts[0].reason}`,
            "wrench",
            showNet(uri, net),
          ),
      ),
    ];
    return [
      new Row(
        view.title,
        failure ? "did not load" : "loaded",
        failure ? "error" : "check",
        undefined,
        rows,
      ),
    ];
  }
}

function designRow({ uri, state, message, stages, change }: DesignStatus): Row {
  const rows = stages.map(
    ({ title, state, seconds }) =>
      new Row(title, seconds === undefined ? "" : `${seconds.toFixed(2)} s`, ICONS[state]),
  );
  if (change) rows.push(new Row("Last fabric edit", change, "diff"));
  return new Row(
    fileName(Uri.parse(uri)),
    message,
    ICONS[state],
    { title: "Open", command: "vscode.open", arguments: [Uri.parse(uri)] },
    rows,
  );
}
