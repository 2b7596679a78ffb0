/** Runs one analysis on a thread of its own, so that it holds up no hover and can end at once. */
import { Worker } from "node:worker_threads";
import type { Source } from "../../base/source";
import type { AnalysisProgress, AnalysisResult } from "../../protocol/analyses";
import { installed } from "../host/installed";
import type { ToolSettings } from "../host/tools";
import type { RunRequest } from "../run/run";
import { QueryFailure } from "./live-design";

export interface BackgroundOrder {
  readonly name: string;
  readonly request: RunRequest;
  readonly unsaved: readonly Source[];
  readonly usesCache: boolean;
  readonly tools: ToolSettings;
}

export type FromBackground =
  | ({ readonly type: "progress" } & AnalysisProgress)
  | { readonly type: "result"; readonly result: AnalysisResult }
  | { readonly type: "refusal"; readonly problem: string };

/** Fails with a `QueryFailure`. */
export function runInBackground(
  order: BackgroundOrder,
  signal: AbortSignal,
  onProgress: (progress: AnalysisProgress) => void,
): Promise<AnalysisResult> {
  if (signal.aborted) return Promise.reject(new QueryFailure("Cancelled."));
  const worker = new Worker(installed("dist", "analysis-worker.js"), { workerData: order });
  return new Promise<AnalysisResult>((resolve, reject) => {
    const fail = (problem: string): void => reject(new QueryFailure(problem));
    signal.addEventListener("abort", () => fail("Cancelled."));
    worker
      .on("message", (message: FromBackground) => {
        if (message.type === "result") resolve(message.result);
        else if (message.type === "refusal") fail(message.problem);
        else if (!signal.aborted) onProgress(message);
      })
      .on("error", (error: Error) => fail(`The analysis stopped unexpectedly (${error.message}).`))
      .on("exit", (code) => fail(`The analysis stopped unexpectedly (exit code ${code}).`));
  }).finally(() => void worker.terminate());
}
