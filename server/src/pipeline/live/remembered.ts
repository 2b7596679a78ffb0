/** A design's last full results on disk, to show as soon as it is opened again with the same files. */
import { statSync } from "node:fs";
import { DiskCache, keyOf } from "../cache";
import type { AnalysisRequest, Results } from "./messages";

/** It needs no parsing, unlike the keys of the stages, and so it changes with every character. */
export function keyOfFiles({ path, sources, unsaved, fallbacks }: AnalysisRequest): string {
  const stateOf = (file: string): unknown => {
    const text = unsaved.find((source) => source.path === file)?.text;
    if (text !== undefined) return text;
    try {
      const { size, ctimeMs } = statSync(file);
      return [size, ctimeMs];
    } catch {
      return null;
    }
  };
  return keyOf("results", path, fallbacks, sources.map(stateOf));
}

export function recall(request: AnalysisRequest): Results | undefined {
  return request.usesCache ? new DiskCache().get<Results>(keyOfFiles(request)) : undefined;
}
