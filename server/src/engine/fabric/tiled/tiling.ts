/** The tiles of an architecture in VTR's dialect, where they stand, and its custom switch boxes. */
import type { Formula } from "../../../formats/arch-xml/formula";
import type { BlockType } from "../blocks/block-type";
import type { Flexibility, Side } from "../pin-terms";

export interface Tiling {
  /** Those that the rules place. */
  readonly types: readonly PhysicalTile[];
  /** What can stand on them. The one that the layout fills with LUTs comes first. */
  readonly blocks: readonly SitedBlock[];
  /** Whether that first block is exactly the architecture's `Cluster`. */
  readonly isPlain: boolean;
  readonly directLinks: readonly DirectLink[];
  /** In the order of the file, which settles ties. */
  readonly rules: readonly LayoutRule[];
  /** Where present, they take the place of `Routing.switchBox`. */
  readonly customBoxes?: readonly CustomBox[];
  /** Where present, they are the base tracks, and only reserved ones are built from the file. */
  readonly givenChannels?: GivenChannels;
}

/** The wires and switches of the user's own graph. They fix the grid and the width. */
export interface GivenChannels {
  readonly tracks: number;
  /** As a bitstream stores them, so that an architecture stays cheap to copy, hash and compare. */
  readonly encoded: string;
}

/** The ways by which a signal gets to a pin of a block, or away from it. */
export const PinAccess = { channels: 1, directLink: 2, clock: 4, global: 8 } as const;

export interface SitedBlock {
  readonly type: BlockType;
  /** By its pin: the bits of `PinAccess` that it has wherever the block stands. */
  readonly access: readonly number[];
  readonly isPad: boolean;
}

/** A wire from an output pin to an input pin nearby, past the channels, as in a carry chain. */
export interface DirectLink {
  /** Indices into `Tiling.types`, and into the pins of those. */
  readonly fromType: number;
  readonly fromPin: number;
  readonly toType: number;
  readonly toPin: number;
  /** From the place of the first pin to one of the second tile. */
  readonly dx: number;
  readonly dy: number;
  /** Index into `Routing.switches`. Without one it has no delay. */
  readonly switchType?: number;
}

/** What our flow places: clusters, and the pads by which a signal enters or leaves the fabric. */
export type BlockKind = "cluster" | "input" | "output";

/** A number is an index into `Tiling.blocks`, for a design that is packed into those. */
export type SpotKind = BlockKind | number;

/** How one type of block is tied to a slot. */
export interface BlockSite {
  /** Index into `Tiling.blocks`. */
  readonly type: number;
  /** By pin of the block: an index into the pins of the tile, or `NONE`. */
  readonly pins: readonly number[];
}

export interface SlotPin {
  /** Its number in resource names. Inputs and outputs are each counted through the whole tile. */
  readonly index: number;
  /** Pins of one tile, direction and group are interchangeable. */
  readonly group: number;
  /** From the lowest, leftmost place of its tile. */
  readonly xOffset: number;
  readonly yOffset: number;
  readonly sides: readonly Side[];
}

/** The room for one block: one instance of a sub-tile. */
export interface Slot {
  /** Empty where our flow places nothing. */
  readonly holds: readonly SpotKind[];
  readonly sites?: readonly BlockSite[];
  /** Those that meet the channels. A plain cluster's are in the order of `Cluster`, and a pad has one of each. */
  readonly inputs: readonly SlotPin[];
  readonly outputs: readonly SlotPin[];
}

export interface TileShape {
  readonly width: number;
  readonly height: number;
  /** Numbered as in VPR's placements. */
  readonly slots: readonly Slot[];
}

export interface PhysicalPin extends SlotPin {
  readonly isOutput: boolean;
  /** Whom it serves. Clock pins, carry pins and those of hard blocks are the others. */
  readonly use: "cluster" | "pad" | "other";
  readonly spare: boolean;
  /** Fc, by segment type. */
  readonly reach: readonly Flexibility[];
  /** The pins of a port share out the tracks that do not divide evenly among them. */
  readonly rankInPort: number;
  readonly portSize: number;
}

/** The switch box at the top right corner of one place of a tile. */
export interface BoxKind {
  readonly ways: "full" | "straight" | "turns" | "horizontal" | "vertical" | "none";
  /** Index into `Routing.switches`, in place of each driven wire's own. */
  readonly switchType?: number;
}

export interface PhysicalTile extends TileShape {
  readonly name: string;
  /** All of them, in VPR's order. */
  readonly pins: readonly PhysicalPin[];
  /** Along its top and right edges, inside it, and at single places, which go first. */
  readonly outerBoxes: BoxKind;
  readonly innerBoxes: BoxKind;
  readonly listedBoxes: readonly (BoxKind & Pick<SlotPin, "xOffset" | "yOffset">)[];
}

/** Formulas in the size of the grid with its rim, W and H, and in that of a tile, w and h. */
export interface Stretch {
  readonly start: Formula;
  /** The last place that a tile may cover. */
  readonly end: Formula;
  readonly step: Formula;
  /** The period at which it all comes again, or 0. */
  readonly repeat: Formula;
}

export interface Region {
  readonly x: Stretch;
  readonly y: Stretch;
}

export interface LayoutRule extends Region {
  /** Index into `Tiling.types`, or `NONE` to keep the places empty. */
  readonly type: number;
  readonly priority: number;
}

export interface WireSet {
  /** A switch point counts the boxes along a wire from its driver, and is 0 at both ends. */
  readonly members: readonly {
    readonly segments: readonly number[];
    readonly switchPoints: readonly number[];
  }[];
  readonly isShuffled: boolean;
}

export interface WireConnection {
  readonly from: WireSet;
  readonly to: WireSet;
  /** How many switches, by the sizes `from` and `to` of the two sets. */
  readonly count: Formula;
  readonly switchType?: number;
}

export interface CustomBox {
  readonly where: "EVERYWHERE" | "PERIMETER" | "CORNER" | "FRINGE" | "CORE" | Region;
  /** Wire `t` of the one set leads to wire `formula` of the `W` in the other. Sides are `BOX_SIDES`. */
  readonly turns: readonly {
    readonly from: number;
    readonly to: number;
    readonly formula: Formula;
  }[];
  readonly connections: readonly WireConnection[];
}
