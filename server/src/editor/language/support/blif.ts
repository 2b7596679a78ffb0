import { LastAnswer } from "../../../base/memo";
import type { Source } from "../../../base/source";
import { count } from "../../../base/wording";
import { blifFileOf, topModel } from "../../../engine/netlist/read-netlist";
import { scopeOf, usesOf, visitUses } from "../../../engine/netlist/scope";
import { coverOf, tableOfCover } from "../../../engine/netlist/truth-table";
import { DIRECTIVES, type Model, type Names } from "../../../formats/blif/syntax";
import { LIMITS } from "../../../formats/limits";
import type { Token } from "../../../formats/text/lines";
import { code } from "../markdown";
import {
  covers,
  type LanguageSupport,
  lineContext,
  netKey,
  type Occurrence,
  type OutlineItem,
  perSource,
  type Suggestion,
  type SymbolKind,
} from "./support";

const TERMS_SHOWN = 8;

type NetAtCursor = (Token & { readonly isTopLevel: boolean }) | undefined;

/** One hover asks more than once, and each search goes through the whole model. */
const LAST_NET = new LastAnswer<NetAtCursor>();

const occurrences = perSource((source): Occurrence[] => {
  const file = blifFileOf(source);
  const top = topModel(file);
  const found: Occurrence[] = [];
  const add = (
    { text: name, start, end }: Token,
    key: string,
    kind: SymbolKind,
    isDefinition: boolean,
  ): void => {
    if (end > start) found.push({ start, end, name, key, kind, isDefinition });
  };
  const keyIn = (model: Model | undefined, name: string): string =>
    model === top ? netKey(name) : `local ${model?.name.text} ${name}`;

  for (const model of file.models) {
    const scope = scopeOf(model, file.library);
    add(model.name, `model ${model.name.text}`, "class", true);
    const ports = new Set([...model.inputs, ...model.outputs].map(({ text }) => text));
    const latches = new Set(model.latches.map(({ output }) => output.text));
    for (const [name, { drivers, readers, others }] of scope) {
      const [key, kind] = [
        keyIn(model, name),
        ports.has(name) ? "parameter" : latches.has(name) ? "property" : "variable",
      ] as const;
      for (const token of drivers) add(token, key, kind, true);
      for (const token of readers) add(token, key, kind, false);
      for (const token of others)
        add({ ...token, start: token.end - token.text.length }, key, kind, false);
    }
    for (const { model: name, bindings } of model.subcircuits) {
      add(name, `model ${name.text}`, "class", false);
      const inner = file.library.models.get(name.text);
      if (inner)
        for (const { port } of bindings) add(port, keyIn(inner, port.text), "parameter", false);
    }
  }
  return found;
});

function outline(source: Source): OutlineItem[] {
  return blifFileOf(source).models.map((model) => {
    const item = (
      name: Token,
      kind: OutlineItem["kind"],
      detail: string,
      span: OutlineItem["span"] = name,
    ): OutlineItem => ({ name: name.text, kind, detail, span, nameSpan: name });
    const children = [
      ...model.inputs.map((port) => item(port, "field", "input")),
      ...model.outputs.map((port) => item(port, "field", "output")),
      ...model.names.map(({ output, inputs, span }) =>
        item(output, "function", `${inputs.length}-input LUT`, span),
      ),
      ...model.latches.map(({ output, span }) => item(output, "variable", "flip-flop", span)),
      ...model.subcircuits.map(({ model, span }) => item(model, "object", "instance", span)),
    ];
    return {
      ...item(model.name, "module", "model", model.span),
      children: children.sort((a, b) => a.span.start - b.span.start),
    };
  });
}

function formulaOf({ inputs, rows, value }: Names): string {
  const isSmall = inputs.length <= LIMITS.lutSize;
  const cubes = isSmall ? coverOf(tableOfCover(inputs.length, rows, value), inputs.length) : rows;
  const terms = cubes.map(
    (cube) =>
      inputs
        .flatMap(({ text }, at) =>
          cube[at] === "-" ? [] : `${cube[at] === "0" ? "!" : ""}${text}`,
        )
        .join(" & ") || "1",
  );
  const sum =
    terms.slice(0, TERMS_SHOWN).join(" | ") + (terms.length > TERMS_SHOWN ? " | …" : "") || "0";
  return isSmall || value === 1 ? sum : `!(${sum})`;
}

/** What drives a net of a model, in a few words. */
function describeNet(source: Source, model: Model, name: string): string {
  const names = model.names.filter(({ span }) =>
    source.text.slice(span.start, span.end).includes(name),
  );
  const uses = usesOf({ ...model, names }, blifFileOf(source).library, name);
  const [driver] = uses.drivers;
  const lut = names.find(({ output }) => output === driver);
  const latch = model.latches.find(({ output }) => output === driver);
  const clock = latch?.clock ? code(latch.clock.text) : "the implicit clock";
  const what = lut
    ? `${lut.inputs.length}-input LUT: ${code(formulaOf(lut))}`
    : latch
      ? `flip-flop that takes ${code(latch.input.text)} on the ${latch.edge} edge of ${clock}`
      : model.inputs.includes(driver) || model.clocks.includes(driver)
        ? "input port"
        : driver
          ? "output of an instance"
          : "no driver";
  return `**${code(name)}** · ${what} · ${count(uses.readers.length, "reader")}`;
}

function modelAt(source: Source, offset: number): Model | undefined {
  return blifFileOf(source).models.findLast(({ span }) => span.start <= offset);
}

/** On `.names` or a row of its cover, that is the LUT's own output. */
export function blifNetAt(source: Source, offset: number): NetAtCursor {
  return LAST_NET.get([source, offset], () => findNetAt(source, offset));
}

function findNetAt(source: Source, offset: number): NetAtCursor {
  const model = modelAt(source, offset);
  const file = blifFileOf(source);
  if (!model) return undefined;
  const isTopLevel = model === topModel(file);
  let token: Token | undefined;
  const names = model.names.filter(({ span }) => covers(span, offset));
  visitUses({ ...model, names }, file.library, (_, use) => covers(use, offset) && (token ??= use));
  if (token) return { ...token, isTopLevel };
  const { word } = lineContext(source, offset);
  const lut = word.text ? names.at(0) : undefined;
  return lut && { ...word, text: lut.output.text, isTopLevel };
}

export const BLIF: LanguageSupport = {
  occurrences,
  outline,

  explain(source, offset) {
    const model = modelAt(source, offset);
    const net = blifNetAt(source, offset);
    const markdown = model && net && describeNet(source, model, net.text);
    if (markdown) return { span: net, markdown };
    const { word, before } = lineContext(source, offset);
    if (Object.hasOwn(DIRECTIVES, word.text))
      return { span: word, markdown: DIRECTIVES[word.text] };
    const named =
      before.length === 1 ? blifFileOf(source).library.models.get(word.text) : undefined;
    const parts = named && [
      count(named.inputs.length, "input"),
      count(named.outputs.length, "output"),
      count(named.names.length, "LUT"),
      count(named.latches.length, "flip-flop"),
    ];
    return (
      parts && { span: word, markdown: `**${code(word.text)}** · model with ${parts.join(", ")}` }
    );
  },

  complete(source, offset) {
    const file = blifFileOf(source);
    const { before, word, start } = lineContext(source, offset, /[\s=]/);
    const named = (names: Iterable<string>, kind: Suggestion["kind"]): Suggestion[] =>
      Array.from(names, (label) => ({ label, kind }));
    const isContinued = /\\\s*$/.test(source.text.slice(Math.max(0, start - 8), start));
    if (before.some((earlier) => earlier.startsWith("#"))) return undefined;
    if (before.length === 0 && !isContinued) {
      const suggestions = Object.entries(DIRECTIVES).map(([label, documentation]) => ({
        label,
        documentation,
        kind: "keyword" as const,
      }));
      return /^[01-]/.test(word.text) ? undefined : { span: word, suggestions };
    }
    const isInstance = before[0] === ".subckt" || before[0] === ".gate";
    if (isInstance && before.length === 1)
      return { span: word, suggestions: named(file.library.models.keys(), "value") };
    if (isInstance && source.text[word.start - 1] !== "=") {
      const { inputs = [], outputs = [] } = file.library.models.get(before[1]) ?? {};
      return {
        span: word,
        suggestions: named(
          [...inputs, ...outputs].map(({ text }) => `${text}=`),
          "property",
        ),
      };
    }
    if (before[0] === ".latch" && before.length === 3)
      return { span: word, suggestions: named(["re", "fe"], "keyword") };
    const model = modelAt(source, offset);
    const nets = [...((model && scopeOf(model, file.library)) ?? [])].filter(
      ([name, uses]) => name !== word.text || uses.drivers.length + uses.readers.length > 1,
    );
    return isContinued || before[0].startsWith(".")
      ? {
          span: word,
          suggestions: named(
            nets.map(([name]) => name),
            "variable",
          ),
        }
      : undefined;
  },

  nameProblem: (name) =>
    /^[^\s#=]*[^\s#=\\]$/.test(name)
      ? undefined
      : 'A BLIF name has no spaces, "#" or "=", and does not end in "\\".',
};
