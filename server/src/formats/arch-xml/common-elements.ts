/** What VPR 5 and VTR write alike: mostly wires and switches. */
import {
  ASPECT_RATIO,
  type AttributeRows,
  defines,
  type ElementRow,
  type ElementTable,
  FARADS,
  INTEGER,
  listOf,
  NUMBER,
  OHMS,
  quantity,
  SECONDS,
  SIZE,
  SWITCH,
  whole,
  word,
} from "./schema";

/** Each flag is one character, so the white space between them is optional. */
export const FLAG = /\S/g;

export const SIZE_IN_ATTRIBUTES: AttributeRows = {
  "auto?": [ASPECT_RATIO, "Sizes the grid to the design, with this width over height."],
  "width?": [whole(1), "Columns of a fixed grid, without the pad ring."],
  "height?": [whole(1), "Rows of a fixed grid, without the pad ring."],
};

export const SWITCH_ATTRIBUTES: AttributeRows = {
  name: [defines("switch"), "The name by which segments choose it."],
  "R?": [OHMS, "Its resistance when on."],
  "Cin?": [FARADS, "The load on its input."],
  "Cout?": [FARADS, "The load on its output."],
  "Tdel?": [SECONDS, "Its delay without any load."],
  "buf_size?": [{ ...SIZE, or: "auto" }, "The size of its buffer, for area."],
  "mux_trans_size?": [SIZE, "The size of each pass transistor of its multiplexer."],
};

export const SEGMENT_ATTRIBUTES: AttributeRows = {
  type: [word("unidir", "bidir"), "Whether one multiplexer drives it, or any of many switches."],
  "length?": [{ ...whole(1, 1000), unit: "tiles", or: "longline" }, "How far one wire runs."],
  "freq?": [NUMBER, "Its share of the tracks, relative to the other segments."],
  "Rmetal?": [OHMS, "Its resistance per tile."],
  "Cmetal?": [FARADS, "Its capacitance per tile."],
};

export const switchChoice = (meaning: string): ElementRow => ({
  meaning,
  attributes: { name: [SWITCH, "A switch of the <switchlist>."] },
});

const pattern = (meaning: string): ElementRow => ({
  meaning,
  attributes: { type: [word("pattern"), "The flags are listed one by one: 1 or T, and 0 or F."] },
  content: listOf(word("1", "0", "T", "F"), FLAG),
});

const profile = (direction: string): ElementRow => ({
  meaning: `How the width of the ${direction} channels varies across the die.`,
  attributes: {
    distr: [word("uniform", "gaussian", "pulse", "delta"), "The shape of the profile."],
    peak: [NUMBER, "Its height, relative to the channel width."],
    "width?": [NUMBER, "The breadth of the peak, as a share of the die."],
    "xpeak?": [NUMBER, "Where the peak lies, as a share of the die."],
    "dc?": [NUMBER, "The level away from the peak."],
  },
});

export const SWITCH_BLOCK: ElementRow = {
  meaning: "How wires meet where channels cross.",
  attributes: {
    type: [word("wilton", "subset", "universal", "custom"), "Which tracks are joined."],
    "fs?": [whole(1), "How many wires each arriving wire can go on to."],
  },
};

export const COMMON_ELEMENTS: ElementTable = {
  sizing: {
    meaning: "Transistor strengths, for VPR's estimate of area.",
    attributes: {
      R_minW_nmos: [OHMS, "The resistance of the smallest NMOS transistor."],
      R_minW_pmos: [OHMS, "The resistance of the smallest PMOS transistor."],
      "ipin_mux_trans_size?": [SIZE, "The pass transistors before an input pin (up to VTR 7)."],
    },
  },
  area: {
    meaning: "The area of logic, without its routing.",
    attributes: {
      "grid_logic_tile_area?": [quantity("smallest transistor areas"), "The area of one tile."],
    },
  },
  "timing:device": {
    meaning: "The way from a wire to an input pin (up to VTR 7).",
    attributes: {
      "C_ipin_cblock?": [FARADS, "The load that a connection box puts on a wire."],
      "T_ipin_cblock?": [SECONDS, "The delay through a connection box."],
    },
  },
  chan_width_distr: { meaning: "The relative widths of channels.", children: "io:channel? x y" },
  "io:channel": {
    meaning: "The channels beside the pads (up to VTR 7).",
    attributes: { width: [NUMBER, "Their width, relative to the widest channel of the core."] },
  },
  x: profile("horizontal"),
  y: profile("vertical"),
  switch_block: SWITCH_BLOCK,
  switchlist: { meaning: "The kinds of routing switch.", children: "switch+" },
  segmentlist: { meaning: "The kinds of wire.", children: "segment+" },
  "mux:segment": switchChoice("The multiplexer that drives this single-driver wire."),
  wire_switch: switchChoice("The switch by which other wires drive this bidirectional wire."),
  opin_switch: switchChoice("The switch by which output pins drive this bidirectional wire."),
  sb: pattern("Where the wire has a switch box: one flag more than its length."),
  cb: pattern("Where pins reach the wire: one flag for each tile of its length."),
  gridlocations: { meaning: "Where this block stands (up to VTR 7).", children: "loc:grid+" },
  "loc:grid": {
    meaning: "One set of places for the block.",
    attributes: {
      type: [word("fill", "perimeter", "col", "rel"), "The core, its rim, columns or one column."],
      "priority?": [INTEGER, "Of two blocks that claim a tile, the higher gets it."],
      "start?": [whole(0), "The first column."],
      "repeat?": [whole(0), "The distance to the next column."],
      "pos?": [quantity(undefined, 0, 1), "Where the column lies, as a share of the die."],
    },
  },
};
