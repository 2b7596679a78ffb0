/** Commands for any editor, and the further requests of our own extension. */
import { basename } from "node:path";
import {
  ErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
} from "vscode-languageserver";
import { valueOrThrow } from "../../base/diagnostic";
import { positionAt } from "../../base/source";
import { count } from "../../base/wording";
import { budgetsOf } from "../../engine/cya/bitstream";
import { fileKind } from "../../formats/file-kinds";
import { parseResource } from "../../formats/resource-name";
import type { ChipChoice, PreviewSize } from "../../protocol/scene";
import { writeExample } from "../../runtime/host/example";
import { type LiveDesign, QueryFailure } from "../../runtime/live/live-design";
import type { ChipRequest } from "../../runtime/live/queries";
import { signalOfNet } from "../../runtime/open/verilog/signals";
import { netReport } from "../../runtime/reports/net-report";
import { resourceView } from "../../runtime/reports/resource-view";
import { sceneFabric, switchesAt } from "../../runtime/reports/scene";
import { tileDiagram } from "../../runtime/reports/tile-diagram";
import { blockAtCursor } from "../language/features/block-at-cursor";
import { mentionsOf } from "../language/features/navigation";
import { netAt } from "../language/features/targets";
import { toggleDefect } from "../language/features/toggle-defect";
import { netKey } from "../language/support/support";
import type { Workspace } from "../language/workspace";
import type { AnalysisRequests } from "./analyses";
import type { Host } from "./host";
import { alternativesOfNet } from "./hovers";
import { explained, onRequest } from "./on-request";
import { type Preview, Previews } from "./previews";

const NET_PATIENCE_MS = 10_000;

export class DesignRequests {
  private readonly previews = new Previews();

  constructor(
    private readonly host: Host,
    private readonly workspace: Workspace,
    private readonly analyses: AnalysisRequests,
  ) {}

  listen(): void {
    this.host.connection.onExecuteCommand(({ command, arguments: given }) =>
      explained(() => this.execute(command, given?.[0])),
    );
    this.listenToViewer();
    this.listenToEditor();
    onRequest(this.host, "cya/defectMap", ({ uri, ...choice }) =>
      this.withBuilt(uri, (design) => design.query("defectMap", this.chipRequest(uri, choice))),
    );
    onRequest(this.host, "cya/exportBitstream", ({ uri, target }) =>
      this.withBuilt(uri, (design) =>
        design.query("exportBitstream", { path: this.host.pathOf(target) }),
      ),
    );
    onRequest(this.host, "cya/packedText", ({ uri, net }) =>
      this.withBuilt(uri, (design) => design.query("packedText", { net })),
    );
    onRequest(this.host, "cya/synthesisedNetlist", ({ uri }) =>
      this.withDesign(uri, async (design) => {
        // A design that does not fit or route has a netlist all the same.
        await design.built().catch((failure: unknown) => {
          if (
            design.state !== "failed" ||
            design.inputDiagnostics.some(({ severity }) => severity === "error")
          )
            throw failure;
        });
        return design.query("synthesisedNetlist", undefined);
      }),
    );
    onRequest(this.host, "cya/netNames", ({ uri }) =>
      this.withBuilt(uri, async ({ results }) => results?.design.netlist.netNames ?? []),
    );
    onRequest(this.host, "cya/createExample", ({ folder }) =>
      this.host.uriOf(writeExample(this.host.pathOf(folder), "uart").netlist),
    );
  }

  private async execute(
    command: string,
    argument?: { uri?: unknown } & ChipChoice,
  ): Promise<unknown> {
    const uri = argument?.uri;
    if (!argument || typeof uri !== "string")
      throw new ResponseError(
        ErrorCodes.InvalidParams,
        `${command} takes one argument, an object with a "uri".`,
      );
    if (command === "cya.simulateLoad") return this.simulateLoad(uri, argument);
    const [path, text] = [this.host.pathOf(uri), this.host.texts.get(uri)];
    const design = this.workspace.designOf(path);
    if (command === "cya.cancelAnalysis") {
      design?.cancel();
      this.analyses.cancel(design?.path ?? path);
    } else if (command !== "cya.rebuildDesign")
      throw new ResponseError(ErrorCodes.InvalidParams, `Unknown command ${command}.`);
    else if (design) this.workspace.rebuild(design);
    else if (text && fileKind(path) === "verilog")
      this.workspace.ask({ path: this.host.remember(uri), text: text.getText() });
    return null;
  }

  private async simulateLoad(uri: string, choice: ChipChoice): Promise<unknown> {
    const report = await this.withBuilt(uri, (design) =>
      design.query("load", this.chipRequest(uri, choice)),
    );
    // A code lens names no chip, and its editor shows no result.
    if (choice.chip === undefined) {
      const message = report.failure
        ? `The chip does not load: ${report.failure.reason}.`
        : `The chip loads with ${count(report.repairs.length, "repair")}.`;
      this.host.tell(
        this.host.connection.sendNotification(ShowMessageNotification.type, {
          type: MessageType.Info,
          message,
        }),
      );
    }
    return report;
  }

  private listenToViewer(): void {
    const { host, workspace } = this;
    onRequest(this.host, "cya/scene", async ({ uri, size }) => {
      const preview = this.preview(uri, size);
      return preview
        ? { fabric: sceneFabric(preview.graph, preview.architecture, basename(host.pathOf(uri))) }
        : this.withDesign(uri, (design) => design.query("scene", undefined));
    });
    onRequest(this.host, "cya/switches", ({ uri, size, x, y }) => {
      const preview = this.preview(uri, size);
      return preview
        ? switchesAt(preview.graph, x, y)
        : this.withDesign(uri, (design) => design.query("switches", { x, y }));
    });
    onRequest(this.host, "cya/resource", ({ uri, size, resource: name }) => {
      const preview = this.preview(uri, size);
      return preview
        ? resourceView(preview.graph, preview.architecture, name)
        : this.withDesign(uri, (design) => design.query("resource", { name }));
    });
    onRequest(this.host, "cya/inside", ({ uri, size, x, y }) => {
      const preview = this.preview(uri, size);
      return preview
        ? tileDiagram(preview.architecture, preview.graph.grid, { x, y })
        : this.withDesign(uri, (design) => design.query("inside", { x, y }));
    });
    onRequest(this.host, "cya/blockAt", ({ uri, position }) => {
      const source = workspace.documents.get(host.pathOf(uri))?.source;
      return source ? blockAtCursor(source, host.offsetAt(uri, position)) : null;
    });
    onRequest(this.host, "cya/net", ({ uri, net: name }) =>
      this.withDesign(uri, async (design) => {
        const { results } = design;
        const net = results?.netOfName.get(name) ?? -1;
        const lists = net < 0 ? undefined : await alternativesOfNet(design, net, NET_PATIENCE_MS);
        if (!results || !lists) return null;
        const budgets = results.budgets ?? budgetsOf(results.design, results.timing.delays);
        return netReport({ ...results, budgets }, net, lists);
      }),
    );
    onRequest(this.host, "cya/chip", ({ uri, ...choice }) =>
      this.withBuilt(uri, async (design) => {
        const request = this.chipRequest(uri, choice);
        const { delaysNs, ...view } = await design.query("chip", request);
        design.results &&= {
          ...design.results,
          chipDelays: delaysNs && { title: view.title, delaysNs },
        };
        return { ...view, defectsUri: request.defectsPath && host.uriOf(request.defectsPath) };
      }),
    );
    host.connection.onNotification("cya/hold", ({ uris }: { uris: string[] }) => {
      workspace.hold(
        uris.map((uri) => host.pathOf(uri)).filter((path) => fileKind(path) !== "architecture"),
      );
    });
  }

  private listenToEditor(): void {
    const { host, workspace } = this;
    onRequest(this.host, "cya/netAt", ({ uri, position }) => {
      const document = workspace.documents.get(host.pathOf(uri));
      const results = workspace.designOf(host.pathOf(uri))?.results;
      return (document && netAt(document, host.offsetAt(uri, position), results)?.name) ?? null;
    });
    onRequest(this.host, "cya/locateNet", ({ uri, net }) => {
      const path = host.pathOf(uri);
      const signal = signalOfNet(workspace.designOf(path)?.results?.signals ?? [], net);
      if (signal) return { uri: host.uriOf(signal.path), position: signal.position };
      const mentions = mentionsOf(
        [netKey(net)],
        [workspace.documentAt(path) ?? [], workspace.relatedDocuments(path)].flat(),
      );
      const best = mentions.find(({ isDefinition }) => isDefinition) ?? mentions.at(-1);
      return best
        ? { uri: host.uriOf(best.source.path), position: positionAt(best.source, best.span.start) }
        : null;
    });
    onRequest(this.host, "cya/toggleDefect", ({ uri, defectsUri, resource: name }) => {
      const source = workspace.documentAt(host.pathOf(defectsUri))?.source;
      const graph = workspace.designOf(host.pathOf(uri))?.results?.design.graph;
      const resource = parseResource(name);
      if (!source || !graph || !resource) return [];
      return toggleDefect(source, graph, resource).map(({ start, end, newText }) => ({
        start: positionAt(source, start),
        end: positionAt(source, end),
        newText,
      }));
    });
  }

  /** Nothing unless the file is an architecture. */
  private preview(uri: string, size?: PreviewSize): Preview | undefined {
    const path = this.host.pathOf(uri);
    if (fileKind(path) !== "architecture") return undefined;
    return this.previews.of(valueOrThrow(this.workspace.files.text(path)), size);
  }

  private chipRequest(uri: string, { defectsUri, ...choice }: ChipChoice): ChipRequest {
    const isOwnMap =
      choice.chip === undefined &&
      choice.failingAfter === undefined &&
      fileKind(this.host.pathOf(uri)) === "defects";
    const map = defectsUri ?? (isOwnMap ? uri : undefined);
    return { ...choice, defectsPath: map && this.host.pathOf(map) };
  }

  private withDesign<T>(uri: string, request: (design: LiveDesign) => Promise<T>): Promise<T> {
    return this.workspace.using(this.host.pathOf(uri), (design) => {
      if (!design)
        throw new QueryFailure(
          "This file belongs to no design. Open a netlist, a project or a bitstream.",
        );
      return request(design);
    });
  }

  private withBuilt<T>(uri: string, request: (design: LiveDesign) => Promise<T>): Promise<T> {
    return this.withDesign(uri, async (design) => {
      await design.built();
      return request(design);
    });
  }
}
