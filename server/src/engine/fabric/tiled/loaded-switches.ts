/** Adds switches, and puts their capacitance on the wires as VPR 9 counts it. */
import type { Routing } from "../architecture";
import type { NodeId } from "../graph";
import type { GraphBuilder } from "../graph-builder";
import type { Wire } from "../island/channels";

export class LoadedSwitches {
  /** The buffers that a wire feeds in one box share their first stage, so the largest counts. */
  private readonly boxInputs = new Map<NodeId, number>();
  /** A single-driver wire has one multiplexer, however many switches lead onto it. */
  private readonly driverOutputs = new Map<NodeId, number>();

  constructor(
    private readonly builder: GraphBuilder,
    private readonly routing: Routing,
  ) {}

  betweenWires(from: Wire, to: Wire, type = driverOf(to, "wireSwitch")): void {
    const { buffered, alwaysOn, inputCapacitance } = this.routing.switches[type];
    this.builder.addEdge(from.node, to.node, type);
    // A short conducts both ways, whichever way its wires are meant to run.
    if (alwaysOn && !buffered && this.routing.wires === "singleDriver")
      this.builder.addEdge(to.node, from.node, type);
    // A pass transistor between bidirectional wires is one switch, though it has two edges.
    if (!buffered && this.routing.wires === "bidirectional" && from.node > to.node) return;
    if (buffered) raise(this.boxInputs, from.node, inputCapacitance);
    else this.builder.addCapacitance(from.node, inputCapacitance);
    this.loadOutput(to, type);
  }

  endBox(): void {
    this.charge(this.boxInputs);
  }

  fromPin(pin: NodeId, to: Wire): void {
    const type = driverOf(to, "pinSwitch");
    this.builder.addEdge(pin, to.node, type);
    this.loadOutput(to, type);
  }

  /** No buffer stands between a wire and the pins, so each of them loads it. */
  toPin(from: Wire, pin: NodeId): void {
    const { switches, inputSwitch } = this.routing;
    this.builder.addEdge(from.node, pin, inputSwitch);
    this.builder.addCapacitance(from.node, switches[inputSwitch].inputCapacitance);
  }

  finish(): void {
    this.charge(this.driverOutputs);
  }

  private loadOutput({ node }: Wire, type: number): void {
    const { outputCapacitance } = this.routing.switches[type];
    if (this.routing.wires === "singleDriver") raise(this.driverOutputs, node, outputCapacitance);
    else this.builder.addCapacitance(node, outputCapacitance);
  }

  private charge(loads: Map<NodeId, number>): void {
    for (const [node, farads] of loads) this.builder.addCapacitance(node, farads);
    loads.clear();
  }
}

function driverOf({ segment, decreasing }: Wire, role: "wireSwitch" | "pinSwitch"): number {
  return (decreasing ? segment.decreasingSwitch : undefined) ?? segment[role];
}

function raise(loads: Map<NodeId, number>, node: NodeId, farads: number): void {
  if (farads > (loads.get(node) ?? 0)) loads.set(node, farads);
}
