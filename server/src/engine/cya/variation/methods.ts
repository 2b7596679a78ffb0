/** The ways of loading one chip at one voltage. A new one is a row here, and a title in the protocol. */
import type { LoadingMethod, TimedLoader } from "../../../protocol/methods";
import type { DefectModel } from "../../chip/chip";
import { NEVER } from "../../chip/chip-delays";
import type { ScaledChips } from "../../chip/delay-scale";
import type { BaseUsage } from "../alternatives/base-usage";
import type { Bitstream } from "../bitstream";
import type { Loader } from "../loader";
import { orient, orientAndSwap, orientWithAlternatives } from "../spatial/orient";
import { withPinsAssigned } from "./assign-pins";
import { withoutSpares, withTracksUnlocked } from "./baselines";
import { fastestLoad } from "./fastest-load";
import { negotiate } from "./negotiate";
import type { OperatingPoint } from "./operating-point";
import { MeasuredSearch, type PathFinder, StoredPathFinder } from "./path-finders";
import { timedLoad } from "./timed-load";
import { type Mapping, mappingOf, type VariedDesign } from "./varied-design";

export interface VariationConditions {
  /** Both default to the architecture's. */
  readonly vdd?: number;
  readonly sigma?: number;
  readonly seed: number;
  readonly defects?: DefectModel;
  /** From a process or a delay map. */
  readonly scaled?: ScaledChips;
  /** Unused LUTs and multiplexers leak nothing. */
  readonly gating?: boolean;
}

/** What all chips of one bitstream share. */
export interface LoadingTools {
  readonly base: Mapping;
  readonly loader: Loader;
  readonly usage: BaseUsage;
}

/** One chip at one voltage. */
export interface ChipTrial {
  readonly tools: LoadingTools;
  readonly point: OperatingPoint;
  readonly design: VariedDesign;
  /** What another method makes of this chip. Each is run only once. */
  outcomeOf(method: LoadingMethod): MethodOutcome;
  /** The same chip with another bitstream, which is made only once for all chips. */
  with(derive: (bitstream: Bitstream) => Bitstream): ChipTrial;
}

export interface MethodOutcome {
  readonly mapping: Mapping;
  /** Its real critical path in seconds; `NEVER` if the chip works at no speed. */
  readonly period: number;
  readonly pathsTested: number;
  /** Where the mapping is of another bitstream: the trial of that. */
  readonly trial?: ChipTrial;
  /** Whatever else a report needs to know of this chip. */
  readonly details?: Readonly<Record<string, number>>;
}

export const METHOD_LOADS: Readonly<Record<LoadingMethod, (trial: ChipTrial) => MethodOutcome>> = {
  oblivious: ({ design, tools: { base } }) => ({
    mapping: base,
    period: design.period(base),
    pathsTested: 0,
  }),
  cya({ design, point, tools: { base, loader } }) {
    const load = fastestLoad(loader, design, point.nominal, design.bitstream.limit);
    return { mapping: load.mapping ?? base, period: load.period, pathsTested: load.pathsTested };
  },
  defectOnly: (trial) => loadedBy("defectOnly", trial),
  published: (trial) => loadedBy("published", trial),
  relaxed: (trial) => loadedBy("relaxed", trial),
  pathwise: (trial) => loadedBy("pathwise", trial),
  spareFree: (trial) => obliviously(trial.with(withoutSpares)),
  unlocked: (trial) => obliviously(trial.with(withTracksUnlocked)),
  negotiated: (trial) => improved(trial, "cya", new StoredPathFinder(trial.design), true),
  repair: (trial) =>
    improved(trial, "negotiated", new MeasuredSearch(trial.design, trial.tools.usage), true),
  fullKnowledge(trial) {
    const { design, tools } = trial;
    const outcome = improved(trial, "repair", new MeasuredSearch(design, tools.usage), false);
    const everySwitch = design.bitstream.graph.target.length;
    return {
      ...withPinsAssigned(design, outcome),
      pathsTested: trial.outcomeOf("repair").pathsTested + everySwitch,
    };
  },
  orient: ({ design }) => orient(design),
  swap: ({ design }) => orientAndSwap(design),
  orientCya: (trial) =>
    orientWithAlternatives(
      trial.design,
      trial.point.nominal,
      trial.design.bitstream.limit,
      trial.outcomeOf("cya"),
    ),
};

function obliviously(trial: ChipTrial): MethodOutcome {
  return { ...trial.outcomeOf("oblivious"), trial };
}

function loadedBy(name: TimedLoader, { design, point, tools }: ChipTrial): MethodOutcome {
  const { loader, base } = tools;
  const { failure, pathsTried } = timedLoad(name, loader, point, design, design.bitstream.limit);
  const mapping = failure ? base : mappingOf(loader.configuration);
  const period = failure ? NEVER : design.period(mapping);
  return { mapping, period, pathsTested: pathsTried };
}

/** Starts from the mapping of another method, so it is never slower than that. */
function improved(
  trial: ChipTrial,
  from: LoadingMethod,
  finder: PathFinder,
  keepsBase: boolean,
): MethodOutcome {
  const { mapping, pathsTested } = trial.outcomeOf(from);
  const negotiated = negotiate(trial.design, trial.tools.usage, finder, mapping, keepsBase);
  return { ...negotiated, pathsTested: pathsTested + finder.pathsTested };
}
