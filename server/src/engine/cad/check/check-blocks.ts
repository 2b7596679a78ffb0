/** Checks filled blocks against the netlist and the architecture, sharing no state with the packer. */
import {
  AS_CELL,
  BlockGraph,
  type InnerPin,
  type InstanceId,
} from "../../fabric/blocks/block-graph";
import { laneCount } from "../../fabric/blocks/block-type";
import { NONE } from "../../fabric/graph";
import type { SitedBlock, Tiling } from "../../fabric/tiled/tiling";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { cellName, cellsOf, pinsFor } from "../blocks/cells";
import type { FilledBlock } from "../blocks/filled-block";

export function checkBlocks(
  { blocks: types }: Tiling,
  netlist: Netlist,
  blocks: readonly FilledBlock[],
): string[] {
  const { cells, driver } = cellsOf(netlist);
  const uses = cells.map(() => 0);
  for (const { seats } of blocks) for (const { cell } of seats) uses[cell]++;
  const problems = uses.flatMap((times, cell) =>
    times === 1 ? [] : `"${cellName(netlist, cell)}" is packed ${times} times.`,
  );
  const [entering, leaving] = [new Set(netlist.outputs.map(({ net }) => net)), new Set<NetId>()];
  blocks.forEach((block, at) => {
    const problem = new BlockCheck(netlist, types[block.type], block).problem(entering, leaving);
    if (problem) problems.push(`In block ${at}, ${problem}.`);
  });
  for (const net of entering) {
    if (net !== NO_NET && driver[net] !== NONE && !leaving.has(net))
      problems.push(`"${netlist.netNames[net]}" is read outside its block, and does not leave it.`);
  }
  return problems;
}

class BlockCheck {
  private readonly graph: BlockGraph;
  private readonly modes = new Map<InstanceId, number>();
  /** By pin: the net that the cells put on it, and the one that the wiring brings there. */
  private readonly driven = new Map<InnerPin, NetId>();
  private readonly carried = new Map<InnerPin, NetId>();

  constructor(
    private readonly netlist: Netlist,
    private readonly sited: SitedBlock,
    private readonly block: FilledBlock,
  ) {
    this.graph = BlockGraph.of(sited.type);
  }

  /** Also adds the nets at the block's own pins to the two sets. */
  problem(entering: Set<NetId>, leaving: Set<NetId>): string | undefined {
    if (this.block.seats.length === 0) return "there is no cell";
    return this.seatProblem() ?? this.wiringProblem(entering, leaving) ?? this.readerProblem();
  }

  private seatProblem(): string | undefined {
    const { graph, netlist } = this;
    const taken = new Set<string>();
    for (const seat of this.block.seats) {
      const { model, inputs, outputs } = cellsOf(netlist).cells[seat.cell];
      const name = `"${cellName(netlist, seat.cell)}"`;
      const type = graph.instances.at(seat.primitive)?.type;
      const fits =
        type?.model?.name === model &&
        seat.lane < laneCount(type) &&
        [...inputs, ...outputs].every((pin) => pinsFor(graph, seat, pin).length > 0);
      if (!fits) return `${name} does not fit its primitive`;
      const place = `${seat.primitive} ${seat.lane}`;
      if (taken.has(place)) return `${name} is not alone on ${graph.instanceName(seat.primitive)}`;
      taken.add(place);
      const clash = this.hold(seat.primitive, AS_CELL);
      if (clash) return clash;
      for (const output of outputs) this.driven.set(pinsFor(graph, seat, output)[0], output.net);
    }
    return undefined;
  }

  private wiringProblem(entering: Set<NetId>, leaving: Set<NetId>): string | undefined {
    const { graph, carried } = this;
    const { pins, nets, edges } = this.block;
    for (const [at, pin] of pins.entries()) {
      const [net, edge] = [nets[at], edges[at]];
      if (carried.has(pin)) return `${graph.pinName(pin)} is driven twice`;
      const isOuter = pin < graph.outerPins;
      const isOutput = graph.port[pin].kind === "output";
      const isFed =
        edge === NONE
          ? (isOuter && !isOutput) || this.driven.get(pin) === net
          : graph.to[edge] === pin && carried.get(graph.from[edge]) === net;
      if (!isFed) return `nothing brings "${this.netlist.netNames[net]}" to ${graph.pinName(pin)}`;
      const clash = edge === NONE ? undefined : this.hold(graph.scope[edge], graph.mode[edge]);
      if (clash) return clash;
      carried.set(pin, net);
      if (!isOuter) continue;
      if (this.sited.access[pin] === 0) return `${graph.pinName(pin)} is wired to nothing outside`;
      if (isOutput && leaving.has(net)) return `"${this.netlist.netNames[net]}" leaves by two pins`;
      (isOutput ? leaving : entering).add(net);
    }
    return undefined;
  }

  private readerProblem(): string | undefined {
    const { graph, netlist } = this;
    const wanted = new Map<InstanceId, string>();
    for (const seat of this.block.seats) {
      const { inputs } = cellsOf(netlist).cells[seat.cell];
      const name = `"${cellName(netlist, seat.cell)}"`;
      const pins = inputs.map((input) =>
        pinsFor(graph, seat, input).find((pin) => this.carried.get(pin) === input.net),
      );
      const missing = inputs[pins.indexOf(undefined)];
      if (missing) return `${name} does not get "${netlist.netNames[missing.net] ?? "its clock"}"`;
      const shared = pins
        .filter((pin = NONE) => !graph.port[pin].isData)
        .sort()
        .join();
      if ((wanted.get(seat.primitive) ?? shared) !== shared)
        return `${name} has other address or control pins than the rest of its memory`;
      wanted.set(seat.primitive, shared);
    }
    return undefined;
  }

  /** Puts an instance into a mode, and those around it into the modes in which it exists. */
  private hold(instance: InstanceId, mode: number): string | undefined {
    const { graph, modes } = this;
    for (let at = instance; at !== NONE && modes.get(at) !== mode;) {
      if (modes.has(at)) return `${graph.instanceName(at)} is in two modes at once`;
      modes.set(at, mode);
      ({ parent: at, parentMode: mode } = graph.instances[at]);
    }
    return undefined;
  }
}
