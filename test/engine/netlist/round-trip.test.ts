import fc from "fast-check";
import { expect, test } from "vitest";
import { netlistToBlif } from "../../../server/src/engine/netlist/write-blif";
import { behaviour, model, netlistOf } from "./simulate";

const AWKWARD = [
  "__proto__",
  "=1+1",
  '"q',
  "it's",
  "信号",
  "$a[3]|b",
  ".names",
  ".x",
  "1",
  "10",
  "-",
];
const NETS = 14;
const INPUTS = 4;
const LATCHES = 2;

const anyName = fc.oneof(
  fc.constantFrom(...AWKWARD, "a\\", "\\", "re", "NIL"),
  fc.string({ unit: "grapheme", minLength: 1, maxLength: 4 }).filter((name) => !/[\s#]/.test(name)),
);
const anyNet = fc.nat(NETS - 1);
const anyLut = fc.record({
  picks: fc.array(fc.nat(), { maxLength: 8 }),
  table: fc.oneof(fc.bigInt(0n, 15n), fc.bigInt(0n, 2n ** 256n - 1n)),
});
const anyLatch = fc.record({
  input: anyNet,
  clock: fc.integer({ min: -1, max: INPUTS - 1 }),
  edge: fc.constantFrom("rising", "falling"),
  initial: fc.nat(3),
});
const several = (item, length) => fc.array(item, { minLength: length, maxLength: length });

/** Its nets are the inputs, then the flip-flops, then LUTs that read only nets before them. */
const anyNetlist = fc
  .tuple(
    fc.uniqueArray(anyName, { minLength: NETS + 1, maxLength: NETS + 1 }),
    several(anyLatch, LATCHES),
    several(anyLut, NETS - INPUTS - LATCHES),
    fc.uniqueArray(anyNet, { minLength: 1 }),
  )
  .map(([[alias, ...netNames], latches, luts, outputs]) => ({
    name: alias,
    netNames,
    inputs: [...Array(INPUTS).keys()],
    outputs: outputs.map((net, at) => ({ name: at === 0 ? alias : netNames[net], net })),
    latches: latches.map((latch, at) => ({ ...latch, output: INPUTS + at })),
    luts: luts.map(({ picks, table }, at) => {
      const output = INPUTS + LATCHES + at;
      const inputs = [...new Set(picks.map((pick) => pick % output))];
      return { inputs, output, table: BigInt.asUintN(2 ** inputs.length, table) };
    }),
    hardBlocks: [],
  }));

/** All that can be seen of a circuit from its ports and flip-flops. */
function outside(netlist) {
  const { name, netNames, inputs, outputs, latches } = netlist;
  const given = [...inputs, ...latches.map(({ output }) => output)].map((net) => netNames[net]);
  return {
    name,
    given,
    outputs: outputs.map((port) => [port.name, behaviour(netlist, port.net, given)]),
    latches: latches.map(({ input, clock, edge, initial }) => [
      behaviour(netlist, input, given),
      netNames[clock],
      edge,
      initial,
    ]),
  };
}

test("a circuit that is written and read has the same names and function", () => {
  fc.assert(
    fc.property(anyNetlist, (netlist) => {
      expect(outside(netlistOf(netlistToBlif(netlist)))).toEqual(outside(netlist));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a hard block is written with its model", () => {
  const text = `${model("a", "y", ".subckt ram i=a o=y")}.model ram\n.inputs i\n.outputs o\n.blackbox\n.end`;
  const netlist = netlistOf(text, { allowsHardBlocks: true });
  expect(netlistOf(netlistToBlif(netlist), { allowsHardBlocks: true })).toEqual(netlist);
});
