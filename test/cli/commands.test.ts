import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cya, scratch } from "../support/cli";

const UART = "examples/uart/uart.blif";
const at = scratch({ "bad.blif": ".model m\n.inputs a\n.outputs y\n.names a b y\n11 1\n.end\n" });

test("check locates a mistake, counting from 1", () => {
  const { status, json } = cya("check", at("bad.blif"), UART, "--json");
  expect(status).toBe(1);
  expect(json.diagnostics).toMatchObject([
    { file: at("bad.blif"), line: 4, column: 10, severity: "error", code: "undriven-net" },
  ]);
  expect(cya("build", at("bad.blif")).stderr).toMatch(
    /bad\.blif:4:10: error: Nothing drives the net "b"/,
  );
});

test("check holds a project against its targets, and says what each defect does", () => {
  const project = {
    netlist: `${process.cwd()}/${UART}`,
    targetPeriodNs: 0.9,
    targetYield: 0.99,
    rate: "5%",
    chips: 50,
    defects: "a.defects",
  };
  const [{ base }] = cya("net", UART, "tx", "--json").json.connections;
  const path = scratch({
    "a.cya.json": JSON.stringify(project),
    "a.defects": `${base[1]}\nx1y1.h900\n`,
    "b.defects": base.at(-1),
  });
  const codes = (...args) =>
    new Set(cya("check", ...args, "--json").json.diagnostics.map(({ code }) => code));
  expect(codes(path("a.cya.json"), path("b.defects"))).toEqual(
    new Set(["negative-slack", "low-yield", "defect-repaired", "unknown-resource", "defect-fatal"]),
  );
  expect([...codes(UART, "--analyse", "--width", "min", "--reserved", 0)].sort()).toEqual([
    "common-resource",
    "no-alternative",
  ]);
});

test("build reports the fields of the contract, and percentages are rounded up", () => {
  const { json } = cya(
    "build",
    UART,
    "--width",
    14,
    "--extra",
    "10%",
    "--reserved",
    "20%",
    "-o",
    at("u.cyab"),
    "--json",
  );
  expect(json).toMatchObject({
    luts: 137,
    latches: 62,
    tracks: { min: null, base: 16, reserved: 3 },
  });
  expect(json.grid.width * json.grid.height).toBeGreaterThanOrEqual(json.clusters);
  expect(json.bits.conventional).toBe(json.grid.width ** 2 * 19 * 16);
  expect(json.bits.packed).toBe(8 * readFileSync(at("u.cyab")).length);
  expect(Object.keys(json.seconds)).toEqual([
    "pack",
    "place",
    "widthSearch",
    "route",
    "alternatives",
  ]);
  expect(cya("build", at("u.cyab"), "--json").json).toEqual({
    ...json,
    seconds: expect.anything(),
  });
});

test("the bytes do not depend on the number of threads or on the cache", () => {
  const runs = [
    ["--jobs", 1, "--no-cache"],
    ["--jobs", 3],
    ["--jobs", 2],
  ].map((flags, run) => {
    cya("build", "examples/cpu/cpu.blif", "--alternatives", 24, "-o", at(`${run}.cyab`), ...flags);
    return [
      readFileSync(at(`${run}.cyab`)).toString("hex"),
      cya("yield", at(`${run}.cyab`), "--rate", "2e-3", "--chips", 2000, "--json", ...flags).stdout,
    ];
  });
  expect(runs[1]).toEqual(runs[0]);
  expect(runs[2]).toEqual(runs[0]);
});

test("a chip loads the same by its number and by its file, from the netlist and from its bitstream", () => {
  const chip = ["--chip", 2, "--rate", "0.6%", "--kinds", "wire,switch,bridge"];
  cya("build", UART, "-o", at("u.cya"));
  writeFileSync(at("2.defects"), cya("defects", UART, ...chip).stdout);
  const loads = [UART, at("u.cya")].flatMap((design, jobs) =>
    [chip, ["--defects", at("2.defects")]].map((which) => {
      const { json } = cya(
        "load",
        design,
        ...which,
        "--jobs",
        jobs + 1,
        "--emit-blif",
        at("back.blif"),
        "--json",
      );
      return [json, readFileSync(at("back.blif"), "utf8")];
    }),
  );
  expect(loads[0][0].repairs.length).toBeGreaterThan(1);
  for (const load of loads) expect(load).toEqual(loads[0]);
  expect(cya("net", at("u.cya"), "tx_busy", "--json").json).toEqual(
    cya("net", UART, "tx_busy", "--json").json,
  );
});

test("yield gives a point for each rate and number of alternatives, and a plot", () => {
  const { points } = cya(
    "yield",
    UART,
    "--chips",
    200,
    "--rate",
    "1e-3,0.01",
    "--use",
    "0,12",
    "--plot",
    at("y.svg"),
    "--json",
  ).json;
  expect(points.map(({ rate, alternatives }) => [rate, alternatives])).toEqual([
    [1e-3, 0],
    [1e-3, 12],
    [0.01, 0],
    [0.01, 12],
  ]);
  for (const point of points)
    expect(
      point.low <= point.yield && point.yield <= point.high && point.yield === point.loaded / 200,
    ).toBe(true);
  expect(readFileSync(at("y.svg"), "utf8")).toContain("12 alternatives");
});

test("each chip loads at the rate that it is said to survive, and not just above", () => {
  const { byChip } = cya("yield", UART, "--chips", 2, "--rate", "1e-3", "--survival", "--json").json
    .survival;
  expect(
    [1, 1.02].map((factor) => cya("load", UART, "--chip", 1, "--rate", byChip[1] * factor).status),
  ).toEqual([0, 3]);
});

test.each([
  [1, ["build", UART, "--width", 3], /overused: x\d+y\d+\.[^]*fights over/],
  [1, ["build", "absent.blif"], /absent\.blif:1:1: error: Cannot read/],
  [1, ["net", UART, "tx_bsy"], /Did you mean "tx_busy"/],
  [1, ["load", UART, "--chip", 0, "--emit-blif", UART], /it is the input/],
  [2, ["build", UART, "--width", "wide"], /"min" or "auto"/],
  [2, ["yield", UART, "--rate", "0,001"], /decimal comma/],
  [2, ["load", UART], /--chip N, --defects FILE or --delays/],
  [2, ["load", UART, "--chip", 0, "--rate", 0.1, "--density", 5], /cannot be used with/],
  [2, ["paint"], /unknown command/],
])("exits with %i for %j", (expected, args, message) => {
  const { status, stderr } = cya(...args);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(expected);
});

test("a chip that does not load exits with 3, and writes no circuit", () => {
  const { status, json } = cya(
    "load",
    UART,
    "--chip",
    0,
    "--rate",
    0.3,
    "--emit-blif",
    at("none.blif"),
    "--json",
  );
  expect(json).toMatchObject({
    loaded: false,
    criticalPathNs: null,
    failure: { reason: expect.stringContaining("rejected") },
  });
  expect([status, existsSync(at("none.blif"))]).toEqual([3, false]);
});

test("view draws a chip, and a net's name stays text", () => {
  const name = "<img/onerror=alert(1)>&";
  const path = scratch({
    "a.blif": `.model m\n.inputs a b\n.outputs ${name}\n.names a b ${name}\n11 1\n.end\n`,
  });
  expect(
    cya(
      "view",
      path("a.blif"),
      "--tile",
      "x1y1",
      "--select",
      name,
      "--chip",
      0,
      "-o",
      path("a.svg"),
    ).status,
  ).toBe(0);
  const svg = readFileSync(path("a.svg"), "utf8");
  expect(svg).toContain("&#60;img/onerror");
  expect(svg).not.toContain("<img");
});
