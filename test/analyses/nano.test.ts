import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cyaIn, scratch } from "../support/cli";
import { designProblems, recountGrid } from "../support/nano-checkers";

/** A copy of the examples with these files besides, and the `nano` command in it. */
function folder(files = {}) {
  const path = scratch(files);
  cpSync("examples/nano", path(), { recursive: true });
  const nano = (line) => cyaIn(path(), "nano", ...line.split(" "));
  return { path, nano, read: (name) => readFileSync(path(name), "utf8") };
}

describe("synthesise", () => {
  const { nano, read } = folder({
    "greedy.nano.json": '{ "kernel": "biquad.dot", "improve": false, "failure": 1e-15 }',
  });

  test("the design passes the independent checker, and its tracks follow the rule for spares", () => {
    const { json } = nano("synthesise biquad.dot --failure 1e-10 --json");
    expect(designProblems(read("biquad.dot"), json)).toEqual([]);
    expect(json).toMatchObject({
      maxFlowSize: 4,
      flowsPerUnit: 3,
      units: 2,
      regionsPerUnit: 9,
      regionFailuresFrom: "fitted preset",
    });
    // One good track is needed, and five bad ones in a row have just the chance allowed.
    expect(json.tracks).toMatchObject({ required: 1, total: 5 });
    expect(json.tracks.placements).toHaveLength(8);
  });

  test("flags win over the project, and the project over the defaults", () => {
    const { json } = nano("synthesise greedy.nano.json --json");
    expect([json.targetFailure, json.phases.length]).toEqual([1e-15, 1]);
    expect(nano("synthesise greedy.nano.json --failure 1% --json").json.targetFailure).toBe(0.01);
  });

  test("simulated chips agree with the formula", () => {
    const { json } = nano(
      "synthesise biquad.dot --failure 0.1 --region-failure 0.2,0.2,0.25,0.25,0.3,0.3,0.3 --chips 40000 --json",
    );
    expect(json.failure).toBeGreaterThan(0.02);
    expect(json.simulated.low).toBeLessThan(1 - json.failure);
    expect(json.simulated.high).toBeGreaterThan(1 - json.failure);
  });

  test("a worse regime takes more capacity", () => {
    const regions = (regime) => {
      const { json } = nano(`synthesise biquad.dot --regime ${regime} --no-improve --json`);
      return json.units * json.regionsPerUnit;
    };
    expect(regions("25%,10%,5%")).toBeGreaterThan(regions("1%,1%,0"));
  });

  test("a target out of reach is reported as such", () => {
    const { status, json } = nano("synthesise biquad.dot --failure 1e-40 --json");
    expect([status, json.met]).toEqual([0, false]);
    expect(json.leastFailure / (18 * 0.001 ** 9)).toBeCloseTo(1);
  });

  test.each([
    ["synthesise biquad.dot --region-failure 0.1,0.2", 2, "each flow size"],
    ["synthesise accumulator.nano.json", 1, "cya nano map"],
    ["synthesise accumulator.blif", 1, "a kernel"],
  ])("%s is refused", (line, status, says) => {
    expect(nano(line)).toMatchObject({ status, stderr: expect.stringContaining(says) });
  });
});

describe("map and read", () => {
  const { path, nano, read } = folder({
    "wide.blif": ".model w\n.inputs a b c d e\n.outputs y\n.names a b c d e y\n11111 1\n.end\n",
    "empty.blif": ".model e\n.inputs a\n.end\n",
    "lost.nano.json": '{ "netlist": "lost.blif" }',
    "far.nanodefects": "x14y0\n",
  });
  const QUICK = "map accumulator.nano.json --effort 0.1";

  test("the report, the file and the recount agree, whatever the file is called", () => {
    const { json } = nano(`${QUICK} -o grid.txt --json`);
    const { problems, diodes, switches, maxRows, maxColumns } = recountGrid(read("grid.txt"));
    const counts = { diodes, switches, devices: diodes + switches, maxRows, maxColumns };
    expect(problems).toEqual([]);
    expect(json).toMatchObject({ grid: 14, blocks: 17, routed: true, ...counts });
    expect(nano("read grid.txt --emit-blif back.blif --json").json).toMatchObject({
      latches: 4,
      ...counts,
    });
    expect(read("back.blif").match(/^\.latch \S+ t\d re clk 0$/gm)).toHaveLength(4);
  });

  test("a project's defect map lies beside it, and is avoided", () => {
    const before = recountGrid((nano(`${QUICK} -o before`), read("before")));
    const dead = [...before.blocks].slice(0, 5);
    writeFileSync(path("dead.nanodefects"), dead.join("\n"));
    writeFileSync(
      path("dead.nano.json"),
      read("accumulator.nano.json").replace("{", '{ "defects": "dead.nanodefects",'),
    );
    const { json } = cyaIn(
      undefined,
      "nano",
      "map",
      path("dead.nano.json"),
      "--effort",
      0.1,
      "-o",
      path("after"),
      "--json",
    );
    expect(json).toMatchObject({ routed: true, chip: "dead" });
    expect(dead.filter((block) => recountGrid(read("after")).blocks.has(block))).toEqual([]);
  });

  test("a yield repeats on any number of threads, and chip by chip", () => {
    const chips = `${QUICK} --rate 25% --json`;
    const { simulated } = nano(`${chips} --chips 10 --jobs 1`).json;
    expect(nano(`${chips} --chips 10 --jobs 2`).json.simulated).toEqual(simulated);
    const works = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].find((chip) => !simulated.failing.includes(chip));
    expect(
      [works, simulated.failing[0]].map((chip) => nano(`${chips} --chip ${chip}`).status),
    ).toEqual([0, 3]);
  });

  test("without defects every chip takes the grid as it is", () => {
    expect(nano(`${QUICK} --chips 5 --rate 0 --json`).json.simulated).toMatchObject({
      working: 5,
      unchanged: 5,
    });
  });

  test("a design that does not fit writes no grid, and names a size that will do", () => {
    const { status, stdout } = nano(`${QUICK} --grid 4 -o none`);
    expect([status, existsSync(path("none")), stdout.includes("Wrote")]).toEqual([1, false, false]);
    expect(nano(`${QUICK} --grid ${/A grid of (\d+)/.exec(stdout)[1]}`).status).toBe(0);
  });

  test("a design without logic gives an empty grid", () => {
    expect(nano("map empty.blif --chip 0 --plot empty.svg --json").json).toMatchObject({
      routed: true,
      devices: 0,
    });
  });

  test.each([
    ["map wide.blif", "wide.blif:4"],
    ["map lost.nano.json", "lost.nano.json:1"],
    ["map accumulator.nano.json --defects far.nanodefects", "outside the grid of 14"],
    [`${QUICK} -o accumulator.blif`, "it is the input"],
    ["read accumulator.blif", "cya-nanogrid"],
  ])("%s is refused", (line, says) => {
    expect(nano(line)).toMatchObject({ status: 1, stderr: expect.stringContaining(says) });
  });
});

test.each([
  ["latency", [], "Latency (cycles)"],
  ["diode-yield", ["--chips", 2], "Chips that can be mapped"],
])("the study %s runs, and plots its measure", (name, flags, axis) => {
  const { path, read } = folder();
  const { status, stderr } = cyaIn(path(), "sweep", `${name}.study.json`, "-o", "out", ...flags);
  expect(status, stderr).toBe(0);
  expect(read("out/report.html")).toContain(axis);
});
