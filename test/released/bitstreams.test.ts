// The files of format-1, and the results in its expected.json, were made by the release that wrote
// that format. Never make them again.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { inflateRawSync } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import {
  bitstreamFromPacked,
  bitstreamFromText,
  bitstreamToText,
} from "../../server/src/engine/cya/stored/bitstream-file";
import { cya } from "../support/cli";

const pathOf = (name) => `test/released/format-1/${name}`;
const EXPECTED = JSON.parse(readFileSync(pathOf("expected.json"), "utf8"));
const LARGER = Object.keys(EXPECTED);
/** An import carries its graph. The others have theirs built again. */
const REBUILT = LARGER.filter((name) => !name.includes("import"));

/** Its fabric gives transistors and no delays, and the release's wires for those were 4.3 times too long. */
const CORRECTED = { "uart-vpr5.cyab": { criticalPathNs: expect.closeTo(4.74, 3) } };

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** An import's design is deflated, to other bytes by another zlib. */
const inflated = (text) =>
  text.replace(/(?<=^imported .*\n)((?:\|.*\n)+)([^]*)^checksum .*\n/m, (_, packed, rest) => {
    return inflateRawSync(Buffer.from(packed.replace(/[|\s]/g, ""), "base64")) + rest;
  });

/** A bitstream's paths and logic, by the digest of its text form. Nothing if it is refused. */
function digestOf(name, codec = { bitstreamFromPacked, bitstreamToText }) {
  const { value } = codec.bitstreamFromPacked(name, readFileSync(pathOf(name)));
  return value && sha256(inflated(codec.bitstreamToText(value)));
}

test.each(["k4", "k6"])("the %s bitstream opens whole in both forms", (name) => {
  const text = readFileSync(pathOf(`${name}.cya`), "utf8");
  expect(bitstreamToText(valueOrThrow(bitstreamFromText({ path: "a.cya", text })))).toBe(text);
  expect(digestOf(`${name}.cyab`)).toBe(sha256(text));
});

test.each(LARGER)("%s keeps its paths, its delay and its chips", (name) => {
  const flags = ["--chips", 200, "--rate", 3e-3, "--kinds", "all", "--use", "0,1,2", "--json"];
  expect({
    textSha256: digestOf(name),
    criticalPathNs: cya("build", pathOf(name), "--json").json.criticalPathNs,
    loaded: cya("yield", pathOf(name), ...flags).json.points.map(({ loaded }) => loaded),
  }).toEqual({ ...EXPECTED[name], ...CORRECTED[name] });
});

const TRACKS = "../../server/src/engine/fabric/island/tracks";
const GRAPH = "../../server/src/engine/fabric/build-graph";

afterEach(() => [TRACKS, GRAPH].forEach((module) => vi.doUnmock(module)));

/** The fixtures that still open whole when one function of the graph builder is wrapped. */
async function survivorsOf(module, name, change) {
  vi.resetModules();
  vi.doMock(module, async (load) => {
    const real = await load();
    return { ...real, [name]: (...given) => change(real[name](...given)) };
  });
  const codec = await import("../../server/src/engine/cya/stored/bitstream-file");
  return REBUILT.filter((file) => digestOf(file, codec) === EXPECTED[file].textSha256);
}

test("a changed stagger fails every fixture", async () => {
  const shifted = (tracks) => tracks.map((track) => ({ ...track, stagger: track.stagger + 1 }));
  expect(await survivorsOf(TRACKS, "planTracks", (tracks) => tracks)).toEqual(REBUILT);
  expect(await survivorsOf(TRACKS, "planTracks", shifted)).toEqual([]);
});

test("a changed order of switches fails every fixture, though no fingerprint shows it", async () => {
  const reversed = (graph) => {
    graph.firstPinEdge.forEach((end, node) => {
      for (const byEdge of [graph.target, graph.switchType])
        byEdge.subarray(graph.firstEdge[node], end).reverse();
    });
    return graph;
  };
  expect(await survivorsOf(GRAPH, "buildGraph", (graph) => graph)).toEqual(REBUILT);
  expect(await survivorsOf(GRAPH, "buildGraph", reversed)).toEqual([]);
});
