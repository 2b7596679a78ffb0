import { isDeepStrictEqual } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { basePath } from "../../../server/src/engine/cad/design";
import { chipWithDefects, simulatedChip } from "../../../server/src/engine/chip/chip";
import { hasEvictions } from "../../../server/src/engine/cya/luts/evictable";
import { readBack } from "../../../server/src/engine/cya/read-back";
import {
  bitstreamFromPacked,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../server/src/engine/cya/stored/bitstream-file";
import { nodeName } from "../../../server/src/engine/fabric/graph";
import { parseResource } from "../../../server/src/formats/resource-name";
import { loadChip } from "../../../server/src/runtime/load/load";
import { behaviour, buildOf, example, fabricText, reportOn } from "../../support/designs";

const chipOf = (kinds, rate, number) => simulatedChip({ level: { rate }, kinds, seed: 1 }, number);

let plain, evicting;
beforeAll(async () => {
  plain = await buildOf(example("uart"));
  evicting = await buildOf(example("uart"), { evict: true });
});

describe("eviction", () => {
  test("saves chips whose broken output pin no spare LUT could stand in for", () => {
    const { bitstream } = evicting;
    let saved = 0;
    for (const pin of new Set(
      range(0, bitstream.connections.net.length).map((at) => basePath(bitstream, at)[0]),
    )) {
      const chip = chipWithDefects([parseResource(nodeName(bitstream.graph, pin))]);
      const { report, configuration } = loadChip(bitstream, chip);
      if (!report.loaded || loadChip(plain.bitstream, chip).report.loaded) continue;
      saved++;
      expect(report.evictions).toMatchObject([
        { to: nodeName(bitstream.graph, pin).replace("out", "lut") },
      ]);
      expect(behaviour(readBack(bitstream, configuration, chip))).toEqual(
        behaviour(bitstream.netlist),
      );
    }
    expect(saved).toBeGreaterThan(5);
  });

  test("is counted by a yield as by whole loads, for every number of alternatives", async () => {
    const built = await buildOf(example("uart"), { evict: true }, fabricText("k4-n4-spare"));
    const kinds = ["wire", "pin", "lut"];
    const { points } = await reportOn(built, "yield", {
      kinds,
      rate: 4e-3,
      use: [1, 8],
      chips: 60,
    });
    const loads = (use) =>
      range(0, 60).map(
        (chip) => loadChip(built.bitstream, chipOf(kinds, 4e-3, chip), { use }).report,
      );
    expect(points.map(({ loaded }) => loaded)).toEqual(
      [1, 8].map((use) => loads(use).filter(({ loaded }) => loaded).length),
    );
    expect(loads(8).some(({ evictions }) => evictions.length > 0)).toBe(true);
  });

  test("is off unless asked for, and makes a bitstream of format 2", () => {
    expect(hasEvictions(plain.bitstream)).toBe(false);
    expect(bitstreamToText(plain)).toMatch(/^cya-bitstream 1\n/);
    expect(bitstreamToText(evicting)).toMatch(/^cya-bitstream 2\n/);
    const { value } = bitstreamFromPacked("a.cyab", bitstreamToPacked(evicting));
    expect(bitstreamToText(value)).toBe(bitstreamToText(evicting));
  });
});

describe("an inverting driver", () => {
  const inverting = (...nodes) =>
    chipWithDefects(
      nodes.map((node) => parseResource(`!${nodeName(plain.bitstream.graph, node)}`)),
    );
  const works = (chip, options) => {
    const { bitstream } = plain;
    const { report, configuration } = loadChip(bitstream, chip, options);
    const read = behaviour(readBack(bitstream, configuration, chip));
    return {
      report,
      isRight: isDeepStrictEqual(read, behaviour(bitstream.netlist)),
    };
  };

  test("is caught by the test, and ruins a chip that is loaded without one", () => {
    const chip = inverting(basePath(plain.bitstream, 0)[1]);
    const { report, isRight } = works(chip);
    expect(report.repairs[0].attempts[0].reason).toMatch(/^driver !x.* inverts its signal$/);
    expect(isRight).toBe(true);
    expect(works(chip, { loader: "conventional" }).isRight).toBe(false);
  });

  test("is undone by a second, but not for a path that branches off between the two", () => {
    const { bitstream } = plain;
    const { net } = bitstream.connections;
    const at = range(0, net.length - 1).find(
      (at) =>
        net[at] !== net[at - 1] && basePath(bitstream, at)[1] === basePath(bitstream, at + 1)[1],
    );
    const path = basePath(bitstream, at);
    const { report, configuration } = loadChip(bitstream, inverting(path[1], path.at(-1)));
    expect(configuration.pathOf(at)).toEqual([...path]);
    expect(report.repairs[0].attempts[0].path.at(-1)).toBe(
      nodeName(bitstream.graph, basePath(bitstream, at + 1).at(-1)),
    );
  });
});
