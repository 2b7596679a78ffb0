import { count, levelText, percent } from "../../../base/wording";
import { connectionsOfNet, fanoutOf, kindOf } from "../../../engine/cad/connections";
import { basePath, hasPlainClusters, netNameOf, typeNameOf } from "../../../engine/cad/design";
import { treeDelays } from "../../../engine/cad/timing/elmore";
import { nodeOfSite, resolveResource } from "../../../engine/chip/defect-map";
import { partProblem } from "../../../engine/chip/lut-damage";
import type { AlternativeLists } from "../../../engine/cya/alternatives/alternatives";
import { isReserved, wireLength } from "../../../engine/fabric/graph";
import {
  type DefectKind,
  isLutPart,
  type Resource,
  resourceName,
} from "../../../formats/resource-name";
import { sinkText } from "../../../protocol/sinks";
import type { LiveResults } from "../../../runtime/live/results";
import { pathNames } from "../../../runtime/reports/net-report";
import { sinkPlaceOf, tileName } from "../../../runtime/reports/readers";
import { code, ns } from "../markdown";
import { describeLut, describeTolerance } from "./lut-tolerance";
import { describeSlack, describeWorstSlack, slackNs } from "./slack";
import { connectionsOn } from "./targets";

/** A hover has room for about twelve lines. The viewer and `cya net` have the rest. */
const SINKS_SHOWN = 3;
const STEPS_SHOWN = 5;

export const STALE_NOTE = "**These figures are stale:** they are from before the last edit.";

/** Paragraphs on a net's routes. `lists` is missing while its alternatives are still to be found. */
export function describeRouting(
  results: LiveResults,
  net: number,
  lists: AlternativeLists | undefined,
): string[] {
  const { design, estimate, isIncremental } = results;
  const { connections } = design;
  const driver = connections.driver[net];
  const block =
    kindOf(design, driver) !== "cluster"
      ? "Pad"
      : hasPlainClusters(design)
        ? "Cluster"
        : `Block ${code(typeNameOf(design, driver))}`;
  const place = `${block} at ${code(tileName(design, driver))}`;
  const fanout = fanoutOf(connections, net);
  const tolerance = describeTolerance(design, net);
  if (fanout === 0)
    return [`${place} · not routed · ${describeWorstSlack(results, net)}`, ...tolerance];

  const worstFirst = connectionsOfNet(connections, net).sort(
    (a, b) => slackNs(results, a) - slackNs(results, b) || 0,
  );
  const paragraphs = [
    `${place} · ${count(fanout, "connection")} · ${describeWorstSlack(results, net)}${isIncremental ? " · incremental" : ""}`,
  ];
  const lines = worstFirst
    .slice(0, SINKS_SHOWN)
    .flatMap((connection, rank) => [
      `- ${describeConnection(results, connection)}`,
      ...(rank === 0
        ? describePaths(results, connection, lists?.[connection - connections.first[net]])
        : []),
    ]);
  if (fanout > SINKS_SHOWN)
    lines.push(`- ${count(fanout - SINKS_SHOWN, "more connection")}, with more slack`);
  paragraphs.push(lines.join("\n"));
  if (estimate) {
    const { point, repairShares } = estimate;
    paragraphs.push(
      `Needed repair on ${percent(repairShares[net])} of ${count(point.chips, "simulated chip")} at ${levelText(point)}.`,
    );
  }
  return [...paragraphs, ...tolerance];
}

function describeConnection(results: LiveResults, connection: number): string {
  const { design, timing, budgets, chipDelays: chip } = results;
  const onChip = chip?.delaysNs[connection]
    ? `, ${ns(chip.delaysNs[connection])} on ${chip.title}`
    : "";
  const budget = budgets ? `, budget ${ns(budgets[connection] * 1e9)}` : "";
  return `To ${sinkText(sinkPlaceOf(design, connection), code)}: delay ${ns(timing.delays[connection] * 1e9)}, ${describeSlack(slackNs(results, connection))}${budget}${onChip}`;
}

/** The base path and the first alternative. */
function describePaths(
  { design, timing }: LiveResults,
  connection: number,
  alternatives: AlternativeLists[number] | undefined,
): string[] {
  const { graph } = design;
  const steps = (path: ArrayLike<number>): string => {
    const names = pathNames(graph, path);
    if (names.length > STEPS_SHOWN) names.splice(2, names.length - 4, "…");
    return code(names.join(" "));
  };
  const base = `  - base ${steps(basePath(design, connection))}`;
  if (!alternatives) return [base, "  - its alternatives are being found"];
  if (alternatives.length === 0) return [base, "  - no alternative"];
  const extra = (treeDelays(graph, [alternatives[0]])[0] - timing.delays[connection]) * 1e9;
  const change = extra < -5e-4 ? ns(extra) : `+${ns(Math.max(0, extra))}`;
  return [
    base,
    `  - alternative 1 of ${alternatives.length} (${change}) ${steps(alternatives[0])}`,
  ];
}

const KIND_NAMES: Record<DefectKind, string> = {
  wire: "wire",
  switch: "switch",
  bridge: "bridge between two wires",
  mux: "driver of a wire or pin",
  pin: "pin",
  lut: "LUT with its flip-flop",
  inversion: "driver that inverts",
  "lut-mux": "multiplexer of a LUT",
  "lut-cell": "stuck cell of a LUT",
  "lut-input": "stuck address line of a LUT",
  "lut-ff": "flip-flop of a LUT",
};

export function describeResource(results: LiveResults | undefined, resource: Resource): string[] {
  const heading = `**${code(resourceName(resource))}** · ${KIND_NAMES[resource.kind]}`;
  if (!results) return [heading];
  const { design } = results;
  const resolved = partProblem(design, resource) ?? resolveResource(design.graph, resource);
  if (typeof resolved === "string") return [heading, resolved];
  if (isLutPart(resolved))
    return [
      heading,
      describeLut(design, resolved).at(0) ?? "The base design leaves the LUT empty.",
    ];
  const node = nodeOfSite(design.graph, resolved.site);
  const length =
    resource.kind === "wire" ? ` of ${count(wireLength(design.graph, node), "tile")}` : "";
  const users = connectionsOn(design, resolved);
  const nets = [...new Set(users.map((connection) => code(netNameOf(design, connection))))];
  return [
    heading + length + (isReserved(design.graph, node) ? ", reserved for alternatives" : ""),
    users.length === 0
      ? "No base path uses it."
      : `${count(users.length, "base path")} of ${nets.join(" and ")} ${users.length === 1 ? "uses" : "use"} it.`,
    ...(resolved.kind === "lut" ? describeLut(design, resolved) : []),
  ];
}
