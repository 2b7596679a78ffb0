/** What VTR has gained since version 9: interposers, scatter-gather links and interconnect blocks. */
import {
  ASPECT_RATIO,
  type ElementRow,
  type ElementTable,
  INTEGER,
  refersTo,
  SWITCH,
  TEXT,
  whole,
  word,
} from "./schema";
import { coordinates, NETWORK_ELEMENTS, PLACE_KINDS, SWITCH_BOX_PLACES } from "./vtr-networks";

const VIB_PLACES = Object.keys(PLACE_KINDS)
  .map((tag) => `${tag}:vib*`)
  .join(" ");

const vibPlaces = Object.entries(PLACE_KINDS).map(([tag, where]): [string, ElementRow] => [
  `${tag}:vib`,
  {
    meaning: `Places an interconnect block, as <${tag}> places a tile.`,
    attributes: {
      type: [TEXT, "The <vib> to put there, or EMPTY."],
      priority: [INTEGER, "Of two blocks that claim a place, the higher gets it."],
      ...coordinates(where),
    },
    children: "metadata?",
  },
]);

const stage = (meaning: string): ElementRow => ({
  meaning,
  attributes: { "switch_name?": [TEXT, "The switch of its multiplexers."] },
  children: "mux:vib*",
});

export const INTERCONNECT_ELEMENTS: ElementTable = {
  interposer_cut: {
    meaning: "A line between two dies that lie side by side. Ordinary wires end there.",
    attributes: coordinates("x? y?"),
    children: "interdie_wire*",
  },
  interdie_wire: {
    meaning: "Links that cross the cut.",
    attributes: {
      sg_name: [TEXT, "Their <sg_pattern>."],
      sg_link: [TEXT, "Their <sg_link> in that pattern."],
      offset_start: [TEXT, "How far from the cut the first ones start."],
      offset_end: [TEXT, "How far from the cut the last ones start."],
      offset_increment: [TEXT, "The step from one start to the next."],
      num: [TEXT, "How many start at each place: a number, or a formula."],
    },
  },
  scatter_gather_list: {
    meaning: "Links that gather wires at one switch box and scatter to wires at another.",
    children: "sg_pattern*",
  },
  sg_pattern: {
    meaning: "One way to gather and scatter.",
    attributes: {
      name: [TEXT, "Its name."],
      type: [word("unidir", "bidir"), "Whether its links carry signals one way or both."],
    },
    children: "gather scatter sg_link_list sg_location*",
  },
  gather: { meaning: "The wires that can drive a link.", children: "wireconn:link+" },
  scatter: { meaning: "The wires that a link can drive.", children: "wireconn:link+" },
  "wireconn:link": { ...NETWORK_ELEMENTS.wireconn, children: "from:link* to:link*" },
  "from:link": NETWORK_ELEMENTS.from,
  "to:link": NETWORK_ELEMENTS.to,
  sg_link_list: { meaning: "The links of the pattern.", children: "sg_link*" },
  sg_link: {
    meaning: "One link, from where it gathers to where it scatters.",
    attributes: {
      name: [TEXT, "Its name."],
      seg_type: [refersTo("segment"), "The kind of wire that it is."],
      "mux?": [SWITCH, "The multiplexer that drives it."],
      "x_offset?": [INTEGER, "How many columns to the right it ends."],
      "y_offset?": [INTEGER, "How many rows higher it ends."],
      "z_offset?": [INTEGER, "How many dies higher it ends."],
    },
  },
  sg_location: {
    meaning: "Where links of the pattern start.",
    attributes: {
      ...SWITCH_BOX_PLACES,
      num: [TEXT, "How many start at each place: a number, or a formula."],
      sg_link_name: [TEXT, "Their <sg_link>."],
    },
  },
  vib_arch: {
    meaning: "Versatile interconnect blocks, each a switch box and connection boxes in one.",
    children: "vib*",
  },
  vib: {
    meaning: "One kind of interconnect block.",
    attributes: {
      name: [TEXT, "Its name in the <vib_layout>."],
      pbtype_name: [TEXT, "The block that it serves."],
      vib_seg_group: [whole(0), "How many kinds of wire it drives."],
      arch_vib_switch: [TEXT, "The switch of its multiplexers."],
    },
    children: "seg_group* multistage_muxs",
  },
  seg_group: {
    meaning: "The wires of one kind that start in the block.",
    attributes: {
      name: [TEXT, "The kind of wire."],
      track_nums: [whole(0), "How many start in each direction."],
      "axis?": [TEXT, "Keeps them to x or y."],
    },
  },
  multistage_muxs: { meaning: "The block's multiplexers.", children: "first_stage second_stage" },
  first_stage: stage("Multiplexers that drive those of the second stage."),
  second_stage: stage("Multiplexers that drive wires and pins."),
  "mux:vib": {
    meaning: "One multiplexer.",
    attributes: { name: [TEXT, "Its name in the inputs of others."] },
    children: "to:vib* from:vib*",
  },
  "from:vib": { meaning: "The pins, wires and multiplexers that drive it.", content: TEXT },
  "to:vib": { meaning: "The pin or wire that it drives.", content: TEXT },
  vib_layout: {
    meaning: "Which interconnect block goes where.",
    children: "auto_layout:vib? fixed_layout:vib*",
  },
  "auto_layout:vib": {
    meaning: "The interconnect blocks of a grid that grows to fit the design.",
    attributes: { "aspect_ratio?": [ASPECT_RATIO, "Its width over its height."] },
    children: `${VIB_PLACES} layer:vib*`,
  },
  "fixed_layout:vib": {
    meaning: "The interconnect blocks of a grid of a given size.",
    attributes: { name: [TEXT, "The name of the device."] },
    children: `${VIB_PLACES} layer:vib*`,
  },
  "layer:vib": {
    meaning: "The interconnect blocks of one die.",
    attributes: {
      "die?": [whole(0), "Its number, from the bottom."],
      "has_prog_routing?": [TEXT, "Whether it has channels of its own."],
    },
    children: VIB_PLACES,
  },
  ...Object.fromEntries(vibPlaces),
};
