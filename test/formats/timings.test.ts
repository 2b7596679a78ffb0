import { expect, test } from "vitest";
import { positionAt } from "../../server/src/base/source";
import { parseTimings, writePlan } from "../../server/src/formats/delays/timings";

const PATHS = [
  "x1y1.lut0.ff x1y1.lut1",
  "x1y1.lut0.ff x1y1.lut2.in0@3",
  "x0y1.out0 x0y1.v2 x1y1.in1 x1y1.lut0",
];
const timingsOf = (header, ...cells) =>
  [header, ...cells.map((cell, at) => PATHS[at] + cell)].join("\n");
const read = (text) => parseTimings({ path: "t.csv", text }, PATHS);

test.each([
  ["both edges", timingsOf("path,risePs,fallPs", ",10.5,11", ",,", ",30,31"), [11, NaN, 31]],
  ["one column", timingsOf("Run 3\npath\tDelay (ps)", "\t11", "\tn/a", "\t31"), [11, NaN, 31]],
  [
    "a failed formula before the readings",
    timingsOf("path,note,ps", ",#N/A,11", ",,#DIV/0!,", ",#REF!,31"),
    [11, NaN, 31],
  ],
  [
    "decimal commas",
    timingsOf("Path;Rise (ps);Fall (ps)", ";10,5;11,5", ";#N/A", ';30;"31"').replaceAll(
      "\n",
      "\r\n",
    ),
    [11.5, NaN, 31],
  ],
])("timings may have %s", (_, text, fall) => {
  expect([...read(text).value.fall]).toEqual(fall);
});

test.each([
  [
    "timings-mismatch",
    2,
    'word 2 is "x1y1.lut3.in0@3"',
    timingsOf("path,ps", ",1", ",2", ",3").replace("lut2", "lut3").replace("in1", "in2"),
  ],
  ["timings-mismatch", 2, "end after 2 paths", timingsOf("path,ps", ",1", ",2")],
  [
    "timings-mismatch",
    4,
    "only 3 paths",
    `${timingsOf("path,ps", ",1", ",2", ",3")}\n${PATHS[0]},4`,
  ],
  ["timings-syntax", 2, "above 0", timingsOf("path,ps", ",1", ",-2", ",3")],
  ["timings-syntax", 1, "only 2 columns", timingsOf("path,ps", ",1,5", ",2", ",3")],
  ["timings-syntax", 1, "thousands", timingsOf("path;ps", ";1,500", ";2", ";3")],
  ["timings-syntax", 0, "need a header", timingsOf("test,ps", ",1")],
  ["timings-syntax", 0, "version 1", "# cya-plan 2\npath,ps"],
  [
    "too-few-readings",
    0,
    "Fill in",
    writePlan(
      PATHS.map((path) => ({ path })),
      "Empty",
    ),
  ],
])("%s is reported once, on line %i: %s", (code, line, words, text) => {
  const found = read(text).diagnostics.map((one) => [
    one.code,
    positionAt(one.source, one.span.start).line,
    one.message,
  ]);
  expect(found).toEqual([[code, line, expect.stringContaining(words)]]);
});
