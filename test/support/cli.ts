import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const CLI = resolve("dist/cli.js");

const root = mkdtempSync(join(tmpdir(), "cya-test-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** One for each test file, so that no test sees the user's cache. */
export const ENV = { ...process.env, CYA_CACHE_DIR: join(root, "cache") };

/** A new folder with these files in it. Returns the function that gives paths within it. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(root, "case-"));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return (...parts) => join(folder, ...parts);
}

export const cya = (...args) => cyaIn(undefined, ...args);

export function cyaIn(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args.map(String)], {
    cwd,
    encoding: "utf8",
    env: ENV,
    maxBuffer: 2 ** 30,
  });
  return {
    status,
    stdout,
    stderr,
    get json() {
      if (stdout === "") throw new Error(`cya printed no JSON: ${stderr}`);
      return JSON.parse(stdout);
    },
  };
}
