/** Every block of a configured chip, pads included, wired to the very pins that its routes take. */
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { rowOf } from "../../../base/rows";
import { isBlockDesign, wiresOf } from "../../cad/blocks/block-design";
import { nodeOfPin } from "../../cad/blocks/block-pins";
import { CellTypes } from "../../cad/blocks/cell-types";
import { cellName, cellsOf, type Seat } from "../../cad/blocks/cells";
import { BlockWires, type FilledBlock } from "../../cad/blocks/filled-block";
import type { WiringTerms } from "../../cad/blocks/open-block";
import { seatings } from "../../cad/blocks/pack-blocks";
import { termsOf, wireBlock } from "../../cad/blocks/rewire";
import { type BlockId, type ConnectionId, fanoutOf, outputPad } from "../../cad/connections";
import { idlePadsOf, spotOfBlock } from "../../cad/design";
import { BlockGraph, type InnerPin } from "../../fabric/blocks/block-graph";
import { Floorplan, type Spot } from "../../fabric/floorplan";
import { type NodeId, NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import type { LoadedCells, LoadedRoutes, TiledDesign } from "./loaded-cells";
import type { VprNetlist } from "./vpr-netlist";

export interface VprBlock {
  readonly name: string;
  readonly spot: Spot;
  readonly wires: BlockWires;
  /** By seat. */
  readonly cellNames: readonly string[];
  /** By input of the block: the path that ends there. */
  readonly arrivals: ReadonlyMap<InnerPin, Int32Array>;
}

export class VprBlocks {
  /** By block of the design: the connections that end there. */
  private readonly entering: Map<BlockId, ConnectionId[]>;

  constructor(
    private readonly design: TiledDesign,
    private readonly routes: LoadedRoutes,
    private readonly loaded: LoadedCells,
    private readonly vpr: VprNetlist,
  ) {
    const { sink } = design.connections;
    this.entering = groupBy(range(0, sink.length), (connection) => sink[connection]);
  }

  /** A string says why there are none. */
  all(): VprBlock[] | string {
    const { design, vpr } = this;
    const { netlist } = vpr;
    const seatingOf = seatings(
      design.architecture.tiling,
      new CellTypes(netlist, design.architecture.tiling),
    );
    const blocks: (VprBlock | undefined)[] = [];
    for (const [block, cells] of groupBy(
      range(0, vpr.cells.length),
      (cell) => vpr.cells[cell].block,
    )) {
      const seats = cells.map((cell): Seat => ({
        cell,
        primitive: vpr.cells[cell].primitive,
        lane: vpr.cells[cell].lane,
      }));
      const type = design.inside?.blocks[block].type ?? 0;
      const pinAt = this.pinsByNode(block, type);
      const filled = wireBlock(seatingOf(type).block, seats, this.termsFor(block, pinAt));
      const cellNames = cells.map((cell) => cellName(netlist, cell));
      if (!filled)
        return `the block of "${cellNames[0]}" cannot be wired to the pins of its routes`;
      blocks.push(
        this.finished(spotOfBlock(design, block), filled, cellNames, this.arrivalsAt(block, pinAt)),
      );
    }
    for (const net of netlist.inputs) {
      const { net: original } = vpr.signals[net];
      const block = original === NO_NET ? NONE : design.connections.driver[original];
      blocks.push(this.pad(block, ".input", net, netlist.netNames[net]));
    }
    netlist.outputs.forEach(({ name, net }, port) =>
      blocks.push(
        this.pad(outputPad(design.netlist, design.packing, port), ".output", net, `out:${name}`),
      ),
    );
    return blocks.every((block) => block !== undefined)
      ? blocks
      : "no pad is left for the clock of its latches";
  }

  private termsFor(block: BlockId, pinAt: ReadonlyMap<NodeId, InnerPin>): WiringTerms {
    const { design, loaded, vpr } = this;
    const { connections } = design;
    const { cells } = cellsOf(vpr.netlist);
    const entries = groupBy(this.entering.get(block) ?? [], (at) =>
      vpr.netOf(loaded.signalAt(connections.net[at], at)),
    );
    const stored = isBlockDesign(design) ? termsOf(wiresOf(design, block)) : undefined;
    const entryOf = (connection: ConnectionId): InnerPin | undefined =>
      pinAt.get(rowOf(this.routes.paths, connection).at(-1) ?? NONE);
    return {
      entries: (net) => entries.get(net)?.flatMap((at) => entryOf(at) ?? []),
      exit(net) {
        const signal = vpr.signals[net];
        return fanoutOf(connections, signal.net) > 0
          ? pinAt.get(loaded.sources[signal.net][signal.copy])
          : undefined;
      },
      favoured: stored && ((net) => stored.favoured(vpr.signals[net].net)),
      choose({ cell }, input, sink) {
        const { pin, connection = NONE } = vpr.cells[cell].reads[cells[cell].inputs.indexOf(input)];
        const entry = connection === NONE ? undefined : entryOf(connection);
        return pin === undefined ? sink : { ...sink, pins: [pin], entry };
      },
    };
  }

  private pinsByNode(block: BlockId, type: number): Map<NodeId, InnerPin> {
    const { design } = this;
    const pins = BlockGraph.of(design.architecture.tiling.blocks[type].type).pinsOf(0);
    return new Map(pins.map((pin) => [nodeOfPin(design, design.graph, block, pin, type), pin]));
  }

  private arrivalsAt(
    block: BlockId,
    pinAt: ReadonlyMap<NodeId, InnerPin>,
  ): Map<InnerPin, Int32Array> {
    const paths = (this.entering.get(block) ?? []).map((at) => rowOf(this.routes.paths, at));
    return new Map(paths.map((path) => [pinAt.get(path[path.length - 1]) ?? NONE, path]));
  }

  private finished(
    spot: Spot,
    filled: FilledBlock,
    cellNames: readonly string[],
    arrivals: VprBlock["arrivals"],
  ): VprBlock {
    const graph = BlockGraph.of(this.design.architecture.tiling.blocks[filled.type].type);
    return { name: cellNames[0], spot, wires: new BlockWires(graph, filled), cellNames, arrivals };
  }

  /** `block` is `NONE` for a pad that the design does not have. */
  private pad(
    block: BlockId,
    model: ".input" | ".output",
    net: NetId,
    name: string,
  ): VprBlock | undefined {
    const { design } = this;
    const { tiling } = design.architecture;
    const spot = block === NONE ? this.freeInputSpot() : spotOfBlock(design, block);
    const tile =
      spot && Floorplan.of(design.architecture, design.graph.grid).tileAt(spot.x, spot.y);
    if (!spot || !tile) return undefined;
    const [{ index }] = model === ".input" ? spot.outputs : spot.inputs;
    const tilePin = tiling.types[tile.type].pins.findIndex(
      (pin) => pin.index === index && pin.isOutput === (model === ".input"),
    );
    for (const { type, pins } of spot.sites ?? []) {
      const wiring = padWiring(
        BlockGraph.of(tiling.blocks[type].type),
        model,
        pins.indexOf(tilePin),
        net,
      );
      const arrivals =
        block === NONE ? new Map() : this.arrivalsAt(block, this.pinsByNode(block, type));
      if (wiring) return this.finished(spot, { type, ...wiring }, [name], arrivals);
    }
    return undefined;
  }

  private freeInputSpot(): Spot | undefined {
    const { design } = this;
    const taken = new Set(
      range(0, design.placement.x.length).flatMap((block) =>
        idlePadsOf(design).has(block) ? [] : spotOfBlock(design, block),
      ),
    );
    return Floorplan.of(design.architecture, design.graph.grid)
      .spotsFor("input")
      .find((spot) => !taken.has(spot));
  }
}

/** The shortest way between a pin of a pad and its primitive. */
function padWiring(
  graph: BlockGraph,
  model: string,
  outer: InnerPin,
  net: NetId,
): Omit<FilledBlock, "type"> | undefined {
  const primitive = graph.primitives.find((at) => graph.instances[at].type.model?.name === model);
  if (primitive === undefined || outer === NONE) return undefined;
  const [inner] = graph.pinsOf(primitive);
  const [start, end] = model === ".input" ? [inner, outer] : [outer, inner];
  const ways = new Map([[start, [NONE]]]);
  for (const [pin, edges] of ways)
    for (const edge of rowOf(graph.outOf, pin))
      if (!ways.has(graph.to[edge])) ways.set(graph.to[edge], [...edges, edge]);
  const edges = ways.get(end);
  return (
    edges && {
      seats: [{ cell: NONE, primitive, lane: 0 }],
      pins: Int32Array.from(edges, (edge) => (edge === NONE ? start : graph.to[edge])),
      nets: Int32Array.from(edges, () => net),
      edges: Int32Array.from(edges),
    }
  );
}
