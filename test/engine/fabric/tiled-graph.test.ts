// The graph of bitstream format 2, held against closed formulas.
import { describe, expect, test } from "vitest";
import { buildGraph } from "../../../server/src/engine/fabric/build-graph";
import { checkGraph } from "../../support/check-graph";
import {
  isReserved,
  isWire,
  nodeAt,
  nodeName,
  targetsOf,
} from "../../../server/src/engine/fabric/graph";
import { JoinedNodes } from "../../../server/src/engine/fabric/import/joined-nodes";
import { pinReach, sidesIn } from "../../../server/src/engine/fabric/pin-sides";
import { readArchitecture } from "../../../server/src/engine/fabric/read-architecture";
import { withClusterSpares } from "../../../server/src/engine/plan/spares/spare-counts";
import { indexOf, parseSite } from "../../../server/src/formats/resource-name";
import { architectureOf } from "../../support/designs";
import { markChecker } from "../../support/marked";
import {
  customBoxes,
  everyTurn,
  inLayout,
  SHORT,
  smallVtr,
  withRam,
  withWire,
} from "../../support/tiled";

const GRID = { width: 6, height: 6 };
function graphOf(edits, base = 16, reserved = 0) {
  const graph = buildGraph(architectureOf(smallVtr(...edits)), GRID, { base, reserved });
  expect(checkGraph(graph)).toEqual([]);
  return graph;
}
const at = (graph, name) => nodeAt(graph, parseSite(name));
const nodesOf = (graph) => [...graph.site.keys()];
const next = (graph, name) =>
  [...targetsOf(graph, at(graph, name))].map((node) => nodeName(graph, node));
const driversOf = (graph, node) =>
  nodesOf(graph).filter((from) => targetsOf(graph, from).includes(node));
const wiresOf = (graph, pin) =>
  [...driversOf(graph, at(graph, pin)), ...targetsOf(graph, at(graph, pin))].filter((node) =>
    isWire(graph, node),
  );
/** Only the wires of type L2 have a resistance. */
const byType = (graph, pin) =>
  [true, false].map(
    (isL2) => wiresOf(graph, pin).filter((wire) => graph.resistance[wire] > 0 === isL2).length,
  );

const SECOND = withWire('name="L1" length="1"');
const SHORT_WIRES = [
  ['length="2"', 'length="1"'],
  ["1 0 1", "1 1"],
  ['<cb type="pattern">1 1', '<cb type="pattern">1'],
];
const BIDIRECTIONAL = [
  ['type="unidir"', 'type="bidir"'],
  ['<mux name="wire"/>', '<wire_switch name="wire"/><opin_switch name="wire"/>'],
];
const clusterFc = (type, value, overrides = "") => [
  /<fc in_type="frac" in_val="0.5".*/,
  `<fc in_type="${type}" in_val="${value}" out_type="${type}" out_val="${value}">${overrides}</fc>`,
];
const ALL_POINTS = 'from_type="L2" from_switchpoint="0" to_type="L2" to_switchpoint="0"';
const inCluster = (text) => ['<tile name="clb">', `$&${text}`];

describe("Fc", () => {
  const override = (what, value) => `<fc_override ${what} fc_type="abs" fc_val="${value}"/>`;
  test.for([
    ["a share", clusterFc("frac", 0.25), [4, 4], [4, 4]],
    ["a number", clusterFc("abs", 6), [6, 6], [6, 6]],
    [
      "an override for a wire",
      clusterFc("abs", 6, override('segment_name="L1"', 0)),
      [6, 0],
      [6, 0],
    ],
    [
      "the last override that fits",
      clusterFc(
        "abs",
        6,
        override('port_name="I"', 2) + override('port_name="I" segment_name="L2"', 4),
      ),
      [4, 2],
      [6, 6],
    ],
  ])("holds for each type of wire: %s", ([, fc, input, output]) => {
    const graph = graphOf([SECOND, fc], 32);
    expect([byType(graph, "x3y3.in1"), byType(graph, "x3y3.out0")]).toEqual([input, output]);
  });

  test("is rounded for the whole port, leaves no pin out, and passes the clock over", () => {
    const reach = (share) => {
      const graph = graphOf([clusterFc("frac", share)], 20);
      return [0, 1, 2, 3, 4, 5].map((pin) => wiresOf(graph, `x3y3.in${pin}`).length);
    };
    // Five pins with 15% of 20 tracks are 15 switches, which make 8 pairs.
    expect(reach(0.15)).toEqual([4, 4, 4, 2, 2, 0]);
    expect(reach(0.02)).toEqual([2, 2, 2, 2, 2, 0]);
  });
});

test("a wire for one axis is only in those channels", () => {
  const graph = graphOf([withWire('name="L1" axis="y"')], 32);
  expect([byType(graph, "x3y3.in0"), byType(graph, "x3y3.in1")]).toEqual([
    [16, 0],
    [8, 8],
  ]);
});

describe("the pins of a large tile", () => {
  const placesOf = (locations) => {
    const graph = graphOf([
      ...withRam('width="2" height="2"', "", locations),
      inLayout('<single type="ram" x="2" y="2" priority="5"/>'),
    ]);
    const { sides } = pinReach(graph);
    const placeOf = (pin) =>
      ["x2y2", "x2y3", "x3y2", "x3y3"]
        .filter((tile) => at(graph, `${tile}.${pin}`) >= 0)
        .map((tile) => `${tile} ${sidesIn(sides[at(graph, `${tile}.${pin}`)])}`);
    return ["in0", "in5", "out0"].flatMap(placeOf);
  };
  test.for([
    ["spread", "", ["x2y2 top", "x2y3 right", "x3y2 right"]],
    ["perimeter", "", ["x2y2 bottom", "x3y2 bottom", "x3y3 top"]],
    ["spread_inputs_perimeter_outputs", "", ["x2y2 top", "x2y3 right", "x2y2 bottom"]],
    [
      "custom",
      '<loc side="left" yoffset="1">ram.a[0:4] ram.q</loc><loc side="top" yoffset="1">ram.q</loc><loc side="right" xoffset="1">ram.a[5]</loc>',
      ["x2y3 left", "x3y2 right", "x2y3 top,left"],
    ],
  ])("lie as %s says", ([pattern, inside, places]) => {
    expect(placesOf(`<pinlocations pattern="${pattern}">${inside}</pinlocations>`)).toEqual(places);
  });
});

describe("custom switch boxes", () => {
  const fixed = (count) => `num_conns="${count}" ${ALL_POINTS} from_order="fixed" to_order="fixed"`;
  const tracksAfter = (graph, wire) => next(graph, wire).filter((name) => !name.includes("in"));

  test("join the wires that their formulas name", () => {
    const graph = graphOf(
      [...SHORT_WIRES, ...customBoxes({ lr: "t+1", lt: "W-t", lb: "t-3" }, fixed("from"))],
      10,
    );
    // Track 2 is wire 1 of the 5 that run right. Those that run down are on the odd tracks.
    expect(tracksAfter(graph, "x3y3.h2")).toEqual(["x4y3.h4", "x3y4.v8", "x3y3.v7"]);
    expect(tracksAfter(graph, "x3y3.h3")).toEqual([]);
  });

  test("take only the wires at their switch points, and as many as they ask for", () => {
    const fanIn = (count, points) => {
      const wireconn = fixed(count).replace('from_switchpoint="0"', `from_switchpoint="${points}"`);
      const graph = graphOf([["1 0 1", "1 1 1"], ...customBoxes({ lt: "t" }, wireconn)], 12);
      const wire = [0, 2].map((track) => at(graph, `x3y4.v${track}`)).find((node) => node >= 0);
      const drivers = driversOf(graph, wire).filter((node) => isWire(graph, node));
      return drivers.map((node) => graph.xHigh[node]).sort();
    };
    expect([fanIn("to", "0"), fanIn("to", "1"), fanIn("2*to", "0,1")]).toEqual([[3], [4], [3, 4]]);
  });

  test.for([
    ['type="EVERYWHERE"', 36],
    ['type="CORE"', 25],
    ['type="FRINGE"', 10],
    ['type="CORNER"', 1],
    ['type="PERIMETER"', 11],
    ['type="XY_SPECIFIED" x="2"', 6],
    ['type="XY_SPECIFIED" startx="1" incrx="2" endy="H-7"', 6],
  ])("stand where %s says", ([where, boxes]) => {
    const graph = graphOf([...SHORT_WIRES, ...customBoxes({ lt: "t" }, fixed("to"), where)], 2);
    const wires = nodesOf(graph).filter((node) => isWire(graph, node));
    expect(wires.flatMap((wire) => tracksAfter(graph, nodeName(graph, wire)))).toHaveLength(boxes);
  });

  test.for([
    [{ lt: "«t+»" }, fixed("to"), "at its end"],
    [{ "«ll»": "t" }, fixed("to"), "different sides"],
    [{ lt: "t" }, fixed("«t»"), "from, to"],
    [
      { lt: "t" },
      fixed("to").replace('to_switchpoint="0"', 'to_switchpoint="«1»"'),
      "only at switch point 0",
    ],
  ])("are refused at a mistake: %#", ([funcs, wireconn, says]) => {
    markChecker("a.xml", readArchitecture)(
      "arch-unsupported",
      smallVtr(...customBoxes(funcs, wireconn)),
      says,
    );
  });
});

describe("the switch boxes of a tile", () => {
  const listed = (box) =>
    `<switchblock_locations pattern="custom"><sb_loc ${box}/></switchblock_locations>`;
  const axesAfter = (graph, wire) =>
    next(graph, wire)
      .flatMap((name) => /\.([hv])/.exec(name)?.[1] ?? [])
      .sort()
      .join("");

  test.for([
    ["", "hvv"],
    ['<switchblock_locations pattern="none"/>', ""],
    [listed('type="straight"'), "h"],
    [listed('type="turns"'), "vv"],
    [listed('type="vertical"'), ""],
  ])("keep the ways that it lists: %#", ([locations, axes]) => {
    expect(axesAfter(graphOf([...SHORT_WIRES, inCluster(locations)]), "x3y3.h0")).toBe(axes);
  });

  test("short the wires that cross a large tile, and have no turns inside it", () => {
    const graph = graphOf([
      ...SHORT_WIRES,
      SHORT,
      ...withRam('width="3" height="2"', '<switchblock_locations internal_switch="short"/>'),
      inLayout('<single type="ram" x="2" y="2" priority="5"/>'),
    ]);
    const group = JoinedNodes.of(graph).groupOf(at(graph, "x3y2.h4"));
    expect(group.map((node) => nodeName(graph, node)).sort()).toEqual([
      "x2y2.h4",
      "x3y2.h4",
      "x4y2.h4",
    ]);
    expect([axesAfter(graph, "x2y2.h4"), axesAfter(graph, "x2y3.h4")]).toEqual(["h", "hvv"]);
  });
});

test.for([
  ["single-driver", [], () => 1],
  ["bidirectional", BIDIRECTIONAL, (drivers) => drivers.length],
])("a %s wire is loaded by each pin, and once in each box", ([name, edits, outputs]) => {
  const graph = graphOf([
    ...SHORT_WIRES,
    ...edits,
    clusterFc("frac", 1),
    ['R="0" Cin="0"', 'R="0" Cin="7e-15"'],
  ]);
  const wire = at(graph, "x3y3.h0");
  // Two on the top of the tile below, and one on the bottom of the tile above.
  const pins = 3;
  const boxes = name === "bidirectional" ? 2 : 1;
  const femtofarads = 20 + 7 * pins + boxes + 2 * outputs(driversOf(graph, wire));
  expect(graph.capacitance[wire] / 1e-15).toBeCloseTo(femtofarads, 3);
});

test("wires that run back have a multiplexer of their own", () => {
  const graph = graphOf([['<mux name="wire"/>', '<mux_inc name="wire"/><mux_dec name="pin"/>']]);
  const onto = [...graph.target].flatMap((to, edge) =>
    isWire(graph, to) ? `${indexOf(graph.site[to]) % 2} ${graph.switchType[edge]}` : [],
  );
  expect(new Set(onto)).toEqual(new Set(["0 0", "1 1"]));
});

test.for([
  ["two types", [SECOND]],
  ["bidirectional wires", BIDIRECTIONAL],
  ["custom boxes", customBoxes(everyTurn("t+1"), `num_conns="2*to" ${ALL_POINTS}`)],
])("reserved tracks leave every base node as it is, with %s", ([, edits]) => {
  const [plain, wider] = [0, 6].map((reserved) => graphOf(edits, 16, reserved));
  const baseOf = (graph) =>
    nodesOf(graph)
      .filter((node) => !isReserved(graph, node))
      .map((node) =>
        [
          node,
          graph.site[node],
          graph.capacitance[node],
          ...targetsOf(graph, node).filter((to) => !isReserved(graph, to)),
        ].join(),
      );
  expect(baseOf(wider)).toEqual(baseOf(plain));
  for (const pin of ["x3y3.in0", "x3y3.out1", "x0y3.in2"])
    expect(wiresOf(wider, pin).some((wire) => isReserved(wider, wire))).toBe(true);
});

test("the spare pins that a plan tries are built", () => {
  const architecture = withClusterSpares(architectureOf(smallVtr()), { pins: 1, luts: 1 });
  const graph = buildGraph(architecture, GRID, { base: 16, reserved: 0 });
  for (const pin of ["x3y3.in6", "x3y3.out2"])
    expect([isReserved(graph, at(graph, pin)), wiresOf(graph, pin).length > 0]).toEqual([
      true,
      true,
    ]);
  expect(next(graph, "x3y3.in6")).toEqual(next(graph, "x3y3.in0"));
});
