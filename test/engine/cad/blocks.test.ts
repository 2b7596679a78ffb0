// The packer for any block, on the built-in fabric with hard blocks and on variants of a small one.
import { describe, expect, test } from "vitest";
import { rewire } from "../../../bench/edits";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { Random } from "../../../server/src/base/random";
import { CellTypes } from "../../../server/src/engine/cad/blocks/cell-types";
import { cellName } from "../../../server/src/engine/cad/blocks/cells";
import { seatings } from "../../../server/src/engine/cad/blocks/pack-blocks";
import { wireBlock } from "../../../server/src/engine/cad/blocks/rewire";
import { checkPacking } from "../../../server/src/engine/cad/check/check-packing";
import { checkPlacement } from "../../../server/src/engine/cad/check/check-placement";
import { checkRoutes } from "../../../server/src/engine/cad/check/check-routes";
import { basePath } from "../../../server/src/engine/cad/design";
import { updateDesign } from "../../../server/src/engine/cad/incremental/update-design";
import { chainsOf, directLinksOf } from "../../../server/src/engine/cad/place/chains";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import { checkAlternatives } from "../../../server/src/engine/cya/check-alternatives";
import { Loader, NO_TESTS } from "../../../server/src/engine/cya/loader";
import { lutSitesOf } from "../../../server/src/engine/cya/lut-sites";
import { readBack } from "../../../server/src/engine/cya/read-back";
import {
  bitstreamFromPacked,
  bitstreamFromText,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../server/src/engine/cya/stored/bitstream-file";
import { DefectTester } from "../../../server/src/engine/cya/tester";
import { BlockGraph } from "../../../server/src/engine/fabric/blocks/block-graph";
import { buildReport } from "../../../server/src/runtime/reports/build-report";
import {
  architectureOf,
  behaviour,
  buildOf,
  example,
  fabricText,
  inputOf,
  randomBlif,
  reportOn,
} from "../../support/designs";
import { cutAtPins, hardBlif } from "../../support/hard-blocks";
import { smallVtr, SPARSE, UNEVEN_LUT } from "../../support/tiled";

const hard = (...changes) => fabricText("k6-n8-hard", ...changes);
const OWN_INPUT = ['<direct name="b" input="lut.out"', '<mux name="b" input="lut.out ble.in[0]"'];
const BLIF = hardBlif(1);
const built = await buildOf(BLIF, { alternatives: 4, reserved: 12 }, hard());
const { bitstream } = built;
const graphOf = ({ architecture }, { type }) =>
  BlockGraph.of(architecture.tiling.blocks[type].type);

/** The names of the primitives in use. */
const primitivesOf = (design) =>
  design.inside.blocks.flatMap((block) =>
    block.seats.map(({ primitive }) => graphOf(design, block).instances[primitive].type.name),
  );

async function refusal(blif, fabric, settings = {}) {
  const error = await buildOf(blif, settings, fabric).then(
    () => undefined,
    (thrown) => thrown,
  );
  const [{ code, message, source, span }] = error.diagnostics;
  return { code, message, line: source.text.slice(0, span.start).split("\n").at(-1) };
}

describe("a design with hard blocks", () => {
  test("takes each type of block, in the modes that suit it", () => {
    expect(buildReport(built).blocks).toMatchObject({ memory: 1, multiplier: 1 });
    const count = (name) => primitivesOf(bitstream).filter((one) => one === name).length;
    expect(["adder", "mult18", "single_1024x32"].map(count)).toEqual([20, 2, 5]);
  });

  test("has its carry chain in blocks above each other, on a link without alternatives", () => {
    const [[first, second], ...others] = chainsOf(bitstream);
    const { x, y } = bitstream.placement;
    expect([x[second.block], y[second.block], others]).toEqual([
      x[first.block],
      y[first.block] + 1,
      [],
    ]);
    expect(directLinksOf(bitstream).map((link) => basePath(bitstream, link).length)).toEqual([2]);
    expect(buildReport(built).alternatives).toMatchObject({
      connectionsWithout: 1,
      directLinks: 1,
    });
  });

  test("loses the chips whose link is broken, as its report foretells", async () => {
    const { directLinks } = await reportOn(built, "yield", {
      chips: 1,
      rate: 0.2,
      kinds: ["switch"],
    });
    const [link] = directLinksOf(bitstream);
    const model = { level: { rate: 0.2 }, kinds: ["switch"], seed: 1 };
    const sound = Array.from(
      { length: 2000 },
      (_, chip) => new DefectTester(bitstream.graph, simulatedChip(model, chip)),
    ).filter((tester) => !tester.testPath(link, basePath(bitstream, link), 0));
    expect(directLinks.count).toBe(1);
    expect(sound.length / 2000).toBeCloseTo(directLinks.yields[0], 1);
  });

  test("is stored whole, in both forms", () => {
    const text = bitstreamToText(built);
    const opened = valueOrThrow(bitstreamFromPacked("a.cyab", bitstreamToPacked(built)));
    expect(bitstreamToText(opened)).toBe(text);
    expect(bitstreamToText(valueOrThrow(bitstreamFromText({ path: "a.cya", text })))).toBe(text);
    expect(routedTiming(opened.bitstream).criticalPath).toBe(routedTiming(bitstream).criticalPath);
  });

  test.for([
    [/^( {2}wire \S+ \d+ \d+) \d+/m, "$1 0", /nothing brings|driven twice/],
    [/^( {2}cell) \d+/m, "$1 1", /does not fit its primitive|in two modes at once/],
    [/^( {2}wire \S+) \d+/m, "$1 9999999", /names a part/],
    [/^block logic/m, "block io", /has no block/],
  ])("is refused where %s becomes %s", ([from, to, says]) => {
    const text = bitstreamToText(built).replace(from, to);
    expect(bitstreamFromText({ path: "a.cya", text }).diagnostics[0].message).toMatch(says);
  });

  test("computes its source on each chip that loads, and not when loaded blindly", () => {
    const expected = behaviour(cutAtPins(inputOf(BLIF, {}, hard()).read.netlist));
    const loader = new Loader(bitstream);
    const model = { level: { rate: 0.006 }, kinds: ["wire", "switch", "lut"], seed: 1 };
    const seen = { repaired: 0, moved: 0, wrongWhenBlind: 0 };
    const { home } = lutSitesOf(bitstream);
    for (let number = 0; number < 120; number++) {
      const chip = simulatedChip(model, number);
      const readOf = () => behaviour(cutAtPins(readBack(bitstream, loader.configuration, chip)));
      const { failure, repairs } = loader.load(new DefectTester(bitstream.graph, chip), 4);
      if (failure || repairs.length === 0) continue;
      seen.repaired++;
      seen.moved += Number(
        repairs.some((episode) => episode.at(-1).path[0] !== home[episode[0].net]),
      );
      expect(readOf()).toEqual(expected);
      loader.load(NO_TESTS, 0);
      seen.wrongWhenBlind += Number(JSON.stringify(readOf()) !== JSON.stringify(expected));
    }
    expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(1);
  });

  test("may not move an adder, or a LUT to a pin that its wiring does not offer", () => {
    const { moves } = lutSitesOf(bitstream);
    const { netlist, connections, alternatives, graph } = bitstream;
    expect(moves.get(netlist.netNames.indexOf("sum3q"))?.size ?? 0).toBe(0);
    const { starts, items } = alternatives.paths;
    const row = [...starts.keys()].find((at) =>
      [...moves.values()].some((pins) => pins.has(items[starts[at]])),
    );
    const stranger = graph.bySite[graph.bySite.indexOf(items[starts[row]]) + 1];
    const paths = { starts, items: items.with(starts[row], stranger) };
    expect([checkAlternatives(bitstream), connections.net.length > 0]).toEqual([[], true]);
    expect(
      checkAlternatives({ ...bitstream, alternatives: { ...alternatives, paths } })[0].message,
    ).toMatch(/is not an output pin of the driver/);
  });

  test("follows edits, and leaves the other blocks where they are", () => {
    const random = new Random(3);
    let [design, text, updates] = [bitstream, BLIF, 0];
    for (let edit = 0; edit < 12; edit++) {
      const edited = rewire(text, random);
      const updated = updateDesign(design, inputOf(edited, {}, hard()).read.netlist, () => {});
      if (!updated) continue;
      expect([checkPacking(updated), checkPlacement(updated), checkRoutes(updated)]).toEqual([
        [],
        [],
        [],
      ]);
      const placeOf = (one, name) => {
        const block = one.inside.blocks.findIndex(({ seats }) =>
          seats.some(({ cell }) => cellName(one.netlist, cell) === name),
        );
        return [one.placement.x[block], one.placement.y[block]];
      };
      expect(placeOf(updated, "word0")).toEqual(placeOf(bitstream, "word0"));
      [design, text] = [updated, edited];
      updates++;
    }
    expect(updates).toBeGreaterThan(8);
  });

  test("is the example's kind", async () => {
    const { blocks } = buildReport(await buildOf(example("filter"), { alternatives: 0 }, hard()));
    expect(blocks).toMatchObject({ memory: 1, multiplier: 1 });
  });
});

describe("the checker of blocks finds", () => {
  const logic = bitstream.inside.blocks.findIndex(
    ({ type, seats }) => type === 0 && seats.length > 4,
  );
  const problemsWith = (change) => {
    const blocks = bitstream.inside.blocks.with(logic, {
      ...bitstream.inside.blocks[logic],
      ...change(bitstream.inside.blocks[logic]),
    });
    return checkPacking({ ...bitstream, inside: { ...bitstream.inside, blocks } }).join();
  };
  const without = ({ pins, nets, edges }, at) =>
    Object.fromEntries(
      Object.entries({ pins, nets, edges }).map(([key, list]) => [
        key,
        list.filter((_, other) => other !== at),
      ]),
    );

  test("nothing in a sound one", () => expect(problemsWith(() => ({}))).toBe(""));
  test("a cell that is left out", () =>
    expect(problemsWith(({ seats }) => ({ seats: seats.slice(1) }))).toMatch(/packed 0 times/));
  test("two cells on one primitive", () =>
    expect(problemsWith(({ seats }) => ({ seats: [...seats, seats[0]] }))).toMatch(/is not alone/));
  test("the loss of any one pin", () => {
    const { pins, edges } = bitstream.inside.blocks[logic];
    const unseen = [...pins.keys()].filter(
      (at) => edges[at] >= 0 && !problemsWith((block) => without(block, at)),
    );
    expect(unseen).toEqual([]);
  });
  test("an element in two modes", () => {
    const graph = graphOf(bitstream, { type: 0 });
    const inOtherMode = ({ seats }) => {
      const { parent, parentMode } = graph.instances[seats[0].primitive];
      const primitive = graph.primitives.find((at) => {
        const other = graph.instances[at];
        return (
          other.parent === parent && other.parentMode !== parentMode && other.type.name === "ff"
        );
      });
      return { seats: [...seats, { cell: bitstream.netlist.luts.length, primitive, lane: 0 }] };
    };
    expect(problemsWith(inOtherMode)).toMatch(/two modes at once/);
  });
});

describe("what the file says of a block decides what fits", () => {
  const clustersOf = async (blif, fabric) =>
    buildReport(await buildOf(blif, { alternatives: 0 }, fabric)).clusters;

  test("two small LUTs share an element only if it has such a mode", async () => {
    const blif = randomBlif(5, 200, 3);
    const whole = hard(['<mode name="two_luts">', '<mode name="two_luts" disable_packing="true">']);
    expect(await clustersOf(blif, hard())).toBeLessThan(0.8 * (await clustersOf(blif, whole)));
  });

  test("a LUT and its reader share a block only if the crossbar reaches all their pins", async () => {
    const blif =
      ".model m\n.inputs a b c d\n.outputs y\n.names a b c x\n111 1\n.names x d y\n11 1\n.end\n";
    expect(await clustersOf(blif, smallVtr(OWN_INPUT))).toBe(1);
    expect(await clustersOf(blif, smallVtr(SPARSE))).toBe(2);
  });

  test("a sparse crossbar sends some nets out of their block and in again", async () => {
    const comesBack = async (fabric) => {
      const { bitstream } = await buildOf(randomBlif(7, 80, 3), { alternatives: 0 }, fabric);
      const { net, sink, driver } = bitstream.connections;
      return net.some((one, at) => driver[one] === sink[at]);
    };
    expect(await comesBack(smallVtr(SPARSE))).toBe(true);
    expect(await comesBack(smallVtr(OWN_INPUT))).toBe(false);
  });

  test("a reader that is bound to an entry comes by it, though its net is in the block already", async () => {
    const blif =
      ".model m\n.inputs a b\n.outputs x y\n.names a b x\n11 1\n.names a b y\n10 1\n.end\n";
    const { bitstream: design } = await buildOf(blif, { alternatives: 0 }, smallVtr(OWN_INPUT));
    const { tiling } = design.architecture;
    const [{ type, seats }] = design.inside.blocks;
    const { block } = seatings(tiling, new CellTypes(design.netlist, tiling))(type);
    const graph = graphOf(design, { type });
    const inputs = graph.pinsOf(0, "input");
    const entriesUsed = (terms) =>
      wireBlock(block, seats, terms).pins.filter((pin) => inputs.includes(pin)).length;
    let taken = 0;
    expect(entriesUsed({})).toBe(2);
    expect(entriesUsed({ choose: (_, __, sink) => ({ ...sink, entry: inputs[taken++] }) })).toBe(4);
  });

  test("pins are interchangeable only where the wiring behind them is alike", () => {
    const groupsOf = (text) =>
      new Set(architectureOf(text).tiling.types[1].slots[0].inputs.map(({ group }) => group)).size;
    expect([groupsOf(smallVtr()), groupsOf(smallVtr(SPARSE))]).toEqual([1, 3]);
  });

  test.for([
    [
      "a delay in the clock's way",
      [
        'output="ff.clk"/>',
        'output="ff.clk"><delay_constant max="1e-11" in_port="ble.clk" out_port="ff.clk"/></direct>',
      ],
    ],
    [
      "no feedback",
      [/ ble\[1:0\].out" output="ble\[1:0\].in">([^]*?\/>)[^]*?\/>/, '" output="ble[1:0].in">$1'],
    ],
    ["a flip-flop with an input of its own", OWN_INPUT],
  ])("a cluster with %s is no plain one, and still builds", async ([, edit]) => {
    const { bitstream: design } = await buildOf(
      randomBlif(2, 30, 3),
      { alternatives: 0 },
      smallVtr(edit),
    );
    expect([design.architecture.tiling.isPlain, design.inside !== undefined]).toEqual([
      false,
      true,
    ]);
  });
});

describe("the latest signal takes the fastest pin", () => {
  // Three LUTs in a row, each also reading two inputs. Pins take 400, 100 and 300 ps.
  const LUTS = ["i0 i1 i2 a", "i1 i2 a b", "b i0 i1 y"].map(
    (nets) => `.names ${nets}\n111 1\n000 1`,
  );
  const ROW = `.model row\n.inputs i0 i1 i2\n.outputs y\n${LUTS.join("\n")}\n.end\n`;

  test.for([
    ["a plain cluster", []],
    ["a filled block", [OWN_INPUT]],
  ])("of %s", async ([, edits]) => {
    const whole = await buildOf(ROW, { alternatives: 0 }, smallVtr(UNEVEN_LUT, ...edits));
    for (const { timingGraph, netlist } of [
      whole,
      valueOrThrow(bitstreamFromPacked("a", bitstreamToPacked(whole))),
    ].map((one) => one.bitstream)) {
      const [a, b, y] = ["a", "b", "y"].map((name) => netlist.netNames.indexOf(name));
      const delayOf = (from, to) =>
        timingGraph.delay[
          timingGraph.from.findIndex((one, arc) => one === from && timingGraph.to[arc] === to)
        ];
      // The crossbar takes 70 or 90 ps.
      for (const delay of [delayOf(a, b), delayOf(b, y)]) expect(delay).toBeLessThan(200e-12);
    }
  });
});

describe("a design that does not fit", () => {
  const fixed = (width, height) =>
    hard([
      /<auto_layout[^>]*>([^]*)<\/auto_layout>/,
      `<fixed_layout name="small" width="${width}" height="${height}">$1</fixed_layout>`,
    ]);

  test("names the type of block that ran out", async () => {
    expect((await refusal(BLIF, fixed(5, 12))).message).toMatch(
      /needs 1 "multiplier" block, and the layout "small" of 3 by 10 tiles has 0/,
    );
  });

  test("names a chain that is longer than a column", async () => {
    expect((await refusal(hardBlif(1, 40, 90), fixed(20, 6))).message).toMatch(
      /1 chain of up to 6 blocks/,
    );
  });

  test.for([
    [" a[2]=", " a[36]=", /port "a" needs 37 pins, and the widest has 36/, ".subckt multiply"],
    [" data=", " data[1]=", /slices of one bit/, ".subckt single_port_ram"],
  ])("has an error on the line of a cell with %s as %s", async ([from, to, says, start]) => {
    const { code, message, line } = await refusal(BLIF.replace(from, to), hard());
    expect([code, line.startsWith(start)]).toEqual(["does-not-fit", true]);
    expect(message).toMatch(says);
  });

  test("says so where a carry has another reader", async () => {
    const { message, line } = await refusal(BLIF.replace(".outputs", "$& c3"), hard());
    expect([message, line]).toEqual([
      expect.stringMatching(/the wiring inside "logic" has no way/),
      expect.stringContaining(".subckt adder"),
    ]);
  });
});

describe("as in VPR", () => {
  const designOf = async (...lines) =>
    (await buildOf(`.model m\n${lines.join("\n")}\n.end\n`, { alternatives: 0 }, hard())).bitstream;

  test("a net that never changes takes no wire, but one that changes once does", async () => {
    const latches = [
      ".latch one same re clk 1",
      ".latch one any re clk 2",
      ".latch one once re clk 0",
    ];
    const adder = ".subckt adder a=one b=any sumout=sum";
    const { netlist, connections } = await designOf(
      ".inputs clk",
      ".outputs one same any once sum",
      ".names one\n1",
      adder,
      ...latches,
    );
    expect(Array.from(connections.net, (net) => netlist.netNames[net])).toEqual(["once"]);
  });

  test("inputs that nothing reads do not make the grid grow", async () => {
    const idle = Array.from({ length: 200 }, (_, at) => `idle${at}`).join(" ");
    const [small, same] = await Promise.all(
      ["", idle].map((more) => designOf(`.inputs a b ${more}`, ".outputs y", ".names a b y\n11 1")),
    );
    expect([same.graph.grid, checkPlacement(same)]).toEqual([small.graph.grid, []]);
  });
});
