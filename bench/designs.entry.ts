/** Designs with hard blocks on VTR's fabrics: our figures beside VPR 9's, and VPR's verdict on our results. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { geometricMean } from "../server/src/base/statistics";
import type { BuildReport, LoadReport, YieldReport } from "../server/src/protocol/reports";
import {
  benchCommand,
  columns,
  cya,
  dataPath,
  FLAGSHIP,
  LIKE_VPR,
  machine,
  printResults,
  referenceTable,
} from "./harness";
import { judgeByVpr9 } from "./vpr";

const DEPOPULATED = ["vtr-arch-custom", "k6_frac_N10_frac_chain_depop50_mem32K_40nm.xml"];
/** Each with circuits that it has the blocks for. */
const OTHERS = [
  [["vtr-arch", "k6_N10_40nm.xml"], "mcnc-k6", ["tseng", "alu4"]],
  [["vtr-arch", "k6_frac_N10_40nm.xml"], "mcnc-k6", ["tseng", "alu4"]],
  [["vtr-arch-custom", "k6_N10_sparse_crossbar_40nm.xml"], "mcnc-k6", ["tseng", "alu4"]],
  [
    ["vtr-arch-custom", "k6FracN10LB_mem20K_complexDSP_customSB_22nm.xml"],
    "vtr-designs",
    ["ch_intrinsics", "sha"],
  ],
] as const;
const PARTS = ["quality", "verdicts", "yield"];
const TOLERANCE = 0.01;
/** The repaired chip has about so many broken connections. */
const REPAIRS = 8;

const command = benchCommand("Builds VTR's designs, and has VPR 9 check and time the results")
  .option("--vpr <path>", "VPR 9, for the verdicts")
  .option("--parts <names>", `Some of ${PARTS.join(", ")}`, (names) => names.split(","), PARTS)
  .parse();
const reference = referenceTable("vpr-9-designs");
const { vpr, parts, circuits } = command.opts<{
  vpr?: string;
  parts: string[];
  circuits?: string[];
}>();
const isChosen = (name: string): boolean => circuits?.includes(name) ?? true;
const designs = [...reference.keys()].filter(isChosen);
const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const netlistOf = (design: string, folder = "vtr-designs"): string =>
  dataPath(folder, `${design}.blif`);
const MEANS = { title: "Geometric mean", of: geometricMean };

function quality(): void {
  const arch = dataPath(...FLAGSHIP);
  const rows = designs.map((design) => {
    const { report } = cya<BuildReport>("build", netlistOf(design), "--arch", arch, ...LIKE_VPR);
    const row = reference.get(design) ?? {};
    const ratios = [
      report.clusters / row.clb,
      (report.tracks.min ?? NaN) / row.min_width,
      report.wirelength / row.wirelength,
      report.criticalPathNs / row.critical_path_ns,
    ];
    return [design, ratios] as const;
  });
  console.log(`Ours over VPR 9's recorded figures, on ${basename(arch)}`);
  printResults(
    columns(2, "Logic blocks", "Minimum width", "Wirelength", "Critical path"),
    new Map(rows),
    MEANS,
  );
}

/** Our wirelength and critical path over VPR's, for the base design and then for a repaired chip. */
function verdictsOn(peer: string, arch: string, netlist: string): number[] {
  const [bitstream, folder] = [join(scratch, "design.cyab"), join(scratch, "export")];
  const flow = ["--arch", arch, "--reserved", "20%", "--alternatives", 4, "-o", bitstream];
  const base = cya<BuildReport>("build", netlist, ...flow, "--emit-vpr", folder).report;
  const judge = ({
    wirelength,
    criticalPathNs,
  }: Pick<LoadReport, "wirelength" | "criticalPathNs">): number[] => {
    const theirs = judgeByVpr9(peer, arch, folder, base.tracks.base + base.tracks.reserved);
    const ratios = [
      (wirelength ?? NaN) / theirs.wirelength,
      (criticalPathNs ?? NaN) / theirs.criticalPathNs,
    ];
    if (!(ratios[0] === 1 && Math.abs(ratios[1] - 1) <= TOLERANCE)) process.exitCode = 1;
    return ratios;
  };
  const ofBase = judge(base);
  const chips = ["--rate", REPAIRS / base.wirelength, "--kinds", "wire,switch"];
  const { failedChips } = cya<YieldReport>("yield", bitstream, ...chips, "--chips", 8, "--use", 4)
    .report.points[0];
  const chip = [...Array(8).keys()].find((one) => !failedChips.includes(one)) ?? 0;
  const { report } = cya<LoadReport>(
    "load",
    bitstream,
    ...chips,
    "--chip",
    chip,
    "--emit-vpr",
    folder,
  );
  return [...ofBase, report.repairs.length, ...judge(report)];
}

function verdicts(peer: string): void {
  const cases = [
    [FLAGSHIP, "vtr-designs", designs] as const,
    [DEPOPULATED, "vtr-designs", designs] as const,
    ...OTHERS,
  ];
  const heads = [
    ...columns(4, "Wirelength", "Critical path"),
    ...columns(0, "Repairs"),
    ...columns(4, "Wirelength", "Critical path"),
  ];
  for (const [arch, folder, names] of cases.filter(([, , all]) => all.some(isChosen))) {
    const rows = names
      .filter(isChosen)
      .map((name) => [name, verdictsOn(peer, dataPath(...arch), netlistOf(name, folder))] as const);
    console.log(
      `\nOur figures over VPR's for our export, on ${arch[1]}: the base design, and a repaired chip`,
    );
    printResults(heads, new Map(rows), { title: "Least", of: (values) => Math.min(...values) });
  }
}

function yields(): void {
  const rows = designs.map((design) => {
    const flow = [
      "--arch",
      dataPath(...FLAGSHIP),
      "--width",
      "min",
      "--extra",
      "20%",
      "--reserved",
      "20%",
    ];
    const alternatives = design === "LU8PEEng" ? 8 : 4;
    const { report, peakMegabytes } = cya<YieldReport>(
      "yield",
      netlistOf(design),
      ...flow,
      "--alternatives",
      alternatives,
      "--use",
      4,
      "--rate",
      1e-4,
      "--chips",
      2000,
    );
    const [point] = report.points;
    const { count = 0, yields: [ofLinks = 1] = [] } = report.directLinks ?? {};
    return [design, [100 * point.yield, count, 100 * ofLinks, peakMegabytes]] as const;
  });
  console.log("\nYield in percent at a rate of 1e-4, with 20% reserved and 4 alternatives");
  const heads = [
    ...columns(2, "Yield"),
    ...columns(0, "Direct links"),
    ...columns(2, "Yield of the links"),
    ...columns(0, "Peak MB"),
  ];
  printResults(heads, new Map(rows), { title: "Least", of: (values) => Math.min(...values) });
}

console.log(machine());
if (parts.includes("quality")) quality();
if (parts.includes("verdicts") && vpr) verdicts(vpr);
if (parts.includes("yield")) yields();
rmSync(scratch, { recursive: true });
