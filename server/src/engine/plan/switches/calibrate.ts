/**
 * The constants of logical effort for a fabric that describes its transistors. As in Section 3 of
 * Yu, Chan and Leong (2008), each gate is timed at two loads, here by the device model.
 */
import type { EffortConstants } from "../../../formats/process/effort-section";
import type { Segment } from "../../fabric/architecture";
import { Corner } from "../../device/corner";
import { noShifts } from "../../device/device-model";
import { Inverters } from "../../device/inverter";
import { SwitchModel } from "../../device/switch";
import { POLARITIES } from "../../device/transistor";
import type { Technology } from "../../device/technology";
import { sum } from "../../../base/arrays";

/** A switch is sized before any channel has a width, so it gets the usual surroundings. */
const MUX_INPUTS = 12;
const TAPS_PER_TILE = 4;
/** Each gate is timed at these electrical efforts, which enclose those of a sized switch. */
const [LIGHT, HEAVY] = [2, 8];

/** Two inverters follow the multiplexer, so an even number must precede it or the switch would invert. */
export function evenChain(input: readonly number[]): number[] {
  return input.length % 2 === 0 ? [...input] : [input[0], ...input];
}

/** A delay in seconds, as `slope · h + offset`. */
function lineThrough(delayAt: (effort: number) => number): { slope: number; offset: number } {
  const slope = (delayAt(HEAVY) - delayAt(LIGHT)) / (HEAVY - LIGHT);
  return { slope, offset: delayAt(LIGHT) - slope * LIGHT };
}

/** `input` holds the inverters before the multiplexer, and `pass` is the width of its gates. */
export function calibrate(
  technology: Technology,
  input: readonly number[],
  pass: number,
  { capacitancePerTile, resistancePerTile }: Segment,
): EffortConstants {
  const corner = new Corner(technology);
  const inverters = new Inverters(corner);
  const { gateCapacitance: unit, drainCapacitance, sourceCapacitance } = corner;
  const sense = evenChain(input);
  const shifts = noShifts(2 * sense.length + 8);
  const meanOfEdges = (delay: (puller: (typeof POLARITIES)[number]) => number): number =>
    sum(POLARITIES.map(delay)) / POLARITIES.length;
  const chainDelay = (sizes: readonly number[], load: number): number =>
    meanOfEdges((puller) => inverters.chainDelay(sizes, load * unit, puller, shifts, 0));
  const switchDelay = (before: number[], width: number, size: number, fanIn: number): number => {
    const circuit = new SwitchModel(corner, inverters, { input: before, output: [size] }, width);
    const around = { fanIn, idle: circuit.meanIdle(1, 0), load: size * unit };
    return meanOfEdges((puller) => circuit.edgeDelay(puller, around, shifts));
  };

  // An inverter is timed behind one of like effort, which gives its input a true slope.
  const inverterDelay = (h: number): number => chainDelay([1, h], h * h) - chainDelay([1], h);
  const inverter = lineThrough(inverterDelay);
  const tau = inverter.slope;
  const inTau = ({ slope, offset }: typeof inverter): EffortConstants["mux"] => ({
    g: slope / tau,
    p: Math.max(0, offset / tau),
  });
  const muxInput = (pass * sourceCapacitance) / unit;
  const senseBuffer = lineThrough((h) => chainDelay(sense, h * sense[0]));
  const aroundMux = chainDelay(sense, muxInput) + inverterDelay(1);
  const mux = lineThrough((h) => switchDelay(sense, pass, h * muxInput, MUX_INPUTS) - aroundMux);
  // A tristate driver is an inverter and a gate of its size. Further inputs stand for its load.
  const aroundTristate = inverterDelay(1);
  const tristate = lineThrough(
    (h) => switchDelay([1], 1, 1, 1 + ((h - 1) * unit) / drainCapacitance) - aroundTristate,
  );
  return {
    tauPs: tau * 1e12,
    senseBuffer: inTau(senseBuffer),
    mux: inTau(mux),
    inverter: inTau(inverter),
    tristate: inTau(tristate),
    capacitance: {
      off: drainCapacitance / unit,
      senseBuffer: sense[0],
      mux: muxInput,
      wire: capacitancePerTile / unit,
    },
    inverterFf: unit * 1e15,
    wireOhms: resistancePerTile,
    tapsPerTile: TAPS_PER_TILE,
    fixedArea: MUX_INPUTS * sum([...sense, pass].map((width) => 1 + width)),
  };
}
