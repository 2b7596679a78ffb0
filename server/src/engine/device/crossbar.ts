import type { Corner, Shifts } from "./corner";
import type { Inverters } from "./inverter";
import type { Surroundings, SwitchModel } from "./switch";
import { opposite, type Polarity } from "./transistor";

/** How the sources of a crossbar are grouped. A group that is not selected rests on a constant, by one more gate. */
export function crossbarLevels(sources: number): { groups: number; groupFanIn: number } {
  const size = Math.ceil(Math.sqrt(sources));
  return { groups: Math.ceil(sources / size), groupFanIn: size + 1 };
}

/**
 * The multiplexer before one input of a LUT. Its transmission gates tap the local wires directly.
 * Each group of them shares an inverter, and a second level selects among the groups.
 */
export class CrossbarModel {
  /** Of one crosspoint, in signal order: a gate and an inverter for each level. */
  readonly transistors = 8;
  private readonly groups: number;
  private readonly first: Surroundings;
  private readonly second: Surroundings;
  /** The wire's own driver comes first. Its variation counts in the time of that wire. */
  private readonly path = new Float64Array(2 + this.transistors);

  /** `mux` is of the smallest transistors, and `wire` is the load of a local wire. */
  constructor(
    private readonly corner: Corner,
    private readonly inverters: Inverters,
    private readonly mux: SwitchModel,
    sources: number,
    private readonly wire: number,
    private readonly sigma: number,
  ) {
    const { groups, groupFanIn } = crossbarLevels(sources);
    this.groups = groups;
    this.first = {
      fanIn: groupFanIn,
      idle: mux.meanIdle(groupFanIn, sigma),
      driverLoad: wire,
      load: corner.sourceCapacitance + mux.sharedCapacitance(groups),
    };
    this.second = { fanIn: groups, idle: mux.meanIdle(groups, sigma), load: mux.inputCapacitance };
  }

  /** What the slower edge takes beyond the time of the local wire alone. */
  delay(shifts: Shifts): number {
    for (let at = 0; at < this.transistors; at++) this.path[2 + at] = shifts[at];
    return Math.max(this.edgeDelay("nmos"), this.edgeDelay("pmos"));
  }

  /** In watts. */
  meanLeakage(): number {
    const { mux, inverters, sigma, groups } = this;
    const withoutDrivers = (fanIn: number): number =>
      mux.meanLeakage(fanIn, sigma) - fanIn * inverters.meanBufferLeakage([1], sigma);
    return groups * withoutDrivers(this.first.fanIn) + withoutDrivers(groups);
  }

  /** What a transition of the selected source charges. */
  capacitance(): number {
    const { mux, corner } = this;
    return (
      mux.bodyCapacitance(this.first.fanIn) +
      corner.sourceCapacitance +
      mux.bodyCapacitance(this.groups)
    );
  }

  /** Both levels time the inverter between them, and the first times the wire too. Each counts once. */
  private edgeDelay(puller: Polarity): number {
    const { mux, inverters, path, first } = this;
    const next = opposite(puller);
    const toGroup = mux.edgeDelay(puller, first, path);
    const ramp = mux.outputRamp(puller);
    const fromGroup = mux.edgeDelay(next, this.second, path, 4);
    if (toGroup + fromGroup === Infinity) return Infinity;
    const { drainCapacitance } = this.corner;
    const wire = inverters.resistance(puller, path, 0) * (drainCapacitance + this.wire);
    const between = inverters.resistance(next, path, 4) * (drainCapacitance + first.load);
    const rest = inverters.after(ramp, Math.max(0, fromGroup - between), next);
    return Math.max(0, toGroup - wire) + rest;
  }
}
