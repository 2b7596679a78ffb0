import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { Random } from "../../../server/src/base/random";
import { rowOf } from "../../../server/src/base/rows";
import { clopperPearson } from "../../../server/src/base/statistics";
import { basePath } from "../../../server/src/engine/cad/design";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { analyseTiming } from "../../../server/src/engine/cad/timing/static-timing";
import { chipWithDefects, simulatedChip } from "../../../server/src/engine/chip/chip";
import { listDefects } from "../../../server/src/engine/chip/defect-map";
import { alternativesOf } from "../../../server/src/engine/cya/alternatives/alternatives";
import {
  alternativeMaker,
  prepareStrategy,
} from "../../../server/src/engine/cya/alternatives/makers";
import { checkAlternatives } from "../../../server/src/engine/cya/check-alternatives";
import { readBack } from "../../../server/src/engine/cya/read-back";
import { buildGraph } from "../../../server/src/engine/fabric/build-graph";
import { isWire, nodeName } from "../../../server/src/engine/fabric/graph";
import {
  DEFECT_KINDS,
  parseResource,
  resourceName,
} from "../../../server/src/formats/resource-name";
import { loadChip } from "../../../server/src/runtime/load/load";
import {
  behaviour,
  buildOf,
  example,
  fabricText,
  inputOf,
  randomBlif,
  reportOn,
} from "../../support/designs";

const chipWith = (...names) => chipWithDefects(names.map(parseResource));
const model = (rate, kinds = ["wire", "switch"]) => ({ level: { rate }, kinds, seed: 1 });

let uart, spared;
beforeAll(async () => {
  uart = (await buildOf(example("uart"))).bitstream;
  spared = (await buildOf(example("cpu"), { reserved: 8 }, fabricText("k6-n8-spares"))).bitstream;
});

test("random circuits on random fabrics compute the same after repair", async () => {
  const fabric = fc.oneof(
    fc
      .tuple(
        fc.constantFrom("k4-n4-full", "k4-n4-sparse"),
        fc.constantFrom("subset", "wilton", "universal"),
        fc.integer({ min: 1, max: 5 }),
        fc.constantFrom("yes", "no"),
      )
      .map(([name, box, length, buffered]) =>
        fabricText(
          name,
          ["subset", box],
          ["length: 4", `length: ${length}`],
          ["buffered: yes", `buffered: ${buffered}`],
        ),
      ),
    fc.constant(fabricText("k6-n8-spares")),
  );
  let repaired = 0;
  const holds = async (seed, luts, text, algorithm) => {
    const blif = randomBlif(seed, luts);
    const { bitstream } = await buildOf(
      blif,
      { algorithm, alternatives: 4, reserved: 4, seed },
      text,
    );
    expect(checkAlternatives(bitstream)).toEqual([]);
    for (let number = 0; number < 4; number++) {
      const chip = simulatedChip(model(4e-3, DEFECT_KINDS), number);
      const { report, configuration } = loadChip(bitstream, chip);
      if (!report.loaded) continue;
      repaired += report.repairs.length > 0 ? 1 : 0;
      expect(behaviour(readBack(bitstream, configuration, chip))).toEqual(
        behaviour(inputOf(blif).read.flat),
      );
    }
  };
  const algorithm = fc.constantFrom("spare-trees", "path-cost", "resource-cost");
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 0, max: 60 }), fabric, algorithm, holds),
    { seed: 7, numRuns: 60 },
  );
  expect(repaired).toBeGreaterThan(40);
});

describe("alternatives", () => {
  test.each(["spare-trees", "path-cost", "resource-cost"])(
    "of %s are distinct, and the same in any order and for any limit",
    (algorithm) => {
      const nets = [...new Set(uart.connections.net)];
      const find = (order, limit) => {
        const maker = alternativeMaker(
          uart,
          prepareStrategy(uart, { algorithm }, () => {}),
        );
        return new Map(order.map((net) => [net, maker.forNet(net, limit)]));
      };
      const [forward, backward] = [find(nets, 6), find(nets.toReversed(), 2)];
      for (const net of nets) {
        forward.get(net).forEach((paths, rank) => {
          const all = [basePath(uart, uart.connections.first[net] + rank), ...paths].map((path) =>
            path.join(),
          );
          expect(new Set(all).size).toBe(all.length);
          expect(paths.length).toBeGreaterThan(0);
          const fewer = backward.get(net)[rank];
          expect(fewer).toEqual(paths.slice(0, fewer.length));
        });
      }
    },
  );

  test("the first of a spare tree shares no wire with its own base path, or that of another net", () => {
    const { net } = uart.connections;
    const owner = new Map(
      [...net.keys()].flatMap((at) => Array.from(basePath(uart, at), (node) => [node, net[at]])),
    );
    for (const at of net.keys()) {
      const isTaken = (node) =>
        basePath(uart, at).includes(node) || (owner.get(node) ?? net[at]) !== net[at];
      expect(alternativesOf(uart.alternatives, at)[0].slice(1, -1).filter(isTaken)).toHaveLength(0);
    }
  });

  test("any one bad wire is repaired by first alternatives alone", () => {
    const wires = new Set(uart.paths.items.filter((node) => isWire(uart.graph, node)));
    const lost = [...wires]
      .map((wire) => nodeName(uart.graph, wire))
      .filter((name) => !loadChip(uart, chipWith(name), { use: 1 }).report.loaded);
    expect(wires.size).toBeGreaterThan(100);
    expect(lost).toEqual([]);
  });
});

describe("the loader", () => {
  const names = (bitstream, path) => Array.from(path, (node) => nodeName(bitstream.graph, node));

  test("takes the first alternative that works, and leaves nothing of those that did not", () => {
    const [first, second] = alternativesOf(uart.alternatives, 0).map((path) => names(uart, path));
    const broken = [names(uart, basePath(uart, 0))[1], first[1]];
    const { report, configuration } = loadChip(uart, chipWith(...broken));
    expect(report.repairs[0].attempts.map(({ resource }) => resource)).toEqual([...broken, null]);
    expect(names(uart, configuration.pathOf(0))).toEqual(second);
    const programmed = [...configuration.net.keys()].filter((node) => configuration.net[node] >= 0);
    const inUse = new Set([...configuration.paths().items, ...configuration.localLut]);
    expect(programmed.filter((node) => !inUse.has(node))).toEqual([]);
    expect(loadChip(uart, chipWith(...broken), { use: 1 }).report.failure.reason).toContain(
      "its one alternative",
    );
  });

  test("without tests leaves a chip that computes something else", () => {
    const chip = chipWith(names(uart, basePath(uart, 0))[1]);
    const { report, configuration } = loadChip(uart, chip, { loader: "conventional" });
    expect(report.brokenConnections).toBeGreaterThan(0);
    expect(behaviour(readBack(uart, configuration, chip))).not.toEqual(behaviour(uart.netlist));
  });

  test("moves a dead LUT, also one that only its own cluster reads", () => {
    const local = [...spared.netlist.netNames.keys()].find(
      (net) => rowOf(spared.lutChoices, net).length > 0,
    );
    const routed = spared.connections.net.findIndex(
      (net) => spared.connections.driver[net] < spared.packing.length,
    );
    const dead = [rowOf(spared.lutChoices, local)[0], basePath(spared, routed)[0]];
    const chip = chipWith(...names(spared, dead).map((pin) => pin.replace("out", "lut")));
    const { report, configuration } = loadChip(spared, chip);
    expect(new Set(report.repairs.map(({ net }) => net))).toEqual(
      new Set([local, spared.connections.net[routed]].map((net) => spared.netlist.netNames[net])),
    );
    expect(behaviour(readBack(spared, configuration, chip))).toEqual(behaviour(spared.netlist));
  });

  test("needs the other nets both low and high to catch every bridge", () => {
    const { repairs } = loadChip(spared, simulatedChip(model(3e-3, ["bridge"]), 0)).report;
    const phases = repairs
      .map(({ attempts }) => /phase: (.*)\)/.exec(attempts[0].reason)?.[1])
      .filter(Boolean);
    expect(new Set(phases)).toEqual(new Set(["rising, others low", "falling, others high"]));
  });
});

describe("chips", () => {
  const defectsOf = (graph, rate, chip = 3) =>
    listDefects(graph, simulatedChip(model(rate, DEFECT_KINDS), chip)).map(resourceName);

  test("keep their defects at a higher rate and with more tracks, and differ from each other", () => {
    const few = defectsOf(uart.graph, 2e-3);
    const wider = buildGraph(uart.architecture, uart.graph.grid, {
      base: uart.graph.tracks.base,
      reserved: 9,
    });
    expect(few.length).toBeGreaterThan(20);
    expect(defectsOf(uart.graph, 1e-2)).toEqual(expect.arrayContaining(few));
    expect(defectsOf(wider, 2e-3)).toEqual(expect.arrayContaining(few));
    expect(defectsOf(uart.graph, 2e-3, 4).filter((name) => few.includes(name)).length).toBeLessThan(
      3,
    );
  });

  test("load without alternatives as often as (1 - p)^n says", async () => {
    const options = { rate: 1e-3, use: 0, chips: 20_000 };
    const { points, resourcesInUse } = await reportOn({ bitstream: uart }, "yield", options);
    expect(resourcesInUse).toBe(
      2 * new Set(uart.paths.items).size -
        2 * new Set(uart.connections.net).size -
        uart.connections.net.length,
    );
    expect(Math.abs(points[0].yield - (1 - 1e-3) ** resourcesInUse)).toBeLessThan(0.012);
  });

  test("the yield counts exactly the chips that whole loads do", async () => {
    const options = { kinds: "all", density: [2000, 9000], use: [0, 1, 3], chips: 30 };
    const { points } = await reportOn({ bitstream: spared }, "yield", options);
    const whole = ({ density, alternatives }) =>
      [...Array(30).keys()].filter(
        (chip) =>
          loadChip(
            spared,
            simulatedChip({ kinds: DEFECT_KINDS, seed: 1, level: { density } }, chip),
            {
              use: alternatives,
            },
          ).report.loaded,
      ).length;
    expect(points.map(({ loaded }) => loaded)).toEqual(points.map(whole));
    expect(new Set(points.map(({ loaded }) => loaded)).size).toBeGreaterThan(2);
  });
});

test("Clopper-Pearson intervals put 2.5% in each binomial tail", () => {
  const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
  const atMost = (k, n, p) =>
    [...Array(k + 1).keys()].reduce(
      (total, i) => total + choose(n, i) * p ** i * (1 - p) ** (n - i),
      0,
    );
  const { low, high } = clopperPearson(17, 40);
  expect(atMost(17, 40, high)).toBeCloseTo(0.025, 9);
  expect(1 - atMost(16, 40, low)).toBeCloseTo(0.025, 9);
  expect(clopperPearson(100, 100).low).toBeCloseTo(0.025 ** (1 / 100), 9);
  expect(clopperPearson(0, 100).low).toBe(0);
});

test("any delays within their budgets meet the period, and the budgets leave no slack", () => {
  for (const design of [uart, spared]) {
    const { criticalPath, delays } = routedTiming(design);
    const withinBudgets = (seed) => {
      const random = new Random(seed);
      const drawn = design.budgets.map((budget) => budget * Math.min(1, 2 * random.unit()));
      return analyseTiming(design.timingGraph, drawn).criticalPath <= criticalPath * (1 + 1e-4);
    };
    fc.assert(fc.property(fc.nat(), withinBudgets), { seed: 2 });
    expect(design.budgets.every((budget, at) => budget >= delays[at])).toBe(true);
    expect(Math.max(...analyseTiming(design.timingGraph, design.budgets).slack)).toBeLessThan(
      1e-3 * criticalPath,
    );
  }
});
