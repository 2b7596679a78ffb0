// A whole multiplexer in ngspice, transistor by transistor. It shares no formula with the model.
import { type Card, simulate, transistorLine } from "../../bench/device/ngspice";
import type { Technology } from "../../server/src/engine/device/technology";

export interface SpiceSwitch {
  card: Card;
  technology: Technology;
  supply: number;
  load: number;
  /** The shifts of each input's inverters and gate. Input 0 is selected. */
  inputs: Float64Array[];
  output: Float64Array;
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
function circuitOf({ card, technology, supply, load, inputs, output }: SpiceSwitch): string[] {
  const {
    nmos,
    pmos,
    switches: [{ pass, switchBox }],
  } = technology;
  const own = (measured[`${card.path} ${supply}`] ??= ownCapacitances(card, supply));
  const gate = nmos.gateCapacitance + pmos.gateCapacitance - own.gate;
  const drain = nmos.drainCapacitance + pmos.drainCapacitance - own.drain;
  const source = nmos.sourceCapacitance + pmos.sourceCapacitance - own.drain;
  const lines = [`vdd vdd 0 ${supply}`, `cload out 0 ${load}`];
  const capacitor = (node, farads) => lines.push(`c${lines.length} ${node} 0 ${farads}`);
  const pair = (size, nNodes, pNodes, shifts, at) => {
    lines.push(
      `${transistorLine(card, `${lines.length}`, "nmos", `${nNodes} 0`, shifts[at])} m=${size}`,
    );
    lines.push(
      `${transistorLine(card, `${lines.length}`, "pmos", `${pNodes} vdd`, shifts[at + 1])} m=${size}`,
    );
  };
  const chain = (sizes, from, last, shifts) =>
    sizes.forEach((size, stage) => {
      const to = stage === sizes.length - 1 ? last : `${last}_${stage}`;
      pair(size, `${to} ${from} 0`, `${to} ${from} vdd`, shifts, 2 * stage);
      capacitor(from, size * gate);
      capacitor(to, size * drain);
      from = to;
    });
  inputs.forEach((shifts, i) => {
    const [nGate, pGate] = i === 0 ? ["vdd", "0"] : ["0", "vdd"];
    chain(switchBox.input, i === 0 ? "in" : "idle", `a${i}`, shifts);
    pair(pass, `shared ${nGate} a${i}`, `shared ${pGate} a${i}`, shifts, shifts.length - 2);
    capacitor(`a${i}`, pass * source);
    capacitor("shared", pass * drain);
  });
  chain(switchBox.output, "shared", "out", output);
  return lines;
}

export function spiceSwitch(setup: SpiceSwitch) {
  const { card, supply } = setup;
  const circuit = circuitOf(setup);
  const states = [
    [0, 0],
    [0, supply],
    [supply, 0],
    [supply, supply],
  ];
  const rest = simulate(
    card,
    [...circuit, "vin in 0 0", "vidle idle 0 0"],
    states.flatMap(([selected, idle], i) => [
      `alter vin ${selected}`,
      `alter vidle ${idle}`,
      "op",
      `let power${i} = -${supply} * i(vdd) - ${selected} * i(vin) - ${idle} * i(vidle)`,
      `let shared${i} = v(shared) / ${supply}`,
      `let out${i} = v(out) / ${supply}`,
      `print power${i} shared${i} out${i}`,
    ]),
  );
  // The levels that a node should have against the idle inputs are those that it has with them.
  const gaps = ["shared", "out"].flatMap((node) =>
    [
      [1, 0],
      [2, 3],
    ].map(([against, along]) => Math.abs(rest(node + against) - Math.round(rest(node + along)))),
  );
  const edgeDelay = (from, to, window) => {
    const ramp = 1e-12;
    const printed = simulate(
      card,
      [...circuit, `vin in 0 pwl(0 ${from} ${ramp} ${to})`, `vidle idle 0 ${from}`],
      [`tran ${window / 300} ${window}`, `meas tran half when v(out)=${supply / 2} cross=last`],
    );
    return printed("half") - ramp / 2;
  };
  return {
    /** In watts, averaged over the levels of the selected and the idle inputs. */
    leakage: states.reduce((sum, _, i) => sum + rest(`power${i}`), 0) / states.length,
    /** How far from its rail the worst node settles, as a share of the supply. */
    worstGap: Math.max(...gaps),
    /** Of the slower edge. It throws if the output does not switch within `window` seconds. */
    delay: (window) => Math.max(edgeDelay(0, supply, window), edgeDelay(supply, 0, window)),
  };
}
