/** Routing for one chip whose every defect is known. It is the limit for a loader, which must test its way. */
import { range } from "../../base/arrays";
import { UNWATCHED } from "../../base/progress";
import { rowCount, rowOf, type Rows, rowsOf } from "../../base/rows";
import { Part, partOf } from "../../formats/resource-name";
import { outputOf } from "../cad/pack/packing";
import { DistanceEstimator } from "../cad/route/distance-estimator";
import { route } from "../cad/route/pathfinder";
import type { Chip } from "../chip/chip";
import type { Visitor } from "../chip/defect-kinds";
import { Exposure } from "../chip/exposure";
import { isWire, nodeCount, type NodeId, NONE, type RoutingGraph } from "../fabric/graph";
import { JoinedNodes } from "../fabric/import/joined-nodes";
import type { Bitstream } from "./bitstream";
import { lutSitesOf } from "./lut-sites";

export class FullKnowledgeRouter {
  /** A copy of the design's graph, in which a bad switch leads back to where it starts. */
  private readonly usable: RoutingGraph;
  /** By cluster: the output pins of all its LUTs. */
  private readonly luts: NodeId[][];

  /** The design must have plain clusters. */
  constructor(private readonly bitstream: Bitstream) {
    const { graph, netlist, packing } = bitstream;
    this.usable = { ...graph, target: graph.target.slice() };
    // Both are worked out once for a graph, and must be of the fabric without defects.
    DistanceEstimator.of(this.usable);
    JoinedNodes.of(this.usable);
    const { home, vacant } = lutSitesOf(bitstream);
    this.luts = packing.map((elements, cluster) => [
      ...elements.map((element) => home[outputOf(netlist, element)]),
      ...rowOf(vacant, cluster),
    ]);
  }

  /** A path for each connection, on any tracks, pins and LUTs of its cluster; nothing if none is found. */
  route(chip: Chip): Rows | undefined {
    const { bitstream, usable } = this;
    const { graph, packing, paths } = bitstream;
    const exposure = new Exposure(graph, chip.kinds);
    const isBad: Visitor = (resource, area) => chip.isBad(resource, area);
    const isShort = (pins: readonly NodeId[], cluster: number): boolean =>
      pins.filter((pin) => !exposure.visitLut(pin, isBad)).length < packing[cluster].length;
    if (this.luts.some(isShort)) return undefined;

    const closed = this.closeDefects(exposure, isBad);
    const isSound = (path: Int32Array): boolean =>
      !path.some((node, step) => exposure.visitStep(path[step - 1] ?? NONE, node, isBad));
    const start = rowsOf(
      range(0, rowCount(paths)).map((at) => (isSound(rowOf(paths, at)) ? rowOf(paths, at) : [])),
    );
    for (const options of [{ start }, { isPatient: true }]) {
      const routed = route(bitstream, usable, { progress: UNWATCHED, closed, ...options });
      if (routed.isLegal) return routed.paths;
    }
    return undefined;
  }

  /** Takes the bad switches out of `usable`, and returns the bad wires and pins. */
  private closeDefects(exposure: Exposure, isBad: Visitor): Set<NodeId> {
    const { graph } = this.bitstream;
    const { target } = this.usable;
    const isJoined = JoinedNodes.of(graph) !== undefined;
    const closed = new Set<NodeId>();
    target.set(graph.target);
    for (let node = 0; node < nodeCount(graph); node++) {
      const part = partOf(graph.site[node]);
      if (part === Part.source || part === Part.sink) continue;
      const isOutput = part === Part.output;
      if (exposure.visitNode(node, isBad) || (isOutput && exposure.visitLut(node, isBad)))
        closed.add(node);
      else if (isOutput || isWire(graph, node))
        for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++) {
          const isBroken = isJoined
            ? exposure.visitStep(node, target[edge], isBad)
            : exposure.visitSwitch(node, target[edge], isBad);
          if (isBroken) target[edge] = node;
        }
    }
    return closed;
  }
}
