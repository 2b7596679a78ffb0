import { MAPPING_OPTIONS, SYNTHESIS_OPTIONS } from "../../formats/nano/options";
import {
  defaultTextOf,
  isSwitch,
  type OptionRow,
  type OptionTable,
  outputOption,
} from "../../formats/options";
import { aFile, declareAnalysis } from "../analysis";

const FAMILY = {
  family: "Synthesise for, and map to, fabrics at the nanoscale",
  step: "arrays",
} as const;

const DEVICES = { column: "devices", title: "Diodes and switches", scale: "linear" } as const;

type Deferred<Table extends OptionTable> = {
  readonly [Key in keyof Table]: Omit<Table[Key], "default"> &
    OptionRow<Table[Key]["type"]["_output"]>;
};

/** A project's values rank between the flags and the defaults, so the procedure fills in the defaults. */
function deferringDefaults<Table extends OptionTable>(table: Table): Deferred<Table> {
  const rows = Object.entries(table).map(([key, row]) => [
    key,
    isSwitch(row) ? row : { ...row, default: undefined, defaultText: defaultTextOf(row) },
  ]);
  return Object.fromEntries(rows);
}

export const NANO_SYNTHESISE = declareAnalysis({
  ...FAMILY,
  name: "nano synthesise",
  summary:
    "Find the fastest design of a data-flow kernel that meets a yield, on a fabric of regions",
  on: aFile("kernel", "kernel", "nanoProject"),
  options: deferringDefaults(SYNTHESIS_OPTIONS),
  examples: [
    [
      "One chip in 10^10 may fail",
      "cya nano synthesise biquad.dot --failure 1e-10 --plot biquad.svg",
    ],
    [
      "Check the formula on simulated chips",
      "cya nano synthesise biquad.nano.json --failure 0.1 --chips 10000",
    ],
  ],
  dimensions: ["failure"],
  measure: { column: "latency", title: "Latency (cycles)", scale: "linear" },
});

export const NANO_MAP = declareAnalysis({
  ...FAMILY,
  name: "nano map",
  summary: "Place and route a netlist on a fabric of diodes, with few diodes and switches",
  on: aFile("design", "netlist", "nanoProject"),
  options: {
    ...deferringDefaults(MAPPING_OPTIONS),
    output: { ...outputOption("Write every crosspoint, as a .nanogrid file"), short: "o" },
  },
  examples: [
    [
      "A grid, and its picture",
      "cya nano map accumulator.blif --grid 12 -o accumulator.nanogrid --plot accumulator.svg",
    ],
    [
      "Around one chip's defects",
      "cya nano map accumulator.nano.json --chip 7 --rate 5% -o chip7.nanogrid",
    ],
    ["How many chips can be mapped", "cya nano map accumulator.nano.json --chips 100 --rate 20%"],
  ],
  dimensions: ["rate", "flow"],
  measure: DEVICES,
  preferredMeasure: { column: "yield", title: "Chips that can be mapped", scale: "percent" },
});

export const NANO_READ = declareAnalysis({
  ...FAMILY,
  name: "nano read",
  summary: "Recount a diode grid, and read its logic back from the crosspoints",
  on: { ...aFile("grid", "nanoGrid"), takesAnyName: true },
  options: { emitBlif: outputOption("Write what the grid computes, as BLIF") },
  examples: [
    ["For an equivalence checker", "cya nano read half-adder.nanogrid --emit-blif read.blif"],
  ],
  dimensions: [],
  measure: DEVICES,
});
