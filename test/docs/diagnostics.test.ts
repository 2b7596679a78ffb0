// docs/diagnostics.md is made from the rules in the source. `npx vitest run test/docs -u` rewrites it.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import glob from "fast-glob";
import { expect, test } from "vitest";

const SECTIONS = {
  "Any file": ["FILE_RULES", "TEXT_RULES", "LIMIT_RULES"],
  Netlists: ["BLIF_RULES", "NETLIST_RULES"],
  Verilog: ["VERILOG_RULES"],
  "Timing constraints": ["SDC_RULES"],
  Architectures: ["ARCH_RULES", "XML_RULES"],
  "Projects and studies": ["JSON_RULES"],
  "Defect maps": ["DEFECTS_RULES", "DEFECT_MAP_RULES"],
  "Delay maps and symmetry": ["DELAYS_RULES", "SYMMETRY_RULES"],
  "Wirings of spares": ["WIRING_RULES"],
  Bitstreams: ["BITSTREAM_RULES", "PATH_RULES"],
  "Results of VPR": ["VPR_RULES"],
  Nanofabrics: ["KERNEL_RULES", "GRID_RULES", "NANO_DEFECTS_RULES"],
  "Caches and traces": ["FAULT_LIST_RULES", "TRACE_RULES", "SYMBOL_RULES"],
  Analysis: ["DESIGN_RULES", "ROUTED_RULES", "NET_RULES"],
};

test("the manual lists every diagnostic, each under a code of its own", async () => {
  const files = glob
    .sync("server/src/**/*.ts")
    .filter((file) => readFileSync(file, "utf8").includes("= defineRules("));
  const modules = await Promise.all(files.map((file) => import(resolve(file))));
  const tables = Object.fromEntries(
    modules.flatMap(Object.entries).filter(([name]) => name.endsWith("_RULES")),
  );
  expect(Object.keys(tables).sort()).toEqual(Object.values(SECTIONS).flat().sort());
  const codes = Object.values(tables).flatMap(Object.keys);
  expect(codes).toEqual([...new Set(codes)]);

  const sections = Object.entries(SECTIONS).map(([title, names]) => {
    const rows = names
      .flatMap((name) => Object.values(tables[name]))
      .map(({ code, severity, summary }) => `| \`${code}\` | ${severity} | ${summary} |\n`);
    return `\n## ${title}\n\n| Code | Severity | Meaning |\n|---|---|---|\n${rows.join("")}`;
  });
  const opening =
    "# Diagnostics\n\nThe editor and `cya check` report the same findings, under codes that do not change. An error stops the analysis, and makes a command exit with 1.\n";
  await expect(opening + sections.join("")).toMatchFileSnapshot("../../docs/diagnostics.md");
});
