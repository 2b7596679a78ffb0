// What the graphs and placements of VTR can hold, beyond what our own fabrics have.
import { describe, expect, test } from "vitest";
import { ChipSimulator } from "../../../../server/src/analyses/yield/simulator";
import { basePath, blockName, wirelength } from "../../../../server/src/engine/cad/design";
import { routeToText } from "../../../../server/src/engine/cad/import/write-route";
import { routedTiming } from "../../../../server/src/engine/cad/timing/routed-timing";
import { chipWithDefects, simulatedChip } from "../../../../server/src/engine/chip/chip";
import { listDefects, resolveResource } from "../../../../server/src/engine/chip/defect-map";
import { pathListsOf } from "../../../../server/src/engine/cya/alternatives/alternatives";
import { BaseUsage } from "../../../../server/src/engine/cya/alternatives/base-usage";
import { readBack } from "../../../../server/src/engine/cya/read-back";
import {
  bitstreamFromPacked,
  bitstreamToPacked,
} from "../../../../server/src/engine/cya/stored/bitstream-file";
import { LogicMap } from "../../../../server/src/engine/cya/variation/logic-map";
import { negotiate } from "../../../../server/src/engine/cya/variation/negotiate";
import { OperatingPoint } from "../../../../server/src/engine/cya/variation/operating-point";
import { MeasuredSearch } from "../../../../server/src/engine/cya/variation/path-finders";
import { baseMapping } from "../../../../server/src/engine/cya/variation/varied-design";
import { nodeName } from "../../../../server/src/engine/fabric/graph";
import { graphToXml } from "../../../../server/src/engine/fabric/import/to-rr-graph";
import { netlistToBlif } from "../../../../server/src/engine/netlist/write-blif";
import { parseResource, resourceName, xOf } from "../../../../server/src/formats/resource-name";
import { readDefectMap } from "../../../../server/src/runtime/load/defect-maps";
import { loadChip } from "../../../../server/src/runtime/load/load";
import {
  buildMixer,
  errorOf,
  MIXER,
  openMixer,
  routesOf,
  shortFinder,
  VPR_FIGURES,
} from "../../../support/imports";
import { edited } from "../../../support/marked";

const PERFECT = chipWithDefects([]);
const chipAt = (rate, chip, kinds = ["wire", "switch"]) =>
  simulatedChip({ level: { rate }, kinds, seed: 1 }, chip);
const figuresOf = (design, paths = design.paths) => ({
  wirelength: wirelength({ ...design, paths }),
  criticalPathNs: Number((routedTiming(design, paths).criticalPath * 1e9).toFixed(4)),
});
const attribute = (xml, name) => new RegExp(` ${name}="([^"]*)"`).exec(xml)[1];
const NODE = /<node [^]*?<\/node>/g;

/** Wires that run up or right climb two tracks with each tile, and the others descend. */
function tileable() {
  const firstTrack = new Map();
  const graph = MIXER.graph.replace(NODE, (node) => {
    if (!node.includes('type="CHAN')) return node;
    const axis = node.includes("CHANX") ? "x" : "y";
    const [low, high, track] = [`${axis}low`, `${axis}high`, "ptc"].map(
      (key) => +attribute(node, key),
    );
    const step = track % 2 ? 10 : 2;
    const tracks = Array.from(
      { length: high - low + 1 },
      (_, at) => (track + step * (low + at)) % 12,
    );
    firstTrack.set(attribute(node, "id"), tracks[0]);
    return node.replace(/ptc="\d+"/, `ptc="${tracks}"`);
  });
  const route = MIXER.route.replace(
    /^(Node:\t(\d+).*Track: )\d+/gm,
    (_, start, id) => start + firstTrack.get(id),
  );
  return { graph, route };
}

/** Every input pin is reached through a node of type MUX. */
function twoStage() {
  const nodes = MIXER.graph.match(NODE);
  const muxes = new Map(
    nodes
      .filter((node) => node.includes('type="IPIN"'))
      .map((pin, rank) => [attribute(pin, "id"), { pin, id: nodes.length + rank }]),
  );
  const added = [...muxes.values()].map(({ pin, id }) =>
    pin.replace(/ id="\d+"/, ` id="${id}"`).replace("IPIN", "MUX"),
  );
  const edges = [...muxes].map(
    ([pin, { id }]) => `<edge sink_node="${pin}" src_node="${id}" switch_id="0"/>`,
  );
  const graph = MIXER.graph
    .replace(/sink_node="(\d+)"/g, (_, to) => `sink_node="${muxes.get(to)?.id ?? to}"`)
    .replace("</rr_nodes>", `${added.join("")}$&`)
    .replace("</rr_edges>", `${edges.join("")}$&`);
  const route = MIXER.route.replace(
    /^Node:\t(\d+)\t +IPIN (\S+) +\w+: (\d+).*/gm,
    (line, pin, place, index) =>
      `Node:\t${muxes.get(pin).id}\t   MUX ${place}  Index: ${index}  Switch: 0\n${line}`,
  );
  return { graph, route };
}

describe.each([
  ["VPR's own graph", {}],
  ["a tileable graph", tileable()],
  ["a graph with MUX nodes", twoStage()],
])("%s", (_, files) => {
  test("gives VPR's wirelength and critical path, also from a bitstream", async () => {
    const built = await buildMixer(files, { reserved: 4 });
    expect(figuresOf(built.bitstream)).toEqual(VPR_FIGURES);
    expect(built.bitstream.graph.tracks).toEqual({ base: 12, reserved: 4 });
    const { bitstream } = bitstreamFromPacked("m.cyab", bitstreamToPacked(built)).value;
    expect(bitstream).toEqual(built.bitstream);
  });

  test("is written again with the nodes that VPR lists", async () => {
    const { bitstream } = await buildMixer(files);
    const nodesOf = (route) =>
      route.split("\nNet ").map((net) => new Set(net.match(/^Node:.*?: \d+ |Switch: -1$/gm)));
    expect(nodesOf(routeToText(bitstream, bitstream.paths))).toEqual(
      nodesOf(files.route ?? MIXER.route),
    );
  });

  test("is repaired, and the repair can be imported in turn", async () => {
    const { bitstream } = await buildMixer(files, { reserved: 8, alternatives: 8 });
    const loads = [1, 2, 3, 4, 5, 6].map((chip) => loadChip(bitstream, chipAt(0.02, chip)));
    const { configuration } = loads.find(
      ({ report }) => report.loaded && report.repairs.length > 1,
    );
    const paths = configuration.paths();
    const graph = graphToXml(bitstream.graph, bitstream.imported.graphExtras).toString();
    const again = await buildMixer({ graph, route: routeToText(bitstream, paths) });
    expect(figuresOf(again.bitstream)).toEqual(figuresOf(bitstream, paths));
  });
});

test("a wire that changes track is found on each, and is bridged to what lies beside it there", async () => {
  const files = tileable();
  const { graph } = (await buildMixer(files)).bitstream;
  const wireAt = new Map();
  for (const node of files.graph.match(NODE).filter((node) => node.includes("CHANX"))) {
    const [x, y, id] = ["xlow", "ylow", "id"].map((key) => +attribute(node, key));
    attribute(node, "ptc")
      .split(",")
      .forEach((track, at) => wireAt.set(`x${x + at}y${y}.h${track}`, nodeName(graph, id)));
  }
  const neighbours = new Set();
  for (const [name, wire] of wireAt) {
    expect(resourceName(resolveResource(graph, parseResource(name)))).toBe(wire);
    const above = wireAt.get(name.replace(/\d+$/, (track) => +track + 1));
    if (above) neighbours.add([wire, above].sort().join("~"));
  }
  const bridges = listDefects(graph, chipAt(1, 0, ["bridge"]))
    .map(resourceName)
    .filter((name) => name.includes(".h"));
  expect(bridges.map((name) => name.split("~").sort().join("~")).sort()).toEqual(
    [...neighbours].sort(),
  );
});

test("Cinternal is part of the delay", async () => {
  const { bitstream } = await buildMixer({ graph: edited(MIXER.graph, /Cinternal="[^"]*"/, "") });
  const nominal = (design) =>
    new OperatingPoint(design, new LogicMap(design), {}).nominal.criticalPath * 1e9;
  expect(nominal(bitstream)).toBeLessThan(nominal((await buildMixer()).bitstream) - 0.01);
  expect(figuresOf(bitstream).criticalPathNs).toBeLessThan(VPR_FIGURES.criticalPathNs - 0.01);
});

test("the pins on every tile of a wide block are its own", async () => {
  const { bitstream } = await buildMixer();
  const { connections, graph } = bitstream;
  const columns = [...connections.sink.keys()]
    .filter((connection) => blockName(bitstream, connections.sink[connection]) === "p0")
    .map((connection) => xOf(graph.site[basePath(bitstream, connection).at(-1)]));
  expect([columns.length, new Set(columns)]).toEqual([6, new Set([2, 3])]);
});

test("only LUTs have LUT defects", async () => {
  const { graph } = (await buildMixer()).bitstream;
  const luts = listDefects(graph, chipAt(1, 0, ["lut"])).map(resourceName);
  // Of 5 by 4 tiles the hard block takes four, and each of the others has two LUTs.
  expect(luts).toHaveLength(32);
  expect(luts.filter((name) => /^x[23]y[23]/.test(name))).toEqual([]);
  const pin = listDefects(graph, chipAt(1, 0, ["pin"]))
    .map(resourceName)
    .find((name) => name.startsWith("x2y3.out"));
  expect(
    readDefectMap({ path: "a.defects", text: pin.replace("out", "lut") }, { graph }),
  ).toMatchObject({
    value: [],
    diagnostics: [{ severity: "warning", message: expect.stringMatching(/No LUT drives/) }],
  });
});

describe.each([
  ["shorts", MIXER.graph],
  ["buffers", edited(MIXER.graph, 'type="short"', 'type="buffer"')],
])("wires that %s join", (_, graph) => {
  const shortsIn = shortFinder(graph);
  const stubs = [...MIXER.route.matchAll(/^Node:\t(\d+).*Switch: -1$/gm)].map(([, id]) => +id);

  test("fail together, also where one leads nowhere", async () => {
    const { bitstream } = await buildMixer({ graph });
    expect(stubs).toHaveLength(3);
    for (const stub of stubs) {
      const name = nodeName(bitstream.graph, stub);
      const { report } = loadChip(bitstream, chipWithDefects([parseResource(name)]));
      expect(report.failure.attempts[0].resource).toBe(name);
    }
  });

  // VPR's shorts leave few ways to join two nets, so each free wire gets one to another wire.
  const wires = graph
    .match(NODE)
    .flatMap((node) => (node.includes("CHAN") ? attribute(node, "id") : []));
  const used = new Set(MIXER.route.match(/(?<=^Node:\t)\d+/gm));
  const lone = wires.filter((wire) => !graph.includes(`"${wire}" switch_id="3"`));
  const [taken, free] = [true, false].map((isUsed) =>
    lone.filter((wire) => used.has(wire) === isUsed),
  );
  const partners = [...taken.slice(0, 20), ...free.splice(0, (free.length - 20) >> 1)];
  const added = partners.flatMap((wire, at) =>
    [
      [wire, free[at]],
      [free[at], wire],
    ].map(([to, from]) => `<edge sink_node="${to}" src_node="${from}" switch_id="3"/>`),
  );
  const tangled = graph.replace("</rr_edges>", `${added.join("")}$&`);
  const tanglesIn = shortFinder(tangled);
  const joinsNets = (bitstream, pathOf) => tanglesIn(routesOf(bitstream, pathOf)).length > 0;

  test.for(["spare-trees", "path-cost", "resource-cost"])(
    "never carry two nets after repairs by %s",
    async (algorithm) => {
      const settings = { alternatives: 8, algorithm };
      const loadsOf = (bitstream) =>
        Array.from({ length: 200 }, (_, number) => chipAt(0.015, number))
          .map((chip) => ({ chip, ...loadChip(bitstream, chip) }))
          .filter(({ report }) => report.loaded);
      const unaware = (await buildMixer({ graph }, settings)).bitstream;
      expect(
        loadsOf(unaware).some(({ configuration }) =>
          joinsNets(unaware, (at) => configuration.pathOf(at)),
        ),
      ).toBe(true);

      const { bitstream } = await buildMixer({ graph: tangled }, settings);
      const blifOf = (chip, { configuration } = loadChip(bitstream, chip)) =>
        netlistToBlif(readBack(bitstream, configuration, chip));
      const [intact, loads] = [blifOf(PERFECT), loadsOf(bitstream)];
      expect(loads.flatMap(({ report }) => report.repairs).length).toBeGreaterThan(50);
      for (const load of loads) {
        expect(joinsNets(bitstream, (at) => load.configuration.pathOf(at))).toBe(false);
        expect(blifOf(load.chip, load)).toBe(intact);
      }
      const study = { levels: [{ rate: 0.015 }], uses: [8], kinds: ["wire", "switch"], seed: 1 };
      expect(new ChipSimulator(bitstream, study).tally(0, 200)[0].loaded).toBe(loads.length);
    },
  );

  test("never carry two nets after a chip is routed afresh for speed", async () => {
    const reroutedOn = async (xml) => {
      const { bitstream } = await buildMixer({ graph: xml });
      const [logic, usage] = [new LogicMap(bitstream), new BaseUsage(bitstream)];
      const point = new OperatingPoint(bitstream, logic, { supply: 0.5 });
      const base = baseMapping(bitstream, logic);
      return [0, 1, 2, 3, 4, 5].flatMap((chip) => {
        const design = point.onChip(1, chip, PERFECT);
        const { mapping } = negotiate(
          design,
          usage,
          new MeasuredSearch(design, usage),
          base,
          chip < 3,
        );
        return mapping === base ? [] : joinsNets(bitstream, (at) => mapping.paths[at]);
      });
    };
    expect(await reroutedOn(graph)).toContain(true);
    expect(new Set(await reroutedOn(tangled))).toEqual(new Set([false]));
  });

  test("are kept from a stored alternative that was made as if they were apart", async () => {
    const { bitstream } = await buildMixer({ graph });
    const { connections } = bitstream;
    const owner = (stub) =>
      routesOf(bitstream, (at) => basePath(bitstream, at)).findIndex(
        (nodes) => shortsIn([nodes, [stub]]).length > 0,
      );
    // The first net is loaded before the stub's own.
    const stub = stubs.find((node) => owner(node) > connections.net[0]);
    const base = basePath(bitstream, 0);
    const lists = Array.from(connections.net, (_, at) =>
      at === 0 ? [[base[0], stub, base.at(-1)]] : [],
    );
    const chip = chipWithDefects([parseResource(nodeName(bitstream.graph, base[1]))]);
    const { report } = loadChip({ ...bitstream, limit: 1, alternatives: pathListsOf(lists) }, chip);
    expect(report.failure.attempts[1].reason).toMatch(
      `"${bitstream.netlist.netNames[owner(stub)]}"`,
    );
  });
});

test("a routing that has two nets on shorted wires is refused", () => {
  const wires = MIXER.route.split("\nNet ").flatMap((net) => /(\d+)\t CHANX/.exec(net)?.[1] ?? []);
  const short = `<edge sink_node="${wires[0]}" src_node="${wires[1]}" switch_id="3"/>`;
  expect(errorOf({ graph: edited(MIXER.graph, "</rr_edges>", `${short}$&`) }).message).toMatch(
    "always on",
  );
});

test.for([
  ["graph", /(<loc [^>]*)layer="0"/, '$1layer_low="0" layer_high="1"', "more than one layer"],
  ["graph", /(<grid_loc [^>]*)layer="0"/, '$1layer="1"', "more than one layer"],
  ["graph", 'type="CHANX"', 'type="CHANZ"', "more than one layer"],
  ["route", /(CHANX \(\d,\d),0/, "$1,1", "more than one layer"],
  ["place", /\t0\t#0/, "\t1\t#0", "more than one layer"],
  [
    "route",
    /^.*IPIN.*clb.*\n/m,
    "$&Node:\t9999\t  IPIN (1,1,0)  Pin: 40   ble.in[1] Switch: 0\n",
    "flat routing",
  ],
])("a %s with %s changed is refused by name", ([kind, from, to, says]) => {
  expect(errorOf({ [kind]: edited(MIXER[kind], from, to) })).toMatchObject({
    code: "import-unsupported",
    message: expect.stringMatching(says),
  });
});

describe("a placement", () => {
  const rows = [...MIXER.place.matchAll(/^(\S+)\t+(\d+\t\d+)\t(\d+)\t.*/gm)];
  const [, cluster, tile] = rows.find(([, name]) => /^n\d/.test(name));
  const latch = cluster.replace("n", "s");

  test("may name a cluster by any primitive in it", async () => {
    for (const place of [
      edited(MIXER.place, `\n${cluster}\t`, `\n${latch}\t`),
      `${MIXER.place}${latch} ${tile} 0\n`,
    ])
      expect(figuresOf((await buildMixer({ place })).bitstream)).toEqual(VPR_FIGURES);
  });

  test("may not have one cluster in two places", () => {
    expect(errorOf({ place: `${MIXER.place}${latch} 0 0 0\n` })).toMatchObject({
      at: latch,
      message: expect.stringMatching("is packed with"),
    });
  });

  test("may not have two blocks on one site", () => {
    const [first, second] = rows.slice(-2);
    const place = edited(MIXER.place, second[0], `${second[1]} ${first[2]} ${first[3]}`);
    expect(errorOf({ place })).toMatchObject({
      at: second[1],
      message: expect.stringMatching("already has"),
    });
  });

  test("may not have two pads of a tile swapped under their routes", () => {
    const routed = rows.filter(([, name]) => name !== "clk");
    const twinOf = (row) => routed.find((other) => other !== row && other[2] === row[2]);
    const one = routed.find(twinOf);
    const other = twinOf(one);
    const place = MIXER.place
      .replace(one[0], `${one[1]} ${one[2]} ${other[3]}`)
      .replace(other[0], `${other[1]} ${one[2]} ${one[3]}`);
    expect(errorOf({ place }).message).toMatch(/m.route and m.place do not belong together/);
  });
});

test("a model that only the architecture declares has the ports that it is declared with", () => {
  expect(MIXER.blif).not.toMatch(".blackbox");
  expect(openMixer().value.read.netlist.hardBlocks).toMatchObject([{ model: "product" }]);
  expect(errorOf({ blif: edited(MIXER.blif, "b[2]=", "c[2]=") })).toMatchObject({
    code: "bad-instance",
    at: "c[2]",
  });
});
