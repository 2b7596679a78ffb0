import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { jsonSchemaOf } from "../../server/src/formats/json-shape";
import {
  parseProcess,
  PROCESS_PRESETS,
  PROCESS_SHAPE,
  writeProcess,
} from "../../server/src/formats/process/process";
import { edited, fixed, markChecker } from "../support/marked";

const SAMPLE = readFileSync("examples/plan/made-up.process.json", "utf8");
const check = markChecker("a.process.json", parseProcess);
const read = (text) => valueOrThrow(parseProcess({ path: "a.process.json", text }));

test("the published schema is current (vitest --update rewrites it)", async () => {
  const schema = jsonSchemaOf("CYA process", PROCESS_SHAPE);
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    "../../schemas/process.schema.json",
  );
});

test("sections and some constants may be left out, and every preset is a valid file", () => {
  expect(read("{}").logicalEffort).toBeUndefined();
  expect(read(SAMPLE).logicalEffort).toMatchObject({ tapsPerTile: 2, fixedArea: 10 });
  for (const preset of PROCESS_PRESETS.values())
    expect(read(JSON.stringify(preset))).toEqual(preset);
});

test.each([
  ['"version": 1', '"version": «2»', "Update cya"],
  ['"tauPs": 6', '"tauPs": «0»', "from 0.001 to"],
  ['"tauPs": 6', '"tauPs": «1e999»', "Expected a number"],
  ['"tauPs": 6', '"tauPs": «"6,5"»', "decimal comma"],
  ['"tauPs": 6', '"tauPs": «"6"»', "without quotes"],
  ['{ "g": 4, "p": 6 }', '«{» "g": 4 }', 'needs "p"'],
  ['{ "g": 4, "p": 6 }', "«[4, 6]»", "an object"],
  ['"wireOhms": 120', '"wireOhms": 120, "«wireOhms»": 1', "twice"],
  ['"version": 1', '"«__proto__»": 1', "Unknown"],
])("%s written as %s is refused in place", (from, to, says) => {
  check("bad-setting", edited(SAMPLE, from, to), says);
});

test("a mistyped key is one finding, with its fix", () => {
  const [found] = check("bad-setting", edited(SAMPLE, "tristate", "«tristat»"), "Did you mean");
  expect(fixed(found)).toBe(SAMPLE);
});

const GRADED = readFileSync("examples/spatial/graded.process.json", "utf8");

test.each([
  ['"name": "yy"', '"name": "«centre9»"', "Expected a template"],
  ['"dieSigma": 0.03', '"dieSigma": «3»', "from 0 to 1"],
  ["[0, 0.0004, 0]", "«[0, 0.0004]»", "3 rows of 3 numbers"],
  ["[0.0009, 0, 0]", "[0.0009, «0.0001», 0]", "symmetric"],
  [/\[\s*\[0.0009[^]*?\]\s*\]/, "«[[1, 2, 0], [2, 1, 0], [0, 0, 1]]»", "negative variance"],
  ['"alpha": 2', '"alpha": «0»', "from 0.01"],
])("in the sections of chips, %s written as %s is refused in place", (from, to, says) => {
  check("bad-setting", edited(GRADED, from, to), says);
});

test("a process that is written is read back the same", () => {
  const { variation, clustering } = read(GRADED);
  expect(read(writeProcess({ variation, clustering }))).toEqual({ variation, clustering });
});
