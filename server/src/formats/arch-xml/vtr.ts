/** The dialect of VTR from version 7 on, and of OpenFPGA. A file names no version, so all forms are taken. */
import {
  COMMON_ELEMENTS,
  FLAG,
  SEGMENT_ATTRIBUTES,
  SIZE_IN_ATTRIBUTES,
  SWITCH_ATTRIBUTES,
  SWITCH_BLOCK,
  switchChoice,
} from "./common-elements";
import {
  ASPECT_RATIO,
  BOOLEAN,
  defineDialect,
  defines,
  type ElementRow,
  type ElementTable,
  FARADS,
  INTEGER,
  listOf,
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
import { INTERCONNECT_ELEMENTS } from "./vtr-interconnect";
import { VTR_MARKS } from "./vtr-marks";
import { coordinates, NETWORK_ELEMENTS, PLACE_KINDS } from "./vtr-networks";

const PLACES = "fill* perimeter* corners* col* row* single* region* interposer_cut*";

const places = (meaning: string, where = ""): ElementRow => ({
  meaning,
  attributes: {
    type: [refersTo("tile", "EMPTY"), "The tile to put there, or EMPTY."],
    priority: [INTEGER, "Of two tiles that claim a place, the higher gets it."],
    ...coordinates(where),
  },
  children: "metadata?",
});

const ELEMENTS: ElementTable = {
  ...COMMON_ELEMENTS,
  ...BLOCK_ELEMENTS,
  ...NETWORK_ELEMENTS,
  ...INTERCONNECT_ELEMENTS,
  architecture: {
    meaning: "An island-style fabric.",
    attributes: { "version?": [TEXT, "The version of VPR that it was written for."] },
    children:
      "models tiles? layout device switchlist segmentlist complexblocklist directlist? switchblocklist? clocknetworks? power? clocks? noc? scatter_gather_list? vib_arch? vib_layout?",
  },
  layout: {
    meaning: "The size of the grid, and which tile goes where. VTR 7 uses attributes instead.",
    attributes: {
      ...SIZE_IN_ATTRIBUTES,
      "tileable?": [BOOLEAN, "Whether VPR makes all tiles of one kind alike, as OpenFPGA needs."],
      "through_channel?": [BOOLEAN, "Whether channels cross tiles that span several places."],
      "shrink_boundary?": [BOOLEAN, "Whether empty regions go without wires."],
      "perimeter_cb?": [BOOLEAN, "Whether the tiles of the rim have connection boxes all around."],
      "opin2all_sides?": [
        BOOLEAN,
        "Whether an output drives wires on all sides of its switch box.",
      ],
      "concat_wire?": [BOOLEAN, "Whether a wire that ends can drive one straight ahead."],
      "concat_pass_wire?": [BOOLEAN, "Whether a wire that passes can drive one straight ahead."],
    },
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
  col: places("Fills columns with a tile.", PLACE_KINDS.col),
  row: places("Fills rows with a tile.", PLACE_KINDS.row),
  single: places("Puts a tile in one place.", PLACE_KINDS.single),
  region: places("Fills a rectangle with a tile.", PLACE_KINDS.region),
  device: {
    meaning: "What holds for the whole die.",
    children:
      "sizing area chan_width_distr? switch_block connection_block? default_fc? opin_chanz_connectivity? timing:device?",
  },
  switch_block: {
    ...SWITCH_BLOCK,
    attributes: {
      ...SWITCH_BLOCK.attributes,
      "sub_type?": [word("wilton", "subset", "universal"), "The pattern for wires that pass."],
      "sub_fs?": [whole(1), "How many wires each passing wire can go on to."],
    },
  },
  opin_chanz_connectivity: {
    meaning: "How output pins reach the wires between dies.",
    attributes: { type: [word("per_side", "per_block"), "Whether by side, or by block."] },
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
    attributes: {
      "name?": [defines("segment"), "Its name in switch boxes and overrides."],
      ...SEGMENT_ATTRIBUTES,
      "axis?": [
        word("x", "y", "z"),
        "Keeps it to horizontal or vertical channels, or between dies.",
      ],
      "res_type?": [word("GENERAL", "GCLK"), "Whether it carries signals or clocks."],
      "Cmetal_per_m?": [quantity("farads per metre"), "Its capacitance, for power."],
    },
    children:
      "mux:segment? mux_inc? mux_dec? mux_inter_die? wire_switch? opin_switch? sb? cb? bend?",
  },
  mux_inc: switchChoice("The multiplexer of the wires that run up or right."),
  mux_dec: switchChoice("The multiplexer of the wires that run down or left."),
  mux_inter_die: switchChoice("The multiplexer by which another die drives this wire."),
  bend: {
    meaning: "Where the wire turns a corner: one flag between each two tiles of its length.",
    attributes: { type: [word("pattern"), "The flags are listed one by one: -, U or D."] },
    content: listOf(word("-", "U", "D"), FLAG),
  },
};

export const VTR = defineDialect("VTR", ELEMENTS, VTR_MARKS);
