import type { Source } from "../../../base/source";
import { describeMark } from "../../../formats/arch/mark";
import { portsOf } from "../../../formats/arch-xml/blocks";
import { describeNumber } from "../../../formats/arch-xml/check-elements";
import { type ArchDocument, parseArchXml } from "../../../formats/arch-xml/parse";
import type {
  AttributeSpec,
  ElementSpec,
  ValueType,
  XmlSymbolKind,
} from "../../../formats/arch-xml/schema";
import { blocksInScope, candidatesFor } from "../../../formats/arch-xml/symbols";
import { Findings } from "../../../formats/findings";
import { trimmed, type XmlElement } from "../../../formats/xml/element";
import { code } from "../markdown";
import {
  type Completions,
  covers,
  type LanguageSupport,
  lineContext,
  type Occurrence,
  type OutlineItem,
  perSource,
  type Suggestion,
} from "./support";
import { describeBlock } from "./xml-block";

const TOKEN_KINDS: Record<XmlSymbolKind, Occurrence["kind"]> = {
  model: "class",
  switch: "enumMember",
  segment: "enumMember",
  tile: "type",
  block: "type",
  mode: "enumMember",
  port: "property",
};
const OUTLINED = new Set([
  "model",
  "tile",
  "sub_tile",
  "pb_type",
  "mode",
  "switch",
  "segment",
  "type",
  "io",
  "auto_layout",
  "fixed_layout",
]);

const documentOf = perSource((source) => parseArchXml(new Findings(source)));

export function elementAt(element: XmlElement, offset: number): XmlElement {
  const child = element.children.find(({ span }) => span.start < offset && offset < span.end);
  return child ? elementAt(child, offset) : element;
}

/** Markdown would take the tags that a meaning mentions for HTML. */
const prose = (meaning: string): string => meaning.replace(/<\/?\w+>/g, code);

function describeAttribute(name: string, { meaning, type, required, mark }: AttributeSpec): string {
  const takes =
    type.kind === "number"
      ? describeNumber(type)
      : type.kind === "word"
        ? `one of ${type.choices.join(", ")}`
        : undefined;
  return `**${code(name)}**${required ? "" : " (optional)"} · ${prose(meaning)}${takes ? `\n\nTakes ${takes}.` : ""}\n\n${prose(describeMark(mark))}`;
}

function describeElement({ tag, meaning, mark }: ElementSpec): string {
  return `**${code(`<${tag}>`)}** · ${prose(meaning)}\n\n${prose(describeMark(mark))}`;
}

function outlineOf(element: XmlElement, depth: number): OutlineItem[] {
  return element.children.flatMap((child): OutlineItem[] => {
    const children = outlineOf(child, depth + 1);
    if (depth > 0 && !OUTLINED.has(child.tag)) return children;
    const name = child.text("name");
    return [
      {
        name: name || child.tag,
        detail: name && child.tag,
        kind: depth === 0 ? "module" : "object",
        span: child.span,
        nameSpan: child.name,
        children,
      },
    ];
  });
}

function choicesFor(
  type: ValueType | undefined,
  element: XmlElement,
  { root }: ArchDocument,
): readonly string[] {
  const names = (elements: readonly XmlElement[]): string[] =>
    elements.flatMap((named) => named.text("name") ?? []);
  switch (type?.kind) {
    case "word":
      return type.choices;
    case "reference":
      return [...type.or, ...names(candidatesFor(type.to, element, root))];
    case "references":
      return names(candidatesFor(type.to, element, root));
    case "pins":
      return [
        ...new Set(
          blocksInScope(element, root).flatMap((block) =>
            names(portsOf(block)).map((port) => `${block.text("name")}.${port}`),
          ),
        ),
      ];
    default:
      return [];
  }
}

/** The tag under the cursor is usually half typed, so it is read from the text and not from the tree. */
function complete(source: Source, offset: number): Completions | undefined {
  const { text } = source;
  const start = text.lastIndexOf("<", offset - 1);
  const typed = text.slice(start, offset);
  if (start < 0 || typed.startsWith("<!") || typed.startsWith("</")) return undefined;
  const isInTag = !typed.includes(">");
  const end = /^[^<>]*>?/.exec(text.slice(offset))?.[0] ?? "";
  const isWhole = !isInTag || (end.endsWith(">") && /\s/.test(typed));
  const document = documentOf(
    isWhole
      ? source
      : {
          path: source.path,
          text:
            text.slice(0, start) +
            " ".repeat(typed.length + end.length) +
            text.slice(offset + end.length),
        },
  );
  if (!document) return undefined;

  const { word } = lineContext(source, offset, /[\s<>"'=/]/);
  const around = elementAt(document.root, offset);
  const values = (type: ValueType | undefined): Suggestion[] =>
    choicesFor(type, around, document).map((label) => ({ label, kind: "value" }));
  const aroundSpec = document.specs.get(around);
  if (!isInTag) return { span: word, suggestions: values(aroundSpec?.content) };
  if (!/\s/.test(typed)) {
    const children = [...(aroundSpec?.children.values() ?? [])];
    return {
      span: word,
      suggestions: children.map(({ spec }) => ({
        label: spec.tag,
        kind: "keyword",
        documentation: describeElement(spec),
      })),
    };
  }
  const spec = isWhole ? aroundSpec : aroundSpec?.children.get(typed.slice(1).split(/\s/)[0])?.spec;
  const attribute = /(\w+)\s*=\s*"[^"]*$/.exec(typed.replace(/\w+\s*=\s*"[^"]*"/g, ""))?.[1];
  if (attribute) return { span: word, suggestions: values(spec?.attributes.get(attribute)?.type) };
  const unused = [...(spec?.attributes ?? [])].filter(
    ([name]) => !new RegExp(`\\s${name}\\s*=`).test(typed + end),
  );
  return {
    span: word,
    suggestions: unused.map(([label, known]) => ({
      label,
      kind: "property",
      text: `${label}=""`,
      documentation: describeAttribute(label, known),
    })),
  };
}

export const ARCH_XML: LanguageSupport = {
  occurrences: perSource((source) => {
    const { definitions = [], references = [] } = documentOf(source)?.symbols ?? {};
    const defined = new Map(
      definitions.map(({ element, kind, name }) => [
        element,
        {
          name: name.text.trim(),
          key: `${kind} ${element.parent?.span.start} ${name.text.trim()}`,
          kind: TOKEN_KINDS[kind],
        },
      ]),
    );
    const mention = (
      element: XmlElement,
      { start, end }: { start: number; end: number },
      isDefinition: boolean,
    ): Occurrence[] => {
      const symbol = defined.get(element);
      return symbol ? [{ ...symbol, start, end, isDefinition }] : [];
    };
    return [
      ...definitions.flatMap(({ element, name }) => mention(element, trimmed(name), true)),
      ...references.flatMap(({ target, span }) => mention(target, span, false)),
    ];
  }),

  outline(source) {
    const root = documentOf(source)?.root;
    return root ? outlineOf(root, 0) : [];
  },

  explain(source, offset) {
    const document = documentOf(source);
    const element = document && elementAt(document.root, offset);
    const spec = element && document.specs.get(element);
    if (!spec) return undefined;
    const blockName = element.tag === "pb_type" ? element.value("name") : undefined;
    if (blockName && covers(blockName, offset))
      return { span: blockName, markdown: describeBlock(element) };
    if (covers(element.name, offset))
      return { span: element.name, markdown: describeElement(spec) };
    for (const [label, { name, value }] of element.attributes) {
      const [span, known] = [{ start: name.start, end: value.end + 1 }, spec.attributes.get(label)];
      if (known && covers(span, offset)) return { span, markdown: describeAttribute(label, known) };
    }
    return undefined;
  },

  complete,
  nameProblem: (name) =>
    /^[\w-]+$/.test(name) ? undefined : "A name has only letters, digits, - and _.",
};
