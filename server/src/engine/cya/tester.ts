/** The only part of a load that knows the chip. */
import { isLutPartKind, lutBehind, type LutPart, type Resource } from "../../formats/resource-name";
import type { ConnectionId } from "../cad/connections";
import { type Chip, resourceKey } from "../chip/chip";
import { DEFECTS_BY_KIND, type PathKind, type Visitor } from "../chip/defect-kinds";
import { Exposure } from "../chip/exposure";
import { damagedTable, LutParts } from "../chip/lut-damage";
import { type NodeId, NONE, type RoutingGraph } from "../fabric/graph";
import type { NetId } from "../netlist/netlist";
import type { LutContents } from "./luts/lut-contents";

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
  /** Writes one form's table to a LUT and reads every address. Absent where all would pass. */
  testTable?(outputPin: NodeId, contents: LutContents, table: bigint): Fault | undefined;
  /**
   * The order in which to try the base choice, 0, and the alternatives up to `last`. The next is
   * asked for only after a rejection, and one may come again. For a LUT, `connection` is `NONE`.
   */
  choices?(connection: ConnectionId, net: NetId, last: number): Iterable<number>;
  /** If present, the test by which the least late choice is kept when none is on time. */
  readonly lenient?: Tester;
}

export class DefectTester implements Tester {
  readonly testTable?: Tester["testTable"];
  private readonly exposure: Exposure;
  private readonly mayInvert: boolean;
  private parts?: LutParts;
  private readonly damage = new Map<NodeId, readonly LutPart[]>();
  private fault?: Fault;
  /** The first of an odd number of inverting drivers so far. Two undo each other. */
  private inversion?: Fault;

  constructor(
    private readonly graph: RoutingGraph,
    private readonly chip: Chip,
  ) {
    this.exposure = new Exposure(graph, chip.kinds);
    this.mayInvert = chip.kinds.includes("inversion");
    if (chip.kinds.some(isLutPartKind)) this.testTable = this.readAllAddresses;
  }

  testPath(
    _connection: ConnectionId,
    path: ArrayLike<NodeId>,
    firstNew: number,
  ): Fault | undefined {
    this.inversion = undefined;
    // A path that passed may carry its signal inverted where this one branches off.
    for (let step = this.mayInvert ? 0 : firstNew; step < path.length; step++) {
      const from = step > 0 ? path[step - 1] : NONE;
      if (this.exposure.visitStep(from, path[step], this.probe)) return this.fault;
    }
    return this.inversion;
  }

  testLut(outputPin: NodeId): Fault | undefined {
    return this.exposure.visitLut(outputPin, this.probe) ? this.fault : undefined;
  }

  private readAllAddresses(
    outputPin: NodeId,
    { lutSize, usesFlipFlop }: LutContents,
    table: bigint,
  ): Fault | undefined {
    let damage = this.damage.get(outputPin);
    if (!damage) {
      this.parts ??= new LutParts(lutSize, this.chip.kinds);
      damage = this.parts.badAt(lutBehind(this.graph.site[outputPin]), this.chip);
      this.damage.set(outputPin, damage);
    }
    const flipFlop = usesFlipFlop && damage.find(({ kind }) => kind === "lut-ff");
    if (flipFlop) return { cause: "defect", resource: flipFlop, phase: "flip-flop" };
    if (damagedTable(table, lutSize, damage) === table) return undefined;
    const resource = damage.find((part) => damagedTable(table, lutSize, [part]) !== table);
    return { cause: "defect", resource: resource ?? damage[0], phase: "all addresses" };
  }

  private readonly probe: Visitor = (resource, area) => {
    if (!this.chip.isBad(resource, area)) return false;
    const [{ effect }, key] = [DEFECTS_BY_KIND[resource.kind as PathKind], resourceKey(resource)];
    const phase = PHASES.find(({ driven, others }) => effect(key, driven, others) !== driven);
    this.fault = phase && { cause: "defect", resource, phase: phase.name };
    if (resource.kind !== "inversion") return phase !== undefined;
    this.inversion = this.inversion ? undefined : this.fault;
    return false;
  };
}
