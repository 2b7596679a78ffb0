/** A design's last full results on disk, to show as soon as it is opened again with the same files. */
import { statSync } from "node:fs";
import { noSeconds } from "../build/implement";
import { DiskCache, keyOf } from "../host/cache";
import type { Context } from "../host/context";
import { isSameFile, pathKey } from "../host/paths";
import { type DesignInput, signalsOf } from "../open/design-input";
import type { LiveRequest, LiveResults } from "./results";
import { netsByName, type Routed } from "./routed";

/** It needs no parsing, unlike the keys of the stages, and so it changes with every character. */
export function keyOfFiles({ path, sources, unsaved, fallbacks }: LiveRequest): string {
  const stateOf = (file: string): unknown => {
    const text = unsaved.find((source) => isSameFile(source.path, file))?.text;
    if (text !== undefined) return text;
    try {
      const { size, ctimeMs } = statSync(file);
      return [size, ctimeMs];
    } catch {
      return null;
    }
  };
  return keyOf("results", pathKey(path), fallbacks, sources.map(stateOf));
}

export function recall(request: LiveRequest): LiveResults | undefined {
  return request.usesCache ? new DiskCache().get<LiveResults>(keyOfFiles(request)) : undefined;
}

/** Incremental results are not kept, since they depend on the edits that led to them. */
export function remember(
  input: DesignInput,
  routed: Routed | undefined,
  key: string,
  { cache }: Context,
): void {
  if (!routed?.bitstream || routed.result.isIncremental) return;
  const results: LiveResults = {
    ...routed.result,
    settings: input.settings,
    netOfName: netsByName(input),
    signals: signalsOf(input),
    seconds: noSeconds(),
    alternatives: routed.bitstream.alternatives,
    budgets: routed.bitstream.budgets,
    estimate: routed.estimate,
  };
  cache.set(key, results);
}
