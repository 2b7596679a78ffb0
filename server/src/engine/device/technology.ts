/**
 * The process and the transistor sizes of a fabric whose delays are derived rather than given.
 * It is plain data in SI units. docs/variation.md describes the circuits that it sizes.
 */
export interface Technology {
  /** The length of every transistor, and the width of the smallest, in metres. */
  readonly featureSize: number;
  /** The nominal supply, in volts. */
  readonly supply: number;
  /** The standard deviation of a transistor's threshold, in volts. */
  readonly thresholdSigma: number;
  /** The width of a PMOS transistor over that of its NMOS partner. */
  readonly pToNRatio: number;
  readonly nmos: Transistor;
  readonly pmos: Transistor;
  readonly wire: Metal;
  /** One for each of `Routing.switches`, in the same order. */
  readonly switches: readonly SwitchSizes[];
}

/** A transistor of the smallest width. */
export interface Transistor {
  readonly drainCapacitance: number;
  readonly gateCapacitance: number;
  readonly sourceCapacitance: number;
  /** `vth0` as the file gives it: negative for PMOS. */
  readonly threshold: number;
}

export interface Metal {
  /** In ohm metres. The file gives microohm centimetres, 1e-8 of these. */
  readonly resistivity: number;
  /** In farads per metre. The file gives picofarads per centimetre, 1e-10 of these. */
  readonly capacitancePerLength: number;
  /** In metres. The file gives nanometres, as it does for the feature size. */
  readonly halfPitch: number;
  /** Thickness over width. */
  readonly aspectRatio: number;
}

/** The inverters before and after a multiplexer, in signal order and in smallest widths. */
export interface InverterChains {
  readonly input: readonly number[];
  readonly output: readonly number[];
}

export interface SwitchSizes {
  /** `mux_trans_size`: the width of a pass transistor, in smallest widths. */
  readonly pass: number;
  /** `cin_*_inverter_sizes`: from a wire to an input pin. */
  readonly inputPin: InverterChains;
  /** `cout_*_inverter_sizes`: from an output pin to a wire. */
  readonly outputPin: InverterChains;
  /** `sbox_*_inverter_sizes`: from a wire to a wire. */
  readonly switchBox: InverterChains;
}
