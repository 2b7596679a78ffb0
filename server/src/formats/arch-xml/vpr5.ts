/** The dialect of VPR 5, with the dissertation's additions: transistors and spare pins. */
import {
  COMMON_ELEMENTS,
  SEGMENT_ATTRIBUTES,
  SIZE_IN_ATTRIBUTES,
  SWITCH_ATTRIBUTES,
} from "./common-elements";
import {
  type AttributeRows,
  defineDialect,
  defines,
  type ElementRow,
  type ElementTable,
  FARADS,
  listOf,
  NUMBER,
  type NumberType,
  quantity,
  SECONDS,
  SIDE,
  SIGNED_SECONDS,
  SIZE,
  whole,
  word,
} from "./schema";
import { VPR5_MARKS } from "./vpr5-marks";

/** One size in a chain such as `1_4_16`. */
export const INVERTER = /[^_\s]+/g;

const positive = (unit?: string): NumberType => quantity(unit, 0.001, 1e6);
const CHAIN = listOf({ ...SIZE, least: 0.001, most: 1e6 }, INVERTER);
const PIN_NUMBERS = listOf(whole(-10_000, 10_000));

const inverters = (prefix: string, role: string): AttributeRows => ({
  [`${prefix}_input_inverter_sizes?`]: [CHAIN, `Inverters before the multiplexer ${role}, as 1_4.`],
  [`${prefix}_output_inverter_sizes?`]: [CHAIN, `Inverters after the multiplexer ${role}, as 1_4.`],
});

const transistor = (polarity: string): ElementRow => ({
  meaning: `The smallest ${polarity} transistor.`,
  attributes: {
    cdrain: [FARADS, "The capacitance of its drain."],
    cgate: [FARADS, "The capacitance of its gate."],
    csource: [FARADS, "The capacitance of its source."],
    vth0: [quantity("volts", -10, 10), "Its mean threshold; negative for PMOS."],
  },
});

const flexibility = (pin: string): ElementRow => ({
  meaning: `How many tracks of a channel each ${pin} reaches.`,
  attributes: { type: [word("frac", "abs", "full"), "A share, a number of tracks, or all."] },
  content: listOf(NUMBER),
});

const ELEMENTS: ElementTable = {
  ...COMMON_ELEMENTS,
  architecture: {
    meaning: "An island-style fabric.",
    children: "layout device switchlist segmentlist typelist",
  },
  layout: { meaning: "The size of the grid.", attributes: SIZE_IN_ATTRIBUTES },
  device: {
    meaning: "What holds for the whole die.",
    children: "sizing? timing:device? area? chan_width_distr? switch_block tech? nmos? pmos? wire?",
  },
  tech: {
    meaning: "The process. With it, delays are derived from transistors instead of being read.",
    attributes: {
      tech: [positive("nanometres"), "The feature size."],
      vdd: [positive("volts"), "The nominal supply."],
      vth_sigma: [quantity("volts"), "The standard deviation of a transistor's threshold."],
      p_to_n_ratio: [positive(), "The width of a PMOS transistor over that of its NMOS partner."],
    },
  },
  nmos: transistor("NMOS"),
  pmos: transistor("PMOS"),
  wire: {
    meaning: "The metal of the routing wires.",
    attributes: {
      resistivity: [positive("microohm centimetres"), "The resistivity of the metal."],
      cap_per_length: [positive("picofarads per centimetre"), "The capacitance of a wire."],
      half_pitch: [positive("nanometres"), "The width of a wire, and of the gap beside it."],
      aspect_ratio: [positive(), "The thickness of a wire over its width."],
    },
  },
  switch: {
    meaning: "One kind of routing switch.",
    attributes: {
      type: [word("mux", "buffer", "buffered", "pass_trans"), "How it is built."],
      ...SWITCH_ATTRIBUTES,
      ...inverters("cin", "from a wire to an input pin"),
      ...inverters("cout", "from an output pin to a wire"),
      ...inverters("sbox", "from a wire to a wire"),
    },
  },
  segment: {
    meaning: "One kind of wire.",
    attributes: SEGMENT_ATTRIBUTES,
    children: "mux:segment? wire_switch? opin_switch? sb? cb?",
  },
  typelist: { meaning: "The kinds of block.", children: "io type+" },
  io: {
    meaning: "The pads around the core.",
    attributes: {
      capacity: [whole(1, 1000), "How many pads share a tile."],
      "t_inpad?": [SECONDS, "The delay of an input pad."],
      "t_outpad?": [SECONDS, "The delay of an output pad."],
    },
    children: "fc_in fc_out",
  },
  type: {
    meaning: "A cluster of LUTs, or a hard block.",
    attributes: {
      name: [defines("block"), "The keyword of this block in a .net file, such as .clb."],
      "height?": [whole(1), "How many rows it spans."],
    },
    children:
      "subblocks fc_in fc_out fc_in_extra_pins? fc_out_extra_pins? pinclasses pinlocations gridlocations timing:block?",
  },
  fc_in: flexibility("input pin"),
  fc_out: flexibility("output pin"),
  fc_in_extra_pins: flexibility("spare input pin"),
  fc_out_extra_pins: flexibility("spare output pin"),
  subblocks: {
    meaning: "The LUTs of the block, each with a flip-flop.",
    attributes: {
      "max_subblocks?": [whole(1), "How many there are, without spares."],
      max_subblock_inputs: [whole(1), "The inputs of each."],
      "max_subblock_outputs?": [whole(1), "The outputs of each."],
    },
    children: "timing:subblock?",
  },
  "timing:subblock": { meaning: "The delays of one LUT.", children: "T_comb T_seq_in T_seq_out" },
  T_comb: { meaning: "Through the LUT: a row per input, a column per output.", children: "trow+" },
  T_seq_in: { meaning: "The setup time of the flip-flop: a row per output.", children: "trow+" },
  T_seq_out: { meaning: "From the clock to the output: a row per output.", children: "trow+" },
  trow: { meaning: "One row of delays.", content: listOf(SIGNED_SECONDS) },
  "timing:block": { meaning: "The delays between the block's pins and LUTs.", children: "tedge*" },
  tedge: {
    meaning: "One delay inside the block.",
    attributes: {
      type: [
        word("T_fb_ipin_to_sblk_ipin", "T_sblk_opin_to_sblk_ipin", "T_sblk_opin_to_fb_opin"),
        "From a pin to a LUT, from a LUT to a LUT, or from a LUT to a pin.",
      ],
    },
    content: SECONDS,
  },
  pinclasses: { meaning: "The block's pins, numbered from 0.", children: "class+" },
  class: {
    meaning: "Pins that are interchangeable. A negative number marks a spare pin.",
    attributes: { type: [word("in", "out", "global"), "Inputs, outputs or clocks."] },
    content: PIN_NUMBERS,
  },
  pinlocations: { meaning: "The sides on which the pins lie.", children: "loc:pins+" },
  "loc:pins": {
    meaning: "The pins on one side.",
    attributes: {
      side: [SIDE, "The side of the block."],
      "offset?": [whole(0), "The row of a tall block, from its bottom."],
    },
    content: PIN_NUMBERS,
  },
};

export const VPR5 = defineDialect("VPR 5", ELEMENTS, VPR5_MARKS);
