import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";

export function data(...parts) {
  if (!process.env.CYA_DATA) throw new Error("Set CYA_DATA to the folder of benchmark data.");
  return join(process.env.CYA_DATA, ...parts);
}

export function reference(name) {
  return parse(readFileSync(data("..", "reference", `${name}.csv`)), { columns: true, cast: true });
}

/** ABC's verdict. Anything but a proof or a counterexample is an error. */
export function areEquivalent(a, b) {
  const output = execFileSync("berkeley-abc", ["-c", `cec "${a}" "${b}"`], { encoding: "utf8" });
  if (/Networks are equivalent/.test(output)) return true;
  if (/NOT EQUIVALENT/.test(output)) return false;
  throw new Error(`ABC gave no verdict: ${output}`);
}
