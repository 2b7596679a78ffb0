import { describe, expect, test } from "vitest";
import { NO_NET } from "../../../server/src/engine/netlist/netlist";
import { netNamed, readNetlist } from "../../../server/src/engine/netlist/read-netlist";
import { behaviour, model, netlistOf, outputsOf } from "./simulate";

const gate = (...lines) => model("a b", "y", ...lines);

describe("covers", () => {
  test.for([
    ["the on-set", ["10 1"], "0100"],
    ["the off-set", ["10 0", "01 0"], "1001"],
    ["dashes", ["1- 1", "-1 1"], "0111"],
    ["no row", [], "0000"],
  ])("%s", ([, rows, values]) => {
    expect(outputsOf(gate(".names a b y", ...rows))).toEqual([values]);
  });

  test.for(["gnd", "vcc", "$false", "$true", "$undef", "unconn"])(
    "%s is what its cover says",
    (name) => {
      const reading = (...rows) =>
        outputsOf(model("a", "y", `.names ${name}`, ...rows, `.names ${name} y`, "1 1"));
      expect([reading(), reading("0"), reading(" 1")].flat()).toEqual(["00", "00", "11"]);
    },
  );
});

describe("lines", () => {
  test.for([
    ["a continuation", ".names a \\\n b y\n11 1"],
    ["one that touches its word", ".names a\\\nb y\n11 1"],
    ["spaces after it", ".names a \\ \t\n b y\n11 1"],
    ["a comment after it", ".names a \\ # more\n b y\n11 1"],
    ["comments and blank lines within it", ".names a \\\n# b is next\n\n b y\n11 1"],
    ["one that leads nowhere", ".names a b y \\\n\n11 1"],
    ["one before a directive", ".names a b n\n11 1\n.conn n y \\\n.cname wire"],
    ["a backslash that ends a comment", ".names a b y # C:\\\n11 1"],
    ["comments among the rows", ".names a b y\n\n# both\n11 1# high"],
    ["tabs and no-break spaces", "\t.names\ta\u00a0b y\n 11\t1 "],
  ])("%s", ([, lines]) => {
    for (const end of ["\n", "\r\n", "\r"]) {
      expect(outputsOf(gate(lines).trimEnd().replaceAll("\n", end))).toEqual(["0001"]);
    }
  });

  test("a continued list may hold nets whose names are digits", () => {
    expect(netlistOf(model("a \\\n10 1", "a")).netNames).toEqual(["a", "10", "1"]);
  });
});

describe("flip-flops", () => {
  test.for([
    ["", undefined, "rising", 3],
    ["1", undefined, "rising", 1],
    ["re b", "b", "rising", 3],
    ["re b 0", "b", "rising", 0],
    ["fe b 2", "b", "falling", 2],
    ["re NIL 0", undefined, "rising", 0],
  ])(".latch a y %s", ([fields, ...expected]) => {
    const { latches, netNames } = netlistOf(gate(`.latch a y ${fields}`));
    const [{ clock, edge, initial }] = latches;
    expect([netNames[clock], edge, initial]).toEqual(expected);
  });

  test("several clocks are kept apart", () => {
    const { latches, netNames } = netlistOf(gate(".latch y q re a", ".latch q y re b"));
    expect(latches.map(({ clock }) => netNames[clock])).toEqual(["a", "b"]);
  });

  test("one .clock is the implicit one, and two are ports", () => {
    const one = netlistOf(gate(".clock c", ".latch a y re c"));
    expect([one.inputs.length, one.latches[0].clock]).toEqual([2, NO_NET]);
    const two = netlistOf(gate(".clock c d", ".latch a q re c", ".latch q y re d"));
    expect(two.inputs.map((net) => two.netNames[net])).toEqual(["a", "b", "c", "d"]);
  });

  test.for([
    ["$_DFF_P_", "", ({ d }) => d],
    ["$_DFF_N_", "", ({ d }) => d],
    ["$_DFFE_PP_", "E=e", ({ d, e, q }) => (e ? d : q)],
    ["$_DFFE_PN_", "E=e", ({ d, e, q }) => (e ? q : d)],
    ["$_SDFF_PP0_", "R=r", ({ d, r }) => (r ? 0 : d)],
    ["$_SDFF_NN1_", "R=r", ({ d, r }) => (r ? d : 1)],
    ["$_SDFFE_PP1N_", "R=r E=e", ({ d, r, e, q }) => (r ? 1 : e ? q : d)],
    ["$_SDFFCE_PN0P_", "R=r E=e", ({ d, r, e, q }) => (e ? (r ? d : 0) : q)],
  ])("Yosys's %s", ([cell, controls, next]) => {
    const netlist = netlistOf(model("c d r e", "q", `.subckt ${cell} C=c D=d Q=q ${controls}`));
    const [{ input, clock, edge }] = netlist.latches;
    const expected = Array.from({ length: 16 }, (_, m) =>
      next({ d: m & 1, r: (m >> 1) & 1, e: (m >> 2) & 1, q: m >> 3 }),
    );
    expect(behaviour(netlist, input, ["d", "r", "e", "q"])).toBe(expected.join(""));
    expect([netlist.netNames[clock], edge]).toEqual(["c", /_N/.test(cell) ? "falling" : "rising"]);
  });
});

describe("hierarchy", () => {
  const NAND = ".model nand\n.inputs i j\n.outputs o\n.names i j t\n11 1\n.names t o\n0 1\n.end\n";
  const nand = (i, j, o) => `.subckt nand i=${i} j=${j} o=${o}`;
  const XOR = gate(
    nand("a", "b", "t"),
    nand("a", "t", "u"),
    nand("t", "b", "v"),
    nand("u", "v", "y"),
  );

  test("each instance has nets of its own, wherever its model stands", () => {
    expect([outputsOf(XOR + NAND), outputsOf(NAND + XOR)]).toEqual([["0110"], ["0110"]]);
  });

  test("an instance within an instance", () => {
    const top =
      ".model top\n.inputs p q r\n.outputs s\n.subckt m a=p b=q y=t\n.subckt m a=t b=r y=s";
    expect(outputsOf(`${top}\n.end\n${XOR}${NAND}`)).toEqual(["01101001"]);
  });

  test("an output may be left open, or drive two nets", () => {
    const text = model("a b", "y z", `${nand("a", "b", "y")} o=z`, ".subckt nand i=a j=a");
    expect(outputsOf(text + NAND)).toEqual(["1110", "1110"]);
  });

  test("an inner net never takes the name of an outer one", () => {
    const text = model("a b", "y u/t", nand("a", "b", "y"), ".cname u", ".names a u/t", "0 1");
    expect(outputsOf(text + NAND)).toEqual(["1110", "1010"]);
    expect(new Set(netlistOf(text + NAND).netNames).size).toBe(5);
  });

  test("a hard block keeps its pins, but for those that it ties to unconn", () => {
    const box = ".model ram\n.inputs i j k\n.outputs o\n.blackbox\n.end";
    const text = gate(".subckt ram i=a j=unconn o=y") + box;
    const { hardBlocks, netNames } = netlistOf(text, { allowsHardBlocks: true });
    expect(hardBlocks[0].pins.map(({ net, isOutput }) => [netNames[net], isOutput])).toEqual([
      ["a", false],
      ["y", true],
    ]);
  });
});

test("EBLIF: .conn joins two names, and a quoted value is one word", () => {
  const notes = [".cname gate", '.attr src "my # design.v:3 \\" \\\\"', '.param NOTE "a .b"'];
  const text = gate(".names a b n", "11 1", ...notes, ".conn n y");
  const { value, diagnostics } = readNetlist({ path: "a.eblif", text });
  expect([diagnostics, outputsOf(text)]).toEqual([[], ["0001"]]);
  expect(netNamed(value, "y")).toBe(netNamed(value, "n"));
  expect(netNamed(value, "z")).toBe(NO_NET);
});

describe("clean-up", () => {
  test.for([
    ["a buffer", [".names a n", "1 1", ".names n b y", "11 1"], [2], "0001"],
    ["a constant", [".names k", "1", ".names a k b y", "111 1"], [2], "0001"],
    ["a repeated input", [".names a a b y", "111 1", "10- 1"], [2], "0001"],
    ["an input that cannot matter", [".names a b y", "01 1", "00 1"], [1], "1010"],
    ["a contradiction", [".names a a y", "10 1"], [0], "0000"],
    ["unread logic", [".names a b n", "11 1", ".conn b y"], [], "0011"],
    ["an unread alias of a lost net", [".conn lost n", ".conn b y"], [], "0011"],
  ])("removes %s", ([, lines, sizes, values]) => {
    expect(netlistOf(gate(...lines)).luts.map(({ inputs }) => inputs.length)).toEqual(sizes);
    expect(outputsOf(gate(...lines))).toEqual([values]);
  });

  test("keeps every port and flip-flop under its name", () => {
    const netlist = netlistOf(model("a idle", "y z", ".conn a y", ".conn a z", ".latch a unread"));
    expect(netlist.netNames).toEqual(["a", "idle", "unread"]);
    expect(netlist.outputs).toEqual([
      { name: "y", net: 0 },
      { name: "z", net: 0 },
    ]);
  });
});

describe("100,000 LUTs in a row", () => {
  const LENGTH = 100_000;
  const row = (link) => Array.from({ length: LENGTH }, (_, at) => link(at)).join("\n");

  test("as a chain that is listed from its end", () => {
    const links = row((at) => `.names n${at + 1} n${at}\n0 1`);
    expect(netlistOf(model(`n${LENGTH}`, "n0", links)).luts).toHaveLength(LENGTH);
  });

  test("as a loop along which a constant spreads against the flow of the search", () => {
    const links = row((at) => `.names n${at + 2} n${at} n${at + 1}\n11 1`);
    const ends = [".names n0", `.conn n1 n${LENGTH + 1}`];
    expect(outputsOf(model("a", `n${LENGTH}`, links, ...ends))).toEqual(["00"]);
    const mirrored = row((at) => `.names n${at} n${at + 2} n${at + 1}\n11 1`);
    const otherEnds = [`.names n${LENGTH + 1}`, `.conn n${LENGTH} n0`];
    expect(outputsOf(model("a", "n1", mirrored, ...otherEnds))).toEqual(["00"]);
  });
});

test.for([".barbuf", ".short"])("ABC's %s is a buffer", (keyword) => {
  expect(outputsOf(model("a b", "y", `${keyword} b n`, ".names a n y", "01 1"))).toEqual(["0010"]);
});

test("a pin on unconn is open, and reads 0", () => {
  const text = model("a", "y z", ".names a unconn y", "00 1", ".names unconn a z", "1- 1");
  expect(outputsOf(text)).toEqual(["10", "00"]);
});

test("a cell of Yosys is the same after .gate as after .subckt", () => {
  const withCell = (keyword) =>
    netlistOf(model("c d r", "q", `${keyword} $_SDFF_NP1_ C=c D=d R=r Q=q`));
  expect(withCell(".gate")).toEqual(withCell(".subckt"));
  expect(withCell(".gate").latches).toMatchObject([{ edge: "falling" }]);
});
