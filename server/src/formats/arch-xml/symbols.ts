/** What an architecture defines, and where it uses each definition. Building the index checks it. */
import type { Rule } from "../../base/diagnostic";
import type { Span } from "../../base/source";
import { count } from "../../base/wording";
import { ARCH_RULES } from "../arch/rules";
import { quoted } from "../suggest";
import { sliceOf, trimmed, wordsOf, type XmlElement, type XmlText } from "../xml/element";
import {
  type IndexRange,
  named,
  outermostBlocks,
  parsePinName,
  pinItems,
  portsOf,
  tilesOf,
} from "./blocks";
import { asWarning, type HeldFindings } from "./held-findings";
import type { ElementSpec, ValueType, XmlSymbolKind } from "./schema";

export interface Definition {
  readonly kind: XmlSymbolKind;
  readonly name: XmlText;
  readonly element: XmlElement;
}

export interface Reference {
  readonly span: Span;
  /** Its `name` attribute is the definition. */
  readonly target: XmlElement;
}

/** One item of a list of pins, resolved. */
export interface Pins {
  readonly port: XmlElement;
  readonly pins: IndexRange;
  /** Over all the instances that it names. */
  readonly width: number;
  /** The width if it named every pin of every instance. */
  readonly wholeWidth: number;
}

export interface Symbols {
  /** In the order of the file. */
  readonly definitions: readonly Definition[];
  readonly references: readonly Reference[];
  /** By the attribute value or piece of content that lists them, where it has no mistake. */
  readonly pins: ReadonlyMap<XmlText, readonly Pins[]>;
}

export function indexSymbols(
  root: XmlElement,
  specs: ReadonlyMap<XmlElement, ElementSpec>,
  findings: HeldFindings,
): Symbols {
  const index = new Indexer(root, findings);
  for (const [element, spec] of specs) {
    for (const [name, { value }] of element.attributes)
      index.visit(element, value, spec.attributes.get(name)?.type);
    for (const piece of element.content) index.visit(element, piece, spec.content);
  }
  const { definitions, references, pins } = index;
  return { definitions, references, pins };
}

/** The definitions that a name of this kind can mean at the element. */
export function candidatesFor(
  kind: XmlSymbolKind,
  element: XmlElement,
  root: XmlElement,
): XmlElement[] {
  if (kind === "tile") return tilesOf(root);
  if (kind === "block") return outermostBlocks(root);
  if (kind === "port")
    return portsOf(element.closest("pb_type", "sub_tile", "tile", "model") ?? root);
  return root.find(kind === "model" ? "models" : `${kind}list`)?.all(kind) ?? [];
}

/** The blocks whose pins the element may list. */
export function blocksInScope(element: XmlElement, root: XmlElement): XmlElement[] {
  const block = element.closest("pb_type");
  if (block) return [block, ...(element.closest("interconnect")?.parent?.all("pb_type") ?? [])];
  const place = element.closest("sub_tile", "tile");
  if (!place) return tilesOf(root);
  const sites = place.find("equivalent_sites")?.all("site") ?? [];
  const blocks = sites.flatMap((site) => named(outermostBlocks(root), site.text("pb_type")) ?? []);
  return [place, element.closest("tile") ?? place, ...blocks];
}

const UNRESOLVED = ARCH_RULES["arch-bad-reference"];

const rangeSize = ({ low, high }: IndexRange): number => high - low + 1;

class Indexer {
  readonly definitions: Definition[] = [];
  readonly references: Reference[] = [];
  readonly pins = new Map<XmlText, Pins[]>();
  private readonly siblings = new Map<XmlElement | undefined, Map<string, XmlText>>();

  constructor(
    private readonly root: XmlElement,
    private readonly findings: HeldFindings,
  ) {}

  visit(element: XmlElement, value: XmlText, type?: ValueType): void {
    if (type?.kind === "definition") this.define(type.of, trimmed(value), element);
    else if (type?.kind === "pins") this.resolvePins(value, blocksInScope(element, this.root));
    else if (type?.kind === "references") {
      const candidates = candidatesFor(type.to, element, this.root);
      for (const name of wordsOf(value, /[^\s,]+/g)) this.resolve(name, type.to, candidates);
    } else if (type?.kind === "reference" && !type.or.includes(value.text.trim())) {
      const name = trimmed(value);
      const prefix = type.to === "model" ? (/^\.subckt\s+/.exec(name.text)?.[0] ?? "") : "";
      const bare = sliceOf(name, prefix.length, name.text.slice(prefix.length));
      // To VPR, an override of a port that is not there just applies to no pin.
      const rule =
        element.tag === "fc_override" && type.to === "port" ? asWarning(UNRESOLVED) : UNRESOLVED;
      this.resolve(bare, type.to, candidatesFor(type.to, element, this.root), {
        builtIn: type.or,
        rule,
      });
    }
  }

  private define(kind: XmlSymbolKind, name: XmlText, element: XmlElement): void {
    this.definitions.push({ kind, name, element });
    const taken = this.siblings.get(element.parent) ?? new Map<string, XmlText>();
    this.siblings.set(element.parent, taken);
    // A segment may be defined once for each axis.
    const key = `${kind} ${element.text("axis")} ${name.text}`;
    const first = taken.get(key);
    if (!first) return void taken.set(key, name);
    const related = [{ source: this.findings.source, span: first, message: "The first one." }];
    const message = `The ${kind} ${quoted(name.text)} is defined twice.`;
    this.findings.add(ARCH_RULES["arch-repeated"], name, message, { related });
  }

  private resolve(
    name: XmlText,
    kind: XmlSymbolKind,
    candidates: readonly XmlElement[],
    { builtIn = [], rule = UNRESOLVED }: { builtIn?: readonly string[]; rule?: Rule } = {},
  ): XmlElement | undefined {
    const target = named(candidates, name.text);
    if (target) {
      this.references.push({ span: name, target });
      return target;
    }
    const choices = [
      ...new Set([...builtIn, ...candidates.flatMap((other) => other.text("name") ?? [])]),
    ];
    const hint =
      choices.length > 0 && choices.length <= 12 ? ` There is: ${choices.join(", ")}.` : "";
    const message = `No ${kind} here is named ${quoted(name.text)}.${hint}`;
    this.findings.unknown(rule, name, message, choices);
    return undefined;
  }

  private resolvePins(list: XmlText, scope: readonly XmlElement[]): void {
    const items = pinItems(list).map((item) => this.resolveItem(item, scope));
    if (items.every((item) => item !== undefined)) this.pins.set(list, items);
  }

  private resolveItem(item: XmlText, scope: readonly XmlElement[]): Pins | undefined {
    const name = parsePinName(item);
    if (!name) {
      const message = `Expected pins as block.port or block[3:0].port[1:0], not ${quoted(item.text)}.`;
      this.findings.add(ARCH_RULES["arch-bad-value"], item, message);
      return undefined;
    }
    // A block may share its name with one inside it, or with its tile.
    const namesakes = scope.filter((block) => block.text("name") === name.block.text);
    const owner = namesakes.find((block) => named(portsOf(block), name.port.text));
    // Inside a LUT or memory, VPR takes any name to mean that primitive.
    const implied =
      scope.length === 1 && /^(lut|memory)$/.test(scope[0].text("class") ?? "")
        ? scope[0]
        : undefined;
    const rule = implied ? asWarning(UNRESOLVED) : UNRESOLVED;
    const block = this.resolve(name.block, "block", owner ? [owner] : scope, { rule }) ?? implied;
    const port = block && this.resolve(name.port, "port", portsOf(block));
    if (!block || !port) return undefined;

    const isChild =
      block !== scope[0] && block.parent?.tag !== "complexblocklist" && block.tag === "pb_type";
    const copies = isChild ? block.number("num_pb", 1) : 1;
    const size = port.number("num_pins", 1);
    const { pins = { low: 0, high: size - 1 }, instances = { low: 0, high: copies - 1 } } = name;
    if (pins.high >= size) return this.outOfRange(item, name.port, count(size, "pin"));
    if (isChild && instances.high >= copies)
      return this.outOfRange(item, name.block, count(copies, "instance"));
    const width = rangeSize(pins) * (isChild ? rangeSize(instances) : 1);
    return { port, pins, width, wholeWidth: size * copies };
  }

  private outOfRange(item: XmlText, owner: XmlText, size: string): undefined {
    const message = `${quoted(owner.text)} has only ${size}, counted from 0.`;
    this.findings.add(UNRESOLVED, item, message);
    return undefined;
  }
}

/** The pins that an attribute lists. */
export function pinsIn({ pins }: Symbols, element: XmlElement, attribute: string): readonly Pins[] {
  const value = element.value(attribute);
  return (value && pins.get(value)) ?? [];
}
