import { expect, test } from "vitest";
import { REPAIR_SCHEMES } from "../../server/src/engine/memory/all-schemes";
import { termsOfPlot, termsOfTables } from "../../server/src/picture/plots/terms";

const plotOf = (title, names) => ({
  title,
  x: { title: "", scale: "linear" },
  y: { title: "", scale: "linear" },
  series: names.map((name) => ({ name, points: [] })),
});
const names = (terms) => terms.map(([term]) => term);

test("a plot has the terms of its title and its curves, and a table only the others", () => {
  const plot = plotOf("Yield against clock period", ["oblivious", "my repair", "constructor"]);
  expect(names(termsOfPlot(plot))).toEqual(["Yield", "Period", "oblivious"]);
  const table = { columns: ["Method", "Period (ns)", "Failed"], rows: [["oblivious"], ["CYA"]] };
  expect(names(termsOfTables({ tables: [table], plots: [plot] }))).toEqual(["Failed", "CYA"]);
});

test("every scheme that repairs a cache is explained", () => {
  const schemes = REPAIR_SCHEMES.map(({ name }) => name);
  expect(names(termsOfPlot(plotOf("", schemes)))).toEqual(schemes);
});
