/** Loaded before a command that is measured: prints what it used, after all that it prints itself. */
import { isMainThread } from "node:worker_threads";

if (isMainThread)
  process.on("exit", () => console.log(`\0${JSON.stringify(process.resourceUsage())}`));
