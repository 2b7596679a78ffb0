/** The timing of a design on one chip at one voltage, whichever paths and LUTs it is given. */
import { range } from "../../../base/arrays";
import { rowOf } from "../../../base/rows";
import type { ConnectionId } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { hasSideLoads, sideLoadDelay } from "../../cad/timing/elmore";
import { analyseTiming, type Timing } from "../../cad/timing/static-timing";
import type { TimingGraph } from "../../cad/timing/timing-graph";
import { type ChipDelays, NEVER } from "../../chip/chip-delays";
import { type NodeId, NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import type { Bitstream } from "../bitstream";
import type { Configuration } from "../configuration";
import type { LogicMap } from "./logic-map";

export interface Mapping {
  /** By connection. */
  readonly paths: ArrayLike<NodeId>[];
  /** By net: the LUT that its own cluster reads it from. */
  readonly lutPins: Int32Array;
}

export function baseMapping(bitstream: Bitstream, { home }: LogicMap): Mapping {
  return {
    paths: range(0, bitstream.connections.net.length).map((at) => basePath(bitstream, at)),
    lutPins: home.slice(),
  };
}

export function mappingOf(configuration: Configuration): Mapping {
  return {
    paths: range(0, configuration.inputPin.length).map((at) => configuration.pathOf(at)),
    lutPins: configuration.localLut.slice(),
  };
}

const bounded = (seconds: number): number => Math.min(NEVER, seconds) || 0;

export class VariedDesign {
  private readonly hasSideLoads: boolean;

  /** `slowdown` is that of logic without variation at this voltage. It scales every fixed delay. */
  constructor(
    readonly bitstream: Bitstream,
    readonly logic: LogicMap,
    readonly chip: ChipDelays,
    readonly slowdown: number,
  ) {
    this.hasSideLoads = hasSideLoads(bitstream.graph);
  }

  /** The nominal time from the inputs or the clock of a net's element to its output. */
  launchTime(net: NetId): number {
    const { home, capture, parts } = this.logic;
    return home[net] === NONE
      ? 0
      : this.slowdown * (capture.has(net) ? parts.clockToOutput : parts.lut);
  }

  /** What the element behind this pin takes beyond `launchTime`. It can be negative. */
  launchExcess(net: NetId, pin: NodeId): number {
    if (this.logic.home[net] === NONE) return 0;
    return this.excess(this.logic.capture.has(net) ? "clockToOutput" : "lut", pin);
  }

  captureExcess(net: NetId, pin: NodeId): number {
    return this.logic.capture.has(net) ? this.excess("lutAndSetup", pin) : 0;
  }

  /** Of the slowest crosspoint that the arcs take from a pin. A LUT keeps those of its home when it moves. */
  crossbarExcess(pin: NodeId, arcs: Int32Array): number {
    let slowest = -Infinity;
    for (const arc of arcs) slowest = Math.max(slowest, this.crosspointExcess(pin, arc));
    return slowest === -Infinity ? 0 : slowest;
  }

  wireDelay(path: ArrayLike<NodeId>): number {
    let delay = this.chip.defects.kinds.length > 0 && this.chip.isPinBroken(path[0]) ? NEVER : 0;
    for (let step = 1; step < path.length; step++)
      delay += this.chip.step(path[step - 1], path[step]);
    return this.hasSideLoads
      ? delay + this.slowdown * sideLoadDelay(this.bitstream.graph, path)
      : delay;
  }

  /** All that the choice of a path decides: its wires, and how far its LUT and crosspoints are from nominal. */
  pathDelay(connection: ConnectionId, path: ArrayLike<NodeId>): number {
    const net = this.bitstream.connections.net[connection];
    const crossbar = this.crossbarExcess(
      path[path.length - 1],
      rowOf(this.logic.arcsOfConnection, connection),
    );
    return this.launchExcess(net, path[0]) + this.wireDelay(path) + crossbar;
  }

  /** The real timing, as frequency scaling would find it. A critical path of `NEVER` or more is a failure. */
  timing(mapping: Mapping): Timing {
    const { timingGraph, delays } = this.delaysOf(mapping);
    return analyseTiming(timingGraph, delays);
  }

  /** By arc of the timing graph, with its routed connection. */
  arcDelays(mapping: Mapping): Float64Array {
    const { timingGraph, delays } = this.delaysOf(mapping);
    const { delay, connection } = timingGraph;
    return delay.map((own, arc) => own + (connection[arc] === NONE ? 0 : delays[connection[arc]]));
  }

  /** The delays of this chip: of its logic, and by connection. */
  delaysOf({ paths, lutPins }: Mapping): { timingGraph: TimingGraph; delays: Float64Array } {
    const { timingGraph: graph, connections } = this.bitstream;
    const routes = Float64Array.from(
      paths,
      (path, connection) =>
        this.launchExcess(connections.net[connection], path[0]) + this.wireDelay(path),
    );
    const delay = graph.delay.map((fixed, arc) => {
      const [from, to, connection] = [graph.from[arc], graph.to[arc], graph.connection[arc]];
      const reader = this.logic.reader[to];
      if (reader === NO_NET) return fixed * this.slowdown;
      const pin =
        connection === NONE ? lutPins[from] : paths[connection][paths[connection].length - 1];
      const local = connection === NONE ? this.launchExcess(from, pin) : 0;
      return (
        fixed * this.slowdown +
        local +
        this.crosspointExcess(pin, arc) +
        this.captureExcess(reader, lutPins[reader])
      );
    });
    const launch = graph.launch.map((time) => time * this.slowdown);
    return { timingGraph: { ...graph, delay, launch }, delays: routes };
  }

  private excess(part: "lut" | "lutAndSetup" | "clockToOutput", pin: NodeId): number {
    return bounded(this.logic.parts[part] * (this.chip.element(pin)[part] - this.slowdown));
  }

  private crosspointExcess(pin: NodeId, arc: number): number {
    const { reader, home, parts } = this.logic;
    const net = reader[this.bitstream.timingGraph.to[arc]];
    return net === NO_NET
      ? 0
      : bounded(parts.crossbar * (this.chip.crosspoint(pin, home[net]) - this.slowdown));
  }
}
