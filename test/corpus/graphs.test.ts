// Our graph of an architecture, held against the one that VPR 9 wrote for it.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { sum } from "../../server/src/base/arrays";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { buildGraph } from "../../server/src/engine/fabric/build-graph";
import { Floorplan, physicalPinSite } from "../../server/src/engine/fabric/floorplan";
import { nodeAt } from "../../server/src/engine/fabric/graph";
import { pinReach } from "../../server/src/engine/fabric/pin-sides";
import { readArchitecture } from "../../server/src/engine/fabric/read-architecture";
import { Files } from "../../server/src/runtime/host/files";
import { readGraph } from "../../server/src/runtime/open/imports";
import { data, reference } from "../support/corpus";

const SETS = [
  "vtr9-tseng",
  "vtr9-diffeq-bidirectional",
  "vtr9-mac-hard-blocks",
  "vtr9-shorted-wires",
];
const ROWS = [...reference("vpr-results"), ...reference("vpr-results-options")];

test.for(SETS)("%s has VPR's tiles, pins and load", (set) => {
  const row = ROWS.find((one) => one.set === set);
  const name = readdirSync(data("vpr-results", set)).find((file) => file.includes("rr_graph"));
  const { graph: theirs, tiles, tileTypes } = readGraph(data("vpr-results", set, name));
  const architecture = valueOrThrow(
    readArchitecture(valueOrThrow(new Files().text(data(row.architecture)))),
  );
  const { types } = architecture.tiling;
  const floorplan = Floorplan.of(architecture, theirs.grid);
  expect(tiles.map(({ x, y }) => types[floorplan.tileAt(x, y)?.type]?.name ?? "EMPTY")).toEqual(
    tiles.map(({ type }) => tileTypes.get(type).name),
  );

  const ours = buildGraph(architecture, theirs.grid, theirs.tracks);
  const pinsOf = (graph, numbered) => {
    const { wires, sides } = pinReach(graph);
    return floorplan.tiles.flatMap((tile) =>
      types[tile.type].pins.map((pin, number) => {
        const node = nodeAt(graph, physicalPinSite(tile, numbered(pin, number)));
        return `${wires[node]} on ${sides[node]}`;
      }),
    );
  };
  expect(pinsOf(ours, (pin) => pin)).toEqual(pinsOf(theirs, (pin, index) => ({ ...pin, index })));
  expect(sum(ours.capacitance) / sum(theirs.capacitance)).toBeCloseTo(1, 2);
});
