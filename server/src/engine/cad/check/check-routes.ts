/** Checks paths against the graph and the placement, sharing no state with the router. */
import { defineRules, type Rule } from "../../../base/diagnostic";
import { Part, partOf } from "../../../formats/resource-name";
import { pinSite } from "../../fabric/floorplan";
import {
  edgeBetween,
  isReserved,
  nodeCount,
  type NodeId,
  nodeName,
  NONE,
  sinkBehind,
} from "../../fabric/graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import type { NetId } from "../../netlist/netlist";
import { isBlockDesign } from "../blocks/block-design";
import { nodeOfPin } from "../blocks/block-pins";
import { type BlockId, type ConnectionId, connectionsOfNet } from "../connections";
import { basePath, netNameOf, type RoutedDesign, spotOfBlock } from "../design";

export const PATH_RULES = defineRules({
  "broken-path": [
    "error",
    "A path does not lead, switch by switch, from its net's driver to its sink.",
  ],
  "shared-resource": ["error", "Two base paths drive one wire or pin from different places."],
  "reserved-in-base": ["error", "A base path uses a reserved wire or a spare pin."],
  "alternative-over-base": ["error", "An alternative uses a resource of another net's base route."],
});

export interface PathFault {
  readonly rule: Rule;
  /** The node of the path that is wrong. */
  readonly step: number;
  readonly message: string;
}

export interface PathProblem extends PathFault {
  readonly connection: ConnectionId;
  /** 0 is the base path. */
  readonly alternative: number;
}

/** Whether the wiring inside a filled block lets the LUT of a net move to another output pin. */
type MoveTest = (net: NetId, pin: NodeId) => boolean;

/** Whether the path is a way from the connection's driver to its sink. */
export function pathFault(
  design: RoutedDesign,
  connection: ConnectionId,
  path: Int32Array,
  mayMoveTo: MoveTest = () => false,
): PathFault | undefined {
  const { graph } = design;
  const broken = (step: number, message: string): PathFault => ({
    rule: PATH_RULES["broken-path"],
    step,
    message,
  });
  const last = path.length - 1;
  if (last < 1) return broken(0, "A path needs an output pin and an input pin.");
  if (!startsAtDriver(design, connection, path[0], mayMoveTo)) {
    return broken(
      0,
      `${nodeName(graph, path[0])} is not an output pin of the driver of "${netNameOf(design, connection)}".`,
    );
  }
  for (let step = 1; step <= last; step++) {
    if (edgeBetween(graph, path[step - 1], path[step]) === NONE) {
      return broken(
        step,
        `No switch leads from ${nodeName(graph, path[step - 1])} to ${nodeName(graph, path[step])}.`,
      );
    }
    if (path.indexOf(path[step]) < step)
      return broken(step, `The path returns to ${nodeName(graph, path[step])}.`);
  }
  if (endsAtSink(design, connection, path[last])) return undefined;
  return broken(last, `${nodeName(graph, path[last])} is not an input pin of the sink.`);
}

/** In an imported design, the base route itself says which pins a net may use. */
function startsAtDriver(
  design: RoutedDesign,
  connection: ConnectionId,
  pin: NodeId,
  mayMoveTo: MoveTest,
): boolean {
  const { connections, graph } = design;
  const net = connections.net[connection];
  if (isBlockDesign(design) && connections.driver[net] < design.packing.length)
    return (
      pin === nodeOfPin(design, graph, connections.driver[net], design.inside.exitPin[net]) ||
      mayMoveTo(net, pin)
    );
  if (!design.imported) return isPinOf(design, pin, Part.output, connections.driver[net]);
  const own = connectionsOfNet(connections, net);
  return (
    partOf(graph.site[pin]) === Part.output &&
    own.some((other) => basePath(design, other)[0] === pin)
  );
}

function endsAtSink(design: RoutedDesign, connection: ConnectionId, pin: NodeId): boolean {
  const { connections, graph } = design;
  const block = connections.sink[connection];
  const isFilled = isBlockDesign(design) && block < design.packing.length;
  if (!design.imported && !isFilled) return isPinOf(design, pin, Part.input, block);
  const intended = isFilled
    ? nodeOfPin(design, graph, block, design.inside.entryPin[connection])
    : (basePath(design, connection).at(-1) ?? pin);
  return (
    partOf(graph.site[pin]) === Part.input && sinkBehind(graph, pin) === sinkBehind(graph, intended)
  );
}

function isPinOf(design: RoutedDesign, node: NodeId, part: Part, block: BlockId): boolean {
  const spot = spotOfBlock(design, block);
  const pins = part === Part.input ? spot.inputs : spot.outputs;
  return pins.some((pin) => pinSite(spot, part, pin) === design.graph.site[node]);
}

export function checkRoutes(design: RoutedDesign): PathProblem[] {
  const { graph, connections } = design;
  const user = new Int32Array(nodeCount(graph)).fill(NONE);
  const driver = new Int32Array(nodeCount(graph));

  const claim = (connection: ConnectionId, path: Int32Array): PathFault | undefined => {
    const net = connections.net[connection];
    for (const [step, node] of path.entries()) {
      const from = step > 0 ? path[step - 1] : NONE;
      const fault = (rule: Rule, what: string): PathFault => ({
        rule,
        step,
        message: `${nodeName(graph, node)} ${what}.`,
      });
      if (isReserved(graph, node))
        return fault(PATH_RULES["reserved-in-base"], "is reserved for alternatives");
      if (user[node] !== NONE && (connections.net[user[node]] !== net || driver[node] !== from)) {
        return fault(
          PATH_RULES["shared-resource"],
          `is already driven by a base path of "${netNameOf(design, user[node])}"`,
        );
      }
      user[node] = connection;
      driver[node] = from;
    }
    return undefined;
  };

  const problems: PathProblem[] = [];
  for (let connection = 0; connection < connections.net.length; connection++) {
    const path = basePath(design, connection);
    const fault = pathFault(design, connection, path) ?? claim(connection, path);
    if (fault) problems.push({ ...fault, connection, alternative: 0 });
  }
  return problems;
}

/** Two nets must not be on nodes that a short or a buffer joins. */
export function checkJoinedNodes(design: RoutedDesign): PathProblem[] {
  const { graph, connections } = design;
  const joined = JoinedNodes.of(graph);
  const users = new Map<NodeId, ConnectionId>();
  const problems: PathProblem[] = [];
  connections.net.forEach((net, connection) => {
    basePath(design, connection).forEach((node, step) => {
      const group = joined?.groupOf(node).at(0);
      if (group === undefined) return;
      const user = users.get(group) ?? connection;
      users.set(group, user);
      if (connections.net[user] === net) return;
      const message = `${nodeName(graph, node)} is joined to the base route of "${netNameOf(design, user)}" by a switch that is always on.`;
      problems.push({
        rule: PATH_RULES["shared-resource"],
        connection,
        alternative: 0,
        step,
        message,
      });
    });
  });
  return problems;
}
