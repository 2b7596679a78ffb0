import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as z from "zod";
import { publishedStudySchema, readStudy } from "../../../server/src/analyses/studies";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { Files } from "../../../server/src/runtime/host/files";
import { findDesigns } from "../../../server/src/runtime/sweep/designs";
import { planSweep } from "../../../server/src/runtime/sweep/plan";
import { variantsOf } from "../../../server/src/runtime/sweep/variants";
import { markChecker } from "../../support/marked";

const check = markChecker("a.study.json", readStudy);
const study = (rest) => `{ "designs": ["a.blif"], "analysis": "yield", ${rest} }`;
const variants = (rest) => variantsOf(valueOrThrow(readStudy({ path: "a", text: study(rest) })));

test("the published schema is current (vitest --update rewrites it)", async () => {
  await expect(`${JSON.stringify(publishedStudySchema(), null, 2)}\n`).toMatchFileSnapshot(
    "../../../schemas/study.schema.json",
  );
});

test.each([
  [study('"options": {"«chipsed»": 1}'), 'Did you mean "chipSeed"'],
  [study('"vary": {"«__proto__»": [1]}'), "Unknown setting"],
  [study('"options": {"chip-seed": 1, "«chipSeed»": 2}'), "twice"],
  [study('"options": {"seed": 1}, "vary": {"«seed»": [2]}'), "twice"],
  [study('"vary": {"seed": [1]}, "cases": [{"«seed»": 2}]'), "twice"],
  [study('"vary": {"rate": [1e-4, «"0.01%"»]}'), "twice"],
  [study('"cases": [{"seed": 2}, «{"seed": 2}»]'), "Two cases"],
  [study('"vary": {"rate": [«2»]}'), "0 to 1"],
  [study('"vary": {"seed": «[]»}'), "one value or more"],
  [study('"vary": {"seed": «3»}'), "one value or more"],
  [study('"options": {"seed": «[1, 2]»}'), '"vary"'],
  [study('"options": {"rate": «"0,001"»}'), "comma"],
  [study('"options": {"rate": 0.1, "density": «5»}'), "either"],
  [study('"options": {"«vdd»": 0.5}'), "yield analysis does not take"],
  [
    '{"designs": ["a.blif"], "analysis": "energy", "options": {"methods": [«"cia"»]}}',
    "some of nominal",
  ],
  [study('"options": {"jobs": «0»}'), "whole number"],
  [study('"options": «[]»'), "{ and }"],
  [study('"version": «2»'), "Update cya"],
  ['{"designs": «[]», "analysis": "yield"}', "lists its files"],
  ['«{»"designs": ["a.blif"]}', '"analysis" is'],
])("%s is refused", (marked, says) => void check("bad-setting", marked, says));

test("flags multiply, cases change together, and lists share one pass", () => {
  const found = variants(`
    "options": {"chip-seed": 7, "use": "0,2", "kinds": ["wire", "lut"]},
    "vary": {"seed": [1, 2], "rate": ["1%", 0.1]},
    "cases": [{"extra": 0, "reserved": 4}, {"name": "all extra", "extra": 4, "reserved": 0}]`);
  expect(found.map(({ choices }) => choices)).toEqual([
    { case: "extra 0, reserved 4", seed: 1 },
    { case: "extra 0, reserved 4", seed: 2 },
    { case: "all extra", seed: 1 },
    { case: "all extra", seed: 2 },
  ]);
  expect(found[3].lists).toEqual({ rate: [0.01, 0.1], use: [0, 2] });
  expect(found[3].flags).toEqual({
    seed: 2,
    extra: 4,
    reserved: 0,
    chipSeed: 7,
    kinds: ["wire", "lut"],
  });
});

test("a study too large to run is refused at once", () => {
  const values = JSON.stringify([...Array(200).keys()]);
  const vary = `"vary": {"seed": ${values}, "chipSeed": ${values}, "extra": ${values}}`;
  expect(() => variants(vary)).toThrow("10,000 combinations");
});

test.each(readdirSync("examples/studies"))("%s fits the schema, and plans", (name) => {
  const path = `examples/studies/${name}`;
  const text = readFileSync(path, "utf8");
  expect(
    z.fromJSONSchema(publishedStudySchema()).safeParse(JSON.parse(text)).error,
  ).toBeUndefined();
  const ready = valueOrThrow(readStudy({ path, text }));
  const plan = planSweep(ready, findDesigns(ready, "examples/counter"), {}, new Files());
  expect(plan.failures).toEqual([]);
  expect(plan.runs.length).toBeGreaterThan(0);
});
