import { describe, expect, test } from "vitest";
import { timingReport } from "../../../server/src/analyses/timing/report";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { Random } from "../../../server/src/base/random";
import { packedDesign } from "../../../server/src/engine/cad/design";
import { pack } from "../../../server/src/engine/cad/pack/pack";
import { constrained } from "../../../server/src/engine/cad/timing/constrain";
import { routedTiming } from "../../../server/src/engine/cad/timing/routed-timing";
import { slacksOf } from "../../../server/src/engine/cad/timing/slacks";
import { analyseTiming } from "../../../server/src/engine/cad/timing/static-timing";
import { whyUntimed } from "../../../server/src/engine/cad/timing/why-untimed";
import { worstPaths } from "../../../server/src/engine/cad/timing/worst-paths";
import { delayBudgets } from "../../../server/src/engine/cya/budgets";
import {
  bitstreamFromPacked,
  bitstreamFromText,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../server/src/engine/cya/stored/bitstream-file";
import { build } from "../../../server/src/runtime/build/build";
import { check } from "../../../server/src/runtime/check/check";
import { Files } from "../../../server/src/runtime/host/files";
import { openDesign } from "../../../server/src/runtime/open/design-input";
import { example, inputOf, QUIET } from "../../support/designs";
import { blifWithClocks, everyPath, randomConstraints } from "../../support/random-constraints";

function packed(blif) {
  const { read, architecture } = inputOf(blif);
  return packedDesign(
    architecture,
    read.netlist,
    pack(read.netlist, architecture, () => {}),
  );
}

const filesOf = (blif, sdc) =>
  new Files([
    { path: "a.blif", text: blif },
    { path: "a.sdc", text: sdc },
  ]);
const open = (blif, sdc, settings = {}) =>
  openDesign("a.blif", { sdc: "a.sdc", alternatives: 1, ...settings }, filesOf(blif, sdc));
const built = (...args) => build(valueOrThrow(open(...args)), QUIET);
const least = (paths) => Math.min(...paths.map(({ slack }) => slack));

describe.each(Array.from({ length: 12 }, (_, seed) => seed))("random design %i", (seed) => {
  const plain = packed(blifWithClocks(seed, 16));
  const random = new Random(seed);
  const delays = Float64Array.from(plain.connections.net, () => (50 + random.below(300)) * 1e-12);
  const cases = [0, 1, 2, 3, 4].map((round) => {
    const constraints = randomConstraints(5 * seed + round, plain.netlist);
    return { constraints, design: constrained(plain, constraints.text) };
  });

  test("a timer that walks every path agrees on each end, each net and the critical path", () => {
    let timed = 0;
    for (const { constraints, design } of cases) {
      const all = everyPath(plain, delays, constraints);
      timed += all.length;
      const found = worstPaths(design, delays, Infinity);
      expect(found.map(({ to }) => to).sort(), constraints.text).toEqual(
        [...new Set(all.map(({ end }) => end))].sort(),
      );
      for (const { to, slack, period, stages } of found) {
        expect(slack * 1e12, constraints.text).toBeCloseTo(
          least(all.filter(({ end }) => end === to)),
          3,
        );
        expect(stages.reduce((left, { delay }) => left - delay, period) * 1e12).toBeCloseTo(
          slack * 1e12,
          3,
        );
      }
      slacksOf(design, delays).nets.forEach((slack, net) =>
        expect(slack * 1e12).toBeCloseTo(least(all.filter(({ nets }) => nets.includes(net))), 3),
      );
      const worst = all
        .filter(({ slack }) => slack < least(all) + 1e-3)
        .map(({ delay }) => Math.max(0, delay));
      const { criticalPath } = analyseTiming(design.timingGraph, delays);
      if (all.length > 0) expect(worst).toContainEqual(expect.closeTo(criticalPath * 1e12, 2));
    }
    expect(timed).toBeGreaterThan(5);
  });

  test("at their budgets, connections meet each limit that the base design meets, and worsen no other", () => {
    for (const { constraints, design } of cases) {
      const budgets = delayBudgets(design.timingGraph, delays);
      const [before, after] = [delays, budgets].map((times) =>
        everyPath(plain, times, constraints),
      );
      expect(least(after), constraints.text).toBeGreaterThan(Math.min(0, least(before)) - 0.1);
      if (before.length > 0) expect(budgets.some((budget, at) => budget > delays[at])).toBe(true);
    }
  });
});

const TWO_CLOCKS = `.model two
.inputs fast slow a b idle
.outputs y z one
.latch a a1 re fast 0
.latch b b1 re slow 0
.names a1 b m
11 1
.latch m z re slow 0
.names b1 b inner
10 1
.latch inner y re slow 0
.names one
1
.end
`;

test.each([
  [undefined, "fast", "it is a clock"],
  [undefined, "idle", "nothing reads it"],
  [undefined, "one", "it is constant"],
  [undefined, "a1", 'from "fast" to "slow", and without an SDC file'],
  ["create_clock -period 1 *", "a", 'no set_input_delay covers "a"'],
  ["create_clock -period 1 *", "y", 'no set_output_delay covers "y"'],
  ["create_clock -period 1 slow", "a1", 'no create_clock covers "fast"'],
  ["create_clock -period 1 *\nset_false_path -from fast", "a1", "the constraints make false"],
])("under %j, %s has no slack since %s", (sdc, name, reason) => {
  const design = constrained(packed(TWO_CLOCKS), sdc);
  const { nets } = slacksOf(design, new Float64Array(design.connections.net.length));
  const net = design.netlist.netNames.indexOf(name);
  expect([nets[net], whyUntimed(design, net)]).toEqual([Infinity, expect.stringContaining(reason)]);
  expect(nets[design.netlist.netNames.indexOf("inner")]).toBeLessThan(Infinity);
});

test("a gated clock is the clock behind it", () => {
  const gated = TWO_CLOCKS.replace("slow a", "a").replace(
    ".end",
    ".names fast idle slow\n11 1\n.end",
  );
  expect(constrained(packed(gated)).timingGraph.constraints).toBeUndefined();
  expect(open(gated, "create_clock -period 1 fast").diagnostics).toEqual([]);
});

test("a dead connection fails a chip, even on a false path", () => {
  const { timingGraph, connections, netlist } = constrained(
    packed(TWO_CLOCKS),
    "create_clock -period 1 *",
  );
  const delays = Float64Array.from(connections.net, (net) =>
    netlist.netNames[net] === "a" ? 1e4 : 0,
  );
  expect(analyseTiming(timingGraph, delays).criticalPath).toBeGreaterThanOrEqual(1e4);
});

test("patterns and clocks that the file misses are warnings, and a missed limit is one on its clock", async () => {
  const sdc =
    "create_clock -name v -period 9\ncreate_clock -period 0.01 slow\nset_input_delay -clock v 1 [get_ports {b idel}]";
  const found = await check(["a.blif"], { sdc: "a.sdc" }, true, filesOf(TWO_CLOCKS, sdc), QUIET);
  const inSdc = found.filter(({ source }) => source.path === "a.sdc");
  expect(inSdc.map(({ code, severity, span }) => [code, severity, span.start])).toEqual([
    ["unconstrained-clock", "warning", 0],
    ["no-match", "warning", sdc.indexOf("idel")],
    ["negative-slack", "warning", sdc.indexOf("create_clock -period")],
  ]);
  expect(open(TWO_CLOCKS, `${sdc}\nset_load 1`).value).toBeUndefined();
});

test("placement and routing favour the clock that the constraints press", async () => {
  const blif = example("uart")
    .replace(".inputs clk", ".inputs clk2 clk")
    .replace(/^(\.latch \S+ rx\S* re) clk/gm, "$1 clk2");
  const pressing = (tight, loose) =>
    `create_clock -period 1 ${tight}\ncreate_clock -period 50 ${loose}\nset_clock_groups -group ${tight}`;
  const delaysUnder = async (sdc) => {
    const totals = { clk: 0, clk2: 0 };
    for (const seed of [1, 2]) {
      const { bitstream } = await built(blif, sdc, { seed, alternatives: 0 });
      for (const { name, periodNs, slackNs } of timingReport(
        bitstream,
        routedTiming(bitstream).delays,
        0,
      ).clocks)
        totals[name] += periodNs - slackNs;
    }
    return totals;
  };
  const [first, second] = [
    await delaysUnder(pressing("clk", "clk2")),
    await delaysUnder(pressing("clk2", "clk")),
  ];
  expect(first.clk).toBeLessThan(0.95 * second.clk);
  expect(second.clk2).toBeLessThan(0.95 * first.clk2);
});

test("both forms of bitstream keep their constraints", async () => {
  const sdc =
    '# "Both" clocks\r\ncreate_clock -period 2 *\r\n\r\nset_input_delay -clock fast \\\r\n 0.7 {a}\r\n';
  const whole = await built(TWO_CLOCKS, sdc);
  const reportOf = ({ bitstream }) => timingReport(bitstream, routedTiming(bitstream).delays, 1);
  expect(reportOf(whole).paths[0].stages[0]).toMatchObject({ name: "input delay", delayNs: 0.7 });
  const text = bitstreamToText(whole);
  for (const opened of [
    bitstreamFromText({ path: "a.cya", text }),
    bitstreamFromPacked("a.cyab", bitstreamToPacked(whole)),
  ]) {
    expect(reportOf(valueOrThrow(opened))).toEqual(reportOf(whole));
    expect(bitstreamToText(opened.value)).toBe(text);
  }
});
