/**
 * One design as an editor sees it: the latest results, and the worker that keeps them current.
 *
 * Invariant: nothing here computes. A result stays, marked stale, until the next one replaces it.
 */
import { isDeepStrictEqual } from "node:util";
import { Worker } from "node:worker_threads";
import { sharedArray } from "../../base/arrays";
import type { AlternativeLists } from "../../engine/cya/alternatives/alternatives";
import { fileKind } from "../../formats/file-kinds";
import type { Settings } from "../../formats/project/settings";
import type { DesignState } from "../../protocol/messages";
import type { Stage } from "../host/context";
import { distinctPaths, isSameFile } from "../host/paths";
import type { RangedDiagnostic } from "../reports/ranged-diagnostic";
import { recall } from "./remembered";
import type { LiveEvent, LiveRequest, LiveResults } from "./results";
import { LIVE_WORKER, takeSpareWorker } from "./spare-worker";
import type {
  FromWorker,
  QueryArgument,
  QueryName,
  QueryResult,
  ToWorker,
} from "./worker-messages";

export interface LiveListener {
  changed(design: LiveDesign, event?: LiveEvent["type"]): void;
  crashed(design: LiveDesign): void;
}

/** The time that a worker gets to stop Yosys and remove its files. */
export const STOP_YOSYS_MS = 1000;

/** What a query could not do, in words for the user. */
export class QueryFailure extends Error {}

export class LiveDesign {
  state: DesignState = "running";
  failure = "";
  progress?: { readonly stage: Stage; readonly fraction: number };
  /** Every file that the last update read. */
  files: readonly string[];
  inputDiagnostics: readonly RangedDiagnostic[] = [];
  routedDiagnostics: readonly RangedDiagnostic[] = [];
  results?: LiveResults;
  /** What to compare with, while the last edit is one of the architecture. */
  beforeFabricEdit?: LiveResults;
  sceneVersion = 0;

  private readonly latest: Int32Array;
  private readonly pending = new Map<
    number,
    { resolve(result: unknown): void; reject(error: Error): void }
  >();
  private readonly waiting: (() => void)[] = [];
  private worker?: Worker;
  private settings?: Settings;
  private queries = 0;
  private revision = 0;
  /** The revision that each kind of result last came from. */
  private readonly fresh = { routed: -1, alternatives: -1, diagnostics: -1 };

  constructor(
    readonly path: string,
    private readonly listener: LiveListener,
    private readonly workerFile = LIVE_WORKER,
  ) {
    this.files = [path];
    const spare = takeSpareWorker();
    this.latest = spare?.latest ?? sharedArray(Int32Array, 1);
    // It loads while the first text is being checked.
    this.worker = this.startWorker(spare?.worker);
  }

  get isStale(): boolean {
    return this.fresh.routed !== this.revision;
  }

  get isSynthesising(): boolean {
    return this.state === "running" && this.progress?.stage === "synthesis";
  }

  get hasStaleDiagnostics(): boolean {
    return this.fresh.diagnostics !== this.revision;
  }

  /** What was found in the old text would now point at the wrong places. */
  fileChanged(path: string): void {
    this.inputDiagnostics = this.inputDiagnostics.filter((found) => !isSameFile(found.path, path));
    if (fileKind(path) !== "architecture") this.beforeFabricEdit = undefined;
    else if (!this.isStale) this.beforeFabricEdit = this.results;
  }

  /** Stops what is running at once. `update` follows when the typing pauses. */
  invalidate(): void {
    Atomics.store(this.latest, 0, ++this.revision);
    this.state = "running";
    this.progress = undefined;
  }

  update(inputs: Omit<LiveRequest, "revision" | "path">): void {
    const request = { ...inputs, revision: this.revision, path: this.path };
    // The worker still has to catch up, for all that a hover cannot answer by itself.
    const recalled = this.results ? undefined : recall(request);
    this.send({ type: "update", request: { ...request, isRemembered: recalled !== undefined } });
    if (!recalled) return;
    this.results = recalled;
    this.fresh.routed = this.revision;
    this.notify("routed");
  }

  cancel(): void {
    if (this.state !== "running") return;
    Atomics.store(this.latest, 0, -1);
    this.state = "cancelled";
    this.notify();
  }

  /** Waits until the worker has all the alternatives of the current text. */
  async built(): Promise<void> {
    while (this.fresh.alternatives !== this.revision) {
      if (this.state === "failed") throw new QueryFailure(this.failure);
      if (this.state !== "running")
        throw new QueryFailure(
          "The analysis was cancelled. Edit or rebuild the design to start it again.",
        );
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
  }

  query<Name extends QueryName>(
    name: Name,
    argument: QueryArgument<Name>,
  ): Promise<QueryResult<Name>> {
    return new Promise((resolve, reject) => {
      const id = this.queries++;
      this.pending.set(id, { resolve, reject });
      this.send({ type: "query", id, name, argument });
    });
  }

  /** Asks for one net's alternatives ahead of the rest, and keeps the answer for the next hover. */
  async earlyAlternatives(net: number): Promise<AlternativeLists | undefined> {
    const design = this.results?.design;
    const lists = await this.query("alternatives", { net }).catch(() => undefined);
    const { results } = this;
    if (!lists || !results || results.design !== design) return undefined;
    this.results = {
      ...results,
      earlyAlternatives: new Map(results.earlyAlternatives).set(net, lists),
    };
    return lists;
  }

  dispose(): void {
    const { isSynthesising } = this;
    this.cancel();
    const { worker } = this;
    this.dropWorker("The design was closed.");
    if (isSynthesising) setTimeout(() => void worker?.terminate(), STOP_YOSYS_MS);
    else void worker?.terminate();
  }

  private send(message: ToWorker): void {
    (this.worker ??= this.startWorker()).postMessage(message);
  }

  private startWorker(worker = new Worker(this.workerFile, { workerData: this.latest })): Worker {
    const onDeath = (cause: string): void =>
      this.worker === worker ? this.crash(cause) : undefined;
    return worker
      .on("message", (received: FromWorker) => this.worker === worker && this.receive(received))
      .on("error", (error: Error) => onDeath(error.message))
      .on("exit", (code) => onDeath(`exit code ${code}`));
  }

  private crash(cause: string): void {
    this.state = "failed";
    this.failure = `The analysis stopped unexpectedly (${cause}). The next edit or rebuild starts it again.`;
    this.fresh.routed = this.fresh.alternatives = -1;
    this.dropWorker(this.failure);
    this.listener.crashed(this);
    this.notify();
  }

  private dropWorker(reason: string): void {
    this.worker = undefined;
    for (const { reject } of this.pending.values()) reject(new QueryFailure(reason));
    this.pending.clear();
  }

  private receive(message: FromWorker): void {
    if (message.type === "event") return this.apply(message.event, message.revision);
    const query = this.pending.get(message.id);
    this.pending.delete(message.id);
    if (message.problem === undefined) query?.resolve(message.result);
    else query?.reject(new QueryFailure(message.problem));
  }

  /** Results of a superseded revision still count: they are newer than what is shown, and the worker builds on them. */
  private apply(event: LiveEvent, revision: number): void {
    const isCurrent = revision === this.revision;
    switch (event.type) {
      case "opened":
        this.files = event.settings ? event.files : distinctPaths([...this.files, ...event.files]);
        this.settings = event.settings ?? this.settings;
        if (isCurrent) this.inputDiagnostics = event.diagnostics;
        break;
      case "progress":
        if (isCurrent) this.progress = event;
        break;
      case "placed":
        this.sceneVersion++;
        break;
      case "routed": {
        const result = event.result ?? this.results;
        // Another defect rate leaves the routes as they are, but not the chip that a viewer shows.
        const hasNewSettings = !isDeepStrictEqual(this.results?.settings, this.settings);
        if (result && this.settings)
          this.results = {
            ...result,
            settings: this.settings,
            netOfName: event.netOfName,
            signals: event.signals,
            seconds: event.seconds,
          };
        if (event.result || hasNewSettings) this.sceneVersion++;
        this.fresh.routed = revision;
        break;
      }
      case "alternatives":
        if (!this.results?.alternatives) this.sceneVersion++;
        this.results &&= {
          ...this.results,
          alternatives: event.alternatives,
          budgets: event.budgets,
          seconds: { ...this.results.seconds, alternatives: event.seconds },
        };
        this.fresh.alternatives = revision;
        break;
      case "diagnostics":
        this.routedDiagnostics = event.diagnostics;
        this.fresh.diagnostics = revision;
        break;
      case "yield":
        if (
          event.estimate.point.chips === this.settings?.chips &&
          this.results?.estimate?.point.chips !== event.estimate.point.chips
        )
          this.sceneVersion++;
        this.results &&= { ...this.results, estimate: event.estimate };
        break;
      case "finished":
        if (!isCurrent) break;
        this.state = event.failure === undefined ? "done" : "failed";
        this.failure = event.failure ?? "";
    }
    this.notify(event.type);
  }

  private notify(event?: LiveEvent["type"]): void {
    for (const wake of this.waiting.splice(0)) wake();
    this.listener.changed(this, event);
  }
}
