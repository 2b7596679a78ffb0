import fc from "fast-check";
import { expect, test } from "vitest";
import { rewire } from "../../../bench/edits";
import { Random } from "../../../server/src/base/random";
import { checkPacking } from "../../../server/src/engine/cad/check/check-packing";
import { checkPlacement } from "../../../server/src/engine/cad/check/check-placement";
import { checkRoutes } from "../../../server/src/engine/cad/check/check-routes";
import { wirelength } from "../../../server/src/engine/cad/design";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import { checkAlternatives } from "../../../server/src/engine/cya/check-alternatives";
import { readBack } from "../../../server/src/engine/cya/read-back";
import { LiveBuild } from "../../../server/src/runtime/live/live-build";
import { loadChip } from "../../../server/src/runtime/load/load";
import { behaviour, buildOf, example, QUIET } from "../../support/designs";

function editor() {
  const live = new LiveBuild();
  const analyse = async (text, isRebuild = false) => {
    const [stages, designs] = [new Set(), []];
    const request = {
      path: "design.blif",
      sources: ["design.blif"],
      unsaved: [{ path: "design.blif", text }],
      defectMaps: [],
      fallbacks: { chips: 1, alternatives: 2 },
      isRebuild,
    };
    const onEvent = ({ type }) => type === "alternatives" && designs.push(live.routed);
    expect(
      await live.run(request, { ...QUIET, progress: (stage) => stages.add(stage) }, onEvent),
    ).toBeUndefined();
    return { stages: [...stages], designs, last: designs.at(-1), source: live.input.read.flat };
  };
  return analyse;
}

const addLut = (text, random) => {
  const name = `added${random.below(1e6)}`;
  return text.replace(".end", `.outputs ${name}\n.names reset tx_bits[0] rx ${name}\n101 1\n.end`);
};

test("after any edits, every result passes the checkers and reads back as the edited netlist", async () => {
  const afterFifty = async (seed) => {
    const [analyse, random] = [editor(), new Random(seed)];
    let text = example("uart");
    let [last, updates] = [(await analyse(text)).last, 0];
    for (let edit = 0; edit < 50; edit++) {
      text = random.below(6) === 0 ? addLut(text, random) : rewire(text, random);
      const result = await analyse(text);
      for (const { bitstream } of result.designs) {
        expect(
          [checkPacking, checkPlacement, checkRoutes, checkAlternatives].flatMap((check) =>
            check(bitstream),
          ),
        ).toEqual([]);
        const chip = simulatedChip(
          { level: { rate: 1e-3 }, kinds: ["wire", "switch"], seed },
          edit,
        );
        const { report, configuration } = loadChip(bitstream, chip);
        if (report.loaded)
          expect(behaviour(readBack(bitstream, configuration, chip))).toEqual(
            behaviour(result.source),
          );
      }
      updates += result.designs[0].result.isIncremental ? 1 : 0;
      last = result.last;
    }
    expect(updates).toBeGreaterThan(35);

    const fresh = (await buildOf(text, { alternatives: 2 })).bitstream;
    expect(last.result.timing.criticalPath / routedTiming(fresh).criticalPath).toBeLessThan(1.1);
    expect(wirelength(last.design) / wirelength(fresh)).toBeLessThan(1.1);
    const rebuilt = (await analyse(text, true)).last.bitstream;
    expect([...rebuilt.alternatives.paths.items]).toEqual([...fresh.alternatives.paths.items]);
  };
  await fc.assert(fc.asyncProperty(fc.nat(), afterFifty), {
    seed: 1,
    numRuns: 2,
    endOnFailure: true,
  });
});

test("a comment reruns nothing, and a truth table nothing but the logic", async () => {
  const analyse = editor();
  const text = example("counter");
  const first = await analyse(text);
  expect(first.stages).toEqual(["pack", "place", "route", "alternatives", "chips"]);
  expect((await analyse(`# a note\n${text}`)).stages).toEqual([]);

  const inverted = await analyse(
    text.replace(
      /(\.names \S+ \S+ \S+ \S+\n)((?:[01]+ 1\n)+)/,
      (_, head, rows) => head + rows.replaceAll(" 1", " 0"),
    ),
  );
  expect(inverted.stages).toEqual([]);
  expect(behaviour(inverted.last.bitstream.netlist)).toEqual(behaviour(inverted.source));
  expect(behaviour(inverted.source)).not.toEqual(behaviour(first.source));
});
