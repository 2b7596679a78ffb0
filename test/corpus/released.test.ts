// What each release stored, and the results and JSON fields that it promised.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cyaIn, scratch } from "../support/cli";
import { data } from "../support/corpus";

/** Every value at a path such as `points[].loaded`, or the one value if the path has no list. */
function valueAt(json, path) {
  const values = path
    .split(".")
    .reduce((found, step) => found.flatMap((item) => stepInto(item, step)), [json]);
  return path.includes("[]") ? values : values[0];
}

function stepInto(item, step) {
  const value = item?.[step.replace("[]", "")];
  return step.endsWith("[]") ? (value ?? []) : [value];
}

describe.each(readdirSync(data("..", "released")))("the release %s", (release) => {
  const path = scratch();
  cpSync(data("..", "released", release), path(), { recursive: true });
  const cases = JSON.parse(readFileSync(path("expected.json"), "utf8"));

  test.each(cases)("cya $args", ({ args, status, values, fields }) => {
    const run = cyaIn(path(), ...args.split(" "), "--json");
    expect(run.status, run.stderr).toBe(status);
    const { json } = run;
    const found = Object.keys(values).map((field) => [field, valueAt(json, field)]);
    expect(Object.fromEntries(found)).toEqual(values);
    const isPresent = (field) =>
      [valueAt(json, field)].flat(1).some((value) => value !== undefined);
    const isEmptyList = (field) => valueAt(json, field)?.length === 0 && !field.includes("[]");
    expect(fields.filter((field) => !isPresent(field) && !isEmptyList(field))).toEqual([]);
  });

  test("its study runs into its sweep's folder, and gives the same columns", () => {
    const header = () => readFileSync(path("sweep/results.csv"), "utf8").split("\n")[0];
    const before = header();
    const { status, stderr } = cyaIn(path(), "sweep", "s.study.json", "-o", "sweep");
    expect(status, stderr).toBe(0);
    expect(header()).toBe(before);
  });
});
