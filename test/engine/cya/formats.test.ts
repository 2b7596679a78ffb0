import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import {
  bitstreamFromPacked,
  bitstreamFromText,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../server/src/engine/cya/stored/bitstream-file";
import { graphFingerprint } from "../../../server/src/engine/fabric/fingerprint";
import { isWire, targetsOf } from "../../../server/src/engine/fabric/graph";
import { Files } from "../../../server/src/runtime/host/files";
import { openDesign } from "../../../server/src/runtime/open/design-input";
import { buildOf, fabricText, randomBlif } from "../../support/designs";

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
