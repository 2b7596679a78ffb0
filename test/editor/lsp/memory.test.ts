import { afterAll, beforeAll, expect, test } from "vitest";
import { LspClient, until } from "../../../bench/lsp-client";
import { CLI, ENV, scratch } from "../../support/cli";

const CACHE =
  '{ "size": "32KB", "ways": 4, "blockBytes": 64, "rate": 0.001, "schemes": { "pad": { "order": "normal" } } }';

let client;
beforeAll(() =>
  (client = new LspClient(CLI, ENV)).initialize({
    textDocument: { hover: { contentFormat: ["markdown"] } },
  }),
);
afterAll(() => client.stop());

async function opened(name, text) {
  const path = scratch({ [name]: text })(name);
  await client.type(path, text);
  return path;
}

const labels = async (path, at) =>
  (await client.ask("completion", path, at)).items.map(({ label }) => label);
const firstFinding = (path) => until(() => client.diagnosticsOf(path)[0]);

test("a cache's hovers give its sets, its bad blocks and what each scheme costs", async () => {
  const path = await opened("a.cache.json", CACHE);
  expect(await client.hover(path, '"si«ze')).toMatch(/128 sets and 512 blocks, with 19-bit tags/);
  expect(await client.hover(path, "0.0«01")).toMatch(
    /about 211 bad blocks \(41\.2%\), and 3\.69 sets/,
  );
  expect(await client.hover(path, '"sch«emes')).toMatch(/`permute` .* 2,928 bits[^]*/);
  expect(await client.hover(path, '"sch«emes')).toMatch(/`footprint` .* exactly two ways/);
  expect(await client.hover(path, '"p«ad')).not.toContain("permute");
});

test("a cache's keys and choices are completed, and its mistakes marked", async () => {
  const path = await opened("a.cache.json", CACHE);
  expect(await labels(path, '"or«der')).toContain('"levels"');
  expect(await labels(path, '"nor«mal')).toEqual(['"reverse"', '"normal"']);
  await client.type(path, CACHE.replace('"ways": 4', '"ways": 3'));
  expect((await firstFinding(path)).message).toMatch(/no power of two/);
});

test("a fault is explained, and a line that names none is marked", async () => {
  const path = await opened("a.faults", "s12w3.d407\ns12w0\nw3\n");
  expect(await client.hover(path, "d4«07")).toMatch(
    /bit 407, in byte 50, of the block in set 12, way 3.*2 ways/,
  );
  expect(await firstFinding(path)).toMatchObject({
    code: "faults-syntax",
    range: { start: { line: 2 } },
  });
});

test("the editor's picture of a chip names each fault under the pointer", async () => {
  const uri = client.uriOf(await opened("a.cache.json", CACHE));
  const request = { name: "memory view", uri, options: { scheme: "salvage", chip: 1 } };
  const { report, presentation } = await client.connection.sendRequest("cya/analyse", request);
  const tips = presentation.pictures[0].tips.map(({ text }) => text).join("\n");
  expect(report.faults.length).toBeGreaterThan(200);
  expect(report.faults.filter((name) => !tips.includes(name))).toEqual([]);
});
