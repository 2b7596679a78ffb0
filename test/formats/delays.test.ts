import { describe, expect, test } from "vitest";
import { DELAYS } from "../../server/src/editor/language/support/delays";
import { PROCESS } from "../../server/src/editor/language/support/process";
import { isDelayMap, parseDelays, writeDelays } from "../../server/src/formats/delays/delays";
import { labelText, ratiosOf } from "../../server/src/formats/delays/ratios";
import { Findings } from "../../server/src/formats/findings";
import { markChecker } from "../support/marked";

function parse(source) {
  const findings = new Findings(source);
  return { ...parseDelays(findings), diagnostics: findings.diagnostics };
}

function read(text) {
  const { readings, diagnostics } = parse({ path: "a.delays", text });
  expect(diagnostics.map(({ message }) => message)).toEqual([]);
  const ratios = ratiosOf(readings);
  return readings.map(
    ({ label, x, y }, at) => `${labelText(label)} ${x},${y} ${ratios[at].toFixed(3)}`,
  );
}

const check = markChecker("a.delays", parse);

test.each([
  [
    "the plain form",
    "# cya-delays 1\nchip,resource,ps,nominalPs\n7,x3y4,412.8,400\n7,x5y4,380,400\n",
  ],
  [
    "semicolons and decimal commas",
    "chip;resource;ps;nominalPs\r\n7;x3y4;412,8;400\r\n7;x5y4;380;400",
  ],
  ["tabs, with the place last", "chip\tratio\tresource\n7\t1,032\tx3y4\n7\t0,95\tx5y4\n"],
  ["quoted decimal commas", 'chip,x,y,ratio\n7,3,4,"1,032"\n7,5,4,"0,95"\n'],
  ["a title and empty rows", "Run 3, 25 °C;;\n;;\nChip;X;Y;Ratio\n7;3;4;1,032\n;;\n7;5;4;0,95\n"],
  [
    "titles with units",
    "Die ID,x (tiles),y (tiles),Delay (ps),Nominal [ps],Note\n7,3,4,412.8,400,ok\n7,5,4,380,400,\n",
  ],
  ["frequencies", "chip,resource,mhz,nominalMhz\n7,x3y4,1000,1032\n7,x5y4,1000,950\n"],
  [
    "a nominal value that is given once",
    "chip,resource,ps,nominalPs\n7,x3y4,412.8,400\n7,x5y4,380,\n",
  ],
  ["merged cells", "chip,resource,ratio\n7,x3y4,1.032\n,x5y4,0.95\n"],
  ["appended tables", "chip,resource,ratio\n7,x3y4,1.032\nratio,resource,chip\n0.95,x5y4,7\n"],
  [
    "missing readings",
    "chip,resource,ratio\n7,x1y1,\n7,x3y4,1.032\n7,x2y1,n/a\n7,x2y2,#N/A\n7,x5y4,0.95\n7,x2y3",
  ],
  [
    "sums of delays",
    "chip,resource,ps,nominalPs,unit\n7,S(1;2),-3,,child\n7,x3y4,412.8,400,\n7,x5y4,380,400,ps\n",
  ],
  ["a LUT and a switch", "chip,resource,ratio\n7,x3y4.lut1,1.032\n7,x3y4.h7>x5y2.v7,0.95\n"],
])("%s gives the same readings", (_, text) => {
  expect(read(text)).toEqual(["chip 7 3,4 1.032", "chip 7 5,4 0.950"]);
});

test("readings without a nominal value count against the mean of their class", () => {
  expect(read("x,y,class,ps\n1,1,LUT,90\n2,1,lut,110\n1,1,switch box,7\n")).toEqual([
    " 1,1 0.900",
    " 2,1 1.100",
    " 1,1 1.000",
  ]);
});

test("what is written is read again, also with awkward names", () => {
  const rows = [
    { chip: "a, b", resource: "x1y1", ratio: 1.5 },
    { chip: "b", resource: "x1y1" },
  ];
  const { readings, missing } = parse({
    path: "a",
    text: writeDelays(["chip", "resource", "ratio"], rows),
  });
  expect([readings.length, readings[0].value, missing]).toEqual([1, 1.5, 1]);
});

test.each([
  ["«# cya-delays 2»\nresource,ps\n", "Update cya"],
  ["«chip,resource,delay»\n7,x1y1,3\n", "names a reading"],
  ["«chip,x,ps»\n7,1,3\n", "names a place"],
  ["resource,ps,«Delay (ps)»\n", "earlier column"],
  ["resource,ps\nx1y1,«0»\n", "Leave the cell empty"],
  ["resource,ps\nx1y1,«12 ps»\n", "Expected a number"],
  ["resource,ps\nx1y1,412,«8»\n", "decimal comma"],
  ["resource;ps\nx1y1;«1,234»\n", "decimals or thousands"],
  ["resource;ps\nx1y1;1.234\nx1y2;«12,5»\n", "decimals or thousands"],
  ["resource,ps\n«x1y1.h3»,4\n", "Expected a tile"],
  ["x,y,ps\n«1,,4»\n", "no place"],
  ["resource,ps,unit\nx1y1,4,«ns»\n", "are in ps"],
])("%j is refused in place", (text, says) => {
  check("delays-syntax", text, says);
});

test("a table of any name is told from a defect map", () => {
  const kindOf = (text) => isDelayMap({ path: "a.csv", text });
  expect(
    ["resource,ps\nx1y1.lut0,3", "resource,kind\nx1y1.lut0,lut", "# cya-defects 1\n"].map(kindOf),
  ).toEqual([true, false, false]);
});

describe("in an editor", () => {
  const at = (marked) => [{ path: "a", text: marked.replace("«", "") }, marked.indexOf("«")];
  const labels = (support, marked) =>
    support.complete(...at(marked)).suggestions.map(({ label }) => label);

  test("a delay map has an outline, hovers and completion", () => {
    const [source] = at("chip,resource,ps,nominalPs\n7,x1y1,5,4\n7,x2y1,5,4\n8,x1y1,5,4\n");
    expect(DELAYS.outline(source).map(({ name, detail }) => `${name}: ${detail}`)).toEqual([
      "chip 7: 2 readings",
      "chip 8: 1 reading",
    ]);
    expect(DELAYS.explain(source, source.text.indexOf("x2y1")).markdown).toMatch(
      "**1.250** times its nominal",
    );
    expect(DELAYS.explain(source, source.text.indexOf("nominalPs")).markdown).toMatch(
      "without variation",
    );
    expect(labels(DELAYS, "# cya-delays 1\nchip,«")).toContain("nominalPs");
    expect(labels(DELAYS, "x,y,ps,class\n1,1,3,«")).toContain("switchBox");
  });

  test("a process completes the keys and the names of its templates", () => {
    expect(labels(PROCESS, '{"variation": {"templates": [{"name": «}]}}')).toContain('"edge1.top"');
    expect(labels(PROCESS, '{"variation": {"templates": [{«}]}}')).toContain('"mean"');
  });
});
