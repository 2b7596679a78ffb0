import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { simulatedChip } from "../../server/src/engine/chip/chip";
import { bitstreamFromPacked } from "../../server/src/engine/cya/stored/bitstream-file";
import { loadChip } from "../../server/src/runtime/load/load";
import { cya, scratch } from "../support/cli";
import { areEquivalent, data, reference } from "../support/corpus";
import { routesOf, shortFinder } from "../support/imports";

const OTHERS = Object.fromEntries(reference("vpr-results-options").map((row) => [row.set, row]));
const SHORTED = OTHERS["vtr9-shorted-wires"];
const SETS = [...reference("vpr-results"), SHORTED];
const at = scratch();
const EXTENSIONS = { net: "net", place: "place", route: "route", "rr-graph": "rr_graph.xml.gz" };
const fileOf = ({ set }, flag) =>
  data(
    "vpr-results",
    set,
    readdirSync(data("vpr-results", set)).find((name) => name.endsWith(`.${EXTENSIONS[flag]}`)),
  );

function flagsOf(row, replaced = {}) {
  const files = Object.keys(EXTENSIONS).flatMap((flag) => [
    `--${flag}`,
    replaced[flag] ?? fileOf(row, flag),
  ]);
  return [replaced.netlist ?? data(row.netlist), "--arch", data(row.architecture), ...files];
}

function nodesByNet(path) {
  const nets = readFileSync(path, "utf8")
    .split(/^Net \d+ /m)
    .slice(1);
  return new Map(
    nets.map((net) => [net.split("\n")[0], new Set(net.match(/(?<=^Node:\s+)\d+/gm))]),
  );
}

describe.each(SETS)("$set", (row) => {
  test("keeps VPR's wirelength, delay and nodes", () => {
    const { json } = cya(
      "build",
      ...flagsOf(row),
      "--reserved",
      0,
      "--alternatives",
      0,
      "--emit-route",
      at("base.route"),
      "--json",
    );
    expect([json.wirelength, json.tracks.base]).toEqual([row.wirelength, row.width]);
    expect(Math.abs(json.criticalPathNs / row.critical_path_ns - 1)).toBeLessThan(0.02);
    expect(nodesByNet(at("base.route"))).toEqual(nodesByNet(fileOf(row, "route")));
  });

  test("is repaired on reserved tracks, and the repaired route can be imported in turn", () => {
    expect(
      cya("build", ...flagsOf(row), "--reserved", 16, "--alternatives", 3, "-o", at("a.cyab"))
        .status,
    ).toBe(0);
    const chip = ["--chip", 1, "--rate", row.wirelength < 2000 ? 8e-3 : 5e-4];
    const { json } = cya(
      "load",
      at("a.cyab"),
      ...chip,
      "--emit-route",
      at("fixed.route"),
      "--emit-blif",
      at("back.blif"),
      "--json",
    );
    expect([json.loaded, json.repairs.length > 0]).toEqual([true, true]);
    // ABC cannot see into hard blocks.
    if (!row.set.includes("hard"))
      expect(areEquivalent(data(row.netlist), at("back.blif"))).toBe(true);
    const again = cya(
      "build",
      ...flagsOf(row, { route: at("fixed.route"), "rr-graph": at("fixed.rr_graph.xml") }),
      "--reserved",
      0,
      "--alternatives",
      0,
      "--json",
    );
    expect(again.json.criticalPathNs).toBeCloseTo(json.criticalPathNs, 4);
  });
});

test.for([0, 16])(
  "no repair on 1,000 chips joins two nets by a short, with %i reserved tracks",
  (reserved) => {
    cya(
      "build",
      ...flagsOf(SHORTED),
      "--reserved",
      reserved,
      "--alternatives",
      8,
      "-o",
      at("s.cyab"),
    );
    const { bitstream } = bitstreamFromPacked("s.cyab", readFileSync(at("s.cyab"))).value;
    const shortsIn = shortFinder(`${gunzipSync(readFileSync(fileOf(SHORTED, "rr-graph")))}`);
    const model = { level: { rate: 0.01 }, kinds: ["wire", "switch"], seed: 1 };
    let repairs = 0;
    for (let chip = 0; chip < 1000; chip++) {
      const { report, configuration } = loadChip(bitstream, simulatedChip(model, chip));
      repairs += report.repairs.length;
      expect(shortsIn(routesOf(bitstream, (at) => configuration.pathOf(at)))).toEqual([]);
    }
    expect(repairs).toBeGreaterThan(5000);
  },
);

test("a memory, a multiplier and a carry chain have no LUT defects", () => {
  const row = SETS.find(({ set }) => set.includes("hard"));
  const { stdout } = cya("defects", ...flagsOf(row), "--chip", 0, "--rate", 1, "--kinds", "lut");
  // Four columns of six clusters, each with 20 outputs and a carry.
  expect(stdout.match(/^x\d+y\d+\.lut/gm)).toHaveLength(4 * 6 * 20);
  expect(stdout).not.toMatch(/^x[26]y/m);
});

test("a flat routing is refused as such", () => {
  const { diagnostics } = cya("check", ...flagsOf(OTHERS["vtr9-flat-routing"]), "--json").json;
  expect(diagnostics).toMatchObject([
    { message: expect.stringMatching(/^This is a flat routing/) },
  ]);
});

test("a broken wire of a routed clock shows in the read-back", () => {
  const row = OTHERS["vtr9-routed-clock"];
  const [{ base }] = cya("net", ...flagsOf(row), "clk", "--json").json.connections;
  writeFileSync(at("clock.defects"), base[1]);
  const flags = ["--defects", at("clock.defects"), "--loader", "conventional", "--alternatives", 0];
  cya("load", ...flagsOf(row), ...flags, "--emit-blif", at("back.blif"));
  expect(readFileSync(at("back.blif"), "utf8")).toMatch(/^\.latch .* re broken/m);
});

test.each([
  ["vpr4-tseng", "arch/k4-n4-full.arch"],
  ["vpr5-tseng", "vtr-arch/k4-n4.xml"],
])("the placement of %s imports and routes", (set, arch) => {
  const source = data("mcnc-k4/tseng.blif");
  const flags = [
    source,
    "--arch",
    data(arch),
    "--net",
    fileOf({ set }, "net"),
    "--place",
    fileOf({ set }, "place"),
    "--alternatives",
    0,
  ];
  expect(cya("build", ...flags, "--json").json).toMatchObject({
    clusters: 266,
    grid: { width: 17, height: 17 },
  });
  cya("load", ...flags, "--chip", 0, "--rate", 0, "--emit-blif", at("back.blif"));
  expect(areEquivalent(source, at("back.blif"))).toBe(true);
});

describe("files that do not belong together", () => {
  const [tseng, alu4] = SETS;
  const errorOf = (replaced) =>
    cya("check", ...flagsOf(tseng, replaced), "--json").json.diagnostics.find(
      ({ severity }) => severity === "error",
    );
  const edited = (name, text) => (writeFileSync(at(name), text), at(name));

  test("a primitive that the netlist lacks is named, with both files", () => {
    const netlist = edited(
      "other.blif",
      readFileSync(data(tseng.netlist), "utf8").replace(/\bn_n4275\b/g, "renamed"),
    );
    expect(errorOf({ netlist }).message).toMatch(/tseng\.net and .*other\.blif .* "n_n4275"/);
  });

  test("a route on another graph is refused at its first stray node", () => {
    const text = readFileSync(fileOf(tseng, "route"), "utf8").replace(
      /Node:\t\d+(\t CHAN)/,
      "Node:\t999999$1",
    );
    const line = text.slice(0, text.indexOf("999999")).split("\n").length;
    expect(errorOf({ route: edited("other.route", text) })).toMatchObject({
      line,
      message: expect.stringMatching(/no node 999999.*width/),
    });
    expect(errorOf({ place: fileOf(alu4, "place") }).message).toMatch(
      /alu4\.place and .*tseng\.net/,
    );
  });

  test("the order of a graph's nodes has no effect", () => {
    const text = gunzipSync(readFileSync(fileOf(tseng, "rr-graph"))).toString();
    const nodes = text.match(/<node [^]*?<\/node>/g);
    const reversed = edited(
      "reversed.xml",
      text.replace(/<node [^]*?<\/node>/g, () => nodes.pop()),
    );
    const net = (replaced) => cya("net", ...flagsOf(tseng, replaced), "n_n4275", "--json").json;
    expect(net({ "rr-graph": reversed })).toEqual(net({}));
  });
});
