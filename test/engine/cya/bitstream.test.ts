import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import {
  bitstreamFromPacked,
  bitstreamFromText,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../server/src/engine/cya/stored/bitstream-file";
import { loadChip } from "../../../server/src/runtime/load/load";
import { buildOf, example, fabricText, randomBlif } from "../../support/designs";

const read = (text) => bitstreamFromText({ path: "a.cya", text });
const found = (text) =>
  read(text).diagnostics.map(({ code, span }) => [code, text.slice(span.start, span.end)]);

let built, text;
beforeAll(async () => {
  built = await buildOf(example("counter"), { alternatives: 2 });
  text = bitstreamToText(built);
});

test("text and packed forms convert to each other without loss, whatever the names", async () => {
  const name = fc.oneof(
    fc.constantFrom("__proto__", "=1+1", '"q"', "|", "net", "сеть", "a\\b", "<i>", "out:i0"),
    fc.stringMatching(/^[!$-[]{1,6}z$/),
  );
  const holds = async (seed, odd, fabric) => {
    const blif = randomBlif(seed, 25).replace(/(?<= )n24(?=\s)/g, () => odd);
    const original = await buildOf(blif, { alternatives: 3, reserved: 4 }, fabricText(fabric));
    const written = bitstreamToText(original);
    const reopened = valueOrThrow(
      bitstreamFromPacked("a.cyab", bitstreamToPacked(valueOrThrow(read(written)))),
    );
    expect(bitstreamToText(reopened)).toBe(written);
    expect(reopened.bitstream.netlist.outputs.map((port) => port.name)).toContain(odd);
    const chip = simulatedChip(
      { level: { rate: 5e-3 }, kinds: ["wire", "switch", "lut"], seed },
      0,
    );
    expect(loadChip(reopened.bitstream, chip).report).toEqual(
      loadChip(original.bitstream, chip).report,
    );
  };
  await fc.assert(
    fc.asyncProperty(fc.nat(), name, fc.constantFrom("k4-n4-sparse", "k6-n8-spares"), holds),
    { seed: 3, numRuns: 25 },
  );
});

test("line ends, spacing and comments are free", () => {
  expect(
    found(`# note\n${text.replaceAll("    base ", "\tbase  ")}`.replaceAll("\n", "\r\n")),
  ).toEqual([]);
});

test("a cut or a change is detected, and the fix accepts the change", () => {
  expect(found(text.slice(0, text.length >> 1)).map(([code]) => code)).toContain(
    "bitstream-damaged",
  );
  const altered = text.replace(/(test \S+) \d+/, "$1 9999");
  const [{ code, fixes }] = read(altered).diagnostics;
  expect(code).toBe("bitstream-damaged");
  expect(found(altered.slice(0, fixes[0].span.start) + fixes[0].newText)).toEqual([]);

  const packed = bitstreamToPacked(built);
  for (const bytes of [
    packed.subarray(0, -1),
    packed.subarray(0, 20),
    packed.with(packed.length - 40, packed.at(-40) ^ 1),
  ]) {
    expect(bitstreamFromPacked("a.cyab", bytes).diagnostics.map((problem) => problem.code)).toEqual(
      ["bitstream-damaged"],
    );
  }
  expect(found(text.replace("cya-bitstream 1", "cya-bitstream 3"))).toEqual([
    ["bitstream-version", "cya-bitstream"],
  ]);
});

test("what is wrong with a path is said at the resource concerned", () => {
  const [line, pin, wire] = /base (\S+) (\S+).*/.exec(text);
  expect(found(text.replace(line, line.replace(wire, "x1y1.h999")))[0]).toEqual([
    "unknown-resource",
    "x1y1.h999",
  ]);
  expect(found(text.replace(line, line.replace(` ${wire}`, "")))[0][0]).toBe("broken-path");
  expect(found(text.replace(line, line.replace(pin, "banana")))).toEqual([
    ["bitstream-syntax", "banana"],
  ]);
  expect(found(text.replace("Fc_input 1", "Fc_input 0.5"))[0][0]).toBe("different-fabric");
  expect(found(text.replace(/^lut (\S+) (\S+) \S+/m, "lut $1 $2 fffff"))[0][0]).toBe(
    "bitstream-inconsistent",
  );
  const reserved = new RegExp(`base .*(\\n +)alt (.*[hv]${built.bitstream.graph.tracks.base} .*)`);
  expect(found(text.replace(reserved, "base $2$1alt $2"))[0][0]).toBe("reserved-in-base");
});

test("a path over another net's base route is refused, as a base path and as an alternative", () => {
  const bases = [...text.matchAll(/base (\S+) (\S+) (\S+)\n/g)];
  const codesFor = (keyword) =>
    bases.flatMap(([line, pin, wire, sink]) =>
      bases
        .filter(
          (other) => other[1] !== pin && other[2].replace(/\d+$/, "") === wire.replace(/\d+$/, ""),
        )
        .map(
          (other) =>
            found(
              text.replace(
                line,
                `${keyword === "alt" ? line : ""}${keyword} ${pin} ${other[2]} ${sink}\n`,
              ),
            )[0][0],
        ),
    );
  expect(codesFor("base")).toContain("shared-resource");
  expect(codesFor("alt")).toContain("alternative-over-base");
});
