/**
 * Launch and capture: the clock's period falls, step by step, until half of the transitions are late.
 *
 * Invariant: without jitter, a reading is at least the delay and less than one step above it.
 */
import { type Progress, UNWATCHED } from "../../../base/progress";
import { NEVER } from "../../chip/chip-delays";
import { NormalDraws } from "./normal-draws";
import type { PathTimer } from "./path-timer";
import type { SignalEdge, TestPath } from "./test-path";

export interface ClockSweep {
  readonly stepPs: number;
  /** The sigma of a single period. */
  readonly jitterPs: number;
}

/** By path of a plan, in picoseconds. `NaN` for a path that works at no speed. */
export type EdgeReadings = Readonly<Record<SignalEdge, Float64Array>>;

/** At each period. */
const TRANSITIONS = 64;
/** So many sigmas above the delay, half of them never fail, so the sweep starts there. */
const SAFE_SIGMAS = 1.5;
const BROKEN_PS = (1e12 * NEVER) / 2;

export class Instrument {
  private readonly draws: NormalDraws;

  constructor(
    private readonly sweep: ClockSweep,
    seed: number,
  ) {
    this.draws = new NormalDraws(seed);
  }

  time(chip: PathTimer, paths: readonly TestPath[], progress: Progress = UNWATCHED): EdgeReadings {
    const [rise, fall] = [new Float64Array(paths.length), new Float64Array(paths.length)];
    paths.forEach((path, at) => {
      if (at % 64 === 0) progress(at / paths.length);
      const rising = chip.delayOf(path, "rise");
      const edgesDiffer = path.some(({ others }) => others !== undefined);
      rise[at] = this.read(rising);
      fall[at] = this.read(edgesDiffer ? chip.delayOf(path, "fall") : rising);
    });
    return { rise, fall };
  }

  /** The shortest period that still passes. */
  read(delayPs: number): number {
    if (!(delayPs < BROKEN_PS)) return NaN;
    const { stepPs, jitterPs } = this.sweep;
    let steps = Math.ceil((delayPs + SAFE_SIGMAS * jitterPs) / stepPs - 1e-9);
    while (jitterPs > 0 && steps > 1 && !this.failsHalf(delayPs, (steps - 1) * stepPs)) steps--;
    return steps * stepPs;
  }

  private failsHalf(delayPs: number, periodPs: number): boolean {
    let failures = 0;
    for (let transition = 0; transition < TRANSITIONS; transition++)
      if (periodPs + this.sweep.jitterPs * this.draws.next() < delayPs) failures++;
    return 2 * failures >= TRANSITIONS;
  }
}

/** By path: the reading of its slower edge. */
export function slowerReadings({ rise, fall }: EdgeReadings): Float64Array {
  return rise.map((ps, at) => Math.max(ps, fall[at]));
}
