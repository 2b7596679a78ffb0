import { beforeAll, describe, expect, test } from "vitest";
import { readDelayMap } from "../../../server/src/analyses/spatial/chips";
import { largest, range, sum } from "../../../server/src/base/arrays";
import { clopperPearson } from "../../../server/src/base/statistics";
import { PERFECT_CHIP } from "../../../server/src/engine/cya/variation/operating-point";
import { baseMapping } from "../../../server/src/engine/cya/variation/varied-design";
import { noShifts } from "../../../server/src/engine/device/device-model";
import { figuresToSvg } from "../../../server/src/picture/figures-svg";
import { build } from "../../../server/src/runtime/build/build";
import { buildOf, example, inputOf, QUIET } from "../../support/designs";
import { filledIn, measured, modelOf, pointOf } from "../../support/measure";

let built;
beforeAll(async () => (built = await buildOf(example("uart"), { alternatives: 4 })));

const scaleOf = (text) => readDelayMap({ path: "a.delays", text }, built.bitstream)[0].scale;

function timingOf(design, scale) {
  const chip = pointOf(design).onChip(1, 0, PERFECT_CHIP, scale);
  return chip.timing(baseMapping(design.bitstream, chip.logic));
}

const periodOf = (design, scale) => timingOf(design, scale).criticalPath;

describe("measure delays", () => {
  test("keeps every error within its bound, for both edges and both plans", async () => {
    const means = [];
    for (const [edge, inputSets] of [
      ["rise", 1],
      ["fall", 1],
      ["rise", 2],
    ]) {
      const options = {
        siblings: true,
        edge,
        inputSets,
        repeats: 3,
        clusters: "x1y1,x2y3",
        vdd: 0.6,
      };
      const { report } = await measured(built, "delays", options);
      expect(report.kinds).toHaveLength(3);
      for (const { errorsPs, boundsPs } of report.kinds) {
        expect(errorsPs[0]).toBeGreaterThanOrEqual(boundsPs[0]);
        expect(errorsPs[1]).toBeLessThanOrEqual(boundsPs[1]);
      }
      expect(report.repeatSpreadPs).toBeLessThanOrEqual(3.2);
      means.push(report.kinds[1].meanPs);
    }
    expect(new Set(means).size).toBe(3);
  });

  test("recovers a sigma over mean that rises as the supply falls", async () => {
    let before = 0;
    for (const vdd of [0.8, 0.7, 0.6]) {
      const { sigmaOverMean, trueSigmaOverMean } = (await measured(built, "delays", { vdd }))
        .report;
      expect(Math.abs(sigmaOverMean / trueSigmaOverMean - 1)).toBeLessThan(0.1);
      expect(sigmaOverMean).toBeGreaterThan(before);
      before = sigmaOverMean;
    }
  });

  test("with routing, gives a map on which the design takes its true time", async () => {
    const periodErrors = [];
    for (const chip of range(0, 6)) {
      const options = { routing: true, process: "ptm16-field20", sigma: 0, chip };
      const { outputs } = await measured(built, "delays", options);
      const truth = timingOf(
        built,
        modelOf("ptm16-field20", built.bitstream.graph.grid).chip(1, chip),
      );
      const errorOf = ({ arrival }) =>
        largest(
          built.bitstream.timingGraph.ends.captures.map(({ vertex }) =>
            Math.abs(arrival[vertex] - truth.arrival[vertex]),
          ),
        ) / truth.criticalPath;
      const mapped = timingOf(built, scaleOf(outputs.output()));
      periodErrors.push(Math.abs(mapped.criticalPath / truth.criticalPath - 1));
      expect(errorOf(mapped)).toBeLessThan(0.02);
      expect(errorOf(timingOf(built))).toBeGreaterThan(0.05);
    }
    expect(sum(periodErrors) / periodErrors.length).toBeLessThan(0.005);
  });

  test("gets no reading through a broken LUT", async () => {
    const { report, outputs } = await measured(built, "delays", { rate: 0.05, kinds: "lut" });
    expect(report.unread).toBeGreaterThan(0);
    expect(report.maxErrorPs).toBeLessThan(3.2);
    expect(outputs.output()).not.toMatch(/NaN|Infinity/);
  });
});

test("a LUT's slowest way as a buffer is its delay, and its pairs of cells differ only by variation", () => {
  const { cluster } = pointOf(built).fabric.model;
  const shifts = noShifts(cluster.elementTransistors);
  const delaysAt = (input) =>
    range(0, 16).map((at) => cluster.lutBufferDelay(shifts, input, at >> 1, at % 2 === 0));
  expect(largest(range(0, 4).flatMap(delaysAt)) / cluster.lutDelay(shifts)).toBeCloseTo(1, 2);
  expect(new Set(delaysAt(0)).size).toBe(2);
  expect(largest(delaysAt(3))).toBeLessThan(largest(delaysAt(0)));
  shifts.set(shifts.map((_, at) => 0.02 * Math.sin(at)));
  expect(new Set(delaysAt(0)).size).toBe(16);
});

describe("measure paths", () => {
  test.each([{}, { rate: 2e-3, kinds: "wire,switch,lut", chip: 1 }])(
    "predicts the share of chips whose slowest path is untested, with %o",
    async (defects) => {
      const options = {
        ...defects,
        process: "ptm16-field20",
        samples: 3000,
        trials: 300,
        maxCandidates: 1,
      };
      const { report } = await measured(built, "paths", options);
      const { low, high } = clopperPearson(report.trials.missed, 300);
      expect(report.risk).toBeGreaterThan(0.05);
      expect(report.riskInterval.high).toBeGreaterThan(low);
      expect(report.riskInterval.low).toBeLessThan(high);
      expect(report.trials.optimistic).toBeLessThanOrEqual(report.trials.missed);
      expect(report.unread).toBe(0);
    },
  );

  test("finds the true clock once nothing is at risk, and writes its configurations", async () => {
    const { report, outputs } = await measured(built, "paths", {
      bitstreams: 4,
      above: 0.8,
      samples: 500,
    });
    expect(report).toMatchObject({ risk: 0, optimal: true });
    expect(report.measuredNs - report.trueNs).toBeGreaterThanOrEqual(0);
    expect(report.measuredNs - report.trueNs).toBeLessThan(0.0016);
    const { configurations } = JSON.parse(outputs.configurations());
    expect(configurations.map(({ phases }) => phases.flatMap(({ tests }) => tests).length)).toEqual(
      report.bitstreams.map(({ paths }) => paths),
    );
  });
});

describe("measure scan", () => {
  test("chains every LUT once, and finds the spot", async () => {
    const { report, outputs } = await measured(built, "scan", {
      process: "slow-spot",
      sigma: 0,
      segments: 9,
      chip: 3,
    });
    const { width, height } = built.bitstream.graph.grid;
    const luts = outputs.plan().match(/\.lut\d+(?![.\d])/g);
    expect(luts).toHaveLength(4 * width * height - 1);
    expect(new Set(report.segments.flatMap(({ tiles }) => tiles)).size).toBe(width * height);
    expect(report.missTiles).toBeLessThan(2);
  });

  test("leaves out columns of hard blocks", async () => {
    const input = inputOf(example("counter"), { alternatives: 0 });
    const layout = {
      ...input.architecture.layout,
      hardColumns: [{ name: "ram", first: 2, repeat: 0 }],
    };
    const design = await build(
      { ...input, architecture: { ...input.architecture, layout } },
      QUIET,
    );
    const { segments } = (await measured(design, "scan")).report;
    const columns = new Set(
      segments.flatMap(({ tiles }) => tiles.map((tile) => parseInt(tile.slice(1)))),
    );
    expect(columns.size).toBeGreaterThan(1);
    expect(columns.has(2)).toBe(false);
  });

  test("gives a build that keeps off the slow side of a die", async () => {
    const { width, height } = built.bitstream.graph.grid;
    const rows = range(0, height).flatMap((y) => [1, 2].map((x) => `x${x}y${y + 1},3`));
    const delayMap = { path: "a.delays", text: ["resource,ratio", ...rows].join("\n") };
    const input = inputOf(example("uart"), { alternatives: 0 });
    const aware = await build({ ...input, delayMap }, QUIET);
    expect(periodOf(aware, scaleOf(delayMap.text))).toBeLessThan(
      0.9 * periodOf(built, scaleOf(delayMap.text)),
    );
    const outside = { ...delayMap, text: `resource,ratio\nx${width + 2}y1,2` };
    await expect(build({ ...input, delayMap: outside }, QUIET)).rejects.toThrow("no tile");
  });
});

test.each([
  ["delays", { routing: true }],
  ["paths", { samples: 200 }],
  ["scan", {}],
])("%s takes its own plan back with real timings, and no other", async (tester, options) => {
  const plan = (await measured(built, tester, options)).outputs.plan();
  const real = (text) =>
    measured(built, tester, { ...options, timings: "t.csv" }, { "t.csv": text });
  const answer = await real(filledIn(plan, 1.25));
  expect(periodOf(built, scaleOf(answer.outputs.output())) / periodOf(built)).toBeCloseTo(1.25, 1);
  expect(figuresToSvg(answer.present())).not.toContain("NaN");
  await expect(real(filledIn(plan, 1).replace(/^2,.*\n/m, ""))).rejects.toThrow("not path 2");
});

test.each([
  ["delays", { leastLength: 3 }, "--least-length 2"],
  ["delays", { clusters: "x90y1" }, "no cluster at x90y1"],
  ["delays", { through: "0,1,0" }, "different elements"],
  ["paths", { process: "tsmc180" }, "variation"],
  ["paths", { rate: 0.5 }, "cannot repair"],
  ["scan", { segments: 1000 }, "has room for"],
])("%s refuses %o", async (tester, options, words) => {
  await expect(measured(built, tester, options)).rejects.toThrow(words);
});
