import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { onTestFinished } from "vitest";
import { CLI, cyaWith, ENV } from "./cli";

const outcome = (status, stdout, stderr) => ({
  status,
  stderr,
  json: stdout.startsWith("{") ? JSON.parse(stdout) : undefined,
});

/** A folder with two small designs, in which `cya` runs as a user would run it. */
export class SweepFolder {
  readonly root = mkdtempSync(join(tmpdir(), "cya-sweep-"));

  constructor(
    study: object,
    private readonly env = {},
  ) {
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true }));
    for (const name of ["counter", "crc"])
      copyFileSync(`examples/${name}/${name}.blif`, this.path(`${name}.blif`));
    this.writeStudy(study);
  }

  path(name: string) {
    return join(this.root, name);
  }

  read(name: string) {
    return readFileSync(this.path(name), "utf8");
  }

  write(name: string, text: string) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text);
  }

  writeStudy(study: object) {
    this.write(
      "a.study.json",
      JSON.stringify({ designs: ["*.blif"], analysis: "yield", ...study }),
    );
  }

  rows(output: string): Record<string, string>[] {
    return parse(this.read(`${output}/results.csv`), { columns: true });
  }

  private get place() {
    return { cwd: this.root, env: { ...ENV, CYA_CACHE_DIR: this.path("cache"), ...this.env } };
  }

  run(...args: string[]) {
    const { status, stdout, stderr } = cyaWith(this.place, args);
    return outcome(status, stdout, stderr);
  }

  /** As a process, which a test can stop. */
  start(...args: string[]) {
    const child = spawn(process.execPath, [CLI, ...args], this.place);
    onTestFinished(() => void child.kill("SIGKILL"));
    let [stdout, stderr] = ["", ""];
    child.stdout.on("data", (text) => (stdout += text));
    child.stderr.on("data", (text) => (stderr += text));
    const ended = once(child, "close").then(([status]) => outcome(status, stdout, stderr));
    return { child, ended };
  }

  startSweep(output: string, ...args: string[]) {
    return this.start("sweep", "a.study.json", "--json", "-o", output, ...args);
  }

  sweep(output: string, ...args: string[]) {
    if (args.includes("--slurm")) return this.startSweep(output, ...args).ended;
    return this.run("sweep", "a.study.json", "--json", "-o", output, ...args);
  }
}
