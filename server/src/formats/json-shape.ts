/** Reads a JSON file whose whole shape one schema states, and points at each value that breaks it. */
import { getNodeValue, type Node } from "jsonc-parser";
import * as z from "zod";
import type { Findings } from "./findings";
import { numberHint } from "./numbers";
import {
  checkVersion,
  JSON_RULES,
  parseJsonObject,
  propertiesOf,
  spanOfNode,
} from "./project/json";
import { quoted } from "./suggest";

/** An object with `$schema` and `version` besides its own keys. */
export function versioned<Shape extends z.ZodRawShape>(
  version: number,
  shape: Shape,
): z.ZodObject<Shape & Record<"$schema" | "version", z.ZodOptional>, z.core.$strict> {
  return z.strictObject({
    $schema: z.string().optional(),
    version: z.literal(version).optional().describe("The version of this format."),
    ...shape,
  });
}

export function jsonSchemaOf(title: string, shape: z.ZodType): object {
  return {
    title,
    allowComments: true,
    allowTrailingCommas: true,
    ...z.toJSONSchema(shape, { target: "draft-7", io: "input" }),
  };
}

export function required(shape: z.core.$ZodType): z.ZodType {
  const isWrapped =
    shape instanceof z.ZodOptional ||
    shape instanceof z.ZodDefault ||
    shape instanceof z.ZodPrefault;
  return (isWrapped ? shape.unwrap() : shape) as z.ZodType;
}

/** The values of this shape that have a name. */
export function choicesOf(given: z.core.$ZodType): readonly unknown[] {
  const shape = required(given);
  if (shape instanceof z.ZodEnum) return shape.options;
  if (shape instanceof z.ZodBoolean) return [true, false];
  if (shape instanceof z.ZodArray) return choicesOf(shape.element);
  return shape instanceof z.ZodUnion ? shape.options.flatMap(choicesOf) : [];
}

/** What a single value of this shape may be, in words. */
export function describeShape(given: z.ZodType): string {
  const shape = required(given);
  if (shape instanceof z.ZodEnum) return `one of ${shape.options.join(", ")}`;
  if (shape instanceof z.ZodArray) return "a list, in [ and ]";
  if (shape instanceof z.ZodObject) return "an object, in { and }";
  if (!(shape instanceof z.ZodNumber)) return "text, in quotes";
  const kind = shape.format === "safeint" ? "a whole number" : "a number";
  return `${kind} from ${shape.minValue} to ${shape.maxValue}`;
}

/** `shape` comes from `versioned`. Nothing if the file has an error. */
export function readShaped<Shape extends z.ZodObject>(
  findings: Findings,
  shape: Shape,
): { readonly value: z.output<Shape>; readonly root: Node } | undefined {
  const root = parseJsonObject(findings);
  if (!root) return undefined;
  checkObject(findings, root, shape);
  if (findings.hasErrors) return undefined;
  return { value: shape.parse({ ...getNodeValue(root), version: undefined }), root };
}

function checkObject(findings: Findings, object: Node, { shape }: z.ZodObject): void {
  const fields = Object.entries<z.ZodType>(shape);
  const before = findings.diagnostics.length;
  const properties = propertiesOf(findings, object, Object.keys(shape));
  const missing = fields.filter(
    ([key, field]) => !properties.has(key) && !field.safeParse(undefined).success,
  );
  // A mistyped key is most likely the missing one.
  if (missing.length > 0 && findings.diagnostics.length === before) {
    const keys = missing.map(([key]) => `"${key}"`).join(", ");
    const brace = { start: object.offset, end: object.offset + 1 };
    findings.add(JSON_RULES["bad-setting"], brace, `This needs ${keys}.`);
  }
  for (const [key, field] of fields) {
    const [property, inner] = [properties.get(key), required(field)];
    if (inner instanceof z.ZodLiteral) checkVersion(findings, property, Number(inner.value));
    else if (property) checkValue(findings, property.node, inner);
  }
}

function checkValue(findings: Findings, node: Node, shape: z.ZodType): void {
  if (shape instanceof z.ZodObject && node.type === "object")
    return checkObject(findings, node, shape);
  if (shape instanceof z.ZodArray && node.type === "array") {
    for (const item of node.children ?? []) checkValue(findings, item, required(shape.element));
    return;
  }
  if (shape.safeParse(getNodeValue(node)).success) return;
  const span = spanOfNode(node);
  const text =
    node.type === "string" ? node.value : findings.source.text.slice(span.start, span.end);
  const hint =
    node.type === "string" && shape instanceof z.ZodNumber
      ? numberHint(text) || " Write a number without quotes."
      : "";
  const shown = quoted(String(text).replace(/\s+/g, " "));
  findings.add(
    JSON_RULES["bad-setting"],
    span,
    `Expected ${describeShape(shape)}, not ${shown}.${hint}`,
  );
}
