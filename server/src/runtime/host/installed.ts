import { basename, join } from "node:path";

/** This code is bundled into `dist`, or into a part that is shared, below it. */
const ROOT = join(__dirname, basename(__dirname) === "parts" ? "../.." : "..");

/** A file of the installed product, by its path from the package's root. */
export function installed(...parts: string[]): string {
  return join(ROOT, ...parts);
}
