import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type Diagnostic,
  DiagnosticSeverity,
  DiagnosticTag,
  type Range,
} from "vscode-languageserver";
import { CHECKERS } from "../../runtime/check/checkers";
import { installed } from "../../runtime/host/installed";
import { isSameFile, PathMap } from "../../runtime/host/paths";
import { ranged, type RangedDiagnostic } from "../../runtime/reports/ranged-diagnostic";
import type { Workspace } from "../language/workspace";
import type { Host } from "./host";

/** It is installed with the server. */
const DOCS_PAGE = pathToFileURL(installed("docs", "diagnostics.md")).href;

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** Merges what each open file says of itself with what its designs' workers have found. */
export class DiagnosticPublisher {
  private readonly syntax = new PathMap<readonly RangedDiagnostic[]>();
  /** By path: what the client shows now, and under which URI. */
  private readonly shown = new PathMap<{
    uri: string;
    key: string;
    diagnostics: readonly RangedDiagnostic[];
  }>();

  constructor(
    private readonly host: Host,
    private readonly workspace: Workspace,
  ) {}

  /** Always answers, so that a client can tell that this version has been checked. */
  async documentChanged(path: string): Promise<void> {
    const document = this.workspace.documents.get(path);
    const check = document && (await CHECKERS[document.kind]());
    if (this.workspace.documents.get(path) !== document) return;
    if (check) this.syntax.set(path, check(document.source).map(ranged));
    else this.syntax.delete(path);
    this.publish(document && path);
  }

  publish(forced?: string): void {
    const byPath = new PathMap<Map<string, RangedDiagnostic>>(
      [...this.shown.keys(), ...this.syntax.keys()].map((path) => [path, new Map()]),
    );
    const add = (diagnostic: RangedDiagnostic): void => {
      const { path, code, range, message } = diagnostic;
      // A built-in fabric is no file that an editor could show.
      if (!byPath.has(path) && !isAbsolute(path)) return;
      byPath.set(
        path,
        (byPath.get(path) ?? new Map<string, RangedDiagnostic>()).set(
          `${code} ${range.start.line} ${range.start.character} ${message}`,
          diagnostic,
        ),
      );
    };
    for (const diagnostics of this.syntax.values()) diagnostics.forEach(add);
    for (const {
      inputDiagnostics,
      routedDiagnostics,
      hasStaleDiagnostics,
    } of this.workspace.designs.values()) {
      inputDiagnostics.forEach(add);
      for (const found of routedDiagnostics)
        add(hasStaleDiagnostics ? { ...found, message: `${found.message} (stale)` } : found);
    }

    for (const [path, unique] of byPath) {
      const diagnostics = [...unique.values()];
      const key =
        diagnostics.map(({ severity }) => severity).join() + [...unique.keys()].join("\n");
      const before = this.shown.get(path);
      if (key === (before?.key ?? "") && !isSameFile(path, forced)) continue;
      const uri = this.syntax.has(path) || !before ? this.host.uriOf(path) : before.uri;
      if (diagnostics.length > 0) this.shown.set(path, { uri, key, diagnostics });
      else this.shown.delete(path);
      const version = this.host.capabilities.textDocument?.publishDiagnostics?.versionSupport
        ? this.host.texts.get(uri)?.version
        : undefined;
      this.host.tell(
        this.host.connection.sendDiagnostics({
          uri,
          version,
          diagnostics: diagnostics.map((found) => this.convert(found)),
        }),
      );
    }
  }

  /** The findings that the client shows on these lines, each with its fixes. */
  shownOn(
    path: string,
    { start, end }: Range,
  ): { diagnostic: Diagnostic; fixes: RangedDiagnostic["fixes"] }[] {
    return (this.shown.get(path)?.diagnostics ?? [])
      .filter(({ range }) => range.start.line <= end.line && start.line <= range.end.line)
      .map((found) => ({ diagnostic: this.convert(found), fixes: found.fixes }));
  }

  private convert({ range, severity, code, message, related }: RangedDiagnostic): Diagnostic {
    const abilities = this.host.capabilities.textDocument?.publishDiagnostics;
    const relatedInformation = related.map((other) => ({
      location: { uri: this.host.uriOf(other.path), range: other.range },
      message: other.message,
    }));
    return {
      range,
      severity: SEVERITIES[severity],
      code,
      source: "cya",
      message,
      ...(abilities?.codeDescriptionSupport && { codeDescription: { href: DOCS_PAGE } }),
      ...(abilities?.relatedInformation && related.length > 0 && { relatedInformation }),
      ...(abilities?.tagSupport &&
        code.startsWith("unused-") && { tags: [DiagnosticTag.Unnecessary] }),
    };
  }
}
