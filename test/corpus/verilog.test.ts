// Verilog through the real Yosys. ABC and Yosys's own solver judge what comes out.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { LspClient, until } from "../../bench/lsp-client";
import { positionAt } from "../../server/src/base/source";
import { Steps } from "../../server/src/base/steps";
import { mergeSettings } from "../../server/src/formats/project/settings";
import { Files } from "../../server/src/runtime/host/files";
import { openDesign } from "../../server/src/runtime/open/design-input";
import { synthesiseVerilog } from "../../server/src/runtime/open/verilog/synthesise";
import { CLI, cyaIn, ENV, scratch } from "../support/cli";
import { data } from "../support/corpus";

const yosys = (cwd, script) =>
  spawnSync("yosys", ["-p", script], { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
const cellsOf = (blif, model) => blif.split(`\n.subckt ${model} `).length - 1;

test.each(["counter", "uart", "crc", "cpu"])(
  "ABC proves that the mapping keeps the function of %s",
  (name) => {
    const at = scratch({ "in.v": readFileSync(`examples/${name}/${name}.v`) });
    expect(
      cyaIn(at(), "synthesise", "in.v", "--arch", "k6-n8-spares", "-o", "ours.blif").stderr,
    ).toBe("");
    yosys(
      at(),
      "read_verilog in.v; hierarchy -auto-top; proc; flatten; memory -nordff; techmap; dffunmap; opt_clean; write_blif plain.blif",
    );
    const verdict = () =>
      execFileSync(
        "berkeley-abc",
        ["-c", `${name === "crc" ? "cec" : "dsec"} plain.blif ours.blif`],
        { cwd: at(), encoding: "utf8" },
      );
    expect(verdict()).toContain("Networks are equivalent");
    if (name !== "crc") return;
    writeFileSync(
      at("ours.blif"),
      readFileSync(at("ours.blif"), "utf8").replace(/^[01]{2,} 1\n/m, ""),
    );
    expect(verdict()).toContain("NOT EQUIVALENT");
  },
);

describe("hard blocks so small that operators must be split", () => {
  const primitive = (model, ports) =>
    `<pb_type blif_model=".subckt ${model}">${ports.replace(/(\w+) (\w+) (\d+),?/g, '<$1 name="$2" num_pins="$3"/>')}</pb_type>`;
  const FABRIC = `<architecture><complexblocklist>
    ${primitive("multiply", "input a 4, input b 4, output out 8")}
    ${primitive("adder", "input a 1, input b 1, input cin 1, output cout 1, output sumout 1")}
    ${primitive("single_port_ram", "input addr 3, input data 4, input we 1, clock clk 1, output out 4")}
    ${primitive("dual_port_ram", "input addr1 3, input addr2 3, input data1 2, input data2 2, input we1 1, input we2 1, clock clk 1, output out1 2, output out2 2")}
  </complexblocklist></architecture>`;
  /** What the primitives do. An open pin reads 0. */
  const MODELS = `
    module multiply(input [3:0] a, b, output [7:0] out); assign out = a * b; endmodule
    module adder(input a, b, cin, output cout, sumout); assign {cout, sumout} = a + b + cin; endmodule
    module single_port_ram(input clk, we, data, input [2:0] addr, output reg out);
      reg [7:0] bits;
      always @(posedge clk) begin if (we) bits[addr] = data; out <= bits[addr]; end
    endmodule
    module dual_port_ram(input clk, we1, we2, data1, data2, input [2:0] addr1, addr2, output reg out1, out2);
      reg [7:0] bits;
      always @(posedge clk) begin
        if (we1) bits[addr1] <= data1;
        if (we2) bits[addr2] <= data2;
        out1 <= we1 ? data1 : bits[addr1];
        out2 <= we2 ? data2 : bits[addr2];
      end
    endmodule`;

  const mapped = (text, fabric) =>
    Steps.run((steps) =>
      synthesiseVerilog(
        steps,
        new Files(),
        [{ path: "top.v", text }],
        mergeSettings(),
        { path: "a.xml", text: fabric },
        4,
      ),
    ).value.blif.text;

  /** For six cycles from a state of zeros, with any inputs. */
  function areEqual(blif, gold) {
    const at = scratch({
      "ours.blif": blif.slice(0, blif.indexOf(".end") + 5),
      "gold.v": gold,
      "models.v": MODELS,
    });
    const { stdout, stderr } = yosys(
      at(),
      `read_verilog gold.v; proc; memory -nordff; rename top gold; read_blif -wideports ours.blif; read_verilog models.v; hierarchy; proc; flatten;
       setundef -undriven -zero top; miter -equiv -flatten -make_assert gold top both; hierarchy -top both; opt -keepdc;
       sat -seq ${gold.includes("posedge") ? 6 : 1} -set-init-zero -prove-asserts both`,
    );
    expect(stdout, stderr).toMatch(/SUCCESS!|FAIL!/);
    return stdout.includes("SUCCESS!");
  }

  const top = (ports, body) => `module top(${ports}); ${body} endmodule`;
  const RAM = "input clk, we, input [3:0] a, b, input d, output reg q";
  const WRITE_FIRST =
    "reg m [0:15]; always @(posedge clk) begin if (we) m[a] <= d; q <= we ? d : m[a]; end";
  const CASES = [
    [
      "a wide product",
      "multiply",
      2,
      top("input [5:0] a, input [6:0] b, output [12:0] y", "assign y = a * b;"),
    ],
    [
      "a signed product",
      "multiply",
      1,
      top("input signed [3:0] a, input signed [2:0] b, output signed [8:0] y", "assign y = a * b;"),
    ],
    [
      "a short signed product",
      "multiply",
      1,
      top("input signed [2:0] a, b, output signed [3:0] y", "assign y = a * b;"),
    ],
    [
      "a signed difference",
      "adder",
      8,
      top("input signed [5:0] a, input signed [3:0] b, output signed [6:0] y", "assign y = a - b;"),
    ],
    [
      "an adder with both carries",
      "adder",
      5,
      top(
        "input [2:0] a, b, input c, output [3:0] y",
        "adder #(3) u(.a(a), .b(b), .cin(c), .sumout(y[2:0]), .cout(y[3]));",
      ),
      top("input [2:0] a, b, input c, output [3:0] y", "assign y = a + b + c;"),
    ],
    ["a deep memory", "single_port_ram", 2, top(RAM, WRITE_FIRST)],
    [
      "a memory that reads the old word",
      "dual_port_ram",
      6,
      top(
        "input clk, we, input [3:0] a, b, input [2:0] d, output reg [2:0] q",
        `(* ram_style = "block" *) reg [2:0] m [0:15]; always @(posedge clk) begin if (we) m[a] <= d; q <= m[b]; end`,
      ),
    ],
    [
      "VTR's memory",
      "single_port_ram",
      2,
      top(
        RAM.replace("reg ", ""),
        "single_port_ram #(.ADDR_WIDTH(4)) u(.clk(clk), .we(we), .addr(a), .data(d), .out(q));",
      ),
      top(RAM, WRITE_FIRST),
    ],
  ];

  test.each(CASES)(
    "%s lands in %s, and keeps its function",
    (_, model, cells, text, gold = text) => {
      const blif = mapped(text, FABRIC);
      expect(cellsOf(blif, model)).toBe(cells);
      expect(areEqual(blif, gold)).toBe(true);
      if (gold === text) return;
      const soft = mapped(text, "<architecture/>");
      expect([soft.includes(".subckt"), areEqual(soft, gold)]).toEqual([false, true]);
      expect(areEqual(blif, gold.replace(/\+ c|we \? d :/, ""))).toBe(false);
    },
  );
});

describe("on VTR's flagship fabric", () => {
  const blocksOf = (design) => {
    const arch = data("vtr-arch", "k6_frac_N10_frac_chain_mem32K_40nm.xml");
    return cyaIn(undefined, "build", design, "--arch", arch, "--alternatives", 0, "--json").json
      .blocks;
  };

  test("a benchmark that instantiates a memory, and leaves signals unassigned, builds", () => {
    expect(blocksOf(data("vtr-designs", "ch_intrinsics.v"))).toMatchObject({ memory: 1 });
  });

  test("an inferred memory and multiplier land in hard blocks", () => {
    const text = `module mac(input clk, we, input [7:0] at, input [15:0] d, k, output reg [31:0] sum);
      reg [15:0] words [0:255], word;
      always @(posedge clk) begin if (we) words[at] <= d; word <= words[at]; sum <= sum + word * k; end
    endmodule`;
    expect(blocksOf(scratch({ "mac.v": text })("mac.v"))).toMatchObject({ memory: 1, mult_36: 1 });
  });
});

test("a project has several files, macros, folders of includes and memory contents, under any names", () => {
  const odd = 'a; write_blif leak.blif # "*[x].v';
  const at = scratch({
    [odd]:
      '`include "size.vh"\r\nmodule top(input [`W-1:0] a, output [`W-1:0] y); rom r(a[0], y); endmodule module spare(input a); endmodule',
    "-rom.sv":
      'module rom(input logic a, output logic [`W-1:0] y); logic [`W-1:0] m [0:1]; initial $readmemh("data/rom.hex", m); assign y = m[a]; endmodule',
    "p.cya.json": JSON.stringify({
      netlist: [odd, "-rom.sv"],
      top: "top",
      defines: ["BASE=2"],
      includes: ["in c"],
    }),
  });
  for (const [folder, name, text] of [
    ["in c", "size.vh", "`define W (`BASE + 1)"],
    ["data", "rom.hex", "1 2"],
  ]) {
    mkdirSync(at(folder));
    writeFileSync(at(folder, name), text);
  }
  const netlist = () => {
    expect(cyaIn(at(), "synthesise", "p.cya.json", "-o", "out.blif").stderr).toBe("");
    return readFileSync(at("out.blif"), "utf8");
  };
  expect(netlist()).toContain(".outputs y[0] y[1] y[2]\n");
  expect(netlist()).toContain(".names $false y[2]");
  writeFileSync(at("data", "rom.hex"), "4 4");
  expect(netlist()).toContain(".names $true y[2]");
  expect(existsSync(at("leak.blif"))).toBe(false);
});

test.each([
  ["error", "assign y = a +;", "syntax error"],
  ["error", "nothing u(a, y);", "nothing"],
  ["error", '`include "gone.vh"', "gone.vh"],
  ["error", "assign y = `GONE;", "GONE"],
  ["error", "wire w; assign w = a, w = !b, y = w;", "conflicting drivers"],
  ["warning", "reg h; assign y = h; always @* if (b) h = a;", "no latch"],
  ["warning", "wire w; assign y = a ^ w;", "no driver"],
  ["warning", "assign y = a ^ typo;", "implicitly declared"],
])("the %s stands on its line: %s", (severity, line, words) => {
  const text = `// A comment.\r\nmodule top(input a, b, output y);\r\n  ${line}\r\nendmodule\r\n`;
  const { diagnostics } = openDesign("top.v", {}, new Files([{ path: "top.v", text }]));
  const found = diagnostics.find(({ message }) => message.includes(words));
  expect(found, JSON.stringify(diagnostics.map(({ message }) => message))).toMatchObject({
    severity,
    source: { path: "top.v" },
  });
  expect(positionAt(found.source, found.span.start).line).toBe(2);
});

describe("in an editor", () => {
  const TOP = `module top(input clk, go, output [3:0] total);
  tick inner(clk, go, total);
endmodule
`;
  const TICK = `module tick(input clk, enable,
            output reg [3:0] count);
  always @(posedge clk) if (enable) count <= count + 1;
endmodule
`;
  let client;
  beforeAll(() => (client = new LspClient(CLI, ENV)).initialize());
  afterAll(() => client.stop());
  const errorsOf = (path) => client.diagnosticsOf(path).filter(({ severity }) => severity === 1);

  test("a project's Verilog is synthesised as it is saved, and leads both ways between signals and nets", async () => {
    const at = scratch({
      "top.v": TOP,
      "tick.v": TICK,
      "p.cya.json": '{"netlist": ["top.v", "tick.v"]}',
    });
    const path = at("tick.v");
    await client.type(path, TICK);
    expect(await client.freshHover(path, "(«enable)")).toMatch(
      /inner\.enable, the same signal as go[^]*worst slack \d/,
    );
    expect(await client.hover(path, "«count + 1")).toContain("count has 4 nets");
    expect(await client.ask("definition", path, "«count + 1")).toBeNull();
    const place = await client.connection.sendRequest("cya/locateNet", {
      uri: client.uriOf(path),
      net: "total[2]",
    });
    expect(place).toEqual({
      uri: client.uriOf(at("top.v")),
      position: { line: 0, character: TOP.indexOf("total") },
    });

    const broken = TICK.replace("+ 1", "+");
    await client.type(path, broken);
    expect(await client.hover(path, "(«enable)")).not.toContain("stale");
    writeFileSync(path, broken);
    expect((await until(() => errorsOf(path)[0])).range.start.line).toBe(2);
    await client.type(path, TICK);
    writeFileSync(path, TICK);
    await client.freshHover(path, "(«enable)");
    expect(errorsOf(path)).toEqual([]);
  });

  test("a lone file waits until it is asked for, and a save stops a Yosys that would never end", async () => {
    const endless = TICK.replace(
      "endmodule",
      "  function integer f(input a); for (f = 0; 1; f = !f) f = f; endfunction localparam P = f(0);\nendmodule",
    );
    const path = scratch({ "tick.v": endless })("tick.v");
    await client.type(path, endless);
    expect(await client.ask("codeLens", path)).toBeNull();
    await client.execute("cya.rebuildDesign", path);
    await until(async () =>
      (await client.ask("codeLens", path))[0].command.title.includes("Synthesising"),
    );
    await client.type(path, TICK);
    writeFileSync(path, TICK);
    await client.freshHover(path, "(«enable)");
    expect(
      await client.connection.sendRequest("cya/synthesisedNetlist", { uri: client.uriOf(path) }),
    ).toContain(".model tick");
  });
});

test("the tutorial works from its Verilog", () => {
  const at = scratch();
  const blocks = [
    ...readFileSync("docs/tutorial.md", "utf8").matchAll(/^```(?:ba)?sh\n(.*?)^```/gms),
  ];
  const lines = blocks
    .flatMap(([, block]) => block.split("\n"))
    .filter((line) => line && !line.includes("# without Yosys"));
  expect(lines.filter((line) => line.startsWith("yosys"))).toEqual([]);
  for (const line of lines.filter((line) => !/yield/.test(line))) {
    const { status, stdout, stderr } = spawnSync(
      line.replace(/^cya/, `"${process.execPath}" "${CLI}"`),
      { shell: true, cwd: at(), env: ENV, encoding: "utf8" },
    );
    expect(status, `${line}\n${stderr}`).toBe(Number(/# exits with (\d)/.exec(line)?.[1] ?? 0));
    if (line.includes("cec ")) expect(stdout).toContain("Networks are equivalent");
  }
});
