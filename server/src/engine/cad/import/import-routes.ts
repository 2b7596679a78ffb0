/** Turns the walks of a `.route` file into one path for each connection, exactly as VPR routed it. */
import { groupByKey, type Rows, rowsOf } from "../../../base/rows";
import { diagnose, InputError } from "../../../base/diagnostic";
import { Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import { quoted } from "../../../formats/suggest";
import type { RoutedNet, RouteFile, RouteStep } from "../../../formats/vpr/route";
import { VPR_RULES } from "../../../formats/vpr/rules";
import {
  edgeBetween,
  isWire,
  nodeCount,
  type NodeId,
  NONE,
  type RoutingGraph,
  twistOf,
} from "../../fabric/graph";
import { vprNameOf } from "../../fabric/import/from-rr-graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import { NO_NET } from "../../netlist/netlist";
import type { BlockId, ConnectionId, Connections } from "../connections";
import { type BlockPins, pinNameOf } from "./block-pins";
import type { BlockPin } from "./block-tracer";
import type { ImportedLogic } from "./import-logic";
import { mismatch, type ParsedFile } from "./mismatch";

export interface ImportedRoutes {
  readonly connections: Connections;
  readonly paths: Rows;
  /** By connection: its place among the net's pins. */
  readonly netPins: readonly number[];
  /** What feeds a pin at which the packing has a net enter a block; `NONE` if no route does. */
  connectionAt(block: BlockId, pin: BlockPin): ConnectionId;
}

export interface RouteContext {
  readonly logic: ImportedLogic;
  readonly pins: BlockPins;
  readonly graph: RoutingGraph;
  readonly paths: Record<"netlist" | "place" | "graph", string>;
}

interface Branch {
  readonly path: NodeId[];
  readonly pin: RouteStep;
  readonly end: RouteStep;
}

/** Only a flat routing leads from pin to pin of one direction, on its way through a block. */
export function refuseFlatRouting({ source, file }: ParsedFile<RouteFile>): void {
  for (const { steps } of file.nets) {
    const inner = steps.find(
      ({ type }, at) =>
        at > 0 && type.endsWith("PIN") && type === steps[at - 1].type && !steps[at - 1].endsBranch,
    );
    if (!inner) continue;
    const message =
      "This is a flat routing: it goes on inside the blocks, and overrides the wiring in the packing. Only what VPR routes without flat routing can be imported.";
    throw new InputError([
      diagnose(VPR_RULES["import-unsupported"], { source, span: inner.span }, message),
    ]);
  }
}

export function importRoutes(route: ParsedFile<RouteFile>, context: RouteContext): ImportedRoutes {
  const { logic, pins, paths } = context;
  const routed = route.file.nets.flatMap((walk) => {
    const net = logic.netNamed(walk.name.text);
    if (net === NO_NET)
      throw mismatch(
        route.source,
        walk.name,
        paths.netlist,
        `the netlist has no net ${quoted(walk.name.text)}`,
      );
    const misplaced = ({ span }: RouteStep, what: string): Error =>
      mismatch(route.source, span, paths.place, what);
    const name = quoted(walk.name.text);
    const readers = branchesOf(route, walk, context).map((branch) => {
      if (!pins.isExit(branch.path[0], logic.driver[net], net))
        throw misplaced(
          walk.steps[0],
          `the driver of ${name} is placed elsewhere, or has other pins`,
        );
      const entry = pins.entryAt(branch.pin.id, net, branch.pin.pinName);
      if (!entry) throw misplaced(branch.end, `no block that reads ${name} is placed here`);
      return { ...branch, net, sink: entry.block, entry };
    });
    return readers.sort((a, b) => a.sink - b.sink);
  });
  const { starts, items } = groupByKey(
    routed.map(({ net }) => net),
    logic.driver.length,
  );
  const ordered = Array.from(items, (at) => routed[at]);
  const feeding = new Map<string, ConnectionId>();
  // The router may swap pins that are equivalent, or serve two of them by one connection.
  for (const choice of ["equivalent", "named"] as const) {
    ordered.forEach(({ sink, entry }, connection) => {
      for (const name of entry[choice])
        if (choice === "named" || !feeding.has(`${sink} ${name}`))
          feeding.set(`${sink} ${name}`, connection);
    });
  }
  return {
    connections: {
      first: starts,
      driver: logic.driver,
      net: items.map((at) => routed[at].net),
      sink: items.map((at) => routed[at].sink),
    },
    paths: rowsOf(ordered.map(({ path }) => path)),
    netPins: ordered.map(({ end }) => end.netPin ?? 0),
    connectionAt: (block, pin) => feeding.get(`${block} ${pinNameOf(pin)}`) ?? NONE,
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
  const joined = JoinedNodes.of(graph);
  const branches: Branch[] = [];
  steps.forEach((step, at) => {
    const { id } = step;
    if (id >= nodeCount(graph)) throw differs(step, `the graph has no node ${id}`);
    const site = graph.site[id];
    const { type, ptc } = vprNameOf(graph, id);
    const isThere =
      type === step.type &&
      (!isWire(graph, id) ||
        (xOf(site) === step.x &&
          yOf(site) === step.y &&
          [ptc, ...twistOf(graph, id)].includes(step.index)));
    if (!isThere) throw differs(step, `node ${id} of the graph is not this ${step.type}`);
    const previous = steps[at - 1];
    if (at === 0 || previous.endsBranch) {
      if (at === 0 ? step.type !== "SOURCE" : !parent.has(id))
        throw differs(step, "this branch does not start on its net");
      if (at === 0) parent.set(id, NONE);
      return;
    }
    if (edgeBetween(graph, previous.id, id) === NONE)
      throw differs(step, `the graph has no edge from ${previous.id} to ${id}`);
    if (step.endsBranch && type !== "SINK" && !joined?.isAlwaysOn(previous.id, id))
      throw differs(step, `this branch ends at node ${id}, which no short or buffer leads to`);
    if (partOf(site) !== Part.sink) return void (parent.has(id) || parent.set(id, previous.id));
    const path: NodeId[] = [];
    for (let node = previous.id; node !== steps[0].id; node = parent.get(node) ?? steps[0].id)
      path.unshift(node);
    branches.push({ path, pin: previous, end: step });
  });
  const last = steps.at(-1);
  if (last && !last.endsBranch)
    throw mismatch(
      source,
      last.span,
      paths.graph,
      "this net ends before a sink, as if the file were cut short",
    );
  return branches;
}
