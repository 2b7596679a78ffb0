import { describe, expect, test } from "vitest";
import { geometricMean } from "../../server/src/base/statistics";
import { conventionalBits, cyaBits, loadSeconds } from "../../server/src/engine/cya/costs";
import { DEFECT_KINDS } from "../../server/src/formats/resource-name";
import { cya, scratch } from "../support/cli";
import { areEquivalent, data, reference } from "../support/corpus";

const CIRCUITS = ["tseng", "ex5p", "alu4", "des"];
const at = scratch();

test.each([
  ["vpr-4.30", "mcnc-k4", "arch/k4-n4-full.arch"],
  ["vpr-9", "mcnc-k6", "vtr-arch/k6_N10_40nm.xml"],
])("width, wirelength and delay are within 10%% of %s", (peer, folder, arch) => {
  const ratios = reference(peer)
    .filter(({ design }) => CIRCUITS.includes(design))
    .map((row) => {
      const { json } = cya(
        "build",
        data(folder, `${row.design}.blif`),
        "--arch",
        data(arch),
        "--width",
        "min",
        "--extra",
        "20%",
        "--alternatives",
        0,
        "--json",
      );
      return [
        json.tracks.min / row.min_width,
        json.wirelength / row.wirelength,
        json.criticalPathNs / row.critical_path_ns,
      ];
    });
  for (const measure of [0, 1, 2])
    expect(geometricMean(ratios.map((row) => row[measure]))).toBeLessThan(1.1);
});

test.each(CIRCUITS)("%s yields as the dissertation's Table 4.2 or better", (circuit) => {
  const setting = [
    "--arch",
    data("arch/k4-n4-full.arch"),
    "--width",
    "min",
    "--reserved",
    "20%",
    "--rate",
    "1e-4",
    "--chips",
    1000,
  ];
  const { points, resourcesInUse } = cya(
    "yield",
    data("mcnc-k4", `${circuit}.blif`),
    ...setting,
    "--use",
    "0,1,4",
    "--json",
  ).json;
  expect(Math.abs(points[0].yield - (1 - 1e-4) ** resourcesInUse)).toBeLessThan(0.05);
  expect(points[1].yield).toBeGreaterThan(0.975);
  expect(points[2].yield).toBeGreaterThan(0.998);
});

describe("ABC proves", () => {
  function check(source, design, chipFlags) {
    const load = (chip, ...flags) =>
      cya(
        "load",
        design,
        "--chip",
        chip,
        ...chipFlags,
        ...flags,
        "--emit-blif",
        at("back.blif"),
        "--json",
      ).json;
    const chip = [...Array(20).keys()].find((number) => {
      const { loaded, repairs } = load(number);
      return loaded && repairs.length > 2;
    });
    expect(chip).toBeDefined();
    expect(areEquivalent(source, at("back.blif"))).toBe(true);
    load(chip, "--loader", "conventional");
    expect(areEquivalent(source, at("back.blif"))).toBe(false);
  }

  test.each([
    ["alu4", "arch/k4-n4-full.arch"],
    ["tseng", "arch/k4-n4-sparse.arch"],
    ["diffeq", "vtr-arch/4x4lut_sanitized.arch"],
    ["ex5p", "vtr-arch/4lut_sanitized.arch"],
  ])("%s on %s equal to its source once repaired, and different if not", (circuit, arch) => {
    const source = data("mcnc-k4", `${circuit}.blif`);
    expect(
      cya("build", source, "--arch", data(arch), "--reserved", 8, "-o", at("a.cyab")).status,
    ).toBe(0);
    check(source, at("a.cyab"), ["--rate", "4e-4"]);
  });

  test.each([...DEFECT_KINDS, "all"])("the same for defects of the kind %s", (kind) => {
    const source = data("mcnc-k6/tseng.blif");
    const flags = ["--arch", data("arch/k6-n8-spares.xml"), "--reserved", 16, "--kinds", kind];
    check(source, source, [
      ...flags,
      "--rate",
      kind === "all" ? 1e-3 : kind === "lut" ? 2e-2 : 4e-3,
    ]);
  });
});

test("the cost equations give every row of Tables 4.4 and 4.5", () => {
  const [sizes, times] = ["4.4", "4.5"].map(
    (table) => new Map(reference(`rubin-table-${table}`).map((row) => [row.design, row])),
  );
  const designs = reference("rubin-table-4.2");
  expect(designs).toHaveLength(20);
  for (const { design, side, tracks, connections } of designs) {
    const [size, time] = [sizes.get(design), times.get(design)];
    const fabric = {
      segmentLength: 4,
      inputs: 10,
      outputs: 4,
      inputFlexibility: 1,
      outputFlexibility: 1,
    };
    const costs = {
      ...fabric,
      tiles: side ** 2,
      tracks,
      connections,
      pathLength: size.path_length,
    };
    const kilobits = [conventionalBits(costs), cyaBits(costs, 1), cyaBits(costs, 40)].map((bits) =>
      Math.ceil(bits / 1024),
    );
    expect(kilobits, design).toEqual([size.conventional_kbits, size.cya1_kbits, size.cya40_kbits]);
    const { conventional, randomAccess, frames } = loadSeconds(costs, {
      pathsTried: time.paths_tried,
      lengthTried: time.length_tried,
    });
    const roundedUp = (seconds, digits) =>
      Math.ceil(seconds * 10 ** (3 + digits) - 1e-6) / 10 ** digits;
    expect(
      [roundedUp(conventional, 3), roundedUp(randomAccess, 3), roundedUp(frames, 0)],
      design,
    ).toEqual([time.conventional_ms, time.random_ms, time.frame_ms]);
  }
});
