/** The commands of SDC that we follow. The reader, completion and hovers all read this table. */
import { defineRules } from "../../base/diagnostic";

export const SDC_RULES = defineRules({
  "sdc-syntax": [
    "error",
    "A line of an SDC file is malformed, or gives a command the wrong values.",
  ],
  "unsupported-sdc": ["error", "An SDC command, option or kind of object is not supported."],
  "no-match": ["warning", "A pattern in an SDC file matches nothing in the design."],
  "hold-not-analysed": [
    "warning",
    "A constraint concerns only hold times, which are not analysed.",
  ],
  "unconstrained-clock": [
    "warning",
    "No `create_clock` covers a clock, so its paths are not timed.",
  ],
  "unused-constraints": [
    "warning",
    "An SDC file is empty, or lies beside VPR's results and is not named.",
  ],
});

export type ObjectKind = "clocks" | "ports" | "pins" | "nets";

/** A list gives the kinds of object that it takes. Bare names are of the first kind. */
export type ValueKind =
  | "switch"
  | "time"
  | "duration"
  | "cycles"
  | "name"
  | "waveform"
  | readonly ObjectKind[];

export interface Parameter {
  readonly takes: ValueKind;
  readonly help: string;
  readonly isRequired?: true;
  readonly repeats?: true;
}

export interface SdcCommand {
  readonly summary: string;
  readonly example: string;
  /** Those whose names do not start with a dash are given by their place. */
  readonly parameters: Readonly<Record<string, Parameter>>;
}

const flag = (help: string): Parameter => ({ takes: "switch", help });
const required = (takes: ValueKind, help: string): Parameter => ({ takes, help, isRequired: true });

const BETWEEN_CLOCKS = {
  "-from": { takes: ["clocks"], help: "The launching clocks. All of them by default." },
  "-to": { takes: ["clocks"], help: "The capturing clocks. All of them by default." },
} as const;

const SETUP_OR_HOLD = {
  "-setup": flag("It applies to setup times, as it does by default."),
  "-hold": flag("It applies to hold times, which are not analysed."),
};

const PORT_DELAY = {
  "-clock": required(
    ["clocks"],
    "The clock of the register outside. `*` is the design's only clock.",
  ),
  "-max": flag("It is the longest delay, as it is by default."),
  "-min": flag("It is the shortest delay, which matters only for hold times."),
  delay: required("time", "In nanoseconds."),
  ports: required(["ports"], "As in `[get_ports {a b*}]`."),
};

const UNRELATED = flag("Why the groups are unrelated. All reasons have the same effect.");

const TABLE = {
  create_clock: {
    summary: "Gives clocks of the design a period, or makes a virtual clock for its ports.",
    example: "create_clock -period 5 clk",
    parameters: {
      "-period": required("duration", "In nanoseconds. 0 asks for as fast as possible."),
      "-name": { takes: "name", help: "The clock's name. Without nets, it is a virtual clock." },
      "-waveform": { takes: "waveform", help: "When it rises and falls, as in `{0 2.5}`." },
      "-add": flag("Keeps the clocks that the nets have already."),
      nets: { takes: ["nets", "ports", "pins"], help: "`*` is every clock.", repeats: true },
    },
  },
  set_input_delay: {
    summary: "Times the paths from inputs, which change so long after an edge of a clock.",
    example: "set_input_delay -clock clk -max 0.5 [get_ports {*}]",
    parameters: PORT_DELAY,
  },
  set_output_delay: {
    summary: "Times the paths to outputs, which must settle so long before an edge of a clock.",
    example: "set_output_delay -clock clk -max 0.5 [get_ports {*}]",
    parameters: PORT_DELAY,
  },
  set_clock_groups: {
    summary: "Leaves untimed the paths between clocks of different groups, in both directions.",
    example: "set_clock_groups -asynchronous -group {clk} -group {clk2 clk3}",
    parameters: {
      "-group": {
        ...required(["clocks"], "Related clocks. A lone group is set against all other clocks."),
        repeats: true,
      },
      "-asynchronous": UNRELATED,
      "-exclusive": UNRELATED,
      "-logically_exclusive": UNRELATED,
      "-physically_exclusive": UNRELATED,
    },
  },
  set_false_path: {
    summary: "Leaves untimed the paths from some clocks to others.",
    example: "set_false_path -from [get_clocks {clk}] -to [get_clocks {clk2}]",
    parameters: BETWEEN_CLOCKS,
  },
  set_max_delay: {
    summary: "Gives the paths from some clocks to others this time, whatever their periods.",
    example: "set_max_delay 7 -from [get_clocks {clk}] -to [get_clocks {clk2}]",
    parameters: { ...BETWEEN_CLOCKS, delay: required("duration", "In nanoseconds.") },
  },
  set_multicycle_path: {
    summary: "Gives paths several cycles of the capturing clock.",
    example: "set_multicycle_path -setup -to [get_pins {sum*.D[0]}] 2",
    parameters: {
      ...SETUP_OR_HOLD,
      ...BETWEEN_CLOCKS,
      "-to": { takes: ["clocks", "pins"], help: "The capturing clocks, or the pins of registers." },
      cycles: required("cycles", "1 is the usual single cycle."),
    },
  },
  set_clock_uncertainty: {
    summary: "Takes a margin, as for jitter, off the time that paths have.",
    example: "set_clock_uncertainty -from [get_clocks {clk}] 0.05",
    parameters: {
      ...SETUP_OR_HOLD,
      ...BETWEEN_CLOCKS,
      uncertainty: required("time", "In nanoseconds."),
    },
  },
  set_clock_latency: {
    summary: "Delays a clock on its way to the chip.",
    example: "set_clock_latency -source 1.0 [get_clocks {clk}]",
    parameters: {
      "-source": required("switch", "The delay is outside the chip. No other kind can be set."),
      "-early": flag("Only where the clock captures."),
      "-late": flag("Only where the clock launches."),
      latency: required("time", "In nanoseconds."),
      clocks: required(["clocks"], "As in `[get_clocks {clk}]`."),
    },
  },
} satisfies Record<string, SdcCommand>;

export type SdcCommandName = keyof typeof TABLE;

export const SDC_COMMANDS: Readonly<Record<SdcCommandName, SdcCommand>> = TABLE;

export function isSdcCommand(name: string): name is SdcCommandName {
  return Object.hasOwn(TABLE, name);
}

export interface Query {
  readonly kind: ObjectKind;
  readonly summary: string;
  /** It takes no patterns. */
  readonly isAll?: true;
}

/** What may stand in square brackets. */
export const SDC_QUERIES: ReadonlyMap<string, Query> = new Map([
  ["get_clocks", { kind: "clocks", summary: "The clocks, of those created above, that match." }],
  ["get_ports", { kind: "ports", summary: "The inputs or outputs that match." }],
  ["get_pins", { kind: "pins", summary: "The pins of registers that match, as in `q.D[0]`." }],
  ["get_nets", { kind: "nets", summary: "The clock nets that match." }],
  ["all_clocks", { kind: "clocks", summary: "Every clock created above.", isAll: true }],
  ["all_inputs", { kind: "ports", summary: "Every input.", isAll: true }],
  ["all_outputs", { kind: "ports", summary: "Every output.", isAll: true }],
]);

/** For commands that users know from elsewhere. */
export const UNSUPPORTED_ADVICE: ReadonlyMap<string, string> = new Map([
  ["create_generated_clock", "Give its net a period with create_clock."],
  ["set_min_delay", "Hold times are not analysed."],
  ["set_disable_timing", "Loops are cut without it, and set_false_path cuts paths between clocks."],
  ["set", "Tcl's variables are not read, so write the value where it is used."],
]);
