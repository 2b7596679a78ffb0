import { expect, test } from "vitest";
import { cya, scratch } from "../../support/cli";

const UART = ["examples/uart/uart.blif", "--alternatives", 40, "--reserved", "40%", "--json"];
const trimmed = (target, rate, ...more) =>
  cya("build", ...UART, "--rate", rate, "--target-yield", target, ...more).json;

test("a trimmed bitstream is far smaller, and reaches its target on other chips", () => {
  const file = scratch()("uart.cyab");
  const { alternatives, targetYield } = trimmed("98%", 1e-3, "-o", file);
  expect(alternatives.stored).toBeLessThan(targetYield.storedBefore / 4);
  expect(targetYield.met).toBe(true);
  const [point] = cya(
    "yield",
    file,
    "--rate",
    1e-3,
    "--use",
    40,
    "--chips",
    20_000,
    "--chip-seed",
    77,
    "--json",
  ).json.points;
  expect(point.yield).toBeGreaterThan(0.98);
  expect(point.yield).toBeLessThan(0.995);
});

test("a higher target keeps more paths", () => {
  expect(trimmed(0.99, 1e-3).alternatives.stored).toBeGreaterThan(
    trimmed(0.8, 1e-3).alternatives.stored,
  );
});

test("a target out of reach keeps every path, and says that it is missed", () => {
  const { alternatives, targetYield } = trimmed(0.9, 0.1);
  expect(targetYield).toMatchObject({ met: false, storedBefore: alternatives.stored });
});
