/**
 * The timing of a loaded design, as far as a loader can infer it from tests that pass or fail.
 *
 * Delays count from what the timing graph has for them, as in `VariedDesign`. Each copy of a LUT
 * is a stage of its own.
 */
import { rowOf } from "../../../../base/rows";
import { quickExp } from "../../../device/quick-exp";
import { type NodeId, NONE } from "../../../fabric/graph";
import { type NetId, NO_NET } from "../../../netlist/netlist";
import type { Configuration } from "../../configuration";
import { SOFTNESS, type TestPlan } from "../test-plan";
import type { TimedTest } from "../timed-tests";
import { lessonOf, type NormalEstimate } from "./normal-estimates";

/** How one chip's delays differ from the nominal ones. */
export interface ChipTendency {
  /** The median of their ratios. */
  readonly slowdown: number;
  /** In seconds: the variance of a delay for each second that it nominally takes. */
  readonly dispersion: number;
}

/** A vertex of the timing graph, or one copy of its LUT. */
export interface TimingStage {
  readonly vertex: number;
  /** The output pin of its LUT, or `NONE`. */
  readonly pin: NodeId;
  readonly taps: Tap[];
  /** Of a LUT before a flip-flop: its own delay, and how often that was tested. */
  readonly capture?: NormalEstimate & { readonly test: TimedTest; probes: number };
  arrival: number;
  /** Of the paths that are nearly critical: the share that runs through it. */
  share: number;
}

/** From a LUT up to a crossbar: a connection's path, or a LUT's way to its own cluster. */
export interface Feed extends NormalEstimate {
  test: TimedTest;
  /** Without variation, with the LUT's whole delay. */
  nominal: number;
  /** The copy that it starts at. Absent for a pad or a flip-flop. */
  source?: TimingStage;
  taps: Tap[];
}

/** An arc into a stage. The estimate is of its crosspoint. */
export interface Tap extends NormalEstimate {
  readonly arc: number;
  readonly stage: TimingStage;
  readonly feed?: Feed;
  /** With its feed. A test bounds their sum, so that what one takes more the other takes less. */
  covariance: number;
  /** Both as of the last analysis. */
  arrival: number;
  share: number;
  /** How often it was tested as it is, and as bits the pins of the LUT that it has tried. */
  probes: number;
  triedPins: number;
}

const arrivalOf = ({ arrival }: Tap): number => arrival;

export function busiestOf({ taps }: Feed): Tap {
  return taps.reduce((a, b) => (b.share > a.share ? b : a));
}

export class EstimatedTiming {
  /** By connection, and then by net for its own cluster. */
  readonly feeds: (Feed | undefined)[];
  /** By vertex. */
  private readonly stages: TimingStage[][];
  /** Those with arcs into them, each after all that lead to it. */
  private readonly order: number[];
  private readonly softness: number;
  private readonly crosspoint: NormalEstimate;

  constructor(
    private readonly plan: TestPlan,
    private readonly tendency: ChipTendency,
    configuration: Configuration,
  ) {
    const { design, nominal, tests } = plan;
    const { connections, timingGraph } = design.bitstream;
    const { slowdown, dispersion } = tendency;
    this.softness = SOFTNESS * slowdown * nominal.criticalPath;
    this.crosspoint = {
      mean: slowdown * nominal.crosspoint - design.crossbarTime,
      variance: dispersion * nominal.crosspoint,
    };
    this.feeds = [
      ...Array.from(connections.net, (_, at) => tests.pathTest(at, configuration.pathOf(at))),
      ...Array.from(configuration.localLut, (pin, net) => tests.feedbackTest(pin, net)),
    ].map((test) => test && this.feedFor(test));
    this.order = [...new Set(timingGraph.to)];
    this.stages = Array.from(timingGraph.launch, () => []);
    for (const vertex of this.stages.keys()) {
      const net = design.logic.reader[vertex];
      this.addStage(vertex, net === NO_NET ? NONE : configuration.localLut[net]);
    }
    for (const feed of this.feeds) if (feed) feed.source = this.holdAt(feed.test);
  }

  /** Before any test, and without taps. */
  feedFor(test: TimedTest): Feed {
    const { design } = this.plan;
    const { net, path } = test;
    const launch = design.launchTime(net);
    const nominal = launch + design.launchExcess(net, path[0]) + this.plan.wireTime(path);
    const { slowdown, dispersion } = this.tendency;
    const mean = slowdown * nominal - launch;
    return { test, nominal, mean, variance: dispersion * nominal, taps: [] };
  }

  /** Before any test. */
  freshTap({ arc, stage, feed }: Pick<Tap, "arc" | "stage" | "feed">): Tap {
    const { mean, variance } = stage.pin === NONE ? { mean: 0, variance: 0 } : this.crosspoint;
    return {
      arc,
      stage,
      feed,
      mean,
      variance,
      covariance: 0,
      arrival: 0,
      share: 0,
      probes: 0,
      triedPins: 0,
    };
  }

  /** The copies of a net's LUT. */
  stagesOf(net: NetId): TimingStage[] {
    return this.stages[this.plan.design.logic.capture.get(net) ?? net];
  }

  /** Makes sure of a stage for the LUT that a test starts at, and returns it unless a flip-flop follows. */
  holdAt({ net, path }: TimedTest): TimingStage | undefined {
    const { home, capture } = this.plan.design.logic;
    if (home[net] === NONE) return undefined;
    const arrival = this.arrivalAt(net, path[0]);
    const stage =
      this.stagesOf(net).find(({ pin }) => pin === path[0]) ??
      Object.assign(this.addStage(capture.get(net) ?? net, path[0]), { arrival });
    return capture.has(net) ? undefined : stage;
  }

  dropStage(net: NetId, pin: NodeId): void {
    const stages = this.stagesOf(net);
    const [stage] = stages.splice(
      stages.findIndex((one) => one.pin === pin),
      1,
    );
    for (const { feed } of stage.taps)
      if (feed) feed.taps = feed.taps.filter((tap) => tap.stage !== stage);
  }

  /** When the inputs would reach a net's LUT behind `pin`, whether or not there is one yet. */
  arrivalAt(net: NetId, pin: NodeId): number {
    const { home, capture } = this.plan.design.logic;
    if (home[net] === NONE || capture.has(net)) return 0;
    const stages = this.stagesOf(net);
    return (
      stages.find((stage) => stage.pin === pin)?.arrival ??
      this.latestOf(stages[0], (tap) => this.timeBefore(tap) + this.crosspoint.mean)
    );
  }

  /** The time of a test through one tap. */
  timeThrough(tap: Tap, feed: Feed): NormalEstimate {
    const { design } = this.plan;
    return {
      mean: design.launchTime(feed.test.net) + design.crossbarTime + feed.mean + tap.mean,
      variance: Math.max(0, feed.variance + tap.variance + 2 * tap.covariance),
    };
  }

  learn(tap: Tap, feed: Feed, seconds: number, passes: boolean): void {
    const { shift, narrowing } = lessonOf(this.timeThrough(tap, feed), seconds, passes);
    const [ofFeed, ofTap] = [feed.variance + tap.covariance, tap.variance + tap.covariance];
    const move = (each: Tap, covariance: number): void => {
      each.mean += shift * covariance;
      each.variance -= narrowing * covariance ** 2;
      each.covariance -= narrowing * covariance * ofFeed;
    };
    for (const other of feed.taps)
      if (other !== tap) move(other, (other.covariance * ofFeed) / feed.variance || 0);
    move(tap, ofTap);
    feed.mean += shift * ofFeed;
    feed.variance -= narrowing * ofFeed ** 2;
  }

  /** Sets every arrival and share. */
  analyse(): void {
    const { softness, stages } = this;
    let latest = 0;
    for (const vertex of this.order)
      for (const stage of stages[vertex]) {
        for (const tap of stage.taps) tap.arrival = this.timeBefore(tap) + tap.mean;
        stage.arrival = this.latestOf(stage, arrivalOf) + (stage.capture?.mean ?? 0);
        latest = Math.max(latest, stage.arrival);
      }
    for (const copies of stages) for (const stage of copies) stage.share = 0;
    for (let at = this.order.length - 1; at >= 0; at--) {
      for (const stage of stages[this.order[at]]) {
        stage.share ||= quickExp((stage.arrival - latest) / softness);
        const atInputs = stage.arrival - (stage.capture?.mean ?? 0);
        for (const tap of stage.taps) {
          tap.share = stage.share * quickExp((tap.arrival - atInputs) / softness);
          this.sourceOf(tap).share += tap.share;
        }
      }
    }
  }

  private addStage(vertex: number, pin: NodeId): TimingStage {
    const { timingGraph } = this.plan.delays;
    const count = this.plan.design.bitstream.connections.net.length;
    const stage: TimingStage = {
      vertex,
      pin,
      taps: [],
      capture: this.captureAt(vertex, pin),
      arrival: timingGraph.launch[vertex],
      share: 0,
    };
    for (const arc of rowOf(this.plan.arcsInto, vertex)) {
      const connection = timingGraph.connection[arc];
      const feed = this.feeds[connection === NONE ? count + timingGraph.from[arc] : connection];
      const tap = this.freshTap({ arc, stage, feed });
      stage.taps.push(tap);
      feed?.taps.push(tap);
    }
    this.stages[vertex].push(stage);
    return stage;
  }

  private captureAt(vertex: number, pin: NodeId): TimingStage["capture"] {
    const { design, tests } = this.plan;
    const found = pin === NONE ? undefined : tests.captureTest(pin, design.logic.reader[vertex]);
    if (!found) return undefined;
    const test = { ...found, entry: 0 };
    const nominal = this.plan.timeOf(test);
    const { slowdown, dispersion } = this.tendency;
    const mean = slowdown * nominal - design.slowdown * design.logic.parts.lutAndSetup;
    return { test, mean, variance: dispersion * nominal, probes: 0 };
  }

  private sourceOf({ feed, arc }: Tap): TimingStage {
    return feed?.source ?? this.stages[this.plan.delays.timingGraph.from[arc]][0];
  }

  /** All of an arc but its crosspoint. */
  private timeBefore(tap: Tap): number {
    const { design } = this.plan;
    const fixed = design.slowdown * design.bitstream.timingGraph.delay[tap.arc];
    return this.sourceOf(tap).arrival + fixed + (tap.feed?.mean ?? 0);
  }

  /** A soft maximum. */
  private latestOf({ taps, arrival }: TimingStage, timeOf: (tap: Tap) => number): number {
    if (taps.length === 0) return arrival;
    let latest = timeOf(taps[0]);
    let weight = 1;
    for (let at = 1; at < taps.length; at++) {
      const time = timeOf(taps[at]);
      const lag = quickExp(-Math.abs(time - latest) / this.softness);
      weight = time > latest ? 1 + weight * lag : weight + lag;
      latest = Math.max(latest, time);
    }
    return latest + this.softness * Math.log(weight);
  }
}
