/** A packing as VTR's `.net` file. VPR puts LUTs and memories one level further down than the architecture does. */
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { escapeXml } from "../../../formats/vpr/rr-graph";
import type { Seat } from "../../cad/blocks/cells";
import type { BlockWires } from "../../cad/blocks/filled-block";
import type { BlockGraph, InnerPin, InstanceId } from "../../fabric/blocks/block-graph";
import { type BlockPort, firstPinOfPort, laneCount } from "../../fabric/blocks/block-type";
import { NONE } from "../../fabric/graph";
import type { Netlist } from "../../netlist/netlist";
import type { VprBlock } from "./vpr-blocks";

const OPEN = "open";

/** The words of a port: one for each of its pins. */
type PortWords = (port: BlockPort, pins: readonly InnerPin[], rank: number) => readonly string[];

export function packingToText(netlist: Netlist, blocks: readonly VprBlock[]): string {
  const { netNames, inputs, outputs, latches } = netlist;
  const list = (tag: string, names: readonly string[]): string =>
    `<${tag}>${escapeXml(names.join(" "))}</${tag}>`;
  return [
    '<?xml version="1.0"?>\n<block name="design.net" instance="FPGA_packed_netlist[0]">',
    list(
      "inputs",
      inputs.map((net) => netNames[net]),
    ),
    list(
      "outputs",
      outputs.map(({ name }) => `out:${name}`),
    ),
    list("clocks", [...new Set(latches.map(({ clock }) => netNames[clock]))]),
    ...blocks.map((block, number) => new BlockWriter(netlist, block, number).text(0)),
    "</block>\n",
  ].join("\n");
}

class BlockWriter {
  private readonly graph: BlockGraph;
  private readonly wires: BlockWires;
  /** By instance in use. One that only passes signals on has no name. */
  private readonly modes = new Map<InstanceId, number>();
  private readonly names = new Map<InstanceId, string>();
  private readonly seatsOn: Map<InstanceId, Seat[]>;

  constructor(
    private readonly netlist: Netlist,
    private readonly block: VprBlock,
    private readonly number: number,
  ) {
    this.wires = block.wires;
    const { graph, block: filled } = block.wires;
    this.graph = graph;
    this.seatsOn = groupBy(filled.seats, ({ primitive }) => primitive);
    for (const edge of filled.edges)
      if (edge !== NONE) this.modes.set(graph.scope[edge], graph.mode[edge]);
    for (const seat of filled.seats.toReversed()) {
      for (const at of graph.lineageOf(seat.primitive)) {
        this.names.set(at, this.nameOf(seat));
        this.modes.set(graph.instances[at].parent, graph.instances[at].parentMode);
      }
    }
  }

  text(id: InstanceId): string {
    const { graph } = this;
    const { type, copy, end } = graph.instances[id];
    const instance = `${type.name}[${id === 0 ? this.number : copy}]`;
    const [name, mode, seats] = [
      this.names.get(id) ?? OPEN,
      this.modes.get(id),
      this.seatsOn.get(id),
    ];
    if (seats && type.model?.class === "lut") return this.lut(id, instance, seats[0]);
    if (seats && type.model?.class === "memory") return this.memory(id, instance, seats);
    const ports = (): string => this.ports(id, (_, pins) => pins.map((pin) => this.driverOf(pin)));
    if (seats) return element(name, instance, undefined, ports());
    if (mode === undefined) return element(OPEN, instance);
    const children = range(id + 1, end).filter(
      (at) => graph.instances[at].parent === id && graph.instances[at].parentMode === mode,
    );
    return element(
      name,
      instance,
      type.modes[mode]?.name ?? "wire",
      ports(),
      ...children.map((child) => this.text(child)),
    );
  }

  private lut(id: InstanceId, instance: string, seat: Seat): string {
    const { name } = this.graph.instances[id].type;
    const inner = name === "lut" ? "lut_child" : "lut";
    const inputs = this.netlist.luts[seat.cell].inputs;
    const rotation = this.graph.pinsOf(id, "input").map((pin) => {
      const net = this.wires.netAt(pin);
      return net === undefined ? OPEN : inputs.indexOf(net);
    });
    const port = this.graph.instances[id].type.ports[0].name;
    const own = this.ports(id, ({ name: through }, pins) =>
      pins.map((pin) => this.outside(pin, `${inner}[0].${through}[0]->direct:${name}`)),
    );
    const leaf = this.ports(
      id,
      ({ name: through }, pins) =>
        pins.map((pin, bit) => this.inside(pin, `${name}.${through}[${bit}]->direct:${name}`)),
      `<port_rotation_map name="${escapeXml(port)}">${rotation.join(" ")}</port_rotation_map>`,
    );
    const cell = this.nameOf(seat);
    return element(cell, instance, name, own, element(cell, `${inner}[0]`, undefined, leaf));
  }

  /** VPR numbers the wires to the slices: one for each data port, and one for each slice at any other. */
  private memory(id: InstanceId, instance: string, seats: readonly Seat[]): string {
    const { type } = this.graph.instances[id];
    const slice = type.name === "memory_slice" ? "memory_slice_1bit" : "memory_slice";
    const lanes = laneCount(type);
    const wireName = (rank: number, lane: number): string => {
      const first = type.ports
        .slice(0, rank)
        .reduce((wires, { isData }) => wires + (isData ? 1 : lanes), 0);
      return type.ports[rank].isData ? `direct${first}` : `direct${first + lane}_${lane}`;
    };
    const own = this.ports(id, (port, pins, rank) =>
      pins.map((pin, lane) =>
        this.outside(pin, `${slice}[${lane}].${port.name}[0]->${wireName(rank, lane)}`),
      ),
    );
    const slices = range(0, lanes).map((lane) => {
      const seat = seats.find((one) => one.lane === lane);
      if (!seat) return element(OPEN, `${slice}[${lane}]`);
      const ports = this.ports(id, (port, pins, rank) =>
        (port.isData ? [pins[lane]] : pins).map((pin) =>
          this.inside(
            pin,
            `${type.name}.${port.name}[${this.graph.bit[pin]}]->${wireName(rank, lane)}`,
          ),
        ),
      );
      return element(this.nameOf(seat), `${slice}[${lane}]`, undefined, ports);
    });
    return element(this.nameOf(seats[0]), instance, slice, own, ...slices);
  }

  /** A pin of a LUT or memory as its block has it, and as the level below has it. */
  private outside(pin: InnerPin, fromBelow: string): string {
    const word = this.driverOf(pin);
    return word !== OPEN && this.graph.port[pin].kind === "output" ? fromBelow : word;
  }

  private inside(pin: InnerPin, fromAbove: string): string {
    const word = this.driverOf(pin);
    return word !== OPEN && this.graph.port[pin].kind !== "output" ? fromAbove : word;
  }

  private driverOf(pin: InnerPin): string {
    const { graph, wires } = this;
    const [net, edge] = [wires.netAt(pin), wires.edgeInto(pin)];
    if (net === undefined) return OPEN;
    if (edge === NONE) return this.netlist.netNames[net];
    const from = graph.from[edge];
    const { type, copy } = graph.instances[graph.owner[from]];
    const owner = graph.owner[from] === graph.scope[edge] ? type.name : `${type.name}[${copy}]`;
    return `${owner}.${graph.port[from].name}[${graph.bit[from]}]->${graph.interconnect[edge]?.name ?? `complete:${type.name}`}`;
  }

  private ports(id: InstanceId, words: PortWords, afterInputs = ""): string {
    const { type, firstPin } = this.graph.instances[id];
    const groups = (["input", "output", "clock"] as const).map((kind) => {
      const ports = type.ports.flatMap((port, rank) => {
        if (port.kind !== kind) return [];
        const first = firstPin + firstPinOfPort(type, rank);
        const text = words(port, range(first, first + port.size), rank).join(" ");
        return `<port name="${escapeXml(port.name)}">${escapeXml(text)}</port>`;
      });
      return `<${kind}s>${ports.join("")}${kind === "input" ? afterInputs : ""}</${kind}s>`;
    });
    return groups.join("\n");
  }

  private nameOf(seat: Seat): string {
    return this.block.cellNames[this.wires.block.seats.indexOf(seat)];
  }
}

function element(name: string, instance: string, mode?: string, ...parts: string[]): string {
  const head = `<block name="${escapeXml(name)}" instance="${escapeXml(instance)}"${mode === undefined ? "" : ` mode="${escapeXml(mode)}"`}`;
  return parts.length === 0 ? `${head}/>` : `${head}>\n${parts.join("\n")}\n</block>`;
}
