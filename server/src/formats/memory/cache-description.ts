/** A `*.cache.json` file: one cache, its spares, and the options of the schemes that repair it. */
import { findNodeAtLocation, getNodeValue, type Node } from "jsonc-parser";
import * as z from "zod";
import type { Checked } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import { count } from "../../base/wording";
import { Findings } from "../findings";
import { required } from "../json-shape";
import { numberHint } from "../numbers";
import {
  checkVersion,
  JSON_RULES,
  parseJsonObject,
  propertiesOf,
  spanOfNode,
} from "../project/json";
import { CACHE_SETTINGS, CACHE_VERSION, type CacheSettings } from "./cache-schema";
import { MEMORY_LIMITS } from "./limits";
import { bytesText, isPowerOfTwo } from "./sizes";

export interface CacheShape {
  readonly size: number;
  readonly ways: number;
  readonly blockBytes: number;
}

/** The settings, with every default filled in. `sets` is a power of two. */
export interface CacheDescription extends Readonly<CacheSettings> {
  readonly sets: number;
  readonly tagBits: number;
  readonly subarrayWays: number;
}

const ADDRESS_BITS = 32;
const USUAL_SUBARRAY_WAYS = 4;
const BAD_SETTING = JSON_RULES["bad-setting"];

export function setsOf({ size, ways, blockBytes }: CacheShape): number {
  return size / ways / blockBytes;
}

export function parseCacheDescription(source: Source): Checked<CacheDescription> {
  const findings = new Findings(source);
  const root = parseJsonObject(findings);
  if (root) checkKeys(findings, root, CACHE_SETTINGS);
  if (!root || findings.hasErrors) return findings.checked<CacheDescription>(undefined);

  const { data, error } = CACHE_SETTINGS.safeParse(getNodeValue(root));
  for (const { path, message } of error?.issues ?? []) {
    const keys = path.map(String);
    const node = findNodeAtLocation(root, keys);
    const complaint = node
      ? `"${keys.at(-1)}" takes ${message}.${numberHint(String(node.value))}`
      : `"${keys.at(-1)}" is missing. It takes ${message}.`;
    findings.add(BAD_SETTING, spanAt(root, keys), complaint);
  }
  return findings.checked(data && completed(data, findings, root));
}

function checkKeys(findings: Findings, object: Node, section: z.ZodType): void {
  const inner = required(section);
  if (!(inner instanceof z.ZodObject) || object.type !== "object") return;
  const settings: Record<string, z.ZodType> = inner.shape;
  const properties = propertiesOf(findings, object, Object.keys(settings));
  checkVersion(findings, properties.get("version"), CACHE_VERSION);
  for (const [key, { node }] of properties) checkKeys(findings, node, settings[key]);
}

/** Of a value, or if it is missing, of the brace that opens its section. */
function spanAt(root: Node, keys: string[]): Span {
  const node = findNodeAtLocation(root, keys);
  if (node) return spanOfNode(node);
  const { start } = spanAt(root, keys.slice(0, -1));
  return { start, end: start + 1 };
}

function completed(
  settings: CacheSettings,
  findings: Findings,
  root: Node,
): CacheDescription | undefined {
  const shapes = [
    { keys: ["size"], shape: settings },
    ...Object.entries(settings.firstLevel).map(([side, shape]) => ({
      keys: ["firstLevel", side, "size"],
      shape,
    })),
  ];
  for (const { keys, shape } of shapes) checkShape(findings, spanAt(root, keys), shape);
  if (findings.hasErrors) return undefined;

  const { size, ways, subarrays } = settings;
  const subarrayWays = subarrayWaysOf(settings, subarrays);
  if (subarrayWays === undefined) {
    const cut = settings.subarrayWays ? ` of ${count(settings.subarrayWays, "way")}` : "";
    findings.add(
      BAD_SETTING,
      spanAt(root, [cut ? "subarrayWays" : "subarrays"]),
      `${count(setsOf(settings), "set")} of ${count(ways, "way")} do not divide into ${count(subarrays, "sub-array")}${cut}.`,
    );
    return undefined;
  }
  const tagBits = settings.tagBits ?? Math.max(1, ADDRESS_BITS - Math.log2(size / ways));
  return { ...settings, sets: setsOf(settings), tagBits, subarrayWays };
}

function checkShape(findings: Findings, span: Span, shape: CacheShape): void {
  const { size, ways, blockBytes } = shape;
  const sets = setsOf(shape);
  if (size / blockBytes > MEMORY_LIMITS.blocks) {
    const limit = count(MEMORY_LIMITS.blocks, "block");
    findings.pastLimit(span, `The cache has more than the limit of ${limit}.`);
  } else if (!isPowerOfTwo(sets)) {
    const nearest = 2 ** Math.max(0, Math.round(Math.log2(sets))) * ways * blockBytes;
    findings.add(
      BAD_SETTING,
      span,
      `${count(size, "byte")} in ${count(ways, "way")} of ${blockBytes}-byte blocks make ${count(sets, "set")}, which is no power of two. The nearest size that fits is ${bytesText(nearest)}.`,
    );
  }
}

/** How wide each of so many sub-arrays is, if the cache divides into them. */
export function subarrayWaysOf(
  cache: CacheShape & { readonly subarrayWays?: number },
  subarrays: number,
): number | undefined {
  const { ways, subarrayWays } = cache;
  const widths = subarrayWays
    ? [subarrayWays]
    : [USUAL_SUBARRAY_WAYS, ...Array.from({ length: ways }, (_, fewer) => ways - fewer)];
  return widths.find((width) => {
    const down = subarrays / (ways / width);
    return ways % width === 0 && isPowerOfTwo(down) && down <= setsOf(cache);
  });
}
