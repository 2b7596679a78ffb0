/**
 * The timed tests of a load, with their budgets. Nothing here depends on the chip.
 *
 * A path's test runs from the LUT that drives it through the crossbar that it ends at. Two more
 * cover what no path does: a flip-flop's own LUT, and the readers in a LUT's own cluster. Where a
 * LUT has moved, its tests start before its new crosspoints.
 */
import type { ConnectionId } from "../../cad/connections";
import type { Timing } from "../../cad/timing/static-timing";
import { type NodeId, NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { VariedDesign } from "./varied-design";

/** The design without variation at the same voltage. */
export interface NominalTiming extends Timing {
  /** By connection: the stored budgets, scaled to its period. */
  readonly budgets: Float64Array;
  /** In seconds. */
  readonly crosspoint: number;
}

export interface TimedTest {
  readonly kind: "path" | "capture" | "feedback";
  readonly net: NetId;
  /** `NONE` for the two tests of a LUT, whose path is just its output pin. */
  readonly connection: ConnectionId;
  readonly path: ArrayLike<NodeId>;
  /** In seconds: what it may take at the nominal period. */
  readonly budget: number;
  /** The part of that which is for the crosspoints into a moved LUT. */
  readonly entry: number;
  /** With this it ends at one pin of one LUT, and not at all that read its net. */
  readonly through?: { readonly lut: NodeId; readonly offset: number };
}

/** Rounding must not make a nominal path miss its own budget. */
export const TOLERANCE = 1 + 1e-6;

/** As multiples of the nominal period. What fails even at the slowest does not work at all. */
export const [FASTEST, SLOWEST] = [0.9, 1e4];
/** A bisection for the period ends within this ratio. */
export const RESOLUTION = 1.03;

export class TimedTests {
  constructor(
    private readonly design: Omit<VariedDesign, "chip">,
    private readonly nominal: NominalTiming,
  ) {}

  /** A net's first path brings the tests of its LUT with it, and a later one those of a copy. */
  ofPath(connection: ConnectionId, path: ArrayLike<NodeId>, isCopy: boolean): TimedTest[] {
    const own = this.pathTest(connection, path);
    if (connection === this.design.bitstream.connections.first[own.net])
      return [own, ...this.ofLut(path[0], own.net)];
    const capture = isCopy ? this.captureTest(path[0], own.net) : undefined;
    return capture ? [own, capture] : [own];
  }

  ofLut(pin: NodeId, net: NetId): TimedTest[] {
    return [this.captureTest(pin, net), this.feedbackTest(pin, net)].filter(
      (test) => test !== undefined,
    );
  }

  pathTest(connection: ConnectionId, path: ArrayLike<NodeId>): TimedTest {
    const { design } = this;
    const net = design.bitstream.connections.net[connection];
    const entry = design.logic.capture.has(net) ? 0 : this.entryAt(path[0], net);
    const budget =
      entry + design.launchTime(net) + design.crossbarTime + this.nominal.budgets[connection];
    return { kind: "path", net, connection, path, budget, entry };
  }

  captureTest(pin: NodeId, net: NetId): TimedTest | undefined {
    const { logic, slowdown } = this.design;
    const vertex = logic.capture.get(net);
    if (vertex === undefined) return undefined;
    const entry = this.entryAt(pin, net);
    const budget = entry + slowdown * logic.parts.lutAndSetup * this.share(vertex);
    return { kind: "capture", net, connection: NONE, path: [pin], budget, entry };
  }

  feedbackTest(pin: NodeId, net: NetId): TimedTest | undefined {
    const { design } = this;
    const { home, capture, localArcs } = design.logic;
    if (home[net] === NONE || localArcs.starts[net] === localArcs.starts[net + 1]) return undefined;
    const entry = capture.has(net) ? 0 : this.entryAt(pin, net);
    const budget = entry + (design.launchTime(net) + design.crossbarTime) * this.share(net);
    return { kind: "feedback", net, connection: NONE, path: [pin], budget, entry };
  }

  private entryAt(pin: NodeId, net: NetId): number {
    const home = this.design.logic.home[net];
    return pin === home || home === NONE ? 0 : this.nominal.crosspoint;
  }

  /** Equation 5.2: the period over the longest path through a vertex. */
  private share(vertex: number): number {
    const { criticalPath, arrival, required } = this.nominal;
    return (
      criticalPath /
      Math.max(criticalPath / 100, criticalPath - (required[vertex] - arrival[vertex]))
    );
  }
}
