/** VTR's models, tiles and the hierarchy of blocks inside them. */
import {
  type AttributeRows,
  BOOLEAN,
  defines,
  type ElementRow,
  type ElementTable,
  FARADS,
  listOf,
  NUMBER,
  PINS,
  quantity,
  refersTo,
  SIDE,
  SIGNED_SECONDS,
  SIZE,
  SWITCH,
  TEXT,
  whole,
  word,
} from "./schema";

/** The values of `blif_model` that need no <model>. */
const BUILT_IN_MODELS = [".names", ".latch", ".input", ".output"];

const FC_TYPE = word("frac", "abs", "full");
const PORTS = "input* output* clock*";
const TIMING = "delay_constant* delay_matrix*";
/** What a tile says since VTR 9, and an outermost block said before. */
const PLACEMENT = "fc? pinlocations?";

const FOOTPRINT: AttributeRows = {
  "width?": [whole(1, 1000), "How many columns it spans."],
  "height?": [whole(1, 1000), "How many rows it spans."],
  "area?": [quantity("smallest transistor areas"), "Its area, without routing."],
};
const CAPACITY: AttributeRows = { "capacity?": [whole(1), "How many of it share a tile."] };
const ENDS: AttributeRows = {
  in_port: [PINS, "The pins where it starts."],
  out_port: [PINS, "The pins where it ends."],
};
const BOUNDS: AttributeRows = {
  "max?": [SIGNED_SECONDS, "The longest delay."],
  "min?": [SIGNED_SECONDS, "The shortest delay."],
};
const CLOCKED: AttributeRows = {
  port: [PINS, "The pins that it applies to."],
  clock: [refersTo("port"), "The clock port of the same block."],
};

export const fcAttributes = (prefix: string, mark: string): AttributeRows => ({
  [`${prefix}in_type${mark}`]: [FC_TYPE, "Whether inputs reach a share or a number of tracks."],
  [`${prefix}in_val${mark}`]: [NUMBER, "How many tracks an input pin reaches."],
  [`${prefix}out_type${mark}`]: [FC_TYPE, "Whether outputs reach a share or a number of tracks."],
  [`${prefix}out_val${mark}`]: [NUMBER, "How many tracks an output pin reaches."],
});
const FC_OVERRIDE: AttributeRows = {
  fc_type: [FC_TYPE, "Whether the value is a share or a number of tracks."],
  fc_val: [NUMBER, "How many tracks each pin reaches; 0 keeps it off the channels."],
};

const port = (meaning: string): ElementRow => ({
  meaning,
  attributes: {
    name: [defines("port"), "Its name within the block."],
    num_pins: [whole(1), "How many pins it has."],
    "equivalent?": [
      word("none", "full", "instance", "true", "false"),
      "Whether the router may swap its pins: never, freely, or by swapping the blocks behind them.",
    ],
    "port_class?": [TEXT, "Its role in a LUT, flip-flop or memory, such as lut_in or D."],
    "is_non_clock_global?": [BOOLEAN, "Whether it takes a global signal that is not routed."],
  },
  children: "power:port?",
});

const link = (meaning: string, more?: AttributeRows): ElementRow => ({
  meaning,
  attributes: {
    name: [TEXT, "Its name in a packed netlist."],
    input: [PINS, "The pins that drive it."],
    output: [PINS, "The pins that it drives."],
    ...more,
  },
  children: `${TIMING} pack_pattern* C_constant* C_matrix* metadata?`,
});

const clockedTime = (meaning: string): ElementRow => ({
  meaning,
  attributes: { value: [SIGNED_SECONDS, "The time."], ...CLOCKED },
});

export const BLOCK_ELEMENTS: ElementTable = {
  models: { meaning: "The hard cells that a netlist may use as .subckt.", children: "model*" },
  model: {
    meaning: "One kind of hard cell.",
    attributes: {
      name: [defines("model"), "Its name after .subckt."],
      "never_prune?": [BOOLEAN, "Whether to keep a cell whose outputs nothing uses."],
    },
    children: "input_ports? output_ports?",
  },
  input_ports: { meaning: "The inputs of the cell.", children: "port:model*" },
  output_ports: { meaning: "The outputs of the cell.", children: "port:model*" },
  "port:model": {
    meaning: "One port of the cell.",
    attributes: {
      name: [defines("port"), "Its name in a netlist."],
      "is_clock?": [BOOLEAN, "Whether it carries a clock."],
      "is_non_clock_global?": [BOOLEAN, "Whether it takes a global signal that is not routed."],
      "clock?": [refersTo("port"), "The clock port that registers it."],
      "combinational_sink_ports?": [
        { kind: "references", to: "port" },
        "The outputs that follow it without a clock.",
      ],
    },
  },
  tiles: { meaning: "The kinds of tile that the layout places.", children: "tile+" },
  tile: {
    meaning: "One kind of tile.",
    attributes: { name: [defines("tile"), "Its name in the layout."], ...FOOTPRINT, ...CAPACITY },
    children: `sub_tile* switchblock_locations? equivalent_sites? ${PORTS} ${PLACEMENT}`,
  },
  sub_tile: {
    meaning: "A place for blocks in the tile, with its pins.",
    attributes: { name: [TEXT, "Its name in lists of pins."], ...CAPACITY },
    children: `equivalent_sites ${PORTS} ${PLACEMENT}`,
  },
  equivalent_sites: { meaning: "The blocks that may be placed here.", children: "site+" },
  site: {
    meaning: "One block that may be placed here.",
    attributes: {
      pb_type: [refersTo("block"), "A block of the <complexblocklist>."],
      "pin_mapping?": [word("direct", "custom"), "Whether its pins match the tile's one for one."],
    },
    children: "direct:site*",
  },
  "direct:site": {
    meaning: "Ties pins of the tile to pins of the block.",
    attributes: { from: [PINS, "Pins of the tile."], to: [PINS, "Pins of the block."] },
  },
  input: port("An input port."),
  output: port("An output port."),
  clock: port("A clock port."),
  fc: {
    meaning: "How many tracks of a channel the pins reach.",
    attributes: { ...fcAttributes("", "?"), ...fcAttributes("default_", "?") },
    children: "fc_override* pin*",
  },
  fc_override: {
    meaning: "Another reach for one port, one kind of wire, or both.",
    attributes: {
      ...FC_OVERRIDE,
      "port_name?": [refersTo("port"), "The port that it applies to."],
      "segment_name?": [refersTo("segment"), "The kind of wire that it applies to."],
    },
  },
  pin: {
    meaning: "Another reach for one port (VTR 7).",
    attributes: { name: [TEXT, "The port that it applies to."], ...FC_OVERRIDE },
  },
  pinlocations: {
    meaning: "The sides on which the pins lie.",
    attributes: {
      pattern: [
        word("spread", "perimeter", "spread_inputs_perimeter_outputs", "custom"),
        "Whether pins are dealt out to the sides in turn, or listed.",
      ],
    },
    children: "loc:pins*",
  },
  "loc:pins": {
    meaning: "The pins on one side.",
    attributes: {
      side: [SIDE, "The side of the tile."],
      "xoffset?": [whole(0), "The column of a wide tile, from its left."],
      "yoffset?": [whole(0), "The row of a tall tile, from its bottom."],
      "offset?": [whole(0), "The row of a tall block, from its bottom (VTR 7)."],
      "layer_offset?": [whole(0), "How many dies higher the pins lie."],
    },
    content: PINS,
  },
  switchblock_locations: {
    meaning: "Which switch boxes exist in and around a large tile.",
    attributes: {
      "pattern?": [
        word("external_full_internal_straight", "all", "external", "internal", "none", "custom"),
        "The switch boxes that are kept.",
      ],
      "internal_switch?": [SWITCH, "The switch of those inside the tile."],
    },
    children: "sb_loc*",
  },
  sb_loc: {
    meaning: "One switch box of the tile.",
    attributes: {
      "type?": [
        word(
          "full",
          "straight",
          "turns",
          "horizontal",
          "vertical",
          "straight_short",
          "horizontal_short",
          "vertical_short",
          "none",
        ),
        "The ways through it.",
      ],
      "xoffset?": [whole(0), "Its column, from the tile's left."],
      "yoffset?": [whole(0), "Its row, from the tile's bottom."],
      "switch_override?": [SWITCH, "The switch that it uses."],
    },
  },
  complexblocklist: { meaning: "The blocks that a netlist is packed into.", children: "pb_type+" },
  pb_type: {
    meaning: "A block: a primitive, or smaller blocks and the links between them.",
    attributes: {
      name: [defines("block"), "Its name in lists of pins."],
      "num_pb?": [whole(1), "How many of it the block around it holds."],
      "blif_model?": [
        refersTo("model", ...BUILT_IN_MODELS),
        "The netlist cell that this primitive holds.",
      ],
      "class?": [
        word("lut", "flipflop", "memory"),
        "A primitive that the packer treats specially.",
      ],
      ...CAPACITY,
      ...FOOTPRINT,
    },
    children: `${PORTS} mode* pb_type* interconnect? ${TIMING} T_setup* T_hold* T_clock_to_Q* max_internal_delay? power:block? metadata? ${PLACEMENT} switchblock_locations? gridlocations?`,
  },
  mode: {
    meaning: "One of several ways to use the block, which exclude each other.",
    attributes: {
      name: [defines("mode"), "Its name in a packed netlist."],
      "disable_packing?": [BOOLEAN, "Whether the packer must leave it unused."],
    },
    children: "pb_type* interconnect? metadata?",
  },
  interconnect: { meaning: "The links inside a block.", children: "complete* direct* mux*" },
  complete: link("A crossbar: any input pin can drive any output pin."),
  direct: link("Plain wires: each input pin drives the output pin of the same rank."),
  mux: link("A multiplexer: one of the listed inputs drives the output.", {
    "bus?": [BOOLEAN, "Whether it switches whole buses, with one choice for all their pins."],
  }),
  pack_pattern: {
    meaning: "Asks the packer to keep the cells at both ends of this link together.",
    attributes: { name: [TEXT, "Links of one name form one pattern."], ...ENDS },
  },
  delay_constant: {
    meaning: "One delay for every pair of pins.",
    attributes: { ...BOUNDS, ...ENDS },
  },
  delay_matrix: {
    meaning: "A delay for each pair of pins: a row per input, a column per output.",
    attributes: { type: [word("max", "min"), "Longest or shortest delays."], ...ENDS },
    content: listOf(SIGNED_SECONDS),
  },
  C_constant: {
    meaning: "One capacitance for every pair of pins.",
    attributes: { C: [FARADS, "The capacitance."], ...ENDS },
  },
  C_matrix: {
    meaning: "A capacitance for each pair of pins.",
    attributes: ENDS,
    content: listOf(FARADS),
  },
  T_setup: clockedTime("How long an input must be steady before the clock edge."),
  T_hold: clockedTime("How long an input must stay steady after the clock edge."),
  T_clock_to_Q: {
    meaning: "The delay from the clock edge to a register's output.",
    attributes: { ...BOUNDS, ...CLOCKED },
  },
  max_internal_delay: {
    meaning: "The longest path between registers of the primitive (VTR 7).",
    attributes: { value: [SIGNED_SECONDS, "The delay."] },
  },
  "power:block": {
    meaning: "How VPR estimates the power of this block.",
    attributes: {
      "method?": [
        word(
          "auto-size",
          "specify-size",
          "pin-toggle",
          "c-internal",
          "absolute",
          "ignore",
          "sum-of-children",
        ),
        "What the estimate starts from.",
      ],
    },
    children: "port:power* static_power? dynamic_power?",
  },
  "port:power": {
    meaning: "The energy that one port costs.",
    attributes: {
      name: [TEXT, "The port."],
      energy_per_toggle: [quantity("joules"), "The energy of one change of a pin."],
      "scaled_by_static_prob?": [TEXT, "A pin that must be 1 for it to count."],
      "scaled_by_static_prob_n?": [TEXT, "A pin that must be 0 for it to count."],
    },
  },
  static_power: {
    meaning: "The leakage of the block.",
    attributes: { power_per_instance: [quantity("watts"), "The power of one block."] },
  },
  dynamic_power: {
    meaning: "The switching power of the block.",
    attributes: {
      "power_per_instance?": [quantity("watts"), "The power of one block."],
      "C_internal?": [FARADS, "The capacitance that it switches."],
    },
  },
  "power:port": {
    meaning: "The wire and buffer behind each pin, for power.",
    attributes: {
      "wire_capacitance?": [FARADS, "The capacitance of the wire."],
      "wire_length?": [{ ...quantity("metres"), or: "auto" }, "The length of the wire."],
      "wire_relative_length?": [NUMBER, "Its length, relative to the block."],
      "buffer_size?": [{ ...SIZE, or: "auto" }, "The size of the buffer."],
    },
  },
  metadata: { meaning: "Notes for other tools.", children: "meta*" },
  meta: { meaning: "One note.", attributes: { name: [TEXT, "Its key."] }, content: TEXT },
};
