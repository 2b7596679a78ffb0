/**
 * Shortens the longest paths of a loaded chip: by another stored path, another LUT, or another pin
 * of the same LUT. Each is tested against the time of what it would replace.
 *
 * Invariant: whatever a change brings into use has passed a test.
 */
import { sum } from "../../../../base/arrays";
import { type NodeId, NONE } from "../../../fabric/graph";
import type { PassOrFailChip } from "../pass-or-fail";
import type { TestPlan } from "../test-plan";
import type { TimedTest } from "../timed-tests";
import {
  busiestOf,
  type ChipTendency,
  type EstimatedTiming,
  type Feed,
  type Tap,
  type TimingStage,
} from "./estimated-timing";
import { expectedGain, lessonOf } from "./normal-estimates";
import { Rewiring } from "./rewiring";

/** The most tests that one step can run. */
const TESTS_PER_STEP = 3;
/** Nothing is done for less of the critical paths. */
const LEAST_SHARE = 1e-3;
/** In sigmas: what it is worth to learn more of a delay. That halves with each time. */
const WORTH_OF_PROBE = 0.2;
/** How many of the fastest free choices are weighed. */
const CHOICES_WEIGHED = 16;
/** A spare LUT may be needed more by another net, so a gain that takes one counts for this. */
const WORTH_WITH_SPARE = 0.5;
/** In sigmas: by how much a new path must be faster, and how much slower its other parts may be. */
const [MARGIN, LATITUDE] = [0.2, 2];

interface Step {
  /** The time that it is expected to gain, times the share of the critical paths that gain it. */
  readonly value: number;
  take(): void;
}

interface Offer {
  readonly choice: number;
  readonly feed: Feed;
  readonly gain: number;
  /** How much slower than expected it may be without making things worse. */
  readonly lead: number;
}

const worthOfProbe = (variance: number, probes: number): number =>
  (WORTH_OF_PROBE * Math.sqrt(variance)) / 2 ** probes;
const endOf = ({ test: { path } }: Feed): NodeId => path[path.length - 1];
const shareOf = ({ taps }: Feed): number => taps.reduce((total, { share }) => total + share, 0);

export class Shortening {
  private readonly wiring: Rewiring;
  private readonly feeds: Feed[];
  private readonly lutSize: number;
  /** By feed: the choices that it has tried, and the gain that its best one last promised. */
  private readonly tried = new Map<Feed, Set<number>>();
  private readonly promised = new Map<Feed, number>();

  constructor(
    private readonly chip: PassOrFailChip,
    private readonly plan: TestPlan,
    private readonly tendency: ChipTendency,
    private readonly timing: EstimatedTiming,
  ) {
    const feeds = timing.feeds.filter((feed) => feed !== undefined);
    this.wiring = new Rewiring(
      chip,
      plan,
      feeds.map(({ test }) => test),
    );
    this.feeds = feeds.filter(({ taps }) => taps.length > 0);
    this.lutSize = plan.design.bitstream.architecture.cluster.lutSize;
  }

  /** Takes the most valuable steps, with at most so many tests. */
  round(tests: number, changes: { paths: boolean; pins: boolean }): void {
    const { tester } = this.chip;
    const until = tester.testsRun + tests;
    this.timing.analyse();
    const steps: Step[] = [];
    for (const feed of this.feeds) {
      const weight = this.plan.weightOf(feed.test);
      const share = weight * shareOf(feed);
      if (!(share >= LEAST_SHARE)) continue;
      if (changes.paths)
        steps.push({ value: share * this.hopeOf(feed), take: () => this.tryAnotherPath(feed) });
      for (const tap of feed.taps)
        if (tap.share >= LEAST_SHARE) steps.push(this.stepAt(tap, feed, weight, changes.pins));
    }
    for (const net of this.plan.design.logic.capture.keys())
      for (const { capture, share } of this.timing.stagesOf(net))
        if (capture && share >= LEAST_SHARE)
          steps.push({
            value: share * worthOfProbe(capture.variance, capture.probes),
            take: () => this.probeCapture(capture),
          });
    for (const { value, take } of steps.sort((a, b) => b.value - a.value)) {
      if (tester.testsRun + TESTS_PER_STEP > until || value === 0) return;
      take();
    }
  }

  /** Either to learn more of a tap, or to try another pin of its LUT. */
  private stepAt(tap: Tap, feed: Feed, weight: number, mayMove: boolean): Step {
    const { timing } = this;
    const learnt = worthOfProbe(timing.timeThrough(tap, feed).variance, tap.probes);
    const hasPinsLeft = tap.stage.pin !== NONE && tap.triedPins !== 2 ** this.lutSize - 1;
    const gained = mayMove && hasPinsLeft ? expectedGain(timing.freshTap(tap), tap.mean) : 0;
    const take = (): void => {
      // An earlier step of this round may have moved its LUT.
      if (!feed.taps.includes(tap)) return;
      if (gained > learnt) return this.tryAnotherPin(tap, feed);
      tap.probes++;
      this.passes(tap, feed, timing.timeThrough(tap, feed).mean);
    };
    return { value: weight * tap.share * Math.max(learnt, gained), take };
  }

  private probeCapture(capture: NonNullable<TimingStage["capture"]>): void {
    const { slowdown, logic } = this.plan.design;
    const passes = this.chip.tester.passes(
      capture.test,
      slowdown * logic.parts.lutAndSetup + capture.mean,
    );
    const { shift, narrowing } = lessonOf(capture, capture.mean, passes);
    capture.mean += shift * capture.variance;
    capture.variance -= narrowing * capture.variance ** 2;
    capture.probes++;
  }

  /** Tests a feed through one tap, on the LUT's pin that it has or on another, and learns from that. */
  private passes(tap: Tap, feed: Feed, seconds: number, lutPin?: number): boolean {
    const { lutSize } = this;
    const lut = tap.stage.pin;
    const input = this.plan.design.logic.inputOfArc[tap.arc];
    const offset =
      ((lutPin ?? this.wiring.inputsAt(lut).indexOf(input)) - input + lutSize) % lutSize;
    const through = lut === NONE ? undefined : { lut, offset };
    const passes = this.chip.tester.passes({ ...feed.test, entry: 0, through }, seconds);
    this.timing.learn(tap, feed, seconds, passes);
    return passes;
  }

  private tryAnotherPin(tap: Tap, feed: Feed): void {
    const { timing, wiring } = this;
    const { inputOfArc } = this.plan.design.logic;
    const { stage } = tap;
    const inputs = wiring.inputsAt(stage.pin);
    const own = inputs.indexOf(inputOfArc[tap.arc]);
    const tapOn = (pin: number): Tap | undefined =>
      stage.taps.find(({ arc }) => inputOfArc[arc] === inputs[pin]);
    tap.triedPins |= 1 << own;
    const left = [...inputs.keys()].filter((pin) => !(tap.triedPins & (1 << pin)));
    if (left.length === 0) return;
    // The signal that must give way should be the one that matters least.
    const pin = left.reduce((a, b) => ((tapOn(b)?.share ?? 0) < (tapOn(a)?.share ?? 0) ? b : a));
    tap.triedPins |= 1 << pin;

    const [other, fresh] = [tapOn(pin), timing.freshTap(tap)];
    const harm = other ? (Math.max(0, fresh.mean - other.mean) * other.share) / tap.share : 0;
    const seconds = timing.timeThrough(tap, feed).mean - harm;
    if (!this.passes(fresh, feed, seconds, pin) || !(fresh.mean + harm < tap.mean)) return;
    if (other) {
      const displaced = timing.freshTap(other);
      if (!other.feed) return;
      const { mean, variance } = timing.timeThrough(displaced, other.feed);
      const latitude = Math.min(LATITUDE, Math.max(0, Math.log(tap.share / other.share)));
      if (!this.passes(displaced, other.feed, mean + latitude * Math.sqrt(variance), own)) return;
      Object.assign(other, displaced, { share: other.share, triedPins: other.triedPins });
    }
    Object.assign(tap, fresh, { share: tap.share, triedPins: tap.triedPins });
    wiring.swapPins(stage.pin, own, pin);
  }

  private hopeOf(feed: Feed): number {
    return this.promised.get(feed) ?? Math.sqrt(this.tendency.dispersion * feed.nominal) / 2;
  }

  private tryAnotherPath(feed: Feed): void {
    const { timing, wiring } = this;
    const tried = this.tried.get(feed) ?? new Set();
    const [offer, hoped] = [this.bestOffer(feed, tried), this.hopeOf(feed)];
    this.promised.set(feed, offer?.gain ?? 0);
    // It was ranked by more than it now promises, so it waits for its turn.
    if (!offer || offer.gain < hoped / 2) return;
    this.tried.set(feed, tried.add(offer.choice));

    const { feed: other, lead, choice } = offer;
    const keepsTaps = endOf(other) === endOf(feed);
    const renewed = (tap: Tap): Tap =>
      keepsTaps ? { ...tap, covariance: 0, probes: 0 } : timing.freshTap(tap);
    const tap = busiestOf(feed);
    const trial = renewed(tap);
    const { mean, variance } = timing.timeThrough(trial, other);
    if (!this.passes(trial, other, mean + lead - MARGIN * Math.sqrt(variance))) return;
    const { net, path } = feed.test;
    const hasUntestedTaps = !keepsTaps && feed.taps.length > 1;
    if (!this.isSound(other, trial, hasUntestedTaps)) return;

    wiring.replace(feed.test, other.test, choice);
    Object.assign(feed, other, { taps: feed.taps, source: timing.holdAt(other.test) });
    if (!wiring.holds(path[0], net)) timing.dropStage(net, path[0]);
    for (const each of feed.taps)
      Object.assign(each, each === tap ? trial : renewed(each), { share: each.share });
  }

  private bestOffer(feed: Feed, tried: ReadonlySet<number>): Offer | undefined {
    const { timing, wiring } = this;
    const { net, path } = feed.test;
    const now = timing.arrivalAt(net, path[0]) + feed.mean;
    // Another input pin has other crosspoints, of which nothing is known.
    const tapVariance = timing.freshTap(busiestOf(feed)).variance;
    const tapLoss =
      sum(feed.taps.map((tap) => tap.share * (timing.freshTap(tap).mean - tap.mean))) /
      shareOf(feed);
    const usual = timing.feedFor(feed.test);
    const elsewhere = timing.arrivalAt(net, NONE);
    let best: Offer | undefined;
    let weighed = 0;
    for (const choice of wiring.choicesFor(feed.test)) {
      const test = tried.has(choice) ? undefined : wiring.inPlaceOf(feed.test, choice);
      if (!test) continue;
      const other = this.besides(feed, usual, test);
      const isHeld = wiring.holds(test.path[0], net);
      const keepsTaps = endOf(other) === endOf(feed);
      const even =
        now -
        (isHeld ? timing.arrivalAt(net, test.path[0]) : elsewhere) -
        (keepsTaps ? 0 : tapLoss);
      const variance = other.variance + (keepsTaps ? 0 : tapVariance);
      const gain =
        expectedGain({ mean: other.mean, variance }, even) * (isHeld ? 1 : WORTH_WITH_SPARE);
      if (gain > (best?.gain ?? 0)) best = { choice, feed: other, gain, lead: even - other.mean };
      if (++weighed === CHOICES_WEIGHED) break;
    }
    return best;
  }

  /** A path that starts as the present one does has its part of what is known of that. `usual` is that one before any test. */
  private besides(feed: Feed, usual: Feed, test: TimedTest): Feed {
    const { timing } = this;
    const other = timing.feedFor(test);
    const [path, own] = [test.path, feed.test.path];
    let fork = 0;
    while (fork < path.length && path[fork] === own[fork]) fork++;
    if (fork === 0) return other;
    const apart = this.plan.wireTime(own) - this.plan.wireTime(own, fork);
    const part = 1 - apart / feed.nominal || 0;
    other.mean += part * (feed.mean - usual.mean);
    other.variance -= part ** 2 * (usual.variance - feed.variance);
    return other;
  }

  /** Whether all else that a new path brings works, and is not far slower than it should be. */
  private isSound(feed: Feed, trial: Tap, hasUntestedTaps: boolean): boolean {
    const { plan } = this;
    const { tester } = this.chip;
    const { slowdown, dispersion } = this.tendency;
    const { test } = feed;
    const isNewLut = !this.wiring.holds(test.path[0], test.net);
    if (isNewLut || hasUntestedTaps) {
      const time = this.timing.timeThrough(trial, feed).mean + slowdown * test.entry;
      if (!tester.passes(test, time + LATITUDE * Math.sqrt(dispersion * time))) return false;
    }
    const capture = isNewLut ? plan.tests.captureTest(test.path[0], test.net) : undefined;
    return (
      !capture || tester.passes(capture, slowdown * Math.max(capture.budget, plan.timeOf(capture)))
    );
  }
}
