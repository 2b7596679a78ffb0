/** The language server: it translates between the protocol and the workspace, and computes nothing. */
import { setTimeout } from "node:timers/promises";
import {
  createConnection,
  DidChangeConfigurationNotification,
  type ServerCapabilities,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { version } from "../../../../package.json";
import { claimedKind } from "../../formats/file-kinds";
import {
  type EditorSettings,
  type InitializationOptions,
  SERVER_COMMANDS,
} from "../../protocol/messages";
import { includesPath } from "../../runtime/host/paths";
import { tuneOptimiser } from "../../runtime/host/warm-up";
import { type LiveDesign, STOP_YOSYS_MS } from "../../runtime/live/live-design";
import { DEFAULT_EDITOR_SETTINGS, Workspace } from "../language/workspace";
import { AnalysisRequests } from "./analyses";
import { addCodeActions } from "./code-actions";
import { addDecorations, SEMANTIC_LEGEND } from "./decorations";
import { DiagnosticPublisher } from "./diagnostics";
import { Host } from "./host";
import { addHovers } from "./hovers";
import { addNavigation } from "./navigation";
import { DesignRequests } from "./requests";
import { StatusReporter } from "./status";

function capabilitiesFor({ capabilities: { textDocument } }: Host): ServerCapabilities {
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    foldingRangeProvider: true,
    inlayHintProvider: true,
    codeActionProvider: textDocument?.codeAction?.codeActionLiteralSupport !== undefined && {
      resolveProvider: true,
    },
    renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    completionProvider: { triggerCharacters: [".", ">", "<", "=", '"'] },
    documentLinkProvider: {},
    codeLensProvider: {},
    semanticTokensProvider: { legend: SEMANTIC_LEGEND, full: true },
    executeCommandProvider: { commands: [...SERVER_COMMANDS] },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}

/** A value of the wrong type counts as not given. */
function editorSettings(given: Partial<EditorSettings> | null | undefined): EditorSettings {
  const entries = Object.entries(DEFAULT_EDITOR_SETTINGS).map(([key, fallback]) => {
    const value: unknown = given?.[key as keyof EditorSettings];
    return [key, typeof value === typeof fallback ? value : fallback];
  });
  return Object.fromEntries(entries) as EditorSettings;
}

export function serve(): void {
  // The extension names its channel among the arguments; `cya lsp` passes `--stdio`.
  const connection = createConnection();
  const host = new Host(connection);
  const workspace: Workspace = new Workspace({
    changed(design, event) {
      // Not sooner, since the first check of a file does better without.
      if (event === "progress") tuneOptimiser();
      if (event === "opened") claimFilesOf(design);
      if (event === "opened" || event === "diagnostics") publisher.publish();
      if (event === "finished" && design.state !== "running") status.finished(design);
      status.changed();
    },
    closed() {
      publisher.publish();
      status.changed();
    },
    crashed: (design) => status.crashed(design),
  });
  const publisher = new DiagnosticPublisher(host, workspace);
  const status = new StatusReporter(host, workspace);
  let roots: string[] = [];

  connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
    const options = (initializationOptions ?? {}) as InitializationOptions;
    host.capabilities = capabilities ?? {};
    host.hasViewer = options.hasViewer === true;
    workspace.isRestricted = options.isRestricted === true;
    roots = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map((uri) =>
      host.pathOf(uri),
    );
    workspace.configure(editorSettings(options.settings));
    workspace.setRoots(roots);
    return { capabilities: capabilitiesFor(host), serverInfo: { name: "cya", version } };
  });
  connection.onInitialized(() => {
    if (!host.capabilities.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const gone = removed.map(({ uri }) => host.pathOf(uri));
      roots = [
        ...roots.filter((root) => !gone.includes(root)),
        ...added.map(({ uri }) => host.pathOf(uri)),
      ];
      workspace.setRoots(roots);
    });
  });
  connection.onNotification(DidChangeConfigurationNotification.type, ({ settings }) => {
    const given = (settings as { cya?: Partial<EditorSettings> } | null)?.cya;
    if (!given) return;
    workspace.configure(editorSettings(given));
    status.refreshEditors();
  });
  connection.onShutdown(async () => {
    const isYosysRunning = [...workspace.designs.values()].some((design) => design.isSynthesising);
    workspace.dispose();
    if (isYosysRunning) await setTimeout(STOP_YOSYS_MS);
  });

  const recheck = (path: string): void =>
    void publisher
      .documentChanged(path)
      .catch((error: Error) => connection.console.error(`${path}: ${error.message}`));
  const isReadByDesign = (path: string): boolean =>
    [...workspace.designs.values()].some(({ files }) => includesPath(files, path));
  /** Verilog and constraints can become ours long after they were opened. */
  const claimFilesOf = ({ files }: LiveDesign): void => {
    for (const text of host.texts.all()) {
      const path = host.pathOf(text.uri);
      if (!workspace.documents.has(path) && includesPath(files, path)) update(text);
    }
  };
  const update = (text: TextDocument): void => {
    const source = { path: host.remember(text.uri), text: text.getText() };
    const kind =
      workspace.documents.get(source.path)?.kind ??
      claimedKind(
        source,
        () => workspace.isNamedByProject(source.path) || isReadByDesign(source.path),
      );
    if (!kind) return;
    workspace.update({ source, kind });
    recheck(source.path);
  };
  host.texts.onDidChangeContent(({ document }) => update(document));
  host.texts.onDidClose(({ document }) => {
    const path = host.forget(document.uri);
    workspace.close(path);
    recheck(path);
  });

  addCodeActions(host, workspace, publisher);
  addHovers(host, workspace);
  addNavigation(host, workspace);
  addDecorations(host, workspace);
  const analyses = new AnalysisRequests(host, workspace);
  analyses.listen();
  new DesignRequests(host, workspace, analyses).listen();
  host.texts.listen(connection);
  connection.listen();
}
