/** What a loader may know before it meets a chip. All of it follows from the bitstream and the supply. */
import { range } from "../../../base/arrays";
import { rowOf } from "../../../base/rows";
import { type ConnectionId, fanoutOf } from "../../cad/connections";
import { basePath } from "../../cad/design";
import type { NodeId } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { alternativesOf } from "../alternatives/alternatives";
import { lutSitesOf } from "../lut-sites";
import { TestBench } from "./test-bench";
import { type NominalTiming, type TimedTest, TimedTests } from "./timed-tests";
import { baseMapping, type VariedDesign } from "./varied-design";

export class TestPlan {
  readonly tests: TimedTests;
  /** Those of a load in which every base path passes. No load runs fewer. */
  readonly baseTests: readonly TimedTest[];
  /** Each net comes after those that its LUT reads. */
  readonly netsInSignalOrder: readonly NetId[];
  /** Of the base route. */
  readonly delays: ReturnType<VariedDesign["delaysOf"]>;
  private readonly bench: TestBench;
  private readonly vacant: ReturnType<typeof lutSitesOf>["vacant"];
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
      return range(connections.first[net], connections.first[net + 1]).flatMap((connection) =>
        tests.ofPath(connection, basePath(bitstream, connection), false),
      );
    });
    this.netsInSignalOrder = nets.sort((a, b) => nominal.arrival[a] - nominal.arrival[b]);
    this.delays = design.delaysOf(baseMapping(bitstream, logic));
    this.bench = new TestBench(design, nominal);
    this.vacant = lutSitesOf(bitstream).vacant;
  }

  /** In seconds, without variation. */
  timeOf(test: TimedTest): number {
    return this.bench.timeOf(test);
  }

  /** The numbers of a connection's alternatives, the fastest without variation first. */
  bySpeed(connection: ConnectionId): readonly number[] {
    return (this.orders[connection] ??= this.sorted(connection));
  }

  /** The output pins of the LUTs that could hold a net's function. */
  lutSitesOf(net: NetId): NodeId[] {
    const { bitstream, logic } = this.design;
    return [logic.home[net], ...rowOf(this.vacant, bitstream.connections.driver[net])];
  }

  private sorted(connection: ConnectionId): number[] {
    const { design } = this;
    const times = alternativesOf(design.bitstream.alternatives, connection).map((path) =>
      design.wireDelay(path),
    );
    return range(1, times.length + 1).sort((a, b) => times[a - 1] - times[b - 1]);
  }
}
