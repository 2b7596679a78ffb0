import { expect, test } from "vitest";
import { switchingActivity } from "../../../server/src/engine/netlist/activity";
import { NO_NET } from "../../../server/src/engine/netlist/netlist";

function activityOf(nets, parts, seed = 1) {
  const netNames = Array.from({ length: nets }, (_, net) => `n${net}`);
  const empty = {
    name: "m",
    netNames,
    inputs: [],
    outputs: [],
    luts: [],
    latches: [],
    hardBlocks: [],
  };
  return [...switchingActivity({ ...empty, ...parts }, { seed })];
}
const lut = (inputs, output, table) => ({ inputs, output, table });
const latch = (input, output, clock = NO_NET) => ({
  input,
  output,
  clock,
  edge: "rising",
  initial: 0,
});

test("a function that is 1 with probability p switches 2p(1 - p) times, in any order of LUTs", () => {
  const luts = [lut([3, 2], 4, 0b0010n), lut([0, 1], 3, 0b1000n), lut([], 5, 1n)];
  const activity = activityOf(6, { inputs: [0, 1, 2], luts });
  [0.5, 0.5, 0.5, 0.25, 0.125, 1].forEach((p, net) => {
    expect(Math.abs(activity[net] - 2 * p * (1 - p))).toBeLessThan(0.025);
  });
});

test("the bits of a counter switch at 1 and 1/2, and its clock twice", () => {
  const luts = [lut([1], 3, 0b01n), lut([1, 2], 4, 0b0110n)];
  const latches = [latch(3, 1, 0), latch(4, 2, 0)];
  expect(activityOf(5, { inputs: [0], luts, latches })).toEqual([2, 1, 0.5, 1, 0.5]);
});

test("a ring oscillator of any length ends", () => {
  const length = 20_001;
  const luts = Array.from({ length }, (_, net) => lut([net], (net + 1) % length, 0b01n));
  expect(activityOf(length, { luts }).every((rate) => rate > 0 && rate <= 1)).toBe(true);
});

test("the seed alone decides the result", () => {
  const run = (seed) => activityOf(2, { inputs: [0, 1] }, seed);
  expect(run(1)).toEqual(run(1));
  expect(run(1)).not.toEqual(run(2));
});
