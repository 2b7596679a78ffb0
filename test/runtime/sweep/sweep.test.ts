import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
} from "node:fs";
import { SaxesParser } from "saxes";
import { expect, test, vi } from "vitest";
import { SweepFolder } from "../../support/sweep";

const STUDY = {
  options: { chips: 120, use: [0, 1, 4], "chip-seed": 5 },
  vary: { rate: [1e-3, 1e-2], kinds: ["wire", "all"] },
};
const SMALL = { designs: ["counter.blif"], options: { chips: 20, use: 1, rate: 0.01 } };

const filesIn = (folder: SweepFolder, shelf: string): string[] =>
  existsSync(folder.path(shelf))
    ? readdirSync(folder.path(shelf)).flatMap((name) =>
        name.endsWith(".json") ? folder.path(`${shelf}/${name}`) : [],
      )
    : [];

test("one worker, two, other shards and `cya yield` all give the same figures", async () => {
  const folder = new SweepFolder(STUDY);
  const one = await folder.sweep("one", "--jobs", "1");
  expect(one).toMatchObject({ status: 0, json: { builds: 2, shards: 4, rows: 24 } });
  await folder.sweep("two", "--jobs", "2", "--shard-chips", "7", "--no-cache");
  for (const name of ["results.csv", "plots/crc-all-kinds.svg"])
    expect(folder.read(`two/${name}`)).toBe(folder.read(`one/${name}`));

  const flags = "--chips 120 --use 0,1,4 --chip-seed 5 --rate 1e-3,1e-2 --kinds all --json";
  const { json } = folder.run("yield", "crc.blif", ...flags.split(" "));
  const figures = (row) =>
    ["rate", "alternatives", "chips", "loaded", "low", "high", "bits"].map((key) => +row[key]);
  expect(folder.rows("one").slice(-6).map(figures)).toEqual(json.points.map(figures));
  expect(new Set(json.points.map(({ loaded }) => loaded)).size).toBeGreaterThan(3);

  const manifest = JSON.parse(folder.read("one/manifest.json"));
  expect(manifest).toMatchObject({ version: 1, plots: { length: 6 }, inputs: { length: 3 } });
  expect(manifest.runs[0].settings).toMatchObject({ seed: 1, chipSeed: 5 });
});

test.each([
  ["delay", { vdd: [0.8, 0.6] }, "--vdd 0.6", "medianNs"],
  ["energy", { methods: ["conventional", "cya"] }, "--methods conventional,cya", "medianPj"],
])("a sweep of %s in shards agrees with its command", async (analysis, lists, flags, median) => {
  const options = { arch: "k6-n8-spares", reserved: 8, chips: 3, ...lists };
  const folder = new SweepFolder({ designs: ["counter.blif"], analysis, options });
  await folder.sweep("two", "--jobs", "2", "--shard-chips", "2");

  const line = `${analysis} counter.blif --arch k6-n8-spares --reserved 8 --chips 3 ${flags} --json`;
  const { json } = folder.run(...line.split(" "));
  expect(
    folder
      .rows("two")
      .slice(-2)
      .map((row) => [row.method, Number(row[median])]),
  ).toEqual(Object.entries(json.methods).map(([method, figures]) => [method, figures[median]]));
});

test("killed and resumed, it redoes no shard and counts none twice", async () => {
  const folder = new SweepFolder(STUDY);
  await folder.sweep("whole");
  const { child, ended } = folder.startSweep("cut", "--shard-chips", "1", "--jobs", "1");
  await vi.waitUntil(() => filesIn(folder, "cut/shards").length > 5, {
    timeout: 60_000,
    interval: 5,
  });
  child.kill("SIGKILL");
  await ended;
  expect(existsSync(folder.path("cut/results.csv"))).toBe(false);
  const kept = filesIn(folder, "cut/shards");
  const written = () => kept.map((path) => statSync(path).mtimeMs);
  const before = written();

  const { json } = await folder.sweep("cut", "--shard-chips", "1");
  expect(json).toMatchObject({ shards: 480, resumed: { builds: 2, shards: kept.length } });
  expect(written()).toEqual(before);
  expect(folder.read("cut/results.csv")).toBe(folder.read("whole/results.csv"));
});

test("damaged work is redone, changed inputs are noticed, and more chips add shards", async () => {
  const folder = new SweepFolder(SMALL);
  const resumed = async (...args) =>
    (await folder.sweep("out", "--shard-chips", "10", ...args)).json.resumed;
  await resumed();
  const first = folder.read("out/results.csv");
  truncateSync(filesIn(folder, "out/shards")[0], 40);
  truncateSync(filesIn(folder, "out/builds")[0].replace(/json$/, "cyab"), 40);
  expect(await resumed()).toEqual({ builds: 0, shards: 1 });
  expect(folder.read("out/results.csv")).toBe(first);

  expect(await resumed("--chips", "30")).toEqual({ builds: 1, shards: 2 });
  expect(folder.rows("out")[0].chips).toBe("30");
  renameSync(folder.path("crc.blif"), folder.path("counter.blif"));
  expect(await resumed()).toEqual({ builds: 0, shards: 0 });
});

test("a design that does not parse or route is reported, and the rest go on", async () => {
  const folder = new SweepFolder({
    ...SMALL,
    designs: ["bad.blif", "crc.blif"],
    vary: { width: [1, "auto"] },
  });
  folder.write("bad.blif", ".model m\n.outputs y\n.end\n");
  const { status, json, stderr } = await folder.sweep("out");
  expect(status).toBe(1);
  expect(json.failures.map(({ design, diagnostics }) => [design, diagnostics[0].code])).toEqual([
    ["bad", "undriven-net"],
    ["bad", "undriven-net"],
    ["crc", "unroutable"],
  ]);
  expect(stderr).toContain("crc, width 1 failed");
  expect(folder.read("out/report.html")).toContain("crc, width 1");
  expect(folder.rows("out")).toMatchObject([{ design: "crc", width: "auto", chips: "20" }]);
});

test.each([
  [{ options: { rates: 0.1 } }, "bad-setting"],
  [{ designs: ["counter.blif", "absent.blif"] }, "missing-file"],
  [{ designs: ["none/*.blif"] }, "missing-file"],
  [{ designs: ["lost.cya.json"] }, "missing-file"],
  [{ vary: { arch: ["k4-n4-full", "absent.arch"] } }, "missing-file"],
])("%j is refused before any work", async (study, code) => {
  const folder = new SweepFolder(study);
  folder.write("lost.cya.json", '{"netlist": "absent.blif"}');
  expect(await folder.sweep("out")).toMatchObject({ status: 1, json: { diagnostics: [{ code }] } });
  expect(existsSync(folder.path("out"))).toBe(false);
});

test("another program's manifest is not replaced", async () => {
  const folder = new SweepFolder(SMALL);
  folder.write("out/manifest.json", '{"name": "mine"}');
  expect((await folder.sweep("out")).json.diagnostics[0].code).toBe("cannot-write");
  expect(folder.read("out/manifest.json")).toBe('{"name": "mine"}');
});

test("projects and bitstreams are designs too, and equal names are told apart", async () => {
  const folder = new SweepFolder({ ...SMALL, designs: ["x.cya.json", "x.cyab", "counter.blif"] });
  folder.write("x.cya.json", '{"netlist": "counter.blif", "chipSeed": 9}');
  folder.run("build", "counter.blif", "-o", "x.cyab");
  await folder.sweep("out");
  const [project, bitstream, netlist] = folder.rows("out");
  expect(project).toMatchObject({ design: "x.cya.json", chipSeed: "9" });
  expect(bitstream).toMatchObject({ design: "x.cyab", seed: "", loadMs: netlist.loadMs });
});

test("names stay text in the table, the plots and the report", async () => {
  const name = `=1+1,"<b>&'é`;
  const folder = new SweepFolder({ options: SMALL.options, title: "<i>" });
  rmSync(folder.path("crc.blif"));
  renameSync(folder.path("counter.blif"), folder.path(`${name}.blif`));
  const { json } = await folder.sweep("out");
  expect(folder.rows("out")[0].design).toBe(`'${name}`);
  expect(folder.read("out/report.html")).not.toMatch(/<[bi]>/);
  const texts: string[] = [];
  const parser = new SaxesParser();
  parser.on("text", (text) => texts.push(text));
  parser.write(folder.read(json.plots[0])).close();
  expect(texts).toContain(name);
});

test("a study may name the device", async () => {
  const options = { ...SMALL.options, arch: "two.xml", device: "big" };
  const folder = new SweepFolder({ ...SMALL, options });
  const withFixed = (layout, rules) =>
    `${layout}<fixed_layout name="big" width="8" height="8">${rules}</fixed_layout>`;
  const auto = /<auto_layout[^>]*>([^]*?)<\/auto_layout>/;
  folder.write(
    "two.xml",
    readFileSync("examples/fabrics/k6-n8-hard.xml", "utf8").replace(auto, withFixed),
  );
  expect(await folder.sweep("out")).toMatchObject({ status: 0, json: { failures: [] } });
  expect(folder.rows("out")).toMatchObject([{ device: "big" }]);
});

test("a flag called design does not overwrite the column of designs", async () => {
  const vary = { design: ["hamming", "repetition:3"] };
  const folder = new SweepFolder({ designs: undefined, analysis: "plan wiring", vary });
  await folder.sweep("out");
  expect(folder.rows("out").map(({ design, askedDesign }) => [design, askedDesign])).toEqual(
    vary.design.map((name) => ["plan wiring", name]),
  );
});
