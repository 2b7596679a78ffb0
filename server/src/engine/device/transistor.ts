export const POLARITIES = ["nmos", "pmos"] as const;
export type Polarity = (typeof POLARITIES)[number];

export const opposite = (polarity: Polarity): Polarity => (polarity === "nmos" ? "pmos" : "nmos");

/**
 * The currents of one transistor of the smallest width. Voltages and currents are magnitudes, so
 * one formula serves both polarities. A positive `shift` makes either polarity harder to turn on.
 */
export interface CurrentConstants {
  /** In amperes per square volt. */
  readonly gain: number;
  readonly threshold: number;
  /** How far the threshold moves per volt of shift, of drain voltage and of body bias. */
  readonly shiftEffect: number;
  readonly drainEffect: number;
  readonly bodyEffect: number;
  /** The gate voltage that multiplies a current far below threshold by e, and its change with body bias. */
  readonly slope: number;
  readonly slopeBodyEffect: number;
  /** The shape of the bend from that exponential to a straight line. */
  readonly kneeShare: number;
  readonly kneeDepth: number;
  /** The drain voltages at which the current saturates below threshold and far above it. */
  readonly weakSaturation: number;
  readonly strongSaturation: number;
  /** How abruptly it saturates. */
  readonly sharpness: number;
  /** Per volt of shift: how fast the current above threshold falls beyond what the lost drive explains. */
  readonly mobilityLoss: number;
  /** Of source and drain together, in ohms. */
  readonly resistance: number;
  /** How a saturated current still grows with the drain voltage, and the drive that halves this. */
  readonly growth: number;
  readonly growthExponent: number;
  readonly growthFade: number;
  /** Tunnelling through the gate of a conducting transistor: amperes at 1 V, and its exponent. */
  readonly tunnelling: number;
  readonly tunnellingExponent: number;
}

/** Gate and drain are measured from the source, and the source from the body. */
export interface Bias {
  readonly gate: number;
  readonly drain: number;
  readonly body: number;
}

const softPlus = (x: number): number => Math.log1p(Math.exp(x));

/** One smooth expression from far below threshold to full drive. */
export function drainCurrent(c: CurrentConstants, bias: Bias, shift: number): number {
  const { gate, drain, body } = bias;
  const threshold =
    c.threshold + c.shiftEffect * shift - c.drainEffect * drain + c.bodyEffect * body;
  const slope = c.slope * (1 + c.slopeBodyEffect * body);
  const excess = (gate - threshold) / slope;
  const drive =
    (slope * softPlus(c.kneeShare * excess)) /
    (c.kneeShare + c.kneeDepth * Math.exp((c.kneeShare - 1) * excess));
  const saturation = c.weakSaturation + (drive * c.strongSaturation) / (drive + c.strongSaturation);
  const across = drain / (1 + (drain / saturation) ** c.sharpness) ** (1 / c.sharpness);
  const conductance = 1 / (1 / (c.gain * drive) + c.resistance);
  const growth = (c.growth * drain ** c.growthExponent) / (1 + drive / c.growthFade);
  const mobility = Math.exp(-c.mobilityLoss * shift);
  return mobility * conductance * across * (1 + growth);
}

export function gateCurrent(c: CurrentConstants, gate: number): number {
  return c.tunnelling * gate ** c.tunnellingExponent;
}
