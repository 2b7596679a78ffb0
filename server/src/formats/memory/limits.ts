/** Past any of these, input is refused. docs/memory.md lists them for users. */
export const MEMORY_LIMITS = {
  blocks: 2 ** 22,
  ways: 64,
  blockBytes: 1024,
  spareSets: 4096,
  /** Rows of one sub-array, and columns likewise. */
  spareLines: 16,
  /** Expected on one simulated chip. */
  faultyCells: 20_000_000,
  /** In one pass over a trace, and the blocks of all of them. */
  simulatedCaches: 20_000,
  simulatedBlocks: 2 ** 25,
  /** Of a text trace. */
  lineLength: 65_536,
  accessBytes: 65_535,
  /** Reserved ones, in a file. */
  listedFrames: 20_000_000,
  functions: 20_000,
  /** Stays within one function, of a trace that code is placed for. */
  visits: 20_000_000,
} as const;
