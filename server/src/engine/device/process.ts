import fitted from "./fitted-process.json";
import type { Technology } from "./technology";
import type { CurrentConstants, Polarity } from "./transistor";

/** What bench/fit-process.entry.ts makes of a model card. */
export interface Process {
  readonly version: number;
  readonly card: string;
  readonly featureSize: number;
  readonly minSupply: number;
  readonly maxSupply: number;
  readonly nmos: FittedPolarity;
  readonly pmos: FittedPolarity;
}

export interface FittedPolarity {
  /** The magnitude of an architecture's `vth0` that stands for the card as it is. */
  readonly referenceThreshold: number;
  readonly currents: CurrentConstants;
}

export const FITTED_PROCESS: Process = fitted;

/** Beyond these, many transistors would lie far from any that the fit has seen. */
const MAX_SIGMA = 0.1;
const MAX_MEAN_SHIFT = 0.1;

function outside(what: string, value: number, low: number, high: number): string | undefined {
  const volts = (bound: number): number => Number(bound.toFixed(6));
  if (volts(value) >= volts(low) && volts(value) <= volts(high)) return undefined;
  return `${what} of ${value} V is outside the range of the device model, ${volts(low)} to ${volts(high)} V.`;
}

export function supplyProblem(supply: number, process = FITTED_PROCESS): string | undefined {
  return outside("A supply", supply, process.minSupply, process.maxSupply);
}

export function sigmaProblem(sigma: number): string | undefined {
  return outside("A threshold sigma", sigma, 0, MAX_SIGMA);
}

/** Why the model cannot describe this technology, if it cannot. */
export function technologyProblem(
  technology: Technology,
  process = FITTED_PROCESS,
): string | undefined {
  const thresholdProblem = (polarity: Polarity): string | undefined => {
    const middle = process[polarity].referenceThreshold * (polarity === "nmos" ? 1 : -1);
    const { threshold } = technology[polarity];
    return outside(
      `The ${polarity} vth0`,
      threshold,
      middle - MAX_MEAN_SHIFT,
      middle + MAX_MEAN_SHIFT,
    );
  };
  return (
    featureProblem(technology, process) ??
    supplyProblem(technology.supply, process) ??
    sigmaProblem(technology.thresholdSigma) ??
    thresholdProblem("nmos") ??
    thresholdProblem("pmos")
  );
}

function featureProblem(technology: Technology, process: Process): string | undefined {
  const [given, known] = [technology, process].map(({ featureSize }) =>
    Math.round(featureSize * 1e9),
  );
  if (given === known) return undefined;
  return `The device model is fitted to ${known} nm, not ${given} nm. docs/variation.md shows how to fit another process.`;
}

/** Front ends ask for the problem first; this guards callers that did not. */
export function refuse(problem: string | undefined): void {
  if (problem !== undefined) throw new RangeError(problem);
}
