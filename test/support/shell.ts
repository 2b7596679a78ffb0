// Command lines as the manual and the help print them.
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { CLI, cyaIn, ENV, scratch } from "./cli";

/** In a real shell, where `cya` starts the given script. */
export function inShell(line, cwd, cli = CLI) {
  const bin = scratch({ cya: `#!/bin/sh\nexec "${process.execPath}" "${cli}" "$@"\n` });
  chmodSync(bin("cya"), 0o755);
  const env = { ...ENV, PATH: bin() + delimiter + ENV.PATH };
  return spawnSync(line, { shell: true, cwd, encoding: "utf8", env });
}

/** Without a pipe or a redirection, the shell has only to split the words. */
export function runLine(line, cwd) {
  if (/[|<>;&]/.test(line.replace(/\s#.*/, ""))) return inShell(line, cwd);
  const words = execFileSync("sh", ["-c", `printf '%s\\0' ${line}`], { cwd, encoding: "utf8" });
  return cyaIn(cwd, ...words.split("\0").slice(1, -1));
}
