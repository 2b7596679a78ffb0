/** What our own flow does with each element and attribute of VTR's dialect. */
import { BUILT, builtBut, FOR_AREA, type Mark, simplified, withoutEffect } from "../arch/mark";
import type { XmlElement } from "../xml/element";
import {
  built,
  COMMON_MARKS,
  isTrue,
  leftOut,
  type MarkTable,
  replacedBy,
  SWITCH_BLOCK_MARKS,
  type XmlMark,
} from "./marks";

const isOn = (_: XmlElement, value: string): boolean => isTrue(value);
const isOff = (_: XmlElement, value: string): boolean => !isTrue(value);
const isNotZero = (_: XmlElement, value: string): boolean => Number(value) !== 0;
const holdsAny = ({ children }: XmlElement): boolean => children.length > 0;
const hasTracks = (segment: XmlElement): boolean => segment.number("freq", 1) > 0;

const BUILT_SINCE_2: XmlMark = { ...BUILT, readSince: 2 };
const FOR_POWER = withoutEffect("It serves VPR's estimate of power.");
const LABEL = withoutEffect("It is only a label.");
const ONE_DIE = withoutEffect("It concerns other dies, and our flow builds one.");
const place = (coordinates = ""): MarkTable[string] => built(`type priority ${coordinates}`);
const REGION = "startx endx incrx repeatx starty endy incry repeaty";

const PORT_CLASS = builtBut("It only marks the data ports of a memory.");

const port = (equivalent: Mark): MarkTable[string] => [
  BUILT,
  { "name num_pins is_non_clock_global": BUILT, equivalent, port_class: PORT_CLASS },
];

const FOR_EXPORT = builtBut("It names the part in messages, and in the files for VPR.");
const LINK = { name: FOR_EXPORT, "input output": BUILT };

const LAYOUT_MARKS: MarkTable = {
  layout: [
    BUILT,
    {
      "auto width height": BUILT,
      tileable: leftOut(
        "Our flow lays wires and switches in its own pattern, not in VPR's tileable one.",
        isOn,
      ),
      through_channel: leftOut("Channels run through large tiles.", isOff),
      shrink_boundary: replacedBy("Channels are built in empty regions too.", isOn),
      perimeter_cb: replacedBy("The rim reaches only the channel that faces the core.", isOn),
      opin2all_sides: replacedBy("An output pin drives only the channels beside it.", isOn),
      concat_wire: replacedBy("A wire that ends can always drive one straight ahead.", isOff),
      concat_pass_wire: replacedBy("A wire that passes drives none straight ahead.", isOn),
    },
  ],
  auto_layout: built("aspect_ratio"),
  fixed_layout: built("name width height"),
  layer: [
    builtBut("Only a single die can be built."),
    { die: ONE_DIE, has_prog_routing: replacedBy("This die is built with channels.", isOff) },
  ],
  fill: place(),
  perimeter: place(),
  corners: place(),
  col: place("startx repeatx starty incry"),
  row: place("starty repeaty startx incrx"),
  single: place("x y"),
  region: place(REGION),
  gridlocations: [BUILT],
  "loc:grid": built("type priority pos start repeat"),
  interposer_cut: [replacedBy("The die is built in one piece, and all wires cross this line.")],
};

const ROUTING_MARKS: MarkTable = {
  device: [BUILT],
  switch_block: [
    BUILT,
    {
      ...SWITCH_BLOCK_MARKS,
      type: BUILT,
      sub_type: leftOut("Wires that pass a switch box take turns at its multiplexers."),
      sub_fs: replacedBy(
        "A wire that passes a switch box drives one wire on either side.",
        (_, fs) => Number(fs) !== 3,
      ),
    },
  ],
  connection_block: [BUILT, { input_switch_name: BUILT, input_inter_die_switch_name: ONE_DIE }],
  opin_chanz_connectivity: [ONE_DIE],
  default_fc: built("in_type in_val out_type out_val"),
  switch: [
    BUILT,
    {
      "name R Cin Cout Tdel": BUILT,
      type: simplified("A short or a buffer is always on only as an override in a switch box."),
      Cinternal: BUILT_SINCE_2,
      "buf_size mux_trans_size": FOR_AREA,
      power_buf_size: FOR_POWER,
    },
  ],
  Tdel: [
    simplified("The mean of a switch's delays is used at every fan-in."),
    { delay: BUILT, num_inputs: withoutEffect("A switch has one delay at every fan-in.") },
  ],
  segment: [
    BUILT,
    {
      "type length freq Rmetal Cmetal": BUILT,
      name: BUILT,
      axis: { ...builtBut("Wires between dies are left out."), readSince: 2 },
      res_type: replacedBy(
        "This wire is used for signals, as clocks are not routed.",
        (segment, use) => use === "GCLK" && hasTracks(segment),
      ),
      Cmetal_per_m: FOR_POWER,
    },
  ],
  mux_inc: built("name"),
  mux_dec: [BUILT_SINCE_2, { name: BUILT }],
  mux_inter_die: [ONE_DIE],
  bend: [
    replacedBy("This wire is built straight.", ({ content }) =>
      content.some(({ text }) => /[UD]/.test(text)),
    ),
  ],
  directlist: [BUILT_SINCE_2],
  "direct:tiles": [
    BUILT,
    {
      name: LABEL,
      "from_pin to_pin x_offset y_offset z_offset switch_name": BUILT,
      "from_side to_side": withoutEffect("A pin is one node, on whichever sides it lies."),
    },
  ],
  switchblocklist: [BUILT_SINCE_2],
  switchblock: [BUILT, { name: LABEL, type: BUILT }],
  switchblock_location: built(`type x y ${REGION}`),
  switchfuncs: [BUILT],
  func: built("type formula"),
  wireconn: [
    BUILT,
    {
      "num_conns from_type to_type from_switchpoint to_switchpoint switch_override": BUILT,
      "from_order to_order": builtBut("A shuffled order is drawn with our own random numbers."),
      side: withoutEffect("It serves scatter-gather links."),
    },
  ],
  from: built("type switchpoint"),
  to: built("type switchpoint"),
  scatter_gather_list: [replacedBy("These links are not built.", holdsAny)],
  vib_arch: [
    replacedBy("Plain switch boxes and connection boxes are built in place of these.", holdsAny),
  ],
  vib_layout: [leftOut("No versatile interconnect block is placed.", holdsAny)],
  clocknetworks: [
    leftOut("Clocks are taken to be ideal, and their networks are not built.", holdsAny),
  ],
  noc: [leftOut("The network on chip is not built.")],
};

const TILE_MARKS: MarkTable = {
  tiles: [BUILT],
  tile: [BUILT, { "name capacity width height": BUILT, area: FOR_AREA }],
  sub_tile: [BUILT, { name: LABEL, capacity: BUILT }],
  equivalent_sites: [BUILT],
  site: [
    BUILT,
    { pb_type: BUILT, pin_mapping: withoutEffect("The ties inside the <site> decide.") },
  ],
  "direct:site": built("from to"),
  fc: [
    BUILT,
    {
      "in_type in_val out_type out_val": BUILT,
      "default_in_type default_in_val default_out_type default_out_val": BUILT,
    },
  ],
  fc_override: built("fc_type fc_val port_name segment_name"),
  pin: built("name fc_type fc_val"),
  pinlocations: built("pattern"),
  "loc:pins": [
    builtBut("A pin at several offsets is built only at the first."),
    {
      side: BUILT,
      "xoffset yoffset offset": BUILT_SINCE_2,
      layer_offset: leftOut("These pins are built on the one die.", isNotZero),
    },
  ],
  switchblock_locations: [BUILT_SINCE_2, { "pattern internal_switch": BUILT }],
  sb_loc: built("type xoffset yoffset switch_override"),
};

const BLOCK_MARKS: MarkTable = {
  models: [
    withoutEffect(
      "They name the hard cells that a netlist may use. The primitives give their timing.",
    ),
  ],
  complexblocklist: [BUILT],
  pb_type: [
    BUILT,
    {
      "name num_pb blif_model capacity width height": BUILT,
      class: BUILT,
      area: FOR_AREA,
    },
  ],
  input: port(builtBut("Inputs are swapped only where the wiring behind them is alike.")),
  output: port(
    builtBut("Only a plain cluster swaps its outputs, by swapping the LUTs behind them."),
  ),
  clock: [
    BUILT,
    {
      "name num_pins": BUILT,
      "equivalent is_non_clock_global": withoutEffect("Clocks are ideal, and are not routed."),
      port_class: withoutEffect("The role of a clock follows from its primitive."),
    },
  ],
  mode: [BUILT, { name: FOR_EXPORT, disable_packing: BUILT }],
  interconnect: [BUILT],
  complete: [BUILT, LINK],
  direct: [BUILT, LINK],
  mux: [BUILT, { ...LINK, bus: withoutEffect("Each pin is taken to be switched by itself.") }],
  pack_pattern: [BUILT_SINCE_2, { name: LABEL, "in_port out_port": BUILT }],
  delay_constant: [
    BUILT,
    { "max in_port out_port": BUILT, min: builtBut("It counts only where max is missing.") },
  ],
  delay_matrix: [
    BUILT,
    { "in_port out_port": BUILT, type: builtBut("Only the longest delays count.") },
  ],
  T_setup: [BUILT, { value: BUILT, "port clock": BUILT }],
  T_clock_to_Q: [
    BUILT,
    {
      max: BUILT,
      min: builtBut("It counts only where max is missing."),
      "port clock": BUILT,
    },
  ],
  T_hold: [withoutEffect("Hold times are not checked.")],
  max_internal_delay: [withoutEffect("As in VPR 9, the delays between the pins count instead.")],
  C_constant: [FOR_POWER],
  C_matrix: [FOR_POWER],
  "power:block": [FOR_POWER],
  "power:port": [FOR_POWER],
};

export const VTR_MARKS: MarkTable = {
  ...COMMON_MARKS,
  ...LAYOUT_MARKS,
  ...ROUTING_MARKS,
  ...TILE_MARKS,
  ...BLOCK_MARKS,
  architecture: [BUILT, { version: LABEL }],
  power: [FOR_POWER],
  clocks: [FOR_POWER],
  metadata: [withoutEffect("It is for other tools.")],
};
