// The bitstream was made by the release that wrote format 1. Never make it again.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { bitstreamFromPacked } from "../../server/src/engine/cya/stored/bitstream-file";
import { readArchitecture } from "../../server/src/engine/fabric/read-architecture";

test("a bitstream opens though today's rules refuse the architecture in it", () => {
  const bytes = readFileSync("test/released/format-1/lax-architecture.cyab");
  const { bitstream, fabric } = valueOrThrow(bitstreamFromPacked("a.cyab", bytes));
  // The tile has 7 inputs and its block 5. That release built the tile's.
  expect(bitstream.architecture.cluster.inputs).toHaveLength(7);

  const errorsOf = (text) =>
    readArchitecture({ ...fabric, text })
      .diagnostics.filter(({ severity }) => severity === "error")
      .map(({ message }) => message);
  expect(errorsOf(fabric.text)).toEqual([
    expect.stringContaining('"bus" is one of'),
    expect.stringContaining('no element "draft"'),
  ]);
  expect(errorsOf(fabric.text.replace(/bus="yes"|<draft\/>/g, ""))).toEqual([
    expect.stringContaining("has 7 pins"),
  ]);
});
