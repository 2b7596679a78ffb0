// Circuits for ngspice, transistor by transistor. They share no formula with the model.
import { type Card, simulate, transistorLine } from "../../bench/device/ngspice";
import type { Technology } from "../../server/src/engine/device/technology";

export interface SpiceProcess {
  card: Card;
  technology: Technology;
  supply: number;
}

/** What the card itself puts on the gates and on the drains of a pair: charge over a full swing. */
function ownCapacitances(card: Card, supply: number) {
  const printed = simulate(
    card,
    [
      `vdd vdd 0 ${supply}`,
      ...["g", "d"].map((node) => `v${node} ${node} 0 pwl(0 0 20p ${supply})`),
      transistorLine(card, "1", "nmos", "out g 0 0"),
      transistorLine(card, "2", "pmos", "out g vdd vdd"),
      transistorLine(card, "3", "nmos", "d 0 0 0"),
      transistorLine(card, "4", "pmos", "d vdd vdd vdd"),
    ],
    ["tran 0.2p 21p", "meas tran qg integ i(vg)", "meas tran qd integ i(vd)"],
  );
  return { gate: -printed("qg") / supply, drain: -printed("qd") / supply };
}

const measured = {};

/** Capacitors bring each terminal from the card's own capacitance up to the architecture's. */
export function spiceCircuit({ card, technology, supply }: SpiceProcess) {
  const { nmos, pmos } = technology;
  const own = (measured[`${card.path} ${supply}`] ??= ownCapacitances(card, supply));
  const gate = nmos.gateCapacitance + pmos.gateCapacitance - own.gate;
  const drain = nmos.drainCapacitance + pmos.drainCapacitance - own.drain;
  const source = nmos.sourceCapacitance + pmos.sourceCapacitance - own.drain;
  const lines = [`vdd vdd 0 ${supply}`];
  const capacitor = (node, farads) => lines.push(`c${lines.length} ${node} 0 ${farads}`);
  const pair = (size, nNodes, pNodes, shifts, at) => {
    lines.push(
      `${transistorLine(card, `${lines.length}`, "nmos", `${nNodes} 0`, shifts[at])} m=${size}`,
    );
    lines.push(
      `${transistorLine(card, `${lines.length}`, "pmos", `${pNodes} vdd`, shifts[at + 1])} m=${size}`,
    );
  };
  const inverter = (size, from, to, shifts = [], at = 0) => {
    pair(size, `${to} ${from} 0`, `${to} ${from} vdd`, shifts, at);
    capacitor(from, size * gate);
    capacitor(to, size * drain);
  };
  /** It conducts while `on` is high and `off` is low. */
  const transmissionGate = (size, from, to, [on, off], shifts = [], at = 0) => {
    pair(size, `${to} ${on} ${from}`, `${to} ${off} ${from}`, shifts, at);
    capacitor(from, size * source);
    capacitor(to, size * drain);
    for (const line of [on, off]) if (line !== "vdd" && line !== "0") capacitor(line, gate / 2);
  };
  const chain = (sizes, from, last, shifts) =>
    sizes.forEach((size, stage) => {
      const to = stage === sizes.length - 1 ? last : `${last}_${stage}`;
      inverter(size, from, to, shifts, 2 * stage);
      from = to;
    });
  /** A switch box's. Input 0 is selected, and the others hang on `idle`. */
  const multiplexer = ({ from, idle, shared, to }, inputs, output) => {
    const { pass, switchBox } = technology.switches[0];
    inputs.forEach((shifts, i) => {
      const tap = `${shared}_a${i}`;
      chain(switchBox.input, i === 0 ? from : idle, tap, shifts);
      transmissionGate(pass, tap, shared, i === 0 ? ON : OFF, shifts, shifts.length - 2);
    });
    chain(switchBox.output, shared, to, output);
  };
  return { lines, capacitor, inverter, transmissionGate, multiplexer };
}

export const [ON, OFF] = [
  ["vdd", "0"],
  ["0", "vdd"],
];
