/**
 * A loader that spends its tests where whole paths are late.
 *
 * It loads once, with any path that works, and keeps an estimate of every delay. Then, round by
 * round, it finds the longest paths by those estimates and tests what would shorten them most.
 */
import type { FailedTest, PassOrFailChip } from "../pass-or-fail";
import type { TestPlan } from "../test-plan";
import { SLOWEST, type TimedTest } from "../timed-tests";
import { busiestOf, type ChipTendency, EstimatedTiming } from "./estimated-timing";
import { Shortening } from "./shortening";

/** It stops at this multiple of the tests of one load in which every base path passes. */
const MOST_LOADS = 3;
/** The first rounds only learn. A path that moves loses its LUTs' choice of pins, so those come last. */
const [ROUNDS, FIRST_WITH_PATHS, FIRST_WITH_PINS] = [40, 6, 20];
/** In sigmas: how far above the usual time a first test is at least, and the first step after a failure. */
const [FIRST_MARGIN, FIRST_STEP] = [0.5, 1.5];
/** Steps double, until the time has too. A path that is so slow is most likely dead. */
const LATE_STEP_GROWTH = 30;
/** The mean of the largest of a few standard normal numbers is near this times the logarithm of their count. */
const LEAD_OF_LARGEST = 0.75;

/** The times between which a test lies. */
interface Bracket {
  readonly failed?: number;
  readonly passed?: number;
}

export function loadPathwise(
  chip: PassOrFailChip,
  plan: TestPlan,
  tendency: ChipTendency,
): boolean {
  const count = plan.design.bitstream.connections.net.length;
  const brackets = new Map<number, Bracket>();
  const judge = (tests: readonly TimedTest[]): FailedTest | undefined => {
    for (const test of tests) {
      const bracket = bracketOf(test, chip, plan, tendency);
      if (bracket.passed === undefined) return { test, seconds: bracket.failed ?? 0 };
      const feed = test.kind === "path" ? test.connection : count + test.net;
      if (test.kind !== "capture") brackets.set(feed, test.entry === 0 ? bracket : {});
    }
    return undefined;
  };
  if (!chip.load({ nets: plan.netsInSignalOrder, judge })) return false;

  const timing = new EstimatedTiming(plan, tendency, chip.configuration);
  timing.analyse();
  for (const [at, { failed, passed }] of brackets) {
    const feed = timing.feeds[at];
    if (!feed?.taps.length) continue;
    // The test went through the slowest of the taps.
    const tap = busiestOf(feed);
    const lead = LEAD_OF_LARGEST * Math.log(feed.taps.length) * Math.sqrt(tap.variance);
    if (failed !== undefined) timing.learn(tap, feed, failed - lead, false);
    if (passed !== undefined) timing.learn(tap, feed, passed - lead, true);
  }

  const shortening = new Shortening(chip, plan, tendency, timing);
  for (let round = 0; round < ROUNDS; round++) {
    const left = MOST_LOADS * plan.baseTests.length - chip.tester.testsRun;
    const tests = Math.floor(left / (ROUNDS - round));
    shortening.round(tests, { paths: round >= FIRST_WITH_PATHS, pins: round >= FIRST_WITH_PINS });
  }
  return true;
}

function bracketOf(
  test: TimedTest,
  { tester }: PassOrFailChip,
  plan: TestPlan,
  { slowdown, dispersion }: ChipTendency,
): Bracket {
  const nominal = plan.timeOf(test);
  const sigma = Math.sqrt(dispersion * nominal);
  let seconds = slowdown * Math.max(test.budget, nominal + FIRST_MARGIN * sigma);
  let failed: number | undefined;
  for (let step = FIRST_STEP * sigma; !tester.passes(test, seconds); seconds += step) {
    if (seconds >= SLOWEST * test.budget || step === 0) return { failed: seconds };
    if (failed !== undefined) step *= step < seconds ? 2 : LATE_STEP_GROWTH;
    failed = seconds;
  }
  return { failed, passed: seconds };
}
