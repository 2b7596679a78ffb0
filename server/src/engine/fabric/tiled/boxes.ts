/** The switch boxes of a tiled fabric: a pattern, less the ways that the tile at each one bars. */
import type { TiledArchitecture } from "../architecture";
import { Floorplan } from "../floorplan";
import {
  BOX_SIDES,
  crossingAt,
  isHorizontalSide,
  isStraight,
  linkBidirectional,
  linkMultiplexers,
} from "../island/box-patterns";
import type { Channels, Wire } from "../island/channels";
import { CustomBoxes, type CustomLinkVisitor } from "./custom-boxes";
import type { LoadedSwitches } from "./loaded-switches";
import type { BoxKind, PhysicalTile } from "./tiling";

export const FULL_BOX: BoxKind = { ways: "full" };

const ALLOWS: Record<BoxKind["ways"], (fromSide: number, toSide: number) => boolean> = {
  full: () => true,
  none: () => false,
  straight: isStraight,
  turns: (from, to) => !isStraight(from, to),
  horizontal: (from, to) => isHorizontalSide(from) && isHorizontalSide(to),
  vertical: (from, to) => !isHorizontalSide(from) && !isHorizontalSide(to),
};

export function addBoxes(
  architecture: TiledArchitecture,
  channels: Channels,
  switches: LoadedSwitches,
): void {
  const { routing, tiling } = architecture;
  const { grid } = channels;
  const floorplan = Floorplan.of(architecture, grid);
  const custom = tiling.customBoxes && new CustomBoxes(tiling.customBoxes, routing, grid);
  // Only a custom pattern can join the same two wires in several boxes, as they run side by side.
  const meetAgain = custom && routing.wires === "bidirectional";
  const partners = new Map<Wire, Wire[]>();

  for (let x = 0; x <= grid.width; x++) {
    for (let y = 0; y <= grid.height; y++) {
      const tile = floorplan.tileAt(x, y);
      const kind = tile ? boxOf(tiling.types[tile.type], x - tile.x, y - tile.y) : FULL_BOX;
      const allows = ALLOWS[kind.ways];
      const link: CustomLinkVisitor = (from, to, fromSide, toSide, switchType) => {
        const earlier = partners.get(from);
        if (!allows(fromSide, toSide) || earlier?.includes(to)) return;
        if (earlier) earlier.push(to);
        else partners.set(from, [to]);
        switches.betweenWires(from, to, kind.switchType ?? switchType);
      };
      const crossing = crossingAt(channels, x, y);
      if (custom) custom.link(crossing, x, y, link);
      else if (routing.wires === "bidirectional")
        linkBidirectional(routing.switchBox, crossing, link);
      else for (const side of BOX_SIDES) linkMultiplexers(routing.switchBox, crossing, side, link);
      switches.endBox();
      if (!meetAgain) partners.clear();
    }
  }
}

function boxOf(tile: PhysicalTile, xOffset: number, yOffset: number): BoxKind {
  const isOuter = xOffset === tile.width - 1 || yOffset === tile.height - 1;
  return (
    tile.listedBoxes.find((box) => box.xOffset === xOffset && box.yOffset === yOffset) ??
    (isOuter ? tile.outerBoxes : tile.innerBoxes)
  );
}
