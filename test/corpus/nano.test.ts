import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { circuitFile, FAILURES, TABLE_2_LATENCIES, TABLE_III } from "../../bench/nano-paper";
import { cya, scratch } from "../support/cli";
import { areEquivalent, data } from "../support/corpus";
import { designProblems, recountGrid } from "../support/nano-checkers";

describe("synthesis", () => {
  const synthesised = (file, ...flags) =>
    cya("nano", "synthesise", data("kernels", file), ...flags, "--json").json;

  test.each(readdirSync(data("kernels")))("the independent checker passes %s", (file) => {
    const failure = FAILURES[file.length % FAILURES.length];
    const [improved, greedy] = [[], ["--no-improve"]].map((flags) =>
      synthesised(file, "--failure", failure, ...flags),
    );
    for (const design of [improved, greedy]) {
      expect(designProblems(readFileSync(data("kernels", file), "utf8"), design)).toEqual([]);
      expect(design.failure).toBeLessThanOrEqual(failure);
      expect(design.latency).toBeGreaterThanOrEqual(design.lowerBound);
    }
    expect(improved.latency).toBeLessThanOrEqual(greedy.latency);
  });

  test.each(Object.entries(TABLE_2_LATENCIES))(
    "%s is at most four cycles slower than in Table 2",
    (kernel, published) => {
      FAILURES.forEach((failure, at) => {
        const design = synthesised(`${kernel}.dot`, "--failure", failure);
        expect(
          designProblems(readFileSync(data("kernels", `${kernel}.dot`), "utf8"), design),
        ).toEqual([]);
        expect(design.latency).toBeLessThanOrEqual(published[at] + 4);
      });
    },
  );
});

describe("diodes", () => {
  const circuit = (name) => data(circuitFile(name));
  const CIRCUITS = readdirSync(data("mcnc-small")).map((file) => file.replace(".blif", ""));
  const SMALL = ["C17", "majority", "cm138a", "z4ml", "decod", "sqrt8ml"];

  /** Maps a circuit, and recounts the grid from its file. */
  function mapped(name, ...flags) {
    const path = scratch();
    const { json } = cya(
      "nano",
      "map",
      circuit(name),
      ...flags,
      "-o",
      path("g.nanogrid"),
      "--json",
    );
    const text = readFileSync(path("g.nanogrid"), "utf8");
    const recount = recountGrid(text);
    const { problems, diodes, switches, maxRows, maxColumns } = recount;
    expect(problems).toEqual([]);
    expect(json).toMatchObject({
      routed: true,
      diodes,
      switches,
      devices: diodes + switches,
      maxRows,
      maxColumns,
    });
    return { ...json, text, sharedTurns: recount.sharedTurns };
  }

  function computes(name, text) {
    const path = scratch();
    writeFileSync(path("g.nanogrid"), text);
    const { status, stderr } = cya(
      "nano",
      "read",
      path("g.nanogrid"),
      "--emit-blif",
      path("read.blif"),
    );
    expect(status, stderr).toBe(0);
    return areEquivalent(circuit(name), path("read.blif"));
  }

  test.each(CIRCUITS)(
    "ABC proves the grid of %s, and fails without a diode of an output",
    (name) => {
      const { text } = mapped(name, "--effort", 0.05);
      expect(computes(name, text)).toBe(true);
      const lines = text.split("\n");
      const onto = (wire) =>
        lines.filter((line) => /^(diode|switch) /.test(line) && line.endsWith(` ${wire}`));
      let needed = onto(lines.find((line) => line.startsWith("output ")).split(" ")[2]);
      while (needed.length === 1) needed = onto(needed[0].split(" ")[1]);
      expect(needed[0]).toMatch(/^diode /);
      expect(computes(name, text.replace(`${needed[0]}\n`, ""))).toBe(false);
    },
  );

  test("ABC notices the loss of any one device of C17", () => {
    const lines = mapped("C17").text.split("\n");
    const devices = [...lines.keys()].filter((at) => /^(diode|switch) /.test(lines[at]));
    expect(devices.filter((at) => computes("C17", lines.toSpliced(at, 1).join("\n")))).toEqual([]);
  });

  test.each(Object.keys(TABLE_III))(
    "%s takes no more devices than in Table III, even if no turn were shared",
    (name) => {
      const [grid, published] = TABLE_III[name];
      const effort = SMALL.includes(name) ? 1 : 0.05;
      const { devices, sharedTurns, text } = mapped(
        name,
        "--grid",
        grid,
        "--complements",
        "free",
        "--effort",
        effort,
      );
      expect(devices + sharedTurns).toBeLessThanOrEqual(published);
      expect(computes(name, text)).toBe(true);
    },
  );

  test("the integrated flow saves 4% on average, and never loses", () => {
    const savings = SMALL.map((name) => {
      const flags = ["--grid", TABLE_III[name][0], "--complements", "free", "--flow"];
      return (
        1 -
        mapped(name, ...flags, "integrated").devices / mapped(name, ...flags, "separate").devices
      );
    });
    expect(Math.min(...savings)).toBeGreaterThanOrEqual(0);
    expect(savings.reduce((a, b) => a + b) / savings.length).toBeGreaterThanOrEqual(0.04);
  });

  test.each(["s27", "z4ml", "count"])(
    "ABC proves %s on a chip with defects of every kind",
    (name) => {
      const { text } = mapped(name, "--effort", 0.1, "--chip", 3, "--rate", "5%", "--kinds", "all");
      expect(computes(name, text)).toBe(true);
    },
  );
});
