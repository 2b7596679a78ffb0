import { parentPort, workerData } from "node:worker_threads";
import { type Assignment, work } from "./jobs";

for (const result of work(workerData as Assignment)) parentPort?.postMessage(result);
