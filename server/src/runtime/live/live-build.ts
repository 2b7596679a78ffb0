/**
 * Keeps one design built as its files change. It runs in a worker thread.
 *
 * Invariant: a stage's result is kept only once the stage has finished, and is reused only while
 * all that it depends on means the same.
 */
import { isDeepStrictEqual } from "node:util";
import { type Diagnostic, InputError } from "../../base/diagnostic";
import { DesignError } from "../../engine/cad/design-error";
import { RoutingFailure } from "../../engine/cad/route/routing-failure";
import { type Bitstream, bitstreamOf } from "../../engine/cya/bitstream";
import { withStoredForms } from "../../engine/cya/luts/stored-forms";
import { implement, type Implementation, noSeconds } from "../build/implement";
import { locateDesignError } from "../build/locate-design-error";
import { defectMapFindings } from "../check/check";
import {
  alternativeDiagnostics,
  timingDiagnostics,
  yieldDiagnostics,
} from "../check/routed-diagnostics";
import type { Context } from "../host/context";
import { Files } from "../host/files";
import { distinctPaths, includesPath } from "../host/paths";
import { type DesignInput, fabricOf, signalsOf } from "../open/design-input";
import { ranged } from "../reports/ranged-diagnostic";
import { congestedDrawing, type Drawing, placedDrawing, routedDrawing } from "./drawing";
import { LazyAlternatives } from "./lazy-alternatives";
import { LiveOpener } from "./live-synthesis";
import { keyOfFiles, remember } from "./remembered";
import type { LiveEvent, LiveRequest } from "./results";
import {
  alternativesKeyOf,
  checkUpdate,
  hasDrifted,
  keysOf,
  netsByName,
  type Routed,
  routedOf,
  updateIncrementally,
  withNewLogic,
} from "./routed";
import { estimateYield } from "./yield-estimate";

export class LiveBuild {
  input?: DesignInput;
  files = new Files();
  routed?: Routed;
  drawing?: Drawing;
  private readonly opener = new LiveOpener();
  /** The last design whose alternatives were complete, from which the next can take over. */
  private lastBitstream?: { readonly bitstream: Bitstream; readonly key: string };

  /** Throws `Cancelled` if the context's progress does. */
  async run(
    request: LiveRequest,
    context: Context,
    emit: (event: LiveEvent) => void,
  ): Promise<string | undefined> {
    const before = this.routed;
    const filesKey = keyOfFiles(request);
    const {
      value: input,
      diagnostics,
      files,
    } = await this.opener.open(request, context, ({ opened }) =>
      emit({ type: "opened", files: [...opened], diagnostics: [] }),
    );
    const maps = distinctPaths([input?.settings.defects ?? [], request.defectMaps].flat());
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
      // Files that Verilog includes are no part of the key.
      const isKnownByKey =
        !signalsOf(input) || [...files.opened].every((path) => includesPath(request.sources, path));
      if (this.routed !== before && !request.isRemembered && isKnownByKey)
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
    emit: (event: LiveEvent) => void,
  ): Routed {
    const before = this.routed;
    const keys = keysOf(input);
    const isSameFlow =
      before?.keys.flow === keys.flow && !(isRebuild && before.result.isIncremental);
    let routed: Routed;
    if (before && isSameFlow && before.keys.structure === keys.structure) {
      routed = isDeepStrictEqual(before.keys.logic, keys.logic)
        ? before
        : withNewLogic(before, input, keys);
    } else {
      const updated =
        isSameFlow && input.kind === "netlist" && !input.imports
          ? updateIncrementally(before, input, context)
          : undefined;
      routed = routedOf(
        input,
        updated ?? this.implement(input, context, emit),
        keys,
        updated && before?.baseline,
      );
    }

    this.routed = routed;
    this.drawing = routedDrawing(routed);
    const isSameLists = routed.alternatives?.key === alternativesKeyOf(input);
    if (!isSameLists) routed.alternatives = routed.bitstream = routed.estimate = undefined;
    emit({
      type: "routed",
      result: routed === before && isSameLists ? undefined : routed.result,
      netOfName: netsByName(input),
      signals: signalsOf(input),
      seconds: routed.seconds,
    });
    return routed;
  }

  private implement(
    input: DesignInput,
    context: Context,
    emit: (event: LiveEvent) => void,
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
      return implement(input, context, (placed) => show(placedDrawing(placed, name)));
    } catch (error) {
      if (error instanceof RoutingFailure) show(congestedDrawing(error, name));
      throw error;
    }
  }

  private async complete(
    input: DesignInput,
    routed: Routed,
    maps: readonly string[],
    context: Context,
    emit: (event: LiveEvent) => void,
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
    emit: (event: LiveEvent) => void,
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
      const lists = await routed.alternatives.all(context);
      if (routed.result.isIncremental) checkUpdate(routed.design);
      routed.bitstream = bitstreamOf(routed.design, lists, input.settings.alternatives);
    }
    // Also after an edit that changed only truth tables.
    if (input.kind !== "bitstream")
      routed.bitstream = withStoredForms(routed.bitstream, input.settings);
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

function firstError(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.find(({ severity }) => severity === "error")?.message ?? "";
}
