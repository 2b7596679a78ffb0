/** Tries every refusal against its caps, and how reading and checking grow with a netlist. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { table } from "../server/src/cli/terminal";
import { CLI, dataPath, machine } from "./harness";
import { REFUSALS, SMALL_NETLIST } from "./refusals";

const CAP = { seconds: 5, megabytes: 1024, growth: 12 };
const COPIES = 10;
const REPEATS = 5;
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.log("\\0"+JSON.stringify(process.resourceUsage())))';

interface Cost {
  /** Of the processor, over all threads, so that other work on the machine does not count. */
  readonly seconds: number;
  readonly megabytes: number;
}

function check(
  files: Record<string, string | Uint8Array>,
  flags?: string,
): Cost & { status: number | null; output: string } {
  const cwd = mkdtempSync(join(tmpdir(), "cya-limits-"));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(cwd, name), contents);
  const args = ["check", Object.keys(files)[0], "--no-cache", ...(flags?.split(" ") ?? [])];
  // Through a shell, as a direct child would start with this process's peak of memory.
  const { status, stdout, stderr } = spawnSync(
    "sh",
    [
      "-c",
      '"$@"; exit $?',
      "sh",
      "timeout",
      "30",
      process.execPath,
      "--import",
      REPORT_USAGE,
      CLI,
      ...args,
    ],
    { cwd, encoding: "utf8", maxBuffer: 2 ** 30 },
  );
  rmSync(cwd, { recursive: true });
  const at = stdout.lastIndexOf("\0");
  const usage = JSON.parse(at < 0 ? "{}" : stdout.slice(at + 1)) as NodeJS.ResourceUsage;
  return {
    status,
    output: stdout + stderr,
    seconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: usage.maxRSS / 1024,
  };
}

function verdict(holds: boolean): string {
  if (!holds) process.exitCode = 1;
  return holds ? "" : "MISSED";
}

function tryRefusals(pattern: RegExp): void {
  const rows = REFUSALS.filter(({ name }) => pattern.test(name)).map((refusal) => {
    const { status, output, seconds, megabytes } = check(refusal.files(), refusal.flags);
    const isNamed = status !== 0 && output.includes(refusal.says);
    const holds = isNamed && seconds <= CAP.seconds && megabytes <= CAP.megabytes;
    return [
      refusal.name,
      seconds.toFixed(2),
      megabytes.toFixed(0),
      isNamed ? "yes" : "no",
      verdict(holds),
    ];
  });
  console.log(table([["Refusal", "Seconds", "MB", "Cause named", ""], ...rows]));
}

/** One flat model, in which each copy has names of its own. */
function sideBySide(blif: string, copies: number): string {
  const body = blif.replace(/\\\r?\n/g, " ").replace(/^\.(model|end).*/gm, "");
  const copy = (nth: number): string =>
    body.replace(/^\.(inputs|outputs|names|latch) .*/gm, (line, keyword) =>
      line
        .trim()
        .split(/\s+/)
        .map((word, at, { length }) => {
          const isField = keyword === "latch" && (at === 3 || (at > 2 && at === length - 1));
          return at === 0 || isField ? word : `${nth}${word}`;
        })
        .join(" "),
    );
  return `.model copies\n${Array.from({ length: copies }, (_, nth) => copy(nth)).join("")}\n.end\n`;
}

function leastCost(blif: string): Cost {
  const runs = Array.from({ length: REPEATS }, () => check({ "a.blif": blif }));
  if (runs[0].status !== 0) throw new Error(runs[0].output);
  return {
    seconds: Math.min(...runs.map(({ seconds }) => seconds)),
    megabytes: Math.min(...runs.map(({ megabytes }) => megabytes)),
  };
}

function measureGrowth(): void {
  const clma = readFileSync(dataPath("mcnc-k4", "clma.blif"), "utf8");
  const [start, one, many] = [SMALL_NETLIST, sideBySide(clma, 1), sideBySide(clma, COPIES)].map(
    leastCost,
  );
  const rows = (["seconds", "megabytes"] as const).map((unit) => {
    const growth = (many[unit] - start[unit]) / (one[unit] - start[unit]);
    const figures = [start[unit], one[unit], many[unit], growth];
    return [unit, ...figures.map((figure) => figure.toFixed(2)), verdict(growth <= CAP.growth)];
  });
  console.log(
    table([["", "One LUT", "clma", `${COPIES} × clma`, "Growth above one LUT", ""], ...rows]),
  );
}

new Command()
  .description("Try every refusal against 5 s and 1 GB, and check a netlist ten times clma's size")
  .argument("[pattern]", 'Only the refusals whose names match, or "growth"', "")
  .action((words: string) => {
    const pattern = new RegExp(words);
    console.log(machine());
    tryRefusals(pattern);
    if (pattern.test("growth")) measureGrowth();
  })
  .parse();
