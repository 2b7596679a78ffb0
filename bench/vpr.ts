/** Runs a VPR that the user has built: a width search, then a routing at 20% above the minimum. */
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { sum } from "../server/src/base/arrays";

export interface PeerResult {
  readonly minWidth: number;
  readonly wirelength: number;
  readonly criticalPathNs: number;
  readonly seconds: number;
  readonly processorSeconds: number;
}

export interface PeerRun {
  readonly vpr: string;
  /** Given to both the search and the last routing. */
  readonly flags: readonly string[];
  readonly netlist: string;
  readonly arch: string;
  readonly folder: string;
}

const WIRELENGTH = /Total wirelength: (\d+)/;
const CRITICAL_PATH_9 = /Final critical path delay \(least slack\): (\S+) ns/;

/** The shell's `times` ends with the user and system time of its children. */
const TIMED = '"$@" && times';
const CHILDREN = /(\d+)m([\d.]+)s (\d+)m([\d.]+)s\s*$/;

function run(binary: string, args: readonly string[], cwd: string): string {
  const { status, stdout, stderr, error } = spawnSync(
    "sh",
    ["-c", TIMED, "sh", binary.includes("/") ? resolve(binary) : binary, ...args],
    { cwd, encoding: "utf8", maxBuffer: 2 ** 30 },
  );
  if (status !== 0) throw error ?? new Error(`${binary} failed in ${cwd}:\n${stderr.slice(-2000)}`);
  return stdout;
}

function processorSecondsOf(log: string): number {
  const [user, userSeconds, system, systemSeconds] = (CHILDREN.exec(log) ?? [])
    .slice(1)
    .map(Number);
  return 60 * (user + system) + userSeconds + systemSeconds;
}

function figure(log: string, pattern: RegExp): number {
  const match = pattern.exec(log);
  if (!match) throw new Error(`VPR's output has nothing like ${pattern}.`);
  return Number(match[1]);
}

function measure(
  search: () => string[],
  routeAt: (width: string) => string,
  criticalPathNs: (log: string) => number,
): PeerResult {
  const started = performance.now();
  const logs = search();
  const minWidth = figure(logs.join(), /Best routing used a channel width factor of (\d+)/);
  const log = routeAt(String(Math.ceil((minWidth * 6) / 5)));
  const seconds = (performance.now() - started) / 1000;
  return {
    minWidth,
    wirelength: figure(log, WIRELENGTH),
    criticalPathNs: criticalPathNs(log),
    seconds,
    processorSeconds: sum([...logs, log].map(processorSecondsOf)),
  };
}

export function runVpr4(
  { vpr, flags, netlist, arch, folder }: PeerRun,
  tVpack: string,
): PeerResult {
  const files = ["design.net", resolve(arch), "design.place", "design.route", "-nodisp", ...flags];
  return measure(
    () => [
      run(
        tVpack,
        [
          resolve(netlist),
          "design.net",
          ..."-lut_size 4 -cluster_size 4 -inputs_per_cluster 10".split(" "),
        ],
        folder,
      ),
      run(vpr, [...files, "-inner_num", "1"], folder),
    ],
    (width) => run(vpr, [...files, "-route_only", "-route_chan_width", width], folder),
    (log) => 1e9 * figure(log, /Critical Path: (\S+)/),
  );
}

export function runVpr9({ vpr, flags, netlist, arch, folder }: PeerRun): PeerResult {
  const files = [resolve(arch), resolve(netlist), ...flags];
  return measure(
    () => [run(vpr, files, folder)],
    (width) =>
      run(
        vpr,
        [
          ...files,
          "--route",
          "--analysis",
          "--route_chan_width",
          String(2 * Math.ceil(Number(width) / 2)),
        ],
        folder,
      ),
    (log) => figure(log, CRITICAL_PATH_9),
  );
}

/** Has VPR check and time what `--emit-vpr` wrote into a folder. It throws if VPR finds a fault. */
export function judgeByVpr9(
  vpr: string,
  arch: string,
  folder: string,
  width: number,
): Pick<PeerResult, "wirelength" | "criticalPathNs"> {
  const given = ["--read_rr_graph", "design.rr_graph.xml", "--route_chan_width", String(width)];
  const log = run(vpr, [resolve(arch), "design.blif", "--analysis", ...given], folder);
  return { wirelength: figure(log, WIRELENGTH), criticalPathNs: figure(log, CRITICAL_PATH_9) };
}
