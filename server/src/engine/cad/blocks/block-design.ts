/** The connections and the timing graph that follow from the wiring inside filled blocks. */
import { groupByKey } from "../../../base/rows";
import type { Architecture, TiledArchitecture } from "../../fabric/architecture";
import { BlockGraph, type InnerPin, type RegisterKind } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import { PinAccess, type SitedBlock } from "../../fabric/tiled/tiling";
import { steadyNets } from "../../netlist/constants";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { type BlockId, type ConnectionId, type Connections, connectionTo } from "../connections";
import type { PackedDesign } from "../design";
import {
  type Approach,
  PrimitiveTiming,
  type Register,
  type TimedPin,
} from "../timing/primitive-timing";
import type { TimingGraph } from "../timing/timing-graph";
import { type CellPin, cellsOf, elementOf, isConstant, pinsFor } from "./cells";
import { BlockWires, type FilledBlock, type InsideBlocks } from "./filled-block";

export interface BlockDesign extends PackedDesign {
  readonly architecture: TiledArchitecture;
  readonly inside: InsideBlocks;
}

/** Plain clusters will do only where the logic block is one, and nothing else is used. */
export function needsFilledBlocks(
  architecture: Architecture,
  { hardBlocks }: Netlist,
): architecture is TiledArchitecture {
  return (
    architecture.tiling !== undefined && (!architecture.tiling.isPlain || hardBlocks.length > 0)
  );
}

export function isBlockDesign<Design extends PackedDesign>(
  design: Design,
): design is Design & BlockDesign {
  return design.inside !== undefined;
}

export function sitedBlockOf(
  { architecture, inside }: Pick<BlockDesign, "architecture" | "inside">,
  block: BlockId,
): SitedBlock {
  return architecture.tiling.blocks[inside.blocks[block].type];
}

export function wiresOf(
  design: Pick<BlockDesign, "architecture" | "inside">,
  block: BlockId,
): BlockWires {
  return new BlockWires(
    BlockGraph.of(sitedBlockOf(design, block).type),
    design.inside.blocks[block],
  );
}

/** The connection that ends at a pin of a block, or `NONE` for a net that takes no wire. */
export function connectionAt(
  { connections, inside }: Pick<BlockDesign, "connections" | "inside">,
  net: NetId,
  block: BlockId,
  pin: InnerPin,
): ConnectionId {
  const { first, sink } = connections;
  let at = net === NO_NET ? NONE : connectionTo(connections, net, block);
  while (at > first[net] && sink[at - 1] === block) at--;
  for (; at !== NONE && at < first[net + 1] && sink[at] === block; at++)
    if (inside.entryPin[at] === pin) return at;
  return NONE;
}

export function blockDesign(
  architecture: TiledArchitecture,
  netlist: Netlist,
  blocks: readonly FilledBlock[],
): BlockDesign {
  const wired = { architecture, netlist, ...wiresBetween(architecture, netlist, blocks) };
  const packing = blocks.map(({ seats }) =>
    seats.flatMap(({ cell }) => elementOf(netlist, cell) ?? []),
  );
  return { ...wired, packing, timingGraph: timingOf(wired) };
}

/** Clocks and other global nets have a network of their own, and a constant is tied off at its pin. */
function wiresBetween(
  { tiling }: TiledArchitecture,
  netlist: Netlist,
  blocks: readonly FilledBlock[],
): { connections: Connections; inside: InsideBlocks } {
  const list = cellsOf(netlist);
  const blockOf = new Int32Array(list.cells.length);
  blocks.forEach(({ seats }, block) => seats.forEach(({ cell }) => (blockOf[cell] = block)));
  const driver = list.driver.map((cell) => (cell === NONE ? NONE : blockOf[cell]));
  netlist.inputs.forEach((net, port) => (driver[net] = blocks.length + port));

  const exitPin = new Int32Array(driver.length).fill(NONE);
  const ends: { net: NetId; block: BlockId; pin: InnerPin; isLink?: boolean }[] = [];
  blocks.forEach(({ type, pins, nets }, block) => {
    const { access, type: blockType } = tiling.blocks[type];
    const graph = BlockGraph.of(blockType);
    pins.forEach((pin, at) => {
      if (pin >= graph.outerPins) return;
      if (graph.port[pin].kind === "output") exitPin[nets[at]] = pin;
      else if (access[pin] & (PinAccess.channels | PinAccess.directLink))
        ends.push({
          net: nets[at],
          block,
          pin,
          isLink: !(access[pin] & PinAccess.channels) && !isConstant(list, nets[at]),
        });
    });
  });
  netlist.outputs.forEach(({ net }, port) =>
    ends.push({ net, block: blocks.length + netlist.inputs.length + port, pin: NONE }),
  );
  const steady = steadyNets(netlist);
  const routed = ends
    .filter(({ net, isLink }) => net !== NO_NET && (isLink || !steady.has(net)))
    .sort((a, b) => a.block - b.block || a.pin - b.pin);
  const { starts, items } = groupByKey(
    routed.map(({ net }) => net),
    driver.length,
  );
  const column = (key: "net" | "block" | "pin"): Int32Array => items.map((at) => routed[at][key]);
  return {
    connections: { first: starts, driver, net: column("net"), sink: column("block") },
    inside: { blocks, entryPin: column("pin"), exitPin },
  };
}

interface SeatedPin extends TimedPin {
  readonly pin: InnerPin;
  readonly net: NetId;
  readonly approach: Approach;
}

const UNDRIVEN: Approach = { from: NO_NET, delay: 0, connection: NONE };
/** VPR's names for the pins of a flip-flop. */
const LATCH_PORTS = new Map(Object.entries({ input: "D", output: "Q" }));

function timingOf(design: Omit<BlockDesign, "packing" | "timingGraph">): TimingGraph {
  const { architecture, netlist, connections, inside } = design;
  const { inputPad, outputPad } = architecture.delays;
  const list = cellsOf(netlist);
  const steady = steadyNets(netlist);
  const timing = new PrimitiveTiming(netlist);
  const wiring = inside.blocks.map((_, block) => wiresOf(design, block));
  const exitDelay = Float64Array.from(inside.exitPin, (pin, net) =>
    pin === NONE ? 0 : wiring[connections.driver[net]].originOf(pin).delay,
  );
  // An ideal clock still takes its time through its pad.
  for (const net of netlist.inputs) exitDelay[net] = inputPad;

  wiring.forEach((wires, block) => {
    const { graph } = wires;
    const approachTo = (pin: InnerPin): Approach => {
      const from = wires.netAt(pin) ?? NO_NET;
      const { pin: origin, isEntry, delay } = wires.originOf(pin);
      if (!isEntry) return { from, delay, connection: NONE };
      const connection = connectionAt(design, from, block, origin);
      return { from, delay: (exitDelay[from] ?? inputPad) + delay, connection };
    };
    const registerAt = (pin: InnerPin, which: RegisterKind): Register | undefined => {
      const register = graph.registerAt(pin, which);
      return register && { seconds: register.seconds, clock: approachTo(register.clock) };
    };
    const timed = (pin: InnerPin, { port, bit, net }: CellPin, approach = UNDRIVEN): SeatedPin => {
      const setup = registerAt(pin, "setups");
      const clockToOutput = registerAt(pin, "clockToOutputs");
      return {
        name: `${LATCH_PORTS.get(port) ?? port}[${bit}]`,
        setup,
        clockToOutput,
        pin,
        net,
        approach,
      };
    };
    for (const seat of wires.block.seats) {
      const cell = list.cells[seat.cell];
      const inputs: SeatedPin[] = [];
      for (const input of cell.inputs) {
        const pin = wires.pinServing(seat, input);
        if (graph.port[pin].kind !== "clock" && !steady.has(input.net))
          inputs.push(timed(pin, input, approachTo(pin)));
      }
      const outputs = cell.outputs.map((output) => timed(pinsFor(graph, seat, output)[0], output));
      timing.add({
        inputs,
        outputs,
        through: (input, output) => graph.delayThrough(inputs[input].pin, outputs[output].pin),
      });
    }
  });
  netlist.outputs.forEach(({ net }, port) => {
    const connection = connectionTo(connections, net, wiring.length + netlist.inputs.length + port);
    timing.addOutput(port, { from: net, delay: exitDelay[net] + outputPad, connection });
  });
  return timing.finish();
}
