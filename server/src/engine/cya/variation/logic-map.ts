/** Which logic element each arc of a design's timing graph belongs to, and how its fixed delay divides. */
import { groupByKey, rowOf, type Rows } from "../../../base/rows";
import { hasPlainClusters } from "../../cad/design";
import { inputsOf, outputOf } from "../../cad/pack/packing";
import { NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import type { Bitstream } from "../bitstream";
import { lutSitesOf } from "../lut-sites";

export class LogicMap {
  /** By net: the pin of its LUT in the base configuration. `NONE` where the logic is a pad's, or VTR's. */
  readonly home: Int32Array;
  /** By vertex: the net of the element whose LUT leads to it. */
  readonly reader: Int32Array;
  /** By net with a flip-flop: the vertex at which that captures. */
  readonly capture = new Map<NetId, number>();
  /** By connection, the arcs that it feeds; by net, those that stay in its cluster. */
  readonly arcsOfConnection: Rows;
  readonly localArcs: Rows;
  /** By net: the arcs that lead into its LUT. */
  readonly inputArcs: Rows;
  /** By arc into a LUT: which input of its function that is. */
  readonly inputOfArc: Int32Array;
  /** By connection: where its base path ends. */
  readonly baseInputPins: Int32Array;
  /** The architecture's delays, in seconds, of the parts that the device model tells apart. */
  readonly parts: Record<"lut" | "lutAndSetup" | "clockToOutput" | "crossbar", number>;

  constructor(bitstream: Bitstream) {
    const { netlist, packing, timingGraph, connections, lutChoices } = bitstream;
    const { delays } = bitstream.architecture;
    const nets = netlist.netNames.length;
    const sites = lutSitesOf(bitstream).home;
    this.home = new Int32Array(nets).fill(NONE);
    this.reader = new Int32Array(timingGraph.launch.length).fill(NO_NET);
    const elements = hasPlainClusters(bitstream) ? packing.flat() : [];
    for (const element of elements) {
      const net = outputOf(netlist, element);
      this.home[net] = rowOf(lutChoices, net).at(0) ?? sites[net];
      // The timing graph gives each flip-flop the next vertex after the nets, in this order.
      if (element.latch !== NONE) this.capture.set(net, nets + this.capture.size);
      this.reader[this.capture.get(net) ?? net] = net;
    }
    const { connection, from, to } = timingGraph;
    const count = connections.net.length;
    this.arcsOfConnection = groupByKey(
      connection.map((at) => (at === NONE ? count : at)),
      count + 1,
    );
    this.localArcs = groupByKey(
      from.map((net, arc) => (connection[arc] === NONE && net < nets ? net : nets)),
      nets + 1,
    );
    this.inputArcs = groupByKey(
      to.map((vertex) => (this.reader[vertex] === NO_NET ? nets : this.reader[vertex])),
      nets + 1,
    );
    this.inputOfArc = new Int32Array(from.length);
    for (const element of elements) {
      const inputs = inputsOf(netlist, element);
      for (const arc of rowOf(this.inputArcs, outputOf(netlist, element)))
        this.inputOfArc[arc] = inputs.indexOf(from[arc]);
    }
    const { starts, items } = bitstream.paths;
    this.baseInputPins = connections.net.map((_, at) => items[starts[at + 1] - 1]);
    const output = delays.lutToClusterOutput;
    this.parts = {
      lut: delays.lut + output,
      lutAndSetup: delays.lutAndSetup,
      clockToOutput: delays.clockToOutput + output,
      crossbar: delays.clusterInputToLut,
    };
  }
}
