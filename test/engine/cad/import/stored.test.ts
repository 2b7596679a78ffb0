import { readFileSync } from "node:fs";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { expect, test } from "vitest";
import { bitstreamFromPacked } from "../../../../server/src/engine/cya/stored/bitstream-file";
import {
  importedFromText,
  importedToText,
} from "../../../../server/src/engine/cya/stored/imported-design";
import { buildMixer } from "../../../support/imports";

const jsonOf = (text) => `${inflateRawSync(Buffer.from(text, "base64"))}`;
const textOf = (stored) => deflateRawSync(JSON.stringify(stored)).toString("base64");

test("a released import is stored again field for field", () => {
  const bytes = readFileSync("test/released/format-1/uart-import.cyab");
  const { bitstream, fabric } = bitstreamFromPacked("a.cyab", bytes).value;
  expect(jsonOf(importedToText(bitstream))).toBe(jsonOf(fabric.text));
});

test("a field that the engine adds does not reach the file", async () => {
  const { bitstream } = await buildMixer();
  const grown = {
    ...bitstream,
    netlist: { ...bitstream.netlist, added: 1 },
    graph: { ...bitstream.graph, added: 1 },
  };
  expect(importedToText(grown)).toBe(importedToText(bitstream));
});

test.for([
  [(stored) => delete stored.connections.sink, '"connections.sink" is missing'],
  [(stored) => (stored.graph.site.value[3] = "x"), '"graph.site"'],
  [(stored) => (stored.netlist.luts[2].table.value = "g"), '"netlist.luts.2.table.value"'],
  [(stored) => (stored.graph.target.value[9] = 1e6), "its graph"],
  [(stored) => stored.graph.bySite.value.reverse(), "its graph"],
  [(stored) => (stored.netlist.latches[0].input = 1e3), "its netlist"],
  [(stored) => stored.connections.first.value.pop(), "its connections"],
  [(stored) => (stored.packing[1][0].lut = 1e3), "its placement"],
  [(stored) => (stored.timingGraph.to.value[0] = -1), "its timing"],
  [(stored) => (stored.imported.wiring.connection.value[0] = 1e3), "its wiring"],
  [(stored) => stored.imported.blockNames.pop(), "its notes"],
])("a damaged import is refused: %#", async ([damage, says]) => {
  const stored = JSON.parse(jsonOf(importedToText((await buildMixer()).bitstream)));
  expect(importedFromText(textOf(stored))).toHaveProperty("graph");
  damage(stored);
  expect(importedFromText(textOf(stored))).toMatch(says);
});
