/**
 * Keeps one design analysed as its files change. It runs in a worker thread.
 *
 * Invariant: a stage's result is kept only once the stage has finished, and is reused only while
 * all that it depends on means the same.
 */
import { type Diagnostic, InputError } from "../../base/diagnostic";
import { checkPacking } from "../../cad/check/check-packing";
import { checkPlacement } from "../../cad/check/check-placement";
import { checkRoutes } from "../../cad/check/check-routes";
import { type RoutedDesign, wirelength, withoutPaths } from "../../cad/design";
import { DesignError } from "../../cad/design-error";
import { repairDesign } from "../../cad/repair/repair";
import { RoutingFailure } from "../../cad/route/routing-failure";
import { routedTiming } from "../../cad/timing/routed-timing";
import { type Bitstream, bitstreamOf } from "../../cya/bitstream";
import type { Provenance } from "../../cya/stored/to-document";
import type { RoutingGraph } from "../../fabric/graph";
import type { Scene } from "../../protocol/scene";
import {
  alternativeDiagnostics,
  timingDiagnostics,
  yieldDiagnostics,
} from "../analysis-diagnostics";
import { implementInput } from "../build";
import { keyOf } from "../cache";
import { defectMapFindings } from "../check";
import { yieldStudy } from "../chips";
import type { Context } from "../context";
import {
  type DesignInput,
  fabricOf,
  locateDesignError,
  type NetlistInput,
  openDesign,
} from "../design-input";
import { Files } from "../files";
import { type Implementation, noSeconds, requireSound, structureKey } from "../implement";
import { ranged } from "../ranged-diagnostic";
import { designSummary } from "../reports/build-report";
import { congestedScene, placedScene, previewGraph, routedScene } from "../scene";
import { pointReports, repairShares, tallyChips } from "../yield";
import { LazyAlternatives } from "./lazy-alternatives";
import type {
  AnalysisEvent,
  AnalysisRequest,
  Results,
  RoutedResult,
  YieldEstimate,
} from "./messages";
import { keyOfFiles } from "./remembered";

/** Once repairs have moved delay or wirelength this far from the last full build, another follows. */
const TOLERATED_DRIFT = 0.04;
const FIRST_CHIPS = 100;

/** A routed design with the results that follow from it, as they come in. */
export interface Routed extends Implementation, Provenance {
  readonly result: RoutedResult;
  /** Of the architecture and the settings that shape the routing; of the netlist's wiring; of the rest of it. */
  readonly keys: { readonly flow: string; readonly structure: string; readonly logic: string };
  /** The figures of the last full build. */
  readonly baseline: readonly number[];
  alternatives?: LazyAlternatives;
  bitstream?: Bitstream;
  estimate?: YieldEstimate & { readonly key: string };
}

export interface Drawing {
  readonly graph: RoutingGraph;
  scene(): Scene;
}

export class Analysis {
  input?: DesignInput;
  files = new Files();
  routed?: Routed;
  drawing?: Drawing;
  /** The last design whose alternatives were complete, from which the next can take over. */
  private lastBitstream?: { readonly bitstream: Bitstream; readonly key: string };

  /** Throws `Cancelled` if the context's progress does. */
  async run(
    request: AnalysisRequest,
    context: Context,
    emit: (event: AnalysisEvent) => void,
  ): Promise<string | undefined> {
    const before = this.routed;
    const filesKey = keyOfFiles(request);
    const files = new Files(request.unsaved);
    const { value: input, diagnostics } = openDesign(request.path, {}, files, request.fallbacks);
    const maps = [...new Set([input?.settings.defects ?? [], request.defectMaps].flat())];
    emit({
      type: "opened",
      files: [...files.opened, ...maps],
      diagnostics: diagnostics.map(ranged),
      settings: input?.settings,
    });
    if (!input) return `${firstError(diagnostics)} Fix the errors in the Problems list.`;
    [this.input, this.files] = [input, files];

    try {
      await this.complete(
        input,
        this.route(input, request.isRebuild, context, emit),
        maps,
        context,
        emit,
      );
      if (this.routed && hasDrifted(this.routed))
        await this.complete(input, this.route(input, true, context, emit), maps, context, emit);
      if (this.routed !== before && !request.isRemembered)
        remember(input, this.routed, filesKey, context);
      return undefined;
    } catch (error) {
      const found =
        error instanceof DesignError && input.kind === "netlist"
          ? locateDesignError(input, error)
          : error instanceof InputError
            ? error.diagnostics
            : undefined;
      if (!found) throw error;
      emit({ type: "diagnostics", diagnostics: found.map(ranged) });
      return firstError(found);
    }
  }

  private route(
    input: DesignInput,
    isRebuild: boolean,
    context: Context,
    emit: (event: AnalysisEvent) => void,
  ): Routed {
    const before = this.routed;
    const keys = keysOf(input);
    const isSameFlow =
      before?.keys.flow === keys.flow && !(isRebuild && before.result.isIncremental);
    let routed: Routed;
    if (before && isSameFlow && before.keys.structure === keys.structure) {
      routed = before.keys.logic === keys.logic ? before : withNewLogic(before, input, keys);
    } else {
      const repaired =
        isSameFlow && input.kind === "netlist" && !input.imports
          ? repair(before, input, context)
          : undefined;
      routed = routedOf(
        input,
        repaired ?? this.implement(input, context, emit),
        keys,
        repaired && before?.baseline,
      );
    }

    this.routed = routed;
    const { design, fabric } = routed;
    this.drawing = {
      graph: design.graph,
      scene: () =>
        routedScene(
          design,
          fabric.path,
          routed.bitstream?.alternatives,
          routed.estimate?.repairShares,
        ),
    };
    const isSameLists = routed.alternatives?.key === alternativesKeyOf(input);
    if (!isSameLists) routed.alternatives = routed.bitstream = routed.estimate = undefined;
    emit({
      type: "routed",
      result: routed === before && isSameLists ? undefined : routed.result,
      netOfName: netsByName(input),
      seconds: routed.seconds,
    });
    return routed;
  }

  private implement(
    input: DesignInput,
    context: Context,
    emit: (event: AnalysisEvent) => void,
  ): Implementation {
    if (input.kind === "bitstream")
      return {
        design: input.opened.bitstream,
        minWidth: input.opened.minWidth,
        seconds: noSeconds(),
        key: "",
      };
    const name = fabricOf(input).path;
    const show = (drawing: Drawing): void => {
      this.drawing = drawing;
      emit({ type: "placed" });
    };
    try {
      return implementInput(input, context, (placed) => {
        let preview: RoutingGraph | undefined;
        const graph = (): RoutingGraph =>
          (preview ??= previewGraph(placed.architecture, placed.placement.grid));
        show({
          get graph() {
            return graph();
          },
          scene: () => placedScene(placed, graph(), name),
        });
      });
    } catch (error) {
      if (error instanceof RoutingFailure) {
        const { graph, paths, overused } = error.attempt;
        show({
          graph,
          scene: () => congestedScene({ ...error.design, graph, paths }, overused, name),
        });
      }
      throw error;
    }
  }

  private async complete(
    input: DesignInput,
    routed: Routed,
    maps: readonly string[],
    context: Context,
    emit: (event: AnalysisEvent) => void,
  ): Promise<void> {
    const found = timingDiagnostics(input, routed.design, routed.result.timing);
    const bitstream = await this.finishAlternatives(input, routed, context, emit);
    found.push(
      ...alternativeDiagnostics(input, bitstream),
      ...defectMapFindings(input, maps, bitstream, this.files),
    );
    emit({ type: "diagnostics", diagnostics: found.map(ranged) });
    const { point } = await estimateYield(input, routed, bitstream, context, emit);
    emit({
      type: "diagnostics",
      diagnostics: [...found, ...yieldDiagnostics(input, point)].map(ranged),
    });
  }

  private async finishAlternatives(
    input: DesignInput,
    routed: Routed,
    context: Context,
    emit: (event: AnalysisEvent) => void,
  ): Promise<Bitstream> {
    const started = performance.now();
    const key = alternativesKeyOf(input);
    if (input.kind === "bitstream") routed.bitstream = input.opened.bitstream;
    if (!routed.bitstream) {
      const earlier =
        routed.result.isIncremental && this.lastBitstream?.key === key
          ? this.lastBitstream.bitstream
          : undefined;
      routed.alternatives ??= new LazyAlternatives(
        key,
        routed,
        input.settings,
        earlier?.graph === routed.design.graph ? earlier : undefined,
      );
      routed.bitstream = bitstreamOf(
        routed.design,
        await routed.alternatives.all(context),
        input.settings.alternatives,
      );
    }
    this.lastBitstream = { bitstream: routed.bitstream, key };
    emit({
      type: "alternatives",
      alternatives: routed.bitstream.alternatives,
      budgets: routed.bitstream.budgets,
      seconds: (performance.now() - started) / 1000,
    });
    return routed.bitstream;
  }
}

/** Repaired results are not kept, since they depend on the edits that led to them. */
function remember(
  input: DesignInput,
  routed: Routed | undefined,
  key: string,
  { cache }: Context,
): void {
  if (!routed?.bitstream || routed.result.isIncremental) return;
  const results: Results = {
    ...routed.result,
    settings: input.settings,
    netOfName: netsByName(input),
    seconds: noSeconds(),
    alternatives: routed.bitstream.alternatives,
    budgets: routed.bitstream.budgets,
    estimate: routed.estimate,
  };
  cache.set(key, results);
}

function firstError(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.find(({ severity }) => severity === "error")?.message ?? "";
}

function keysOf(input: DesignInput): Routed["keys"] {
  if (input.kind === "bitstream") return { flow: input.contentKey, structure: "", logic: "" };
  const { width, extra, reserved, seed } = input.settings;
  const { netlist } = input.read;
  const logic = keyOf(
    netlist.name,
    netlist.netNames,
    netlist.outputs,
    netlist.latches,
    netlist.luts.map(({ table }) => table.toString(16)),
  );
  const flow = keyOf(input.architecture, width, extra, reserved, seed, input.imports?.key);
  return {
    flow,
    structure: structureKey(netlist),
    logic: keyOf(logic, fabricOf(input)),
  };
}

function alternativesKeyOf({ settings }: DesignInput): string {
  return keyOf(settings.algorithm, settings.alternatives);
}

/** Every name of the source that a net of the design answers to. */
function netsByName(input: DesignInput): Map<string, number> {
  if (input.kind === "bitstream")
    return new Map(input.opened.bitstream.netlist.netNames.map((name, net) => [name, net]));
  const { flat, survivor } = input.read;
  return new Map(flat.netNames.map((name, net) => [name, survivor[net]]));
}

function repair(before: Routed, input: NetlistInput, context: Context): Implementation | undefined {
  const started = performance.now();
  const design = repairDesign(before.design, input.read.netlist, (fraction) =>
    context.progress("route", fraction),
  );
  if (!design) return undefined;
  requireSound([
    ...checkPacking(design),
    ...checkPlacement(design),
    ...checkRoutes(design).map(({ message }) => message),
  ]);
  return {
    design,
    minWidth: before.minWidth,
    seconds: { ...noSeconds(), route: (performance.now() - started) / 1000 },
    key: "",
  };
}

function figuresOf(design: RoutedDesign, criticalPath: number): number[] {
  return [criticalPath, wirelength(design)];
}

/** `baseline` is given for a repaired design. */
function routedOf(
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
function withNewLogic(before: Routed, input: DesignInput, keys: Routed["keys"]): Routed {
  if (input.kind === "bitstream") return before;
  const { netlist } = input.read;
  const design = { ...before.design, netlist };
  const fabric = fabricOf(input);
  const summary = designSummary(
    design,
    { fabric, minWidth: before.minWidth },
    before.result.timing,
  );
  const bitstream = before.bitstream && { ...before.bitstream, netlist };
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

function hasDrifted({ design, result, baseline }: Routed): boolean {
  return figuresOf(design, result.timing.criticalPath).some(
    (figure, at) => Math.abs(figure - baseline[at]) > TOLERATED_DRIFT * baseline[at],
  );
}

/** Reports after ever more chips, so that an estimate comes at once and then narrows. */
async function estimateYield(
  input: DesignInput,
  routed: Routed,
  bitstream: Bitstream,
  context: Context,
  emit: (event: AnalysisEvent) => void,
): Promise<YieldEstimate> {
  const { chips } = input.settings;
  const study = yieldStudy(input.settings, [bitstream.limit]);
  const key = keyOf(study, chips);
  if (routed.estimate?.key === key) {
    emit({ type: "yield", estimate: routed.estimate });
    return routed.estimate;
  }
  const batches = [];
  for (let start = 0; ;) {
    const end = Math.min(chips, Math.max(FIRST_CHIPS, 3 * start));
    const whole = {
      ...context,
      progress: (_: unknown, fraction: number) =>
        context.progress("chips", (start + fraction * (end - start)) / chips),
    };
    batches.push(...(await tallyChips(bitstream, study, { start, end }, whole)));
    const shares = repairShares(bitstream, input.settings, end, {
      ...context,
      progress: () => whole.progress("chips", 1),
    });
    const estimate = { point: pointReports(bitstream, study, batches)[0], repairShares: shares };
    routed.estimate = { ...estimate, key: end === chips ? key : "" };
    emit({ type: "yield", estimate });
    if (end === chips) return estimate;
    start = end;
  }
}
