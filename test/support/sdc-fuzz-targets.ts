/** The reader of SDC for the fuzzer. What it accepts is also applied to a netlist. */
import { hasErrors, valueOrThrow } from "../../server/src/base/diagnostic";
import { applySdc } from "../../server/src/engine/cad/timing/sdc-rules";
import { readNetlist } from "../../server/src/engine/netlist/read-netlist";
import { parseSdc } from "../../server/src/formats/sdc/parse";
import type { Target } from "./fuzz";

const BLIF = ".model m\n.inputs a c k\n.outputs y\n.latch a q re c 0\n.latch q y re k 0\n.end\n";

export const SDC_TARGETS: Target[] = [
  {
    name: "SDC",
    samples: [
      "create_clock -period 2 -waveform {1 2} *\ncreate_clock -name v -period 3 # io\nset_input_delay -clock v \\\n -max .5 [get_ports {a*}]\n",
      "create_clock -period 0 c k; set_clock_groups -group {c} -group k\nset_multicycle_path -to [get_pins {y.D\\[0\\]}] 2\nset_clock_latency -source 1 [all_clocks]\n",
    ],
    read(text) {
      const { netlist } = valueOrThrow(readNetlist({ path: "m.blif", text: BLIF }));
      const file = parseSdc({ path: "m.sdc", text });
      const { rules, diagnostics } = applySdc(
        file,
        netlist,
        netlist.latches.map(({ clock }) => clock),
      );
      const all = [...file.diagnostics, ...diagnostics];
      const limits = rules.clocks.map((_, at) => rules.limit(0, at));
      return { diagnostics: all, value: hasErrors(all) ? undefined : limits };
    },
  },
];
