/** The hop that each connection makes, as far as the pins at its two ends are settled. */
import type { Side } from "../../fabric/architecture";
import type { InnerPin } from "../../fabric/blocks/block-graph";
import type { Floorplan } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import { isBlockDesign } from "../blocks/block-design";
import { physicalPinAt } from "../blocks/block-pins";
import type { BlockId, ConnectionId } from "../connections";
import type { PackedDesign } from "../design";
import { isDirectLink } from "./chains";
import { type HopTables, oppositeOf } from "./hop-tables";

interface PinPlace {
  /** From the middle of its tile. */
  readonly step: number;
  /** Nothing if it is on several, or the router may take another pin in its stead. */
  readonly side?: Side;
}

const ANYWHERE: PinPlace = { step: 0 };

export class ConnectionHops {
  /** By connection: whether it goes past the channels, in no time. */
  readonly isLink: Uint8Array;
  /** By type of block, and then by its pin. */
  private readonly places: PinPlace[][] = [];

  constructor(
    private readonly design: PackedDesign,
    private readonly floorplan: Floorplan,
    readonly tables: HopTables,
  ) {
    this.isLink = Uint8Array.from(design.connections.net, (_, at) =>
      Number(isDirectLink(design, at)),
    );
  }

  /** The hop if both blocks had their middles on one tile. `exit` is `NONE` while any pin may do. */
  baseOf(connection: ConnectionId, exit: InnerPin): number {
    const { connections, inside } = this.design;
    const from = this.placeOf(connections.driver[connections.net[connection]], exit);
    const to = this.placeOf(connections.sink[connection], inside?.entryPin[connection] ?? NONE);
    // The way into a pin is about that out of it, backwards.
    const side = from.side ?? (to.side && oppositeOf(to.side));
    return this.tables.startOn(side) + to.step - from.step;
  }

  private placeOf(block: BlockId, pin: InnerPin): PinPlace {
    const type = this.design.inside?.blocks[block]?.type;
    if (type === undefined || pin === NONE) return ANYWHERE;
    return (this.places[type] ??= this.placesOn(type))[pin];
  }

  private placesOn(type: number): PinPlace[] {
    const { design, floorplan, tables } = this;
    if (!isBlockDesign(design)) return [];
    const [spot] = floorplan.spotsFor(type);
    const middle = floorplan.middleOf(spot);
    const pins = design.architecture.tiling.blocks[type].access.map((_, pin) =>
      physicalPinAt(design.architecture, floorplan, spot, type, pin),
    );
    return pins.map((pin) => {
      if (!pin) return ANYWHERE;
      const isAlone = !pins.some(
        (other) => other !== pin && other?.isOutput === pin.isOutput && other.group === pin.group,
      );
      if (!isAlone && !pin.isOutput) return ANYWHERE;
      return {
        step: tables.step(spot.x + pin.xOffset - middle.x, spot.y + pin.yOffset - middle.y),
        side: pin.sides.length === 1 ? pin.sides[0] : undefined,
      };
    });
  }
}
