/** Turns the walks of a `.route` file into one path for each connection, exactly as VPR routed it. */
import { groupByKey, type Rows, rowsOf } from "../../../base/rows";
import { indexOf, Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import { quoted } from "../../../formats/suggest";
import type { RoutedNet, RouteFile, RouteStep } from "../../../formats/vpr/route";
import { NODE_TYPES } from "../../../formats/vpr/rr-graph";
import {
  edgeBetween,
  isWire,
  nodeCount,
  type NodeId,
  NONE,
  type RoutingGraph,
} from "../../fabric/graph";
import { NO_NET } from "../../netlist/netlist";
import type { Connections } from "../connections";
import type { Placement } from "../design";
import type { ImportedLogic } from "./import-logic";
import { mismatch, type ParsedFile } from "./mismatch";

export interface ImportedRoutes {
  readonly connections: Connections;
  readonly paths: Rows;
  /** By connection: as `I[2]`, where the file names its input pin; and its place among the net's pins. */
  readonly pinNames: readonly (string | undefined)[];
  readonly netPins: readonly number[];
}

export interface RouteContext {
  readonly logic: ImportedLogic;
  readonly placement: Placement;
  readonly graph: RoutingGraph;
  readonly paths: Record<"netlist" | "place" | "graph", string>;
}

interface Branch {
  readonly path: NodeId[];
  readonly pin: RouteStep;
  readonly end: RouteStep;
}

export function importRoutes(route: ParsedFile<RouteFile>, context: RouteContext): ImportedRoutes {
  const { logic, paths } = context;
  const blockAt = blockFinder(context);
  const routed = route.file.nets.flatMap((walk) => {
    const net = logic.netNamed(walk.name.text);
    if (net === NO_NET)
      throw mismatch(
        route.source,
        walk.name,
        paths.netlist,
        `the netlist has no net ${quoted(walk.name.text)}`,
      );
    const branches = branchesOf(route, walk, context);
    if (branches.length > 0 && blockAt(walk.steps[0].id, logic.driver[net]) === NONE) {
      throw mismatch(
        route.source,
        walk.steps[0].span,
        paths.place,
        `the driver of ${quoted(walk.name.text)} is placed elsewhere`,
      );
    }
    const readers = branches.map((branch) => {
      const sink = blockAt(branch.end.id, undefined, walk.name.text);
      if (sink === NONE)
        throw mismatch(
          route.source,
          branch.end.span,
          paths.place,
          `no block that reads ${quoted(walk.name.text)} is placed here`,
        );
      return { ...branch, net, sink };
    });
    return readers.sort((a, b) => a.sink - b.sink);
  });
  const { starts, items } = groupByKey(
    routed.map(({ net }) => net),
    logic.driver.length,
  );
  const ordered = Array.from(items, (at) => routed[at]);
  return {
    connections: {
      first: starts,
      driver: logic.driver,
      net: items.map((at) => routed[at].net),
      sink: items.map((at) => routed[at].sink),
    },
    paths: rowsOf(ordered.map(({ path }) => path)),
    pinNames: ordered.map(({ pin }) => pin.pinName?.replace(/^[^.]*\./, "")),
    netPins: ordered.map(({ end }) => end.netPin ?? 0),
  };
}

/** Finds the block on a source's or sink's tile: the given one, or one that reads the net and has not been reached. */
function blockFinder({
  logic,
  placement,
  graph,
}: RouteContext): (node: NodeId, block?: number, net?: string) => number {
  const byTile = new Map<string, number[]>();
  placement.x.forEach((x, block) =>
    byTile.set(`${x} ${placement.y[block]}`, [
      ...(byTile.get(`${x} ${placement.y[block]}`) ?? []),
      block,
    ]),
  );
  const entering = logic.blocks.map(
    (block) =>
      block?.element
        ?.all("inputs", "clocks")
        .flatMap((group) =>
          group.children.flatMap((port) => port.words().map(({ text }) => text)),
        ) ?? [],
  );
  /** A block of several tiles is placed by its lowest, leftmost one. */
  const blocksUnder = (x: number, y: number): number[] => {
    for (let left = x; left >= 0; left--) {
      for (let below = y; below >= 0; below--) {
        const blocks = byTile.get(`${left} ${below}`);
        if (blocks && (below > 0 || y === 0)) return blocks;
      }
    }
    return [];
  };
  return (node, block, net) => {
    const here = blocksUnder(xOf(graph.site[node]), yOf(graph.site[node])).toSorted(
      (a, b) => placement.slot[a] - placement.slot[b],
    );
    const found = here.find((other) =>
      net === undefined ? other === block : entering[other].includes(net),
    );
    if (found !== undefined && net !== undefined && here.length > 1)
      entering[found].splice(entering[found].indexOf(net), 1);
    return found ?? NONE;
  };
}

function branchesOf(
  { source }: ParsedFile<RouteFile>,
  { steps }: RoutedNet,
  { graph, paths }: RouteContext,
): Branch[] {
  const differs = ({ span }: RouteStep, what: string): Error =>
    mismatch(
      source,
      span,
      paths.graph,
      `${what}. It may have been routed on another graph, or at another width than ${graph.tracks.base}`,
    );
  const parent = new Map<NodeId, NodeId>();
  const branches: Branch[] = [];
  steps.forEach((step, at) => {
    const { id } = step;
    if (id >= nodeCount(graph)) throw differs(step, `the graph has no node ${id}`);
    const site = graph.site[id];
    const isThere =
      NODE_TYPES[partOf(site)] === step.type &&
      (!isWire(graph, id) ||
        (xOf(site) === step.x && yOf(site) === step.y && indexOf(site) === step.index));
    if (!isThere) throw differs(step, `node ${id} of the graph is not this ${step.type}`);
    const previous = steps[at - 1];
    if (at === 0 || previous.type === "SINK") {
      if (at === 0 ? step.type !== "SOURCE" : !parent.has(id))
        throw differs(step, "this branch does not start on its net");
      if (at === 0) parent.set(id, NONE);
      return;
    }
    if (edgeBetween(graph, previous.id, id) === NONE)
      throw differs(step, `the graph has no edge from ${previous.id} to ${id}`);
    if (partOf(site) !== Part.sink) return void (parent.has(id) || parent.set(id, previous.id));
    const path: NodeId[] = [];
    for (let node = previous.id; node !== steps[0].id; node = parent.get(node) ?? steps[0].id)
      path.unshift(node);
    branches.push({ path, pin: previous, end: step });
  });
  const last = steps.at(-1);
  if (last && last.type !== "SINK")
    throw mismatch(
      source,
      last.span,
      paths.graph,
      "this net ends before a sink, as if the file were cut short",
    );
  return branches;
}
