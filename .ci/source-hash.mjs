import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

/**
 * Part of every cache key, so that a changed program never reads the results of the old. It covers
 * all that is bundled: code, libraries, built-in fabrics and the fitted process.
 */
export function hashOfInputs(paths) {
  const hash = createHash("sha256");
  // The bundler also lists modules of its own, in brackets.
  for (const path of paths.filter((path) => !/^[(<]/.test(path)).sort())
    hash.update(createHash("sha256").update(readFileSync(path)).digest());
  return hash.digest("hex");
}
