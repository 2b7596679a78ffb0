import type { Architecture, Routing } from "./architecture";
import { NodeFlag, type RoutingGraph, type Tracks } from "./graph";
import { FREE_SWITCH, GraphBuilder } from "./graph-builder";
import type { Grid } from "./grid";
import { Channels } from "./island/channels";
import { ConnectionBoxes } from "./island/connection-boxes";
import { addSwitchBox } from "./island/switch-boxes";
import { addTiles, type TilePins } from "./island/tiles";
import { planTracks } from "./island/tracks";
import { buildTiledGraph } from "./tiled/build-tiled-graph";

/**
 * Builds the routing graph of an island-style fabric.
 *
 * Invariant: reserved wires are numbered last and never meet a base wire. A base route made
 * without them is therefore valid, node for node and with the same delays, once they are added.
 * Stored bitstreams name the switches made here, so a change of pattern needs a new format version.
 */
export function buildGraph(architecture: Architecture, grid: Grid, tracks: Tracks): RoutingGraph {
  if (architecture.tiling) return buildTiledGraph(architecture, grid, tracks);
  const { routing } = architecture;
  const builder = new GraphBuilder();
  const tiles = addTiles(builder, architecture, grid, routing.switches.length);
  const fabric = { builder, routing, grid, tracks, tiles };
  addChannels(fabric, "base");
  addChannels(fabric, "reserved");
  return builder.finish(grid, tracks, [...routing.switches, FREE_SWITCH]);
}

interface Fabric {
  readonly builder: GraphBuilder;
  readonly routing: Routing;
  readonly grid: Grid;
  readonly tracks: Tracks;
  readonly tiles: readonly TilePins[];
}

/** The base or the reserved tracks, with their switch boxes and their switches to the pins. */
export function addChannels(
  { builder, routing, grid, tracks, tiles }: Fabric,
  which: keyof Tracks,
): void {
  const first = which === "base" ? 0 : tracks.base;
  const plan = planTracks(routing, first + tracks[which]).slice(first);
  if (plan.length === 0) return;
  const channels = new Channels(
    builder,
    routing,
    grid,
    [plan, plan],
    first,
    which === "base" ? 0 : NodeFlag.reserved,
  );
  for (let x = 0; x <= grid.width; x++) {
    for (let y = 0; y <= grid.height; y++) addSwitchBox(builder, routing, channels, x, y);
  }
  const boxes = new ConnectionBoxes(builder, routing, channels, tracks.base);
  for (const tile of tiles) boxes.connect(tile);
}
