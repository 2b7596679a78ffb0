import { count } from "../../base/wording";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import { sinkText } from "../../protocol/sinks";
import type { TimingReport } from "../../protocol/timing";
import type { Procedure, QuestionOf } from "../analysis";
import { TIMING } from "./declaration";
import { presentTiming } from "./figures";
import { timingReport } from "./report";

export default {
  async answer({ subject, options }, _samples, host) {
    const { bitstream } = subject;
    const { paths, targetPeriodNs, chip, defects } = options;
    const target = targetPeriodNs === undefined ? undefined : targetPeriodNs * 1e-9;
    const source =
      defects === undefined
        ? (chip ?? (options.delays === undefined ? undefined : 0))
        : host.read(defects);
    const load = source === undefined ? undefined : await host.load(subject, source);
    const timed = load ? load.timed : { design: bitstream, delays: routedTiming(bitstream).delays };
    const failure = load?.report.failure;
    const report: TimingReport = {
      ...(timed
        ? timingReport(timed.design, timed.delays, paths, target)
        : { criticalPathNs: null, clocks: [], paths: [] }),
      ...(load && {
        chip: {
          loaded: load.report.loaded,
          repairs: load.report.repairs.length,
          failure: failure
            ? `"${failure.net}" cannot reach ${sinkText(failure)}, since ${failure.reason}`
            : timed
              ? null
              : "some of it does not switch at this voltage",
        },
      }),
    };
    const { name } = bitstream.netlist;
    const where = chip === undefined ? "this chip" : `chip ${chip}`;
    const title = report.chip
      ? `${name} on ${where}, after ${count(report.chip.repairs, "repair")},`
      : name;
    const isConstrained = (target ?? bitstream.timingGraph.constraints?.sdc) !== undefined;
    return {
      report,
      present: () => presentTiming(report, title, isConstrained),
      rows: () =>
        report.clocks.map(({ name: clock, periodNs, slackNs }) => ({ clock, periodNs, slackNs })),
      shortfall: timed ? undefined : "chip",
    };
  },
} satisfies Procedure<QuestionOf<typeof TIMING>, never, TimingReport>;
