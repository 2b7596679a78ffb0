/** Where the pins of a placed block are on the fabric. */
import type { TiledArchitecture } from "../../fabric/architecture";
import type { InnerPin } from "../../fabric/blocks/block-graph";
import { Floorplan, physicalPinSite } from "../../fabric/floorplan";
import { nodeAt, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import type { BlockId } from "../connections";
import { type PlacedDesign, spotOfBlock } from "../design";

/** `NONE` for a pin that its tile does not have. */
export function nodeOfPin(
  design: PlacedDesign & { readonly architecture: TiledArchitecture },
  graph: RoutingGraph,
  block: BlockId,
  pin: InnerPin,
  blockType = design.inside?.blocks[block].type ?? 0,
): NodeId {
  const { architecture, placement } = design;
  const spot = spotOfBlock(design, block);
  const tile = Floorplan.of(architecture, placement.grid).tileAt(spot.x, spot.y);
  const site = spot.sites?.find(({ type }) => type === blockType);
  const physical = tile && site && architecture.tiling.types[tile.type].pins[site.pins[pin]];
  return physical ? nodeAt(graph, physicalPinSite(spot, physical)) : NONE;
}
