import { expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { parseNanoDefects } from "../../../server/src/formats/nano/defects";
import { markChecker } from "../../support/marked";

const check = markChecker("c.nanodefects", (source) =>
  parseNanoDefects(source, { side: 8, rows: 4, columns: 4 }),
);
const defectsIn = (text) =>
  valueOrThrow(parseNanoDefects({ path: "c", text })).map(({ resource }) => resource);

test("a tester's table gives what a plain list does", () => {
  const plain = defectsIn("# cya-defects 1\nx3y4\nx2y4.r7\nx2y4.r7>x2y4.c1\n");
  expect(plain.map(({ kind }) => kind)).toEqual(["block", "wire", "crosspoint"]);
  const table =
    'Lot 7\r\nKind;Resource\r\nblock;X3Y4\r\nwire;"x2y4.r7"\r\ncrosspoint;x2y4.r7 > x2y4.c1\r\n';
  expect(defectsIn(table)).toEqual(plain);
});

test("what is no resource of this fabric is refused", () => {
  check("defects-syntax", "x1y1\n«x3y4.h7»", /crosspoint/);
  check("nano-no-such-resource", "«x8y0»", /outside/);
  check("nano-no-such-resource", "«x1y0.r0»", /switch block/);
  check("nano-no-such-resource", "«x0y0.r0>x0y0.c4»", /0 to 3/);
  check("nano-no-such-resource", "«x0y0.r0>x4y4.c0»", /do not cross/);
});
