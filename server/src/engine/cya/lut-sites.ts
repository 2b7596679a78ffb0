/** Where each element sits in its cluster. A LUT is known by the output pin that it is tied to. */
import { type Rows, rowsOf } from "../../base/rows";
import { Part } from "../../formats/resource-name";
import { fanoutOf } from "../cad/connections";
import { basePath, hasPlainClusters, type RoutedDesign, spotOfBlock } from "../cad/design";
import { outputOf } from "../cad/pack/packing";
import { pinSite } from "../fabric/floorplan";
import { nodeAt, type NodeId, NONE } from "../fabric/graph";

export interface LutSites {
  /** By net: the pin of the LUT or pad that drives it in the base configuration, or `NONE`. */
  readonly home: Int32Array;
  /** By cluster: the pins of the LUTs that are left over. */
  readonly vacant: Rows;
}

/** The base route has fixed the sites of the LUTs whose nets leave. The others take what is left. */
export function lutSitesOf(design: RoutedDesign): LutSites {
  const { netlist, packing, connections, graph } = design;
  const home = connections.driver.map((_, net) =>
    fanoutOf(connections, net) > 0 ? basePath(design, connections.first[net])[0] : NONE,
  );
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

/**
 * By net: the sites to try, home first, for a LUT that only its own cluster reads. No path would
 * ever move such a LUT, so it has alternatives of its own.
 */
export function localLutChoices(design: RoutedDesign, limit: number): Rows {
  const { netlist, packing, connections } = design;
  const { home, vacant } = lutSitesOf(design);
  const choices = netlist.netNames.map((): NodeId[] => []);
  packing.forEach((elements, cluster) => {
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
