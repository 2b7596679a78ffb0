/** The routing graph of bitstream format 2. */
import { Part, type Site, siteAt } from "../../../formats/resource-name";
import type { TiledArchitecture } from "../architecture";
import { Floorplan, physicalPinSite } from "../floorplan";
import { NodeFlag, type NodeId, NONE, type RoutingGraph, type Tracks } from "../graph";
import { FREE_SWITCH, GraphBuilder } from "../graph-builder";
import type { Grid } from "../grid";
import { Channels } from "../island/channels";
import { planAxes } from "../island/tracks";
import { addBoxes } from "./boxes";
import { addGivenChannels } from "./given-channels";
import { LoadedSwitches } from "./loaded-switches";
import { PinSwitches } from "./pin-switches";
import { tileTypesOf } from "./tile-types";
import type { PhysicalPin } from "./tiling";

/** By tile of the floorplan, and by pin of its type. */
type PinNodes = readonly (readonly NodeId[])[];

export function buildTiledGraph(
  architecture: TiledArchitecture,
  grid: Grid,
  tracks: Tracks,
): RoutingGraph {
  const builder = new GraphBuilder();
  const pins = addPins(builder, architecture, grid);
  const fabric = { builder, architecture, grid, tracks, pins };
  const { givenChannels } = architecture.tiling;
  const own = [...architecture.routing.switches, FREE_SWITCH];
  const given = givenChannels && addGivenChannels(builder, givenChannels, pinsBySite(fabric), own);
  addDirectLinks(fabric);
  if (!given) addTracks(fabric, "base");
  addTracks(fabric, "reserved");
  return { ...builder.finish(grid, tracks, given?.switches ?? own), twists: given?.twists };
}

function pinsBySite({ architecture, grid, pins }: Fabric): Map<Site, NodeId> {
  const types = tileTypesOf(architecture);
  return new Map(
    Floorplan.of(architecture, grid).tiles.flatMap((tile, at) =>
      types[tile.type].pins.map(
        (pin, rank) => [physicalPinSite(tile, pin), pins[at][rank]] as const,
      ),
    ),
  );
}

function flagsOf({ use, isOutput }: PhysicalPin): number {
  return use === "pad" ? NodeFlag.pad : use === "other" && isOutput ? NodeFlag.withoutLut : 0;
}

/** The source or sink of a group covers its whole tile. */
function addPins(builder: GraphBuilder, architecture: TiledArchitecture, grid: Grid): PinNodes {
  const types = tileTypesOf(architecture);
  const freeSwitch = freeSwitchOf(architecture);
  return Floorplan.of(architecture, grid).tiles.map((tile) => {
    const { width, height, pins } = types[tile.type];
    const [xHigh, yHigh] = [tile.x + width - 1, tile.y + height - 1];
    const groups = new Map<number, NodeId>();
    return pins.map((pin) => {
      const flags = flagsOf(pin);
      const site = siteAt(pin.isOutput ? Part.source : Part.sink, tile.x, tile.y, pin.group);
      const group = groups.get(site) ?? builder.addNode(site, { xHigh, yHigh, flags });
      groups.set(site, group);
      const node = builder.addNode(physicalPinSite(tile, pin), {
        flags: flags | (pin.spare ? NodeFlag.reserved : 0),
      });
      if (pin.isOutput) builder.addEdge(group, node, freeSwitch);
      else builder.addEdge(node, group, freeSwitch);
      return node;
    });
  });
}

interface Fabric {
  readonly builder: GraphBuilder;
  readonly architecture: TiledArchitecture;
  readonly grid: Grid;
  readonly tracks: Tracks;
  readonly pins: PinNodes;
}

function addDirectLinks({ builder, architecture, grid, pins }: Fabric): void {
  const floorplan = Floorplan.of(architecture, grid);
  const ranks = new Map(floorplan.tiles.map((tile, at) => [tile, at]));
  floorplan.tiles.forEach((tile, at) => {
    for (const { link, target } of floorplan.linksFrom(tile)) {
      const to = pins[ranks.get(target) ?? NONE][link.toPin];
      builder.addEdge(pins[at][link.fromPin], to, link.switchType ?? freeSwitchOf(architecture));
    }
  });
}

const freeSwitchOf = ({ routing }: TiledArchitecture): number => routing.switches.length;

function addTracks(
  { builder, architecture, grid, tracks, pins }: Fabric,
  which: keyof Tracks,
): void {
  if (tracks[which] === 0) return;
  const { routing } = architecture;
  const [first, flags] = which === "base" ? [0, 0] : [tracks.base, NodeFlag.reserved];
  const plans = planAxes(routing, first + tracks[which]);
  const own = plans.map((plan) => plan.slice(first));
  const channels = new Channels(builder, routing, grid, own, first, flags);
  const switches = new LoadedSwitches(builder, routing);
  addBoxes(architecture, channels, switches);
  const types = tileTypesOf(architecture);
  const pinSwitches = new PinSwitches(routing, channels, plans, switches);
  Floorplan.of(architecture, grid).tiles.forEach((tile, at) =>
    pinSwitches.connect(tile, types[tile.type], pins[at]),
  );
  switches.finish();
}
