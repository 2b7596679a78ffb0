/** Outline, hovers and completion for a JSON file whose whole shape one schema states. */
import { findNodeAtOffset, getLocation, getNodePath, type JSONPath, type Node } from "jsonc-parser";
import * as z from "zod";
import { Findings } from "../../../formats/findings";
import { choicesOf, describeShape, required } from "../../../formats/json-shape";
import { parseJsonObject, spanOfNode } from "../../../formats/project/json";
import { code } from "../markdown";
import {
  type LanguageSupport,
  lineContext,
  type OutlineItem,
  perSource,
  type Suggestion,
} from "./support";

export const jsonRootOf = perSource((source) => parseJsonObject(new Findings(source)));

function shapeAt(shape: z.ZodType | undefined, path: JSONPath): z.ZodType | undefined {
  if (!shape || path.length === 0) return shape;
  const inner = required(shape);
  if (inner instanceof z.ZodArray) return shapeAt(inner.element as z.ZodType, path.slice(1));
  const fields =
    inner instanceof z.ZodObject
      ? new Map<unknown, z.ZodType>(Object.entries(inner.shape))
      : undefined;
  return shapeAt(fields?.get(path[0]), path.slice(1));
}

function describe(key: string, field: z.ZodType | undefined): string | undefined {
  const inner = field && required(field);
  const meaning = field?.description ?? inner?.description;
  if (!inner || !meaning) return undefined;
  const takes =
    inner instanceof z.ZodNumber || inner instanceof z.ZodEnum
      ? `\n\nTakes ${describeShape(inner)}.`
      : "";
  return `**${code(key)}** · ${meaning}${takes}`;
}

function outlineOf(object: Node | undefined): OutlineItem[] {
  const properties = object?.type === "object" ? (object.children ?? []) : [];
  return properties.map((property) => {
    const [key, value] = property.children ?? [];
    const spans = { span: spanOfNode(property), nameSpan: spanOfNode(key) };
    return {
      name: String(key.value) || '""',
      kind: "property",
      ...spans,
      children: outlineOf(value),
    };
  });
}

export function shapedJsonSupport(
  shape: z.ZodObject,
): Required<Pick<LanguageSupport, "outline" | "explain" | "complete">> {
  return {
    outline: (source) => outlineOf(jsonRootOf(source)),

    explain(source, offset) {
      const root = jsonRootOf(source);
      const node = root && findNodeAtOffset(root, offset);
      if (node?.parent?.type !== "property" || node.type === "object" || node.type === "array")
        return undefined;
      const path = getNodePath(node);
      const markdown = describe(String(path.at(-1)), shapeAt(shape, path));
      return markdown ? { span: spanOfNode(node), markdown } : undefined;
    },

    complete(source, offset) {
      const { isAtPropertyKey, path } = getLocation(source.text, offset);
      const { word } = lineContext(source, offset, /[\s:,{}[\]]/);
      const found = shapeAt(shape, isAtPropertyKey ? path.slice(0, -1) : path);
      const inner = found && required(found);
      const suggestions: Suggestion[] =
        inner instanceof z.ZodObject && isAtPropertyKey
          ? Object.entries<z.ZodType>(inner.shape).map(([key, field]) => ({
              label: JSON.stringify(key),
              kind: "property",
              documentation: describe(key, field),
            }))
          : (inner ? choicesOf(inner) : []).map((choice) => ({
              label: JSON.stringify(choice),
              kind: "value",
            }));
      return { span: word, suggestions };
    },
  };
}
