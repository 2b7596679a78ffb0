// A whole multiplexer in ngspice.
import { simulate } from "../../bench/device/ngspice";
import { spiceCircuit, type SpiceProcess } from "./spice-circuit";

export interface SpiceSwitch extends SpiceProcess {
  load: number;
  /** The shifts of each input's inverters and gate. Input 0 is selected. */
  inputs: Float64Array[];
  output: Float64Array;
}

function circuitOf(setup: SpiceSwitch): string[] {
  const { lines, capacitor, multiplexer } = spiceCircuit(setup);
  capacitor("out", setup.load);
  multiplexer(
    { from: "in", idle: "idle", shared: "shared", to: "out" },
    setup.inputs,
    setup.output,
  );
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
