/** Chooses how many base tracks to route on. */
import type { Progress } from "../../../base/progress";
import { LIMITS } from "../../../formats/limits";
import type { Architecture } from "../../fabric/architecture";
import { buildGraph } from "../../fabric/build-graph";
import type { RoutingGraph, Tracks } from "../../fabric/graph";
import { trackProblem } from "../../fabric/graph-size";
import type { Grid } from "../../fabric/grid";
import { starvedSegments, trackStep } from "../../fabric/island/tracks";
import type { PlacedDesign } from "../design";
import { DESIGN_RULES, DesignError } from "../design-error";
import { route, type RouteResult } from "./pathfinder";
import { padDemand, peakDemand } from "./width-estimate";

export interface WidthTrial extends RouteResult {
  readonly graph: RoutingGraph;
}

/** Tracks per unit of peak demand: where the search starts, and what routes with ease. */
const TIGHT = 0.82;
const EASY = 1.25;
const EASY_BY_PADS = 1.15;
const UNSTRAINED_SHARE = 0.84;
const SHARE_PER_STRAIN = { routed: 0.7, failed: 1.1 };
/** A width that routes takes less time than one that fails, so a guess errs upwards. */
const MARGIN = 1.04;
const WIDENING = 1.2;
const WIDER_TRIES = 4;
/** Beyond this many times the demand, more tracks will not help: the fabric lacks some switch. */
const HOPELESS = 8;

/** `width` is the part of the base tracks that are not extra. */
export function requireBuildable(
  architecture: Architecture,
  grid: Grid,
  tracks: Tracks,
  width = tracks.base,
): void {
  const problem = trackProblem(architecture, grid, tracks);
  if (!problem) return;
  const fails = (base: number): boolean =>
    trackProblem(architecture, grid, { base, reserved: 0 }) !== undefined;
  const kind = !fails(tracks.base) ? "reserved" : fails(width) ? "width" : "extra";
  throw new DesignError(DESIGN_RULES["bad-width"], problem, { kind });
}

/** Good to about a tenth, on the circuits and fabrics that it was fitted to. It only guides the search. */
function likelyMinimum({ graph, strain, isLegal }: WidthTrial): number {
  const perStrain = SHARE_PER_STRAIN[isLegal ? "routed" : "failed"];
  return graph.tracks.base * (UNSTRAINED_SHARE + perStrain * strain);
}

/** Some connection has no way at all, so the strain says nothing. */
function isStranded({ paths: { starts } }: WidthTrial): boolean {
  return starts.some((start, at) => start === starts[at + 1]);
}

/** Routes one design at any width. A width gives the same result whatever was tried before it. */
export class WidthTrials {
  private readonly step: number;
  private readonly demand: number;
  private readonly padDemand: number;
  private readonly narrowest: number;
  private readonly widest: number;

  constructor(
    private readonly design: PlacedDesign,
    private readonly progress: Progress,
    /** They do not change a result, and spare the caller a second graph. */
    private readonly reservedAt: (width: number) => number = () => 0,
  ) {
    const { routing } = design.architecture;
    this.step = trackStep(routing);
    this.demand = peakDemand(design);
    this.padDemand = padDemand(design);
    let narrowest = this.step;
    while (narrowest < LIMITS.tracks && starvedSegments(routing, narrowest).length > 0)
      narrowest += this.step;
    this.narrowest = narrowest;
    this.widest = Math.min(
      LIMITS.tracks,
      Math.max(64, narrowest, HOPELESS * Math.max(this.demand, this.padDemand)),
    );
  }

  at(width: number, isPatient = false): WidthTrial {
    const { architecture, placement } = this.design;
    const tracks = { base: width, reserved: this.reservedAt(width) };
    requireBuildable(architecture, placement.grid, tracks);
    const graph = buildGraph(architecture, placement.grid, tracks);
    return { graph, ...route(this.design, graph, { progress: this.progress, isPatient }) };
  }

  /**
   * For a width above one that has routed. It deserves patience, and may fail all the same, since
   * each width has its own pattern of switches. Then the next ones are tried.
   */
  atLeast(width: number): WidthTrial {
    for (let tries = 1; ; tries++, width += this.step) {
      const attempt = this.at(width, true);
      if (attempt.isLegal || tries === WIDER_TRIES || width >= this.widest) return attempt;
    }
  }

  /** An estimate that routes with ease, widened until it does. */
  easy(): WidthTrial {
    return this.firstToRoute(Math.max(EASY * this.demand, EASY_BY_PADS * this.padDemand)).attempt;
  }

  /** A width that routes, where the next narrower one does not. */
  minimum(): WidthTrial {
    let { attempt: best, failed } = this.firstToRoute(
      Math.max(TIGHT * this.demand, this.padDemand),
    );
    let hasOvershot = failed >= this.narrowest;
    while (best.isLegal && best.graph.tracks.base - this.step > failed) {
      const likely = Math.max(likelyMinimum(best), this.padDemand);
      const guess = Math.min(best.graph.tracks.base - this.step, likely);
      // After a guess that was too low, the rest is halved.
      const least = hasOvershot
        ? (failed + best.graph.tracks.base) / 2 - this.step / 4
        : failed + this.step;
      const next = this.usable(Math.max(guess, least));
      const attempt = this.at(next);
      if (attempt.isLegal) best = attempt;
      else [failed, hasOvershot] = [next, true];
    }
    return best;
  }

  private firstToRoute(guess: number): { attempt: WidthTrial; failed: number } {
    let failed = this.narrowest - this.step;
    for (let width = this.usable(guess); ;) {
      const attempt = this.at(width);
      const next = isStranded(attempt)
        ? width * WIDENING
        : Math.max(likelyMinimum(attempt), width * MARGIN) * MARGIN;
      const wider = this.usable(Math.max(width + this.step, next));
      if (attempt.isLegal || wider === width) return { attempt, failed };
      failed = width;
      width = wider;
    }
  }

  /** The nearest width that the fabric can be built with. */
  private usable(width: number): number {
    const steps = Math.min(Math.round(width / this.step), Math.floor(this.widest / this.step));
    return Math.max(this.narrowest, steps * this.step);
  }
}
