/** A region has eight processing elements, and one is always spare. */
export const MAX_FLOW_SIZE = 7;

/** Past any of these, input is refused at once. docs/nanofabrics.md lists them for users. */
export const NANO_LIMITS = {
  kernelBytes: 2 ** 20,
  /** Operations and ports. */
  kernelNodes: 2000,
  kernelEdges: 20_000,
  /** Rows, or columns, of a nanoblock. */
  wires: 1000,
  functionsPerBlock: 16,
} as const;
