/** One chip under test: how long each test really takes, with what has been loaded so far. */
import { rowOf } from "../../../base/rows";
import type { ConnectionId } from "../../cad/connections";
import { type NodeId, NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import type { Configuration } from "../configuration";
import { DefectTester, type Fault, type Tester } from "../tester";
import { type NominalTiming, type TimedTest, TimedTests } from "./timed-tests";
import type { InputOrders, VariedDesign } from "./varied-design";

/** Nothing keeps the path or LUT whose tests these are. `defect` is what a functional test finds there. */
export type Verdict = (tests: readonly TimedTest[], defect: Fault | undefined) => Fault | undefined;

export class TestBench {
  private readonly tests: TimedTests;
  private readonly functional?: DefectTester;
  /** By connection: its input pin. By net: the LUT that its own cluster reads, and any others. */
  private readonly inputPins: Int32Array;
  private readonly lutPins: Int32Array;
  private readonly copies = new Map<NetId, NodeId[]>();

  constructor(
    private readonly design: VariedDesign,
    nominal: NominalTiming,
    private readonly forms?: InputOrders,
  ) {
    const { bitstream, chip, logic } = design;
    this.tests = new TimedTests(design, nominal);
    if (chip.defects.kinds.length > 0)
      this.functional = new DefectTester(bitstream.graph, chip.defects);
    this.inputPins = logic.baseInputPins.slice();
    this.lutPins = logic.home.slice();
  }

  /** Back to the base configuration, before each load. */
  reset(): void {
    this.inputPins.set(this.design.logic.baseInputPins);
    this.lutPins.set(this.design.logic.home);
    this.copies.clear();
  }

  /** For a loader. The bench follows what passes. */
  testerBy(verdict: Verdict): Tester {
    const { tests, functional } = this;
    const { bitstream, logic } = this.design;
    const { net: netOf, first } = bitstream.connections;
    return {
      testPath: (connection, path, firstNew) => {
        const net = netOf[connection];
        const isCopy = firstNew === 0 && path[0] !== this.lutPins[net];
        const fault = verdict(
          tests.ofPath(connection, path, isCopy),
          functional?.testPath(connection, path, firstNew),
        );
        if (!fault) this.keep(connection, path, connection === first[net]);
        return fault;
      },
      testLut: (pin, net) => {
        if (logic.home[net] === NONE) return undefined;
        const fault = verdict(tests.ofLut(pin, net), functional?.testLut(pin));
        if (!fault) this.lutPins[net] = pin;
        return fault;
      },
    };
  }

  /** After a net was changed outside of a load. */
  follow(configuration: Configuration, net: NetId): void {
    const { bitstream, logic } = this.design;
    const { first } = bitstream.connections;
    if (logic.home[net] !== NONE) this.lutPins[net] = configuration.localLut[net];
    this.copies.delete(net);
    for (let connection = first[net]; connection < first[net + 1]; connection++)
      this.keep(connection, configuration.pathOf(connection), false);
  }

  /** In seconds; `NEVER` or more through anything that does not work. */
  timeOf({ kind, net, connection, path, entry, through }: TimedTest): number {
    const { design } = this;
    const { logic } = design;
    const pin = path[0];
    const start = entry > 0 ? this.entryTime(net, pin) : 0;
    if (kind === "capture")
      return start + design.slowdown * logic.parts.lutAndSetup + design.captureExcess(net, pin);
    const launched = start + design.launchTime(net) + design.launchExcess(net, pin);
    const end = path[path.length - 1];
    const arrived = launched + (kind === "path" ? design.wireDelay(path) : 0);
    if (through)
      return (
        arrived + design.crossbarTime + design.crosspointExcess(end, through.lut, through.offset)
      );
    if (kind === "feedback") {
      const isBase = pin === logic.home[net] && pin === this.lutPins[net];
      return launched + this.exitTime(pin, rowOf(logic.localArcs, net), isBase);
    }
    const isBase = end === logic.baseInputPins[connection] && end === this.inputPins[connection];
    const arcs = rowOf(logic.arcsOfConnection, connection);
    return arrived + this.exitTime(end, arcs, isBase);
  }

  private keep(connection: ConnectionId, path: ArrayLike<NodeId>, placesLut: boolean): void {
    const { bitstream, logic } = this.design;
    const net = bitstream.connections.net[connection];
    this.inputPins[connection] = path[path.length - 1];
    if (logic.home[net] === NONE || path[0] === this.lutPins[net]) return;
    if (placesLut) this.lutPins[net] = path[0];
    else this.copies.set(net, [...new Set(this.copies.get(net)).add(path[0])]);
  }

  /** Through the slowest crosspoint that brings an input to the LUT behind `pin`. */
  private entryTime(net: NetId, pin: NodeId): number {
    const { design } = this;
    const { from, connection } = design.bitstream.timingGraph;
    let slowest = -design.crossbarTime;
    for (const arc of rowOf(design.logic.inputArcs, net)) {
      const source =
        connection[arc] === NONE ? this.lutPins[from[arc]] : this.inputPins[connection[arc]];
      slowest = Math.max(slowest, this.excessOf(arc, source, pin));
    }
    return design.crossbarTime + slowest;
  }

  /**
   * Through the slowest crosspoint from `pin` to a LUT that reads it. A pin of the base route is
   * tested towards its readers' homes: one that has moved since has tested that pin itself.
   */
  private exitTime(pin: NodeId, arcs: Int32Array, isBase: boolean): number {
    const { design } = this;
    if (isBase || arcs.length === 0) return design.crossbarTime + design.crossbarExcess(pin, arcs);
    let slowest = -Infinity;
    for (const arc of arcs) {
      const reader = design.logic.reader[design.bitstream.timingGraph.to[arc]];
      const own = reader === NO_NET ? 0 : this.excessOf(arc, pin, this.lutPins[reader]);
      slowest = Math.max(slowest, own);
      for (const copy of this.copies.get(reader) ?? [])
        slowest = Math.max(slowest, this.excessOf(arc, pin, copy));
    }
    return design.crossbarTime + slowest;
  }

  private excessOf(arc: number, pin: NodeId, lut: NodeId): number {
    return this.design.crosspointExcess(pin, lut, this.design.offsetOf(arc, lut, this.forms));
  }
}
