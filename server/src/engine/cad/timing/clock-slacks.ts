import { constraintsOf, groupsAgainst } from "./slacks";
import type { TimedNetlist } from "./timing-graph";

export interface ClockSlack {
  readonly name: string;
  /** For a clock that is to be as fast as possible: the target, or else the period that it reaches. */
  readonly period: number;
  /** Of the worst path that it captures, or else launches. Nothing if it has no timed path. */
  readonly slack?: number;
}

export function clockSlacks(
  design: TimedNetlist,
  delays: Float64Array,
  target?: number,
): ClockSlack[] {
  const groups = groupsAgainst(design, delays, target);
  return constraintsOf(design).clocks.map(({ name, period }, at) => {
    const captured = groups.filter(
      ({ group, clock }) => group.captureClock === at || (group.limit === 0 && clock === at),
    );
    const own =
      captured.length > 0 ? captured : groups.filter(({ group }) => group.launchClock === at);
    return {
      name,
      period: period || (target ?? Math.max(0, ...own.map((timing) => timing.period))),
      slack:
        own.length > 0
          ? Math.min(...own.map((timing) => timing.period - timing.longest))
          : undefined,
    };
  });
}
