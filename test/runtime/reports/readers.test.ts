import { expect, test } from "vitest";
import { netDrivenBy, readerPins } from "../../../server/src/engine/netlist/reader-pins";
import { sinkText } from "../../../server/src/protocol/sinks";
import { sinkPlaceOf } from "../../../server/src/runtime/reports/readers";
import { buildOf, example, fabricText } from "../../support/designs";

test.each([
  ["uart", "k4-n4-full"],
  ["filter", "k6-n8-hard"],
])("each sink of %s is named by cells that read its net, on their tile", async (name, fabric) => {
  const { bitstream } = await buildOf(example(name), { alternatives: 0 }, fabricText(fabric));
  const { netlist, connections, placement } = bitstream;
  const blockOf = new Map();
  for (const pin of readerPins(netlist)) {
    const driven = netDrivenBy(netlist, pin);
    const reader = netlist.netNames[driven] ?? `out:${netlist.outputs[pin.cell].name}`;
    blockOf.set(`${pin.net} ${reader}`, connections.driver[driven]);
  }
  connections.net.forEach((net, connection) => {
    const { tile, readers } = sinkPlaceOf(bitstream, connection);
    const sink = connections.sink[connection];
    expect(tile).toBe(`x${placement.x[sink]}y${placement.y[sink]}`);
    expect(readers).not.toEqual([]);
    expect(readers.filter((reader) => !blockOf.has(`${net} ${reader}`))).toEqual([]);
    for (const reader of readers)
      expect([sink, undefined, -1]).toContain(blockOf.get(`${net} ${reader}`));
  });
});

test("a long list of readers is cut short", () => {
  expect(sinkText({ tile: "x1y2", readers: [..."abcde"] })).toBe("a, b, c and 2 more at x1y2");
});
