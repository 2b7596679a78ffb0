import { startSpareWorker } from "../../runtime/live/spare-worker";

startSpareWorker();
void import("./server").then(({ serve }) => serve());
