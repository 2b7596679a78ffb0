/**
 * Codes paths against the routing graph. A net is stored tree by tree: its base paths, then every
 * connection's first alternative, and so on. A path names the node of its tree at which it leaves
 * the earlier paths, and from there only which switch it takes at each hop.
 */
import { range } from "../../../base/arrays";
import { RowsBuilder } from "../../../base/rows";
import { BitError, BitReader, BitWriter } from "../../../formats/bitstream/bits";
import { Part, partOf } from "../../../formats/resource-name";
import { isBlockDesign, sitedBlockOf } from "../../cad/blocks/block-design";
import { nodeOfPin } from "../../cad/blocks/block-pins";
import { type BlockId, connectionsOfNet, fanoutOf, kindOf } from "../../cad/connections";
import { basePath, type PlacedDesign, spotOfBlock } from "../../cad/design";
import { BlockGraph } from "../../fabric/blocks/block-graph";
import { Floorplan, pinSite } from "../../fabric/floorplan";
import {
  edgeBetween,
  nodeAt,
  nodeCount,
  type NodeId,
  NONE,
  type RoutingGraph,
} from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { alternativesOf, pathListsOf } from "../alternatives/alternatives";
import type { Bitstream } from "../bitstream";
import type { DecodedPaths } from "./from-document";

/** The paths of one tree so far, merged where they start alike. Entry 0 is the driver's tile. */
class PrefixTree {
  readonly node: NodeId[] = [NONE];
  readonly parent: number[] = [NONE];

  clear(): void {
    this.node.length = this.parent.length = 1;
  }

  add(parent: number, node: NodeId): number {
    this.parent.push(parent);
    return this.node.push(node) - 1;
  }

  pathTo(last: number, inputPin: NodeId): NodeId[] {
    const path = [inputPin];
    for (let entry = last; entry > 0; entry = this.parent[entry]) path.push(this.node[entry]);
    return path.reverse();
  }
}

/**
 * The pins among which a path's first is chosen: those of its cluster, or of all the pads of its
 * tile. An imported block can span tiles and number its pins as it likes, so there it is any node.
 */
function pinChoices(
  design: PlacedDesign,
  graph: RoutingGraph,
  driver: BlockId,
): NodeId[] | undefined {
  if (design.imported) return undefined;
  if (isBlockDesign(design) && kindOf(design, driver) === "cluster") {
    const pins = BlockGraph.of(sitedBlockOf(design, driver).type).pinsOf(0, "output");
    return pins.map((pin) => nodeOfPin(design, graph, driver, pin));
  }
  const own = spotOfBlock(design, driver);
  const spots =
    kindOf(design, driver) === "cluster"
      ? [own]
      : Floorplan.of(design.architecture, graph.grid).spotsAt(own.x, own.y);
  return spots.flatMap((spot) =>
    spot.outputs.map((pin) => nodeAt(graph, pinSite(spot, Part.output, pin))),
  );
}

function routedNets({ connections }: PlacedDesign): number[] {
  return range(0, connections.driver.length).filter((net) => fanoutOf(connections, net) > 0);
}

/** Two blocks for each net with connections, so that a loader can skip the alternatives. */
export function encodePaths(bitstream: Bitstream): Uint8Array[] {
  const { graph, connections } = bitstream;
  const writer = new BitWriter();
  const tree = new PrefixTree();
  /** By node: its latest entry, which may be that of an earlier tree. */
  const entryOf = new Int32Array(nodeCount(graph));
  const ends = [0];

  const writePath = (path: Int32Array, pins?: readonly NodeId[]): void => {
    let entry = 0;
    let step = 0;
    const continues = (next: number): boolean =>
      tree.node[next] === path[step] && tree.parent[next] === entry;
    for (; step < path.length - 1 && continues(entryOf[path[step]]); step++)
      entry = entryOf[path[step]];
    writer.choice(entry, tree.node.length);
    for (; step < path.length; step++) {
      const isLast = step === path.length - 1;
      if (step === 0)
        writer.choice(pins?.indexOf(path[0]) ?? path[0], pins?.length ?? nodeCount(graph));
      else {
        const [first, end] = edgeRun(graph, path[step - 1], isLast);
        writer.choice(isLast ? 1 : 0, 2);
        writer.choice(edgeBetween(graph, path[step - 1], path[step]) - first, end - first);
      }
      if (!isLast) entry = entryOf[path[step]] = tree.add(entry, path[step]);
    }
  };

  for (const net of routedNets(bitstream)) {
    const own = connectionsOfNet(connections, net);
    const pins = pinChoices(bitstream, graph, connections.driver[net]);
    tree.clear();
    for (const connection of own) writePath(basePath(bitstream, connection), pins);
    ends.push(writer.align());

    const lists = own.map((connection) => alternativesOf(bitstream.alternatives, connection));
    for (const list of lists) writer.choice(list.length, bitstream.limit + 1);
    for (let round = 0; round < bitstream.limit; round++) {
      tree.clear();
      for (const list of lists) if (round < list.length) writePath(list[round], pins);
    }
    ends.push(writer.align());
  }
  const bytes = writer.finish();
  return ends.slice(1).map((end, at) => bytes.subarray(ends[at], end));
}

/** Throws a `BitError` on blocks that do not belong to this design. */
export function decodePaths(
  design: PlacedDesign,
  graph: RoutingGraph,
  limit: number,
  blocks: readonly Uint8Array[],
): DecodedPaths {
  const { connections } = design;
  const nets = routedNets(design);
  if (blocks.length !== 2 * nets.length) throw new BitError();
  const tree = new PrefixTree();

  const readPath = (reader: BitReader, pins?: readonly NodeId[]): NodeId[] => {
    let entry = reader.choice(tree.node.length);
    if (entry === 0) {
      const choice = reader.choice(pins?.length ?? nodeCount(graph));
      entry = tree.add(0, pins?.[choice] ?? choice);
      if (tree.node[entry] === NONE) throw new BitError();
    }
    for (;;) {
      const [first, end] = edgeRun(graph, tree.node[entry], reader.choice(2) === 1);
      const next = graph.target[first + reader.choice(end - first)];
      if (partOf(graph.site[next]) === Part.input) return tree.pathTo(entry, next);
      entry = tree.add(entry, next);
    }
  };

  const paths = new RowsBuilder();
  const readNet = (net: NetId, at: number): NodeId[][][] => {
    const own = connectionsOfNet(connections, net);
    const pins = pinChoices(design, graph, connections.driver[net]);
    const base = new BitReader(blocks[2 * at]);
    tree.clear();
    own.forEach(() => paths.add(readPath(base, pins)));

    const spare = new BitReader(blocks[2 * at + 1]);
    const counts = own.map(() => spare.choice(limit + 1));
    const lists = own.map((): NodeId[][] => []);
    for (let round = 0; round < limit; round++) {
      tree.clear();
      own.forEach((_, rank) => {
        if (round < counts[rank]) lists[rank].push(readPath(spare, pins));
      });
    }
    return lists;
  };
  // One net at a time, since the lists of all would keep the garbage collector busy.
  function* lists(): Generator<NodeId[][]> {
    for (const [at, net] of nets.entries()) yield* readNet(net, at);
  }
  const alternatives = pathListsOf(lists());
  return { paths: paths.finish(), alternatives };
}

/** The edges of a node that lead to input pins, or the others. */
function edgeRun(graph: RoutingGraph, node: NodeId, toPin: boolean): [first: number, end: number] {
  return toPin
    ? [graph.firstPinEdge[node], graph.firstEdge[node + 1]]
    : [graph.firstEdge[node], graph.firstPinEdge[node]];
}
