import { constants, getPriority, setPriority } from "node:os";

const YIELDING_PRIORITY = 6;

/** Lowers the priority of this thread. Only on Linux has a thread one of its own. */
export function yieldToKeystrokes(): void {
  if (process.platform === "linux")
    setPriority(Math.min(getPriority() + YIELDING_PRIORITY, constants.priority.PRIORITY_LOW));
}
