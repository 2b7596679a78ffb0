import { availableParallelism } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { analysisNamed } from "../../analyses/registry";
import { InputError, UsageError } from "../../base/diagnostic";
import { DiskCache, NO_CACHE } from "../host/cache";
import { STAGE_TITLES } from "../host/context";
import { Files } from "../host/files";
import { citation, diagnosticReport, firstErrorOf } from "../reports/diagnostic-report";
import type { FrontEnd } from "../run/front-end";
import { run } from "../run/run";
import type { BackgroundOrder, FromBackground } from "./background-run";
import { yieldToKeystrokes } from "./priority";

const PROGRESS_INTERVAL_MS = 300;

const post = (message: FromBackground): void => parentPort?.postMessage(message);

async function main({ name, request, unsaved, usesCache, tools }: BackgroundOrder): Promise<void> {
  const warnings = new Set<string>();
  let [status, lastPost] = ["", -Infinity];
  const cache = usesCache ? new DiskCache() : NO_CACHE;
  const frontEnd: FrontEnd = {
    files: new Files(unsaved, { ...tools, cache }),
    context: {
      cache,
      jobs: availableParallelism(),
      progress(stage, fraction) {
        status = `${STAGE_TITLES[stage]}: ${Math.floor(100 * fraction)}%`;
        if (performance.now() - lastPost < PROGRESS_INTERVAL_MS) return;
        lastPost = performance.now();
        post({ type: "progress", status });
      },
    },
    note: (text) => warnings.add(text),
    warn: (diagnostics) =>
      diagnostics.forEach((found) => warnings.add(citation(diagnosticReport(found)))),
  };
  try {
    const answer = await run(analysisNamed(name), request, frontEnd, (partial) =>
      post({ type: "progress", status, presentation: partial.present() }),
    );
    const unasked = Object.entries<unknown>({ ...answer.settings, ...answer.options }).filter(
      ([key, value]) => value !== undefined && !(key in request.options),
    );
    const result = {
      assumed: Object.fromEntries(unasked.map(([key, value]) => [key, String(value)])),
      report: answer.report,
      presentation: answer.present(),
      warnings: [...warnings],
    };
    post({ type: "result", result });
  } catch (error) {
    if (error instanceof InputError)
      post({ type: "refusal", problem: firstErrorOf(error.diagnostics.map(diagnosticReport)) });
    else if (error instanceof UsageError) post({ type: "refusal", problem: error.message });
    else throw error;
  }
}

yieldToKeystrokes();
void main(workerData as BackgroundOrder);
