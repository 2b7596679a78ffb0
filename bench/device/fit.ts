import {
  type Bias,
  type CurrentConstants,
  drainCurrent,
  type Polarity,
} from "../../server/src/engine/device/transistor";
import { leastSquares } from "./least-squares";
import { type Card, simulate, transistorLine } from "./ngspice";

export interface Fit {
  readonly constants: CurrentConstants;
  readonly points: number;
  /** Relative errors of the drain current on those points. */
  readonly rmsError: number;
  readonly worstError: number;
}

interface Point extends Bias {
  readonly shift: number;
}

const SHIFTS = [-0.16, -0.08, 0, 0.08, 0.16];
/** As shares of the highest supply. */
const GATES = Array.from({ length: 13 }, (_, step) => step / 12);
const DRAINS = [0.02, 0.06, 0.125, 0.25, 0.375, 0.5, 0.75, 1];
const BODIES = [0, 0.15, 0.4];
/** Currents below this share of the largest are mostly junction leakage, and are left out. */
const SMALLEST_SHARE = 2e-7;

const FIRST_GUESS = {
  gain: 2e-4,
  threshold: 0.4,
  shiftEffect: 1,
  drainEffect: 0.1,
  bodyEffect: 0.1,
  slope: 0.04,
  slopeBodyEffect: -0.01,
  kneeShare: 0.55,
  kneeDepth: 1,
  weakSaturation: 0.05,
  strongSaturation: 0.3,
  sharpness: 2,
  mobilityLoss: 0.5,
  resistance: 5000,
  growth: 0.5,
  growthExponent: 2,
  growthFade: 0.1,
};

/** Only biases that a circuit between the rails can reach. */
function biasPoints(supply: number): Point[] {
  return BODIES.flatMap((body) =>
    GATES.flatMap((gate) =>
      DRAINS.filter((drain) => Math.max(gate, drain) + body <= 1).flatMap((drain) =>
        SHIFTS.map((shift) => ({
          gate: gate * supply,
          drain: drain * supply,
          body: body * supply,
          shift,
        })),
      ),
    ),
  );
}

/** The current into one terminal, `d` or `g`, at each point. */
function measure(card: Card, polarity: Polarity, points: Point[], terminal: "d" | "g"): number[] {
  const sign = polarity === "nmos" ? 1 : -1;
  const circuit = points.flatMap(({ gate, drain, body, shift }, i) => [
    `vg${i} g${i} 0 ${sign * gate}`,
    `vd${i} d${i} 0 ${sign * drain}`,
    `vb${i} b${i} 0 ${-sign * body}`,
    transistorLine(card, `${i}`, polarity, `d${i} g${i} 0 b${i}`, shift),
  ]);
  const probes = points.map((_, i) => `i(v${terminal}${i})`);
  const printed = simulate(card, circuit, ["op", ...probes.map((probe) => `print ${probe}`)]);
  return probes.map((probe) => Math.abs(printed(probe)));
}

/** A power law through the two ends of the range. A card without tunnelling gives zeros. */
function fitTunnelling(
  card: Card,
  polarity: Polarity,
  supplies: readonly [number, number],
): Pick<CurrentConstants, "tunnelling" | "tunnellingExponent"> {
  const points = supplies.map((gate) => ({ gate, drain: 0, body: 0, shift: 0 }));
  const [low, high] = measure(card, polarity, points, "g");
  if (low === 0) return { tunnelling: 0, tunnellingExponent: 0 };
  const tunnellingExponent = Math.log(high / low) / Math.log(supplies[1] / supplies[0]);
  return { tunnelling: high / supplies[1] ** tunnellingExponent, tunnellingExponent };
}

export function fitCurrents(
  card: Card,
  polarity: Polarity,
  supplies: readonly [number, number],
): Fit {
  const candidates = biasPoints(supplies[1]);
  const measured = measure(card, polarity, candidates, "d");
  const floor = Math.max(...measured) * SMALLEST_SHARE;
  const points = candidates.filter((_, i) => measured[i] > floor);
  const currents = measured.filter((current) => current > floor);
  const tunnelling = fitTunnelling(card, polarity, supplies);
  // Each constant is searched as the logarithm of a factor, which keeps its sign and evens out scales.
  const constantsAt = (logarithms: readonly number[]): CurrentConstants => ({
    ...(Object.fromEntries(
      Object.entries(FIRST_GUESS).map(([name, guess], i) => [
        name,
        guess * Math.exp(logarithms[i]),
      ]),
    ) as typeof FIRST_GUESS),
    ...tunnelling,
  });
  const residualsAt = (logarithms: readonly number[]): number[] => {
    const constants = constantsAt(logarithms);
    return points.map((point, i) =>
      Math.log(drainCurrent(constants, point, point.shift) / currents[i]),
    );
  };
  const best = leastSquares(
    residualsAt,
    Object.values(FIRST_GUESS).map(() => 0),
  );
  const errors = residualsAt(best).map((residual) => Math.abs(Math.expm1(residual)));
  return {
    constants: constantsAt(best),
    points: points.length,
    rmsError: Math.hypot(...errors) / Math.sqrt(errors.length),
    worstError: Math.max(...errors),
  };
}
