import { expect, test } from "vitest";
import { range, sum } from "../../../server/src/base/arrays";
import { UNWATCHED } from "../../../server/src/base/progress";
import { Random } from "../../../server/src/base/random";
import { checkPacking } from "../../../server/src/engine/cad/check/check-packing";
import { connectionsOf } from "../../../server/src/engine/cad/connections";
import { packedDesign } from "../../../server/src/engine/cad/design";
import { Capacity } from "../../../server/src/engine/cad/pack/capacity";
import { Membership } from "../../../server/src/engine/cad/pack/membership";
import { itemsOf, pack } from "../../../server/src/engine/cad/pack/pack";
import { formElements } from "../../../server/src/engine/cad/pack/packing";
import { tradeSeats } from "../../../server/src/engine/cad/pack/trade-seats";
import { inputOf } from "../../support/designs";

/** Gates of up to four inputs, a third of them with a flip-flop on one of three clocks. */
function randomDesign(seed) {
  const random = new Random(seed);
  const nets = range(0, 12).map((at) => `i${at}`);
  const lines = [`.model random\n.inputs c0 c1 c2 ${nets.join(" ")}`];
  for (let gate = 0; gate < 80; gate++) {
    const reads = [...new Set(range(0, 4).map(() => nets[random.below(nets.length)]))];
    const hasLatch = random.below(3) === 0;
    lines.push(`.names ${reads.join(" ")} ${hasLatch ? "d" : "n"}${gate}`);
    lines.push(`${"1".repeat(reads.length)} 0`);
    if (hasLatch) lines.push(`.latch d${gate} n${gate} re c${random.below(3)} 0`);
    nets.push(`n${gate}`);
  }
  return inputOf([...lines, `.outputs ${nets.slice(-30).join(" ")}`, ".end\n"].join("\n"));
}

function traded({ read: { netlist }, architecture }, clustersOf) {
  const elements = formElements(netlist);
  const items = itemsOf(netlist, elements);
  const capacity = new Capacity(netlist, architecture.cluster);
  const clocks = new Int32Array(elements.length).fill(-1);
  const membership = new Membership(items, clustersOf(elements), capacity, clocks);
  tradeSeats(items, membership, UNWATCHED);
  const packing = membership.clusters().map((members) => members.map((at) => elements[at]));
  return { packing, wire: membership.wire(), connections: connectionsOf(netlist, packing) };
}

test.each(range(1, 9))("no cluster overflows its inputs or clocks, with seed %i", (seed) => {
  const { read, architecture } = randomDesign(seed);
  const packing = pack(read.netlist, architecture, UNWATCHED);
  expect(checkPacking(packedDesign(architecture, read.netlist, packing))).toEqual([]);
});

test("the wire that is kept count of is that of the connections, counted anew", () => {
  const { wire, connections, packing } = traded(randomDesign(1), (elements) =>
    elements.map((_, at) => [at]),
  );
  const sinks = range(0, connections.driver.length).flatMap((net) =>
    range(1, connections.first[net + 1] - connections.first[net] + 1),
  );
  expect(wire).toBeCloseTo(sum(sinks.map((nth) => 0.15 + 0.85 / Math.sqrt(nth))), 3);
  expect(packing.length).toBeLessThan(packing.flat().length / 2);
});

test("in full clusters, gates that sit with the wrong chain go back to their own", () => {
  const chains = range(0, 6);
  const gates = chains.flatMap((chain) =>
    range(0, 4).map((at) => `.names n${chain}_${at} e${chain} n${chain}_${at + 1}\n10 1\n01 1`),
  );
  const blif = [
    `.model chains\n.inputs ${chains.map((chain) => `n${chain}_0 e${chain}`).join(" ")}`,
    `.outputs ${chains.map((chain) => `n${chain}_4`).join(" ")}`,
    ...gates,
    ".end\n",
  ];
  const { connections } = traded(inputOf(blif.join("\n")), () =>
    chains.map((cluster) => range(1, 5).map((seat) => (4 * cluster + seat) % gates.length)),
  );
  // Two inputs and one output each, and nothing between the clusters.
  expect(connections.net.length).toBe(3 * chains.length);
});
