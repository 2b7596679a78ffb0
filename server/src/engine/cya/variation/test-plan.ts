/** What a loader may know before it meets a chip. All of it follows from the bitstream and the supply. */
import { range } from "../../../base/arrays";
import { groupByKey, rowOf, type Rows } from "../../../base/rows";
import { type ConnectionId, connectionsOfNet, fanoutOf } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { outputOf } from "../../cad/pack/packing";
import { analyseTiming } from "../../cad/timing/static-timing";
import { nodeCount, type NodeId, targetsOf } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import { alternativesOf } from "../alternatives/alternatives";
import { lutSitesOf } from "../lut-sites";
import { type NominalTiming, type TimedTest, TimedTests } from "./timed-tests";
import { baseMapping, type VariedDesign } from "./varied-design";

/** As a share of the period: a path counts for e times less with each such time that it has to spare. */
export const SOFTNESS = 0.012;

export class TestPlan {
  readonly tests: TimedTests;
  /** Those of a load in which every base path passes. No load runs fewer. */
  readonly baseTests: readonly TimedTest[];
  /** Each net comes after those that its LUT reads. */
  readonly netsInSignalOrder: readonly NetId[];
  /** Of the base route. */
  readonly delays: ReturnType<VariedDesign["delaysOf"]>;
  /** By vertex of the timing graph. */
  readonly arcsInto: Rows;
  /** By connection: the slack that constraints add to it. */
  private readonly excused?: Float64Array;
  private stepTimes?: { from: Int32Array; seconds: Float64Array };
  /** By cluster. */
  private readonly luts: NodeId[][];
  private readonly orders: (readonly number[] | undefined)[] = [];

  /** `design` is without variation. */
  constructor(
    readonly design: VariedDesign,
    readonly nominal: NominalTiming,
  ) {
    const { bitstream, logic } = design;
    const { connections, lutChoices } = bitstream;
    const tests = (this.tests = new TimedTests(design, nominal));
    const nets = range(0, connections.driver.length);
    this.baseTests = nets.flatMap((net) => {
      if (fanoutOf(connections, net) === 0)
        return rowOf(lutChoices, net).length > 0 ? tests.ofLut(logic.home[net], net) : [];
      return connectionsOfNet(connections, net).flatMap((connection) =>
        tests.ofPath(connection, basePath(bitstream, connection), false),
      );
    });
    this.netsInSignalOrder = nets.sort((a, b) => nominal.arrival[a] - nominal.arrival[b]);
    this.delays = design.delaysOf(baseMapping(bitstream, logic));
    const { timingGraph, delays } = this.delays;
    this.arcsInto = groupByKey(timingGraph.to, timingGraph.launch.length);
    if (timingGraph.constraints) {
      const { slack } = analyseTiming({ ...timingGraph, constraints: undefined }, delays);
      this.excused = slack.map((plain, at) => nominal.slack[at] - plain);
    }
    const { vacant } = lutSitesOf(bitstream);
    this.luts = bitstream.packing.map((elements, cluster) => [
      ...rowOf(vacant, cluster),
      ...elements.map((element) => logic.home[outputOf(bitstream.netlist, element)]),
    ]);
  }

  /** In seconds, without variation. */
  timeOf(test: TimedTest): number {
    const { design, nominal } = this;
    const { net, connection, path, entry } = test;
    if (test.kind === "capture")
      return (
        entry +
        design.slowdown * design.logic.parts.lutAndSetup +
        design.captureExcess(net, path[0])
      );
    const [arc] = test.kind === "path" ? rowOf(design.logic.arcsOfConnection, connection) : [];
    const isRead =
      arc === undefined
        ? test.kind === "feedback"
        : design.logic.reader[design.bitstream.timingGraph.to[arc]] !== NO_NET;
    const launch = design.launchTime(net) + design.launchExcess(net, path[0]);
    return (
      entry + launch + this.wireTime(path) + (isRead ? nominal.crosspoint : design.crossbarTime)
    );
  }

  /** Of the first `end` nodes of a path, with each taken at the time of one of its switches. */
  wireTime(path: ArrayLike<NodeId>, end = path.length): number {
    const { graph } = this.design.bitstream;
    if (!this.stepTimes) {
      const from = new Int32Array(nodeCount(graph));
      for (let node = 0; node < from.length; node++)
        for (const to of targetsOf(graph, node)) from[to] = node;
      this.stepTimes = { from, seconds: new Float64Array(from.length) };
    }
    const { from, seconds } = this.stepTimes;
    let time = 0;
    for (let step = 1; step < end; step++)
      time += seconds[path[step]] ||= this.design.chip.step(from[path[step]], path[step]);
    return time;
  }

  /** How much more or less a test's path matters under the design's constraints than by its length. */
  weightOf({ connection }: TimedTest): number {
    const excused = this.excused?.[connection];
    return excused ? Math.exp(-excused / (SOFTNESS * this.nominal.criticalPath)) : 1;
  }

  /** The numbers of a connection's alternatives, the fastest without variation first. */
  bySpeed(connection: ConnectionId): readonly number[] {
    return (this.orders[connection] ??= this.sorted(connection));
  }

  /** The output pins of the LUTs that could hold a net's function. */
  lutSitesOf(net: NetId): readonly NodeId[] {
    return this.luts[this.design.bitstream.connections.driver[net]];
  }

  private sorted(connection: ConnectionId): number[] {
    const times = alternativesOf(this.design.bitstream.alternatives, connection).map((path) =>
      this.wireTime(path),
    );
    return range(1, times.length + 1).sort((a, b) => times[a - 1] - times[b - 1]);
  }
}
