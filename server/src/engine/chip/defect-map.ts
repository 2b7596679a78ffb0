/** Between a chip and the list of its defects. */
import { defineRules } from "../../base/diagnostic";
import { type DefectEntry, DEFECTS_RULES } from "../../formats/defects/defects";
import type { Findings } from "../../formats/findings";
import {
  indexOf,
  isLutPart,
  KNOWN_DEFECT_KINDS,
  lutBehind,
  Part,
  partOf,
  type Resource,
  resourceName,
  type Site,
  siteAt,
  siteName,
  xOf,
  yOf,
} from "../../formats/resource-name";
import type { RoutedDesign } from "../cad/design";
import { buildGraph } from "../fabric/build-graph";
import {
  edgeBetween,
  hasLut,
  nodeAt,
  nodeCount,
  NodeFlag,
  type NodeId,
  nodeThrough,
  NONE,
  type RoutingGraph,
  targetsOf,
} from "../fabric/graph";
import { trackProblem } from "../fabric/graph-size";
import type { Chip } from "./chip";
import { DEFECTS_BY_KIND, switchBetween, type Visitor } from "./defect-kinds";
import { Exposure } from "./exposure";
import { LutParts, partProblem } from "./lut-damage";

export const DEFECT_MAP_RULES = defineRules({
  "unknown-resource": [
    "error",
    "A file names a wire, pin, LUT or switch that the fabric does not have.",
  ],
  "former-resource": [
    "warning",
    "A defect map names a resource that only the simpler graph of bitstream format 1 has.",
  ],
  "no-such-lut": ["warning", "A defect map names the LUT behind a pin that no LUT drives."],
});

/** Every defect on the whole die, by kind and then by place. The parts of LUTs need their size. */
export function listDefects(graph: RoutingGraph, chip: Chip, lutSize?: number): Resource[] {
  const parts = lutSize === undefined ? undefined : new LutParts(lutSize, chip.kinds);
  const exposure = new Exposure(graph, chip.kinds);
  const found = new Map<string, Resource>();
  const collect: Visitor = (resource, area) => {
    if (chip.isBad(resource, area)) found.set(resourceName(resource), resource);
    return false;
  };
  for (let node = 0; node < nodeCount(graph); node++) {
    const part = partOf(graph.site[node]);
    if (part === Part.source || part === Part.sink) continue;
    exposure.visitNode(node, collect);
    if (part === Part.output && hasLut(graph, node)) {
      exposure.visitLut(node, collect);
      for (const bad of parts?.badAt(lutBehind(graph.site[node]), chip) ?? [])
        found.set(resourceName(bad), bad);
    }
    if (part === Part.input) continue;
    for (const next of targetsOf(graph, node)) exposure.visitSwitch(node, next, collect);
  }
  const otherOf = (resource: Resource): number => ("other" in resource ? resource.other : 0);
  return [...found.values()].sort(
    (a, b) =>
      KNOWN_DEFECT_KINDS.indexOf(a.kind) - KNOWN_DEFECT_KINDS.indexOf(b.kind) ||
      a.site - b.site ||
      otherOf(a) - otherOf(b),
  );
}

/** The node of a wire or pin, or the output pin of a LUT. */
export function nodeOfSite(graph: RoutingGraph, site: Site): NodeId {
  if (partOf(site) !== Part.lut) return nodeThrough(graph, site);
  return nodeAt(graph, siteAt(Part.output, xOf(site), yOf(site), indexOf(site)));
}

/** The one spelling of a resource that chips know it by, or why the fabric has no such thing. */
export function resolveResource(graph: RoutingGraph, resource: Resource): Resource | string {
  const sites = "other" in resource ? [resource.site, resource.other] : [resource.site];
  const nodes = sites.map((site) => nodeOfSite(graph, site));
  if (nodes.includes(NONE)) {
    const { grid, tracks } = graph;
    const size = `${grid.width} by ${grid.height} tiles with ${tracks.base + tracks.reserved} tracks`;
    return `The fabric has no ${siteName(sites[nodes.indexOf(NONE)])}. It is ${size}.`;
  }
  if (isLutPart(resource)) return hasLut(graph, nodes[0]) ? resource : "No LUT drives this pin.";
  if (resource.kind !== "lut" && sites.some((site) => partOf(site) === Part.lut)) {
    return "A LUT has no switches of its own. Name its output pin.";
  }
  if (resource.kind === "switch") {
    if (edgeBetween(graph, nodes[0], nodes[1]) !== NONE)
      return switchBetween(graph, nodes[0], nodes[1]);
    return `No switch leads from ${siteName(sites[0])} to ${siteName(sites[1])}.`;
  }

  const ends = nodes.map((node) => graph.site[node]);
  let match: Resource | undefined;
  const accept: Visitor = (candidate) => {
    const isMatch =
      !("other" in candidate) ||
      [candidate.site, candidate.other].every((site) => ends.includes(site));
    if (isMatch) match = candidate;
    return isMatch;
  };
  const { expose, misplaced } = DEFECTS_BY_KIND[resource.kind];
  expose(graph, NONE, nodes[0], accept);
  return match ?? misplaced ?? `The fabric has no such ${resource.kind}.`;
}

/** The entries that the fabric has. Each of the others is reported. */
export function resolveDefects(
  findings: Findings,
  design: Pick<RoutedDesign, "architecture" | "graph" | "imported">,
  entries: readonly DefectEntry[],
): DefectEntry[] {
  const { architecture, graph } = design;
  const stuck = new Set<string>();
  let former: RoutingGraph | undefined;
  const wasInFormat1 = (resource: Resource): boolean => {
    const inFormat1 = architecture.tiling && architecture.inFormat1;
    if (!inFormat1 || trackProblem(inFormat1, graph.grid, graph.tracks)) return false;
    former ??= buildGraph(inFormat1, graph.grid, graph.tracks);
    return typeof resolveResource(former, resource) !== "string";
  };
  return entries.flatMap(({ resource, span }) => {
    // Release 0.1 saw a LUT behind every pin of a hard block, and the maps that it saved still open.
    if (
      resource.kind === "lut" &&
      graph.flags[nodeOfSite(graph, resource.site)] & NodeFlag.withoutLut
    ) {
      const message = `No LUT drives this pin, so ${siteName(resource.site)} is passed over.`;
      findings.add(DEFECT_MAP_RULES["no-such-lut"], span, message);
      return [];
    }
    if (isLutPart(resource) && resource.stuckAt !== undefined) {
      const opposite = resourceName({ ...resource, stuckAt: resource.stuckAt ? 0 : 1 });
      if (stuck.add(resourceName(resource)).has(opposite))
        findings.add(DEFECTS_RULES["defects-syntax"], span, `An earlier line says ${opposite}.`);
    }
    const resolved = partProblem(design, resource) ?? resolveResource(graph, resource);
    if (typeof resolved !== "string") return { resource: resolved, span };
    if (!isLutPart(resource) && wasInFormat1(resource)) {
      const message = `${resolved} Release 0.1 built this architecture more simply, and had it. It is passed over.`;
      findings.add(DEFECT_MAP_RULES["former-resource"], span, message);
    } else findings.add(DEFECT_MAP_RULES["unknown-resource"], span, resolved);
    return [];
  });
}
