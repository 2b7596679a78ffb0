/** Loads one chip, and tells what happened. */
import { range } from "../../base/arrays";
import { blockName, sinkNameOf, wirelength } from "../../engine/cad/design";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import type { Chip } from "../../engine/chip/chip";
import { NEVER } from "../../engine/chip/chip-delays";
import { DEFECTS_BY_KIND } from "../../engine/chip/defect-kinds";
import { requireKnownLuts } from "../../engine/chip/lut-damage";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Configuration } from "../../engine/cya/configuration";
import { costInputsOf, loadSeconds } from "../../engine/cya/costs";
import {
  type Episode,
  Loader,
  type LoadResult,
  NO_TESTS,
  type Rejection,
} from "../../engine/cya/loader";
import { DefectTester } from "../../engine/cya/tester";
import { loadMilliseconds, nanoseconds } from "../../engine/cya/units";
import { nodeName, NONE } from "../../engine/fabric/graph";
import { resourceName } from "../../formats/resource-name";
import type { TimedLoader } from "../../protocol/methods";
import type {
  AttemptReport,
  FailureReport,
  LoadReport,
  RepairReport,
} from "../../protocol/reports";
import type { SinkPlace } from "../../protocol/sinks";
import { pathNames } from "../reports/net-report";
import { readersIn, sinkPlaceOf } from "../reports/readers";
import { lutLoadReport } from "./lut-report";

export interface LoadOptions {
  /** How many alternatives the loader may try; all by default. */
  readonly use?: number;
  readonly loader?: TimedLoader | "conventional";
}

export interface Load {
  readonly report: LoadReport;
  readonly result: LoadResult;
  readonly configuration: Configuration;
}

/** `timed` loads with tests of delay as well. */
export function loadChip(
  bitstream: Bitstream,
  chip: Chip,
  options: LoadOptions = {},
  timed?: (loader: Loader, use: number) => LoadResult,
): Load {
  requireKnownLuts(bitstream, chip.kinds);
  const tester = new DefectTester(bitstream.graph, chip);
  const loader = new Loader(bitstream);
  const use = options.use ?? bitstream.limit;
  const result =
    timed?.(loader, use) ?? loader.load(options.loader === "conventional" ? NO_TESTS : tester, use);
  const { configuration } = loader;
  const { repairs, failure, pathsTried } = result;
  const report = {
    loaded: !failure,
    pathsTried,
    criticalPathNs: failure
      ? null
      : nanoseconds(routedTiming(bitstream, configuration.paths()).criticalPath),
    wirelength: failure ? undefined : wirelength({ ...bitstream, paths: configuration.paths() }),
    repairs: repairs.map((episode) => repairReport(bitstream, episode)),
    failure: failure ? failureReport(bitstream, failure) : null,
    brokenConnections: range(0, bitstream.connections.net.length).filter((at) =>
      tester.testPath(at, configuration.pathOf(at), 0),
    ).length,
    loadMs: loadMilliseconds(loadSeconds(costInputsOf(bitstream), result)),
    ...lutLoadReport(bitstream, configuration, result, tester),
  };
  return { report, result, configuration };
}

function endsOf(
  bitstream: Bitstream,
  [{ net, connection }]: Episode,
): SinkPlace & { net: string; sink: string } {
  const { netlist, connections } = bitstream;
  const sink =
    connection === NONE
      ? blockName(bitstream, connections.driver[net])
      : sinkNameOf(bitstream, connection);
  const place =
    connection === NONE
      ? readersIn(bitstream, net, connections.driver[net])
      : sinkPlaceOf(bitstream, connection);
  return { net: netlist.netNames[net], sink, ...place };
}

export function repairReport(bitstream: Bitstream, episode: Episode): RepairReport {
  return {
    ...endsOf(bitstream, episode),
    alternative: episode[episode.length - 1].alternative,
    attempts: attemptReports(bitstream, episode),
  };
}

export function failureReport(bitstream: Bitstream, episode: Episode): FailureReport {
  const attempts = attemptReports(bitstream, episode);
  const tried = attempts.length - 1;
  const rest =
    tried === 0
      ? "there is no alternative to try"
      : tried === 1
        ? "its one alternative was rejected too"
        : `all ${tried} alternatives were rejected too`;
  return { ...endsOf(bitstream, episode), reason: `${attempts[0].reason}, and ${rest}`, attempts };
}

function attemptReports(bitstream: Bitstream, episode: Episode): AttemptReport[] {
  return episode.map(({ alternative, path, rejection }) => ({
    alternative,
    path: pathNames(bitstream.graph, path),
    ...(rejection ? explain(bitstream, rejection) : { reason: null, resource: null }),
  }));
}

function explain(
  { graph, netlist }: Bitstream,
  rejection: Rejection,
): Pick<AttemptReport, "reason" | "resource"> {
  switch (rejection.cause) {
    case "taken": {
      const resource = nodeName(graph, rejection.node);
      return {
        reason: `${resource} is taken by the repair of "${netlist.netNames[rejection.by]}"`,
        resource,
      };
    }
    case "defect": {
      const resource = resourceName(rejection.resource);
      const phase = rejection.resource.kind === "bridge" ? ` (test phase: ${rejection.phase})` : "";
      return {
        reason: DEFECTS_BY_KIND[rejection.resource.kind].ailment(resource) + phase,
        resource,
      };
    }
    case "replaced":
      return { reason: "it works, but a later choice passed a tighter test", resource: null };
    case "late": {
      const [delay, budget] = [rejection.delay, rejection.budget].map((time) =>
        nanoseconds(time).toPrecision(3),
      );
      if (rejection.delay >= NEVER / 2)
        return { reason: "it does not switch at this voltage", resource: null };
      return { reason: `it takes ${delay} ns, and its budget is ${budget} ns`, resource: null };
    }
  }
}
