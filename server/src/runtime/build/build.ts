/** From a design's files to its bitstream. */
import type { Batch } from "../../base/batches";
import { InputError } from "../../base/diagnostic";
import { fanoutOf } from "../../engine/cad/connections";
import type { RoutedDesign } from "../../engine/cad/design";
import { DesignError } from "../../engine/cad/design-error";
import {
  joinPathLists,
  type PathLists,
  pathListsOf,
} from "../../engine/cya/alternatives/alternatives";
import { prepareStrategy, type Strategy } from "../../engine/cya/alternatives/makers";
import { bitstreamOf } from "../../engine/cya/bitstream";
import { withStoredForms } from "../../engine/cya/luts/stored-forms";
import { bitstreamToPacked, bitstreamToText } from "../../engine/cya/stored/bitstream-file";
import type { OpenedBitstream } from "../../engine/cya/stored/from-document";
import { fileKind } from "../../formats/file-kinds";
import type { Settings } from "../../formats/project/settings";
import type { StageSeconds } from "../../protocol/reports";
import { keyOf } from "../host/cache";
import type { Context } from "../host/context";
import type { Files } from "../host/files";
import { runJob } from "../host/parallel";
import { type DesignInput, fabricOf, type NetlistInput } from "../open/design-input";
import { ALTERNATIVES_JOB } from "./alternatives-job";
import { implement, type Implementation, noSeconds } from "./implement";
import { locateDesignError } from "./locate-design-error";

export interface Build extends OpenedBitstream {
  readonly seconds: StageSeconds;
}

/** Searches in one batch: enough to pay for its message, few enough to cancel soon. */
const SEARCHES_PER_BATCH = 500;

export function routeInput(input: NetlistInput, context: Context): Implementation {
  try {
    return implement(input, context);
  } catch (error) {
    throw error instanceof DesignError ? new InputError(locateDesignError(input, error)) : error;
  }
}

export function routedDesign(input: DesignInput, context: Context): RoutedDesign {
  return input.kind === "bitstream" ? input.opened.bitstream : routeInput(input, context).design;
}

export async function build(input: DesignInput, context: Context): Promise<Build> {
  if (input.kind === "bitstream") return { ...input.opened, seconds: noSeconds() };
  const implementation = routeInput(input, context);
  const { design, minWidth, seconds } = implementation;
  const started = performance.now();
  const alternatives = await allAlternatives(implementation, input.settings, context);
  return {
    bitstream: withStoredForms(
      bitstreamOf(design, alternatives, input.settings.alternatives),
      input.settings,
    ),
    fabric: fabricOf(input),
    minWidth,
    seconds: { ...seconds, alternatives: (performance.now() - started) / 1000 },
  };
}

/** `packed` saves packing again, if the caller has it. */
export function writeBitstream(
  files: Files,
  path: string,
  built: OpenedBitstream,
  packed?: Uint8Array,
): void {
  files.write(
    path,
    fileKind(path) === "packedBitstream"
      ? (packed ?? bitstreamToPacked(built))
      : bitstreamToText(built),
  );
}

/** `plan` lets the caller share the work that all nets have in common. */
export async function allAlternatives(
  implementation: Implementation,
  settings: Settings,
  context: Context,
  plan?: () => Strategy,
): Promise<PathLists> {
  const { design } = implementation;
  const { algorithm, alternatives: limit, evict = false } = settings;
  if (limit === 0) return pathListsOf(Array.from(design.connections.net, () => []));
  const key = keyOf("alternatives", implementation.key, algorithm, limit, evict);
  const cached = context.cache.get<PathLists>(key);
  if (cached) return cached;

  const strategy =
    plan?.() ?? prepareStrategy(design, settings, () => context.progress("alternatives", 0));
  const batches = netBatches(design, limit);
  const parts = await runJob(ALTERNATIVES_JOB, { design, strategy, limit }, batches, context);
  const lists = joinPathLists(parts);
  context.cache.set(key, lists);
  return lists;
}

function netBatches({ connections }: RoutedDesign, limit: number): Batch[] {
  const batches: Batch[] = [];
  const nets = connections.driver.length;
  for (let start = 0, end = 0; start < nets; start = end) {
    for (let searches = 0; end < nets && searches < SEARCHES_PER_BATCH; end++)
      searches += limit * fanoutOf(connections, end);
    batches.push({ start, end });
  }
  return batches;
}
