/** The inside of a block as boxes and links, before it is laid out. */

/** One pin of a placed block, or a whole port of a type of block. */
export interface PartPin {
  /** Unique among the pins of a part and of its children. */
  readonly id: string;
  readonly name: string;
  readonly net?: string;
}

export type PartLink = readonly [from: string, to: string];

export interface BlockPart {
  readonly name: string;
  /** Children of one type stand in one column. */
  readonly type: string;
  readonly kind: "block" | "lut" | "flipFlop" | "hard" | "switch" | "free";
  /** Its mode, or the cell that it holds. */
  readonly note?: string;
  readonly inputs: readonly PartPin[];
  readonly outputs: readonly PartPin[];
  /** Without these it is a closed box. */
  readonly inner?: {
    readonly children: readonly BlockPart[];
    readonly links: readonly PartLink[];
    /** The name of the crossbar that the links to its first children pass. */
    readonly crossbar?: string;
  };
}

export interface BlockDiagram {
  readonly title: string;
  /** The blocks of one tile, or the modes of a type of block. */
  readonly parts: readonly BlockPart[];
  /** The type of the parts that the cursor is on. */
  readonly marked?: string;
}
