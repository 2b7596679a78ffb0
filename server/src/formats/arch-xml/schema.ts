/** The terms in which a dialect lists its elements. Checks, hovers and completion read these tables. */
import { isUnread, type MarkTable, type XmlMark } from "./marks";

export type XmlSymbolKind = "model" | "switch" | "segment" | "tile" | "block" | "mode" | "port";

export interface NumberType {
  readonly kind: "number";
  readonly least: number;
  readonly most: number;
  readonly whole?: boolean;
  readonly unit?: string;
  /** A word that may stand in place of the number. */
  readonly or?: string;
}

export type ValueType =
  | NumberType
  | { readonly kind: "list"; readonly of: ValueType; readonly item: RegExp }
  | { readonly kind: "word"; readonly choices: readonly string[] }
  | { readonly kind: "text" }
  | { readonly kind: "definition"; readonly of: XmlSymbolKind }
  | { readonly kind: "reference"; readonly to: XmlSymbolKind; readonly or: readonly string[] }
  /** Names of one kind, between commas or spaces. */
  | { readonly kind: "references"; readonly to: XmlSymbolKind }
  /** As `block[3:0].port[1]`, between spaces. */
  | { readonly kind: "pins" };

export interface AttributeSpec {
  readonly type: ValueType;
  readonly meaning: string;
  readonly required: boolean;
  readonly mark: XmlMark;
}

export interface ChildSpec {
  readonly spec: ElementSpec;
  readonly required: boolean;
  readonly repeats: boolean;
}

export interface ElementSpec {
  readonly tag: string;
  readonly meaning: string;
  readonly attributes: ReadonlyMap<string, AttributeSpec>;
  readonly children: ReadonlyMap<string, ChildSpec>;
  readonly content?: ValueType;
  readonly mark: XmlMark;
}

export interface Dialect {
  readonly name: "VPR 5" | "VTR";
  readonly root: ElementSpec;
  readonly elements: readonly ElementSpec[];
}

/** A name that ends in "?" is optional. */
export type AttributeRows = Readonly<Record<string, readonly [ValueType, meaning: string]>>;

export interface ElementRow extends Pick<ElementSpec, "meaning" | "content"> {
  readonly attributes?: AttributeRows;
  /** Keys of the table, each with "?", "*" or "+" as in a regular expression, or else needed once. */
  readonly children?: string;
}

/** A key is a tag, with ":" and a qualifier where one tag has several meanings. */
export type ElementTable = Readonly<Record<string, ElementRow>>;

const CHILD = /([\w:]+)([?*+]?)/g;

/** Adds the marks that unread elements hand down. What is handed down is not reported again. */
function withInherited(table: ElementTable, marks: MarkTable): Map<string, MarkTable[string]> {
  const all = new Map(Object.entries(marks));
  for (const [key, [mark]] of all) {
    if (!isUnread(mark)) continue;
    const inherited = { ...mark, report: mark.report && { ...mark.report, when: () => false } };
    const names = Object.keys(table[key].attributes ?? {}).join(" ");
    all.set(key, [mark, { [names.replaceAll("?", "")]: inherited }]);
    for (const [, child] of (table[key].children ?? "").matchAll(CHILD))
      if (!all.has(child)) all.set(child, [inherited]);
  }
  return all;
}

/** Throws if an element or attribute has no mark, so that none can be passed over unnoticed. */
export function defineDialect(
  name: Dialect["name"],
  table: ElementTable,
  markTable: MarkTable,
): Dialect {
  const marks = withInherited(table, markTable);
  const markOf = (key: string, attribute?: string): XmlMark => {
    const [own, byNames = {}] = marks.get(key) ?? [];
    const mark = attribute
      ? Object.entries(byNames).find(([names]) => names.split(" ").includes(attribute))?.[1]
      : own;
    if (!mark) throw new Error(`${name} has no mark for <${key}> ${attribute ?? "itself"}.`);
    return mark;
  };
  const specs = Object.fromEntries(
    Object.entries(table).map(([key, row]) => {
      const attributes = new Map<string, AttributeSpec>();
      for (const [label, [type, meaning]] of Object.entries(row.attributes ?? {})) {
        const attribute = label.replace("?", "");
        const required = attribute === label;
        attributes.set(attribute, { type, meaning, required, mark: markOf(key, attribute) });
      }
      const children = new Map<string, ChildSpec>();
      return [key, { ...row, tag: key.split(":")[0], attributes, children, mark: markOf(key) }];
    }),
  );
  for (const [key, { children = "" }] of Object.entries(table)) {
    for (const [, child, sign] of children.matchAll(CHILD)) {
      const spec = specs[child];
      const occurrence = { required: !/[?*]/.test(sign), repeats: /[*+]/.test(sign) };
      specs[key].children.set(spec.tag, { spec, ...occurrence });
    }
  }
  return { name, root: specs.architecture, elements: Object.values(specs) };
}

export const whole = (least: number, most = 1_000_000): NumberType => ({
  kind: "number",
  whole: true,
  least,
  most,
});
export const quantity = (unit?: string, least = 0, most = Infinity): NumberType => ({
  kind: "number",
  unit,
  least,
  most,
});
export const listOf = (of: ValueType, item = /\S+/g): ValueType => ({ kind: "list", of, item });
export const word = (...choices: string[]): ValueType => ({ kind: "word", choices });
export const defines = (of: XmlSymbolKind): ValueType => ({ kind: "definition", of });
export const refersTo = (to: XmlSymbolKind, ...or: string[]): ValueType => ({
  kind: "reference",
  to,
  or,
});

export const TEXT: ValueType = { kind: "text" };
export const PINS: ValueType = { kind: "pins" };
export const BOOLEAN = word("true", "false", "1", "0");
export const SIDE = word("top", "right", "bottom", "left");
export const SWITCH = refersTo("switch");
export const NUMBER = quantity();
export const INTEGER = whole(-1_000_000_000, 1_000_000_000);
export const SECONDS = quantity("seconds", 0, 1);
/** Setup and hold times may be negative. */
export const SIGNED_SECONDS = quantity("seconds", -1, 1);
export const OHMS = quantity("ohms");
export const FARADS = quantity("farads", 0, 1);
export const SIZE = quantity("smallest transistor widths");
export const ASPECT_RATIO = quantity(undefined, 0.001, 1000);
