/** The flip-flop cells that Yosys writes as `.subckt` or `.gate`, such as `$_SDFFE_PN0P_`. */

/** A flip-flop whose enable and synchronous reset become a LUT in front of it. */
export interface YosysFlipFlop {
  readonly edge: "rising" | "falling";
  /** The ports that the LUT reads; just D if it needs none. */
  readonly reads: readonly string[];
  next(level: (port: string) => boolean): boolean;
}

const SYNCHRONOUS =
  /^\$_(?:(DFF)_([NP])|(DFFE)_([NP])([NP])|(SDFF)_([NP])([NP][01])|(SDFFC?E)_([NP])([NP][01][NP]))_$/;

export function yosysFlipFlop(model: string): YosysFlipFlop | undefined {
  const match = SYNCHRONOUS.exec(model);
  if (!match) return undefined;
  const [type, clock, controls = ""] = match.slice(1).filter((group) => group !== undefined);
  const hasReset = type.startsWith("S");
  const hasEnable = type.endsWith("E");
  return {
    edge: clock === "P" ? "rising" : "falling",
    reads: ["D", ...(hasReset ? ["R"] : []), ...(hasEnable ? ["E", "Q"] : [])],
    next(level) {
      const isEnabled = !hasEnable || level("E") === controls.endsWith("P");
      const isReset = hasReset && level("R") === controls.startsWith("P");
      if (isReset && (isEnabled || type !== "SDFFCE")) return controls[1] === "1";
      return level(isEnabled ? "D" : "Q");
    },
  };
}
