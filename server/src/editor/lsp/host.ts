import {
  type ClientCapabilities,
  type Connection,
  type Position,
  type Range,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import type { Location } from "../../base/source";
import { FILE_KINDS } from "../../formats/file-kinds";
import { PathMap } from "../../runtime/host/paths";
import { fileRange } from "../../runtime/reports/ranged-diagnostic";
import type { Document } from "../language/document";
import type { Workspace } from "../language/workspace";

/** The client as the handlers see it: what it can do, and its names for files. */
export class Host {
  readonly texts = new TextDocuments(TextDocument);
  capabilities: ClientCapabilities = {};
  hasViewer = false;
  /** By path, for open documents, since a client expects its own spelling back. */
  private readonly uris = new PathMap<string>();

  constructor(readonly connection: Connection) {}

  /** A document that is not a file goes by its URI, with the extension that tells its kind. */
  pathOf(uri: string): string {
    const parsed = URI.parse(uri);
    if (parsed.scheme === "file") return parsed.fsPath;
    const id = this.texts.get(uri)?.languageId;
    const kind = Object.values(FILE_KINDS).find(({ language }) => id && language === id);
    const extension = kind?.endings[0] ?? "";
    return uri.endsWith(extension) ? uri : uri + extension;
  }

  remember(uri: string): string {
    const path = this.pathOf(uri);
    this.uris.set(path, uri);
    return path;
  }

  forget(uri: string): string {
    const path = [...this.uris].find(([, known]) => known === uri)?.[0] ?? this.pathOf(uri);
    this.uris.delete(path);
    return path;
  }

  uriOf(path: string): string {
    return this.uris.get(path) ?? URI.file(path).toString();
  }

  locationOf(location: Location): { uri: string; range: Range } {
    const { path, range } = fileRange(location);
    return { uri: this.uriOf(path), range };
  }

  offsetAt(uri: string, position: Position): number {
    return this.texts.get(uri)?.offsetAt(position) ?? 0;
  }

  /** A notification to a client that has gone is of no consequence. */
  tell(sent: Promise<unknown>): void {
    sent.catch(() => {});
  }
}

export interface Cursor {
  readonly document: Document;
  readonly offset: number;
  readonly path: string;
}

export function cursorAt(
  host: Host,
  workspace: Workspace,
  { textDocument: { uri }, position }: { textDocument: { uri: string }; position?: Position },
): Cursor | undefined {
  const path = host.pathOf(uri);
  const document = workspace.documents.get(path);
  return document && { document, path, offset: position ? host.offsetAt(uri, position) : 0 };
}
