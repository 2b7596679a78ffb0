import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { LspClient, until } from "../../../bench/lsp-client";
import { claimedKind } from "../../../server/src/formats/file-kinds";
import { CLI, ENV, scratch } from "../../support/cli";
import { NAND_GRID } from "../../support/nano-samples";

const BIQUAD = readFileSync("examples/nano/biquad.dot", "utf8");
const STATES = "digraph { idle -> busy [label=start]; busy -> idle [label=done] }";

let client;
beforeAll(() =>
  (client = new LspClient(CLI, ENV)).initialize({
    textDocument: { hover: { contentFormat: ["markdown"] } },
  }),
);
afterAll(() => client.stop());

async function opened(name, text, others = {}) {
  const path = scratch({ [name]: text, ...others })(name);
  await client.type(path, text);
  return path;
}

const diagnosed = (path, code) =>
  until(() => client.diagnosticsOf(path).find((found) => found.code === code));

test("a kernel has hovers and references, and a cycle shows as it is typed", async () => {
  const path = await opened("k.dot", BIQUAD);
  expect(await client.hover(path, "«back_1 -> w_1")).toMatch(
    /`add`[^]*Reads `a1_1`, `a2_1`[^]*Read by `w_1`[^]*Step 2 of 8.*critical path/,
  );
  expect(await client.hover(path, "«b1_2 -> fore_2")).toContain("mobility of 5 steps");
  const references = await client.ask("references", path, "«back_1 -> w_1", {
    context: { includeDeclaration: true },
  });
  expect(references).toHaveLength(4);
  await client.type(path, BIQUAD.replace("}", "out_1 -> a1_1 }"));
  expect((await diagnosed(path, "kernel-cycle")).message).toContain('"out_1"');
});

test.each([
  STATES,
  'digraph { a [label="add"]; b [label="Add a user"]; a -> b }',
  "digraph { a -> b -> a }",
  "graph { a [label=add] }",
])("%s is someone else's", (text) =>
  expect(claimedKind({ path: "a.dot", text }, () => false)).toBeUndefined(),
);

test("another DOT file is spoken of only once a project names it", async () => {
  const [alone, named] = [
    await opened("states.dot", STATES, { "other.nano.json": '{ "kernel": "k.dot" }' }),
    await opened("states.dot", STATES, { "a.nano.json": '{ "kernel": "states.dot" }' }),
  ];
  await diagnosed(named, "kernel-cycle");
  expect([client.checkedVersionOf(alone), await client.hover(alone, "«idle")]).toEqual([
    undefined,
    "",
  ]);
});

test("a project has hovers, completions and diagnostics", async () => {
  const path = await opened("a.nano.json", '{ "netlist": "a.blif", "flow": "fast" }');
  expect((await diagnosed(path, "bad-setting")).message).toContain("initial, separate, integrated");
  expect(await client.hover(path, "«flow")).toContain("Default: integrated");
  const { items } = await client.ask("completion", path, '"«fast');
  expect(items.map(({ label }) => label)).toContain('"separate"');
});

test("a grid tells what each wire carries, and where it is driven", async () => {
  const path = await opened("g.nanogrid", NAND_GRID);
  expect(await client.hover(path, "output y «x3y3.c0")).toMatch(
    /column 0 of `x3y3`, a nanoblock[^]*`x1y1.r0`, which is the OR of `x1y1.c0`, `x1y1.c1`/,
  );
  expect(await client.hover(path, "diode «x1y1.c1")).toContain("the complement of `b`");
  expect(await client.hover(path, "«switch")).toContain("switch FROM TO");
  const [{ range }] = [await client.ask("definition", path, "output y «x3y3.c0")].flat();
  expect(NAND_GRID.split("\n")[range.start.line]).toBe("switch x2y2.r0 x3y3.c0");
  await client.type(path, NAND_GRID.replace("diode x2y2.c0 x2y2.r0\n", ""));
  await diagnosed(path, "nanogrid-undriven");
});

test("a defect map names the block of each defect", async () => {
  const path = await opened("c.nanodefects", "x1y0\nx0y0.r0>x1y1.c2\n");
  expect(await client.hover(path, "«x0y0.r0")).toContain(
    "`x1y0`, a switch block with outputs north and south",
  );
  await client.type(path, "x1y0.r3\n");
  await diagnosed(path, "nano-no-such-resource");
});
