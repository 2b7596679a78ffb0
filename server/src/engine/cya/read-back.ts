/**
 * Recovers the circuit that a configured chip computes. It follows switches and LUT contents, not
 * the design's connections, and a signal that crosses a bad resource arrives as constant 0.
 */
import { Part, partOf } from "../../formats/resource-name";
import { isBlockDesign } from "../cad/blocks/block-design";
import { elementOf, hardBlockOf } from "../cad/blocks/cells";
import {
  type BlockId,
  type ConnectionId,
  connectionTo,
  outputPad,
  connectionsOfNet,
} from "../cad/connections";
import { basePath, hasPlainClusters, type ImportDetails, type RoutedDesign } from "../cad/design";
import type { Chip } from "../chip/chip";
import { Exposure } from "../chip/exposure";
import { edgeBetween, type NodeId, NONE, sinkBehind } from "../fabric/graph";
import { JoinedNodes } from "../fabric/import/joined-nodes";
import { constantNets } from "../netlist/constants";
import { type Lut, type NetId, type Netlist, NO_NET } from "../netlist/netlist";
import { netDrivenBy, type ReaderPin, readerPins, withNetsRead } from "../netlist/reader-pins";
import type { Configuration } from "./configuration";
import { netsInBlocks } from "./inner-read-back";
import { type LutSites, lutSitesOf } from "./lut-sites";
import { withDamagedLuts } from "./luts/damaged-logic";

/** What arrives by way of a bad resource, or by no way at all. */
const BROKEN: NetId = -2;

export function readBack(design: RoutedDesign, configuration: Configuration, chip: Chip): Netlist {
  const { netlist, imported } = design;
  const signals = new Signals(design, configuration, chip);
  const pins = readerPins(netlist);
  const nets = imported
    ? importedNets(design, imported, signals, pins)
    : isBlockDesign(design)
      ? netsInBlocks(design, signals)
      : ownNets(design, signals, pins);

  const names = new Names(netlist);
  const constants: Lut[] = [];
  const newZero = (): NetId => {
    const output = names.add("broken");
    constants.push({ inputs: [], output, table: 0n });
    return output;
  };
  const zero = newZero();
  // A LUT may read constant 0 on several inputs, but a netlist's LUT reads each net once.
  const read = withNetsRead(
    netlist,
    nets.map((net, at) => (net !== BROKEN ? net : pins[at].kind === "luts" ? newZero() : zero)),
  );
  const { luts, latches, hardBlocks } = imported ? read : inPackedOrder(read, design);
  const wired = keepNames(
    { ...read, netNames: names.list, luts: [...luts, ...constants], latches, hardBlocks },
    zero,
    names,
  );
  return withDamagedLuts(wired, design, configuration, chip);
}

/** A bitstream keeps no other order, and a design must read back the same from it. */
function inPackedOrder(
  netlist: Netlist,
  { packing, inside }: RoutedDesign,
): Pick<Netlist, "luts" | "latches" | "hardBlocks"> {
  const { luts, latches } = netlist;
  const seats = inside?.blocks.flatMap((block) => block.seats) ?? [];
  const elements = packing.flat();
  return {
    luts: elements.flatMap(({ lut }) => (lut === NONE ? [] : luts[lut])),
    latches: elements.flatMap(({ latch }) => (latch === NONE ? [] : latches[latch])),
    hardBlocks: seats.flatMap(({ cell }) =>
      elementOf(netlist, cell) ? [] : hardBlockOf(netlist, cell),
    ),
  };
}

/** Follows the switches that are on. */
class Signals {
  private readonly exposure: Exposure;
  private readonly joined?: JoinedNodes;
  /** By output pin of an imported block, whose wiring no load changes. */
  private readonly exits?: ReadonlyMap<NodeId, NetId>;
  /** Only for filled blocks. */
  private readonly sites?: LutSites;
  /** On the way that is being followed. Two inverting drivers undo each other. */
  private isInverted = false;

  constructor(
    private readonly design: RoutedDesign,
    private readonly configuration: Configuration,
    private readonly chip: Chip,
  ) {
    this.exposure = new Exposure(design.graph, chip.kinds);
    this.joined = JoinedNodes.of(design.graph);
    this.sites = design.inside && lutSitesOf(design);
    this.exits =
      design.imported &&
      new Map(Array.from(design.connections.net, (net, at) => [basePath(design, at)[0], net]));
  }

  /** At the input pin that the block selects for a connection. */
  arriving(connection: ConnectionId): NetId {
    const { design, configuration, exposure } = this;
    const { graph } = design;
    let node = configuration.inputPin[connection];
    const intended = basePath(design, connection).at(-1) ?? NONE;
    if (
      node === NONE ||
      (!hasPlainClusters(design) && sinkBehind(graph, node) !== sinkBehind(graph, intended))
    )
      return BROKEN;
    this.isInverted = false;
    for (const seen = new Set<NodeId>(); !seen.has(node); node = configuration.driver[node]) {
      seen.add(node);
      const from = configuration.driver[node];
      if (
        from === NONE
          ? partOf(graph.site[node]) !== Part.output
          : edgeBetween(graph, from, node) === NONE
      )
        return BROKEN;
      if (exposure.visitStep(from, node, this.isBad) || this.isShorted(node)) return BROKEN;
      if (from === NONE) return this.isInverted ? BROKEN : this.leaving(node);
    }
    return BROKEN;
  }

  /** At the crossbar of the cluster that makes the net. */
  local(net: NetId): NetId {
    const pin = this.configuration.localLut[net];
    // No pin stands for a cell that is buried in its block, as one before an adder is.
    if (this.sites?.home[net] === NONE) return net;
    return pin === NONE || this.exposure.visitLut(pin, this.isBad) ? BROKEN : this.leaving(pin);
  }

  private leaving(outputPin: NodeId): NetId {
    const net = this.exits ? this.exits.get(outputPin) : this.configuration.net[outputPin];
    if (net === undefined || net === NO_NET) return BROKEN;
    const { sites } = this;
    return !sites || sites.home[net] === outputPin || sites.moves?.get(net)?.has(outputPin)
      ? net
      : BROKEN;
  }

  private isShorted(node: NodeId): boolean {
    const { net } = this.configuration;
    return (
      this.joined
        ?.groupOf(node)
        .some((other) => net[other] !== NO_NET && net[other] !== net[node]) ?? false
    );
  }

  private readonly isBad: Chip["isBad"] = (resource, area) => {
    if (!this.chip.isBad(resource, area)) return false;
    if (resource.kind === "inversion") this.isInverted = !this.isInverted;
    return resource.kind !== "inversion";
  };
}

function blockOf({ netlist, packing, connections }: RoutedDesign, pin: ReaderPin): BlockId {
  return pin.kind === "outputs"
    ? outputPad(netlist, packing, pin.cell)
    : (connections.driver[netDrivenBy(netlist, pin) ?? NO_NET] ?? NONE);
}

function waysTo({ connections }: RoutedDesign, net: NetId, block: BlockId): ConnectionId[] {
  return connectionsOfNet(connections, net).filter((at) => connections.sink[at] === block);
}

/** Clocks have a network of their own, and a flip-flop is wired to the LUT of its element. */
function ownNets(design: RoutedDesign, signals: Signals, pins: readonly ReaderPin[]): NetId[] {
  const behindLut = new Set(
    design.packing.flat().flatMap(({ lut, latch }) => (lut === NONE ? [] : latch)),
  );
  return pins.map((pin) => {
    if (pin.kind === "latches" && (pin.pin === 1 || behindLut.has(pin.cell))) return pin.net;
    const way = connectionTo(design.connections, pin.net, blockOf(design, pin));
    return way === NONE ? signals.local(pin.net) : signals.arriving(way);
  });
}

/** A pin that has no wire is open, or is one of a cell that VPR swept away. It stays as it was written. */
function importedNets(
  design: RoutedDesign,
  { wiring, routeNets }: ImportDetails,
  signals: Signals,
  pins: readonly ReaderPin[],
): NetId[] {
  if (wiring)
    return pins.map(({ net }, at) => {
      if (wiring.connection[at] !== NONE) return signals.arriving(wiring.connection[at]);
      return wiring.net[at] === NO_NET ? net : wiring.net[at];
    });

  // Without the wiring, it is at least known whether a net gets to the block at all.
  const globals = new Set(routeNets.flatMap(({ net, globalLines }) => (globalLines ? net : [])));
  const constants = constantNets(design.netlist);
  return pins.map((pin) => {
    const [{ net }, block] = [pin, blockOf(design, pin)];
    if (net === NO_NET || block === NONE) return net;
    const arrivals = waysTo(design, net, block).map((way) => signals.arriving(way));
    if (arrivals.length > 0) return arrivals.find((other) => other !== net) ?? net;
    return design.connections.driver[net] === block || globals.has(net) || constants.has(net)
      ? net
      : BROKEN;
  });
}

/**
 * BLIF has one name for an output and the net that drives it, so a broken way to the pad needs the
 * net renamed. A latch must keep its name for ABC to match it, and is tied to 0 instead.
 */
function keepNames(netlist: Netlist, zero: NetId, names: Names): Netlist {
  const broken = new Set(netlist.outputs.filter(({ net }) => net === zero).map(({ name }) => name));
  const latches = netlist.latches.map((latch) =>
    broken.has(names.list[latch.output]) ? { ...latch, input: zero, initial: 0 as const } : latch,
  );
  const latchNamed = new Map(latches.map(({ output }) => [names.list[output], output]));
  const hardOutputs = netlist.hardBlocks.flatMap(({ pins }) =>
    pins.flatMap(({ net, isOutput }) => (isOutput ? net : [])),
  );
  for (const net of [
    ...netlist.inputs,
    ...netlist.luts.map(({ output }) => output),
    ...hardOutputs,
  ]) {
    if (broken.has(names.list[net])) names.rename(net);
  }
  const outputs = netlist.outputs.map(({ name, net }) => ({
    name,
    net: net === zero ? (latchNamed.get(name) ?? zero) : net,
  }));
  return { ...netlist, latches, outputs };
}

class Names {
  readonly list: string[];
  private readonly taken: Set<string>;
  private serial = 0;

  constructor({ netNames, outputs }: Netlist) {
    this.list = [...netNames];
    this.taken = new Set([...netNames, ...outputs.map(({ name }) => name)]);
  }

  add(stem: string): NetId {
    return this.list.push(this.fresh(stem)) - 1;
  }

  rename(net: NetId): void {
    this.list[net] = this.fresh(this.list[net]);
  }

  private fresh(stem: string): string {
    let name;
    do name = `${stem}$${this.serial++}`;
    while (this.taken.has(name));
    return name;
  }
}
