// A statement that our flow does not build as written is reported where it stands.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  checkArchitecture,
  readArchitecture,
} from "../../../server/src/engine/fabric/read-architecture";
import { edited, markChecker } from "../../support/marked";

const VTR = readFileSync("test/formats/small-vtr.xml", "utf8");
const check = markChecker("a.xml", readArchitecture);
const read = (text, options?) => readArchitecture({ path: "a.xml", text }, options);
const changed = (...edits) => edits.reduce((text, [from, to]) => edited(text, from, to), VTR);
const unmarked = (text) => text.replace(/[«»]/g, "");

const inLayout = (text) => ["</auto_layout>", `${text}$&`];

describe("what is simplified", () => {
  test.for([
    [
      "tiles that would overlap",
      "warning",
      /side by side/,
      inLayout('<col type="EMPTY" startx="2" incry="«0»" priority="4"/>'),
    ],
    [
      "a short as a wire's switch",
      "warning",
      /turned off/,
      ['type="mux" name="wire"', 'type="«short»" name="wire"'],
    ],
    [
      "a long line with few boxes",
      "warning",
      /all its boxes/,
      ['length="2"', 'length="longline"'],
      ["<sb ", "<«sb» "],
    ],
    [
      "an Fc that the tile overrules",
      "warning",
      /its <tile> counts/,
      ['<pb_type name="ble"', '<«fc» in_type="abs" in_val="2" out_type="abs" out_val="2"/>$&'],
    ],
    [
      "a tileable graph",
      "info",
      /tileable/,
      ["<layout>", '<layout tileable="«true»" perimeter_cb="false">'],
    ],
    ["through_channel", "info", /run through/, ["<layout>", '<layout through_channel="«false»">']],
    ["concat_wire", "warning", /wire that ends/, ["<layout>", '<layout concat_wire="«false»">']],
    [
      "concat_pass_wire",
      "warning",
      /wire that passes/,
      ["<layout>", '<layout concat_pass_wire="«true»">'],
    ],
    ["perimeter_cb", "warning", /faces the core/, ["<layout>", '<layout perimeter_cb="«true»">']],
    [
      "shrink_boundary",
      "warning",
      /empty regions/,
      ["<layout>", '<layout shrink_boundary="«true»">'],
    ],
    ["opin2all_sides", "warning", /output pin/, ["<layout>", '<layout opin2all_sides="«true»">']],
    ["sub_type", "info", /take turns/, ['fs="3"', 'fs="3" sub_type="«subset»" sub_fs="3"']],
    ["sub_fs", "warning", /either side/, ['fs="3"', 'fs="3" sub_fs="«6»"']],
    ["a bend", "warning", /straight/, ["</segment>", '<«bend» type="pattern">U</bend>$&']],
    ["an interposer", "warning", /one piece/, inLayout('<«interposer_cut» y="H/2"/>')],
  ])("%s is a %s", ([, severity, says, ...edits]) => {
    const text = changed(...edits);
    expect(check("arch-simplified", text, says)[0].severity).toBe(severity);
    expect(read(unmarked(text)).value).toBeDefined();
  });

  test.for([
    ["a wire without a bend", ["</segment>", '<bend type="pattern">-</bend>$&']],
    ["T and F in a pattern", ["1 0 1", "T F T"], [">1 1<", ">TT<"]],
    ["a tile with its own names for ports", [/name="I"([^]*?)name="O"/, 'name="in"$1name="out"']],
  ])("%s is built as it stands", ([, ...edits]) => {
    const { value, diagnostics } = read(changed(...edits));
    expect(diagnostics).toEqual([]);
    expect(value).toEqual(read(VTR).value);
  });
});

test("a fault in what format 1 does not read is none in a bitstream of that format", () => {
  const text = changed(['<tile name="clb">', '$&<switchblock_locations pattern="some"/>']);
  const opens = (storedIn) => read(text, { storedIn }).value !== undefined;
  expect([1, 2, undefined].map(opens)).toEqual([true, false, false]);
});

describe("a tile and its block", () => {
  const tied = (...ports) => [
    '<sub_tile name="clb">\n        <equivalent_sites><site pb_type="clb"/>',
    `<sub_tile name="slot"><equivalent_sites><site pb_type="clb" pin_mapping="custom">${ports.map(([from, to]) => `<direct from="slot.${from}" to="clb.${to}"/>`).join("")}</site>`,
  ];
  const ALL_TIED = [
    ["I", "I"],
    ["O", "O"],
    ["clk", "clk"],
  ];

  test.for([
    [
      /has 7 pins, but "I" of the block "clb" has 5/,
      ['name="I" num_pins="5"', 'name="I" num_pins="«7»"'],
    ],
    [
      /equivalent="none", but/,
      ['num_pins="5" equivalent="full"', 'num_pins="5" equivalent="«none»"'],
    ],
    [
      /block "clb" has no <input> to match "cin"/,
      ['<input name="I"', '<input name="«cin»" num_pins="1"/>$&'],
    ],
    [/tile "clb" has no <clock>/, [/<clock name="clk"[^>]*>([^]*?<clock name=")clk/, "$1«clk»"]],
    [
      /ties 2 pins to 1/,
      tied(...ALL_TIED, ["O", "clk"]),
      [/<(direct)( from="slot.O" to="clb.clk")/, "<«$1»$2"],
    ],
    [
      /No <direct> ties the port "O"/,
      tied(["I", "I"], ["clk", "clk"]),
      [/<(site)( pb_type="clb")/, "<«$1»$2"],
    ],
  ])("differ: %s", ([says, ...edits]) => {
    expect(check("arch-bad-value", changed(...edits), says)[0].severity).toBe("error");
  });

  test("may be tied port by port", () =>
    expect(read(changed(tied(...ALL_TIED)))).toEqual(read(VTR)));
});

describe("an unknown attribute", () => {
  test.for(["layout", "fill", "switch_block", "sub_tile", "input", "fc", "switch"])(
    "of <%s> is a warning",
    (tag) => {
      const text = changed([new RegExp(`<${tag}\\b`), '$& «next_year»="1"']);
      expect(check("arch-unknown", text)[0].severity).toBe("warning");
      expect(read(unmarked(text)).value).toEqual(read(VTR).value);
    },
  );

  test("is an error where it stands for a required one", () => {
    const [typo] = check("arch-unknown", changed(['priority="9"', '«priorty»="9"']), '"priority"');
    expect(typo.severity).toBe("error");
  });

  test("hides no error, however many there are", () => {
    const many = Array.from({ length: 500 }, (_, at) => ` new${at}="1"`).join("");
    const { value, diagnostics } = read(
      changed(["<layout>", `<layout${many}>`], ["</device>", "<swich/>$&"]),
    );
    expect([value, diagnostics.at(-1).severity]).toEqual([undefined, "error"]);
  });
});

describe("layouts", () => {
  const fixed = (name, side, rim = "io") =>
    `<fixed_layout name="${name}" width="${side}" height="${side}"><perimeter type="${rim}" priority="2"/><fill type="clb" priority="1"/></fixed_layout>`;
  const beside = (...layouts) => changed(["</layout>", `${layouts.join("")}$&`]);
  const severities = (diagnostics) => diagnostics.map(({ severity }) => severity);

  test("the device picks one, and the default is the automatic one", () => {
    const text = beside(fixed("small", 4), fixed("large", 9));
    const sizeOf = (device) => read(text, { device }).value.layout.fixed?.width;
    expect([undefined, "auto", "small", "large"].map(sizeOf)).toEqual([undefined, undefined, 2, 7]);
  });

  test("a device that is not there is an error, which lists those that are", () => {
    const checkHuge = markChecker("a.xml", (source) =>
      readArchitecture(source, { device: "huge" }),
    );
    checkHuge(
      "arch-bad-reference",
      edited(beside(fixed("small", 4)), "<layout>", "<«layout»>"),
      '"huge" is asked for, but no layout has that name. There is: auto, small.',
    );
    const old = { path: "a.arch", text: readFileSync("examples/fabrics/k4-n4-full.arch", "utf8") };
    expect(readArchitecture(old, { device: "huge" }).diagnostics[0].message).toContain(
      "names none",
    );
  });

  test("a fault in one is a warning, until it is built", () => {
    const text = beside(fixed("old", 4, "«gone»"));
    expect(severities(check("arch-bad-reference", text))).toEqual(["warning"]);
    expect(read(unmarked(text)).value).toEqual(read(VTR).value);
    const { value, diagnostics } = read(unmarked(text), { device: "old" });
    expect([value, diagnostics[0].message]).toEqual([
      undefined,
      expect.stringMatching(/"old" has a mistake.*another: auto/),
    ]);
  });

  test("a file whose default layout has a fault is sound by itself, and builds on another", () => {
    const text = edited(beside(fixed("new", 4)), ' type="io"', ' type="gone"');
    expect(severities(checkArchitecture({ path: "a.xml", text }))).toEqual(["warning", "warning"]);
    expect([read(text).value, read(text, { device: "new" }).value.layout.device]).toEqual([
      undefined,
      "new",
    ]);
  });

  test("a fault in the only one is an error", () => {
    expect(
      severities(check("arch-bad-reference", changed([' type="io"', ' type="«gone»"']))),
    ).toEqual(["error"]);
  });

  test("two layers are refused by name", () => {
    const text = changed([
      /<perimeter[^]*<fill.*/,
      '<layer die="0">$&</layer><«layer» die="1">$&</layer>',
    ]);
    check("arch-unsupported", text, 'The layout "auto" has 2 layers');
  });
});
