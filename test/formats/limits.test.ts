import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LIMITS } from "../../server/src/formats/limits";
import { checkFile } from "../../server/src/runtime/check/check-file";
import { Files } from "../../server/src/runtime/host/files";
import { scratch } from "../support/cli";

const hierarchy = (depth, instances) =>
  Array.from({ length: depth + 1 }, (_, at) => {
    const body = at < depth ? instances.replaceAll("@", `m${at + 1}`) : ".names k\n";
    return `.model m${at}\n${body}.end\n`;
  }).join("");

const check = (path, text) => checkFile(path, {}, new Files([{ path, text }]));

test.for([
  ["4 MB", "a.blif", () => `.inputs ${"a".repeat(2 ** 22)}`],
  ["5,000,000 words", "a.blif", () => "a b c d e\n".repeat(1_000_001)],
  ["100,000 models", "a.blif", () => ".model m\n.end\n".repeat(100_001)],
  ["200 levels", "a.blif", () => hierarchy(201, ".subckt @\n")],
  ["1,000,000 cells", "a.blif", () => hierarchy(60, ".subckt @\n.subckt @\n")],
  [
    "128,000,000 characters",
    "a.blif",
    () => hierarchy(12, `.subckt @\n.cname ${"n".repeat(5000)}\n`.repeat(2)),
  ],
  ["10,000 statements", "a.arch", () => "inpin class: 0 top\n".repeat(10_001)],
  ["16 MB", "a.xml", () => `<a/>${" ".repeat(2 ** 24)}`],
  ["500,000 tags", "a.xml", () => `<a>${'<b c="1"/>'.repeat(250_000)}</a>`],
  ["100,000 tokens", "a.cya.json", () => `[${"1,".repeat(50_000)}]`],
  ["1,000,000 rows", "a.csv", () => ",\n".repeat(1_000_001)],
  ["20,000 columns", "a.csv", () => "a,".repeat(20_002)],
])("the limit of %s is the one finding past it", async ([limit, path, text]) => {
  expect((await check(path, text())).map(({ code, message }) => [code, message])).toEqual([
    ["past-limit", expect.stringContaining(`limit of ${limit}`)],
  ]);
});

test("a hierarchy as deep as the limit is flattened", async () => {
  expect(await check("a.blif", hierarchy(200, ".subckt @\n"))).toEqual([]);
});

test("a routing graph past its limit is refused by its size, unread", async () => {
  const path = scratch({ "rr_graph.xml": "not XML" })("rr_graph.xml");
  truncateSync(path, LIMITS.graphBytes + 1);
  expect(await checkFile(path, {}, new Files())).toMatchObject([{ code: "past-limit" }]);
});

test("a compressed one is refused by how its start unpacks, before its end", async () => {
  const start = gzipSync(`<rr_graph>${" ".repeat(2 ** 25)}`);
  const path = scratch({ "rr_graph.xml.gz": start })("rr_graph.xml.gz");
  truncateSync(path, 1000 * start.length);
  expect(await checkFile(path, {}, new Files())).toMatchObject([{ code: "past-limit" }]);
});
