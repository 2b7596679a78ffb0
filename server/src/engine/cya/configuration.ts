import { IntList, range } from "../../base/arrays";
import { type Rows, rowsOf } from "../../base/rows";
import type { ConnectionId } from "../cad/connections";
import type { RoutedDesign } from "../cad/design";
import { nodeCount, type NodeId, NONE } from "../fabric/graph";
import type { LutForm } from "../netlist/lut-forms";
import { type NetId, NO_NET } from "../netlist/netlist";

/** The configuration memory of a chip: which switches are on, and what each LUT holds. */
export class Configuration {
  /** By node: the net that it carries. At an output pin, that is the function in its LUT. */
  readonly net: Int32Array;
  /** By node: the node that is switched onto it. */
  readonly driver: Int32Array;
  /** By connection: the input pin that its cluster's crossbar selects. */
  readonly inputPin: Int32Array;
  /** By net: the LUT from which the crossbar of its own cluster takes it. */
  readonly localLut: Int32Array;
  /** By output pin: the form that its LUT holds, unless that is the function's own. */
  readonly forms = new Map<NodeId, LutForm>();
  private readonly journal = new IntList();

  constructor({ graph, connections }: RoutedDesign) {
    this.net = new Int32Array(nodeCount(graph)).fill(NO_NET);
    this.driver = new Int32Array(nodeCount(graph)).fill(NONE);
    this.inputPin = new Int32Array(connections.net.length).fill(NONE);
    this.localLut = new Int32Array(connections.driver.length).fill(NONE);
  }

  /** A point to which `rollBack` can return. */
  get mark(): number {
    return this.journal.length;
  }

  program(node: NodeId, net: NetId, driver: NodeId): void {
    this.net[node] = net;
    this.driver[node] = driver;
    this.journal.push(node);
  }

  rollBack(mark: number): void {
    while (this.journal.length > mark) {
      const node = this.journal.items[--this.journal.length];
      this.net[node] = NO_NET;
      this.driver[node] = NONE;
      if (this.forms.size > 0) this.forms.delete(node);
    }
  }

  /** Follows the switches back from a node, and returns the way from the output pin. */
  pathTo(last: NodeId): NodeId[] {
    const path: NodeId[] = [];
    for (let node = last; node !== NONE; node = this.driver[node]) path.push(node);
    return path.reverse();
  }

  pathOf(connection: ConnectionId): NodeId[] {
    return this.pathTo(this.inputPin[connection]);
  }

  /** By connection; empty for one that was not loaded. */
  paths(): Rows {
    return rowsOf(range(0, this.inputPin.length).map((connection) => this.pathOf(connection)));
  }
}
