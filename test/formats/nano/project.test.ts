import { readFileSync } from "node:fs";
import glob from "fast-glob";
import { expect, test } from "vitest";
import * as z from "zod";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { nanoProjectSchema, parseNanoProject } from "../../../server/src/formats/nano/project";
import { fixed, markChecker } from "../../support/marked";

const check = markChecker("a.nano.json", parseNanoProject);
const fitsSchema = (value) => z.fromJSONSchema(nanoProjectSchema()).safeParse(value).success;

test("the published schema is current, and takes the examples but no mistake", async () => {
  await expect(`${JSON.stringify(nanoProjectSchema(), null, 2)}\n`).toMatchFileSnapshot(
    "../../../schemas/nano.schema.json",
  );
  const examples = glob
    .sync("examples/nano/*.nano.json")
    .map((path) => JSON.parse(readFileSync(path, "utf8")));
  expect(examples.map(fitsSchema)).toEqual([true, true]);
  expect([{ flow: "fast" }, { rate: 2 }, { grids: 4 }].map(fitsSchema)).toEqual([
    false,
    false,
    false,
  ]);
});

test("a value may be written as its flag takes it", () => {
  const project = { netlist: "a.blif", rate: "5%", kinds: "all", regime: "10%,5%,1%" };
  expect(fitsSchema(project)).toBe(true);
  expect(
    valueOrThrow(parseNanoProject({ path: "a", text: JSON.stringify(project) })).options,
  ).toEqual({
    netlist: "a.blif",
    rate: 0.05,
    kinds: ["block", "wire", "crosspoint"],
    regime: [0.1, 0.05, 0.01],
  });
});

test("each mistake is reported where it is", () => {
  expect(fixed(check("bad-setting", '{ "kernel": "k.dot", "«falure»": 0.1 }')[0])).toContain(
    '"failure"',
  );
  check("bad-setting", '«{» "failure": 0.1 }', /names its design/);
  check("bad-setting", '{ "kernel": "k.dot", "version": «2» }', /Update cya/);
  check("bad-setting", '{ "kernel": "k.dot", "failure": «0» }', /between 0 and 1/);
  check("bad-setting", '{ "kernel": "k.dot", "regime": «[0.1, 0.2]» }', /three/);
  check(
    "bad-setting",
    '{ "kernel": "k.dot", "regionFailure": «[0, 0, 0.2, 0.1, 1, 1, 1]» }',
    /must not fall/,
  );
  check("bad-setting", '{ "netlist": "a.blif", "chip": 1, "«defects»": "c" }', /either/);
});
