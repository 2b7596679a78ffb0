/** The statements of a VPR 4.3 architecture file. Checks, hovers and completion all read this table. */
import { BUILT, FOR_AREA, type Mark, simplified, UNIFORM_ONLY } from "./mark";

export type KeywordValueType =
  | { readonly kind: "count"; readonly least: number; readonly most: number; readonly or?: string }
  | { readonly kind: "number"; readonly most?: number; readonly unit?: string }
  | { readonly kind: "word"; readonly choices: readonly string[] };

export interface Field {
  readonly type: KeywordValueType;
  readonly meaning: string;
}

export interface Keyword {
  readonly meaning: string;
  /** The value right after the keyword. */
  readonly value?: KeywordValueType;
  /** Values that follow a label such as `length:`. All are required. */
  readonly fields?: Readonly<Record<string, Field>>;
  /** What may come after those: words from a list, or any numbers. */
  readonly rest?: readonly string[] | "numbers";
  readonly occurs: "once" | "optional" | "repeated";
  /** It holds for the fields too. */
  readonly mark: Mark;
}

const count = (least: number, most: number, or?: string): KeywordValueType => ({
  kind: "count",
  least,
  most,
  or,
});
const word = (...choices: string[]): KeywordValueType => ({ kind: "word", choices });
const NUMBER: KeywordValueType = { kind: "number" };
const SHARE: KeywordValueType = { kind: "number", most: 1 };
const SECONDS: KeywordValueType = { kind: "number", unit: "seconds", most: 1 };
const OHMS: KeywordValueType = { kind: "number", unit: "ohms", most: 1e12 };
const FARADS: KeywordValueType = { kind: "number", unit: "farads", most: 1e-3 };

const once = (value: KeywordValueType, meaning: string): Keyword => ({
  value,
  meaning,
  occurs: "once",
  mark: BUILT,
});
const optional = (value: KeywordValueType, meaning: string, mark: Mark): Keyword => ({
  value,
  meaning,
  occurs: "optional",
  mark,
});
const field = (type: KeywordValueType, meaning: string): Field => ({ type, meaning });

export const SIDES = ["top", "right", "bottom", "left"] as const;
const PIN_CLASS = { "class:": field(count(0, 1000), "Pins of one class are interchangeable.") };
const profile = (axis: string): Keyword => ({
  ...optional(
    word("uniform", "gaussian", "pulse", "delta"),
    `How the width of the ${axis} channels varies across the die, then its peak.`,
    UNIFORM_ONLY,
  ),
  rest: "numbers",
});

export const ARCH_KEYWORDS: Readonly<Record<string, Keyword>> = {
  io_rat: once(count(1, 256), "The pads in each tile of the ring."),
  chan_width_io: optional(
    NUMBER,
    "The width of the channels beside the pads, relative to the others.",
    UNIFORM_ONLY,
  ),
  chan_width_x: profile("horizontal"),
  chan_width_y: profile("vertical"),
  inpin: {
    meaning:
      "One input pin of the cluster, and the sides that it is on. A global pin is for a clock.",
    fields: PIN_CLASS,
    rest: ["global", ...SIDES],
    occurs: "repeated",
    mark: BUILT,
  },
  outpin: {
    meaning: "One output pin of the cluster, tied to one LUT, and the sides that it is on.",
    fields: PIN_CLASS,
    rest: SIDES,
    occurs: "repeated",
    mark: BUILT,
  },
  subblocks_per_clb: once(count(1, 256), "The LUTs in a cluster (N), each with a flip-flop."),
  subblock_lut_size: once(count(1, 8), "The inputs of a LUT (K)."),
  switch_block_type: once(
    word("subset", "wilton", "universal"),
    "Which tracks meet in a switch box.",
  ),
  Fc_type: once(
    word("fractional", "absolute"),
    "Whether the Fc values are shares of the channel or numbers of tracks.",
  ),
  Fc_input: once(NUMBER, "The tracks that each cluster input reaches."),
  Fc_output: once(NUMBER, "The tracks that each cluster output reaches."),
  Fc_pad: once(NUMBER, "The tracks that each pad reaches."),
  segment: {
    meaning: "One type of wire.",
    occurs: "repeated",
    mark: BUILT,
    fields: {
      "frequency:": field(SHARE, "Its share of the tracks. The shares add up to 1."),
      "length:": field(count(1, 500, "longline"), "The tiles that it spans."),
      "wire_switch:": field(count(0, 200), "The switch by which other wires drive it."),
      "opin_switch:": field(count(0, 200), "The switch by which output pins drive it."),
      "Frac_cb:": field(SHARE, "The share of its tiles at which pins reach it."),
      "Frac_sb:": field(SHARE, "The share of the switch boxes along it that it joins."),
      "Rmetal:": field(OHMS, "Its resistance per tile."),
      "Cmetal:": field(FARADS, "Its capacitance per tile."),
    },
  },
  switch: {
    meaning: "One type of switch, with the number by which segments name it.",
    value: count(0, 200),
    occurs: "repeated",
    mark: BUILT,
    fields: {
      "buffered:": field(word("yes", "no"), "A tri-state buffer, or else a pass transistor."),
      "R:": field(OHMS, "Its resistance when on."),
      "Cin:": field(FARADS, "The load that it puts on its input."),
      "Cout:": field(FARADS, "The load that it puts on its output."),
      "Tdel:": field(SECONDS, "Its delay without a load."),
    },
  },
  R_minW_nmos: optional(OHMS, "The resistance of the smallest NMOS transistor.", FOR_AREA),
  R_minW_pmos: optional(OHMS, "The resistance of the smallest PMOS transistor.", FOR_AREA),
  C_ipin_cblock: once(FARADS, "The load that the input pins of one tile put on a track."),
  T_ipin_cblock: once(SECONDS, "The delay from a track to an input pin."),
  T_ipad: once(SECONDS, "The delay through an input pad."),
  T_opad: once(SECONDS, "The delay through an output pad."),
  T_sblk_opin_to_sblk_ipin: once(SECONDS, "The delay from a LUT to another in the same cluster."),
  T_clb_ipin_to_sblk_ipin: once(SECONDS, "The delay from a cluster input to a LUT."),
  T_sblk_opin_to_clb_opin: once(SECONDS, "The delay from a LUT to its cluster output."),
  T_subblock: {
    meaning: "The delays of one LUT and its flip-flop. There is one such line for each LUT.",
    occurs: "repeated",
    mark: simplified("The LUTs of a cluster are timed alike, by the slowest of them."),
    fields: {
      "T_comb:": field(SECONDS, "The delay through the LUT."),
      "T_seq_in:": field(SECONDS, "The delay through the LUT, with the flip-flop's setup time."),
      "T_seq_out:": field(SECONDS, "The delay from the clock to the flip-flop's output."),
    },
  },
};

export function keywordNamed(name: string): Keyword | undefined {
  return Object.hasOwn(ARCH_KEYWORDS, name) ? ARCH_KEYWORDS[name] : undefined;
}

export function describeType(type: KeywordValueType): string {
  if (type.kind === "word") return `one of ${type.choices.join(", ")}`;
  if (type.kind === "count")
    return `a whole number from ${type.least} to ${type.most}${type.or ? `, or ${type.or}` : ""}`;
  const range = type.most === undefined ? "that is not negative" : `from 0 to ${type.most}`;
  return `a number ${range}${type.unit ? `, in ${type.unit}` : ""}`;
}
