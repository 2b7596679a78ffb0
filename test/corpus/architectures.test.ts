import { readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import {
  checkArchitecture,
  readArchitecture,
} from "../../server/src/engine/fabric/read-architecture";
import { Files } from "../../server/src/runtime/host/files";
import { data } from "../support/corpus";

const open = (name) => readArchitecture(valueOrThrow(new Files().text(data("vtr-arch", name))));

test.for(readdirSync(data("vtr-arch")))("%s opens without an error", (name) => {
  const { value, diagnostics } = open(name);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  expect(value).toBeDefined();
});

// The size of a LUT, the outputs and inputs of a cluster, and whether that is a plain one.
test.for([
  ["4lut_sanitized.arch", 4, 1, 4],
  ["4x4lut_sanitized.arch", 4, 4, 10],
  ["k4-n4.xml", 4, 4, 10],
  ["k4-n10.xml", 4, 10, 22],
  ["k4_N4_90nm.xml", 4, 4, 10],
  ["k4_n4_v7_bidir.xml", 4, 4, 10],
  ["k6_N10_40nm.xml", 6, 10, 40],
  ["k6_frac_N10_40nm.xml", 6, 20, 40, false],
  ["k6_frac_N10_frac_chain_mem32K_40nm.xml", 6, 20, 40, false],
])("%s has the cluster that it describes", ([name, luts, outs, ins, isPlain = true]) => {
  const { cluster, tiling } = open(name).value;
  const found = [
    cluster.lutSize,
    cluster.outputs.length,
    cluster.inputs.length,
    tiling?.isPlain ?? true,
  ];
  expect(found).toEqual([luts, outs, ins, isPlain]);
});

// The counts of docs/architectures.md. The variable names folders, as PATH does.
const COLLECTIONS = (process.env.CYA_ARCHITECTURES ?? "").split(delimiter).filter(Boolean);
const FOLDERS = [data("vtr-arch-custom"), data("openfpga-arch"), ...COLLECTIONS];

test.for(FOLDERS)("no architecture under %s has an error", { timeout: 600_000 }, (folder) => {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".xml"));
  const counts = { files: names.length, unsupported: 0 };
  const errors = names.flatMap((name) => {
    const found = checkArchitecture(valueOrThrow(new Files().text(join(folder, name))));
    if (found.some(({ code }) => code === "arch-unsupported")) counts.unsupported++;
    return found
      .filter(({ severity }) => severity === "error")
      .map(({ message }) => `${name}: ${message}`);
  });
  console.log(folder, counts);
  expect([names.length > 0, errors]).toEqual([true, []]);
});

test.for(readdirSync(data("openfpga-arch")))("%s knows all its words, and can be built", (name) => {
  const { value, diagnostics } = readArchitecture(
    valueOrThrow(new Files().text(data("openfpga-arch", name))),
  );
  expect(new Set(diagnostics.map(({ code }) => code))).toEqual(new Set(["arch-simplified"]));
  expect(value).toBeDefined();
});
