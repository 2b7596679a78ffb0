import type { RoutedDesign } from "../../engine/cad/design";
import { clockSlacks } from "../../engine/cad/timing/clock-slacks";
import { constraintsOf } from "../../engine/cad/timing/slacks";
import { analyseTiming } from "../../engine/cad/timing/static-timing";
import { type PathStage, worstPaths } from "../../engine/cad/timing/worst-paths";
import { nanoseconds } from "../../engine/cya/units";
import type { TimingReport } from "../../protocol/timing";

/** `delays` are by connection. `target` is the period for all that is to be as fast as possible. */
export function timingReport(
  design: RoutedDesign,
  delays: Float64Array,
  count: number,
  target?: number,
): TimingReport {
  const { clocks } = constraintsOf(design);
  const paths = worstPaths(design, delays, count, target).map((path) => {
    let arrival = 0;
    return {
      from: path.from,
      to: path.to,
      launchClock: clocks[path.launchClock].name,
      captureClock: clocks[path.captureClock].name,
      requiredNs: nanoseconds(path.period),
      slackNs: nanoseconds(path.slack) || 0,
      stages: path.stages.map((stage) => ({
        kind: stage.kind,
        name: stageName(design, stage),
        delayNs: nanoseconds(stage.delay),
        arrivalNs: nanoseconds((arrival += stage.delay)),
      })),
    };
  });
  const criticalPathNs = nanoseconds(analyseTiming(design.timingGraph, delays).criticalPath);
  const reports = clockSlacks(design, delays, target).map(({ name, period, slack }) => ({
    name,
    periodNs: nanoseconds(period),
    slackNs: slack === undefined ? null : nanoseconds(slack) || 0,
  }));
  return { criticalPathNs, clocks: reports, paths };
}

function stageName(
  { connections, placement }: RoutedDesign,
  { kind, name, connection }: PathStage,
): string {
  if (kind !== "routing") return name;
  const ends = [connections.driver[connections.net[connection]], connections.sink[connection]];
  return `${name} from ${ends.map((block) => `x${placement.x[block]}y${placement.y[block]}`).join(" to ")}`;
}
