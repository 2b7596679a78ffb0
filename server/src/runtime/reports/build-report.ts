import { range } from "../../base/arrays";
import { groupBy } from "../../base/group";
import { rowCount } from "../../base/rows";
import { idlePadsOf, type RoutedDesign, typeNameOf, wirelength } from "../../engine/cad/design";
import { directLinksOf } from "../../engine/cad/place/chains";
import { needOf } from "../../engine/cad/place/choose-grid";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import { alternativeCount } from "../../engine/cya/alternatives/alternatives";
import { conventionalBits, costInputsOf, cyaBits } from "../../engine/cya/costs";
import { bitstreamToPacked } from "../../engine/cya/stored/bitstream-file";
import type { OpenedBitstream } from "../../engine/cya/stored/from-document";
import type { Provenance } from "../../engine/cya/stored/to-document";
import { nanoseconds } from "../../engine/cya/units";
import type { BuildReport, DesignSummary } from "../../protocol/reports";

export function designSummary(
  design: RoutedDesign,
  { fabric, minWidth }: Provenance,
  timing = routedTiming(design),
): DesignSummary {
  const { netlist, graph } = design;
  return {
    design: netlist.name,
    fabric: fabric.path,
    luts: netlist.luts.length,
    latches: netlist.latches.length,
    clusters: needOf(design).clusters,
    blocks: blockCounts(design),
    grid: { width: graph.grid.width, height: graph.grid.height },
    tracks: { min: minWidth ?? null, ...graph.tracks },
    connections: design.connections.net.length,
    wirelength: wirelength(design),
    criticalPathNs: nanoseconds(timing.criticalPath),
    loopCuts: design.timingGraph.cuts.map(({ from }) => netlist.netNames[from]),
  };
}

function blockCounts(design: RoutedDesign): Record<string, number> {
  const names = range(0, design.placement.x.length).flatMap(
    (block) => (!idlePadsOf(design).has(block) && typeNameOf(design, block)) || [],
  );
  const groups = [...groupBy(names, (name) => name)].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(groups.map(([name, { length }]) => [name, length]));
}

export function buildReport(
  build: OpenedBitstream & Pick<BuildReport, "seconds">,
  packed = bitstreamToPacked(build),
): BuildReport {
  const { bitstream, seconds } = build;
  const { limit, alternatives, connections } = bitstream;
  const costs = costInputsOf(bitstream);
  return {
    ...designSummary(bitstream, build),
    alternatives: {
      limit,
      stored: rowCount(alternatives.paths),
      connectionsWithout: range(0, connections.net.length).filter(
        (at) => alternativeCount(alternatives, at) === 0,
      ).length,
      directLinks: directLinksOf(bitstream).length,
    },
    bits: {
      conventional: conventionalBits(costs),
      estimate: cyaBits(costs, limit),
      packed: 8 * packed.length,
    },
    seconds,
  };
}
