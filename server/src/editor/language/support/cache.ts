import { findNodeAtOffset, getLocation, getNodePath } from "jsonc-parser";
import * as z from "zod";
import { count, percent } from "../../../base/wording";
import { overheadBits, relativeArea, REPAIR_SCHEMES } from "../../../engine/memory/all-schemes";
import { anyFaultChance, cellsPerBlock } from "../../../engine/memory/fault-map";
import { subarrayGrid } from "../../../engine/memory/subarrays";
import { Findings } from "../../../formats/findings";
import {
  type CacheDescription,
  parseCacheDescription,
} from "../../../formats/memory/cache-description";
import { CACHE_SETTINGS, settingsInside } from "../../../formats/memory/cache-schema";
import { parseJsonObject, spanOfNode } from "../../../formats/project/json";
import { code } from "../markdown";
import { type LanguageSupport, lineContext, perSource } from "./support";

const treeOf = perSource((source) => parseJsonObject(new Findings(source)));
const cacheOf = perSource((source) => parseCacheDescription(source).value);

function settingAt(path: readonly (string | number)[]): z.ZodType | undefined {
  let setting: z.ZodType | undefined = CACHE_SETTINGS;
  for (const key of path) {
    const inside: Record<string, z.ZodType> = (setting && settingsInside(setting)) ?? {};
    setting = Object.hasOwn(inside, key) ? inside[key] : undefined;
  }
  return setting;
}

function choicesOf(setting: z.core.$ZodType | undefined): readonly unknown[] {
  if (setting instanceof z.ZodEnum) return setting.options;
  if (setting instanceof z.ZodBoolean) return [true, false];
  return setting instanceof z.ZodDefault || setting instanceof z.ZodOptional
    ? choicesOf(setting.unwrap())
    : [];
}

function costsOfSchemes(cache: CacheDescription, only?: string): string {
  const rows = REPAIR_SCHEMES.filter(({ name }) => only === undefined || name === only).map(
    (scheme) => {
      const bits = (): string => count(overheadBits(scheme, cache), "bit");
      const cost =
        scheme.obstacle?.(cache) ??
        `${bits()}, ${percent(relativeArea(scheme, cache) - 1)} more area`;
      return `| ${code(scheme.name)} | ${scheme.summary} | ${cost} |`;
    },
  );
  return ["| Scheme | What it does | Cost here |", "|---|---|---|", ...rows].join("\n");
}

/** What follows from a setting, in this cache. */
function consequences(
  cache: CacheDescription,
  [key, inner]: readonly (string | number)[],
): string | undefined {
  const { sets, ways, tagBits, rate, subarrays } = cache;
  const cells = cellsPerBlock(cache);
  switch (key) {
    case "size":
    case "ways":
    case "blockBytes":
    case "tagBits":
      return `${count(sets, "set")} and ${count(sets * ways, "block")}, with ${tagBits}-bit tags: ${count(sets * ways * cells, "cell")}.`;
    case "rate": {
      const bad = anyFaultChance(rate, cells);
      const some = (value: number): string =>
        Number(value.toPrecision(3)).toLocaleString("en-US", { maximumSignificantDigits: 3 });
      return `A chip has about ${some(bad * sets * ways)} bad blocks (${percent(bad)}), and ${some(bad ** ways * sets)} sets without a good one.`;
    }
    case "subarrays":
    case "subarrayWays":
    case "spareRows":
    case "spareColumns": {
      const { across, rows, columns } = subarrayGrid(cache);
      return `${count(subarrays, "sub-array")}, ${across} across the ways, of ${count(rows, "row")} and ${count(columns, "column")}.`;
    }
    case "schemes":
      return costsOfSchemes(cache, inner?.toString());
    default:
      return undefined;
  }
}

export const CACHE: LanguageSupport = {
  outline: (source) =>
    (treeOf(source)?.children ?? []).flatMap((property) =>
      (property.children ?? []).slice(0, 1).map((key) => ({
        name: String(key.value) || '""',
        kind: "property",
        span: spanOfNode(property),
        nameSpan: spanOfNode(key),
      })),
    ),

  explain(source, offset) {
    const tree = treeOf(source);
    const node = tree && findNodeAtOffset(tree, offset);
    if (node?.parent?.type !== "property" || node.type === "object") return undefined;
    const path = getNodePath(node);
    const meaning = settingAt(path)?.description;
    if (meaning === undefined) return undefined;
    const cache = cacheOf(source);
    const parts = [
      `**${code(String(path.at(-1)))}** · ${meaning}`,
      (cache && consequences(cache, path)) ?? [],
    ];
    return { span: spanOfNode(node), markdown: parts.flat().join("\n\n") };
  },

  complete(source, offset) {
    const { isAtPropertyKey, path } = getLocation(source.text, offset);
    const { word } = lineContext(source, offset, /[\s:,{}[\]]/);
    const section = settingAt(path.slice(0, -1));
    const suggestions = isAtPropertyKey
      ? Object.entries((section && settingsInside(section)) ?? {}).map(
          ([key, { description }]) => ({
            label: JSON.stringify(key),
            kind: "property" as const,
            documentation: description,
          }),
        )
      : choicesOf(settingAt(path)).map((choice) => ({
          label: JSON.stringify(choice),
          kind: "value" as const,
        }));
    return { span: word, suggestions };
  },
};
