/** Where each element sits in its cluster. A LUT is known by the output pin that it is tied to. */
import { Memo } from "../../base/memo";
import { type Rows, rowsOf } from "../../base/rows";
import { Part } from "../../formats/resource-name";
import { type BlockDesign, isBlockDesign, sitedBlockOf, wiresOf } from "../cad/blocks/block-design";
import { nodeOfPin } from "../cad/blocks/block-pins";
import { fanoutOf } from "../cad/connections";
import { hasPlainClusters, type RoutedDesign, spotOfBlock } from "../cad/design";
import { outputOf } from "../cad/pack/packing";
import type { InnerPin } from "../fabric/blocks/block-graph";
import { pinSite } from "../fabric/floorplan";
import { nodeAt, type NodeId, NONE } from "../fabric/graph";
import { PinAccess } from "../fabric/tiled/tiling";
import type { NetId } from "../netlist/netlist";
import { lutHomesIn, type LutMove } from "./lut-moves";

export interface LutSites {
  /** By net: the pin of the LUT or pad that drives it in the base configuration, or `NONE`. */
  readonly home: Int32Array;
  /** By plain cluster: the pins of the LUTs that are left over. Any of its LUTs can move there. */
  readonly vacant: Rows;
  /** In filled blocks, by net and then by pin: where its LUT can move. */
  readonly moves?: ReadonlyMap<NetId, ReadonlyMap<NodeId, LutMove>>;
}

const SITES = new Memo<LutSites>();

/** The base route has fixed the sites of the LUTs whose nets leave. The others take what is left. */
export function lutSitesOf(design: RoutedDesign): LutSites {
  const { netlist, packing, connections, graph, paths } = design;
  const home = connections.driver.map((_, net) =>
    fanoutOf(connections, net) > 0 ? paths.items[paths.starts[connections.first[net]]] : NONE,
  );
  if (isBlockDesign(design)) return SITES.get(design.paths, "", () => innerSites(design, home));
  // We do not know which LUTs of an imported block could stand in for each other.
  if (!hasPlainClusters(design)) return { home, vacant: rowsOf(packing.map(() => [])) };
  const vacant = packing.map((elements, cluster) => {
    const nets = elements.map((element) => outputOf(netlist, element));
    const taken = new Set(nets.map((net) => home[net]));
    const spot = spotOfBlock(design, cluster);
    const free: NodeId[] = spot.outputs
      .map((pin) => nodeAt(graph, pinSite(spot, Part.output, pin)))
      .filter((pin) => !taken.has(pin));
    for (const net of nets) if (home[net] === NONE) home[net] = free.shift() ?? NONE;
    return free;
  });
  return { home, vacant: rowsOf(vacant) };
}

function innerSites(design: RoutedDesign & BlockDesign, home: Int32Array): LutSites {
  const moves = new Map<NetId, Map<NodeId, LutMove>>();
  design.packing.forEach((elements, block) => {
    const nodes: NodeId[] = [];
    const nodeOf = (pin: InnerPin): NodeId =>
      (nodes[pin] ??= nodeOfPin(design, design.graph, block, pin));
    const { access } = sitedBlockOf(design, block);
    const isRouted = ({ exit }: { exit: InnerPin }): boolean =>
      (access[exit] & PinAccess.channels) !== 0;
    const homes = elements.length > 0 ? lutHomesIn(design.netlist, wiresOf(design, block)) : [];
    for (const { net, exit, moves: own } of homes.filter(isRouted)) {
      home[net] = nodeOf(exit);
      moves.set(net, new Map(own.filter(isRouted).map((move) => [nodeOf(move.exit), move])));
    }
  });
  return { home, vacant: rowsOf(design.packing.map(() => [])), moves };
}

/**
 * By net: the sites to try, home first, for a LUT that only its own cluster reads. No path would
 * ever move such a LUT, so it has alternatives of its own.
 */
export function localLutChoices(design: RoutedDesign, limit: number): Rows {
  const { netlist, packing, connections } = design;
  const { home, vacant, moves } = lutSitesOf(design);
  const choices = netlist.netNames.map((): NodeId[] => []);
  for (const [net, pins] of moves ?? [])
    if (fanoutOf(connections, net) === 0)
      choices[net] = [home[net], ...[...pins.keys()].slice(0, limit)];
  (moves ? [] : packing).forEach((elements, cluster) => {
    const spare = [
      ...vacant.items.subarray(vacant.starts[cluster], vacant.starts[cluster + 1]),
    ].reverse();
    for (const element of elements) {
      const net = outputOf(netlist, element);
      if (fanoutOf(connections, net) > 0 || home[net] === NONE) continue;
      choices[net] = [home[net], ...spare.slice(0, limit)];
      // The next one starts with another spare, so that two bad LUTs do not want the same.
      spare.push(...spare.splice(0, 1));
    }
  });
  return rowsOf(choices);
}
