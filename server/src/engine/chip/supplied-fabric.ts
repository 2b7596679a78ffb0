/** A fabric at one supply voltage: what is the same for all its chips. */
import { Part, partOf } from "../../formats/resource-name";
import { type Conditions, DeviceModel, noShifts, type SwitchRole } from "../device/device-model";
import type { Surroundings, SwitchModel } from "../device/switch";
import type { Architecture } from "../fabric/architecture";
import { type EdgeId, isWire, nodeCount, type NodeId, type RoutingGraph } from "../fabric/graph";

/** One multiplexer of the routing, as the device model sees it. */
export interface Multiplexer {
  readonly circuit: SwitchModel;
  readonly surroundings: Surroundings;
  /** Its delay without variation at the nominal supply, which the architecture's delay stands for. */
  readonly reference: number;
}

export class SuppliedFabric {
  readonly model: DeviceModel;
  /** At the nominal supply, without variation. */
  readonly reference: DeviceModel;
  /** By node: the switches that lead onto it. */
  readonly fanIn: Int32Array;
  private readonly multiplexers: (Multiplexer | undefined)[];
  private readonly alike = new Map<string, Multiplexer>();
  private readonly leakages = new Map<SwitchModel, number[]>();
  private knownElementLeakage?: number;
  /** By node: one of those switches. */
  private readonly someEdge: Int32Array;

  constructor(
    architecture: Architecture,
    readonly graph: RoutingGraph,
    conditions: Conditions,
  ) {
    this.model = new DeviceModel(architecture, conditions);
    this.reference = new DeviceModel(architecture, { sigma: 0 });
    this.fanIn = new Int32Array(nodeCount(graph));
    this.someEdge = new Int32Array(nodeCount(graph));
    this.multiplexers = new Array<Multiplexer | undefined>(nodeCount(graph));
    for (let edge: EdgeId = 0; edge < graph.target.length; edge++) {
      this.fanIn[graph.target[edge]]++;
      this.someEdge[graph.target[edge]] = edge;
    }
  }

  /** Of a wire or an input pin. */
  multiplexerOf(node: NodeId): Multiplexer {
    return (this.multiplexers[node] ??= this.describe(node));
  }

  /** In watts, as the mean over chips: of the multiplexer that drives a node, if there is one. */
  leakageAt(node: NodeId): number {
    if (this.fanIn[node] === 0 || partOf(this.graph.site[node]) > Part.input) return 0;
    const { circuit, surroundings } = this.multiplexerOf(node);
    const byFanIn = this.leakages.get(circuit) ?? [];
    this.leakages.set(circuit, byFanIn);
    return (byFanIn[surroundings.fanIn] ??= circuit.meanLeakage(
      surroundings.fanIn,
      this.model.sigma,
    ));
  }

  /** Of one logic element. */
  get elementLeakage(): number {
    return (this.knownElementLeakage ??= this.model.cluster.meanElementLeakage());
  }

  /** Of the whole die, with so many logic elements. */
  leakage(elements: number): number {
    let watts = elements * this.elementLeakage;
    for (let node = 0; node < nodeCount(this.graph); node++) watts += this.leakageAt(node);
    return watts;
  }

  /** In farads: all that a transition charges on a wire or an input pin, with its multiplexer. */
  switchedCapacitance(node: NodeId): number {
    const { graph } = this;
    const { circuit, surroundings } = this.multiplexerOf(node);
    const behindTaps =
      (graph.firstEdge[node + 1] - graph.firstEdge[node]) *
      (circuit.tapCapacitance() - circuit.inputCapacitance);
    const own = isWire(graph, node)
      ? surroundings.load + behindTaps
      : this.model.cluster.capacitances().localWire;
    return own + circuit.bodyCapacitance(surroundings.fanIn);
  }

  private describe(node: NodeId): Multiplexer {
    const { graph, model } = this;
    const role: SwitchRole = isWire(graph, node) ? "switchBox" : "inputPin";
    const type = graph.switchType[this.someEdge[node]];
    const fanIn = Math.max(1, this.fanIn[node]);
    const load = isWire(graph, node) ? graph.capacitance[node] : model.cluster.localLoad;
    const key = `${role} ${type} ${fanIn} ${load}`;
    let multiplexer = this.alike.get(key);
    if (!multiplexer) {
      const [circuit, nominal] = [model, this.reference].map((device) =>
        device.switchAt(type, role),
      );
      const around = (own: SwitchModel, sigma: number): Surroundings => {
        const place = { fanIn, load, idle: own.meanIdle(fanIn, sigma) };
        return role === "inputPin" ? place : own.onWire(place);
      };
      multiplexer = {
        circuit,
        surroundings: around(circuit, model.sigma),
        reference: nominal.delay(around(nominal, 0), noShifts(nominal.transistors)),
      };
      this.alike.set(key, multiplexer);
    }
    return multiplexer;
  }
}
