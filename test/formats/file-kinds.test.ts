import { expect, test } from "vitest";
import manifest from "../../package.json";
import { claimedKind, FILE_KINDS, fileKind, stemOf } from "../../server/src/formats/file-kinds";
import { fabricText } from "../support/designs";

test.each([
  ["a.BLIF.gz", "netlist", "a"],
  ["x/a.b.cya.json", "project", "a.b"],
  ["a.json", "project", "a"],
  ["a.study.json", "study", "a"],
  ["k6.xml", "architecture", "k6"],
  ["rr_graph/k6.xml", "architecture", "k6"],
  ["C:\\x\\a.rr_graph.xml", "routingGraph", "a.rr_graph"],
  ["a.v", "verilog", "a"],
  ["a.vhd", undefined, "a"],
])("%s is of the kind %s", (path, kind, stem) => {
  expect([fileKind(path), stemOf(path)]).toEqual([kind, stem]);
});

test.each([
  ["a.arch", fabricText("k4-n4-full"), "architecture"],
  ["new.arch", "# To be written\n", "architecture"],
  ["no_rr_graph.xml", fabricText("k6-n8-spares"), "architecture"],
  ["Dockerfile.arch", "FROM archlinux\nRUN pacman -Syu\n", undefined],
  ["pom.xml", "<project/>", undefined],
  ["package.json", "{}", undefined],
  ["sales.csv", "a,b", undefined],
  ["board.net", "(export (version D))", undefined],
])("an editor takes %s by its text", (path, text, kind) => {
  expect(claimedKind({ path, text }, () => false)).toBe(kind);
});

test("a file that a project names is taken whatever its text, unless it is a routing graph", () => {
  expect(claimedKind({ path: "a.xml", text: "<arch" }, () => true)).toBe("architecture");
  expect(claimedKind({ path: "a.xml", text: "<rr_graph>" }, () => true)).toBeUndefined();
});

test("the extension declares the languages of the table, with endings of their kinds", () => {
  const declared = manifest.contributes.languages.filter(({ extensions }) => extensions);
  const kinds = Object.values(FILE_KINDS).filter(({ language }) => language);
  expect(declared.map(({ id }) => id).sort()).toEqual(kinds.map(({ language }) => language).sort());
  for (const { id, extensions } of declared)
    expect(kinds.find(({ language }) => language === id).endings).toEqual(
      expect.arrayContaining(extensions),
    );
});
