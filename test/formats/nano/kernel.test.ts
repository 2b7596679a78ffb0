import { expect, test } from "vitest";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { parseKernel } from "../../../server/src/formats/nano/kernel";
import { fixed, markChecker } from "../../support/marked";

const check = markChecker("k.dot", parseKernel);

function described(text) {
  const { nodes } = valueOrThrow(parseKernel({ path: "k.dot", text }));
  return nodes.map(({ name, operation, isPort, operands }) =>
    [name, isPort ? "port" : operation, ...operands.map((at) => nodes[at].name)].join(" "),
  );
}

test("nodes come after their operands, with ports told by their labels", () => {
  const text = `digraph { y [label=MemW]; s [label="add"]; m [label=mul]; x [label=imp]; x -> m -> s -> y; x -> s }`;
  expect(described(text)).toEqual(["x port", "m mul x", "s add m x", "y port s"]);
});

test("groups, subgraphs, default labels and repeated edges mean what they do in Graphviz", () => {
  const text =
    "strict digraph { node [label=add]; a; subgraph s { node [label=mul]; a; b } {a b} -> {c d}; a -> c }";
  expect(described(text)).toEqual(["a add", "b mul", "c add a b", "d add a b"]);
});

test("a name may start with a keyword", () => {
  const text =
    "digraph { node1 [label=add]; edge_2 [label=add]; subgraph3 [label=sub]; graph4 [label=mul]; node1 -> edge_2; subgraph3 -> graph4 }";
  expect(described(text)).toEqual([
    "node1 add",
    "edge_2 add node1",
    "subgraph3 sub",
    "graph4 mul subgraph3",
  ]);
});

test("a comment ends with its line, however lines end", () => {
  for (const end of ["\n", "\r\n", "\r"])
    expect(described(["digraph {", "a // first", "a -> b", "}"].join(end))).toEqual([
      "a a",
      "b b a",
    ]);
});

test("a cycle is reported at an edge of it, with its members", () => {
  check("kernel-cycle", "digraph { «a -> b;» b -> c; c -> a }", /"b" → "c" → "a" → "b"/);
  check("kernel-cycle", "digraph { «a -> a;» }");
});

test("what is no kernel is refused with its cause", () => {
  check("kernel-syntax", "digraph { a -> «}»", /a name/);
  check("kernel-syntax", "«graph { a -- b }»", /digraph/);
  check("kernel-syntax", "digraph { a -> «subgraph» { b } }", /keyword/);
  check("kernel-empty", "«digraph { a [label=imp] }»");
});

test("a mistyped name is warned of, and mended", () => {
  const [warning] = check(
    "kernel-unlabelled",
    "digraph { sum [label=add]; total [label=add]; sum -> «totla» }",
  );
  expect(fixed(warning)).toContain("sum -> total");
});

test("kernels past a limit are refused", () => {
  const names = (prefix, length) => Array.from({ length }, (_, at) => prefix + at).join(" ");
  for (const body of [
    names("n", 2001),
    `{${names("a", 200)}} -> {${names("b", 200)}}`,
    `m [label=MemW]; {${names("a", 200)}} -> m -> {${names("b", 200)}}`,
    "{".repeat(201) + "a" + "}".repeat(201),
    "{".repeat(50_000),
    " ".repeat(2 ** 20),
  ]) {
    const { diagnostics } = parseKernel({ path: "k.dot", text: `digraph { ${body} }` });
    expect(diagnostics.map(({ code }) => code)).toEqual(["past-limit"]);
  }
});
