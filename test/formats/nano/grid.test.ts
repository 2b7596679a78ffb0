import { expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { writeGrid } from "../../../server/src/formats/nano/grid";
import { parseGrid } from "../../../server/src/formats/nano/parse-grid";
import { edited, fixed, markChecker } from "../../support/marked";
import { NAND_GRID } from "../../support/nano-samples";

const check = markChecker("g.nanogrid", parseGrid);
const gridOf = (text) => valueOrThrow(parseGrid({ path: "g.nanogrid", text })).grid;
const withLine = (line) => edited(NAND_GRID, "end\n", `${line}\nend\n`);

test("version 1 is written as it is read", () => {
  expect(writeGrid(gridOf(NAND_GRID))).toBe(NAND_GRID);
});

test("comments, capitals and Windows' line ends change nothing", () => {
  const text = `# saved by hand\n${NAND_GRID.replace("diode x", "DIODE X")}`.replaceAll(
    "\n",
    " \r\n",
  );
  expect(gridOf(text)).toEqual(gridOf(NAND_GRID));
});

test("a name that ends in a backslash does not swallow the next line", () => {
  const grid = gridOf(NAND_GRID.replaceAll("clk", "clk\\"));
  expect(gridOf(writeGrid({ ...grid, model: "top\\" }))).toEqual({ ...grid, model: "top_" });
});

test("the opening is checked before all else", () => {
  check("nanogrid-syntax", edited(NAND_GRID, "nanogrid 1", "nanogrid «2»"), /Update cya/);
  check("nanogrid-syntax", edited(NAND_GRID, "grid 4", "grid «501»"), /1 to 500/);
  check("nanogrid-syntax", "«.model» m\n", /cya-nanogrid/);
  check("nanogrid-syntax", "«»", /starts with/);
});

test("a file that is cut short, or goes on, is refused", () => {
  check("nanogrid-syntax", edited(NAND_GRID, "\nend\n", "«»\n"), /cut short/);
  check("nanogrid-syntax", `${NAND_GRID}«end»\n`, /follow/);
});

test("a mistyped statement is mended", () => {
  expect(fixed(check("nanogrid-syntax", withLine("«diod» x2y2.r0 x2y2.c1"))[0])).toContain(
    "diode x2y2.r0",
  );
  check("nanogrid-syntax", withLine("«diode x2y2.r0»"), /diode FROM TO/);
  check("nanogrid-syntax", withLine("latch p - - x1y1.r0 0 rising «clock» input"), /No input/);
});

test("only what the fabric has can be named", () => {
  check("nanogrid-geometry", withLine("constant «x1y0.r0»"), /switch block/);
  check("nanogrid-geometry", withLine("constant «x4y4.r0»"), /outside/);
  check("nanogrid-geometry", withLine("constant «x2y2.c4»"), /0 to 3/);
  check("nanogrid-geometry", withLine("«diode x1y1.r0 x1y1.r3»"), /row and a column/);
  check("nanogrid-geometry", withLine("«switch x1y1.r0 x0y0.c3»"), /no such crosspoint/);
  check("nanogrid-geometry", withLine("«output z x1y1.r0»"), /border/);
  check("nanogrid-geometry", withLine("diode «!x1y1.r0» x1y1.c3"), /complements free/);
});

test("only diodes share a wire, and each crosspoint holds one", () => {
  check("nanogrid-conflict", withLine("switch x0y0.r0 «x1y1.c0»"), /driver already/);
  check("nanogrid-conflict", withLine("«diode x1y1.r0 x1y1.c0»"), /twice/);
  check("nanogrid-conflict", withLine("input «a» - -"), /Another input/);
});

test("a wire without a driver is a warning, unless it is meant", () => {
  check("nanogrid-undriven", withLine("output z «x3y3.c1»"), /holds it at 1/);
  const meant = withLine("output z x3y3.c1\nconstant x3y3.c1");
  expect(parseGrid({ path: "g", text: meant }).diagnostics).toEqual([]);
});
