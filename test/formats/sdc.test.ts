import { expect, test } from "vitest";
import { SDC_COMMANDS } from "../../server/src/formats/sdc/commands";
import { parseSdc } from "../../server/src/formats/sdc/parse";
import { NameIndex } from "../../server/src/formats/sdc/patterns";

const parse = (text) => parseSdc({ path: "a.sdc", text });

test.each([
  ["unsupported-sdc", "«set_load» 3 [get_ports y]"],
  ["unsupported-sdc", "«set_min_delay» 3"],
  ["unsupported-sdc", "create_clock «–period» 3 clk"],
  ["unsupported-sdc", "create_clock -period «$p» clk"],
  ["unsupported-sdc", "create_clock -period «[expr 1+1]» clk"],
  ["unsupported-sdc", "set_false_path -from «[get_ports a]»"],
  ["unsupported-sdc", "set_false_path -to [get_clocks «-nocase» a]"],
  ["sdc-syntax", "«create_clock» clk"],
  ["sdc-syntax", "«create_clock» -period 1"],
  ["sdc-syntax", "create_clock -period «2,5» clk"],
  ["sdc-syntax", "create_clock -period «-1» clk"],
  ["sdc-syntax", "create_clock -period 1 «-period» 2 clk"],
  ["sdc-syntax", "create_clock -period 1 -waveform «{1}» clk"],
  ["sdc-syntax", "create_clock -period 1 «{»clk"],
  ["sdc-syntax", "set_input_delay -clock c 1 «[»get_ports {a}"],
  ["sdc-syntax", "set_multicycle_path «0»"],
  ["sdc-syntax", "set_max_delay 1 «2»"],
  ["hold-not-analysed", "«set_multicycle_path» -hold 0"],
])("%s: %s, and the next line is still read", (code, marked) => {
  const { diagnostics, statements } = parse(
    `${marked.replace(/[«»]/g, "")}\nset_false_path -to {b}\n`,
  );
  const span = { start: marked.indexOf("«"), end: marked.indexOf("»") - 1 };
  expect(diagnostics.map((found) => [found.code, found.span])).toEqual([[code, span]]);
  expect(statements.at(-1).command).toBe("set_false_path");
});

test("a mistyped command has a fix, and every example is sound", () => {
  expect(parse("create_clok -period 1 a").diagnostics[0].fixes[0].newText).toBe("create_clock");
  for (const { example } of Object.values(SDC_COMMANDS))
    expect(parse(example).diagnostics).toEqual([]);
});

test("continuations, comments, semicolons, quotes and indices are Tcl's", () => {
  const { statements, diagnostics } = parse(
    '# a\r\nset_input_delay -clock "c" \\ \r\n -1.5e-1 [get_ports{a[0] \\\r\n b} d[1]] ;# b\rcreate_clock -period 1 {top^c}',
  );
  expect(diagnostics).toEqual([]);
  const [{ values }, clock] = statements;
  expect(values.get("delay")[0].number).toBe(-0.15);
  expect(values.get("ports")[0].patterns.map(({ text }) => text)).toEqual(["a[0]", "b", "d[1]"]);
  expect(clock.values.get("nets")[0].patterns[0].text).toBe("top^c");
});

test.each([
  ["d[0]", ["d[0]"]],
  ["d\\[1\\]", ["d[1]"]],
  ["d", ["d[0]", "d[1]"]],
  ["*[1]", ["d[1]"]],
  ["c[1-2]", ["c1", "c2"]],
  ["c?", ["c1", "c2", "c3"]],
  ["a.b", []],
  [`${"*a".repeat(30)}b`, []],
])("the pattern %s", (pattern, matched) => {
  const index = new NameIndex(["d[0]", "d[1]", "d0", "c1", "c2", "c3", "axb", "a".repeat(200)]);
  expect(index.matching(pattern).map((at) => index.names[at])).toEqual(matched);
});
