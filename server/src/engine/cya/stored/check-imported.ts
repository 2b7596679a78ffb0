/** Whether the parts of a stored import fit each other, so that no index leads astray. */
import { MAX_INDEX, Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import { blockCount } from "../../cad/connections";
import type { ImportedDesign } from "../../cad/design";
import { nodeCount, NONE, type RoutingGraph } from "../../fabric/graph";
import { readerPins } from "../../netlist/reader-pins";

type Numbers = ArrayLike<number> & Iterable<number>;

/** Names the first part that does not fit. */
export function importProblem(design: ImportedDesign): string | undefined {
  const checks: Record<string, (design: ImportedDesign) => boolean> = {
    graph: ({ graph }) => hasSoundNodes(graph) && hasSoundEdges(graph),
    netlist: hasSoundNetlist,
    connections: hasSoundConnections,
    placement: hasSoundBlocks,
    timing: hasSoundTiming,
    wiring: hasSoundWiring,
    "notes for VPR": hasSoundDetails,
  };
  const [part] = Object.entries(checks).find(([, holds]) => !holds(design)) ?? [];
  return part && `a number in its ${part} is out of range`;
}

function areBelow(values: Numbers, end: number, lowest = 0): boolean {
  for (const value of values) if (value < lowest || value >= end) return false;
  return true;
}

function haveLength(length: number, ...lists: ArrayLike<unknown>[]): boolean {
  return lists.every((list) => list.length === length);
}

/** The starts of `rows` rows that share out `items` items. */
function areStarts(starts: Int32Array, rows: number, items: number): boolean {
  return (
    starts.length === rows + 1 &&
    starts[rows] === items &&
    starts.every((start, row) => (row === 0 ? start === 0 : start >= starts[row - 1]))
  );
}

function hasSoundNodes(graph: RoutingGraph): boolean {
  const { site, xHigh, yHigh, flags, resistance, capacitance, bySite, grid, twists } = graph;
  return (
    haveLength(site.length, xHigh, yHigh, flags, resistance, capacitance, bySite) &&
    areBelow(xHigh, grid.width + 2) &&
    areBelow(yHigh, grid.height + 2) &&
    site.every((at, node) => xOf(at) <= xHigh[node] && yOf(at) <= yHigh[node]) &&
    (!twists || areStarts(twists.starts, twists.starts.length - 1, twists.items.length)) &&
    areBelow(twists?.items ?? [], MAX_INDEX + 1) &&
    areBelow(bySite, site.length) &&
    bySite.every((node, rank) => rank === 0 || site[node] > site[bySite[rank - 1]])
  );
}

function hasSoundEdges(graph: RoutingGraph): boolean {
  const { site, firstEdge, firstPinEdge, target, switchType } = graph;
  const hasPinsLast = (firstPin: number, node: number): boolean => {
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++)
      if ((partOf(site[target[edge]]) === Part.input) !== edge >= firstPin) return false;
    return firstPin >= firstEdge[node] && firstPin <= firstEdge[node + 1];
  };
  return (
    areStarts(firstEdge, site.length, target.length) &&
    haveLength(site.length, firstPinEdge) &&
    haveLength(target.length, switchType) &&
    areBelow(target, site.length) &&
    areBelow(switchType, graph.switches.length) &&
    firstPinEdge.every(hasPinsLast)
  );
}

function hasSoundNetlist({ netlist, architecture }: ImportedDesign): boolean {
  const { netNames, inputs, outputs, luts, latches, hardBlocks } = netlist;
  const areNets = (nets: Numbers): boolean => areBelow(nets, netNames.length);
  return (
    areNets(inputs) &&
    areNets([...outputs, ...hardBlocks.flatMap(({ pins }) => pins)].map(({ net }) => net)) &&
    luts.every(
      ({ inputs, output, table }) =>
        areNets([...inputs, output]) &&
        inputs.length <= architecture.cluster.lutSize &&
        table >> BigInt(2 ** inputs.length) === 0n,
    ) &&
    latches.every(
      ({ input, output, clock }) =>
        areNets([input, output]) && areBelow([clock], netNames.length, NONE),
    )
  );
}

function hasSoundConnections({ netlist, packing, connections }: ImportedDesign): boolean {
  const { first, driver, net, sink } = connections;
  const [nets, blocks] = [netlist.netNames.length, blockCount(netlist, packing)];
  return (
    areStarts(first, nets, net.length) &&
    haveLength(nets, driver) &&
    haveLength(net.length, sink) &&
    areBelow(driver, blocks, NONE) &&
    areBelow(sink, blocks) &&
    net.every((own, at) => first[own] <= at && at < first[own + 1] && driver[own] !== NONE)
  );
}

function hasSoundBlocks({ netlist, packing, placement, graph }: ImportedDesign): boolean {
  const { x, y, slot } = placement;
  const isCell = ({ lut, latch }: (typeof packing)[number][number]): boolean =>
    lut === NONE
      ? areBelow([latch], netlist.latches.length)
      : latch === NONE && areBelow([lut], netlist.luts.length);
  return (
    packing.every((elements) => elements.every(isCell)) &&
    haveLength(blockCount(netlist, packing), x, y, slot) &&
    areBelow(x, graph.grid.width + 2) &&
    areBelow(y, graph.grid.height + 2)
  );
}

function hasSoundTiming({ netlist, connections, timingGraph }: ImportedDesign): boolean {
  const { launch, from, to, delay, connection, cuts, ends } = timingGraph;
  const pins = ends ? [...ends.launches, ...ends.captures] : [];
  return (
    (!ends || haveLength(netlist.outputs.length, ends.outputs)) &&
    areBelow(ends?.outputs ?? [], launch.length, NONE) &&
    areBelow(
      pins.map(({ vertex }) => vertex),
      launch.length,
    ) &&
    areBelow(
      pins.flatMap(({ clock, cell }) => [clock, cell]),
      netlist.netNames.length,
      NONE,
    ) &&
    areBelow(
      pins.map((pin) => pin.clockConnection),
      connections.net.length,
      NONE,
    ) &&
    launch.length >= netlist.netNames.length &&
    haveLength(from.length, to, delay, connection) &&
    [from, to, cuts.flatMap((arc) => [arc.from, arc.to])].every((ends) =>
      areBelow(ends, launch.length),
    ) &&
    [connection, cuts.map((arc) => arc.connection)].every((used) =>
      areBelow(used, connections.net.length, NONE),
    )
  );
}

function hasSoundWiring({ netlist, connections, imported: { wiring } }: ImportedDesign): boolean {
  return (
    !wiring ||
    (haveLength(readerPins(netlist).length, wiring.connection, wiring.net) &&
      areBelow(wiring.connection, connections.net.length, NONE) &&
      areBelow(wiring.net, netlist.netNames.length, NONE))
  );
}

function hasSoundDetails({
  netlist,
  connections,
  placement,
  graph,
  imported,
}: ImportedDesign): boolean {
  const { blockNames, graphExtras, routeNets, netPins } = imported;
  return (
    haveLength(placement.x.length, blockNames) &&
    haveLength(graph.switches.length, graphExtras.switches) &&
    graphExtras.segments.length <= nodeCount(graph) &&
    haveLength(connections.net.length, netPins) &&
    routeNets.every(({ net }) => areBelow([net], netlist.netNames.length))
  );
}
