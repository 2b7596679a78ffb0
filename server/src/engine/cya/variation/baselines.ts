/** Static routes to set CYA against. Resources keep their names, so a chip is the same chip for all. */
import { UsageError } from "../../../base/diagnostic";
import { UNWATCHED } from "../../../base/progress";
import type { RoutedDesign } from "../../cad/design";
import { route } from "../../cad/route/pathfinder";
import { timingGraphOf } from "../../cad/timing/timing-graph";
import type { Architecture, Pin } from "../../fabric/architecture";
import { buildGraph } from "../../fabric/build-graph";
import { withDerivedDelays } from "../../fabric/derived-delays";
import { isReserved, isWire, nodeAt, NONE, type RoutingGraph, targetsOf } from "../../fabric/graph";
import { GraphBuilder } from "../../fabric/graph-builder";
import { pathListsOf } from "../alternatives/alternatives";
import { type Bitstream, bitstreamOf } from "../bitstream";

function staticBitstream(design: RoutedDesign): Bitstream {
  return bitstreamOf(design, pathListsOf(Array.from(design.connections.net, () => [])), 0);
}

/**
 * The base route on the same fabric without reserved tracks, spare pins or spare LUTs. Its tiles
 * are smaller, its wires have fewer taps, and less of it leaks.
 */
export function withoutSpares(bitstream: Bitstream): Bitstream {
  const { netlist, packing, connections, graph } = bitstream;
  const architecture = withoutSparePins(bitstream.architecture);
  if (architecture === bitstream.architecture)
    return staticBitstream({ ...bitstream, graph: baseSwitchesOf(graph, graph) });
  const smaller = buildGraph(architecture, graph.grid, { ...graph.tracks, reserved: 0 });
  const { delay, launch } = timingGraphOf(netlist, packing, connections, architecture.delays);
  return staticBitstream({
    ...bitstream,
    architecture,
    graph: baseSwitchesOf(graph, smaller),
    timingGraph: { ...bitstream.timingGraph, delay, launch },
  });
}

function withoutSparePins(architecture: Architecture): Architecture {
  const { cluster, technology } = architecture;
  if (![...cluster.inputs, ...cluster.outputs].some(({ spare }) => spare)) return architecture;
  const base = (pins: readonly Pin[]): Pin[] => pins.filter(({ spare }) => !spare);
  const inputs = base(cluster.inputs);
  const changed = {
    ...architecture,
    cluster: { ...cluster, inputs, outputs: base(cluster.outputs) },
  };
  return technology ? withDerivedDelays(changed, technology) : changed;
}

/** Nodes keep their numbers, so that paths stay valid. Their loads are those of `loadedAs`. */
function baseSwitchesOf(graph: RoutingGraph, loadedAs: RoutingGraph): RoutingGraph {
  const builder = new GraphBuilder();
  graph.site.forEach((site, node) => {
    const twin = loadedAs === graph ? node : nodeAt(loadedAs, site);
    builder.addNode(site, {
      xHigh: graph.xHigh[node],
      yHigh: graph.yHigh[node],
      flags: graph.flags[node],
      resistance: twin === NONE ? 0 : loadedAs.resistance[twin],
      capacitance: twin === NONE ? 0 : loadedAs.capacitance[twin],
    });
    if (isReserved(graph, node)) return;
    targetsOf(graph, node).forEach((to, rank) => {
      if (!isReserved(graph, to))
        builder.addEdge(node, to, graph.switchType[graph.firstEdge[node] + rank]);
    });
  });
  const tracks = { ...graph.tracks, reserved: 0 };
  return { ...builder.finish(graph.grid, tracks, loadedAs.switches), twists: graph.twists };
}

/** Appendix A.2: the design routed again, with the reserved tracks open to it. Spare pins stay closed. */
export function withTracksUnlocked(bitstream: Bitstream): Bitstream {
  const { graph, imported } = bitstream;
  if (imported)
    throw new UsageError(
      "There is no method unlocked here: an imported routing is not made again.",
    );
  const closed = new Set(
    [...graph.site.keys()].filter((node) => isReserved(graph, node) && !isWire(graph, node)),
  );
  const { paths, isLegal } = route(bitstream, graph, {
    progress: UNWATCHED,
    isPatient: true,
    closed,
  });
  return staticBitstream(isLegal ? { ...bitstream, paths } : bitstream);
}
