// What `--emit-vpr` writes is read again by the importer of VPR's results, which shares no code with the packer.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { wirelength } from "../../../server/src/engine/cad/design";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import { Loader } from "../../../server/src/engine/cya/loader";
import { DefectTester } from "../../../server/src/engine/cya/tester";
import { routedDesign } from "../../../server/src/runtime/build/build";
import { exportVpr } from "../../../server/src/runtime/build/export-vpr";
import { Files } from "../../../server/src/runtime/host/files";
import { openDesign } from "../../../server/src/runtime/open/design-input";
import { cya, scratch } from "../../support/cli";
import { buildOf, example, fabricText, QUIET } from "../../support/designs";
import { smallVtr, SPARSE, UNEVEN_LUT } from "../../support/tiled";

function reimported(folder, fabric, keys = ["net", "place", "route", "rrGraph"]) {
  const paths = keys.map((key) => [
    key,
    join(folder, `design.${key === "rrGraph" ? "rr_graph.xml" : key}`),
  ]);
  const settings = { arch: "fabric.xml", reserved: 0, ...Object.fromEntries(paths) };
  const opened = openDesign(
    join(folder, "design.blif"),
    settings,
    new Files([{ path: "fabric.xml", text: fabric }]),
  );
  expect(opened.diagnostics.filter(({ severity }) => severity !== "info")).toEqual([]);
  return routedDesign(valueOrThrow(opened), QUIET);
}

const figuresOf = (design) => [
  wirelength(design),
  routedTiming(design).criticalPath.toPrecision(5),
];

/**
 * Three-input LUTs in a ring of flip-flops, with an input that is an output too, and two ports on one net.
 * Three gates stand apart, so that their clusters have a LUT to move to.
 */
const RING = [
  ".model ring\n.inputs a b unused i0 i1 i2\n.outputs a y z one o0 o1 o2",
  ...[0, 1, 2].map((at) => `.names i${at} o${at}\n0 1`),
  ...Array.from(
    { length: 12 },
    (_, at) =>
      `.names q${(at + 11) % 12} n${((at + 12 - (at % 3 ? 1 : 3)) % 12) * Number(at > 2)} ${at % 2 ? "a" : "b"} m${at}\n101 1\n010 1\n.latch m${at} q${at} 0\n.names q${at} b n${at}\n10 1\n01 1`,
  ),
  ".names n11 y\n1 1\n.names n11 z\n1 1\n.names one\n1\n.end\n",
].join("\n");

describe.for([
  ["hard blocks", example("filter"), fabricText("k6-n8-hard")],
  [
    "plain clusters with uneven LUTs",
    RING,
    smallVtr(UNEVEN_LUT, [/name="O" num_pins="2"/g, '$& equivalent="instance"']),
  ],
  ["a sparse crossbar", RING, smallVtr(SPARSE, UNEVEN_LUT)],
])("an export on %s", async ([, blif, fabric]) => {
  const built = await buildOf(blif, { alternatives: 6, reserved: 12 }, fabric);
  const { bitstream } = built;

  test("has our wirelength and critical path", () => {
    const folder = scratch()();
    exportVpr(new Files(), folder, bitstream, built.fabric);
    expect(figuresOf(reimported(folder, fabric))).toEqual(figuresOf(bitstream));
    expect(reimported(folder, fabric, ["net", "place"]).packing.length).toBe(
      bitstream.packing.length,
    );
  });

  test("of a repaired chip has that chip's, with its LUTs moved and copied", () => {
    const loader = new Loader(bitstream);
    const model = { level: { rate: 0.01 }, kinds: ["wire", "lut"], seed: 1 };
    let [exported, moved] = [0, 0];
    for (let chip = 0; chip < 200 && (exported < 3 || moved < 2); chip++) {
      const { failure, repairs } = loader.load(
        new DefectTester(bitstream.graph, simulatedChip(model, chip)),
        6,
      );
      const hasMove = repairs.some((episode) => episode.at(-1).path[0] !== episode[0].path[0]);
      if (failure || repairs.length === 0 || (exported >= 3 && !hasMove)) continue;
      const folder = scratch()();
      exportVpr(new Files(), folder, bitstream, built.fabric, loader.configuration);
      expect(figuresOf(reimported(folder, fabric))).toEqual(
        figuresOf({ ...bitstream, paths: loader.configuration.paths() }),
      );
      [exported, moved] = [exported + 1, moved + Number(hasMove)];
    }
    expect(Math.min(exported, moved)).toBeGreaterThan(1);
  });
});

test("the command line writes five files, or says why it cannot", () => {
  const folder = join(scratch()(), "for vpr");
  const project = "examples/filter/filter.cya.json";
  expect(cya("load", project, "--chip", 1, "--emit-vpr", folder).status).toBe(0);
  expect(readFileSync(join(folder, "design.blif"), "utf8")).toContain(".subckt multiply");
  expect(
    ["net", "place", "route", "rr_graph.xml"].every((kind) =>
      existsSync(join(folder, `design.${kind}`)),
    ),
  ).toBe(true);
  expect(cya("build", "examples/counter/counter.cya.json", "--emit-vpr", folder).stderr).toMatch(
    /only architectures in VTR's dialect/,
  );
});
