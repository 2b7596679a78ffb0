/** Where the pins of a placed block are on the fabric. */
import type { TiledArchitecture } from "../../fabric/architecture";
import type { InnerPin } from "../../fabric/blocks/block-graph";
import { Floorplan, physicalPinSite, type Spot } from "../../fabric/floorplan";
import { nodeAt, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import type { PhysicalPin } from "../../fabric/tiled/tiling";
import type { BlockId } from "../connections";
import { type PlacedDesign, spotOfBlock } from "../design";

/** Of a block of one type on a spot. Nothing for a pin that its tile does not have. */
export function physicalPinAt(
  { tiling }: TiledArchitecture,
  floorplan: Floorplan,
  spot: Spot,
  blockType: number,
  pin: InnerPin,
): PhysicalPin | undefined {
  const tile = floorplan.tileAt(spot.x, spot.y);
  const site = spot.sites?.find(({ type }) => type === blockType);
  return tile && site && tiling.types[tile.type].pins[site.pins[pin]];
}

/** `NONE` for such a pin. */
export function nodeOfPin(
  design: PlacedDesign & { readonly architecture: TiledArchitecture },
  graph: RoutingGraph,
  block: BlockId,
  pin: InnerPin,
  blockType = design.inside?.blocks[block].type ?? 0,
): NodeId {
  const { architecture, placement } = design;
  const spot = spotOfBlock(design, block);
  const floorplan = Floorplan.of(architecture, placement.grid);
  const physical = physicalPinAt(architecture, floorplan, spot, blockType, pin);
  return physical ? nodeAt(graph, physicalPinSite(spot, physical)) : NONE;
}
