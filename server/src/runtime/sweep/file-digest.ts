import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";

const CHUNK_BYTES = 2 ** 20;

/** The SHA-256 of a file of any size, or "" if it cannot be read. */
export function fileDigest(path: string): string {
  const [hash, chunk] = [createHash("sha256"), Buffer.alloc(CHUNK_BYTES)];
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (let length; (length = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, length));
    return hash.digest("hex");
  } catch {
    return "";
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
