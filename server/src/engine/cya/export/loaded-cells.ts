/** The cells of a chip as it is configured: each where the loader has put it, and copies as cells of their own. */
import { groupBy } from "../../../base/group";
import { rowOf, type Rows } from "../../../base/rows";
import { connectionAt, isBlockDesign, wiresOf } from "../../cad/blocks/block-design";
import { nodeOfPin } from "../../cad/blocks/block-pins";
import { type CellId, cellsOf, type Seat } from "../../cad/blocks/cells";
import {
  type BlockId,
  type ConnectionId,
  connectionsOfNet,
  connectionTo,
} from "../../cad/connections";
import type { RoutedDesign } from "../../cad/design";
import { outputOf } from "../../cad/pack/packing";
import type { TiledArchitecture } from "../../fabric/architecture";
import { BlockGraph, type InnerPin } from "../../fabric/blocks/block-graph";
import { plainElementsOf } from "../../fabric/blocks/plain-cluster";
import { pinShift } from "../../fabric/blocks/twins";
import { type NodeId, NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { lutSitesOf } from "../lut-sites";

export interface TiledDesign extends RoutedDesign {
  readonly architecture: TiledArchitecture;
}

/** What a load decides. */
export interface LoadedRoutes {
  /** By connection. */
  readonly paths: Rows;
  /** By net: the output pin of the LUT that its own block reads, or `NONE`. */
  readonly localLut: Int32Array;
}

/** A net as one of its copies drives it. Copy 0 keeps the name. */
export interface Signal {
  readonly net: NetId;
  readonly copy: number;
}

export interface LoadedCell extends Seat {
  readonly block: BlockId;
  readonly copy: number;
  /** By input of the cell. */
  readonly reads: readonly CellRead[];
}

interface CellRead extends Signal {
  /** The pin of the primitive that it must take. */
  readonly pin?: InnerPin;
  /** The one that it must come by, or `NONE`. */
  readonly connection?: ConnectionId;
}

export class LoadedCells {
  readonly cells: LoadedCell[] = [];
  /** By net: the output pins that carry it, the first copy's first. */
  readonly sources: NodeId[][];

  constructor(
    private readonly design: TiledDesign,
    private readonly routes: LoadedRoutes,
  ) {
    const { driver } = design.connections;
    this.sources = Array.from(driver, (_, net) => {
      const starts = connectionsOfNet(design.connections, net).map(
        (at) => rowOf(routes.paths, at)[0],
      );
      return [...new Set([routes.localLut[net], ...starts])].filter((pin) => pin !== NONE);
    });
    design.packing.forEach((_, block) =>
      design.inside ? this.addFilled(block) : this.addCluster(block),
    );
  }

  /** `connection` may be `NONE`, for a net that takes no wire. */
  signalAt(net: NetId, connection: ConnectionId): Signal {
    const copy =
      connection === NONE ? 0 : this.sources[net].indexOf(rowOf(this.routes.paths, connection)[0]);
    return { net, copy };
  }

  private addCluster(block: BlockId): void {
    const { design } = this;
    const { netlist, connections, graph, lutPins } = design;
    const inner = BlockGraph.of(design.architecture.tiling.blocks[0].type);
    const elementAt = new Map(
      plainElementsOf(inner)?.map((element) => [
        nodeOfPin(design, graph, block, element.output),
        element,
      ]),
    );
    const outer = (net: NetId): Signal => this.signalAt(net, connectionTo(connections, net, block));
    for (const element of design.packing[block]) {
      const { lut, latch } = element;
      this.sources[outputOf(netlist, element)].forEach((pin, copy) => {
        const site = elementAt.get(pin);
        if (!site) throw new Error("A LUT is at no output of its cluster.");
        const place = { block, copy, lane: 0 };
        if (lut !== NONE) {
          const pins = inner.pinsOf(site.lut, "input");
          const reads = netlist.luts[lut].inputs.map((net, at) => ({
            ...outer(net),
            pin: pins[lutPins?.[lut][at] ?? at],
          }));
          this.cells.push({ ...place, cell: lut, primitive: site.lut, reads });
        }
        if (latch !== NONE) {
          const { input, clock } = netlist.latches[latch];
          const reads = [
            lut === NONE ? outer(input) : { net: input, copy },
            { net: clock, copy: 0 },
          ];
          this.cells.push({
            ...place,
            cell: netlist.luts.length + latch,
            primitive: site.latch,
            reads,
          });
        }
      });
    }
  }

  private addFilled(block: BlockId): void {
    const { design } = this;
    if (!isBlockDesign(design)) return;
    const { cells, driver } = cellsOf(design.netlist);
    const { moves } = lutSitesOf(design);
    const wires = wiresOf(design, block);
    const add = (seat: Seat, copy: number, shift: number, together: readonly CellId[]): void => {
      const primitive = seat.primitive + shift;
      const offset = pinShift(wires.graph, seat.primitive, primitive);
      const reads = cells[seat.cell].inputs.map((input) => {
        const pin = wires.pinServing(seat, input);
        const origin = wires.originOf(pin);
        const isOwnLut = seat.cell === together[0] && driver[input.net] === together[1];
        const connection = origin.isEntry
          ? connectionAt(design, input.net, block, origin.pin)
          : NONE;
        return {
          ...(isOwnLut ? { net: input.net, copy } : this.signalAt(input.net, connection)),
          pin: pin + offset,
          connection,
        };
      });
      this.cells.push({ ...seat, primitive, block, copy, reads });
    };
    const movable = wires.block.seats.flatMap(({ cell }) => {
      const { mainNet: net } = cells[cell];
      const [any] = moves?.get(net)?.values() ?? [];
      return any ? { net, seats: any.seats } : [];
    });
    const byCell = groupBy(
      movable.flatMap(({ seats }) => seats),
      ({ cell }) => cell,
    );
    for (const seat of wires.block.seats) if (!byCell.has(seat.cell)) add(seat, 0, 0, []);
    for (const { net, seats } of movable) {
      this.sources[net].forEach((pin, copy) => {
        const { from = 0, to = 0 } = moves?.get(net)?.get(pin) ?? {};
        for (const seat of seats)
          add(
            seat,
            copy,
            to - from,
            seats.map(({ cell }) => cell),
          );
      });
    }
  }
}
