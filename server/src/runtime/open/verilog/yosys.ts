/** Finds the user's Yosys, and runs it in a folder that is removed afterwards. No shell is involved. */
import { execFile, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { causeOf } from "../../host/files";
import type { YosysJob, YosysOutcome } from "../../host/tools";
import { RESULT_FILES, SCRIPT_FILE } from "./script";

const MOST_MINUTES = 30;
/** The working folder lies so deep, that a memory's contents may be named as `../data/rom.hex`. */
const WORKING_FOLDER = "w/".repeat(8);
const ARGUMENTS = ["-q", "-s", SCRIPT_FILE];

/** The path of the program, and what tells one build of it from another. */
export function findYosys(named: string): { program: string; identity: unknown } | undefined {
  // A relative entry of the PATH would let a downloaded folder bring its own program.
  const folders = /[/\\]/.test(named)
    ? [""]
    : (process.env.PATH ?? "").split(delimiter).filter(isAbsolute);
  const endings = process.platform === "win32" ? [".exe", ""] : [""];
  for (const program of folders.flatMap((folder) =>
    endings.map((ending) => resolve(folder, named + ending)),
  )) {
    const status = existsSync(program) ? statSync(program) : undefined;
    if (status?.isFile()) return { program, identity: [program, status.size, status.mtimeMs] };
  }
  return undefined;
}

export function runYosys(job: YosysJob): YosysOutcome {
  const run = new Run();
  try {
    const { error, status, signal, stderr } = spawnSync(job.program, ARGUMENTS, run.prepare(job));
    return run.outcome(status === 0 ? undefined : (error ?? { signal }), stderr ?? "");
  } catch (error) {
    return run.outcome(error as Error, "");
  } finally {
    run.remove();
  }
}

/** For a caller that may want to stop it. */
export async function runYosysUntil(job: YosysJob, signal: AbortSignal): Promise<YosysOutcome> {
  const run = new Run();
  try {
    const options = { ...run.prepare(job), signal };
    return await new Promise((done) =>
      execFile(job.program, ARGUMENTS, options, (error, _, stderr) =>
        done(run.outcome(error ?? undefined, stderr)),
      ),
    );
  } catch (error) {
    return run.outcome(error as Error, "");
  } finally {
    run.remove();
  }
}

interface Ending {
  readonly code?: string | number | null;
  readonly signal?: string | null;
  readonly killed?: boolean;
  readonly message?: string;
}

class Run {
  private root = "";
  private folder = "";

  prepare({ contents }: YosysJob): {
    cwd: string;
    encoding: "utf8";
    timeout: number;
    maxBuffer: number;
    windowsHide: true;
  } {
    this.root = mkdtempSync(join(tmpdir(), "cya-yosys-"));
    this.folder = join(this.root, WORKING_FOLDER);
    for (const [name, content] of contents) {
      const path = resolve(this.folder, name);
      // A file with an absolute name is read where it is.
      if (!path.startsWith(resolve(this.root) + sep)) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
    return {
      cwd: this.folder,
      encoding: "utf8",
      timeout: MOST_MINUTES * 60_000,
      maxBuffer: 2 ** 26,
      windowsHide: true,
    };
  }

  outcome(failure: Ending | undefined, log: string): YosysOutcome {
    if (failure)
      return { log: /\bERROR: /.test(log) ? log : `${log}\nERROR: ${explain(failure, log)}` };
    try {
      const read = (name: string): string => readFileSync(join(this.folder, name), "utf8");
      const { netlist, softMemories, latches } = RESULT_FILES;
      return {
        log,
        results: {
          netlist: read(netlist),
          softMemories: read(softMemories),
          latches: read(latches),
        },
      };
    } catch (error) {
      return { log: `${log}\nERROR: Its netlist cannot be read: ${causeOf(error)}.` };
    }
  }

  remove(): void {
    if (this.root) rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }
}

function explain(failure: Ending, log: string): string {
  const { code, signal, killed } = failure;
  if (code === "ETIMEDOUT" || killed)
    return `It was stopped at the limit of ${MOST_MINUTES} minutes.`;
  if (typeof code === "string") return `It cannot be run: ${causeOf(failure)}.`;
  return `It stopped${signal ? ` on ${signal}` : ""} without a netlist. ${log.trim().split("\n").at(-1)}`.trim();
}
