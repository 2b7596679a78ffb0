// SDC in an editor, and Verilog where Yosys is missing or must not run.
import { chmodSync, existsSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { LspClient, until } from "../../../bench/lsp-client";
import { CLI, ENV, scratch } from "../../support/cli";
import { example } from "../../support/designs";

const SDC = "create_clock -period 5 clk\nset_output_delay -clock clk 0.5 [get_ports {c*}]\n";
const spy = scratch({ yosys: '#!/bin/sh\ntouch "$0.ran"\n' });
chmodSync(spy("yosys"), 0o755);

let client;
beforeAll(() =>
  (client = new LspClient(CLI, ENV)).initialize(
    {},
    { initializationOptions: { isRestricted: true, settings: { yosysPath: spy("yosys") } } },
  ),
);
afterAll(() => client.stop());

const labelsAt = async (path, at) =>
  (await client.ask("completion", path, at)).items.map(({ label }) => label);
const findingOf = (editor, path, code) =>
  until(() => editor.diagnosticsOf(path).find((found) => found.code === code));

test("constraints get hovers, completion and diagnostics from their design", async () => {
  const at = scratch({
    "a.blif": example("counter"),
    "a.sdc": SDC,
    "a.cya.json": '{"netlist": "a.blif", "sdc": "a.sdc"}',
  });
  const path = at("a.sdc");
  await client.type(path, SDC);
  expect(await client.hover(path, "create«_clock")).toContain("virtual clock");
  expect(await client.hover(path, "-«period")).toContain("nanoseconds");
  expect(await until(() => client.hover(path, "5 «clk"))).toMatch(
    /period of 5\.000 ns, and a slack of [34]\.\d+ ns/,
  );
  expect(await client.hover(path, "{«c*")).toMatch(/Matches \d+ names: .*count\[0\]/);

  await client.type(
    path,
    `${SDC}set_in\nset_input_delay -c\nset_false_path -to [get_clocks {}]\nset_input_delay 1 [get_ports {en`,
  );
  expect(await labelsAt(path, "set_in«\n")).toContain("set_input_delay");
  expect(await labelsAt(path, "-c«\n")).toEqual(["-clock", "-max", "-min"]);
  expect(await labelsAt(path, "[«get_clocks")).toEqual(["get_clocks", "all_clocks"]);
  expect(await labelsAt(path, "{«}")).toEqual(["clk"]);
  expect(await labelsAt(path, "{en«")).toContain("enable");
  expect((await findingOf(client, path, "unsupported-sdc")).range.start.line).toBe(2);

  await client.type(path, SDC.replace("5", "0.1").replace("c*", "c* gone"));
  expect((await findingOf(client, path, "no-match")).range.start.line).toBe(1);
  expect((await findingOf(client, path, "negative-slack")).range.start.line).toBe(0);
});

test("a vendor's constraints are left alone", async () => {
  const path = scratch()("b.sdc");
  await client.type(path, `${SDC}derive_pll_clocks\n`);
  expect(await client.ask("hover", path, "create«_clock")).toBeNull();
});

test("Restricted Mode runs no program, and a missing Yosys is explained", async () => {
  const verilog = "module a(input x, output y); assign y = x; endmodule";
  const path = scratch({ "a.v": verilog, "a.cya.json": '{"netlist": "a.v"}' })("a.v");
  await client.type(path, verilog);
  expect((await findingOf(client, path, "no-yosys")).message).toContain("Restricted Mode");
  expect(existsSync(spy("yosys.ran"))).toBe(false);

  const trusting = new LspClient(CLI, { ...ENV, CYA_YOSYS: spy("gone") });
  await trusting.initialize();
  await trusting.type(path, verilog);
  expect((await findingOf(trusting, path, "no-yosys")).message).toContain("apt install yosys");
  await trusting.connection.sendNotification("workspace/didChangeConfiguration", {
    settings: { cya: { yosysPath: spy("yosys") } },
  });
  await findingOf(trusting, path, "synthesis-error");
  expect(existsSync(spy("yosys.ran"))).toBe(true);
  await trusting.stop();
});
