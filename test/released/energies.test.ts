// A stored bitstream's periods and energies may change only with a deliberate change of the model.
import { expect, test } from "vitest";
import { cya } from "../support/cli";

const FABRIC = "test/released/format-1/uart-vpr5.cyab";

test("chips keep their periods", () => {
  const { nominalNs, methods } = cya("delay", FABRIC, "--chips", 3, "--vdd", 0.6, "--json").json;
  const periods = [[nominalNs], methods.oblivious.periodsNs, methods.cya.periodsNs];
  expect(periods.map((row) => row.map((ns) => ns.toPrecision(6)).join(" "))).toMatchInlineSnapshot(`
    [
      "11.1815",
      "13.3052 13.7736 12.7667",
      "12.4410 12.8811 12.1269",
    ]
  `);
});

test("chips keep their energies, by every method", () => {
  const { methods } = cya("energy", FABRIC, "--chips", 2, "--methods", "all", "--json").json;
  const rows = Object.entries(methods).map(([method, report]) => {
    const figures = [report.medianPj, report.medianDynamicPj, report.medianLeakageMw];
    return `${method} at ${report.medianVdd} V: ${figures.map((figure) => figure.toPrecision(6)).join(" ")}`;
  });
  expect(rows).toMatchInlineSnapshot(`
    [
      "nominal at 0.55 V: 0.646848 0.163578 0.0293673",
      "conventional at 0.8 V: 2.62352 0.346083 0.444138",
      "oblivious at 0.6 V: 1.18172 0.194672 0.0740853",
      "cya at 0.55 V: 1.09521 0.167868 0.0481281",
      "negotiated at 0.55 V: 1.08889 0.169812 0.0481281",
      "repair at 0.55 V: 1.07783 0.168661 0.0481281",
      "fullKnowledge at 0.55 V: 1.04269 0.170912 0.0481281",
    ]
  `);
});
