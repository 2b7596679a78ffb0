import { Memo } from "../../base/memo";
import { ClusterModel } from "./cluster";
import { Corner, type Shifts } from "./corner";
import { Inverters } from "./inverter";
import { FITTED_PROCESS, refuse, sigmaProblem } from "./process";
import { SwitchModel } from "./switch";
import type { SwitchSizes, Technology } from "./technology";
import type { ClusterShape } from "./tile";

export const DEFAULT_SIGMA = 0.0364;

export type SwitchRole = Exclude<keyof SwitchSizes, "pass">;

export interface Conditions {
  /** Both default to the technology's. */
  readonly supply?: number;
  readonly sigma?: number;
}

const CORNERS = new Memo<Corner>();

const SMALLEST_CHAINS = { input: [1], output: [1] };
const SMALLEST_SWITCH: SwitchSizes = {
  pass: 1,
  inputPin: SMALLEST_CHAINS,
  outputPin: SMALLEST_CHAINS,
  switchBox: SMALLEST_CHAINS,
};

/** For a fabric that gives only delays. Capacitances are those of Rubin (2018), Appendix B.3. */
export const ASSUMED_TECHNOLOGY: Technology = {
  featureSize: FITTED_PROCESS.featureSize,
  supply: FITTED_PROCESS.maxSupply,
  thresholdSigma: DEFAULT_SIGMA,
  pToNRatio: 1,
  nmos: {
    drainCapacitance: 3.036e-17,
    gateCapacitance: 2.024e-17,
    sourceCapacitance: 2.2e-17,
    threshold: FITTED_PROCESS.nmos.referenceThreshold,
  },
  pmos: {
    drainCapacitance: 3.058e-17,
    gateCapacitance: 1.782e-17,
    sourceCapacitance: 2.662e-17,
    threshold: -FITTED_PROCESS.pmos.referenceThreshold,
  },
  wire: { resistivity: 6.01e-8, capacitancePerLength: 1.5e-10, halfPitch: 33e-9, aspectRatio: 2 },
  switches: [],
};

/**
 * The circuits of a fabric at one supply. It keeps tables, so make one per voltage and share it
 * among chips. Conditions outside the fitted range throw a `RangeError` that states the range.
 */
export class DeviceModel {
  /** The fabric gives only delays, so the model's are good only as ratios. Reports must say so. */
  readonly assumed: boolean;
  readonly supply: number;
  readonly sigma: number;
  readonly inverters: Inverters;
  readonly cluster: ClusterModel;
  private readonly corner: Corner;
  private readonly switches = new Map<string, SwitchModel>();

  constructor(
    { technology, cluster }: { technology?: Technology; cluster: ClusterShape },
    conditions: Conditions = {},
  ) {
    this.assumed = technology === undefined;
    const process = technology ?? ASSUMED_TECHNOLOGY;
    const { supply = process.supply } = conditions;
    this.corner = CORNERS.get(process, supply, () => new Corner(process, supply));
    this.supply = this.corner.supply;
    this.sigma = conditions.sigma ?? this.corner.technology.thresholdSigma;
    refuse(sigmaProblem(this.sigma));
    this.inverters = new Inverters(this.corner);
    this.cluster = new ClusterModel(this.corner, this.inverters, cluster, this.sigma);
  }

  /** `index` is into `Routing.switches`. Look a switch up once, outside of any hot loop. */
  switchAt(index: number, role: SwitchRole): SwitchModel {
    const sizes = this.corner.technology.switches[index] ?? SMALLEST_SWITCH;
    const key = JSON.stringify([sizes[role], sizes.pass]);
    const model =
      this.switches.get(key) ??
      new SwitchModel(this.corner, this.inverters, sizes[role], sizes.pass);
    this.switches.set(key, model);
    return model;
  }

  /** In watts: how much a leakage of so many watts differs from chip to chip, as a standard deviation. */
  leakageSpread(watts: number): number {
    return Math.sqrt(watts * this.supply * this.corner.offDispersion(this.sigma));
  }

  /** In joules, of one transition. */
  switchingEnergy(capacitance: number): number {
    return (capacitance * this.supply ** 2) / 2;
  }
}

/** For a circuit without variation. */
export const noShifts = (transistors: number): Shifts => new Float64Array(transistors);
