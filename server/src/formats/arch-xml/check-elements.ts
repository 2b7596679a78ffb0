/** Holds a tree against its dialect's table: what may stand where, and the form of each value. */
import { ARCH_RULES } from "../arch/rules";
import { numberHint, parseDecimal } from "../numbers";
import { closestTo, quoted } from "../suggest";
import { trimmed, wordsOf, type XmlElement, type XmlText } from "../xml/element";
import { asWarning, type HeldFindings } from "./held-findings";
import type { Dialect, ElementSpec, NumberType, ValueType } from "./schema";

/** Returns the table's entry for each element that stands where it may, in the order of the file. */
export function checkElements(
  root: XmlElement,
  dialect: Dialect,
  findings: HeldFindings,
): Map<XmlElement, ElementSpec> {
  const specs = new Map<XmlElement, ElementSpec>();
  const visit = (element: XmlElement, spec: ElementSpec): void => {
    specs.set(element, spec);
    checkAttributes(element, spec, findings);
    checkContent(element, spec, findings);
    checkOccurrences(element, spec, findings);
    for (const child of element.children) {
      const allowed = spec.children.get(child.tag);
      if (allowed) visit(child, allowed.spec);
      else reportStranger(child, spec, dialect, findings);
    }
  };
  visit(root, dialect.root);
  return specs;
}

/** A mistyped name is reported as such, and not again as missing. */
function isMistyped(
  name: string,
  written: Iterable<string>,
  known: ReadonlyMap<string, unknown>,
): boolean {
  return [...written].some((other) => !known.has(other) && closestTo(other, known.keys()) === name);
}

function checkAttributes(element: XmlElement, spec: ElementSpec, findings: HeldFindings): void {
  const { tag, attributes } = element;
  for (const { name, value } of attributes.values()) {
    const type = spec.attributes.get(name.text)?.type;
    if (type) checkValue(trimmed(value), type, `"${name.text}"`, findings);
    else if (!/^(xmlns|xsi)\b/.test(name.text)) {
      const known = [...spec.attributes.keys()];
      const meant = closestTo(name.text, known) ?? "";
      const replacesRequired = spec.attributes.get(meant)?.required && !attributes.has(meant);
      const rule = ARCH_RULES["arch-unknown"];
      const message = `<${tag}> has no attribute ${quoted(name.text)}. It takes ${known.join(", ") || "none"}.`;
      // Only a warning, so that the files of a later VTR open too.
      findings.unknown(replacesRequired ? rule : asWarning(rule), name, message, known);
    }
  }
  for (const [name, { required, meaning }] of spec.attributes) {
    if (!required || attributes.has(name) || isMistyped(name, attributes.keys(), spec.attributes))
      continue;
    findings.add(ARCH_RULES["arch-missing"], element.name, `<${tag}> needs "${name}". ${meaning}`);
  }
}

function checkContent(element: XmlElement, { content }: ElementSpec, findings: HeldFindings): void {
  const owner = `<${element.tag}>`;
  if (content?.kind === "number") {
    const [first = { ...element.name, text: "" }, extra] = element.words();
    checkValue(first, content, owner, findings);
    if (extra) findings.add(ARCH_RULES["arch-bad-value"], extra, `${owner} holds one number.`);
  } else if (content) {
    for (const piece of element.content) checkValue(piece, content, owner, findings);
  } else if (element.content.length > 0) {
    const [stray = element.name] = element.words();
    findings.add(asWarning(ARCH_RULES["arch-unknown"]), stray, `Text inside ${owner} is ignored.`);
  }
}

function checkOccurrences(element: XmlElement, spec: ElementSpec, findings: HeldFindings): void {
  for (const [tag, { required, repeats, spec: child }] of spec.children) {
    const [first, second] = element.all(tag);
    if (second && !repeats) {
      const related = [{ source: findings.source, span: first.name, message: "The first one." }];
      const message = `<${element.tag}> takes only one <${tag}>.`;
      findings.add(ARCH_RULES["arch-repeated"], second.name, message, { related });
    }
    if (first || !required) continue;
    if (
      isMistyped(
        tag,
        element.children.map((other) => other.tag),
        spec.children,
      )
    )
      continue;
    const message = `<${element.tag}> needs <${tag}>. ${child.meaning}`;
    findings.add(ARCH_RULES["arch-missing"], element.name, message);
  }
}

const tagList = (tags: Iterable<string>): string =>
  [...new Set(tags)].map((tag) => `<${tag}>`).join(", ");

function reportStranger(
  child: XmlElement,
  parent: ElementSpec,
  dialect: Dialect,
  findings: HeldFindings,
): void {
  const rule = ARCH_RULES["arch-unknown"];
  const homes = dialect.elements.filter(({ children }) => children.has(child.tag));
  const allowed = `<${parent.tag}> takes ${tagList(parent.children.keys()) || "no elements"}.`;
  if (homes.length > 0) {
    const message = `<${child.tag}> belongs in ${tagList(homes.map(({ tag }) => tag))}. ${allowed}`;
    // A fixed layout counts only when it is asked for, so one that is set aside changes nothing.
    const isSetAside = child.tag === "fixed_layout" && parent === dialect.root;
    findings.add(isSetAside ? asWarning(rule) : rule, child.name, message);
    return;
  }
  const meant = closestTo(child.tag, parent.children.keys());
  // VPR passes over whole sections that it does not know, and other tools keep theirs there.
  const isForeignSection = parent === dialect.root && meant === undefined;
  const message = `${dialect.name} has no element ${quoted(child.tag)}. ${allowed}`;
  findings.unknown(
    isForeignSection ? asWarning(rule) : rule,
    child.name,
    message,
    parent.children.keys(),
  );
}

function checkValue(value: XmlText, type: ValueType, owner: string, findings: HeldFindings): void {
  const rule = ARCH_RULES["arch-bad-value"];
  if (type.kind === "list") {
    for (const item of wordsOf(value, type.item)) checkValue(item, type.of, owner, findings);
  } else if (type.kind === "word" && !type.choices.includes(value.text)) {
    const message = `${owner} is one of ${type.choices.join(", ")}, not ${quoted(value.text)}.`;
    findings.unknown(rule, value, message, type.choices);
  } else if (type.kind === "number" && !fits(value.text, type)) {
    const message = `${owner} takes ${describeNumber(type)}, not ${quoted(value.text)}.`;
    findings.unknown(rule, value, message + numberHint(value.text), type.or ? [type.or] : []);
  }
}

function fits(text: string, { least, most, whole, or }: NumberType): boolean {
  const value = parseDecimal(text);
  if (value === undefined) return text === or;
  return value >= least && value <= most && (!whole || Number.isInteger(value));
}

export function describeNumber({ least, most, whole, unit, or }: NumberType): string {
  const bounds =
    most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` from ${least} up` : "";
  return `a ${whole ? "whole " : ""}number${unit ? ` of ${unit}` : ""}${bounds}${or ? `, or "${or}"` : ""}`;
}
