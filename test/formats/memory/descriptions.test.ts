import { expect, test } from "vitest";
import { Findings } from "../../../server/src/formats/findings";
import { jsonSchemaOf } from "../../../server/src/formats/json-shape";
import { parseCacheDescription } from "../../../server/src/formats/memory/cache-description";
import { CACHE_SETTINGS } from "../../../server/src/formats/memory/cache-schema";
import { checkFaultsFit, parseFaultList } from "../../../server/src/formats/memory/fault-list";
import { writeLinkScript } from "../../../server/src/formats/memory/link-script";
import { parseSymbols } from "../../../server/src/formats/memory/symbols";
import { markChecker } from "../../support/marked";
import { cacheOf, chipOf } from "../../support/memory";

const withFindings = (parse) => (source) => {
  const findings = new Findings(source);
  return findings.checked(parse(findings));
};

const checkCache = markChecker("a.cache.json", parseCacheDescription);
const SHAPE = '"size": "3MB", "ways": 12, "blockBytes": 64';

test("a description's defaults follow from its shape", () => {
  const text = `{ ${SHAPE}, // a note\n"rate": "0.1%", "subarrays": "48", }`;
  expect(parseCacheDescription({ path: "a.cache.json", text }).value).toMatchObject({
    size: 3 * 2 ** 20,
    sets: 4096,
    tagBits: 14,
    rate: 0.001,
    subarrayWays: 4,
    schemes: { salvage: { divisions: 8 } },
  });
});

test.each([
  ['«{» "size": 64, "ways": 1 }', /"blockBytes" is missing/],
  ['{ "size": «"32 KB"», "ways": 3, "blockBytes": 64 }', /no power of two.*24 KB/],
  ['{ "size": «"big"», "ways": 1, "blockBytes": 64 }', /takes a number of bytes/],
  ['{ "size": 96, "ways": 1, "blockBytes": «48» }', /a power of two from 4/],
  [`{ ${SHAPE}, "rate": «"0,001"» }`, /decimal comma/],
  [`{ ${SHAPE}, "version": «2» }`, /Update cya/],
  [`{ ${SHAPE}, "«ways»": 4 }`, /twice/],
  [`{ ${SHAPE}, "subarrays": «5» }`, /do not divide into 5/],
  [`{ ${SHAPE}, "schemes": «[]» }`, /settings in \{/],
  [`{ ${SHAPE}, "schemes": { "pad": { "«level»": 2 } } }`, /Did you mean "levels"/],
  [`{ ${SHAPE}, "schemes": { "pad": { "order": «null» } } }`, /one of "reverse", "normal"/],
  [`{ ${SHAPE}, "layout": { "wireYield": «{ "x": 1 }» } }`, /sub-arrays/],
  [`{ ${SHAPE}, "layout": { "wireYield": { "12": «7» } } }`, /0 to 1/],
  [
    `{ ${SHAPE}, "firstLevel": { "data": { "size": «96», "ways": 1, "blockBytes": 32 } } }`,
    /3 sets/,
  ],
])("%s is refused at the mark", (marked, says) => {
  checkCache("bad-setting", marked, says);
});

test("a cache past the limit is refused", () => {
  checkCache("past-limit", '{ "size": «"1GB"», "ways": 1, "blockBytes": 4 }', /4,194,304 blocks/);
});

test("the schema in the package is the reader's own", async () => {
  await expect(
    `${JSON.stringify(jsonSchemaOf("CYA cache", CACHE_SETTINGS), null, 2)}\n`,
  ).toMatchFileSnapshot("../../../schemas/cache.schema.json");
});

const CACHE = cacheOf({ sets: 4, ways: 2, tagBits: 3, spareSets: 1, spareRows: 1 });
const checkFaults = markChecker(
  "a.faults",
  withFindings((findings) => checkFaultsFit(findings, parseFaultList(findings), CACHE)),
);

test("a fault list may have a header, quotes, capitals and notes", () => {
  expect(chipOf(CACHE, 'Fault "S4W1.D255", s0w0.t2#note\r a0r0').names()).toEqual([
    "s0w0.t2",
    "s4w1.d255",
    "a0r0",
  ]);
});

test.each([
  ["faults-syntax", "s0w0\n«s0.d3»\n", /such as s12w3.d407/],
  ["faults-syntax", "s0w0,«s1w0»\n", /one fault/],
  ["faults-syntax", "«# cya-faults 2»\n", /Update cya/],
  ["fault-outside-cache", "«s5w0»", /no set 5/],
  ["fault-outside-cache", "«s0w2»", /no way 2/],
  ["fault-outside-cache", "«s0w0.d256»", /no data bit 256/],
  ["fault-outside-cache", "«s0w0.t3»", /no tag bit 3/],
  ["fault-outside-cache", "«a0c0»", /no spare column 0/],
])("%s: %j", checkFaults);

const readSymbols = withFindings(parseSymbols);
const checkSymbols = markChecker("a.nm", readSymbols);

test("nm's listing gives functions, their aliases, and code without a size", () => {
  const text =
    "     U puts\n1020 0010 T add\n1020 0010 W plus\n1010 0008 t f.cold\n1000 T _start\n2000 0004 d beef\n";
  expect(readSymbols({ path: "a.nm", text }).value).toEqual({
    functions: [
      { names: ["f.cold"], address: 0x1010, size: 8 },
      { names: ["add", "plus"], address: 0x1020, size: 16 },
    ],
    labels: [0x1000],
  });
});

test("between the marks of an earlier script, only those functions move", () => {
  const text = "1000 T __ordered_start\n1000 0010 T f\n1040 T __ordered_end\n1040 0010 T puts\n";
  const { functions, span } = readSymbols({ path: "a.nm", text }).value;
  expect([functions.length, span]).toEqual([1, { start: 0x1000, end: 0x1040 }]);
});

test.each([
  ["«1000 T f»\n", /nm -S/],
  ["«1000 0010 T f(int)»\n", /without -C/],
  ['«1000 0010 T f");INCLUDE»\n', /no linker's name/],
  ["0000 0010 T f\n«0000 0020 T g»\n", /object file/],
  ["1000 0010 T f\n«nm: no symbols»\n", /Expected an address/],
])("the listing %j is refused", (marked, says) => {
  checkSymbols("symbols-syntax", marked, says);
});

test("a link script keeps a function's cold part apart from it", () => {
  const items = [
    { names: ["f"], end: 5 },
    { names: ["f.cold"], end: 9 },
  ];
  const patterns = writeLinkScript({ items, align: 1, size: 16 }).match(/\*\(.*\)/g);
  expect(patterns).toEqual([
    "*(.text.f .text.startup.f .text.hot.f .text.exit.f)",
    "*(.text.unlikely.f)",
  ]);
});
