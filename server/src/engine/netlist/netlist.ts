/** An index into `Netlist.netNames`. */
export type NetId = number;

export const NO_NET: NetId = -1;

export interface Lut {
  /** Distinct nets. A constant has none. */
  readonly inputs: readonly NetId[];
  readonly output: NetId;
  /** Bit m is the output when input i has the value of bit i of m. */
  readonly table: bigint;
}

export interface Latch {
  readonly input: NetId;
  /** The name of this net is the name of the latch. */
  readonly output: NetId;
  /** `NO_NET` stands for the one implicit clock. */
  readonly clock: NetId;
  readonly edge: "rising" | "falling";
  /** As in BLIF: 0, 1, 2 for "don't care" or 3 for unknown. */
  readonly initial: 0 | 1 | 2 | 3;
}

/** An output port keeps its name even where clean-up has merged its net into another. */
export interface OutputPort {
  readonly name: string;
  readonly net: NetId;
}

/** A memory, multiplier or the like, whose function the netlist does not give. */
export interface HardBlock {
  readonly model: string;
  readonly name: string;
  readonly pins: readonly {
    readonly port: string;
    readonly net: NetId;
    readonly isOutput: boolean;
  }[];
}

/**
 * A flat design of LUTs and flip-flops, as plain data.
 *
 * Invariant: every net has exactly one driver, which is an input, a LUT, a latch or a hard block.
 */
export interface Netlist {
  readonly name: string;
  readonly netNames: readonly string[];
  readonly inputs: readonly NetId[];
  readonly outputs: readonly OutputPort[];
  readonly luts: readonly Lut[];
  readonly latches: readonly Latch[];
  readonly hardBlocks: readonly HardBlock[];
}
