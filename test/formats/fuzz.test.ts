import { expect, test } from "vitest";
import { diagnose } from "../../server/src/base/diagnostic";
import { fuzz } from "../support/fuzz";
import { fuzzTargets } from "../support/fuzz-targets";

test.for(await fuzzTargets())("$name survives damaged input", async (target) => {
  for (const sample of target.samples) expect((await target.read(sample)).value).toBeDefined();
  const inputs = target.isSlow ? 200 : 1000;
  const { accepted, failures } = await fuzz(target, inputs, 1);
  expect([...failures]).toEqual([]);
  expect(accepted).toBeLessThan(inputs);
});

test("the fuzzer notices an exception and a range outside the text", async () => {
  const read = (text) => {
    if (text.length > 3) throw new Error("too long");
    const at = { source: { path: "a", text }, span: { start: 0, end: 3 } };
    return { diagnostics: [diagnose({ code: "odd", severity: "error" }, at, "")] };
  };
  const { failures } = await fuzz({ name: "weak", samples: ["abc"], read }, 100, 1);
  expect([...failures.keys()].sort()).toEqual([
    "A range of odd is outside the text.",
    expect.stringContaining("too long"),
  ]);
});

test("the fuzzer notices a reader of a stream that throws", async () => {
  const read = () => Promise.reject(new Error("later"));
  const { failures } = await fuzz({ name: "weak", samples: ["abc"], read }, 10, 1);
  expect([...failures.keys()]).toEqual([expect.stringContaining("later")]);
});
