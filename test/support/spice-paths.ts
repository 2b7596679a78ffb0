// The parts of a signal's way through a fabric, in ngspice. Each gives its slowest edge in seconds,
// and throws if that takes longer than `window`.
import { simulate } from "../../bench/device/ngspice";
import { OFF, ON, spiceCircuit, type SpiceProcess } from "./spice-circuit";

const RAMP = 1e-12;

/** `start` and `end` are the nodes between which the time counts. `idle` stays where `in` was. */
function slowerEdge({ card, supply }: SpiceProcess, lines, start, end, window) {
  const half = supply / 2;
  const edge = (from, to) => {
    const printed = simulate(
      card,
      [
        ...lines,
        `vin in 0 pwl(0 ${from} ${RAMP} ${to})`,
        `vidle idle 0 ${from}`,
        `vnot notidle 0 ${to}`,
      ],
      [
        `tran ${window / 200} ${window}`,
        ...[start, end].map((node) => `meas tran at_${node} when v(${node})=${half} cross=last`),
      ],
    );
    return printed(`at_${end}`) - printed(`at_${start}`);
  };
  return Math.max(edge(0, supply), edge(supply, 0));
}

/** Multiplexers that each drive a wire. The first only shapes the edge, and is not timed. */
export function spiceHops(process: SpiceProcess, { fanIn, load, resistance }, paths, window) {
  const { lines, capacitor, multiplexer } = spiceCircuit(process);
  const { nmos, pmos } = process.technology;
  const tap = nmos.gateCapacitance + pmos.gateCapacitance;
  paths.forEach((shifts, hop) => {
    const [from, to] = [hop === 0 ? "in" : `far${hop - 1}`, `near${hop}`];
    const inputs = [shifts.subarray(0, 4), ...Array(fanIn - 1).fill([0, 0, 0, 0])];
    multiplexer({ from, idle: "idle", shared: `shared${hop}`, to }, inputs, shifts.subarray(4));
    lines.push(`r${hop} ${to} far${hop} ${resistance}`);
    capacitor(to, load / 2);
    capacitor(`far${hop}`, load / 2 - (hop + 1 < paths.length ? tap : 0));
  });
  return slowerEdge(process, lines, "far0", `far${paths.length - 1}`, window);
}

/** What a crosspoint adds to the time of a local wire, whose driver is a smallest inverter. */
export function spiceCrosspoint(process: SpiceProcess, { fanIns, wire, load }, shifts, window) {
  const timeTo = (end) => {
    const { lines, capacitor, inverter, transmissionGate } = spiceCircuit(process);
    inverter(1, "in", "wire");
    capacitor("wire", wire);
    const level = (from, idle, shared, to, at) => {
      const fanIn = fanIns[at / 4];
      transmissionGate(1, from, shared, ON, shifts, at);
      for (let other = 1; other < fanIn; other++) transmissionGate(1, idle, shared, OFF);
      inverter(1, shared, to, shifts, at + 2);
    };
    if (end === "out") {
      level("wire", "notidle", "first", "group", 0);
      level("group", "idle", "second", "out", 4);
      capacitor("out", load);
    }
    return slowerEdge(process, lines, "in", end, window);
  };
  return timeTo("out") - timeTo("wire");
}

/**
 * A LUT that holds the parity of its inputs or its complement, so that every change of an input
 * reaches the output. `walk` lists the values of the inputs, of which bit 0 selects at the leaves.
 */
export function spiceLut(process: SpiceProcess, inputs, load, shifts, walk, window) {
  const { card, supply } = process;
  const slowestWith = (complement) => {
    const { lines, capacitor, inverter, transmissionGate } = spiceCircuit(process);
    let at = 0;
    for (let input = 0; input < inputs; input++, at += 4) {
      const level = (step) => ((walk[step] >> input) & 1) * supply;
      const points = walk
        .slice(1)
        .map(
          (_, step) =>
            `${step * window + RAMP} ${level(step)} ${step * window + 2 * RAMP} ${level(step + 1)}`,
        );
      lines.push(`vin${input} in${input} 0 pwl(0 ${level(0)} ${points.join(" ")})`);
      inverter(1, `in${input}`, `low${input}`, shifts, at);
      inverter(1, `low${input}`, `high${input}`, shifts, at + 2);
    }
    const parity = (bits) => (bits === 0 ? complement : (bits & 1) ^ parity(bits >> 1));
    let below = Array.from({ length: 2 ** inputs }, (_, leaf) => (parity(leaf) ? "vdd" : "0"));
    for (let input = 0; input < inputs; input++) {
      const [depth, low, high] = [inputs - 1 - input, `low${input}`, `high${input}`];
      below = Array.from({ length: 2 ** depth }, (_, node) => {
        const name = `n${depth}_${node}`;
        transmissionGate(1, below[2 * node], name, [low, high], shifts, at);
        transmissionGate(1, below[2 * node + 1], name, [high, low], shifts, at + 2);
        at += 4;
        if (depth % 2 === 1) return name;
        inverter(1, name, `${name}r`, shifts, at);
        at += 2;
        return `${name}r`;
      });
    }
    capacitor(below[0], load);
    const steps = walk.slice(1).map((_, step) => step);
    const printed = simulate(card, lines, [
      `tran ${window / 25} ${steps.length * window}`,
      ...steps.map(
        (step) =>
          `meas tran t${step} when v(${below[0]})=${supply / 2} cross=last from=${step * window} to=${(step + 1) * window}`,
      ),
    ]);
    return Math.max(...steps.map((step) => printed(`t${step}`) - step * window - 1.5 * RAMP));
  };
  return Math.max(slowestWith(0), slowestWith(1));
}
