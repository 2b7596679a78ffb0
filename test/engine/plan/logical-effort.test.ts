import { expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { DriverChain } from "../../../server/src/engine/plan/switches/logical-effort";
import { TSMC_180, TSMC_180_DOUBLE } from "../../../server/src/formats/process/effort-section";

const expectNear = (value, printed, share = 0.001) =>
  expect(Math.abs(value / printed - 1), `${value} against ${printed}`).toBeLessThan(share);

const SIZES = range(0, 60_000).map((step) => 1 + step / 1000);
const leastOf = (cost) => SIZES.reduce((a, b) => (cost(b) < cost(a) ? b : a));

const paper = new DriverChain(TSMC_180, 4, "tristate");

test.each([
  ["the paper's driver", paper, 5.673, 442.9],
  ["the constants of double size", new DriverChain(TSMC_180_DOUBLE, 4, "tristate"), 6.313, 469.5],
  ["a single driver", new DriverChain(TSMC_180, 4, "single"), 6.583, 413.8],
])("%s has its best size where a search finds it", (_, chain, size, delay) => {
  expectNear(chain.bestSize, size);
  expectNear(chain.delayPs(chain.bestSize), delay);
  expectNear(
    leastOf((size) => chain.delayPs(size)),
    size,
  );
  expectNear(
    leastOf((size) => chain.delayPs(size) * chain.area(size)),
    chain.leanSize,
  );
});

test("the stages and the floor are those of Sections 4.1 and 4.2", () => {
  const stages = paper.stagesPs(paper.bestSize);
  [130.3, 150.7, 54.6, 107.4].forEach((printed, stage) => expectNear(stages[stage], printed));
  expectNear(paper.boundPs(paper.bestSize), 435.1);
  expectNear(paper.bestSize, 5.7, 0.005);
  expectNear(paper.boundPs(paper.bestSize), 434, 0.005);
});

test("the slope is the derivative, and no size beats its floor", () => {
  for (const size of [1, 3, paper.bestSize, 40]) {
    const slope = (paper.delayPs(size + 1e-6) - paper.delayPs(size - 1e-6)) / 2e-6;
    expect(paper.slopePs(size)).toBeCloseTo(slope, 4);
    expect(paper.boundPs(size)).toBeLessThan(paper.delayPs(size));
  }
});

test("the sizes within 5% end where the delay is 5% up", () => {
  const [low, high] = paper.sizesWithin(0.05);
  expect([low < paper.bestSize, high > paper.bestSize]).toEqual([true, true]);
  for (const size of [low, high]) expectNear(paper.delayPs(size), 1.05 * 442.9);
});

test("the metal's own delay is half its resistance times its load", () => {
  const load = 4 * (1.54 + 3.98) * 3.43e-15;
  expectNear(new DriverChain(TSMC_180, 4, "single").wirePs(6), (4 * 46.6 * load * 1e12) / 2);
});

test("a wire with hardly any load gets the smallest driver", () => {
  const capacitance = { ...TSMC_180.capacitance, senseBuffer: 0.1, wire: 0 };
  const chain = new DriverChain({ ...TSMC_180, capacitance }, 1, "single");
  expect([chain.bestSize, chain.leanSize, chain.sizesWithin(0.05)[0]]).toEqual([1, 1, 1]);
});
