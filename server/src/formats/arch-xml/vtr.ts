/** The dialect of VTR 7 to 9. A file names no version, so the forms of all three are taken. */
import {
  COMMON_ELEMENTS,
  SEGMENT_ATTRIBUTES,
  SIZE_IN_ATTRIBUTES,
  SWITCH_ATTRIBUTES,
  switchChoice,
} from "./common-elements";
import {
  ASPECT_RATIO,
  BOOLEAN,
  defineDialect,
  defines,
  type ElementRow,
  FARADS,
  INTEGER,
  quantity,
  refersTo,
  SECONDS,
  SIZE,
  SWITCH,
  TEXT,
  whole,
  word,
} from "./schema";
import { BLOCK_ELEMENTS, fcAttributes } from "./vtr-blocks";
import { coordinates, NETWORK_ELEMENTS } from "./vtr-networks";

const PLACES = "fill* perimeter* corners* col* row* single* region*";

const places = (meaning: string, where = ""): ElementRow => ({
  meaning,
  attributes: {
    type: [refersTo("tile", "EMPTY"), "The tile to put there, or EMPTY."],
    priority: [INTEGER, "Of two tiles that claim a place, the higher gets it."],
    ...coordinates(where),
  },
  children: "metadata?",
});

export const VTR = defineDialect("VTR", {
  ...COMMON_ELEMENTS,
  ...BLOCK_ELEMENTS,
  ...NETWORK_ELEMENTS,
  architecture: {
    meaning: "An island-style fabric.",
    lenient: true,
    attributes: { "version?": [TEXT, "The version of VPR that it was written for."] },
    children:
      "models tiles? layout device switchlist segmentlist complexblocklist directlist? switchblocklist? clocknetworks? power? clocks? noc?",
  },
  layout: {
    meaning: "The size of the grid, and which tile goes where. VTR 7 uses attributes instead.",
    attributes: SIZE_IN_ATTRIBUTES,
    children: "auto_layout? fixed_layout*",
  },
  auto_layout: {
    meaning: "A grid that grows to fit the design.",
    attributes: { "aspect_ratio?": [ASPECT_RATIO, "Its width over its height."] },
    children: `${PLACES} layer*`,
  },
  fixed_layout: {
    meaning: "A grid of a given size.",
    attributes: {
      name: [TEXT, "The name of the device."],
      width: [whole(1), "Its columns, with the pad ring."],
      height: [whole(1), "Its rows, with the pad ring."],
    },
    children: `${PLACES} layer*`,
  },
  layer: {
    meaning: "One die of a stack.",
    attributes: {
      "die?": [whole(0), "Its number, from the bottom."],
      "has_prog_routing?": [BOOLEAN, "Whether it has channels of its own."],
    },
    children: PLACES,
  },
  fill: places("Fills the grid with a tile."),
  perimeter: places("Puts a tile all around the rim."),
  corners: places("Puts a tile in the four corners."),
  col: places("Fills columns with a tile.", "startx repeatx? starty? incry?"),
  row: places("Fills rows with a tile.", "starty repeaty? startx? incrx?"),
  single: places("Puts a tile in one place.", "x y"),
  region: places(
    "Fills a rectangle with a tile.",
    "startx? endx? incrx? repeatx? starty? endy? incry? repeaty?",
  ),
  device: {
    meaning: "What holds for the whole die.",
    children:
      "sizing area chan_width_distr? switch_block connection_block? default_fc? timing:device?",
  },
  connection_block: {
    meaning: "The way from a wire to an input pin.",
    attributes: {
      input_switch_name: [SWITCH, "Its switch."],
      "input_inter_die_switch_name?": [SWITCH, "Its switch where the wire is on another die."],
    },
  },
  default_fc: {
    meaning: "The reach of pins whose tile has no <fc>.",
    attributes: fcAttributes("", ""),
  },
  switch: {
    meaning: "One kind of routing switch.",
    attributes: {
      type: [
        word("mux", "tristate", "pass_gate", "short", "buffer", "pass_trans"),
        "How it is built.",
      ],
      ...SWITCH_ATTRIBUTES,
      "Cinternal?": [FARADS, "The load that its input sees only while it is on."],
      "power_buf_size?": [{ ...SIZE, or: "auto" }, "The size of its buffer, for power."],
    },
    children: "Tdel*",
  },
  Tdel: {
    meaning: "The delay of the switch at one fan-in.",
    attributes: {
      num_inputs: [whole(1), "The fan-in."],
      delay: [SECONDS, "The delay without any load."],
    },
  },
  segment: {
    meaning: "One kind of wire.",
    lenient: true,
    attributes: {
      "name?": [defines("segment"), "Its name in switch boxes and overrides."],
      ...SEGMENT_ATTRIBUTES,
      "axis?": [word("x", "y"), "Keeps it to horizontal or vertical channels."],
      "res_type?": [word("GENERAL", "GCLK"), "Whether it carries signals or clocks."],
      "Cmetal_per_m?": [quantity("farads per metre"), "Its capacitance, for power."],
    },
    children: "mux:segment? mux_inc? mux_dec? mux_inter_die? wire_switch? opin_switch? sb? cb?",
  },
  mux_inc: switchChoice("The multiplexer of the wires that run up or right."),
  mux_dec: switchChoice("The multiplexer of the wires that run down or left."),
  mux_inter_die: switchChoice("The multiplexer by which another die drives this wire."),
});
