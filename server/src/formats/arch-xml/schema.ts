/** The terms in which a dialect lists its elements. Checks, hovers and completion read these tables. */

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
  | { readonly kind: "list"; readonly of: NumberType; readonly item: RegExp }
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
  /** VPR passes over attributes that it does not know here, so they only get a warning. */
  readonly lenient?: boolean;
}

export interface Dialect {
  readonly name: "VPR 5" | "VTR";
  readonly root: ElementSpec;
  readonly elements: readonly ElementSpec[];
}

/** A name that ends in "?" is optional. */
export type AttributeRows = Readonly<Record<string, readonly [ValueType, meaning: string]>>;

export interface ElementRow extends Pick<ElementSpec, "meaning" | "content" | "lenient"> {
  readonly attributes?: AttributeRows;
  /** Keys of the table, each with "?", "*" or "+" as in a regular expression, or else needed once. */
  readonly children?: string;
}

/** A key is a tag, with ":" and a qualifier where one tag has several meanings. */
export type ElementTable = Readonly<Record<string, ElementRow>>;

export function defineDialect(name: Dialect["name"], table: ElementTable): Dialect {
  const specs = Object.fromEntries(
    Object.entries(table).map(([key, row]) => {
      const attributes = Object.entries(row.attributes ?? {}).map(
        ([label, [type, meaning]]) =>
          [label.replace("?", ""), { type, meaning, required: !label.endsWith("?") }] as const,
      );
      const children = new Map<string, ChildSpec>();
      return [key, { ...row, tag: key.split(":")[0], attributes: new Map(attributes), children }];
    }),
  );
  for (const [key, { children = "" }] of Object.entries(table)) {
    for (const [, child, mark] of children.matchAll(/([\w:]+)([?*+]?)/g)) {
      const spec = specs[child];
      const occurrence = { required: !/[?*]/.test(mark), repeats: /[*+]/.test(mark) };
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
export const listOf = (of: NumberType, item = /\S+/g): ValueType => ({ kind: "list", of, item });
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
