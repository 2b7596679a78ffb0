import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver";
import { LspClient, until } from "../../../bench/lsp-client";
import { LiveDesign } from "../../../server/src/runtime/live/live-design";
import { CLI, cya, ENV, scratch } from "../../support/cli";
import { example, fabricText } from "../../support/designs";

const UART = example("uart");
const BUSY = "tx_bits[3] tx_«busy";
const RICH = {
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    publishDiagnostics: { relatedInformation: true, codeDescriptionSupport: true },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
  window: { workDoneProgress: true },
};

let client;
beforeAll(() =>
  (client = new LspClient(CLI, ENV)).initialize(RICH, {
    initializationOptions: { hasViewer: true },
  }),
);
afterAll(() => client.stop());

async function opened(name, text, others = {}) {
  const at = scratch({ [name]: text, ...others });
  await client.type(at(name), text);
  return [at(name), at];
}

const diagnosed = (path, code) =>
  until(() => client.diagnosticsOf(path).find((found) => found.code === code));
const textAt = (path, { start, end }) =>
  client.textOf(path).split("\n")[start.line].slice(start.character, end.character);
const labels = async (path, at) =>
  (await client.ask("completion", path, at)).items.map(({ label }) => label);
const statusOf = (path) =>
  client.received
    .findLast(({ method }) => method === "cya/designs")
    ?.params.designs.find(({ uri }) => uri === client.uriOf(path));

describe("a netlist", () => {
  test("has hovers with slack and alternatives, which go stale while it is broken", async () => {
    const [path] = await opened("a.blif", UART);
    expect(await client.freshHover(path, BUSY)).toMatch(
      /^\[Show in the viewer\]\(command:cya\.openViewer[^]*2-input LUT: `[^]*Cluster at `x\d[^]*To `.* at `x\d.*slack [^]*alternative 1 of \d \([-+]\d/,
    );
    await until(async () =>
      /Needed repair on .* of 1,000 simulated/.test(await client.hover(path, BUSY)),
    );
    expect((await client.hover(path, BUSY)).split(/\n+/).length).toBeLessThanOrEqual(12);

    await client.type(path, UART.replace(".names n60 tx_bits[3]", ".names n60x tx_bits[3]"));
    const { range, codeDescription } = await diagnosed(path, "undriven-net");
    expect(readFileSync(new URL(codeDescription.href), "utf8")).toContain("`undriven-net`");
    expect(textAt(path, range)).toBe("n60x");
    expect(await client.hover(path, BUSY)).toMatch(/stale[^]*slack/);
    expect((await client.ask("documentSymbol", path))[0].children.length).toBeGreaterThan(200);
    await expect(client.execute("cya.simulateLoad", path, { chip: 0 })).rejects.toThrow(
      'Nothing drives the net "n60x"',
    );

    const [fix] = await client.ask("codeAction", path, "«", {
      range,
      context: { diagnostics: [] },
    });
    expect(Object.values(fix.edit.changes)[0]).toEqual([{ range, newText: "n60" }]);
    await client.type(path, UART);
    await client.freshHover(path, BUSY);
    expect(client.diagnosticsOf(path)).toEqual([]);
    await client.close(path);
    await until(() => !statusOf(path));
  });

  test("loads as it does on the command line, open or not", async () => {
    const at = scratch({ "a.blif": UART });
    const expected = cya("load", at("a.blif"), "--chip", 3, "--rate", 0.004, "--json").json;
    expect(
      await client.execute("cya.simulateLoad", at("a.blif"), { chip: 3, rate: 0.004 }),
    ).toEqual(expected);
    await expect(
      client.execute("cya.simulateLoad", at("a.blif"), { chip: 3, rate: 4 }),
    ).rejects.toThrow("0 to 1");
  });

  test("can be navigated, completed and renamed", async () => {
    const [path] = await opened("b.blif", UART);
    expect(
      (await client.ask("definition", path, ".names «n60 tx_bits")).map(
        ({ range }) => range.start.line,
      ),
    ).toEqual([13]);
    const uses = UART.split(/\s/).filter((word) => word === "tx_busy").length;
    expect(
      await client.ask("references", path, BUSY, { context: { includeDeclaration: true } }),
    ).toHaveLength(uses);
    expect(await client.ask("documentHighlight", path, BUSY)).toHaveLength(uses);
    expect(
      Object.values((await client.ask("rename", path, BUSY, { newName: "busy" })).changes)[0],
    ).toHaveLength(uses);
    await expect(client.ask("rename", path, BUSY, { newName: "tx" })).rejects.toThrow(
      "already in use",
    );
    expect(await labels(path, ".na«mes n60")).toContain(".latch");
    expect(await labels(path, ".names n«60")).toContain("rx_ready");
    expect(await client.ask("foldingRange", path)).toContainEqual({ startLine: 9, endLine: 12 });
    expect((await client.ask("semanticTokens/full", path)).data.slice(0, 5)).toEqual([
      2, 7, 4, 3, 1,
    ]);
    expect(
      (await client.connection.sendRequest("workspace/symbol", { query: "tx_bus" }))[0].name,
    ).toBe("tx_busy");

    await client.freshHover(path, BUSY);
    const range = { start: { line: 9, character: 0 }, end: { line: 10, character: 0 } };
    expect(await client.ask("inlayHint", path, "«", { range })).toMatchObject([
      { label: expect.stringMatching(/^(critical, )?slack \d\.\d{3} ns$/) },
    ]);
    const whole = { ...range, end: { line: UART.split("\n").length - 1, character: 0 } };
    const hints = (await client.ask("inlayHint", path, "«", { range: whole })).map(
      ({ label }) => label,
    );
    expect(
      new Set(
        hints.filter((hint) => hint.startsWith("critical")).map((hint) => hint.replace("-", "")),
      ),
    ).toEqual(new Set(["critical, slack 0.000 ns"]));
    expect((await client.ask("codeLens", path))[0].command.title).toMatch(/137 LUTs on/);
    await client.close(path);
  });

  test("keeps an odd name as text in its hover", async () => {
    const name = "`[x](command:evil)<img/src=x>";
    const [path] = await opened(
      "c.blif",
      `.model m\n.inputs a b\n.outputs ${name}\n.names a b ${name}\n11 1\n.end\n`,
    );
    const outsideCode = (await client.freshHover(path, `b «${name}`)).replace(/`` .*? ``/g, "");
    expect(outsideCode).not.toMatch(/\(command:evil|<img/);
    await client.close(path);
  });

  test("can have its analysis cancelled and started again", async () => {
    const [path] = await opened("d.blif", example("cpu"));
    await client.execute("cya.cancelAnalysis", path);
    await expect(client.execute("cya.simulateLoad", path, { chip: 0 })).rejects.toThrow(
      "cancelled",
    );
    await client.execute("cya.rebuildDesign", path);
    expect((await client.execute("cya.simulateLoad", path, { chip: 0 })).loaded).toBe(true);
    expect(client.received.some(({ method }) => method === "window/workDoneProgress/create")).toBe(
      true,
    );
    await client.close(path);
  });

  test("has a study that ends when its request is cancelled", async () => {
    const [path] = await opened("e.blif", UART);
    const source = new CancellationTokenSource();
    const study = { uri: client.uriOf(path), kind: "energy" };
    const answer = client.connection.sendRequest("cya/study", study, source.token);
    await until(() => client.received.some(({ method }) => method === "cya/studyProgress"));
    source.cancel();
    await expect(answer).rejects.toThrow("Cancelled");
    const next = await client.connection.sendRequest("cya/study", { ...study, kind: "yield" });
    expect(next.status).toContain("1,000 chips,");
    await client.close(path);
  });
});

describe("a project", () => {
  const PROJECT = JSON.stringify(
    { netlist: "a.blif", arch: "f.arch", targetPeriodNs: 1.5, chips: 100 },
    null,
    1,
  );
  const FILES = { "a.blif": UART, "f.arch": fabricText("k4-n4-full") };

  test("follows its architecture, unsaved or changed on disk, and says what changed", async () => {
    const [path, at] = await opened("a.cya.json", PROJECT, FILES);
    await until(() => statusOf(path)?.state === "done");
    expect((await client.ask("documentLink", path)).map(({ target }) => target)).toEqual(
      ["a.blif", "f.arch"].map((name) => client.uriOf(at(name))),
    );

    await client.type(at("f.arch"), fabricText("k4-n4-full", ["Tdel: 24e-12", "Tdel: 240e-12"]));
    await diagnosed(at("a.blif"), "negative-slack");
    expect(await until(() => statusOf(path).change)).toMatch(/delay \S+ ns → \S+ ns/);
    expect(await client.hover(at("f.arch"), "Td«el")).toMatch(/without a load[^]*seconds/);
    expect(await labels(at("f.arch"), "switch_block_type su«bset")).toEqual([
      "subset",
      "wilton",
      "universal",
    ]);

    await client.close(at("f.arch"));
    await until(() => client.diagnosticsOf(at("a.blif")).length === 0);
    writeFileSync(
      at("f.arch"),
      fabricText("k4-n4-full", ["subblock_lut_size 4", "subblock_lut_size 3"]),
    );
    await diagnosed(at("a.blif"), "lut-too-wide");
    await client.type(path, PROJECT.replace("a.blif", "gone.blif"));
    expect(textAt(path, (await diagnosed(path, "missing-file")).range)).toBe('"gone.blif"');
    await client.close(path);
  });

  test("links its defects and its bitstream to the nets of its netlist", async () => {
    const at = scratch({ ...FILES, "a.cya.json": PROJECT });
    const [{ base }] = cya("net", at("a.cya.json"), "tx_busy", "--json").json.connections;
    const [map, bitstream] = [at("a.defects"), at("a.cya")];
    const definition = [
      {
        uri: client.uriOf(at("a.blif")),
        range: expect.objectContaining({ start: { line: 9, character: 22 } }),
      },
    ];
    await client.type(map, `${base[1]}\nx1y1.\n`);
    expect((await diagnosed(map, "defect-repaired")).message).toContain('"tx_busy"');
    expect(await client.hover(map, `«${base[1]}`)).toContain("`tx_busy`");
    expect(await client.ask("definition", map, `«${base[1]}`)).toEqual(definition);
    expect(await labels(map, "\nx1y1.«")).toEqual(expect.arrayContaining(["x1y1.h0", "x1y1.lut3"]));

    cya("build", at("a.cya.json"), "-o", bitstream);
    await client.type(bitstream, readFileSync(bitstream, "utf8"));
    expect(await client.ask("definition", bitstream, "net tx_«busy")).toEqual(definition);
    expect(await client.freshHover(bitstream, `base ${base[0]} «${base[1]}`)).toMatch(
      /wire of \d tile/,
    );
    await client.type(
      bitstream,
      client.textOf(bitstream).replace(`base ${base[0]} ${base[1]}`, `base ${base[0]}`),
    );
    await diagnosed(bitstream, "broken-path");
    for (const path of [map, bitstream]) await client.close(path);
  });
});

test.each([
  ["pom.xml", "<project>\n  <name>\n    a\n  </name>\n</project>\n"],
  ["Dockerfile.arch", "FROM archlinux\nRUN pacman -Syu\n"],
  ["board.net", "(export\n  (version D))\n"],
])("every feature answers null for %s, which is not ours", async (name, text) => {
  const [path] = await opened(name, text);
  const range = { start: { line: 0, character: 0 }, end: { line: 2, character: 0 } };
  const more = { range, newName: "b", context: { diagnostics: [], includeDeclaration: true } };
  const features =
    `foldingRange documentSymbol semanticTokens/full inlayHint codeLens codeAction hover
    documentLink documentHighlight definition references completion prepareRename rename`.split(
      /\s+/,
    );
  const answers = await Promise.all(
    features.map((feature) => client.ask(feature, path, "«", more)),
  );
  expect(features.filter((_, at) => answers[at] !== null)).toEqual([]);
  expect(client.diagnosticsOf(path)).toEqual([]);
});

test("a block's hover gives its modes, ports and counts", async () => {
  const [path] = await opened("hard.xml", fabricText("k6-n8-hard"));
  expect(await client.hover(path, 'pb_type name="ele«ment"')).toMatch(
    /3 modes · 8 of them[^]*Inputs: `in\[6\]`[^]*Mode `two_luts`: 2 × `lut5`, 2 × `ff`/,
  );
  expect(await client.hover(path, 'pb_type name="lo«gic"')).toContain(
    "at most 16 `.names`, 16 `.latch`, 16 `adder`",
  );
  await client.close(path);
});

test("a study is checked as it is typed", async () => {
  const [path] = await opened(
    "a.study.json",
    '{"designs": ["a.blif"], "analysis": "yield", "options": {"vdd": 0.5}}',
  );
  expect((await diagnosed(path, "bad-setting")).message).toContain("does not take");
});

test("architecture XML has the same features, and other XML is left alone", async () => {
  const text = fabricText("k6-n8-spares");
  const [path, at] = await opened("f.xml", text);
  const [, name] = /<mux name="(\w+)"/.exec(text);
  expect(await client.hover(path, "Rme«tal=")).toMatch(/ohms/);
  const [{ range }] = await client.ask("definition", path, `<mux name="«${name}`);
  expect(text.split("\n")[range.start.line]).toContain("<switch ");
  expect(await labels(path, '<mux name="«')).toEqual([name]);
  expect((await client.ask("documentSymbol", path)).map((symbol) => symbol.name)).toContain(
    "segmentlist",
  );
  await client.type(path, text.replace("<switchlist>", "<switchlist>\n<sw"));
  expect(await labels(path, "\n<sw«")).toEqual(["switch"]);

  await client.type(at("pom.xml"), "<project><unclosed></project>");
  expect(await client.hover(at("pom.xml"), "pro«ject")).toBe("");
  expect(client.diagnosticsOf(at("pom.xml"))).toEqual([]);
});

test("a client that declares nothing gets plain text, and no requests", async () => {
  const bare = new LspClient(CLI, ENV);
  await bare.initialize();
  const path = scratch()("a.blif");
  await bare.type(path, UART);
  expect(await bare.freshHover(path, BUSY)).not.toMatch(/`|\*\*|command:/);
  expect((await bare.ask("documentSymbol", path))[0].location).toBeDefined();
  await bare.stop();
  expect(bare.received.filter(({ method }) => method !== "window/logMessage")).toEqual([]);
});

test("a worker that dies is reported, and replaced at the next analysis", async () => {
  const at = scratch({ "a.blif": example("counter"), "worker.js": "process.exit(9)" });
  const crashes = [];
  const design = new LiveDesign(
    at("a.blif"),
    { changed() {}, crashed: () => crashes.push(design.failure) },
    at("worker.js"),
  );
  const analyse = () => {
    design.invalidate();
    design.update({
      sources: [],
      unsaved: [],
      defectMaps: [],
      fallbacks: {},
      usesCache: false,
      isRebuild: false,
    });
    return design.built();
  };
  await expect(analyse()).rejects.toThrow("exit code 9");
  writeFileSync(at("worker.js"), `require(${JSON.stringify(resolve("dist/live-worker.js"))})`);
  await analyse();
  expect([crashes.length, design.results.summary.design]).toEqual([1, "counter"]);
  design.dispose();
});
