import { defineRules } from "../base/diagnostic";

/** Past any of these, input is refused at once. docs/limits.md lists them for users. */
export const LIMITS = {
  /** Of a bitstream, also after decompression. */
  fileBytes: 256 * 2 ** 20,
  /** Of any other file that is read whole. */
  sourceBytes: 64 * 2 ** 20,
  /** Of a routing graph, which is streamed. */
  graphBytes: 4 * 2 ** 30,
  lineLength: 4 * 2 ** 20,
  words: 5_000_000,
  /** Of a .arch file. */
  statements: 10_000,
  /** `nodes` are tags, attributes and references. */
  architectureXml: { length: 16 * 2 ** 20, nodes: 500_000 },
  otherXml: { length: 64 * 2 ** 20, nodes: 3_000_000 },
  /** Of a row of a defect map. */
  columns: 20_000,
  models: 100_000,
  /** Of a project or study file. */
  jsonTokens: 100_000,
  /** Lines of a defect map. */
  defects: 1_000_000,
  /** Of JSON, XML and BLIF hierarchy. */
  nesting: 200,
  /** LUTs, latches and instances once the hierarchy is flattened. */
  cells: 1_000_000,
  /** Of all nets together once it is, each with the path of its instance. */
  nameCharacters: 128_000_000,
  lutSize: 8,
  gridSide: 500,
  tracks: 1000,
  alternatives: 256,
  chips: 10_000_000,
  /** Of one kind in one file. Further ones are not listed. */
  diagnostics: 500,
} as const;

export const LIMIT_RULES = defineRules({
  "past-limit": ["error", "The input is larger than one of the stated limits."],
});

export function megabytes(bytes: number): string {
  return `${bytes / 2 ** 20} MB`;
}
