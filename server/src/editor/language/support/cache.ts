import { getLocation } from "jsonc-parser";
import { count, percent } from "../../../base/wording";
import { overheadBits, relativeArea, REPAIR_SCHEMES } from "../../../engine/memory/all-schemes";
import { anyFaultChance, cellsPerBlock } from "../../../engine/memory/fault-map";
import { subarrayGrid } from "../../../engine/memory/subarrays";
import {
  type CacheDescription,
  parseCacheDescription,
} from "../../../formats/memory/cache-description";
import { CACHE_SETTINGS } from "../../../formats/memory/cache-schema";
import { code } from "../markdown";
import { shapedJsonSupport } from "./json-shape";
import { type LanguageSupport, perSource } from "./support";

const KEYS = shapedJsonSupport(CACHE_SETTINGS);
const cacheOf = perSource((source) => parseCacheDescription(source).value);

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
  ...KEYS,
  explain(source, offset) {
    const found = KEYS.explain(source, offset);
    const cache = found && cacheOf(source);
    const follows = cache && consequences(cache, getLocation(source.text, offset).path);
    return follows ? { ...found, markdown: `${found.markdown}\n\n${follows}` } : found;
  },
};
