import { describe, expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { checkJoinedNodes } from "../../../server/src/engine/cad/check/check-routes";
import {
  bitstreamFromPacked,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../server/src/engine/cya/stored/bitstream-file";
import { Floorplan } from "../../../server/src/engine/fabric/floorplan";
import { hasLut, nodeAt } from "../../../server/src/engine/fabric/graph";
import { gridFor } from "../../../server/src/engine/fabric/grid-size";
import { JoinedNodes } from "../../../server/src/engine/fabric/import/joined-nodes";
import { readArchitecture } from "../../../server/src/engine/fabric/read-architecture";
import { parseSite } from "../../../server/src/formats/resource-name";
import { architectureOf, buildOf, randomBlif, reportOn } from "../../support/designs";
import { markChecker } from "../../support/marked";
import {
  customBoxes,
  everyTurn,
  inLayout,
  oneWayPads,
  SHORT,
  smallVtr,
  withRam,
} from "../../support/tiled";

/** From the top row down: the initial of each tile, and a dot where there is none. */
function mapOf(text, width = 5, height = 3) {
  const architecture = architectureOf(text);
  const floorplan = new Floorplan(architecture, { width, height });
  const initial = (x, y) => architecture.tiling.types[floorplan.tileAt(x, y)?.type]?.name[0] ?? ".";
  return Array.from({ length: height + 2 }, (_, row) =>
    Array.from({ length: width + 2 }, (_, x) => initial(x, height + 1 - row)).join(""),
  ).join(" ");
}

const TALL = withRam('height="2"');

describe("a layout", () => {
  test.for([
    ['<corners type="EMPTY" priority="10"/>', ".iiiii. iccccci iccccci iccccci .iiiii."],
    [
      '<col type="ram" startx="2" repeatx="2" starty="1" priority="5"/>',
      "iiiiiii iccccci icrcrci icrcrci iiiiiii",
    ],
    ['<col type="ram" startx="W/2" priority="10"/>', "iiiiiii iccrcci iccrcci iccrcci iiiriii"],
    [
      '<row type="EMPTY" starty="H-2" startx="1" incrx="2" priority="1"/>',
      "iiiiiii i.c.c.i iccccci iccccci iiiiiii",
    ],
    ['<row type="EMPTY" starty="2" priority="0"/>', "iiiiiii iccccci iccccci iccccci iiiiiii"],
    [
      '<region type="io" startx="1" endx="2" repeatx="3" starty="2" endy="2" priority="2"/>',
      "iiiiiii iccccci iiiciii iccccci iiiiiii",
    ],
    [
      '<single type="ram" x="2" y="H-1-h" priority="2"/><single type="io" x="2" y="2" priority="3"/>',
      "iiiiiii ic.ccci iciccci iccccci iiiiiii",
    ],
    ['<single type="clb" x="2" y="2" priority="2"/>', "iiiiiii iccccci ic.ccci iccccci iiiiiii"],
  ])("follows %s", ([rule, map]) => expect(mapOf(smallVtr(...TALL, inLayout(rule)))).toBe(map));

  test("of VTR 7 follows its blocks", () => {
    const fc = '<fc in_type="frac" in_val="1" out_type="frac" out_val="1"/>';
    const text = smallVtr(
      [/<tiles>[^]*<\/layout>/, '<layout auto="1"/>'],
      [/<pb_type name="(io|clb)">/g, `$&${fc}`],
      [
        "</complexblocklist>",
        '<pb_type name="ram" height="2"><gridlocations><loc type="col" start="2" repeat="3" priority="2"/></gridlocations></pb_type>$&',
      ],
    );
    expect(mapOf(text)).toBe(".iiiii. ic.cc.i icrccri icrccri .iiiii.");
  });

  test("grows by its aspect ratio, which counts the rim", () => {
    const gridOf = (clusters) =>
      gridFor(architectureOf(smallVtr()), { clusters, pads: 0, inputs: 0, outputs: 0 }, 500);
    expect([1, 5, 13].map(gridOf)).toEqual([
      { width: 3, height: 1 },
      { width: 5, height: 2 },
      { width: 7, height: 3 },
    ]);
  });

  test.for([
    ['<col type="EMPTY" startx="«X/2»" priority="4"/>', "one of W, H, w, h"],
    ['<«col» type="EMPTY" startx="W/(w-1)" priority="4"/>', "divides by 0"],
  ])("is refused at a mistake in %s", ([rule, says]) => {
    markChecker("a.xml", readArchitecture)("arch-unsupported", smallVtr(inLayout(rule)), says);
  });
});

const [INS, OUTS] = [oneWayPads("in", 2), oneWayPads("out", 1)];
const PAD_BLOCKS = ["</complexblocklist>", `${INS.block}${OUTS.block}$&`];
const CLUSTER_SLOT = /<sub_tile name="clb">[^]*?<\/sub_tile>/;
const RIM = '<perimeter type="io" priority="9"/>';
const BLIF = randomBlif(4, 24, 3);

describe("a design builds, is stored and is repaired", () => {
  test.for([
    [
      "on pads of one direction",
      PAD_BLOCKS,
      [
        "</tiles>",
        `<tile name="ins">${INS.subTile}</tile><tile name="outs">${OUTS.subTile}</tile>$&`,
      ],
      [RIM, '<col type="ins" startx="0" priority="8"/><perimeter type="outs" priority="7"/>'],
    ],
    [
      "on tiles with a cluster between pads",
      PAD_BLOCKS,
      [CLUSTER_SLOT, `${INS.subTile}$&${OUTS.subTile}`],
      [RIM, RIM.replace("io", "EMPTY")],
    ],
    [
      "on two clusters in a large tile",
      ['<tile name="clb">', '<tile name="clb" height="2">'],
      ['<sub_tile name="clb"', '$& capacity="2"'],
    ],
    ["on pads with pins on one side", [/<loc side="top">[^]*(<loc side="left")/, "$1"]],
    [
      "through custom boxes",
      ["1 0 1", "1 1 1"],
      ...customBoxes(
        everyTurn("t+1"),
        'num_conns="from" from_type="L2" from_switchpoint="0,1" to_type="L2" to_switchpoint="0"',
      ),
    ],
    [
      "across shorted wires",
      SHORT,
      ...withRam('width="2" height="2"', '<switchblock_locations internal_switch="short"/>'),
      inLayout('<col type="ram" startx="2" starty="1" repeatx="4" priority="5"/>'),
    ],
  ])("%s", async ([, ...edits]) => {
    const built = await buildOf(BLIF, { alternatives: 4, reserved: 8 }, smallVtr(...edits));
    const opened = valueOrThrow(bitstreamFromPacked("a.cyab", bitstreamToPacked(built)));
    expect(bitstreamToText(opened)).toBe(bitstreamToText(built));
    const { points } = await reportOn(opened, "yield", {
      chips: 100,
      rate: 1e-2,
      kinds: ["wire"],
      use: [0, 4],
    });
    expect(points[1].loaded).toBeGreaterThan(points[0].loaded + 15);
  });
});

test("two nets never share wires that a short joins, where tracks are scarce", async () => {
  const shorted =
    '<switchblock_locations pattern="custom"><sb_loc type="straight_short"/></switchblock_locations>';
  const text = smallVtr(
    ['<tile name="clb">', `$&${shorted}`],
    ["1 0 1", "1 1 1"],
    ['out_type="abs" out_val="2"', 'out_type="frac" out_val="1"'],
  );
  const { bitstream } = await buildOf(BLIF, { alternatives: 0, width: "min", extra: 0 }, text);
  const joined = JoinedNodes.of(bitstream.graph);
  expect(bitstream.paths.items.some((node) => joined.groupOf(node).length > 1)).toBe(true);
  expect(checkJoinedNodes(bitstream)).toEqual([]);
});

test("a cluster goes on every tile that lists its block, and only it has LUTs", async () => {
  const [slot] = CLUSTER_SLOT.exec(smallVtr());
  const text = smallVtr(
    ...withRam(""),
    ["</tiles>", `<tile name="twin">${slot}</tile>$&`],
    inLayout(
      '<col type="twin" startx="1" priority="2"/><col type="io" startx="2" priority="2"/><col type="ram" startx="3" priority="2"/>',
    ),
  );
  const { architecture, graph } = (await buildOf(BLIF, { alternatives: 0 }, text)).bitstream;
  const floorplan = Floorplan.of(architecture, graph.grid);
  const columns = [1, 2, 3, 4];
  expect(columns.map((x) => floorplan.spotsAt(x, 1)[0].holds.join())).toEqual([
    "cluster,0",
    "input,output",
    "2",
    "cluster,0",
  ]);
  expect(columns.map((x) => hasLut(graph, nodeAt(graph, parseSite(`x${x}y1.out0`))))).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

test("a design that does not fit names the kind of pad that ran out", async () => {
  const text = smallVtr(
    PAD_BLOCKS,
    [
      "</tiles>",
      `<tile name="ins">${INS.subTile}</tile><tile name="outs">${OUTS.subTile}</tile>$&`,
    ],
    [RIM, '<single type="outs" x="0" y="1" priority="8"/><perimeter type="ins" priority="7"/>'],
    [
      /<auto_layout[^>]*>([^]*)<\/auto_layout>/,
      '<fixed_layout name="f" width="9" height="9">$1</fixed_layout>',
    ],
  );
  await expect(buildOf(BLIF, {}, text)).rejects.toMatchObject({
    diagnostics: [{ message: expect.stringMatching(/output pads, and .* has 1\./) }],
  });
});
