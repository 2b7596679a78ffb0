import { rowOf } from "../../../base/rows";
import type { ConnectionId } from "../../cad/connections";
import type { Timing } from "../../cad/timing/static-timing";
import { type NodeId, NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { DefectTester, type Fault, type Tester } from "../tester";
import type { VariedDesign } from "./varied-design";

/** The design without variation at the same voltage, to which the stored budgets are scaled. */
export interface NominalTiming extends Timing {
  /** Its period over that at the nominal supply. */
  readonly stretch: number;
}

/** Rounding must not make a nominal path miss its own budget. */
const TOLERANCE = 1 + 1e-6;

/**
 * Adds the delay test to the functional one. A test runs from the LUT that drives a path through
 * the crossbar that it ends at, so it is allowed the path's budget and the nominal time of both.
 */
export class DelayTester implements Tester {
  /** The largest scale that a passed test has needed since `aimAt`. */
  needed = 0;
  lenient?: Tester;
  private scale = 1;
  private readonly functional: DefectTester;

  constructor(
    private readonly design: VariedDesign,
    private readonly nominal: NominalTiming,
  ) {
    this.functional = new DefectTester(design.bitstream.graph, design.chip.defects);
  }

  /** `scale` is the period to try, over the nominal one at this voltage. */
  aimAt(scale: number, settles: boolean): void {
    this.scale = scale;
    this.needed = 0;
    this.lenient = settles ? this.functional : undefined;
  }

  testPath(connection: ConnectionId, path: ArrayLike<NodeId>, firstNew: number): Fault | undefined {
    const { design } = this;
    const { connections, budgets } = design.bitstream;
    const net = connections.net[connection];
    const logic = design.launchTime(net) + design.slowdown * design.logic.parts.crossbar;
    return (
      (design.chip.defects.kinds.length > 0
        ? this.functional.testPath(connection, path, firstNew)
        : undefined) ??
      this.verdict(
        logic + design.pathDelay(connection, path),
        logic + budgets[connection] * this.nominal.stretch,
      ) ??
      (connection === connections.first[net] ? this.testLut(path[0], net) : undefined)
    );
  }

  /** What no path's test covers: a flip-flop's own LUT, and readers in the same cluster. */
  testLut(pin: NodeId, net: NetId): Fault | undefined {
    const { design } = this;
    const { logic, slowdown } = design;
    if (logic.home[net] === NONE) return undefined;
    const capture = logic.capture.get(net);
    const arcs = rowOf(logic.localArcs, net);
    const setup = slowdown * logic.parts.lutAndSetup;
    const feedback = design.launchTime(net) + slowdown * logic.parts.crossbar;
    return (
      this.functional.testLut(pin) ??
      (capture === undefined
        ? undefined
        : this.verdict(setup + design.captureExcess(net, pin), setup * this.share(capture))) ??
      (arcs.length === 0
        ? undefined
        : this.verdict(
            feedback + design.launchExcess(net, pin) + design.crossbarExcess(pin, arcs),
            feedback * this.share(net),
          ))
    );
  }

  /** Equation 5.2: the period over the longest path through a vertex. */
  private share(vertex: number): number {
    const { criticalPath, arrival, required } = this.nominal;
    return (
      criticalPath /
      Math.max(criticalPath / 100, criticalPath - (required[vertex] - arrival[vertex]))
    );
  }

  private verdict(delay: number, nominalBudget: number): Fault | undefined {
    if (!(delay > this.scale * nominalBudget * TOLERANCE)) {
      this.needed = Math.max(this.needed, delay / nominalBudget || 0);
      return undefined;
    }
    return { cause: "late", delay, budget: this.scale * nominalBudget };
  }
}
