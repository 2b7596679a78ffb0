// Every registered analysis, by the first example of its help, through all four front ends.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import glob from "fast-glob";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { LspClient } from "../../bench/lsp-client";
import { allOptionsOf } from "../../server/src/analyses/analysis";
import { ANALYSES } from "../../server/src/analyses/registry";
import { withDashes } from "../../server/src/formats/options";
import { termsOfPlot } from "../../server/src/picture/plots/terms";
import { CLI, cya, ENV, scratch } from "../support/cli";

const { analyse } = createRequire(import.meta.url)("../../dist/library.js");
// Without their projects, from which an editor would take a netlist's settings.
const copy = scratch();
cpSync("examples", copy(), {
  recursive: true,
  filter: (path) => !/(counter|uart|crc|cpu)\.cya\.json$/.test(path),
});
const EXAMPLE_FILES = glob.sync("**", { cwd: copy(), absolute: true });

let client;
beforeAll(() => (client = new LspClient(CLI, ENV)).initialize());
afterAll(() => client.stop());

const located = (word) =>
  EXAMPLE_FILES.find((path) => path.endsWith(`/${word.replace(/^examples\//, "")}`)) ?? word;

/** The subject and the options of a command line, without its outputs. */
function questionIn(analysis) {
  const words = analysis.examples[0][1].replace(`cya ${analysis.name}`, "").trim().split(/\s+/);
  const rows = Object.entries(allOptionsOf(analysis));
  const subject = words[0].startsWith("-") ? undefined : located(words.shift());
  const [options, flags] = [{}, []];
  while (words.length > 0) {
    const flag = words.shift();
    const value = /^(-\D|$)/.test(words[0] ?? "") ? undefined : located(words.shift());
    const [key, row] =
      rows.find(([key, { short }]) =>
        [`--${withDashes(key)}`, `--no-${withDashes(key)}`, `-${short}`].includes(flag),
      ) ?? [];
    if (!row || row.file === "output") continue;
    options[key] = value ?? !flag.startsWith("--no-");
    flags.push(flag, value ?? []);
  }
  return { subject, options, flags: flags.flat() };
}

function bySweep(name, subject, options) {
  const path = scratch();
  const study = { analysis: name, designs: subject && [subject], options };
  writeFileSync(path("a.study.json"), JSON.stringify(study));
  const { status, stderr, json } = cya(
    "sweep",
    path("a.study.json"),
    "-o",
    path("out"),
    "--shard-chips",
    300,
    "--json",
  );
  expect(status, stderr).toBe(0);
  expect(json.rows).toBeGreaterThan(0);
  return JSON.parse(readFileSync(json.reports, "utf8")).runs.map(({ report }) => report);
}

describe.each(ANALYSES)("$name", (analysis) => {
  const { name } = analysis;
  const { subject, options, flags } = questionIn(analysis);

  test("gives one report on the command line, in the library, in a sweep and in the editor", async () => {
    const path = scratch();
    const outputs = ["--plot", path("plot.svg"), "--csv", path("table.csv"), "--json"];
    const { status, stderr, json } = cya(
      ...name.split(" "),
      ...[subject ?? []].flat(),
      ...flags,
      ...outputs,
    );
    expect(status, stderr).toBe(0);
    expect(Object.keys(json)).not.toEqual([]);

    expect(await analyse(name, subject, { ...options, cache: false, jobs: 1 })).toEqual(json);
    expect(bySweep(name, subject, options)).toEqual([json]);
    const uri = subject && client.uriOf(resolve(subject));
    const { report, presentation } = await client.connection.sendRequest("cya/analyse", {
      name,
      uri,
      options,
    });
    expect(report).toEqual(json);

    expect(presentation.plots.filter((plot) => termsOfPlot(plot).length === 0)).toEqual([]);
    const figures = presentation.plots.length + (presentation.pictures?.length ?? 0);
    expect(readFileSync(path("plot.svg"), "utf8").match(/<svg /g)).toHaveLength(1 + figures);
  });
});

test("without options, all four take the settings of the project", async () => {
  const settings = { netlist: located("counter.blif"), rate: 0.02, chips: 321, alternatives: 3 };
  const project = scratch({ "a.cya.json": JSON.stringify(settings) })("a.cya.json");
  const { json } = cya("yield", project, "--json");
  expect(json.points.map(({ rate, chips, alternatives }) => [rate, chips, alternatives])).toEqual(
    [0, 1, 2, 3].map((use) => [0.02, 321, use]),
  );
  expect(await analyse("yield", project, { cache: false })).toEqual(json);
  expect(bySweep("yield", project, {})).toEqual([json]);
  const request = { name: "yield", uri: client.uriOf(project) };
  expect((await client.connection.sendRequest("cya/analyse", request)).report).toEqual(json);
});

test("a wrong name or option is refused in words by the library and the editor", async () => {
  const design = located("counter.blif");
  const inEditor = (name, options) =>
    client.connection.sendRequest("cya/analyse", { name, uri: client.uriOf(design), options });
  for (const ask of [(name, options) => analyse(name, design, options), inEditor]) {
    await expect(ask("yeild", {})).rejects.toThrow(/only .*yield/);
    await expect(ask("yield", { vdd: 0.6 })).rejects.toThrow("vdd: There is no such option");
    await expect(ask("yield", { rate: "0,001" })).rejects.toThrow("decimal comma");
    await expect(ask("yield", { rate: 0.1, density: 5 })).rejects.toThrow("either");
  }
  await expect(analyse("yield")).rejects.toThrow("needs a netlist");
});
