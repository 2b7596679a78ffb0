/** What can go wrong along a path: the resources that each of its steps depends on. */
import type { DefectKind } from "../../formats/resource-name";
import { type NodeId, NONE, type RoutingGraph } from "../fabric/graph";
import { JoinedNodes } from "../fabric/import/joined-nodes";
import { DEFECTS_BY_KIND, type Passage, type PathKindRow, type Visitor } from "./defect-kinds";

const ROWS = Object.entries(DEFECTS_BY_KIND);

export class Exposure {
  private readonly kindsAt: Record<Passage, PathKindRow[]> = { lut: [], switch: [], node: [] };
  private readonly joined?: JoinedNodes;

  constructor(
    private readonly graph: RoutingGraph,
    kinds: readonly DefectKind[],
  ) {
    for (const [kind, row] of ROWS)
      if ("passage" in row && kinds.includes(kind as DefectKind))
        this.kindsAt[row.passage].push(row);
    this.joined = JoinedNodes.of(graph);
  }

  /**
   * Visits what a signal depends on to get from one node to the next, in the order that it meets
   * them. `from` is `NONE` at the output pin that starts a path. Nodes that shorts or buffers join
   * fail together, so the step onto the first of them depends on all, and the later ones on nothing.
   */
  visitStep(from: NodeId, node: NodeId, visit: Visitor): boolean {
    const { joined } = this;
    if (!joined) return this.visitHop(from, node, visit);
    if (joined.isAlwaysOn(from, node)) return false;
    return (
      this.visitHop(from, node, visit) ||
      joined.spreadFrom(node).some((hop) => this.visitHop(hop.from, hop.to, visit))
    );
  }

  /** The LUT that is tied to an output pin. A pad has none, nor has a hard block. */
  visitLut(outputPin: NodeId, visit: Visitor): boolean {
    return this.visit(this.kindsAt.lut, NONE, outputPin, visit);
  }

  visitSwitch(from: NodeId, to: NodeId, visit: Visitor): boolean {
    return this.visit(this.kindsAt.switch, from, to, visit);
  }

  visitNode(node: NodeId, visit: Visitor): boolean {
    return this.visit(this.kindsAt.node, NONE, node, visit);
  }

  private visitHop(from: NodeId, node: NodeId, visit: Visitor): boolean {
    if (from === NONE) return this.visitLut(node, visit) || this.visitNode(node, visit);
    return this.visitSwitch(from, node, visit) || this.visitNode(node, visit);
  }

  private visit(rows: PathKindRow[], from: NodeId, node: NodeId, visit: Visitor): boolean {
    for (const { expose, area } of rows)
      if (expose(this.graph, from, node, (resource, size) => visit(resource, area * size)))
        return true;
    return false;
  }
}
