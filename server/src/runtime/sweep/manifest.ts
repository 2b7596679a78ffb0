/** `manifest.json`: what a sweep's results came from, so that they can be traced and redone. */
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { version } from "../../../../package.json";
import { diagnose, InputError } from "../../base/diagnostic";
import { startOf } from "../../base/source";
import { FILE_RULES } from "../host/files";
import { distinctPaths } from "../host/paths";
import { fileDigest } from "./file-digest";
import type { Failure, Plan, Run } from "./plan";
import { idOf } from "./tasks";

const MANIFEST_FORMAT = "cya-sweep";
const MANIFEST_VERSION = 1;

export interface Input {
  readonly path: string;
  readonly sha256: string;
}

export interface Manifest {
  readonly format: typeof MANIFEST_FORMAT;
  readonly version: number;
  readonly program: { readonly version: string; readonly build: string };
  readonly analysis: string;
  /** The text of the study file. */
  readonly study: string;
  readonly inputs: readonly Input[];
  /** With every setting spelled out, the seeds among them. */
  readonly runs: readonly (Omit<Run, "asked" | "isPrebuilt"> & Run["asked"])[];
  readonly failures: readonly Failure[];
  /** Relative to the manifest. */
  readonly plots: readonly string[];
}

export function hashInputs(paths: Iterable<string>): Input[] {
  const distinct = distinctPaths([...paths].map((path) => resolve(path)));
  return distinct.map((path) => ({ path, sha256: fileDigest(path) }));
}

export function manifestOf(
  { study, runs }: Plan,
  made: Pick<Manifest, "inputs" | "failures" | "plots">,
): Manifest {
  return {
    format: MANIFEST_FORMAT,
    version: MANIFEST_VERSION,
    program: { version, build: idOf() },
    analysis: study.analysis,
    study: study.source.text,
    runs: runs.map(({ design, choices, asked, lists, shards }) => {
      return { design, choices, ...asked, lists, shards };
    }),
    ...made,
  };
}

/** The plots of the last sweep into this folder. Refuses a manifest that is not ours to replace. */
export function earlierPlots(path: string): string[] {
  if (!existsSync(path)) return [];
  const { format, version = 0, plots } = readLoosely(path);
  if (format === MANIFEST_FORMAT && version <= MANIFEST_VERSION)
    return Array.isArray(plots) ? plots.map(String) : [];
  const writer = format === MANIFEST_FORMAT ? "a later release of cya" : "something else";
  const message = `${path} was written by ${writer}. Remove it, or choose another folder.`;
  throw new InputError([
    diagnose(FILE_RULES["cannot-write"], startOf({ path, text: "" }), message),
  ]);
}

function readLoosely(path: string): Partial<Manifest> {
  try {
    return JSON.parse(readFileSync(path, "utf8")) ?? {};
  } catch {
    return {};
  }
}
