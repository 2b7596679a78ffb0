/** Opens a design so that an edit can stop its synthesis. */
import type { Checked } from "../../base/diagnostic";
import type { Context } from "../host/context";
import { Files } from "../host/files";
import type { YosysJob, YosysOutcome } from "../host/tools";
import { type DesignInput, openDesign } from "../open/design-input";
import { runYosysUntil } from "../open/verilog/yosys";
import type { LiveRequest } from "./results";

const POLL_MS = 50;

/** Opening cannot wait, so it is broken off here and done again once Yosys has finished. */
class NeedsYosys extends Error {
  constructor(readonly job: YosysJob) {
    super();
  }
}

export class LiveOpener {
  private last?: { readonly key: string; readonly outcome: YosysOutcome };

  /** `onSynthesis` is told of the files so far, so that they are watched while Yosys runs. */
  async open(
    request: LiveRequest,
    context: Context,
    onSynthesis: (files: Files) => void,
  ): Promise<Checked<DesignInput> & { readonly files: Files }> {
    const run = (job: YosysJob): YosysOutcome => {
      if (this.last?.key !== job.key) throw new NeedsYosys(job);
      return this.last.outcome;
    };
    if (request.isRebuild) this.last = undefined;
    for (;;) {
      const files = new Files(request.unsaved, { ...request.tools, cache: context.cache, run });
      try {
        return { ...openDesign(request.path, {}, files, request.fallbacks), files };
      } catch (error) {
        if (!(error instanceof NeedsYosys)) throw error;
        onSynthesis(files);
        this.last = { key: error.job.key, outcome: await untilCancelled(error.job, context) };
      }
    }
  }
}

async function untilCancelled(job: YosysJob, context: Context): Promise<YosysOutcome> {
  const stop = new AbortController();
  const timer = setInterval(() => {
    try {
      context.progress("synthesis", 0);
    } catch (cancelled) {
      stop.abort(cancelled);
    }
  }, POLL_MS);
  const outcome = await runYosysUntil(job, stop.signal);
  clearInterval(timer);
  stop.signal.throwIfAborted();
  return outcome;
}
