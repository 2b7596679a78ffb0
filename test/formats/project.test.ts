import { expect, test } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { parseProject, projectSchema } from "../../server/src/formats/project/project";
import { mergeSettings, parseSetting, trackCount } from "../../server/src/formats/project/settings";
import { fixed, markChecker } from "../support/marked";

const check = markChecker("a.cya.json", parseProject);
const project = (settings) => `{ "netlist": "a.blif", ${settings} }`;

test("the published schema is current (vitest --update rewrites it)", async () => {
  await expect(`${JSON.stringify(projectSchema(), null, 2)}\n`).toMatchFileSnapshot(
    "../../schemas/project.schema.json",
  );
});

test("comments, a last comma and the text of a flag are accepted", () => {
  const text = project(
    '// why\n "rate": "0.01%", /* all */ "kinds": "Wire, LUT", "width": "MIN", "version": "1",',
  );
  expect(valueOrThrow(parseProject({ path: "a.cya.json", text }))).toMatchObject({
    netlist: ["a.blif"],
    settings: { rate: 1e-4, kinds: ["wire", "lut"], width: "min" },
  });
});

test.each([
  ["json-syntax", '{ "netlist": "a.blif" «"seed"»: 1 }', "Comma expected"],
  ["json-syntax", project('"rate": 0,«5»'), "decimal comma"],
  ["json-syntax", '{ "netlist": «"my\\design.blif"» }', "In a path"],
  ["json-syntax", "«[1]»", "Expected an object"],
  ["json-syntax", "«»", "empty"],
  ["json-syntax", project('"width": «min»'), '"min" is not JSON'],
  ["bad-setting", "«{»}", "names its BLIF file"],
  ["bad-setting", '{ "netlist": «3» }', "names its BLIF file"],
  ["bad-setting", '{ "netlist": «"designs\\new.blif"» }', "In a path"],
  ["bad-setting", project('"seed": 1, "«seed»": 2'), "twice"],
  ["bad-setting", project('"«__proto__»": {}'), "Unknown setting"],
  ["bad-setting", project('"version": «2»'), "Update cya"],
  ["bad-setting", project('"rate": 0.1, "«density»": 1'), "either"],
  ["bad-setting", project('"rate": «"0,5"»'), "0.5"],
  ["bad-setting", project('"targetYield": «99»'), "99%"],
  ["bad-setting", project('"width": «"50%"»'), "1 to 1000"],
  ["bad-setting", project('"width": «1001»'), "1 to 1000"],
  ["bad-setting", project('"alternatives": «257»'), "0 to 256"],
  ["bad-setting", project('"chips": «1e8»'), "1 to 10000000"],
  ["bad-setting", project('"sigma": «0.15»'), "0 to 0.1 volts"],
  ["bad-setting", project('"kinds": «[]»'), "some of wire"],
  ["past-limit", `${"[".repeat(200)}«[»`, "200 levels"],
])("%s: %s", check);

test("a mistyped setting is corrected", () => {
  const [found] = check("bad-setting", project('"«alternative»": 4'), "Did you mean");
  expect(fixed(found)).toBe(project('"alternatives": 4'));
});

test.each(["1e-4", "1E-04", "0.0001", ".0001", "0.01%", "0.01 %", " +1e-4 "])(
  "the rate %j is exactly 1e-4",
  (text) => expect(parseSetting("rate", text)).toEqual({ value: 1e-4 }),
);

test.each(["", "%", "0x0", "1e", "NaN", "Infinity", "-1e-4", "1/2", "101%"])(
  "%j is no rate",
  (text) => expect(parseSetting("rate", text)).toHaveProperty("problem"),
);

test("a later density replaces an earlier rate", () => {
  const merged = mergeSettings({ rate: 0.1, seed: 5 }, { density: 2, seed: undefined });
  expect([merged.rate, merged.density, merged.seed]).toEqual([undefined, 2, 5]);
});

test("a share of the tracks is rounded up, but not by a float's error", () => {
  expect([
    trackCount("20%", 31, 1),
    trackCount("20%", 31, 2),
    trackCount("1.1%", 1000, 1),
    trackCount(3, 31, 2),
  ]).toEqual([7, 8, 11, 3]);
});
