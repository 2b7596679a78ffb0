/** The timing of a design on one chip at one voltage, whichever paths and LUTs it is given. */
import { range } from "../../../base/arrays";
import { rowOf } from "../../../base/rows";
import type { ConnectionId } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { hasSideLoads, sideLoadDelay } from "../../cad/timing/elmore";
import { longestArrivals } from "../../cad/timing/longest-paths";
import { analyseTiming, type Timing } from "../../cad/timing/static-timing";
import type { TimingGraph } from "../../cad/timing/timing-graph";
import { type ChipDelays, NEVER } from "../../chip/chip-delays";
import { nodeCount, type NodeId, NONE } from "../../fabric/graph";
import type { LutForm } from "../../netlist/lut-forms";
import { type NetId, NO_NET } from "../../netlist/netlist";
import type { Bitstream } from "../bitstream";
import type { Configuration } from "../configuration";
import type { LogicMap } from "./logic-map";

export type InputOrders = ReadonlyMap<NodeId, Pick<LutForm, "inputs">>;

export interface Mapping {
  /** By connection. */
  readonly paths: ArrayLike<NodeId>[];
  /** By net: the LUT that its own cluster reads it from. */
  readonly lutPins: Int32Array;
  /** By output pin, where its LUT does not read its inputs in their own order. */
  readonly forms?: InputOrders;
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
    forms: new Map(configuration.forms),
  };
}

/** By net: the further LUTs that hold its function, beside the one in `lutPins`. */
export function lutCopies(
  { connections }: Bitstream,
  { home }: LogicMap,
  { paths, lutPins }: Mapping,
): Map<NetId, NodeId[]> {
  const copies = new Map<NetId, NodeId[]>();
  paths.forEach((path, connection) => {
    const net = connections.net[connection];
    if (home[net] === NONE || path[0] === lutPins[net]) return;
    const pins = copies.get(net) ?? [];
    if (!pins.includes(path[0])) copies.set(net, [...pins, path[0]]);
  });
  return copies;
}

const NO_COPIES: readonly NodeId[] = [];
const bounded = (seconds: number): number => Math.min(NEVER, seconds) || 0;

export class VariedDesign {
  /** The nominal time through a crossbar. */
  readonly crossbarTime: number;
  private readonly hasSideLoads: boolean;
  /** By connection, from the last timing. A chip's mappings share most of their paths. */
  private readonly timedPaths: ArrayLike<NodeId>[] = [];
  private readonly routeDelays: number[] = [];
  /** Two by node: one more than the node that last led onto it, and the delay of that step. */
  private lastSteps?: Float64Array;

  /** `slowdown` is that of logic without variation at this voltage. It scales every fixed delay. */
  constructor(
    readonly bitstream: Bitstream,
    readonly logic: LogicMap,
    readonly chip: ChipDelays,
    readonly slowdown: number,
  ) {
    this.crossbarTime = slowdown * logic.parts.crossbar;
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

  /** Of the crosspoint from a pin of a cluster to the LUT behind one of its output pins. */
  crosspointExcess(pin: NodeId, reader: NodeId, offset = 0): number {
    const slowdown = this.chip.crosspoint(pin, reader, offset);
    return bounded(this.logic.parts.crossbar * (slowdown - this.slowdown));
  }

  /** How many pins further on than in the bitstream an arc enters the LUT behind `reader`. */
  offsetOf(arc: number, reader: NodeId, forms?: InputOrders): number {
    const inputs = forms?.size ? forms.get(reader)?.inputs : undefined;
    const input = this.logic.inputOfArc[arc];
    return inputs ? (inputs.indexOf(input) - input + inputs.length) % inputs.length : 0;
  }

  /** Of the slowest crosspoint that the arcs take from a pin, with their readers at home. */
  crossbarExcess(pin: NodeId, arcs: Int32Array): number {
    const { to } = this.bitstream.timingGraph;
    const { reader, home } = this.logic;
    let slowest = -Infinity;
    for (const arc of arcs) {
      const net = reader[to[arc]];
      slowest = Math.max(slowest, net === NO_NET ? 0 : this.crosspointExcess(pin, home[net]));
    }
    return slowest === -Infinity ? 0 : slowest;
  }

  wireDelay(path: ArrayLike<NodeId>): number {
    let delay = this.chip.defects.kinds.length > 0 && this.chip.isPinBroken(path[0]) ? NEVER : 0;
    const lastSteps = (this.lastSteps ??= new Float64Array(2 * nodeCount(this.bitstream.graph)));
    for (let step = 1; step < path.length; step++) {
      const at = 2 * path[step];
      if (lastSteps[at] !== path[step - 1] + 1) {
        lastSteps[at] = path[step - 1] + 1;
        lastSteps[at + 1] = this.chip.step(path[step - 1], path[step]);
      }
      delay += lastSteps[at + 1];
    }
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

  /** The critical path of `timing`, without its slacks. */
  period(mapping: Mapping): number {
    const { timingGraph, delays } = this.delaysOf(mapping);
    return timingGraph.constraints
      ? analyseTiming(timingGraph, delays).criticalPath
      : longestArrivals(timingGraph, delays).criticalPath;
  }

  /** By arc of the timing graph, with its routed connection. */
  arcDelays(mapping: Mapping): Float64Array {
    const { timingGraph, delays } = this.delaysOf(mapping);
    const { delay, connection } = timingGraph;
    return delay.map((own, arc) => own + (connection[arc] === NONE ? 0 : delays[connection[arc]]));
  }

  /**
   * The delays of this chip: of its logic, and by connection.
   *
   * The timing graph has one vertex for a net, which stands for the LUT in `lutPins`. A copy has
   * crosspoints of its own, and how much later those make it is added to the routes that leave it.
   */
  delaysOf(mapping: Mapping): { timingGraph: TimingGraph; delays: Float64Array } {
    const { bitstream, logic, slowdown } = this;
    const { timingGraph: graph, connections } = bitstream;
    const { paths, lutPins, forms } = mapping;
    const copies = lutCopies(bitstream, logic, mapping);
    const routes = new Float64Array(paths.length);
    paths.forEach((path, connection) => {
      if (this.timedPaths[connection] !== path) {
        this.timedPaths[connection] = path;
        this.routeDelays[connection] =
          this.launchExcess(connections.net[connection], path[0]) + this.wireDelay(path);
      }
      routes[connection] = this.routeDelays[connection];
    });
    const delay = new Float64Array(graph.delay.length);
    const launch = graph.launch.map((time) => time * slowdown);
    const arrival = launch.slice();
    const copyArrival = new Map<NodeId, number>();
    const into = (arc: number, pin: NodeId, lut: NodeId): number =>
      this.crosspointExcess(pin, lut, this.offsetOf(arc, lut, forms)) +
      this.captureExcess(logic.reader[graph.to[arc]], lut);
    const isLagged = new Uint8Array(paths.length);
    for (let arc = 0; arc < delay.length; arc++) {
      const from = graph.from[arc];
      const to = graph.to[arc];
      const connection = graph.connection[arc];
      const path = connection === NONE ? undefined : paths[connection];
      if (path && copyArrival.size > 0 && !isLagged[connection])
        routes[connection] += (copyArrival.get(path[0]) ?? arrival[from]) - arrival[from];
      if (path) isLagged[connection] = 1;
      const start = arrival[from] + (path ? routes[connection] : 0);
      const reader = logic.reader[to];
      delay[arc] = graph.delay[arc] * slowdown;
      if (reader !== NO_NET) {
        const pin = path ? path[path.length - 1] : lutPins[from];
        const before = delay[arc] + (path ? 0 : this.launchExcess(from, pin));
        delay[arc] = before + into(arc, pin, lutPins[reader]);
        for (const copy of copies.get(reader) ?? NO_COPIES) {
          // Every copy of a flip-flop has to capture.
          if (to !== reader) delay[arc] = Math.max(delay[arc], before + into(arc, pin, copy));
          else
            copyArrival.set(
              copy,
              Math.max(copyArrival.get(copy) ?? 0, start + before + into(arc, pin, copy)),
            );
        }
      }
      arrival[to] = Math.max(arrival[to], start + delay[arc]);
    }
    return { timingGraph: { ...graph, delay, launch }, delays: routes };
  }

  private excess(part: "lut" | "lutAndSetup" | "clockToOutput", pin: NodeId): number {
    const slowdown = part === "lut" ? this.chip.lut(pin) : this.chip.element(pin)[part];
    return bounded(this.logic.parts[part] * (slowdown - this.slowdown));
  }
}
