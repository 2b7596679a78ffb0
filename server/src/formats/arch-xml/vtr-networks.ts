/** VTR's custom switch boxes, links between tiles, clock networks, power and network on chip. */
import {
  type AttributeRows,
  type ElementRow,
  type ElementTable,
  FARADS,
  INTEGER,
  NUMBER,
  OHMS,
  PINS,
  quantity,
  SIDE,
  SIZE,
  SWITCH,
  TEXT,
  type ValueType,
  whole,
  word,
} from "./schema";

const SEGMENTS: ValueType = { kind: "references", to: "segment" };
const ORDER = word("fixed", "shuffled");
const SIGNED = quantity(undefined, -Infinity);

const COORDINATES: Readonly<Record<string, string>> = {
  "": "Its",
  start: "The first",
  end: "The last",
  incr: "The step in",
  repeat: "The period at which it all repeats in",
};

/** Attributes such as `startx` and `repeaty?`, whose values are formulas in W, H, w and h. */
export function coordinates(names: string): AttributeRows {
  return Object.fromEntries(
    Array.from(names.matchAll(/(\w*)([xy])\??/g), ([label, role, axis]) => [
      label,
      [TEXT, `${COORDINATES[role]} ${axis}: a number, or a formula in the grid's W and H.`],
    ]),
  );
}

/** The ways to place a tile, with the coordinates that each takes. */
export const PLACE_KINDS = {
  fill: "",
  perimeter: "",
  corners: "",
  col: "startx repeatx? starty? incry?",
  row: "starty repeaty? startx? incrx?",
  single: "x y",
  region: "startx? endx? incrx? repeatx? starty? endy? incry? repeaty?",
};

export const SWITCH_BOX_PLACES: AttributeRows = {
  type: [
    word("EVERYWHERE", "PERIMETER", "CORNER", "FRINGE", "CORE", "XY_SPECIFIED"),
    "The part of the die.",
  ],
  ...coordinates(`x? y? ${PLACE_KINDS.region}`),
};

const wireEnd = (meaning: string): ElementRow => ({
  meaning,
  attributes: {
    type: [SEGMENTS, "The kinds of wire."],
    switchpoint: [TEXT, "The places along them, between commas; 0 is their end."],
  },
});

const clockWire = (meaning: string, place: string): ElementRow => ({
  meaning,
  attributes: { metal_layer: [TEXT, "The layer that it runs on."], ...coordinates(place) },
  children: "switch_point*",
});

const transistorSize = (name: string, meaning: string): ElementTable => ({
  [name]: { meaning, attributes: { [name]: [SIZE, "The size."] } },
});

export const NETWORK_ELEMENTS: ElementTable = {
  directlist: {
    meaning: "Links between tiles that bypass the channels.",
    children: "direct:tiles*",
  },
  "direct:tiles": {
    meaning: "One link between tiles, such as a carry chain.",
    attributes: {
      name: [TEXT, "Its name."],
      from_pin: [PINS, "The pins that drive it."],
      to_pin: [PINS, "The pins that it drives."],
      x_offset: [INTEGER, "How many columns to the right it ends."],
      y_offset: [INTEGER, "How many rows higher it ends."],
      z_offset: [INTEGER, "How many places further on within a tile it ends."],
      "switch_name?": [SWITCH, "Its switch; without one it has no delay."],
      "from_side?": [SIDE, "The side where it starts."],
      "to_side?": [SIDE, "The side where it ends."],
    },
  },
  switchblocklist: { meaning: "The patterns of a custom switch box.", children: "switchblock*" },
  switchblock: {
    meaning: "One pattern of links between wires.",
    attributes: {
      name: [TEXT, "Its name."],
      type: [word("unidir", "bidir"), "The wires that it suits."],
    },
    children: "switchblock_location switchfuncs wireconn*",
  },
  switchblock_location: { meaning: "Where the pattern is used.", attributes: SWITCH_BOX_PLACES },
  switchfuncs: { meaning: "Which track leads to which.", children: "func*" },
  func: {
    meaning: "The rule for one pair of sides.",
    attributes: {
      type: [TEXT, "The initials of the two sides, such as lt for left to top."],
      formula: [TEXT, "The track reached from track t, in a channel of W."],
    },
  },
  wireconn: {
    meaning: "The wires that the pattern joins.",
    attributes: {
      num_conns: [TEXT, "How many links to make: a formula in from and to."],
      "from_type?": [SEGMENTS, "The kinds of wire that drive."],
      "to_type?": [SEGMENTS, "The kinds of wire that are driven."],
      "from_switchpoint?": [TEXT, "The places along the driving wires."],
      "to_switchpoint?": [TEXT, "The places along the driven wires."],
      "from_order?": [ORDER, "The order in which driving wires are taken."],
      "to_order?": [ORDER, "The order in which driven wires are taken."],
      "switch_override?": [SWITCH, "A switch in place of the driven wire's own."],
      "side?": [TEXT, "The initials of the sides on which a link gathers or scatters."],
    },
    children: "from* to*",
  },
  from: wireEnd("Wires that drive."),
  to: wireEnd("Wires that are driven."),
  clocknetworks: {
    meaning: "Dedicated clock wires.",
    children: "metal_layers clock_network* clock_routing",
  },
  metal_layers: { meaning: "The metal that clock wires use.", children: "metal_layer+" },
  metal_layer: {
    meaning: "One layer of metal.",
    attributes: {
      name: [TEXT, "Its name."],
      Rmetal: [OHMS, "Its resistance per tile."],
      Cmetal: [FARADS, "Its capacitance per tile."],
    },
  },
  clock_network: {
    meaning: "One level of the clock tree.",
    attributes: {
      name: [TEXT, "Its name."],
      num_inst: [whole(0), "How many copies run side by side."],
    },
    children: "spine? rib?",
  },
  spine: clockWire("A vertical clock wire.", "x starty endy repeatx? repeaty?"),
  rib: clockWire("A horizontal clock wire.", "y startx endx repeatx? repeaty?"),
  switch_point: {
    meaning: "A place where the clock wire is driven or tapped.",
    attributes: {
      type: [word("drive", "tap"), "Whether the clock enters or leaves here."],
      name: [TEXT, "Its name in a <tap>."],
      "xoffset?": [TEXT, "How far along a rib it lies."],
      "yoffset?": [TEXT, "How far along a spine it lies."],
      "xincr?": [TEXT, "The distance between taps on a rib."],
      "yincr?": [TEXT, "The distance between taps on a spine."],
      "switch_name?": [SWITCH, "The switch that drives the wire."],
    },
  },
  clock_routing: { meaning: "The links to, within and from the clock tree.", children: "tap+" },
  tap: {
    meaning: "One link of the clock tree.",
    attributes: {
      from: [TEXT, "ROUTING, or a network and one of its taps."],
      to: [TEXT, "CLOCK for the pins, or a network and its drive point."],
      switch: [SWITCH, "Its switch."],
      fc_val: [NUMBER, "The share of the possible links that exist."],
      "locationx?": [TEXT, "The column where it leaves the channels."],
      "locationy?": [TEXT, "The row where it leaves the channels."],
    },
  },
  power: {
    meaning: "Figures for VPR's estimate of power.",
    children:
      "local_interconnect? buffers? sram? mux_transistor_size? FF_size? LUT_transistor_size?",
  },
  local_interconnect: {
    meaning: "The wires inside blocks.",
    attributes: {
      "C_wire?": [quantity("farads per metre"), "Their capacitance."],
      "factor?": [NUMBER, "Scales their estimated length."],
    },
  },
  buffers: {
    meaning: "How buffers are sized.",
    attributes: { logical_effort_factor: [NUMBER, "The growth from one stage to the next."] },
  },
  sram: {
    meaning: "The configuration memory.",
    attributes: { transistors_per_bit: [NUMBER, "The size of one cell."] },
  },
  ...transistorSize("mux_transistor_size", "The transistors of multiplexers."),
  ...transistorSize("FF_size", "The transistors of flip-flops."),
  ...transistorSize("LUT_transistor_size", "The transistors of LUTs."),
  clocks: { meaning: "The clock trees, for power.", children: "clock:power*" },
  "clock:power": {
    meaning: "One clock tree.",
    attributes: {
      buffer_size: [{ ...SIZE, or: "auto" }, "The size of its buffers."],
      "C_wire?": [FARADS, "The capacitance of one of its wires."],
      "C_wire_per_m?": [quantity("farads per metre"), "The capacitance of its wires."],
    },
  },
  noc: {
    meaning: "A hard network on chip.",
    attributes: {
      link_bandwidth: [quantity("bits per second"), "What one link carries."],
      link_latency: [quantity("seconds"), "The delay of a link."],
      router_latency: [quantity("seconds"), "The delay of a router."],
      noc_router_tile_name: [TEXT, "The tile that holds a router."],
    },
    children: "mesh? topology? overrides?",
  },
  mesh: {
    meaning: "Routers on a regular grid.",
    attributes: {
      ...coordinates("startx endx starty endy"),
      "startlayer?": [whole(0), "The lowest die."],
      "endlayer?": [whole(0), "The highest die."],
      size: [whole(1), "How many routers lie along a side."],
    },
  },
  topology: { meaning: "Routers listed one by one.", children: "router+" },
  router: {
    meaning: "One router.",
    attributes: {
      id: [whole(0), "Its number."],
      positionx: [SIGNED, "Its column."],
      positiony: [SIGNED, "Its row."],
      connections: [TEXT, "The routers that it is linked to."],
    },
  },
  overrides: { meaning: "Routers and links that differ.", children: "router:override* link*" },
  "router:override": {
    meaning: "A router with its own delay.",
    attributes: { id: [whole(0), "Its number."], latency: [quantity("seconds"), "Its delay."] },
  },
  link: {
    meaning: "A link with its own figures.",
    attributes: {
      src: [whole(0), "The router where it starts."],
      dst: [whole(0), "The router where it ends."],
      "latency?": [quantity("seconds"), "Its delay."],
      "bandwidth?": [quantity("bits per second"), "What it carries."],
    },
  },
};
