import { expect, test } from "vitest";
import { range } from "../../server/src/base/arrays";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { jsonSchemaOf } from "../../server/src/formats/json-shape";
import {
  parseWiring,
  WIRING_LIMITS,
  WIRING_SHAPE,
  writeWiring,
} from "../../server/src/formats/wiring/wiring-file";
import { markChecker } from "../support/marked";

const check = markChecker("a.wiring.json", parseWiring);
const read = (text) => valueOrThrow(parseWiring({ path: "a.wiring.json", text }));

test("the published schema is current (vitest --update rewrites it)", async () => {
  const schema = jsonSchemaOf("CYA spare wiring", WIRING_SHAPE);
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    "../../schemas/wiring.schema.json",
  );
});

test("what is written reads back, at the limits too", () => {
  const { nodes, spares: most, edges } = WIRING_LIMITS;
  const large = range(0, most).map((spare) =>
    range(0, edges / most).map((at) => (spare + at) % nodes),
  );
  for (const [settings, spares] of [
    [{ k: 2, labels: 3, t: 1, scenario: "A", labelling: [2, 0] }, [[1], [0, 1]]],
    [{ k: 1, labels: 1 }, []],
    [{ k: nodes, labels: 2, t: 0, labelling: Array(nodes).fill(0) }, large],
  ])
    expect(read(writeWiring(settings, spares))).toMatchObject({ ...settings, spares });
});

test.each([
  ["bad-setting", '«{» "k": 2 }', 'needs "spares"'],
  ["bad-setting", '{ "k": «0», "spares": [] }', "from 1 to 1000"],
  ["bad-setting", '{ "k": 2, "spares": [«0»] }', "a list"],
  ["bad-setting", '{ "k": 2, "spares": [[«0.5»]] }', "a whole number"],
  ["bad-setting", '{ "k": 2, "spares": [], "scenario": «"D"» }', "one of A, B, C"],
  ["bad-wiring", '{ "k": 2, "spares": [[1, «2»]] }', "from 0 to 1"],
  ["bad-wiring", '{ "k": 2, "spares": [[1, «1»]] }', "already"],
  ["bad-wiring", '{ "k": 2, "spares": [], "scenario": «"A"» }', "needs a labelling"],
  ["bad-wiring", '{ "k": 2, "spares": [], "labelling": «[0]» }', "1 label for 2 nodes"],
  ["bad-wiring", '{ "k": 2, "spares": [], "labelling": «[0, 2]» }', "from 0 to 1"],
  [
    "bad-wiring",
    '{ "k": 1, "spares": [], "scenario": "C", "labelling": «[0]» }',
    "Only scenario A",
  ],
  ["unused-spare", '{ "k": 2, "spares": [[0], «[]»] }', "no node"],
])("%s: %s", check);

test("too many spares are refused", () => {
  check("past-limit", `{ "k": 1, "spares": «[»${Array(2001).fill("[0]")}] }`, "2,000 spares");
});
