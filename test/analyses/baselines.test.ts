import { beforeAll, expect, test } from "vitest";
import { presentEnergy } from "../../server/src/analyses/energy/figures";
import { range } from "../../server/src/base/arrays";
import { rowOf } from "../../server/src/base/rows";
import { simulatedChip } from "../../server/src/engine/chip/chip";
import { FullKnowledgeRouter } from "../../server/src/engine/cya/full-knowledge";
import { DefectTester } from "../../server/src/engine/cya/tester";
import { withTracksUnlocked } from "../../server/src/engine/cya/variation/baselines";
import { edgeBetween, isReserved, isWire, NONE } from "../../server/src/engine/fabric/graph";
import { cya } from "../support/cli";
import { buildOf, example, fabricText, reportOn } from "../support/designs";

const SETTINGS = { width: 24, reserved: 8, alternatives: 8 };

let built;
beforeAll(async () => {
  built = await buildOf(example("uart"), SETTINGS, fabricText("k6-n8-spares"));
});

const energy = async (design, options) =>
  (await reportOn(design, "energy", { chips: 2, supplies: 0.6, ...options })).methods;

test("the spare-free baseline leaks as a fabric does that was built without spares", async () => {
  const bare = fabricText(
    "k6-n8-spares",
    [/(\s+-\d\d)+/g, ""],
    [/( +(3[6-9]|[45]\d))+<\/loc>/g, "</loc>"],
  );
  const real = await buildOf(example("uart"), { ...SETTINGS, reserved: 0, alternatives: 0 }, bare);
  const { spareFree, oblivious } = await energy(built, { methods: "spareFree,oblivious" });
  const { medianLeakageMw } = (await energy(real, { methods: "oblivious" })).oblivious;
  expect(spareFree.medianLeakageMw / medianLeakageMw).toBeCloseTo(1, 6);
  expect(spareFree.medianLeakageMw).toBeLessThan(0.7 * oblivious.medianLeakageMw);
  expect(spareFree.medianPeriodNs).toBeLessThan(oblivious.medianPeriodNs);
  expect(oblivious.savingOverSpareFree).toBeCloseTo(1 - oblivious.medianPj / spareFree.medianPj, 9);
});

test("the table gives energy as a multiple of the spare-free one, and says why it has dashes", async () => {
  const options = { chips: 1, supplies: 0.6, methods: "spareFree,oblivious" };
  const report = await reportOn(built, "energy", options);
  const { spareFree, oblivious } = report.methods;
  const { tables, notes } = presentEnergy(report);
  const column = tables[0].columns.indexOf("Times spare-free");
  expect(tables[0].rows.map((row) => row[column])).toEqual([
    "1.00",
    (oblivious.medianPj / spareFree.medianPj).toFixed(2),
  ]);
  expect(notes.join()).not.toContain("no median");
  const broken = await reportOn(built, "energy", { ...options, rate: 0.05 });
  expect(presentEnergy(broken).notes.at(-1)).toMatch(/no median.*spare-free, oblivious.*--rate 0/);
});

test("gating takes leakage away and nothing else, and chips differ a little in theirs", async () => {
  const [open, gated] = [
    await energy(built, { methods: "oblivious" }),
    await energy(built, { methods: "oblivious", gating: true }),
  ].map(({ oblivious }) => oblivious);
  expect(gated.medianLeakageMw).toBeLessThan(open.medianLeakageMw / 2);
  expect(gated).toMatchObject({
    medianPeriodNs: open.medianPeriodNs,
    medianDynamicPj: open.medianDynamicPj,
  });
  const [a, b] = open.leakagesMw;
  expect(a).not.toBe(b);
  expect(a / b).toBeCloseTo(1, 1);
});

test("the tests of every voltage count towards the load time", async () => {
  const { methods, testsPerLoad } = await reportOn(built, "energy", {
    chips: 1,
    methods: "defectOnly",
    supplies: "0.8,0.6",
  });
  expect(methods.defectOnly.pathsTested).toBe(2 * testsPerLoad);
});

test("an unlocked route takes reserved tracks, but no spare pin", () => {
  const { graph, paths } = withTracksUnlocked(built.bitstream);
  const reserved = [...paths.items].filter((node) => isReserved(graph, node));
  expect(reserved.length).toBeGreaterThan(0);
  expect(reserved.every((node) => isWire(graph, node))).toBe(true);
});

test("a route with full knowledge is legal, and passes the tester", () => {
  const { bitstream } = built;
  const { graph, connections } = bitstream;
  const router = new FullKnowledgeRouter(bitstream);
  const kinds = ["wire", "switch", "bridge", "pin", "lut"];
  const chipAt = (rate, number) => simulatedChip({ level: { rate }, kinds, seed: 1 }, number);
  for (const number of range(0, 3)) {
    const chip = chipAt(0.02, number);
    const [paths, tester, owners] = [router.route(chip), new DefectTester(graph, chip), new Map()];
    connections.net.forEach((net, connection) => {
      const path = rowOf(paths, connection);
      expect(tester.testPath(connection, path, 0)).toBeUndefined();
      for (const [step, node] of path.entries()) {
        if (step > 0) expect(edgeBetween(graph, path[step - 1], node)).not.toBe(NONE);
        expect(owners.get(node) ?? net).toBe(net);
        owners.set(node, net);
      }
    });
  }
  expect(router.route(chipAt(0.6, 0))).toBeUndefined();
});

test("full knowledge loads every chip that CYA loads, and more", async () => {
  const options = { rate: "0.01,0.1", chips: 8 };
  const stored = (await reportOn(built, "yield", { ...options, use: 8 })).points;
  const known = (await reportOn(built, "yield", { ...options, loader: "full-knowledge" })).points;
  known.forEach(({ failedChips }, at) =>
    expect(stored[at].failedChips).toEqual(expect.arrayContaining(failedChips)),
  );
  expect(known[1].loaded).toBeGreaterThan(stored[1].loaded);
});

test.each([
  ["load --chip 1 --loader relaxed", "Give --vdd"],
  ["yield --loader full-knowledge --use 1", "no --use"],
  ["yield --loader full-knowledge --kinds lut-mux", "as a whole"],
])("%s is refused", (line, reason) => {
  const [command, ...flags] = line.split(" ");
  const { status, stderr } = cya(command, "examples/counter/counter.blif", ...flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
});
