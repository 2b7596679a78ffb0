// Our own flow on the wires and switches of a graph that VPR wrote.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { valueOrThrow } from "../../../../server/src/base/diagnostic";
import {
  bitstreamFromText,
  bitstreamToText,
} from "../../../../server/src/engine/cya/stored/bitstream-file";
import {
  isReserved,
  isWire,
  nodeName,
  targetsOf,
  twistOf,
  wireLength,
} from "../../../../server/src/engine/fabric/graph";
import { parseStoredChannels } from "../../../../server/src/formats/bitstream/channels";
import { writePackedJson } from "../../../../server/src/formats/bitstream/packed-json";
import { build } from "../../../../server/src/runtime/build/build";
import { Files } from "../../../../server/src/runtime/host/files";
import { openDesign } from "../../../../server/src/runtime/open/design-input";
import { readGraph } from "../../../../server/src/runtime/open/imports";
import { cyaIn, scratch } from "../../../support/cli";
import { QUIET, randomBlif } from "../../../support/designs";
import { edited } from "../../../support/marked";

const MIXER = "test/engine/cad/import/mixer/mixer";
const ARCH = readFileSync(`${MIXER}.xml`, "utf8");
const GRAPH = gunzipSync(readFileSync(`${MIXER}.rr_graph.xml.gz`)).toString();
const BLIF = randomBlif(2, 5, 3);

function open({ blif = BLIF, arch = ARCH, graph = GRAPH, ...settings } = {}) {
  const at = scratch({ "a.blif": blif, "a.xml": arch, "g.xml": graph });
  const flags = { arch: at("a.xml"), rrGraph: at("g.xml"), alternatives: 2, ...settings };
  return { ...openDesign(at("a.blif"), flags, new Files()), at };
}

/** Each base wire with its load, its tracks and the wires that it drives, and how many pins. */
const wiresOf = (graph) =>
  [...graph.site.keys()]
    .filter((node) => isWire(graph, node) && !isReserved(graph, node))
    .map((node) => [
      nodeName(graph, node),
      graph.capacitance[node],
      [...twistOf(graph, node)],
      [...targetsOf(graph, node)].map((to) => (isWire(graph, to) ? nodeName(graph, to) : "pin")),
    ]);

test("the base tracks are the graph's, and the bitstream opens without it", async () => {
  const { at, ...input } = open({ reserved: 4 });
  const built = await build(valueOrThrow(input), QUIET);
  const theirs = readGraph(at("g.xml")).graph;
  const text = bitstreamToText(built);
  const opened = valueOrThrow(bitstreamFromText({ path: "a.cya", text }));
  expect(opened.bitstream.graph.tracks).toEqual({ base: theirs.tracks.base, reserved: 4 });
  expect(wiresOf(opened.bitstream.graph)).toEqual(wiresOf(theirs));
  expect(bitstreamToText(opened)).toBe(text);
});

test("a wire that changes track keeps its tracks", async () => {
  const { graph } = readGraph(open().at("g.xml"));
  const wire = graph.site.findIndex((_, node) => wireLength(graph, node) === 2);
  const ptc = new RegExp(`(<node[^>]* id="${wire}"[^]*?ptc=")(\\d+)`);
  const input = open({ graph: edited(GRAPH, ptc, "$1$2,5") });
  const { bitstream } = await build(valueOrThrow(input), QUIET);
  const twisted = wiresOf(bitstream.graph).filter(([, , tracks]) => tracks.length > 0);
  expect(twisted.map(([name, , tracks]) => [name, tracks[1]])).toEqual([
    [nodeName(graph, wire), 5],
  ]);
});

test("a switch that the user takes out of the graph is not used", async () => {
  const stepsOf = async (graph) => {
    const { bitstream } = await build(valueOrThrow(open({ graph })), QUIET);
    const names = [...bitstream.paths.items].map((node) => nodeName(bitstream.graph, node));
    return names.slice(1).map((name, at) => `${names[at]}>${name}`);
  };
  const step = (await stepsOf(GRAPH)).find((one) => /\.[hv]\d+>.*\.[hv]/.test(one));
  const { graph } = readGraph(open().at("g.xml"));
  const names = [...graph.site.keys()].map((node) => nodeName(graph, node));
  const [from, to] = step.split(">").map((name) => names.indexOf(name));
  const edge = new RegExp(
    `<edge(?=[^>]*src_node="${from}")(?=[^>]*sink_node="${to}")[^>]*>(</edge>)?`,
  );
  expect(await stepsOf(edited(GRAPH, edge, ""))).not.toContain(step);
});

test("the command line builds, converts and repairs on it", () => {
  const { at } = open();
  const cya = (line) => cyaIn(at(), ...line.split(" "));
  const { wirelength } = cya(
    "build a.blif --arch a.xml --rr-graph g.xml --reserved 4 -o a.cyab --json",
  ).json;
  expect(cya("build a.cyab --arch a.xml --json").json.wirelength).toBe(wirelength);
  const { points } = cya("yield a.cyab --chips 200 --rate 0.01 --use 0,2 --json").json;
  expect(points[1].loaded).toBeGreaterThan(points[0].loaded);
});

test.for([
  [{ width: 998 }, "cannot give others"],
  [{ extra: 2 }, "cannot give others"],
  [{ arch: readFileSync("examples/fabrics/k6-n8-spares.xml", "utf8") }, "the VTR architecture"],
  [
    { arch: edited(ARCH, "<fill ", '<single type="EMPTY" x="1" y="1" priority="999"/>$&') },
    "at x1y1",
  ],
  [{ arch: edited(ARCH, /capacity="\d+"/, 'capacity="17"') }, "pins in the graph"],
  [{ graph: edited(GRAPH, /<grid>[^]*<\/grid>/, "") }, "no <grid>"],
])("what does not go with the graph is refused: %#", ([given, says]) => {
  const { value, diagnostics } = open(given);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  expect([value, errors[0].message]).toEqual([undefined, expect.stringContaining(says)]);
});

test("a design that is too large is told so at the graph", async () => {
  const { at, ...input } = open({ blif: randomBlif(2, 900, 3) });
  const message = expect.stringMatching(/and the graph of \d+ by \d+ tiles has \d+\.$/);
  await expect(build(valueOrThrow(input), QUIET)).rejects.toMatchObject({
    diagnostics: [{ source: { path: at("g.xml") }, message }],
  });
});

test("damaged channels in a bitstream are refused", async () => {
  const text = bitstreamToText(await build(valueOrThrow(open()), QUIET));
  const lines = /(^channels .*\n)+/m;
  const causeAfter = (damage) => {
    const channels = parseStoredChannels(lines.exec(text)[0].replaceAll("channels ", ""));
    damage(channels);
    const changed = text.replace(
      lines,
      `channels ${writePackedJson(channels).replaceAll("\n", "")}\n`,
    );
    return bitstreamFromText({ path: "a.cya", text: changed }).diagnostics[0].message;
  };
  expect(causeAfter(({ edges }) => (edges.to.value[0] = 1e9))).toContain("a switch joins");
  expect(causeAfter(({ wires }) => (wires.xHigh.value[0] = 400))).toContain("a wire lies");
  expect(causeAfter(({ pins }) => (pins.value[0] += 1900))).toContain("a pin is none");
  expect(causeAfter((all) => delete all.switches)).toContain('"switches" is missing');
});
