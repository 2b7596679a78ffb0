/** What our own flow does with each element and attribute of VPR 5's dialect. */
import { BUILT, builtBut, FOR_AREA, simplified } from "../arch/mark";
import { built, COMMON_MARKS, type MarkTable, SWITCH_BLOCK_MARKS } from "./marks";

const SIZE = builtBut("It counts where <tech> describes the process.");
const WRITTEN = builtBut("Where <tech> describes the process, it is derived instead.");
const SLOWEST = simplified("The longest of these delays is used for all.");
const TRANSISTOR = built("cdrain cgate csource vth0");
const ONE_TILE = simplified("Clusters are built one tile high.");

const inverters = (prefix: string): string =>
  `${prefix}_input_inverter_sizes ${prefix}_output_inverter_sizes`;

export const VPR5_MARKS: MarkTable = {
  ...COMMON_MARKS,
  architecture: [BUILT],
  layout: built("auto width height"),
  device: [BUILT],
  "timing:device": [WRITTEN, { "C_ipin_cblock T_ipin_cblock": WRITTEN }],
  switch_block: [BUILT, SWITCH_BLOCK_MARKS],
  tech: built("tech vdd vth_sigma p_to_n_ratio"),
  nmos: TRANSISTOR,
  pmos: TRANSISTOR,
  wire: built("cap_per_length half_pitch resistivity aspect_ratio"),
  switch: [
    BUILT,
    {
      name: BUILT,
      "type R Cin Cout Tdel": WRITTEN,
      buf_size: FOR_AREA,
      [`mux_trans_size ${["cin", "cout", "sbox"].map(inverters).join(" ")}`]: SIZE,
    },
  ],
  segment: [BUILT, { "type length freq": BUILT, "Rmetal Cmetal": WRITTEN }],
  typelist: [BUILT],
  io: [BUILT, { capacity: BUILT, "t_inpad t_outpad": WRITTEN }],
  type: [
    simplified("Our flow builds the one block that fills the core."),
    { name: builtBut("It names the columns of a hard block."), height: ONE_TILE },
  ],
  fc_in: built("type"),
  fc_out: built("type"),
  fc_in_extra_pins: built("type"),
  fc_out_extra_pins: built("type"),
  subblocks: built("max_subblocks max_subblock_inputs max_subblock_outputs"),
  "timing:subblock": [WRITTEN],
  T_comb: [SLOWEST],
  T_seq_in: [SLOWEST],
  T_seq_out: [SLOWEST],
  trow: [WRITTEN],
  "timing:block": [WRITTEN],
  tedge: [WRITTEN, { type: WRITTEN }],
  pinclasses: [BUILT],
  class: built("type"),
  pinlocations: [BUILT],
  "loc:pins": [BUILT, { side: BUILT, offset: ONE_TILE }],
};
