import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { LspClient, until } from "../../../bench/lsp-client";
import { CLI, ENV, scratch } from "../../support/cli";
import { example, fabricText } from "../../support/designs";

const PLAIN = { textDocument: { hover: { contentFormat: ["markdown"] } } };
const RESOLVING = {
  textDocument: { ...PLAIN.textDocument, codeAction: { resolveSupport: { properties: ["edit"] } } },
};
const PROCESS = readFileSync("examples/plan/made-up.process.json", "utf8");

let client, plain;
beforeAll(async () => {
  await (client = new LspClient(CLI, ENV)).initialize(RESOLVING);
  await (plain = new LspClient(CLI, ENV)).initialize(PLAIN);
});
afterAll(() => Promise.all([client.stop(), plain.stop()]));

const projectText = (settings) => JSON.stringify({ netlist: "a.blif", ...settings }, null, 2);
const SPARSE = {
  arch: "k4-n4-sparse",
  width: 12,
  reserved: 0,
  alternatives: 16,
  kinds: ["wire"],
  rate: 0.01,
  targetYield: 0.95,
};

/** Opens the files in the editor. */
async function opened(editor, files) {
  const at = scratch({ "a.blif": example("uart"), ...files });
  for (const [name, text] of Object.entries(files)) await editor.type(at(name), text);
  return at;
}

const findingOf = (editor, path, code) =>
  until(() =>
    editor
      .diagnosticsOf(path)
      .find((found) => found.code === code && !found.message.includes("stale")),
  );
const actionsAt = (editor, path, range, more = {}) =>
  editor.ask("codeAction", path, "«", { range, context: { diagnostics: [], ...more } });

function lineOf(path, words) {
  const line = client
    .textOf(path)
    .split("\n")
    .findIndex((text) => text.includes(words));
  return { start: { line, character: 0 }, end: { line, character: 0 } };
}

async function apply(editor, { edit }, paths) {
  expect(Object.keys(edit.changes)).toEqual(paths.map((path) => editor.uriOf(path)));
  for (const path of paths) {
    const document = TextDocument.create("", "", 0, editor.textOf(path));
    await editor.type(path, TextDocument.applyEdits(document, edit.changes[editor.uriOf(path)]));
  }
}

/** The share of simulated chips that load, once a hover has it for the current text. */
const simulatedYield = (editor, path) =>
  until(async () => {
    const hover = await editor.hover(path, '"target«Yield"');
    return !hover.includes("stale") && Number(/simulated chips, ([\d.]+)%/.exec(hover)?.[1]);
  });

test("a project shows the estimate, and its quick fix writes the confirmed tracks", async () => {
  const path = (await opened(client, { "a.cya.json": projectText(SPARSE) }))("a.cya.json");
  const { range } = await findingOf(client, path, "low-yield");
  expect(await client.hover(path, '"res«erved"')).toMatch(
    /yield of \*\*7\.9%[^]*95\.0% takes \*\*2 reserved tracks/,
  );
  expect(await client.hover(path, '"wid«th"')).not.toContain("closed form");
  const [action] = await actionsAt(client, path, range);
  expect(action.edit).toBeUndefined();
  await apply(client, await client.connection.sendRequest("codeAction/resolve", action), [path]);
  expect(client.textOf(path)).toBe(projectText({ ...SPARSE, reserved: 2 }));
  expect(await simulatedYield(client, path)).toBeGreaterThan(95);
});

test("a plainer client gets the edit at once, with spare LUTs in the architecture", async () => {
  const bare = fabricText("k6-n8-spares", [/\s+-52 -53 -54 -55/, ""], [/ 5[2-5]</g, "<"]);
  const settings = { arch: "a.xml", kinds: ["lut"], rate: 0.003, targetYield: 0.95 };
  const at = await opened(plain, { "a.cya.json": projectText(settings), "a.xml": bare });
  const path = at("a.cya.json");
  const { range } = await findingOf(plain, path, "low-yield");
  expect(await actionsAt(plain, path, range, { triggerKind: 2 })).toEqual([]);
  const [action] = await actionsAt(plain, path, range);
  expect(action.title).toMatch(/ 20 spare pins and \d spare LUT/);
  await apply(plain, action, [path, at("a.xml")]);
  // The first estimate is of 100 chips, too few to tell.
  await expect.poll(() => simulatedYield(plain, path), { timeout: 30_000 }).toBeGreaterThan(95);
});

test("a target out of reach gets a message and no edit", async () => {
  const text = projectText({ ...SPARSE, alternatives: 0 });
  const path = (await opened(client, { "a.cya.json": text }))("a.cya.json");
  const [action] = await actionsAt(
    client,
    path,
    (await findingOf(client, path, "low-yield")).range,
  );
  expect((await client.connection.sendRequest("codeAction/resolve", action)).edit).toBeUndefined();
  expect(
    client.received.findLast(({ method }) => method === "window/showMessage").params.message,
  ).toContain("not met");
});

test("a switch with transistors shows its best size, and a quick fix writes it", async () => {
  const path = (await opened(client, { "a.xml": fabricText("k6-n8-spares") }))("a.xml");
  expect(await client.hover(path, "<swi«tch name")).toMatch(
    /best size is \*\*13\.5\*\*[^]*transistors/,
  );
  expect(await actionsAt(client, path, lineOf(path, "<switch_block"))).toEqual([]);
  const [fastest, lean] = await actionsAt(client, path, lineOf(path, "cout_input"));
  expect(lean.title).toContain("area times delay");
  await apply(client, fastest, [path]);
  expect(client.textOf(path)).toContain(
    'sbox_input_inverter_sizes="1_1" sbox_output_inverter_sizes="3.68_13.5"',
  );
  expect(await actionsAt(client, path, lineOf(path, "<switch name"))).toMatchObject([
    { title: lean.title },
  ]);
});

test("without transistors, only the project's own constants give a quick fix", async () => {
  const text = fabricText(
    "k6-n8-spares",
    [/<(tech|nmos|pmos|wire) .*/g, ""],
    [/\s+\w+_inverter_sizes="1"/g, ""],
  );
  const alone = (await opened(client, { "a.xml": text }))("a.xml");
  expect(await client.hover(alone, "<swi«tch name")).toContain("0.18 µm");
  expect(await actionsAt(client, alone, lineOf(alone, "<switch name"))).toEqual([]);

  const project = projectText({ arch: "a.xml", process: "a.process.json" });
  const path = (
    await opened(client, { "a.cya.json": project, "a.process.json": PROCESS, "a.xml": text })
  )("a.xml");
  await until(async () => (await client.hover(path, "<swi«tch name")).includes("a.process.json"));
  await apply(client, (await actionsAt(client, path, lineOf(path, "<switch name")))[0], [path]);
  expect(client.textOf(path)).toMatch(
    /mux_trans_size="1" sbox_input_inverter_sizes="1_1" sbox_output_inverter_sizes="[\d.]+_[\d.]+" cout_/,
  );

  await client.type(path.replace("a.xml", "a.process.json"), "{");
  expect(await client.hover(path, "<swi«tch name")).toContain("process is not used");
});

test("a switch of a .arch file has the hover too", async () => {
  const path = (await opened(client, { "a.arch": fabricText("k4-n4-full") }))("a.arch");
  expect(await client.hover(path, "\nswi«tch 0")).toMatch(
    /tristate driver of 4 tiles, its best size is \*\*5\.67/,
  );
});

test("wiring and process files have diagnostics, hovers and completion", async () => {
  const ring = readFileSync("examples/plan/ring.wiring.json", "utf8").replace('"t": 1', '"t": 3');
  const at = await opened(client, {
    "a.wiring.json": ring,
    "a.process.json": PROCESS.replace("tauPs", "tauPS"),
  });
  const [wiring, process] = [at("a.wiring.json"), at("a.process.json")];
  const { range } = await findingOf(client, wiring, "wiring-falls-short");
  expect(await actionsAt(client, wiring, range)).toMatchObject([
    { title: /^Add/ },
    { title: /^Lower/ },
  ]);
  expect(await client.hover(wiring, "[0, «2, 4]")).toMatch(
    /Node 2.*`1 2 6`[^]*6 nodes, 8 spares and 18 edges correct/,
  );
  expect((await findingOf(client, process, "bad-setting")).message).toContain('"tauPs"');
  expect(await client.hover(process, '"«g": 4')).toContain("logical effort");
  const { items } = await client.ask("completion", process, '{ "«off"');
  expect(items.map(({ label }) => label)).toContain('"senseBuffer"');
  expect((await client.ask("documentSymbol", process)).map(({ name }) => name)).toContain(
    "logicalEffort",
  );
});
