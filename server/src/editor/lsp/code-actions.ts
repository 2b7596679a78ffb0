/** Quick fixes: those that diagnostics carry, and those that planning works out. */
import {
  type CancellationToken,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
} from "vscode-languageserver";
import type { Workspace } from "../language/workspace";
import type { DiagnosticPublisher } from "./diagnostics";
import type { Host } from "./host";
import { explained } from "./on-request";
import { SparePlanner, switchActions } from "./plans";

function signalOf(token: CancellationToken): AbortSignal {
  const stop = new AbortController();
  token.onCancellationRequested(() => stop.abort());
  return stop.signal;
}

export function addCodeActions(
  host: Host,
  workspace: Workspace,
  publisher: DiagnosticPublisher,
): void {
  const planner = new SparePlanner(host, workspace);

  /** A plan takes seconds or more. It starts once it is chosen, or for a plainer client once fixes are asked for by hand. */
  const spareActions = async (
    params: CodeActionParams,
    path: string,
    token: CancellationToken,
  ): Promise<CodeAction[]> => {
    const shown = publisher.shownOn(path, params.range).map(({ diagnostic }) => diagnostic);
    const diagnostics = shown.filter(({ code }) => code === "low-yield");
    if (diagnostics.length === 0) return [];
    const action = {
      title: "Plan the spares that reach the target yield",
      kind: CodeActionKind.QuickFix,
      diagnostics,
    };
    if (host.capabilities.textDocument?.codeAction?.resolveSupport?.properties.includes("edit"))
      return [{ ...action, data: { path } }];
    if (params.context.triggerKind === CodeActionTriggerKind.Automatic) return [];
    const fix = await explained(() => planner.fix(path, signalOf(token)));
    return fix ? [{ ...action, ...fix }] : [];
  };

  host.connection.onCodeAction(async (params, token) => {
    const { uri } = params.textDocument;
    const path = host.pathOf(uri);
    const document = workspace.documents.get(path);
    if (!document) return null;
    const fixes = publisher.shownOn(path, params.range).flatMap(({ diagnostic, fixes }) =>
      fixes.map(({ title, path, range, newText }): CodeAction => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnostic],
        edit: { changes: { [host.uriOf(path)]: [{ range, newText }] } },
      })),
    );
    if (document.kind === "project")
      return [...fixes, ...(await spareActions(params, path, token))];
    if (document.kind !== "architecture") return fixes;
    const { start, end } = params.range;
    const lines = {
      start: host.offsetAt(uri, { ...start, character: 0 }),
      end: host.offsetAt(uri, { ...end, character: Number.MAX_SAFE_INTEGER }),
    };
    return [...fixes, ...switchActions(host, workspace, document.source, lines)];
  });

  host.connection.onCodeActionResolve(async (action, token) => {
    const path: unknown = action.data?.path;
    if (typeof path !== "string") return action;
    const fix = await explained(() => planner.fix(path, signalOf(token)));
    return { ...action, edit: fix?.edit };
  });
}
