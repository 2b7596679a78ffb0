/**
 * Finished stages, kept under a key of everything that they depend on.
 *
 * Invariant: the cache changes how long a result takes, never what it is. An entry that is
 * missing, damaged or cannot be written is simply computed.
 */
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import zlib from "node:zlib";
import envPaths from "env-paths";
import { replaceFile } from "./replace-file";

/** Of all that is bundled, added by the build, so that no release reads another's results. */
declare const sourceHash: (() => string) | undefined;

export interface Cache {
  get<T>(key: string): T | undefined;
  set(key: string, value: unknown): void;
}

export const NO_CACHE: Cache = { get: () => undefined, set: () => {} };

const DEFAULT_LIMIT_BYTES = 512 * 2 ** 20;
const DIGEST_BYTES = 32;
const ENTRY = /^[0-9a-f]{64}\.stage/;

export function keyOf(...parts: unknown[]): string {
  const source = typeof sourceHash === "function" ? sourceHash() : "";
  return createHash("sha256")
    .update(JSON.stringify([source, parts]))
    .digest("hex");
}

/** Covers the key too, so that an entry under the wrong name counts as damaged. */
function digestOf(key: string, bytes: Uint8Array): Buffer {
  // Node has this from 20.15 on. It is far quicker than the hash, which a reopened design waits for.
  const summary = typeof zlib.crc32 === "function" ? String(zlib.crc32(bytes)) : bytes;
  return createHash("sha256").update(key).update(summary).digest();
}

export class DiskCache implements Cache {
  constructor(
    private readonly folder = process.env.CYA_CACHE_DIR || envPaths("cya", { suffix: "" }).cache,
    private readonly limitBytes = DEFAULT_LIMIT_BYTES,
  ) {}

  get<T>(key: string): T | undefined {
    try {
      const bytes = readFileSync(this.pathOf(key));
      const payload = bytes.subarray(DIGEST_BYTES);
      if (!digestOf(key, payload).equals(bytes.subarray(0, DIGEST_BYTES))) return undefined;
      utimesSync(this.pathOf(key), new Date(), new Date());
      return deserialize(payload) as T;
    } catch {
      return undefined;
    }
  }

  set(key: string, value: unknown): void {
    const payload = serialize(value);
    try {
      mkdirSync(this.folder, { recursive: true });
      const entry = Buffer.concat([digestOf(key, payload), payload]);
      replaceFile(this.pathOf(key), entry, { flush: false });
      this.trim();
    } catch {
      // A full or read-only disk, or another process trimming at the same time.
    }
  }

  private pathOf(key: string): string {
    return join(this.folder, `${key}.stage`);
  }

  /** Keeps the most recently used entries that fit the limit. */
  private trim(): void {
    const entries = readdirSync(this.folder)
      .filter((name) => ENTRY.test(name))
      .map((name) => ({ path: join(this.folder, name), status: statSync(join(this.folder, name)) }))
      .sort((a, b) => b.status.mtimeMs - a.status.mtimeMs);
    let total = 0;
    for (const { path, status } of entries) {
      total += status.size;
      if (total > this.limitBytes) rmSync(path, { force: true });
    }
  }
}
