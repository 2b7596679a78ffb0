/** The paths that may be a chip's slowest, and how often each one is (Ahmed and others, 2017). */
import { range, sum } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import type { ProcessModel } from "../../chip/process-model";
import { NONE } from "../../fabric/graph";
import { type PathTerms, type PathTimer, totalPs } from "../instrument/path-timer";
import { ArcSampler } from "./arc-sampler";
import { arcsByNode, arcTermsOf, type SignalGraph, type SignalPath } from "./signal-graph";

export interface CandidatePaths {
  /** The slowest first. */
  readonly paths: readonly SignalPath[];
  readonly nominalPs: readonly number[];
  readonly criticalPs: number;
  /** Of the critical delay: the one that was asked for, or a higher one that keeps to the cap. */
  readonly share: number;
  readonly isCapped: boolean;
}

export const signalPathKey = (path: SignalPath): string => path.join();

const BISECTIONS = 14;

/** The timing of a signal graph, for any delays of its arcs. */
export class SignalTiming {
  readonly nominalPs: Float64Array;
  private readonly terms: readonly PathTerms[];
  private readonly ends: readonly number[];
  private readonly into: readonly number[][];
  private readonly arrival: Float64Array;
  private readonly latestArc: Int32Array;

  constructor(
    private readonly signals: SignalGraph,
    private readonly nominal: PathTimer,
  ) {
    this.terms = signals.hops.map((_, arc) => arcTermsOf(signals, nominal, arc));
    this.nominalPs = Float64Array.from(this.terms, totalPs);
    this.ends = range(0, signals.nodes).filter((node) => signals.roles[node] === "capture");
    this.into = arcsByNode(signals, "to");
    this.arrival = new Float64Array(signals.nodes);
    this.latestArc = new Int32Array(signals.nodes);
  }

  nominalOf(path: SignalPath): number {
    return sum(path.map((arc) => this.nominalPs[arc]));
  }

  /** All paths of at least a share of the critical delay, or the slowest `most` of them. */
  candidates(share: number, most: number): CandidatePaths {
    const criticalPs = this.nominalOf(this.slowest(this.nominalPs));
    const above = (least: number): SignalPath[] =>
      this.pathsAbove(least * criticalPs * (1 - 1e-12), most + 1);
    let found = above(share);
    const isCapped = found.length > most;
    if (isCapped) {
      let [low, high] = [share, 1];
      for (let round = 0; round < BISECTIONS; round++) {
        const middle = (low + high) / 2;
        if (above(middle).length > most) low = middle;
        else high = middle;
      }
      [share, found] = [high, above(high).slice(0, most)];
    }
    const timed = found
      .map((path) => ({ path, ps: this.nominalOf(path) }))
      .sort((a, b) => b.ps - a.ps);
    const [paths, nominalPs] = [timed.map(({ path }) => path), timed.map(({ ps }) => ps)];
    return { paths, nominalPs, criticalPs, share, isCapped };
  }

  /** The slowest path of each of so many chips of a process, be it a candidate or not. */
  sample(model: ProcessModel, chips: number, seed: number, progress: Progress): SignalPath[] {
    const sampler = new ArcSampler(this.nominal.graph, this.terms, model, seed);
    return range(0, chips).map((chip) => {
      progress(chip / chips);
      return this.slowest(sampler.delaysOf(chip));
    });
  }

  /** Leaves the arrival times of these delays. */
  private slowest(delays: Float64Array): SignalPath {
    const { arrival, latestArc } = this;
    const { from, to } = this.signals;
    arrival.fill(0);
    latestArc.fill(NONE);
    for (let arc = 0; arc < delays.length; arc++) {
      const time = arrival[from[arc]] + delays[arc];
      if (time < arrival[to[arc]]) continue;
      arrival[to[arc]] = time;
      latestArc[to[arc]] = arc;
    }
    const end = this.ends.reduce((a, b) => (arrival[b] > arrival[a] ? b : a));
    const path: number[] = [];
    for (let arc = latestArc[end]; arc !== NONE; arc = latestArc[from[arc]]) path.push(arc);
    return path.reverse();
  }

  /** Backwards from the ends. The arrival times are nominal, so every branch leads to a path. */
  private pathsAbove(leastPs: number, most: number): SignalPath[] {
    const { arrival, into, nominalPs } = this;
    const found: SignalPath[] = [];
    const stack = this.ends.map((node) => ({ node, ps: 0, tail: [] as number[] }));
    for (let top = stack.pop(); top && found.length < most; top = stack.pop()) {
      const { node, ps, tail } = top;
      if (arrival[node] + ps < leastPs) continue;
      if (into[node].length === 0) found.push(tail);
      for (const arc of into[node])
        stack.push({ node: this.signals.from[arc], ps: ps + nominalPs[arc], tail: [arc, ...tail] });
    }
    return found;
  }
}
