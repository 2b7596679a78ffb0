/** Time, memory and quality of each stage from a cold cache, against VPR 4.30. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { geometricMean } from "../server/src/base/statistics";
import type { BuildReport } from "../server/src/protocol/reports";
import {
  benchCommand,
  circuitsOf,
  columns,
  cya,
  dataPath,
  LIKE_VPR,
  machine,
  printResults,
  referenceTable,
} from "./harness";
import { type PeerResult, runVpr4 } from "./vpr";

interface Options {
  readonly vpr?: string;
  readonly vprFlags?: string;
  readonly tVpack?: string;
  readonly flowOnly?: boolean;
}

const command = benchCommand("Speed and quality against VPR 4.30")
  .option("--vpr <binary>", "Run this VPR side by side, instead of showing its recorded figures")
  .option("--vpr-flags <flags>", "More flags for that VPR, such as those of a more patient router")
  .option("--t-vpack <binary>", "The packer that VPR 4.30 needs")
  .option("--flow-only", "Leave out the build with 40 alternatives and the 10,000 chips")
  .parse();
const options = command.opts<Options>();
if (options.vprFlags && !options.vpr) command.error("--vpr-flags needs --vpr.");
const arch = dataPath("arch", "k4-n4-full.arch");
const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));

function peerResult(circuit: string, netlist: string): Omit<PeerResult, "processorSeconds"> {
  const { vpr, vprFlags = "", tVpack = "t-vpack" } = options;
  if (vpr) {
    const run = { vpr, flags: vprFlags.match(/\S+/g) ?? [], netlist, arch, folder: scratch };
    return runVpr4(run, tVpack);
  }
  const row = referenceTable("vpr-4.30").get(circuit) ?? {};
  return {
    minWidth: row.min_width,
    wirelength: row.wirelength,
    criticalPathNs: row.critical_path_ns,
    seconds: row.seconds_total,
  };
}

const flow = new Map<string, number[]>();
const figures = new Map<string, number[]>();
const withAlternatives = new Map<string, number[]>();
for (const circuit of circuitsOf(command)) {
  const netlist = dataPath("mcnc-k4", `${circuit}.blif`);
  const peer = peerResult(circuit, netlist);
  const common = ["build", netlist, "--arch", arch, ...LIKE_VPR];
  const plain = cya<BuildReport>(...common);
  const { seconds, tracks, wirelength, criticalPathNs } = plain.report;
  flow.set(circuit, [
    ...[
      seconds.pack,
      seconds.place,
      seconds.widthSearch,
      seconds.route,
      plain.seconds,
      peer.seconds,
      plain.peakMegabytes,
    ],
    ...[
      plain.seconds / peer.seconds,
      (tracks.min ?? NaN) / peer.minWidth,
      wirelength / peer.wirelength,
    ],
  ]);
  figures.set(circuit, [
    ...[tracks.min ?? NaN, peer.minWidth, wirelength, peer.wirelength],
    ...[criticalPathNs, peer.criticalPathNs],
  ]);
  if (options.flowOnly) continue;

  const bitstream = join(scratch, "design.cyab");
  const full = cya<BuildReport>(
    ...common,
    "--reserved",
    "20%",
    "--alternatives",
    40,
    "-o",
    bitstream,
  );
  const chips = cya("yield", bitstream, "--chips", 10_000, "--rate", 1e-4);
  const { alternatives, connections, bits } = full.report;
  withAlternatives.set(circuit, [
    ...[
      full.report.seconds.alternatives,
      full.seconds,
      chips.seconds,
      alternatives.stored / connections,
      full.peakMegabytes,
    ],
    ...[full.seconds / peer.seconds, chips.seconds / peer.seconds, bits.packed / bits.estimate],
  ]);
}
rmSync(scratch, { recursive: true });

const mean = { title: "Geometric mean", of: geometricMean };
console.log(
  `${machine()}. The figures of VPR 4.30 are ${options.vpr ? "from this run" : "recorded, so its times are only a guide"}.`,
);
console.log("\nWithout alternatives: seconds and peak memory, then ours over VPR's");
printResults(
  [
    ...columns(2, "Pack", "Place", "Search", "Route", "All", "VPR"),
    ...columns(0, "MB"),
    ...columns(3, "Time", "Width", "Wirelength"),
  ],
  flow,
  mean,
);
console.log(
  "\nWhat each tool reports. The critical paths are from two timers and two graphs, so they have no ratio",
);
printResults(
  [
    ...columns(0, "Width", "VPR", "Wirelength", "VPR"),
    ...columns(2, "Our timer, ns", "VPR's timer, ns"),
  ],
  figures,
  mean,
);
if (!options.flowOnly) {
  console.log(
    "\nWith 40 alternatives: seconds, paths stored and peak memory, then over VPR's time and Equation 4.2",
  );
  printResults(
    [
      ...columns(2, "Alternatives", "Build", "10,000 chips", "Paths"),
      ...columns(0, "MB"),
      ...columns(3, "Build", "10,000 chips", "Size"),
    ],
    withAlternatives,
    mean,
  );
}
