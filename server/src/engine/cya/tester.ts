/** The only part of a load that knows the chip. */
import type { Resource } from "../../formats/resource-name";
import type { ConnectionId } from "../cad/connections";
import { type Chip, resourceKey } from "../chip/chip";
import { DEFECTS_BY_KIND, type Visitor } from "../chip/defect-kinds";
import { Exposure } from "../chip/exposure";
import { type NodeId, NONE, type RoutingGraph } from "../fabric/graph";
import type { NetId } from "../netlist/netlist";

/** Section 5.1.3 of the dissertation: both transitions, with all other nets held low and then high. */
const PHASES = [
  { name: "rising, others low", driven: 1, others: 0 },
  { name: "falling, others low", driven: 0, others: 0 },
  { name: "rising, others high", driven: 1, others: 1 },
  { name: "falling, others high", driven: 0, others: 1 },
] as const;

/** Why a test failed. The loader acts only on the fact; the rest is for people. */
export type Fault =
  | { readonly cause: "defect"; readonly resource: Resource; readonly phase: string }
  | { readonly cause: "late"; readonly delay: number; readonly budget: number };

export interface Tester {
  /** `path` runs from the output pin. The nodes before `firstNew` have passed an earlier test. */
  testPath(connection: ConnectionId, path: ArrayLike<NodeId>, firstNew: number): Fault | undefined;
  testLut(outputPin: NodeId, net: NetId): Fault | undefined;
  /** If present, the test by which the least late choice is kept when none is on time. */
  readonly lenient?: Tester;
}

export class DefectTester implements Tester {
  private readonly exposure: Exposure;
  private fault?: Fault;

  constructor(
    graph: RoutingGraph,
    private readonly chip: Chip,
  ) {
    this.exposure = new Exposure(graph, chip.kinds);
  }

  testPath(
    _connection: ConnectionId,
    path: ArrayLike<NodeId>,
    firstNew: number,
  ): Fault | undefined {
    for (let step = firstNew; step < path.length; step++) {
      const from = step > 0 ? path[step - 1] : NONE;
      if (this.exposure.visitStep(from, path[step], this.probe)) return this.fault;
    }
    return undefined;
  }

  testLut(outputPin: NodeId): Fault | undefined {
    return this.exposure.visitLut(outputPin, this.probe) ? this.fault : undefined;
  }

  private readonly probe: Visitor = (resource, area) => {
    if (!this.chip.isBad(resource, area)) return false;
    const [{ effect }, key] = [DEFECTS_BY_KIND[resource.kind], resourceKey(resource)];
    const phase = PHASES.find(({ driven, others }) => effect(key, driven, others) !== driven);
    this.fault = phase && { cause: "defect", resource, phase: phase.name };
    return phase !== undefined;
  };
}
