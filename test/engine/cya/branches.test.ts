import { expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { Random } from "../../../server/src/base/random";
import { basePath } from "../../../server/src/engine/cad/design";
import { branchesOf, RiskCounter } from "../../../server/src/engine/cya/alternatives/branches";
import { buildOf, example } from "../../support/designs";

const { bitstream: design } = await buildOf(example("cpu"), { alternatives: 0 });
const { first } = design.connections;
const nets = range(0, first.length - 1).map((net) => range(first[net], first[net + 1]));

test("a branch is all the sinks behind one first wire", () => {
  for (const connections of nets) {
    const firstWires = branchesOf(design, connections, 1).map((branch) => [
      ...new Set(branch.map(({ base }) => base[1])),
    ]);
    expect(firstWires.filter((wires) => wires.length !== 1)).toEqual([]);
    expect(firstWires).toHaveLength(new Set(connections.map((at) => basePath(design, at)[1])).size);
  }
});

test("the risk of a node is the size of the union of its users' base paths, in any order", () => {
  const SPARE_NODES = 5;
  const random = new Random(3);
  const counter = new RiskCounter(SPARE_NODES);
  const branches = [0, 1].flatMap((shuffle) =>
    nets.flatMap((connections) => branchesOf(design, connections, shuffle)),
  );
  expect(branches.some(({ length }) => length > 5)).toBe(true);
  for (const branch of branches) {
    const risks = range(0, SPARE_NODES).fill(0);
    const unions = risks.map(() => new Set());
    for (const twig of branch) {
      counter.turnTo(twig);
      for (const node of range(0, SPARE_NODES).filter(() => random.below(2))) {
        risks[node] += counter.use(node);
        for (const other of twig.base) unions[node].add(other);
      }
    }
    expect(risks).toEqual(unions.map(({ size }) => size));
  }
});
