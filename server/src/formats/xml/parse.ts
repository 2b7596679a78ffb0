/**
 * XML text to a tree of elements with spans.
 *
 * Invariant: broken text still gives a tree. No entity that a file declares is ever expanded, and
 * nothing that it names is fetched.
 */
import type { SyntaxNode, Tree } from "@lezer/common";
import { parser } from "@lezer/xml";
import { defineRules } from "../../base/diagnostic";
import { LastAnswer } from "../../base/memo";
import type { Span } from "../../base/source";
import { count } from "../../base/wording";
import type { Findings } from "../findings";
import { LIMITS, megabytes } from "../limits";
import { quoted } from "../suggest";
import { XmlElement, type XmlText } from "./element";

export const XML_RULES = defineRules({
  "xml-syntax": ["error", "A file is not well-formed XML."],
  "xml-entity": ["error", "An XML file declares or uses an entity. Entities are never expanded."],
});

/** Recovering from errors is slow, so the tree ends this many characters after the first. */
const RECOVERY_REACH = 200_000;
/** Where more errors than this follow so soon, it ends there. */
const [PROBE_ERRORS, PROBE_REACH] = [50, 5000];

const ENTITIES = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }));
const MARKUP =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<!ENTITY|\/>|<(\/?)\s*([^\s<>/!?]+)|[<&=]/g;
const strictParser = parser.configure({ strict: true });

/** Several readers look at one architecture. A longer text is not worth the memory. */
const LAST_TREE = new LastAnswer<Tree>();
const KEPT_LENGTH = 1_000_000;

interface XmlLimits {
  readonly length: number;
  readonly nodes: number;
}

export function parseXml(
  findings: Findings,
  limits: XmlLimits = LIMITS.otherXml,
): XmlElement | undefined {
  if (!isSafeToParse(findings, limits)) return undefined;
  const { text } = findings.source;
  const tree =
    text.length > KEPT_LENGTH ? syntaxTree(text) : LAST_TREE.get([text], () => syntaxTree(text));
  return new TreeReader(findings).document(tree);
}

/** A quick pass, so that a refusal does not wait for the parser. */
function isSafeToParse(findings: Findings, limits: XmlLimits): boolean {
  if (findings.source.text.length > limits.length) {
    const message = `The file is larger than the limit of ${megabytes(limits.length)} for such XML.`;
    findings.pastLimit({ start: 0, end: 1 }, message);
    return false;
  }
  const open: string[] = [];
  let nodes = 0;
  for (const { 0: markup, 1: slash, 2: tag, index } of findings.source.text.matchAll(MARKUP)) {
    const span = { start: index, end: index + markup.length };
    if (markup === "<!ENTITY") {
      const message = "Entities are never expanded. Write the text in place of each use.";
      findings.add(XML_RULES["xml-entity"], span, message);
      return false;
    }
    if (markup === "/>") open.pop();
    else if (slash && open.includes(tag)) open.length = open.lastIndexOf(tag);
    else if (slash === "" && open.push(tag) > LIMITS.nesting) {
      findings.pastLimit(span, `Elements are nested more than ${LIMITS.nesting} deep.`);
      return false;
    } else if (++nodes > limits.nodes) {
      const limit = `${count(limits.nodes, "tag")}, attributes and references`;
      findings.pastLimit(span, `The file has more than the limit of ${limit}.`);
      return false;
    }
  }
  return true;
}

function syntaxTree(text: string): Tree {
  const strict = strictParser.startParse(text);
  try {
    for (;;) {
      const tree = strict.advance();
      if (tree) return tree;
    }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const probe = parser.parse(text.slice(0, strict.parsedPos + PROBE_REACH));
    const isFinal = probe.length === text.length || errorsIn(probe) > PROBE_ERRORS;
    return isFinal ? probe : parser.parse(text.slice(0, strict.parsedPos + RECOVERY_REACH));
  }
}

function errorsIn(tree: Tree): number {
  let errors = 0;
  tree.iterate({ enter: ({ type }) => void (errors += Number(type.isError)) });
  return errors;
}

function* childrenOf(node: SyntaxNode): Generator<SyntaxNode> {
  for (let child = node.firstChild; child; child = child.nextSibling) yield child;
}

const spanOf = ({ from, to }: SyntaxNode): Span => ({ start: from, end: to });

class TreeReader {
  private readonly text: string;
  private isBroken = false;

  constructor(private readonly findings: Findings) {
    this.text = findings.source.text;
  }

  document(tree: Tree): XmlElement | undefined {
    let root: XmlElement | undefined;
    for (const node of childrenOf(tree.topNode)) {
      if (node.name === "Element") {
        const element = this.element(node, undefined, 1);
        if (root && element) this.complain(element.name, "A file has only one outermost element.");
        root ??= element;
      } else if (node.name !== "Text") this.checkOther(node);
    }
    if (!root) this.complain({ start: 0, end: 0 }, "The file holds no XML element.");
    return root;
  }

  /** What follows a syntax error is mostly its echo, so only the first is reported. */
  private complain(span: Span, message: string): void {
    if (!this.isBroken) this.findings.add(XML_RULES["xml-syntax"], span, message);
    this.isBroken = true;
  }

  private element(
    node: SyntaxNode,
    parent: XmlElement | undefined,
    depth: number,
  ): XmlElement | undefined {
    const opening = node.firstChild;
    const name = opening?.getChild("TagName");
    if (!opening || !name || depth > LIMITS.nesting) {
      this.complain({ start: node.from, end: node.from + 1 }, 'Expected a name after "<".');
      return undefined;
    }
    const element = new XmlElement(this.raw(name.from, name.to), spanOf(node), parent);
    this.readTag(opening, element);
    for (let child = opening.nextSibling; child; child = child.nextSibling) {
      this.readContent(child, element, depth);
    }
    return element;
  }

  private readContent(node: SyntaxNode, element: XmlElement, depth: number): void {
    switch (node.name) {
      case "Element": {
        const child = this.element(node, element, depth + 1);
        if (child) element.children.push(child);
        return;
      }
      case "Text":
      case "EntityReference":
      case "CharacterReference":
        return appendText(element.content, this.decoded(node.from, node.to));
      case "Cdata":
        this.checkOther(node);
        return appendText(element.content, this.raw(node.from + "<![CDATA[".length, node.to - 3));
      case "CloseTag":
        return this.readTag(node, element);
      case "MismatchedCloseTag":
        return this.complain(spanOf(node), `Expected </${element.tag}> here.`);
      default:
        if (node.name === "MissingCloseTag" || (node.type.isError && node.from === node.to)) {
          const { tag, name } = element;
          this.complain(name, `<${tag}> is never closed. End it with "/>" or </${tag}>.`);
        } else this.checkOther(node);
    }
  }

  private checkOther(node: SyntaxNode): void {
    if (!["Comment", "ProcessingInst", "DoctypeDecl", "Cdata"].includes(node.name)) {
      const found = this.text.slice(node.from, Math.min(node.to, node.from + 20));
      if (found) this.complain(spanOf(node), `${quoted(found)} is not valid XML here.`);
      else this.complain(spanOf(node), "Expected an element here.");
    } else if (node.lastChild?.type.isError) {
      this.complain({ start: node.from, end: node.from + 2 }, "What starts here never ends.");
    }
  }

  private readTag(tag: SyntaxNode, element: XmlElement): void {
    for (const node of childrenOf(tag)) {
      if (node.name === "Attribute") this.readAttribute(node, element);
      else if (node.type.isError) {
        const span = node.from === node.to ? element.name : spanOf(node);
        this.complain(span, `Expected an attribute or the end of the <${element.tag}> tag.`);
      }
    }
  }

  private readAttribute(node: SyntaxNode, element: XmlElement): void {
    const { from, to } = node.firstChild ?? node;
    const name = this.raw(from, to);
    const value = node.getChild("AttributeValue");
    const isWhole = value && [...childrenOf(node), ...childrenOf(value)].every(isSound);
    if (!isWhole || this.text.slice(value.from, value.to).includes("<")) {
      const rule = 'a value in a pair of quotes, without a bare "<" or "&"';
      this.complain(name, `Expected "=" after ${quoted(name.text)}, then ${rule}.`);
    } else if (element.attributes.has(name.text)) {
      this.complain(name, `The attribute ${quoted(name.text)} is given twice.`);
    } else {
      element.attributes.set(name.text, {
        name,
        value: this.decoded(value.from + 1, value.to - 1),
      });
    }
  }

  private raw(start: number, end: number): XmlText {
    return { start, end: Math.max(start, end), text: this.text.slice(start, end) };
  }

  private decoded(start: number, end: number): XmlText {
    const text = this.text.slice(start, end).replace(/&([^;&]*);/g, (whole, name, offset) => {
      const code = name.startsWith("#") ? Number(`0${name.slice(1)}`) : NaN;
      const character =
        code <= 0x10ffff ? String.fromCodePoint(Math.floor(code)) : ENTITIES.get(name);
      if (character !== undefined) return character;
      const span = { start: start + offset, end: start + offset + whole.length };
      const message = `${quoted(whole)} is not expanded. Write its text in its place.`;
      this.findings.add(XML_RULES["xml-entity"], span, message);
      return whole;
    });
    return { start, end, text };
  }
}

const isSound = (node: SyntaxNode): boolean => !node.type.isError;

/** Pieces that touch are joined, since a reference may stand in the middle of a word. */
function appendText(content: XmlText[], piece: XmlText): void {
  const last = content.at(-1);
  if (last?.end === piece.start) {
    content[content.length - 1] = { ...last, end: piece.end, text: last.text + piece.text };
  } else if (/\S/.test(piece.text)) content.push(piece);
}
