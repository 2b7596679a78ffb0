/** Runs every command that a message suggests, as it is written there. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { netlistOf } from "../engine/netlist/simulate";
import { commandsIn, NETLIST_ADVICE, SYNTHESIS_ADVICE } from "../support/advice";
import { cya, scratch } from "../support/cli";
import { areEquivalent } from "../support/corpus";

const run = (at, tool, ...args) => execFileSync(tool, args, { cwd: at(), stdio: "pipe" });

function adviceFor(path) {
  const { status, json } = cya("check", path, "--arch", "k4-n4-full", "--json");
  expect(status).toBe(1);
  return commandsIn(json.diagnostics.find(({ severity }) => severity === "error").message);
}

/** What ABC's proof leaves out. */
function flipFlopsOf(path) {
  const { latches, netNames } = netlistOf(readFileSync(path, "utf8"));
  return new Set(
    latches.map(({ output, clock, edge, initial }) =>
      [netNames[output], netNames[clock], edge, initial].join(" "),
    ),
  );
}

function expectSameOnceLoaded(at, netlist, reference) {
  const flags = [
    "--arch",
    "k4-n4-full",
    "--chip",
    0,
    "--rate",
    0,
    "--alternatives",
    0,
    "--jobs",
    1,
  ];
  const { status, stderr } = cya("load", at(netlist), ...flags, "--emit-blif", at("loaded.blif"));
  expect(status, stderr).toBe(0);
  expect(areEquivalent(at(reference), at("loaded.blif"))).toBe(true);
  expect(flipFlopsOf(at("loaded.blif"))).toEqual(flipFlopsOf(at(reference)));
}

test.for(NETLIST_ADVICE)(
  "the advice for $name keeps the circuit",
  ({ blif, same = blif, files }) => {
    const at = scratch({ ...files, "in.blif": blif, "same.blif": same });
    const { shell } = adviceFor(at("in.blif"));
    expect(shell).not.toEqual([]);
    for (const command of shell) {
      writeFileSync(at("out.blif"), "");
      run(at, ...command);
      expectSameOnceLoaded(at, "out.blif", "same.blif");
    }
  },
);

test.for(SYNTHESIS_ADVICE)(
  "the advice for $name mends the script",
  ({ verilog, script, keep = /^[^]*/ }) => {
    const at = scratch({ "top.v": verilog });
    const synthesise = (steps) => {
      run(at, "yosys", "-q", "-p", `read_verilog top.v; ${steps}`);
      writeFileSync(at("in.blif"), keep.exec(readFileSync(at("in.blif"), "utf8"))[0]);
    };
    synthesise(script);
    const { steps, dropped } = adviceFor(at("in.blif"));
    synthesise(
      steps.length > 0
        ? script.replace("write_blif", `${steps[0]}; write_blif`)
        : script.replace(dropped[0], ""),
    );
    const plain =
      "proc; flatten; hierarchy -top top; async2sync; techmap; dffunmap; opt_clean; write_blif same.blif";
    run(at, "yosys", "-q", "-p", `read_verilog top.v; ${plain}`);
    expect(cya("check", at("in.blif"), "--arch", "k4-n4-full").status).toBe(0);
    // Yosys names the flip-flops that it makes anew each time, so they are matched by their order.
    expect(`${run(at, "berkeley-abc", "-c", "cec -n same.blif in.blif")}`).toMatch(
      "are equivalent",
    );
  },
);
