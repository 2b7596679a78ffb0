import type { Span } from "../../base/source";

export interface XmlText extends Span {
  /** With character references and the five predefined entities decoded. */
  readonly text: string;
}

export interface XmlAttribute {
  readonly name: XmlText;
  /** Without its quotes. */
  readonly value: XmlText;
}

export class XmlElement {
  readonly attributes = new Map<string, XmlAttribute>();
  readonly children: XmlElement[] = [];
  /** The character data between its tags, in pieces where comments or children interrupt it. */
  readonly content: XmlText[] = [];

  constructor(
    /** The name in its opening tag, which is where findings about the element point. */
    readonly name: XmlText,
    readonly span: Span,
    readonly parent?: XmlElement,
  ) {}

  get tag(): string {
    return this.name.text;
  }

  value(attribute: string): XmlText | undefined {
    return this.attributes.get(attribute)?.value;
  }

  text(attribute: string): string | undefined {
    return this.value(attribute)?.text.trim();
  }

  number(attribute: string, otherwise = 0): number {
    return Number(this.text(attribute) ?? otherwise);
  }

  /** The attribute's value if it is there, or else the element's name. */
  at(attribute: string): Span {
    return this.value(attribute) ?? this.name;
  }

  all(...tags: string[]): XmlElement[] {
    return this.children.filter(({ tag }) => tags.includes(tag));
  }

  /** The first element down this path of tags. */
  find(tag: string, ...deeper: string[]): XmlElement | undefined {
    const child = this.children.find((other) => other.tag === tag);
    return deeper.length === 0 ? child : child?.find(deeper[0], ...deeper.slice(1));
  }

  /** As `find`, for elements whose presence has been checked. */
  get(tag: string, ...deeper: string[]): XmlElement {
    const found = this.find(tag, ...deeper);
    if (!found) throw new Error(`<${this.tag}> was not checked for <${[tag, ...deeper]}>.`);
    return found;
  }

  /** This element or the nearest around it that has one of the tags. */
  closest(...tags: string[]): XmlElement | undefined {
    return tags.includes(this.tag) ? this : this.parent?.closest(...tags);
  }

  words(pattern?: RegExp): XmlText[] {
    return this.content.flatMap((piece) => wordsOf(piece, pattern));
  }
}

export function sliceOf({ start }: XmlText, offset: number, text: string): XmlText {
  return { text, start: start + offset, end: start + offset + text.length };
}

export function wordsOf(whole: XmlText, pattern = /\S+/g): XmlText[] {
  return Array.from(whole.text.matchAll(pattern), (match) => sliceOf(whole, match.index, match[0]));
}

export function trimmed(whole: XmlText): XmlText {
  return sliceOf(whole, Math.max(0, whole.text.search(/\S/)), whole.text.trim());
}
