import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import { listDefects } from "../../../server/src/engine/chip/defect-map";
import {
  bitstreamFromPacked,
  bitstreamFromText,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../server/src/engine/cya/stored/bitstream-file";
import { buildGraph } from "../../../server/src/engine/fabric/build-graph";
import { graphFingerprint } from "../../../server/src/engine/fabric/fingerprint";
import { isWire, targetsOf } from "../../../server/src/engine/fabric/graph";
import { readArchitecture } from "../../../server/src/engine/fabric/read-architecture";
import { DEFECT_KINDS, resourceName } from "../../../server/src/formats/resource-name";
import { Files } from "../../../server/src/runtime/host/files";
import { readDefectMap } from "../../../server/src/runtime/load/defect-maps";
import { openDesign } from "../../../server/src/runtime/open/design-input";
import { buildOf, fabricText, randomBlif } from "../../support/designs";
import { customBoxes, everyTurn, smallVtr } from "../../support/tiled";

const VTR = readFileSync("test/formats/small-vtr.xml", "utf8");
const BLIF = randomBlif(3, 12, 3);
const RELEASED = "test/released/format-1/uart-vtr.cyab";

/** As the text form and the packed one state it. */
const formatsOf = (built) => [
  Number(/\d+/.exec(bitstreamToText(built))),
  Buffer.from(bitstreamToPacked(built)).readUInt32LE(4),
];

test.for([
  ["VTR", 2, VTR],
  ["VPR 5", 1, fabricText("k6-n8-spares")],
  ["VPR 4.3", 1, fabricText("k4-n4-full")],
])("the dialect of %s gets format %i, which opens again", async ([, format, fabric]) => {
  const built = await buildOf(BLIF, { alternatives: 2 }, fabric);
  expect(formatsOf(built)).toEqual([format, format]);
  const text = bitstreamToText(built);
  const opened = [
    bitstreamFromText({ path: "a.cya", text }),
    bitstreamFromPacked("a.cyab", bitstreamToPacked(built)),
  ];
  expect(opened.map((one) => bitstreamToText(valueOrThrow(one)))).toEqual([text, text]);
});

test("a released bitstream of VTR's dialect stays at format 1, and suits its architecture", () => {
  const opened = valueOrThrow(bitstreamFromPacked("a.cyab", readFileSync(RELEASED)));
  expect(formatsOf(opened)).toEqual([1, 1]);
  const files = new Files([{ path: "a.xml", text: opened.fabric.text }]);
  expect(openDesign(RELEASED, { arch: "a.xml" }, files).value).toBeDefined();
});

test("only the fingerprint of format 2 shows two switches that have changed places", async () => {
  const { graph } = (await buildOf(BLIF, { alternatives: 0 }, VTR)).bitstream;
  const prints = () => [1, 2].map((format) => graphFingerprint(graph, format));
  const before = prints();
  const wire = graph.site.findIndex(
    (_, at) => isWire(graph, at) && targetsOf(graph, at).length > 1,
  );
  targetsOf(graph, wire).subarray(0, 2).reverse();
  expect(prints().map((print, at) => print === before[at])).toEqual([true, false]);
});

test("a defect map of the graph of format 1 opens on the new one, and a mistake in it does not", async () => {
  const fabric = smallVtr(
    ...customBoxes(
      everyTurn("t+1"),
      'num_conns="from" from_type="L2" to_type="L2" from_switchpoint="0" to_switchpoint="0"',
    ),
  );
  const { bitstream } = await buildOf(BLIF, { alternatives: 0, width: 24 }, fabric);
  const { grid, tracks } = bitstream.graph;
  const released = valueOrThrow(readArchitecture({ path: "a.xml", text: fabric }, { storedIn: 1 }));
  const model = { kinds: DEFECT_KINDS, level: { rate: 0.05 }, seed: 1 };
  const names = listDefects(buildGraph(released, grid, tracks), simulatedChip(model, 0));
  const text = names.map(resourceName).join("\n");

  const { value, diagnostics } = readDefectMap({ path: "a.defects", text }, bitstream);
  expect(new Set(diagnostics.map(({ code }) => code))).toEqual(new Set(["former-resource"]));
  expect(value.length).toBe(names.length - diagnostics.length);
  const mistaken = readDefectMap({ path: "a.defects", text: "x1y1.h0>x1y1.h1" }, bitstream);
  expect(mistaken.diagnostics.map(({ code }) => code)).toEqual(["unknown-resource"]);
});
