/** A small editor that speaks the protocol, for benchmarks and tests. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  createProtocolConnection,
  type Diagnostic,
  type Hover,
  type MarkupContent,
  type ProtocolConnection,
  type PublishDiagnosticsParams,
  StreamMessageReader,
  StreamMessageWriter,
  type TextDocumentContentChangeEvent,
} from "vscode-languageserver/node";
import { positionAt, type Source } from "../server/src/base/source";
import type { DesignStatus, Notifications } from "../server/src/protocol/messages";

const PATIENCE_MS = 100_000;

/** Only what differs, as an editor sends it. */
function changeBetween(old: Source, text: string): TextDocumentContentChangeEvent {
  const shorter = Math.min(old.text.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old.text[head] === text[head]) head++;
  while (head + tail < shorter && old.text.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return {
    range: { start: positionAt(old, head), end: positionAt(old, old.text.length - tail) },
    text: text.slice(head, text.length - tail),
  };
}

export class LspClient {
  readonly process: ChildProcessWithoutNullStreams;
  readonly connection: ProtocolConnection;
  /** Every request and notification from the server, by method. */
  readonly received: { method: string; params: unknown }[] = [];
  private readonly texts = new Map<string, { text: string; version: number }>();
  private readonly published = new Map<string, PublishDiagnosticsParams>();

  constructor(cli: string, env: NodeJS.ProcessEnv) {
    this.process = spawn(process.execPath, [cli, "lsp", "--stdio"], { env });
    this.connection = createProtocolConnection(
      new StreamMessageReader(this.process.stdout),
      new StreamMessageWriter(this.process.stdin),
    );
    const record = (method: string, params: unknown): null => (
      this.received.push({ method, params }),
      null
    );
    // The typed connection hides the catch-all overloads that the underlying one has.
    const untyped = this.connection as unknown as Record<
      "onRequest" | "onNotification",
      (handler: typeof record) => void
    >;
    untyped.onRequest(record);
    untyped.onNotification(record);
    this.connection.onNotification(
      "textDocument/publishDiagnostics",
      (params: PublishDiagnosticsParams) => void this.published.set(params.uri, params),
    );
    this.connection.listen();
  }

  async initialize(capabilities: ClientCapabilities = {}, more: object = {}): Promise<void> {
    await this.connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: null,
      capabilities,
      ...more,
    });
    await this.connection.sendNotification("initialized", {});
  }

  uriOf(path: string): string {
    return pathToFileURL(path).href;
  }

  textOf(path: string): string {
    return this.texts.get(path)?.text ?? "";
  }

  /** Opens the file with this text, or changes it to that. */
  async type(path: string, text: string): Promise<number> {
    const before = this.texts.get(path);
    const version = (before?.version ?? 0) + 1;
    const textDocument = { uri: this.uriOf(path), version };
    this.texts.set(path, { text, version });
    if (!before)
      await this.connection.sendNotification("textDocument/didOpen", {
        textDocument: { ...textDocument, languageId: "", text },
      });
    else
      await this.connection.sendNotification("textDocument/didChange", {
        textDocument,
        contentChanges: [changeBetween({ path, text: before.text }, text)],
      });
    return version;
  }

  async close(path: string): Promise<void> {
    this.texts.delete(path);
    await this.connection.sendNotification("textDocument/didClose", {
      textDocument: { uri: this.uriOf(path) },
    });
  }

  diagnosticsOf(path: string): Diagnostic[] {
    return this.published.get(this.uriOf(path))?.diagnostics ?? [];
  }

  designs(): readonly DesignStatus[] {
    const last = this.received.findLast(({ method }) => method === "cya/designs");
    return (last?.params as Notifications["cya/designs"] | undefined)?.designs ?? [];
  }

  checkedVersionOf(path: string): number | undefined {
    return this.published.get(this.uriOf(path))?.version;
  }

  /** `at` is some of the text, in which `«` marks the place. */
  ask<T>(method: string, path: string, at = "«", more: object = {}): Promise<T> {
    const text = this.textOf(path);
    const start = text.indexOf(at.replace("«", ""));
    if (start < 0) throw new Error(`The text has no ${at}`);
    const position = positionAt({ path, text }, start + at.indexOf("«"));
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(path) },
      position,
      ...more,
    });
  }

  async hover(path: string, at: string): Promise<string> {
    return (
      ((await this.ask<Hover | null>("hover", path, at))?.contents as MarkupContent | undefined)
        ?.value ?? ""
    );
  }

  freshHover(path: string, at: string): Promise<string> {
    return until(async () => {
      const text = await this.hover(path, at);
      return text.includes("alternative 1") && !text.includes("stale") && text;
    });
  }

  execute<T>(command: string, path: string, more: object = {}): Promise<T> {
    return this.connection.sendRequest("workspace/executeCommand", {
      command,
      arguments: [{ uri: this.uriOf(path), ...more }],
    });
  }

  async stop(): Promise<void> {
    const exited = new Promise((resolve) => this.process.on("exit", resolve));
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    await exited;
    this.connection.dispose();
  }
}

export async function until<T>(
  attempt: () => T | Promise<T>,
  intervalMs = 15,
): Promise<Exclude<T, false | undefined>> {
  for (
    const started = performance.now();
    performance.now() - started < PATIENCE_MS;
    await setTimeout(intervalMs)
  ) {
    const result = await attempt();
    if (result) return result as Exclude<T, false | undefined>;
  }
  throw new Error(`Gave up waiting for ${attempt}`);
}
