import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDefects, writeDefects } from "../../server/src/formats/defects/defects";
import { Findings } from "../../server/src/formats/findings";
import { kindAt, resourceName, siteAt } from "../../server/src/formats/resource-name";
import { cya, scratch } from "../support/cli";
import { markChecker } from "../support/marked";

function read(source) {
  const findings = new Findings(source);
  return findings.checked(parseDefects(findings));
}
const check = markChecker("a.defects", read);

test.for([
  ["a list", "x1y2.h3\nx1y2.h3>x2y2.v3\n"],
  ["comments and blank lines", "# lot 7, die 3\n\n x1y2.h3 # open\n\nx1y2.h3 > x2y2.v3"],
  ["upper case", "RESOURCE\nX1Y2.H3\nX01Y2.H3>X2Y2.V3"],
  ["commas", "kind,resource\nWire,x1y2.h3\nswitch,x1y2.h3>x2y2.v3"],
  ["semicolons", "sep=;\nResource;Ohms\nx1y2.h3;1,5\nx1y2.h3>x2y2.v3;2"],
  ["decimal commas", "ohms;resource\n1,5;x1y2.h3\n2;x1y2.h3>x2y2.v3"],
  ["tabs", "no\tdefect\t\n1\tx1y2.h3\t\n\t\t\n2\tx1y2.h3>x2y2.v3\t"],
  ["a title and empty rows", "Lot 7,,\n,,\n,Name,Defect\n,a,x1y2.h3\n,,\n,b,x1y2.h3>x2y2.v3"],
  ["quotes", '"# a, b"\n"resource","note"\n"x1y2.h3","#1, ""bad"""\n "x1y2.h3>x2y2.v3",5" wafer'],
  ["a note of two lines", 'resource,note\nx1y2.h3,"unlike\nx9y9.h1"\nx1y2.h3>x2y2.v3,'],
  ["a repeated header", "chip,site,result\n7,x1y2.h3,FAIL\nchip,site\n7,x1y2.h3>x2y2.v3,FAIL"],
  ["no header", "1,x1y2.h3,wire\n2,x1y2.h3>x2y2.v3,switch"],
])("a map with %s", ([, written]) => {
  for (const end of ["\n", "\r\n", "\r"]) {
    const text = written.replaceAll("\n", end);
    const { value, diagnostics } = read({ path: "a.csv", text });
    expect(diagnostics).toEqual([]);
    expect(value.map(({ resource }) => resourceName(resource))).toEqual([
      "x1y2.h3",
      "x1y2.h3>x2y2.v3",
    ]);
    expect(text.slice(value[0].span.start, value[0].span.end).toLowerCase()).toBe("x1y2.h3");
  }
});

test.for(["", "\r\n", " ,,\n;;\n"])("%j is a perfect chip, with a warning", (text) => {
  expect(read({ path: "a.csv", text })).toMatchObject({
    value: [],
    diagnostics: [{ code: "empty-defect-map", severity: "warning" }],
  });
});

test("load warns of an empty map, and not of one with a header", () => {
  const at = scratch({ "empty.csv": "", "header.csv": "resource\n" });
  const load = (map) => cya("load", "examples/counter/counter.blif", "--defects", at(map));
  expect(load("empty.csv")).toMatchObject({ status: 0, stderr: expect.stringMatching("is empty") });
  expect(load("header.csv").stderr).not.toMatch("warning");
});

test.for(["# none\n", "resource\n"])("%j is a perfect chip", (text) => {
  expect(read({ path: "a.csv", text })).toEqual({ value: [], diagnostics: [] });
});

test.for([
  ["«x1y2.w3»\nx1y2.h3", "Expected a resource"],
  ["«x512y2.h3»", "Expected a resource"],
  ["«x1y2.h3 x1y2.h4»", "Expected a resource"],
  ["resource\n«x1y2»", "Expected a resource"],
  ["kind,resource\nwire,x1y2.h3\n«wire,»\n", "Expected a resource"],
  ["«x1y2.h3,x2y2.v3»", 'with ">"'],
  ["kind,resource\n«switch»,x1y2.h3", "is a wire, not a switch"],
  ["resource,result\nx1y2.h3,fail\nx1y2.h4,«PASS»", "only what is bad"],
  ["die,resource\n7,x1y2.h3\n«8»,x1y2.h4", "one chip"],
  ["«# cya-defects 3»\nnew things", "Update cya"],
])("defects-syntax: %j", ([text, says]) => check("defects-syntax", text, says));

test("a map that is written and read has the same defects, whatever its comments hold", () => {
  const site = fc
    .tuple(fc.nat(4), fc.nat(511), fc.nat(511), fc.nat(2047))
    .map((fields) => siteAt(...fields));
  const resource = fc.oneof(
    site.map((at) => ({ kind: kindAt(at), site: at })),
    fc.record({ kind: fc.constant("mux"), site }),
    fc.record({ kind: fc.constantFrom("switch", "bridge"), site, other: site }),
  );
  const comment = fc.oneof(fc.string({ unit: "binary" }), fc.constant('a,"\nx1y1.h1'));
  fc.assert(
    fc.property(fc.array(resource), fc.array(comment), (defects, comments) => {
      const { value } = read({ path: "a.defects", text: writeDefects(defects, comments) });
      expect(value.map((entry) => entry.resource)).toEqual(defects);
    }),
    { seed: 1, numRuns: 300 },
  );
});
