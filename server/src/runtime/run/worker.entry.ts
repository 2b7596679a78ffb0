import { parentPort, workerData } from "node:worker_threads";
import { type Assignment, batchNumbers, type Finished, type Job } from "../host/parallel";

/** A worker loads only the code of its own job. Any other name is that of an analysis. */
async function jobNamed(name: string): Promise<Job<never, unknown>> {
  if (name === "alternatives") return (await import("../build/alternatives-job")).ALTERNATIVES_JOB;
  if (name === "needs") return (await import("./target-yield")).NEEDS_JOB;
  const { analysisNamed } = await import("../../analyses/registry");
  return (await import("./sample")).samplingJob(analysisNamed(name));
}

async function main(assignment: Assignment<never>): Promise<void> {
  const post = (finished: Finished<unknown>): void => parentPort?.postMessage(finished);
  const work = (await jobNamed(assignment.name)).start(assignment.input);
  for (const at of batchNumbers(assignment)) {
    try {
      post([at, { value: await work(assignment.batches[at]) }]);
    } catch {
      return post([at]);
    }
  }
}

void main(workerData as Assignment<never>);
