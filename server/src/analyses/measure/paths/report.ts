/** What calibration reports, and its file of test configurations. */
import type { Interval } from "../../../base/statistics";
import { type NodeId, nodeName, type RoutingGraph } from "../../../engine/fabric/graph";
import { lutName, registerName } from "../../../engine/measure/instrument/test-path";
import type { SignalGraph } from "../../../engine/measure/paths/signal-graph";
import type { TestConfiguration } from "../../../engine/measure/paths/test-configuration";
import { PATH_SELECTIONS } from "./declaration";

export type PathSelection = (typeof PATH_SELECTIONS)[number];

export interface CalibrationReport {
  readonly chip: number;
  readonly vdd: number;
  readonly process: string;
  readonly select: PathSelection;
  readonly candidates: number;
  /** The share of the critical delay that they reach. It is above the one asked for if `capped`. */
  readonly above: number;
  readonly capped: boolean;
  /** The candidates that were the slowest path of some sample. */
  readonly important: number;
  readonly bitstreams: readonly {
    readonly paths: number;
    readonly luts: number;
    readonly phases: number;
  }[];
  /** On fresh samples: that the slowest path is untested, and that it is not even a candidate. */
  readonly risk: number;
  readonly riskInterval: Interval;
  readonly riskOutside: number;
  /** Whether no choice is better, on the samples that it was made by. */
  readonly optimal: boolean;
  readonly selections: readonly {
    readonly select: PathSelection;
    readonly paths: number;
    readonly risk: number;
  }[];
  readonly nominalNs: number;
  /** Null if a tested path gave no reading. */
  readonly measuredNs: number | null;
  /** Null for real timings. */
  readonly trueNs: number | null;
  readonly unread: number;
  readonly trials?: CalibrationTrials;
}

export interface CalibrationTrials {
  readonly chips: number;
  /** Those whose slowest path was untested, and those whose measured clock was too fast. */
  readonly missed: number;
  readonly optimistic: number;
  readonly optimisticInterval: Interval;
  readonly worstOptimismPs: number | null;
  readonly meanMeasuredNs: number;
}

const CONFIGURATIONS_VERSION = 1;

/** Paths go by their numbers in the plan, which lists them phase after phase. */
export function configurationsText(
  graph: RoutingGraph,
  signals: SignalGraph,
  configurations: readonly TestConfiguration[],
): string {
  const { hops, from, roles, lutInputs, lutSize } = signals;
  const pinOfNode = new Map(hops.map(({ route }, arc) => [from[arc], route[0]]));
  const sourceName = (node: number): string =>
    (roles[node] === "launch" ? registerName : lutName)(graph, pinOfNode.get(node) as NodeId);
  let tests = 0;
  const written = configurations.map(({ luts, phases }) => ({
    luts: luts.map(({ node, arcs, edgePin, fixPin, table }) => ({
      site: lutName(graph, hops[arcs[0]].lut),
      captures: roles[node] === "capture",
      inputs: arcs.map((arc) => ({
        pin: lutInputs[arc],
        from: sourceName(from[arc]),
        route: hops[arc].route.slice(1).map((wire) => nodeName(graph, wire)),
      })),
      ...{ edgePin, fixPin },
      table: table.toString(16).padStart(2 ** lutSize / 4, "0"),
    })),
    phases: phases.map(({ paths, held }) => ({
      tests: paths.map(() => ++tests),
      held: [...held].map(sourceName),
    })),
  }));
  return `${JSON.stringify({ version: CONFIGURATIONS_VERSION, configurations: written }, null, 1)}\n`;
}
