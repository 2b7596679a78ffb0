import { expect, test } from "vitest";
import { cya, scratch } from "../support/cli";
import { areEquivalent } from "../support/corpus";

const UART = "examples/uart/uart.blif";
const at = scratch();

test.each(["published", "relaxed", "pathwise"])(
  "ABC proves a chip that %s has loaded",
  (loader) => {
    const chip = ["--chip", 3, "--vdd", 0.5, "--rate", 2e-3, "--kinds", "all"];
    const fabric = ["--arch", "k6-n8-spares", "--reserved", 16];
    const { json } = cya(
      "load",
      UART,
      ...fabric,
      ...chip,
      "--loader",
      loader,
      "--emit-blif",
      at("chip.blif"),
      "--json",
    );
    expect(json.repairs.length).toBeGreaterThan(0);
    expect(json.lutForms.length > 0).toBe(loader === "pathwise");
    expect(areEquivalent(UART, at("chip.blif"))).toBe(true);
  },
);
