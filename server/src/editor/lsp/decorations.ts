/** What the editor shows unasked or while typing: completion, colours, hints and lenses. */
import {
  type CodeLens,
  CompletionItemKind,
  type InlayHint,
  SemanticTokensBuilder,
} from "vscode-languageserver";
import { positionAt } from "../../base/source";
import { includesPath } from "../../runtime/host/paths";
import { supportOf } from "../language/document";
import { occurrencesIn } from "../language/features/navigation";
import { completeResource } from "../language/features/resource-completion";
import { worstSlackNs } from "../language/features/slack";
import { changeOf, headline, worstNets } from "../language/features/status";
import { ns } from "../language/markdown";
import { lineContext, netKey, SYMBOL_KINDS } from "../language/support/support";
import type { Workspace } from "../language/workspace";
import { cursorAt, type Host } from "./host";
import { markup } from "./hovers";
import { rangeIn } from "./navigation";

export const SEMANTIC_LEGEND = { tokenTypes: [...SYMBOL_KINDS], tokenModifiers: ["definition"] };

const COMPLETION_KINDS = {
  keyword: CompletionItemKind.Keyword,
  variable: CompletionItemKind.Variable,
  value: CompletionItemKind.Value,
  property: CompletionItemKind.Property,
};
const COMPLETIONS_SENT = 1000;
/** Slacks along one path differ by rounding. */
const SAME_SLACK_NS = 1e-6;

export function addDecorations(host: Host, workspace: Workspace): void {
  addCompletion(host, workspace);
  addLenses(host, workspace);
  const { languages } = host.connection;

  languages.semanticTokens.on((params) => {
    const document = cursorAt(host, workspace, params)?.document;
    if (!document || !supportOf(document).occurrences) return null;
    const builder = new SemanticTokensBuilder();
    for (const { start, end, kind, isDefinition } of occurrencesIn(document).toSorted(
      (a, b) => a.start - b.start,
    )) {
      const { line, character } = positionAt(document.source, start);
      builder.push(line, character, end - start, SYMBOL_KINDS.indexOf(kind), isDefinition ? 1 : 0);
    }
    return builder.build();
  });

  languages.inlayHint.on((params): InlayHint[] | null => {
    const cursor = cursorAt(host, workspace, params);
    const design = cursor && workspace.designOf(cursor.path);
    const results = design?.results;
    if (!cursor || !results || !workspace.settings.inlayHints) return cursor ? [] : null;
    const [first, last] = [params.range.start, params.range.end].map((position) =>
      host.offsetAt(params.textDocument.uri, position),
    );
    const critical = (worstNets(results).at(0)?.slackNs ?? 0) + SAME_SLACK_NS;
    return occurrencesIn(cursor.document).flatMap(({ start, end, name, key, isDefinition }) => {
      const isShown = isDefinition && start >= first && start <= last && key === netKey(name);
      const slack = isShown ? worstSlackNs(results, results.netOfName.get(name) ?? -1) : undefined;
      if (slack === undefined) return [];
      return {
        position: positionAt(cursor.document.source, end),
        label: `${slack <= critical ? "critical, " : ""}slack ${ns(slack)}${design.isStale ? " (stale)" : ""}`,
        tooltip: "The slack of the worst path through this net",
        paddingLeft: true,
      };
    });
  });
}

function addCompletion(host: Host, workspace: Workspace): void {
  host.connection.onCompletion((params) => {
    const cursor = cursorAt(host, workspace, params);
    // VS Code completes a project from its JSON Schema.
    if (!cursor || (cursor.document.kind === "project" && host.hasViewer)) return null;
    const { document, offset, path } = cursor;
    const results = workspace.designOf(path)?.results;
    const graph = results?.design.graph;
    const isPath =
      document.kind === "bitstream" &&
      /^(base|alt)$/.test(lineContext(document.source, offset).before[0] ?? "");
    const wantsResource = graph && (document.kind === "defects" || isPath);
    const found = wantsResource
      ? completeResource(document.source, offset, graph, isPath)
      : supportOf(document).complete?.(document.source, offset, results);
    if (!found) return null;

    const typed = document.source.text.slice(found.span.start, offset).toLowerCase();
    const isLong = found.suggestions.length > COMPLETIONS_SENT;
    const suggestions = isLong
      ? found.suggestions.filter(({ label }) => label.toLowerCase().includes(typed))
      : found.suggestions;
    const range = rangeIn(document, found.span);
    const formats = host.capabilities.textDocument?.completion?.completionItem?.documentationFormat;
    const items = suggestions
      .slice(0, COMPLETIONS_SENT)
      .map(({ label, kind, text = label, documentation }) => ({
        label,
        kind: COMPLETION_KINDS[kind],
        textEdit: { range, newText: text },
        documentation: documentation === undefined ? undefined : markup(documentation, formats),
      }));
    return { isIncomplete: isLong || Boolean(wantsResource), items };
  });
}

function addLenses(host: Host, workspace: Workspace): void {
  host.connection.onCodeLens((params): CodeLens[] | null => {
    const cursor = cursorAt(host, workspace, params);
    if (!cursor || !workspace.settings.codeLens) return cursor ? [] : null;
    const { uri } = params.textDocument;
    const lens = (title: string, command: string): CodeLens => ({
      range: rangeIn(cursor.document, { start: 0, end: 0 }),
      command: { title, command, arguments: [{ uri }] },
    });
    const viewer = (title: string, command: string): CodeLens[] =>
      host.hasViewer ? [lens(title, command)] : [];
    const design = workspace.designOf(cursor.path);
    if (cursor.document.kind === "architecture") {
      const users = [...workspace.designs.values()].filter(({ files }) =>
        includesPath(files, cursor.path),
      );
      const summaries = users.map((user) =>
        lens(
          `${user.results?.summary.design ?? "Design"}: ${changeOf(user) ?? headline(user)}`,
          "",
        ),
      );
      return [...viewer("Preview the fabric", "cya.openViewer"), ...summaries];
    }
    if (!design) return [];
    const actions = [
      ...viewer("Open viewer", "cya.openViewer"),
      lens("Simulate a load", host.hasViewer ? "cya.loadChip" : "cya.simulateLoad"),
      ...viewer("Timing", "cya.runTiming"),
      ...viewer("Yield", "cya.runYield"),
      design.state === "running"
        ? lens("Cancel", "cya.cancelAnalysis")
        : lens("Rebuild", "cya.rebuildDesign"),
    ];
    // Beside the summary they would run off a split editor, so they stand a line lower.
    const start = cursor.document.source.text.indexOf("\n") + 1;
    const range = rangeIn(cursor.document, { start, end: start });
    return [
      lens(headline(design).slice(0, 120), ""),
      ...actions.map((action) => ({ ...action, range })),
    ];
  });
}
