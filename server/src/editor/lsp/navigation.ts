import {
  DocumentHighlightKind,
  type DocumentSymbol,
  ErrorCodes,
  type Range,
  ResponseError,
  type SymbolInformation,
  SymbolKind,
  type TextDocumentPositionParams,
} from "vscode-languageserver";
import type { Span } from "../../base/source";
import { distinctPaths } from "../../runtime/host/paths";
import { besideFile } from "../../runtime/open/design-input";
import { fileRange } from "../../runtime/reports/ranged-diagnostic";
import { type Document, supportOf } from "../language/document";
import {
  type Mention,
  mentionsAt,
  mentionsOf,
  occurrenceAt,
  renaming,
} from "../language/features/navigation";
import type { OutlineItem } from "../language/support/support";
import type { Workspace } from "../language/workspace";
import { cursorAt, type Host } from "./host";

const OUTLINE_KINDS: Record<OutlineItem["kind"], SymbolKind> = {
  module: SymbolKind.Module,
  function: SymbolKind.Function,
  field: SymbolKind.Field,
  variable: SymbolKind.Variable,
  property: SymbolKind.Property,
  object: SymbolKind.Struct,
};
const WORKSPACE_SYMBOLS = 500;

export function rangeIn({ source }: Document, span: Span): Range {
  return fileRange({ source, span }).range;
}

function outlineOf(document: Document | undefined): readonly OutlineItem[] {
  return (document && supportOf(document).outline?.(document.source)) ?? [];
}

function flatten(items: readonly OutlineItem[]): OutlineItem[] {
  return items.flatMap((item) => [item, ...flatten(item.children ?? [])]);
}

/**
 * For a file that is not ours, every feature answers null. An empty list would be an answer, and
 * would turn off what the editor does by itself, such as folding by indentation.
 */
export function addNavigation(host: Host, workspace: Workspace): void {
  const { connection } = host;
  const mentions = (params: TextDocumentPositionParams): Mention[] | undefined => {
    const cursor = cursorAt(host, workspace, params);
    return cursor && cursor.document.kind !== "verilog"
      ? mentionsAt(
          cursor.document,
          cursor.offset,
          () => workspace.relatedDocuments(cursor.path),
          workspace.designOf(cursor.path)?.results,
        )
      : undefined;
  };

  connection.onDefinition((params) =>
    mentions(params)
      ?.filter(({ isDefinition }) => isDefinition)
      .map((mention) => host.locationOf(mention)),
  );
  connection.onReferences((params) =>
    mentions(params)
      ?.filter(({ isDefinition }) => params.context.includeDeclaration || !isDefinition)
      .map((mention) => host.locationOf(mention)),
  );
  connection.onDocumentHighlight((params) => {
    const cursor = cursorAt(host, workspace, params);
    const key = cursor && occurrenceAt(cursor.document, cursor.offset)?.key;
    if (!key) return null;
    return mentionsOf([key], [cursor.document]).map(({ span, isDefinition }) => ({
      range: rangeIn(cursor.document, span),
      kind: isDefinition ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
  });

  connection.onPrepareRename((params) => {
    const cursor = cursorAt(host, workspace, params);
    const occurrence =
      cursor &&
      supportOf(cursor.document).nameProblem &&
      occurrenceAt(cursor.document, cursor.offset);
    return occurrence ? rangeIn(cursor.document, occurrence) : null;
  });
  connection.onRenameRequest((params) => {
    const cursor = cursorAt(host, workspace, params);
    if (!cursor || cursor.document.kind === "verilog") return null;
    const places = renaming(cursor.document, cursor.offset, params.newName);
    if (typeof places === "string") return new ResponseError(ErrorCodes.InvalidParams, places);
    return {
      changes: {
        [params.textDocument.uri]: places.map((place) => ({
          range: host.locationOf(place).range,
          newText: params.newName,
        })),
      },
    };
  });

  connection.onDocumentLinks((params) => {
    const { document, path } = cursorAt(host, workspace, params) ?? {};
    if (!document || !path || document.kind === "verilog") return null;
    return (supportOf(document).links?.(document.source) ?? []).map((link) => ({
      range: rangeIn(document, link),
      target: host.uriOf(besideFile(path, link.path)),
    }));
  });
  addSymbols(host, workspace);
}

function addSymbols(host: Host, workspace: Workspace): void {
  const { connection } = host;
  const information = (
    { source }: Document,
    { name, kind, nameSpan }: OutlineItem,
  ): SymbolInformation => ({
    name,
    kind: OUTLINE_KINDS[kind],
    location: host.locationOf({ source, span: nameSpan }),
  });

  connection.onDocumentSymbol((params) => {
    const document = cursorAt(host, workspace, params)?.document;
    if (!document || !supportOf(document).outline) return null;
    const nested = ({
      name,
      detail,
      kind,
      span,
      nameSpan,
      children,
    }: OutlineItem): DocumentSymbol => ({
      name: name.trim() || "?",
      detail,
      kind: OUTLINE_KINDS[kind],
      range: rangeIn(document, span),
      selectionRange: rangeIn(document, nameSpan),
      children: children?.map(nested),
    });
    const canNest =
      host.capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
    return canNest
      ? outlineOf(document).map(nested)
      : flatten(outlineOf(document)).map((item) => information(document, item));
  });

  connection.onWorkspaceSymbol(({ query }) => {
    const paths = distinctPaths([
      ...workspace.documents.keys(),
      ...[...workspace.designs.values()].flatMap(({ files }) => files),
    ]);
    const documents = paths.flatMap((path) => workspace.documentAt(path) ?? []);
    const matches = documents.flatMap((document) =>
      flatten(outlineOf(document)).flatMap((item) =>
        item.name.toLowerCase().includes(query.toLowerCase()) ? { document, item } : [],
      ),
    );
    return matches
      .sort((a, b) => a.item.name.length - b.item.name.length)
      .slice(0, WORKSPACE_SYMBOLS)
      .map(({ document, item }) => information(document, item));
  });

  connection.onFoldingRanges((params) => {
    const document = cursorAt(host, workspace, params)?.document;
    if (!document || !supportOf(document).outline) return null;
    return flatten(outlineOf(document))
      .map(({ span }) => rangeIn(document, span))
      .filter(({ start, end }) => end.line > start.line)
      .slice(0, host.capabilities.textDocument?.foldingRange?.rangeLimit)
      .map(({ start, end }) => ({ startLine: start.line, endLine: end.line }));
  });
}
