/** The language server, and what it has last said of each design. */
import {
  type Disposable,
  EventEmitter,
  type ExtensionContext,
  type Uri,
  window,
  workspace,
} from "vscode";
import { CancellationToken, LanguageClient, TransportKind } from "vscode-languageclient/node";
import { ENDINGS, FILE_KINDS } from "../../server/src/formats/file-kinds";
import type { AnalysisProgress } from "../../server/src/protocol/analyses";
import type {
  DesignStatus,
  EditorSettings,
  InitializationOptions,
  Notifications,
  Requests,
} from "../../server/src/protocol/messages";

const LANGUAGES = Object.values(FILE_KINDS).flatMap(({ language }) => language ?? []);
/** The server looks into these, and claims only those that are ours. */
const PATTERNS = ENDINGS.filter(
  ({ kind, ending }) => FILE_KINDS[kind].shared?.[ending] !== null,
).map(({ ending }) => `**/*${ending}`);

function currentSettings(): Partial<EditorSettings> {
  return JSON.parse(JSON.stringify(workspace.getConfiguration("cya"))) as Partial<EditorSettings>;
}

export class Server implements Disposable {
  designs: readonly DesignStatus[] = [];
  readonly output = window.createOutputChannel("CYA", { log: true });
  readonly designsChanged = new EventEmitter<void>();
  readonly analysisProgress = new EventEmitter<AnalysisProgress>();

  private readonly client: LanguageClient;
  private readonly held: string[] = [];

  constructor(context: ExtensionContext) {
    const documentSelector = [
      ...LANGUAGES.flatMap((language) =>
        ["file", "untitled"].map((scheme) => ({ language, scheme })),
      ),
      ...[...new Set(PATTERNS)].map((pattern) => ({ pattern, scheme: "file" })),
    ];
    this.client = new LanguageClient(
      "cya",
      "CYA",
      { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc },
      {
        documentSelector,
        outputChannel: this.output,
        initializationOptions: (): InitializationOptions => ({
          hasViewer: true,
          isRestricted: !workspace.isTrusted,
          settings: currentSettings(),
        }),
        markdown: { isTrusted: { enabledCommands: ["cya.openViewer"] } },
      },
    );
    this.client.onNotification("cya/designs", ({ designs }: Notifications["cya/designs"]) => {
      this.designs = designs;
      this.designsChanged.fire();
    });
    this.client.onNotification("cya/analysisProgress", (progress: AnalysisProgress) =>
      this.analysisProgress.fire(progress),
    );
    context.subscriptions.push(
      workspace.onDidGrantWorkspaceTrust(() => this.restart()),
      workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("cya"))
          void this.client.sendNotification("workspace/didChangeConfiguration", {
            settings: { cya: currentSettings() },
          });
      }),
    );
  }

  start(): Promise<void> {
    return this.client.start();
  }

  async restart(): Promise<void> {
    this.designs = [];
    await this.client.restart();
    this.sendHeld();
  }

  request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method][0],
    token: CancellationToken = CancellationToken.None,
  ): Promise<Requests[Method][1]> {
    return this.client.sendRequest(method, params, token);
  }

  /** Keeps a file's design analysed, though no editor shows it. */
  hold(uri: Uri): Disposable {
    this.held.push(uri.toString());
    this.sendHeld();
    return {
      dispose: () => {
        this.held.splice(this.held.indexOf(uri.toString()), 1);
        this.sendHeld();
      },
    };
  }

  designOf(uri: Uri): DesignStatus | undefined {
    const key = uri.toString();
    return (
      this.designs.find((design) => design.uri === key) ??
      this.designs.find(({ files }) => files.includes(key))
    );
  }

  dispose(): Promise<void> {
    return this.client.dispose();
  }

  private sendHeld(): void {
    const message: Notifications["cya/hold"] = { uris: this.held };
    this.client.sendNotification("cya/hold", message).catch(() => {});
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Notifications turn `[text](target)` into a link, which a net's name must not become. */
export function plain(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

/** The status bar and lists would read `$(name)` as an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}
