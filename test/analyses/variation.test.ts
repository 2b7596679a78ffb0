import { beforeAll, expect, test } from "vitest";
import { cya } from "../support/cli";
import { buildOf, example, fabricText, reportOn } from "../support/designs";

let built;
beforeAll(async () => {
  built = await buildOf(
    example("uart"),
    { reserved: 16, alternatives: 16 },
    fabricText("k6-n8-spares"),
  );
});

const delay = (options) => reportOn(built, "delay", { chips: 9, ...options });

test.each([0.8, 0.4])(
  "without variation at %s V, every oblivious chip is the nominal one",
  async (vdd) => {
    const { methods, nominalNs, correctedCyaNs, recovered } = await delay({ sigma: 0, vdd });
    for (const period of methods.oblivious.periodsNs) expect(period).toBeCloseTo(nominalNs, 9);
    expect(correctedCyaNs).toBeCloseTo(nominalNs, 9);
    expect(recovered).toBeNull();
  },
);

test("variation costs more at a lower voltage, and CYA is never the slower on any chip", async () => {
  const [high, low] = [await delay({ vdd: 0.8 }), await delay({ vdd: 0.5 })];
  const loss = ({ methods, nominalNs }) => methods.oblivious.medianNs / nominalNs;
  expect(loss(low)).toBeGreaterThan(loss(high));
  const { oblivious, cya: withCya } = low.methods;
  withCya.periodsNs.forEach((period, chip) =>
    expect(period).toBeLessThanOrEqual(oblivious.periodsNs[chip] ?? Infinity),
  );
  expect(withCya.medianNs).toBeLessThan(oblivious.medianNs);
  expect(low.lowerBoundNs).toBeLessThanOrEqual(low.nominalNs);
});

test("a chip that works at no speed is counted as failed, and stays in the median", async () => {
  const { oblivious, cya: withCya } = (await delay({ rate: 0.01 })).methods;
  expect(oblivious).toMatchObject({ failed: 9, medianNs: null, periodsNs: Array(9).fill(null) });
  expect(withCya.failed).toBeLessThan(5);
  expect(withCya.medianNs).toBeGreaterThan(0);
});

test("energy falls with each method that knows more of the chip", async () => {
  const { methods } = await reportOn(built, "energy", { methods: "all", chips: 5 });
  const energies = [
    "conventional",
    "oblivious",
    "cya",
    "negotiated",
    "repair",
    "fullKnowledge",
    "nominal",
  ].map((method) => methods[method].medianPj);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  expect(methods.cya.medianPj).toBeLessThan(methods.oblivious.medianPj);
  expect(methods.fullKnowledge.medianPj).toBeLessThan(methods.cya.medianPj);
  expect(methods.conventional.medianVdd).toBe(0.8);
});

test.each([
  ["--vdd=0.2", "0.3 to 0.8"],
  ["--sigma=-0.01", "0 to 0.1"],
])("%s is refused with the valid range", (flag, range) => {
  const { status, stderr } = cya("delay", "examples/counter/counter.blif", flag);
  expect([status, stderr]).toEqual([2, expect.stringContaining(range)]);
});

test("a study says whether its chips have defects too", () => {
  const heading = (...flags) =>
    cya("delay", "examples/counter/counter.blif", "--chips", 2, ...flags).stdout;
  expect(heading("--rate", "1e-3")).toContain("0.0364 V and defects at 1e-3.");
  expect(heading()).toContain("0.0364 V.");
});

test("delays are the same with one thread and with two", () => {
  const [one, two] = [1, 2].map(
    (jobs) =>
      cya("delay", "examples/uart/uart.blif", "--vdd", 0.6, "--chips", 24, "--jobs", jobs, "--json")
        .json,
  );
  expect(two).toEqual(one);
  expect(one.scaledDelays).toBe(true);
});
