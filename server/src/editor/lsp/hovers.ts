import { setTimeout } from "node:timers/promises";
import { type Hover, type MarkupContent, MarkupKind } from "vscode-languageserver";
import { connectionsOfNet } from "../../engine/cad/connections";
import { type AlternativeLists, alternativesOf } from "../../engine/cya/alternatives/alternatives";
import type { LiveDesign } from "../../runtime/live/live-design";
import { supportOf } from "../language/document";
import { describeResource, describeRouting, STALE_NOTE } from "../language/features/hover";
import { describeSignal, signalAt } from "../language/features/signals";
import { headline } from "../language/features/status";
import { netAt, resourceAt } from "../language/features/targets";
import { code, commandLink, toPlainText } from "../language/markdown";
import type { Workspace } from "../language/workspace";
import { cursorAt, type Host } from "./host";
import { planParagraphs } from "./plans";

/** How long a hover waits for the worker to find one net's alternatives. */
const PATIENCE_MS = 15;

export function markup(markdown: string, formats: readonly MarkupKind[] = []): MarkupContent {
  return formats.includes(MarkupKind.Markdown)
    ? { kind: MarkupKind.Markdown, value: markdown }
    : { kind: MarkupKind.PlainText, value: toPlainText(markdown) };
}

/** Nothing if they are not known yet and the worker is too busy to find them in time. */
export async function alternativesOfNet(
  design: LiveDesign,
  net: number,
  patienceMs: number,
): Promise<AlternativeLists | undefined> {
  const { results } = design;
  if (!results) return undefined;
  const { alternatives } = results;
  if (alternatives)
    return connectionsOfNet(results.design.connections, net).map((connection) =>
      alternativesOf(alternatives, connection),
    );
  const known = results.earlyAlternatives?.get(net);
  if (known || design.isStale) return known;
  return Promise.race([
    design.earlyAlternatives(net),
    setTimeout(patienceMs, undefined, { ref: false }),
  ]);
}

export function addHovers(host: Host, workspace: Workspace): void {
  host.connection.onHover(async (params): Promise<Hover | null> => {
    const cursor = cursorAt(host, workspace, params);
    if (!cursor) return null;
    const { document, offset, path } = cursor;
    const design = workspace.designOf(path);
    const explanation = supportOf(document).explain?.(document.source, offset, design?.results);
    const resource = resourceAt(document, offset);
    const signal =
      document.kind === "verilog" ? signalAt(document.source, offset, design?.results) : undefined;
    const net = netAt(document, offset, design?.results);
    const span = (explanation ?? resource ?? signal ?? net)?.span;
    if (!span) return null;

    const paragraphs = [
      explanation?.markdown ?? [],
      planParagraphs(workspace, cursor),
      resource ? describeResource(design?.results, resource.resource) : [],
    ].flat();
    if (signal) paragraphs.push(...describeSignal(signal));
    else if (net && document.kind !== "netlist") paragraphs.push(`**${code(net.name)}**`);
    if (net && design) paragraphs.push(...(await describeNet(design, net.name)));
    if (design?.results && design.isStale && (net || resource || signal))
      paragraphs.splice(1, 0, STALE_NOTE);
    if (net && design && host.hasViewer)
      paragraphs.unshift(
        commandLink("Show in the viewer", "cya.openViewer", {
          uri: params.textDocument.uri,
          net: net.name,
        }),
      );
    const contents = markup(
      paragraphs.join("\n\n"),
      host.capabilities.textDocument?.hover?.contentFormat,
    );
    return { contents, range: host.locationOf({ source: document.source, span }).range };
  });
}

async function describeNet(design: LiveDesign, name: string): Promise<string[]> {
  const { results } = design;
  const net = results?.netOfName.get(name);
  if (!results || net === undefined)
    return [
      design.state === "failed"
        ? "It is not routed, since the design has errors."
        : headline(design),
    ];
  if (net < 0) return ["Clean-up removed it: it is constant, or nothing needs it."];
  const own = results.design.netlist.netNames[net];
  const routing = describeRouting(results, net, await alternativesOfNet(design, net, PATIENCE_MS));
  return own === name ? routing : [`The same signal as ${code(own)}.`, ...routing];
}
