/** The tiles of an architecture in VTR's dialect, where they stand, and its custom switch boxes. */
import type { Formula } from "../../../formats/arch-xml/formula";
import type { Flexibility, Side } from "../pin-terms";

export interface Tiling {
  /** Those that the rules place. */
  readonly types: readonly PhysicalTile[];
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

/** What our flow places: clusters, and the pads by which a signal enters or leaves the fabric. */
export type BlockKind = "cluster" | "input" | "output";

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
  readonly holds: readonly BlockKind[];
  /** Those that such a block uses: the pins of `Cluster` in its order, or a pad's one of each. */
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
  /** Whom it serves. Our flow leaves clock pins, carry pins and those of hard blocks unused. */
  readonly use: "cluster" | "pad" | "unused";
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
