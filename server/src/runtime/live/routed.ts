/** A routed design as an editor keeps it, and how much of it an edit leaves standing. */
import { checkPacking } from "../../engine/cad/check/check-packing";
import { checkPlacement } from "../../engine/cad/check/check-placement";
import { checkRoutes } from "../../engine/cad/check/check-routes";
import { type RoutedDesign, wirelength, withoutPaths } from "../../engine/cad/design";
import { updateDesign } from "../../engine/cad/incremental/update-design";
import { constrained, constraintInputs } from "../../engine/cad/timing/constrain";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Provenance } from "../../engine/cya/stored/to-document";
import { settingsOfStages, type SettingStage } from "../../formats/project/settings";
import { type Implementation, noSeconds, requireSound } from "../build/implement";
import { structureKey } from "../build/pack-design";
import { keyOf } from "../host/cache";
import type { Context } from "../host/context";
import { type DesignInput, fabricOf, type NetlistInput } from "../open/design-input";
import { designSummary } from "../reports/build-report";
import type { LazyAlternatives } from "./lazy-alternatives";
import { type RoutedResult, slacksAgainst, type YieldEstimate } from "./results";

/** Once edits have moved delay or wirelength this far from the last full build, another follows. */
const TOLERATED_DRIFT = 0.04;

/** A routed design with the results that follow from it, as they come in. */
export interface Routed extends Implementation, Provenance {
  readonly result: RoutedResult;
  /** Of the architecture and the settings that shape the routing; of the netlist's wiring; of the rest of it. */
  readonly keys: { readonly flow: string; readonly structure: string; readonly logic: unknown };
  /** The figures of the last full build. */
  readonly baseline: readonly number[];
  alternatives?: LazyAlternatives;
  bitstream?: Bitstream;
  estimate?: YieldEstimate & { readonly key: string };
}

export function keysOf(input: DesignInput): Routed["keys"] {
  if (input.kind === "bitstream") return { flow: input.contentKey, structure: "", logic: [] };
  const { netlist } = input.read;
  const flow = keyOf(
    input.architecture,
    valuesOf(input, "place", "route"),
    input.imports?.key,
    input.sdc?.text,
  );
  return {
    flow,
    structure: keyOf(structureKey(netlist), constraintInputs(netlist, input.sdc?.text)),
    // It is seldom compared, and so not worth hashing.
    logic: [netlist, fabricOf(input)],
  };
}

function valuesOf({ settings }: DesignInput, ...stages: SettingStage[]): unknown[] {
  return settingsOfStages(...stages).map((key) => settings[key]);
}

export function alternativesKeyOf(input: DesignInput): string {
  return keyOf(valuesOf(input, "alternatives"));
}

/** Every name of the source that a net of the design answers to. */
export function netsByName(input: DesignInput): Map<string, number> {
  if (input.kind === "bitstream")
    return new Map(input.opened.bitstream.netlist.netNames.map((name, net) => [name, net]));
  const { flat, survivor } = input.read;
  return new Map(flat.netNames.map((name, net) => [name, survivor[net]]));
}

/** Nothing if the edit is too large for that. */
export function updateIncrementally(
  before: Routed,
  input: NetlistInput,
  context: Context,
): Implementation | undefined {
  const started = performance.now();
  const design = updateDesign(before.design, input.read.netlist, (fraction) =>
    context.progress("route", fraction),
  );
  if (!design) return undefined;
  return {
    design,
    minWidth: before.minWidth,
    seconds: { ...noSeconds(), route: (performance.now() - started) / 1000 },
    key: "",
  };
}

/** It takes a tenth of an update's time, so a hover does not wait for it. A bitstream does. */
export function checkUpdate(design: RoutedDesign): void {
  requireSound([
    ...checkPacking(design),
    ...checkPlacement(design),
    ...checkRoutes(design).map(({ message }) => message),
  ]);
}

function figuresOf(design: RoutedDesign, criticalPath: number): number[] {
  return [criticalPath, wirelength(design)];
}

/** `baseline` is given for a design that was updated incrementally. */
export function routedOf(
  input: DesignInput,
  implementation: Implementation,
  keys: Routed["keys"],
  baseline?: readonly number[],
): Routed {
  const { design, minWidth } = implementation;
  const fabric = input.kind === "netlist" ? fabricOf(input) : input.opened.fabric;
  const timing = routedTiming(design);
  const result = {
    design: withoutAlternatives(design),
    timing,
    summary: designSummary(design, { fabric, minWidth }, timing),
    slacks: slacksAgainst({ design, timing }, input.settings.targetPeriodNs),
    isIncremental: baseline !== undefined,
  };
  return {
    ...implementation,
    fabric,
    keys,
    result,
    baseline: baseline ?? figuresOf(design, timing.criticalPath),
  };
}

function withoutAlternatives(design: RoutedDesign): RoutedDesign {
  return { ...withoutPaths(design), paths: design.paths };
}

/** New names or truth tables on the same wiring leave every stage as it is. */
export function withNewLogic(before: Routed, input: DesignInput, keys: Routed["keys"]): Routed {
  if (input.kind === "bitstream") return before;
  const { netlist } = input.read;
  const design = constrained({ ...before.design, netlist }, input.sdc?.text);
  const fabric = fabricOf(input);
  const summary = designSummary(
    design,
    { fabric, minWidth: before.minWidth },
    before.result.timing,
  );
  const bitstream = before.bitstream && {
    ...before.bitstream,
    netlist,
    timingGraph: design.timingGraph,
  };
  return {
    ...before,
    design,
    fabric,
    keys,
    bitstream,
    seconds: noSeconds(),
    result: { ...before.result, design, summary },
  };
}

export function hasDrifted({ design, result, baseline }: Routed): boolean {
  return figuresOf(design, result.timing.criticalPath).some(
    (figure, at) => Math.abs(figure - baseline[at]) > TOLERATED_DRIFT * baseline[at],
  );
}
