/** Chooses the type of block for each cell, or says why none can hold it. */
import { largest, range } from "../../../base/arrays";
import { count } from "../../../base/wording";
import { quoted } from "../../../formats/suggest";
import { laneCount, LATCH_MODEL, modelsIn } from "../../fabric/blocks/block-type";
import { PinAccess, type Tiling } from "../../fabric/tiled/tiling";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { DESIGN_RULES, DesignError } from "../design-error";
import { BlockReach } from "./block-reach";
import { type Cell, type CellId, type CellPin, cellsOf, pinsFor } from "./cells";
import type { PackedCells } from "./open-block";

export class CellTypes {
  /** By cell: an index into `Tiling.blocks`. */
  readonly typeOf: readonly number[];
  readonly list: PackedCells;
  private readonly hosts = new Map<string, number[]>();

  /** Throws a `DesignError` for the cells that fit nowhere. */
  constructor(
    private readonly netlist: Netlist,
    private readonly tiling: Tiling,
  ) {
    const list = cellsOf(netlist);
    this.typeOf = list.cells.map((cell) => this.cheapestFor(cell));
    const linkedReaderCount = new Int32Array(netlist.netNames.length);
    const channelNets: NetId[][] = [];
    this.list = { ...list, linkedReaderCount, channelNets };
    const homeless = range(0, list.cells.length).filter((cell) => this.typeOf[cell] < 0);
    if (homeless.length > 0) throw this.misfit(homeless, (cell) => this.lackFor(cell));
    list.cells.forEach(({ inputs }, cell) => {
      for (const input of inputs) if (this.isChained(cell, input)) linkedReaderCount[input.net]++;
      const routed = inputs.filter((input) => this.accessOf(cell, input) === PinAccess.channels);
      channelNets.push([...new Set(routed.map(({ net }) => net))]);
    });
  }

  reachOf(cell: CellId): BlockReach {
    return BlockReach.of(this.tiling.blocks[this.typeOf[cell]]);
  }

  /** How an input is fed on the cell's best-connected primitive: one of `PinAccess`, or 0. */
  accessOf(cell: CellId, input: CellPin): number {
    const reach = this.reachOf(cell);
    let found = 0;
    for (const primitive of reach.primitivesFor(this.list.cells[cell])) {
      const { access } = reach.approachTo(pinsFor(reach.graph, { primitive, lane: 0 }, input)[0]);
      if (access !== 0 && access !== PinAccess.directLink) return access;
      found ||= access;
    }
    return found;
  }

  /** Whether an input is out of reach of the channels, as a carry input is. */
  isChained(cell: CellId, input: CellPin): boolean {
    return input.net !== NO_NET && (this.accessOf(cell, input) & ~PinAccess.directLink) === 0;
  }

  misfit(cells: readonly CellId[], reason: (cell: Cell) => string): DesignError {
    const problems = cells.map((id) => {
      const cell = this.list.cells[id];
      const net = cell.mainNet === NO_NET ? (cell.inputs.at(0)?.net ?? 0) : cell.mainNet;
      const name = `The ${cell.model} at ${quoted(this.netlist.netNames[net] ?? "")}`;
      return { net, message: `${name} fits in no block: ${reason(cell)}.` };
    });
    return new DesignError(
      DESIGN_RULES["does-not-fit"],
      problems[0].message,
      { kind: "net" },
      problems,
    );
  }

  private hostsOf(model: string): number[] {
    const { blocks } = this.tiling;
    const hosts =
      this.hosts.get(model) ??
      range(0, blocks.length).filter(
        (at) => !blocks[at].isPad && modelsIn(blocks[at].type).includes(model),
      );
    this.hosts.set(model, hosts);
    return hosts;
  }

  /** The one of whose tile it takes the least. LUTs and latches stay in the logic block if they can. */
  private cheapestFor(cell: Cell): number {
    const { blocks, types } = this.tiling;
    const fitting = this.hostsOf(cell.model).filter(
      (type) => BlockReach.of(blocks[type]).primitivesFor(cell).length > 0,
    );
    if (fitting.length <= 1 || (fitting[0] === 0 && cell.model.startsWith(".")))
      return fitting.at(0) ?? -1;
    const cost = (type: number): number => {
      const reach = BlockReach.of(blocks[type]);
      const tile = types.find(({ slots }) => slots.some(({ holds }) => holds.includes(type)));
      const area = tile ? (tile.width * tile.height) / tile.slots.length : Infinity;
      const cellsPerBlock = reach
        .primitivesFor(cell)
        .map((at) => laneCount(reach.graph.instances[at].type) / reach.shareOf(at));
      return area / largest(cellsPerBlock);
    };
    return fitting.sort((a, b) => cost(a) - cost(b))[0];
  }

  private lackFor(cell: Cell): string {
    const primitives = this.hostsOf(cell.model).flatMap((type) => {
      const { graph } = BlockReach.of(this.tiling.blocks[type]);
      return graph.primitives
        .map((at) => graph.instances[at].type)
        .filter(({ model }) => model?.name === cell.model);
    });
    if (primitives.length === 0)
      return `the layout has no ${cell.model === LATCH_MODEL ? "flip-flop" : "tile with such a primitive"}`;
    for (const { port, bit } of [...cell.inputs, ...cell.outputs].toReversed()) {
      const ports = primitives.flatMap(({ ports }) =>
        ports.filter((one) => (cell.model.startsWith(".") ? one.kind : one.name) === port),
      );
      if (ports.length === 0) return `no primitive of that model has a port ${quoted(port)}`;
      const widest = largest(ports.map(({ isData, size }) => (isData ? 1 : size)));
      if (bit < widest) continue;
      return ports[0].isData
        ? `a memory must come in slices of one bit, and its port ${quoted(port)} is wider`
        : `its port ${quoted(port)} needs ${count(bit + 1, "pin")}, and the widest has ${widest}`;
    }
    return "no one primitive is wide enough in all its ports";
  }
}
