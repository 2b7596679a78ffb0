/** Connects the logic that a repair has mapped, on all the tracks of one chip and around its defects. */
import { range } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import { UNWATCHED } from "../../../base/progress";
import { rowOf, type Rows, rowsOf } from "../../../base/rows";
import type { Resource } from "../../../formats/resource-name";
import { type ConnectionId, fanoutOf, outputPad } from "../../cad/connections";
import { packedDesign, type PlacedDesign } from "../../cad/design";
import { outputOf } from "../../cad/pack/packing";
import { route } from "../../cad/route/pathfinder";
import { constrained } from "../../cad/timing/constrain";
import { nodeOfSite } from "../../chip/defect-map";
import { buildGraph } from "../../fabric/build-graph";
import { Floorplan } from "../../fabric/floorplan";
import { isWire, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import type { Tile } from "../../fabric/grid";
import type { LutForm } from "../../netlist/lut-forms";
import type { NetId } from "../../netlist/netlist";
import { pathListsOf } from "../alternatives/alternatives";
import { type Bitstream, bitstreamOf } from "../bitstream";
import type { Tester } from "../tester";
import type { Ladder } from "./ladder";
import type { Seating } from "./seating";
import { shortenWires } from "./shorten-wires";

/** Each round closes the first defect on every path, so few are needed. */
const MOST_ROUNDS = 50;

export type Rerouted =
  | { readonly bitstream: Bitstream }
  | { readonly design: PlacedDesign; readonly unrouted: ConnectionId };

/** The bitstream is for this chip alone, and has no alternatives. */
export function reroute(
  base: Bitstream,
  { placer }: Ladder,
  seating: Seating,
  testerFor: (graph: RoutingGraph) => Tester,
): Rerouted {
  const { seats, fitting, seatOf } = seating;
  const { netlist, architecture } = base;
  const isGrown = seats.grid.width !== base.graph.grid.width;
  const graph = isGrown ? buildGraph(architecture, seats.grid, base.graph.tracks) : base.graph;
  const pads = padsOn(base, seating);
  if (placer) shortenWires(seating, placer, padsByNet(base, pads));
  const design = placer ? placedAsSeated(base, seating, pads) : base;
  const startPins = new Map(
    fitting.elements.map((element, at) => [
      outputOf(netlist, element),
      nodeOfSite(graph, seats.sites[seatOf[at]]),
    ]),
  );
  const start = placer
    ? undefined
    : keptPaths(
        base.paths,
        (path, at) => (startPins.get(base.connections.net[at]) ?? path[0]) === path[0],
      );
  const paths = routeAroundDefects(design, graph, startPins, start, testerFor(graph));
  if (typeof paths === "number") return { design, unrouted: paths };

  const { connections } = design;
  const none = pathListsOf(Array.from(connections.net, () => []));
  const lutChoices = rowsOf(
    netlist.netNames.map((_, net) =>
      fanoutOf(connections, net) > 0 ? [] : [startPins.get(net) ?? []].flat(),
    ),
  );
  const routed = bitstreamOf({ ...design, graph, paths }, none, 0);
  return { bitstream: { ...routed, lutChoices, lutForms: formsOf(seating) } };
}

function keptPaths(paths: Rows, isKept: (path: Int32Array, at: ConnectionId) => boolean): Rows {
  return rowsOf(
    range(0, paths.starts.length - 1).map((at) =>
      isKept(rowOf(paths, at), at) ? rowOf(paths, at) : [],
    ),
  );
}

/** The paths, or a connection that gets none. */
function routeAroundDefects(
  design: PlacedDesign,
  graph: RoutingGraph,
  startPins: ReadonlyMap<NetId, NodeId>,
  start: Rows | undefined,
  tester: Tester,
): Rows | ConnectionId {
  const closed = new Set<NodeId>();
  const all = range(0, design.connections.net.length);
  for (let round = 1; ; round++) {
    const options = { progress: UNWATCHED, isPatient: true, start, closed, startPins };
    const { paths, isLegal, overused } = route(design, graph, options);
    const isOverused = (node: NodeId): boolean => overused.includes(node);
    if (!isLegal)
      return all.findIndex(
        (at) => rowOf(paths, at).length === 0 || rowOf(paths, at).some(isOverused),
      );
    const broken = all.filter((at) => {
      const path = rowOf(paths, at);
      const fault = tester.testPath(at, path, 0);
      if (fault?.cause === "defect") closed.add(nodeToClose(graph, path, fault.resource));
      return fault;
    });
    if (broken.length === 0) return paths;
    if (round === MOST_ROUNDS) return broken[0];
    start = keptPaths(paths, (path) => !path.some((node) => closed.has(node)));
  }
}

/** The router closes nodes and not switches, so a bad switch costs one of its wires. */
function nodeToClose(graph: RoutingGraph, path: Int32Array, resource: Resource): NodeId {
  const sites = "other" in resource ? [resource.other, resource.site] : [resource.site];
  const named = sites.map((site) => nodeOfSite(graph, site)).filter((node) => path.includes(node));
  return named.find((node) => isWire(graph, node)) ?? named.at(0) ?? path[path.length >> 1];
}

function formsOf(seating: Seating): Map<bigint, LutForm[]> {
  const { fitting } = seating;
  const forms = new Map<bigint, LutForm[]>();
  seating.seatOf.forEach((seat, element) => {
    const { table } = fitting.cofactorsOf(element);
    const [form, known] = [fitting.formFor(element, seating.lutAt(seat)), forms.get(table) ?? []];
    if (form && form.table !== table && known.every((other) => other.table !== form.table))
      forms.set(table, [...known, form]);
  });
  return forms;
}

type PadPlace = Tile & { readonly slot: number };

/** Pads keep their places, as a board would want. Those at the top and right move out with the edge. */
function padsOn({ architecture, packing, placement }: Bitstream, { seats }: Seating): PadPlace[] {
  const [from, to] = [placement.grid, seats.grid];
  const [before, after] = [from, to].map((grid) => Floorplan.of(architecture, grid));
  return range(packing.length, placement.x.length).map((pad) => {
    const [x, y, slot] = [placement.x[pad], placement.y[pad], placement.slot[pad]];
    const place = {
      x: x > from.width ? to.width + 1 : x,
      y: y > from.height ? to.height + 1 : y,
      slot,
    };
    if (
      after.spotsAt(place.x, place.y)[slot]?.holds.join() !==
      before.spotsAt(x, y)[slot].holds.join()
    )
      throw new UsageError(
        "A larger die of this fabric has its pads elsewhere, so it has no extra rows.",
      );
    return place;
  });
}

function padsByNet({ netlist, packing }: Bitstream, pads: readonly PadPlace[]): Tile[][] {
  const byNet = netlist.netNames.map((): Tile[] => []);
  netlist.inputs.forEach((net, port) => byNet[net].push(pads[port]));
  netlist.outputs.forEach(({ net }, port) =>
    byNet[net].push(pads[outputPad(netlist, packing, port) - packing.length]),
  );
  return byNet;
}

function placedAsSeated(
  base: Bitstream,
  seating: Seating,
  pads: readonly PadPlace[],
): PlacedDesign {
  const { seats, fitting } = seating;
  const membersOf = (spot: number): number[] =>
    [...seating.membersOf(spot)].filter((at) => at !== NONE);
  const used = range(0, seats.spots.length).filter((spot) => membersOf(spot).length > 0);
  const packing = used.map((spot) => membersOf(spot).map((at) => fitting.elements[at]));
  const places = [...used.map((spot) => seats.spots[spot]), ...pads];
  const [x, y, slot] = (["x", "y", "slot"] as const).map((key) =>
    Int32Array.from(places, (place) => place[key]),
  );
  const placement = { grid: seats.grid, x, y, slot };
  return constrained(
    { ...packedDesign(base.architecture, base.netlist, packing), placement },
    base.timingGraph.constraints?.sdc,
  );
}
