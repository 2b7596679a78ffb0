import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ARCH } from "../../../server/src/editor/language/support/arch";
import { ARCH_XML } from "../../../server/src/editor/language/support/arch-xml";

test.for([
  ["test/formats/small-vtr.xml", "Rmetal", "Built."],
  ["test/formats/small-vtr.xml", "sizing", "Without effect here."],
  ["test/formats/small-vtr.xml", "delay_matrix", "Built."],
  ["examples/fabrics/k4-n4-full.arch", "\nT_subblock", "Simplified."],
])("a hover in %s on %j tells its mark", ([path, word, mark]) => {
  const text = readFileSync(path, "utf8");
  const support = path.endsWith(".xml") ? ARCH_XML : ARCH;
  expect(support.explain({ path, text }, text.indexOf(word) + 1).markdown).toContain(mark);
});
