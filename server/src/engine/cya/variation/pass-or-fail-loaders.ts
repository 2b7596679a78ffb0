/** The loaders that see only whether a test passed. */
import { sum } from "../../../base/arrays";
import type { PassOrFailChip, PassOrFailTester, TestPolicy } from "./pass-or-fail";
import type { ChipTendency } from "./pathwise/estimated-timing";
import { loadPathwise } from "./pathwise/pathwise";
import type { TestPlan } from "./test-plan";
import { FASTEST, RESOLUTION, SLOWEST } from "./timed-tests";

/** False if the chip does not load. */
export type PassOrFailLoader = (chip: PassOrFailChip, plan: TestPlan) => boolean;

const WIDENING = 1.1;
/** For one quantile, and at most this share of a load's tests. */
const [PROBES, PROBED_SHARE] = [64, 1 / 8];
/** In widenings. The guess moves by less as it turns more often. */
const [FIRST_STRIDE, TURNS_TO_HALVE] = [2, 4];
/** The share of a normal distribution that is below one sigma. */
const WITHIN_ONE_SIGMA = 0.84;
/** Of a test's time, for a chip that shows next to no variation. */
const LEAST_SPREAD = 0.02;

/** Every budget is the stored one times `scale()`. */
function scaledBudgets(tester: PassOrFailTester, scale: () => number): TestPolicy {
  return {
    judge(tests) {
      const test = tests.find((each) => !tester.passes(each, scale() * each.budget));
      return test && { test, seconds: scale() * test.budget };
    },
  };
}

/**
 * The multiple of their nominal times within which a share of this chip's tests pass. Some base
 * paths are tested once each, against a guess that falls after a pass and rises after a failure.
 */
function slowdownOf(tester: PassOrFailTester, plan: TestPlan, share: number): number {
  const { baseTests } = plan;
  const probes = Math.min(PROBES, Math.floor(PROBED_SHARE * baseTests.length));
  let [guess, turns, last] = [1, 0, false];
  for (let probe = 0; probe < probes; probe++) {
    const test = baseTests[Math.floor(((probe + share) * baseTests.length) / probes)];
    const passes = tester.passes(test, guess * plan.timeOf(test));
    if (passes !== last) turns++;
    last = passes;
    guess *= WIDENING ** ((share - Number(passes)) * (FIRST_STRIDE / (1 + turns / TURNS_TO_HALVE)));
  }
  return guess;
}

function tendencyOf(tester: PassOrFailTester, plan: TestPlan): ChipTendency {
  const [low, high] = [1 - WITHIN_ONE_SIGMA, WITHIN_ONE_SIGMA].map((share) =>
    slowdownOf(tester, plan, share),
  );
  const spread = Math.max(LEAST_SPREAD, (high - low) / 2);
  const meanTime = sum(plan.baseTests.map((test) => plan.timeOf(test))) / plan.baseTests.length;
  return { slowdown: (low + high) / 2, dispersion: spread ** 2 * meanTime || 0 };
}

export const PASS_OR_FAIL_LOADERS = {
  /** Chapter 4: any path will do that works at all. */
  defectOnly: (chip) => chip.load(scaledBudgets(chip.tester, () => SLOWEST)),

  /** Section 6.1: bisection for the shortest period at which a whole load succeeds. */
  published(chip) {
    const loadsAt = (scale: number): boolean => chip.load(scaledBudgets(chip.tester, () => scale));
    let [failing, passing] = [FASTEST, 2 * FASTEST];
    while (!loadsAt(passing)) {
      if (passing === SLOWEST) return false;
      [failing, passing] = [passing, Math.min(SLOWEST, passing ** 2 / FASTEST)];
    }
    let isLoaded = true;
    while (passing > failing * RESOLUTION) {
      const scale = Math.sqrt(failing * passing);
      isLoaded = loadsAt(scale);
      if (isLoaded) passing = scale;
      else failing = scale;
    }
    return isLoaded || loadsAt(passing);
  },

  /** One load. When all of a connection's paths fail, its budget alone is widened. */
  relaxed(chip, plan) {
    const start = Math.max(1, slowdownOf(chip.tester, plan, 0.5));
    let scale = start;
    return chip.load({
      ...scaledBudgets(chip.tester, () => scale),
      *choices(_connection, _net, last) {
        for (scale = start; scale < SLOWEST * WIDENING; scale *= WIDENING)
          for (let choice = 0; choice <= last; choice++) yield choice;
      },
    });
  },

  pathwise: (chip, plan) => loadPathwise(chip, plan, tendencyOf(chip.tester, plan)),
} satisfies Record<string, PassOrFailLoader>;
