/** How long an editor waits for the language server, while the analysis is running. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { sum } from "../server/src/base/arrays";
import { Random } from "../server/src/base/random";
import { quantile } from "../server/src/base/statistics";
import { table } from "../server/src/cli/terminal";
import type { DesignStatus } from "../server/src/protocol/messages";
import type { BuildReport } from "../server/src/protocol/reports";
import { mistype, rewire } from "./edits";
import { benchCommand, CLI, cya, dataPath, FLAGSHIP, machine } from "./harness";
import { LspClient, until } from "./lsp-client";

const rows: string[][] = [["Measure", "Result", "Target"]];
const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));

/** The one circuit with hard blocks, which is built on VTR's flagship fabric. */
const HARD = "or1200";

const netlistOf = (circuit: string): string =>
  dataPath(circuit === HARD ? "vtr-designs" : "mcnc-k4", `${circuit}.blif`);
const fabricOf = (circuit: string): string | undefined =>
  circuit === HARD ? dataPath(...FLAGSHIP) : undefined;

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** An input that several LUTs read. An output may be constant, and another net stay in its cluster. */
function routedNet(blif: string): string | undefined {
  const lines = blif.replaceAll("\\\n", " ").split("\n");
  const netsOf = (keyword: string): string[] =>
    lines.flatMap((line) => (line.startsWith(keyword) ? line.trim().split(/\s+/).slice(1) : []));
  const reads = netsOf(".names");
  return netsOf(".inputs").find((net) => reads.filter((other) => other === net).length >= 4);
}

class Session {
  readonly client = new LspClient(CLI, { ...process.env, CYA_CACHE_DIR: join(scratch, "cache") });
  readonly path: string;
  readonly original: string;
  private readonly place: string;
  private readonly random = new Random(1);

  constructor(private readonly circuit: string) {
    this.path = join(scratch, `${circuit}.blif`);
    this.original = readFileSync(netlistOf(circuit), "utf8");
    this.place = ` «${routedNet(this.original)} `;
  }

  async open(): Promise<number> {
    const project = { version: 1, netlist: `${this.circuit}.blif`, arch: fabricOf(this.circuit) };
    const projectPath = join(scratch, `${this.circuit}.cya.json`);
    if (project.arch && !existsSync(projectPath))
      writeFileSync(projectPath, JSON.stringify(project));
    await this.client.initialize(
      { textDocument: { publishDiagnostics: { versionSupport: true } } },
      { initializationOptions: { hasViewer: true } },
    );
    return this.change(this.original);
  }

  /** Until a hover is fresh and has alternatives. */
  change(text: string): Promise<number> {
    return timed(async () => {
      await this.client.type(this.path, text);
      await this.client.freshHover(this.path, this.place);
    });
  }

  rewireOnce(): Promise<number> {
    return this.change(rewire(this.client.textOf(this.path), this.random));
  }

  hover(): Promise<number> {
    return timed(() => this.client.hover(this.path, this.place));
  }

  async settled(): Promise<DesignStatus> {
    await setTimeout(200);
    return until(() => this.client.designs().find(({ state }) => state === "done"), 100);
  }

  megabytes(): number {
    return (
      Number(
        /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${this.client.process.pid}/status`, "utf8"))?.[1],
      ) / 1024
    );
  }
}

const ms = (time: number): string => `${Math.round(time)} ms`;

async function openAndEdit(circuit: string): Promise<void> {
  const plain = (): number =>
    1000 * cya("build", netlistOf(circuit), "--alternatives", 0, "--no-cache").seconds;
  const target = circuit === "des" ? `${ms(plain() + 500)}, and 2000 ms` : "";
  const session = new Session(circuit);
  const cold = await session.open();
  rows.push([`Opening ${circuit} cold, to a hover with alternatives`, ms(cold), target]);
  const edits: number[] = [];
  for (let edit = 0; edit < 7; edit++) {
    await session.settled();
    edits.push(await session.rewireOnce());
  }
  rows.push([
    `Rewiring one LUT input of ${circuit}, to a fresh hover (median)`,
    ms(quantile(edits, 0.5)),
    ms(Math.max(500, cold / 10)),
  ]);
  await session.client.stop();

  const again = new Session(circuit);
  rows.push([`Reopening ${circuit}`, ms(await again.open()), ms(cold / 5)]);
  await again.client.stop();
}

async function editWithoutRewiring(circuit: string): Promise<void> {
  const session = new Session(circuit);
  await session.open();
  const before = await session.settled();
  await session.change(`# A comment\n${session.original}`);
  const results = (await session.settled()).sceneVersion - before.sceneVersion;
  rows.push([`New results after a comment in ${circuit}`, String(results), "0"]);
  await session.change(session.original.replace(/^(1[01-]{3}) 1$/m, "$1 1\n0000 1"));
  const { stages } = await session.settled();
  const seconds = sum(stages.map(({ seconds = 0 }) => seconds));
  rows.push([`All stages after a new truth table in ${circuit}`, ms(1000 * seconds), "0 ms"]);
  await session.client.stop();
}

async function typeInto(circuit: string): Promise<void> {
  const session = new Session(circuit);
  const { client, path } = session;
  await session.open();
  const [keystrokes, hovers]: number[][] = [[], []];
  const random = new Random(2);
  let valid = session.original;
  for (let stroke = 0; stroke < 100; stroke++) {
    // Every other keystroke leaves a mistake, and the rest start a new analysis.
    valid = stroke % 2 === 0 ? valid : rewire(valid, random);
    const text = stroke % 2 === 0 ? mistype(valid, random) : valid;
    const version = await client.type(path, text);
    keystrokes.push(await timed(() => until(() => client.checkedVersionOf(path) === version, 1)));
    for (let hover = 0; hover < 4; hover++)
      hovers.push(await setTimeout(60).then(() => session.hover()));
  }
  rows.push([
    `Keystroke to diagnostics in ${circuit}, 95th percentile`,
    ms(quantile(keystrokes, 0.95)),
    "150 ms",
  ]);
  rows.push([`Hover in ${circuit}, 95th percentile`, ms(quantile(hovers, 0.95)), "50 ms"]);
  await client.stop();
}

async function editForLong(circuit: string, edits: number): Promise<void> {
  const session = new Session(circuit);
  await session.open();
  const memory: number[] = [];
  for (let edit = 1; edit <= edits; edit++) {
    await session.rewireOnce();
    memory.push(session.megabytes());
    if (edit !== 50) continue;
    const { summary } = await session.settled();
    const edited = join(scratch, "edited.blif");
    writeFileSync(edited, session.client.textOf(session.path));
    const rebuilt = cya<BuildReport>("build", edited, "--alternatives", 0, "--no-cache").report;
    const ratios = (["criticalPathNs", "wirelength"] as const).map((figure) =>
      ((summary?.[figure] ?? NaN) / rebuilt[figure]).toFixed(2),
    );
    rows.push([
      `Delay and wirelength of ${circuit} after 50 edits, over a rebuild's`,
      ratios.join(" and "),
      "1.10",
    ]);
  }
  // The collector's cycles make single readings jump.
  const around = (edit: number): number => quantile(memory.slice(edit - 20, edit), 0.5);
  rows.push([
    `Memory after ${edits} edits of ${circuit}, over that after 50`,
    `${(around(edits) / around(50)).toFixed(2)} (${Math.round(around(edits))} MB)`,
    "1.20",
  ]);
  await session.client.stop();
}

async function main(): Promise<void> {
  const { edits, circuits } = benchCommand("The language server's response times")
    .option("--edits <n>", "For the memory figure; 0 leaves it out", Number, 500)
    .parse()
    .opts<{ edits: number; circuits?: string[] }>();
  for (const circuit of circuits ?? ["des", "clma", HARD]) await openAndEdit(circuit);
  if (!circuits) {
    await editWithoutRewiring("des");
    await typeInto("clma");
    if (edits >= 50) await editForLong("des", edits);
  }
  rmSync(scratch, { recursive: true });
  console.log(`${machine()}\n${table(rows)}`);
}

void main();
