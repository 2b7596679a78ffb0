/** What can take another pin close by: an element of a filled block, or a pad. */
import { range } from "../../../base/arrays";
import { Part } from "../../../formats/resource-name";
import { Floorplan, pinSite } from "../../fabric/floorplan";
import { nodeAt, NONE, sinkBehind } from "../../fabric/graph";
import type { BlockDesign } from "../blocks/block-design";
import { nodeOfPin } from "../blocks/block-pins";
import { exitAt, type Household, householdOf, withPlaces } from "../blocks/household";
import { type BlockId, type ConnectionId, connectionsOfNet, kindOf } from "../connections";
import {
  basePath,
  idlePadsOf,
  type PlacedDesign,
  type Placement,
  type RoutedDesign,
  spotOfBlock,
} from "../design";
import { isDirectLink } from "../place/chains";

export interface Mover {
  readonly connections: readonly ConnectionId[];
  /** All who compete for those places, itself included. */
  readonly peers: readonly Mover[];
  choices(): readonly number[];
  place(): number;
  moveTo(place: number): void;
}

/** In tiles. */
const PAD_REACH = 2;

export class Movers {
  /** By connection: its output pin and its sink, after the moves so far. */
  readonly source: Int32Array;
  readonly sink: Int32Array;
  private readonly placement: Placement;
  private readonly households: Household[] = [];
  /** By block, as far as they have been asked for. */
  private readonly elements: Mover[][] = [];
  private readonly pads: Mover[];

  constructor(private readonly design: RoutedDesign & BlockDesign) {
    const paths = Array.from(design.connections.net, (_, at) => basePath(design, at));
    this.source = Int32Array.from(paths, (path) => path[0]);
    this.sink = Int32Array.from(paths, (path) => sinkBehind(design.graph, path[path.length - 1]));
    const { grid, x, y, slot } = design.placement;
    this.placement = { grid, x: x.slice(), y: y.slice(), slot: slot.slice() };
    this.pads = this.allPads();
  }

  /** Those at the two ends of a connection. */
  of(connection: ConnectionId): Mover[] {
    const { connections, packing } = this.design;
    const driver = connections.driver[connections.net[connection]];
    const elements =
      driver < packing.length ? (this.elements[driver] ??= this.elementsOf(driver)) : [];
    return [...elements, ...this.pads].filter((mover) => mover.connections.includes(connection));
  }

  moved(): PlacedDesign & BlockDesign {
    const { design, placement } = this;
    return { ...design, placement, inside: withPlaces(design.inside, this.households) };
  }

  private elementsOf(block: BlockId): Mover[] {
    const { design } = this;
    const household = householdOf(design, block);
    this.households.push(household);
    const peers: Mover[] = [];
    household.tenants.forEach((tenant, at) => {
      const connections = tenant.leaving.flatMap(({ net }) =>
        connectionsOfNet(design.connections, net),
      );
      const moveTo = (place: number): void => {
        household.places[at] = place;
        for (const { net, output } of tenant.leaving) {
          const pin = nodeOfPin(
            design,
            design.graph,
            block,
            exitAt(household, tenant, output, place),
          );
          for (const connection of connectionsOfNet(design.connections, net))
            this.source[connection] = pin;
        }
      };
      const place = (): number => household.places[at];
      peers.push({ connections, choices: () => tenant.places, peers, place, moveTo });
    });
    return peers;
  }

  private allPads(): Mover[] {
    const { design, placement } = this;
    const { architecture, netlist, packing, graph } = design;
    const spots = Floorplan.of(architecture, placement.grid).padSpots();
    const numbers = new Map(spots.map((spot, at) => [spot, at]));
    const idle = idlePadsOf(design);
    // An idle pad may be listed on the spot of another, which then has to be found first.
    const pads = range(packing.length, placement.x.length).sort(
      (a, b) => Number(idle.has(a)) - Number(idle.has(b)),
    );
    const peers: Mover[] = [];
    for (const pad of pads) {
      const kind = kindOf(design, pad);
      const home = spotOfBlock(design, pad);
      let place = numbers.get(home) ?? NONE;
      const connections =
        kind === "input"
          ? connectionsOfNet(design.connections, netlist.inputs[pad - packing.length])
          : [design.connections.sink.indexOf(pad)].filter((at) => at !== NONE);
      const isTied = connections.some((at) => isDirectLink(design, at));
      const mayTake = (to: number): boolean => {
        const { x, y, holds } = spots[to];
        const distance = Math.abs(x - home.x) + Math.abs(y - home.y);
        return !isTied && distance <= PAD_REACH && holds.includes(kind);
      };
      const moveTo = (to: number): void => {
        const spot = spots[(place = to)];
        [placement.x[pad], placement.y[pad], placement.slot[pad]] = [spot.x, spot.y, spot.slot];
        for (const at of connections) {
          if (kind === "input")
            this.source[at] = nodeAt(graph, pinSite(spot, Part.output, spot.outputs[0]));
          else
            this.sink[at] = sinkBehind(
              graph,
              nodeAt(graph, pinSite(spot, Part.input, spot.inputs[0])),
            );
        }
      };
      const choices = (): number[] => range(0, spots.length).filter(mayTake);
      peers.push({ connections, choices, peers, place: () => place, moveTo });
    }
    return peers;
  }
}
