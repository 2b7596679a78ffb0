/**
 * The faults of one chip's cache.
 *
 * Block `set * ways + way` has its data cells first and then its tag's; spare sets follow the others.
 * Cell `c` of block `b` is cell `b * cellsPerBlock + c` of the whole array.
 */
import type { CacheDescription } from "../../formats/memory/cache-description";
import { type CacheFault, faultName } from "../../formats/memory/fault-list";

/** In place of a cell: every cell of the block. */
export const WHOLE_BLOCK = -1;

export function dataBits({ blockBytes }: CacheDescription): number {
  return 8 * blockBytes;
}

export function cellsPerBlock(cache: CacheDescription): number {
  return dataBits(cache) + cache.tagBits;
}

/** With those of the spare sets. */
export function allBlocks({ sets, spareSets, ways }: CacheDescription): number {
  return (sets + spareSets) * ways;
}

/** The chance that at least one of so many cells is faulty. */
export function anyFaultChance(rate: number, cells: number): number {
  return cells === 0 ? 0 : -Math.expm1(cells * Math.log1p(-rate));
}

export type SpareFault = Extract<CacheFault, { spare: number }>;

export class FaultMap {
  private knownTags?: Uint8Array;
  private readonly knownParts: Int32Array[] = [];

  /** Fault `i` is cell `cells[i]` of block `blocks[i]`. They are sorted, and none is implied by another. */
  constructor(
    readonly cache: CacheDescription,
    readonly blocks: Int32Array,
    readonly cells: Int32Array,
    readonly badSpares: readonly SpareFault[],
  ) {}

  /** 1 for each block with any fault. */
  badBlocks(): Uint8Array {
    const bad = new Uint8Array(allBlocks(this.cache));
    for (const block of this.blocks) bad[block] = 1;
    return bad;
  }

  /** This and the next are kept for the other schemes, so nothing may write to them. */
  badTags(): Uint8Array {
    if (this.knownTags) return this.knownTags;
    const { cache, blocks, cells } = this;
    const bad = new Uint8Array(allBlocks(cache));
    const firstTagCell = dataBits(cache);
    for (let at = 0; at < blocks.length; at++)
      if (cells[at] === WHOLE_BLOCK || cells[at] >= firstTagCell) bad[blocks[at]] = 1;
    return (this.knownTags = bad);
  }

  /** For each block, a bit for each of up to 32 equal parts of its data that has a fault. */
  badParts(parts: number): Int32Array {
    if (this.knownParts[parts]) return this.knownParts[parts];
    const { cache, blocks, cells } = this;
    const bad = new Int32Array(allBlocks(cache));
    const partBits = dataBits(cache) / parts;
    const allParts = -1 >>> (32 - parts);
    for (let at = 0; at < blocks.length; at++) {
      const part = Math.floor(cells[at] / partBits);
      if (part < parts) bad[blocks[at]] |= cells[at] === WHOLE_BLOCK ? allParts : 1 << part;
    }
    return (this.knownParts[parts] = bad);
  }

  /** As a `.faults` file lists them. */
  names(): string[] {
    const { cache, blocks, cells, badSpares } = this;
    const inBlocks = Array.from(blocks, (block, at) => {
      const place = { set: Math.floor(block / cache.ways), way: block % cache.ways };
      const tagBit = cells[at] - dataBits(cache);
      if (cells[at] === WHOLE_BLOCK) return faultName({ kind: "block", ...place });
      return tagBit < 0
        ? faultName({ kind: "data", ...place, bit: cells[at] })
        : faultName({ kind: "tag", ...place, bit: tagBit });
    });
    return [...inBlocks, ...badSpares.map(faultName)];
  }
}

/** Takes faults in any order, and more than once. */
export class FaultMapBuilder {
  private readonly keys: number[] = [];
  private readonly stride: number;
  readonly badSpares: SpareFault[] = [];

  constructor(private readonly cache: CacheDescription) {
    this.stride = cellsPerBlock(cache) + 1;
  }

  add(block: number, cell: number): void {
    this.keys.push(block * this.stride + cell + 1);
  }

  build(): FaultMap {
    const keys = Float64Array.from(this.keys).sort();
    const blocks = new Int32Array(keys.length);
    const cells = new Int32Array(keys.length);
    let kept = 0;
    for (const key of keys) {
      const block = Math.floor(key / this.stride);
      const cell = key - block * this.stride - 1;
      const isSameBlock = kept > 0 && blocks[kept - 1] === block;
      if (isSameBlock && (cells[kept - 1] === cell || cells[kept - 1] === WHOLE_BLOCK)) continue;
      blocks[kept] = block;
      cells[kept++] = cell;
    }
    const { cache, badSpares } = this;
    return new FaultMap(cache, blocks.subarray(0, kept), cells.subarray(0, kept), badSpares);
  }
}

/** Each fault must lie inside the cache. */
export function faultMapOf(cache: CacheDescription, faults: readonly CacheFault[]): FaultMap {
  const builder = new FaultMapBuilder(cache);
  for (const fault of faults) {
    if ("spare" in fault) builder.badSpares.push(fault);
    else {
      const first = fault.kind === "tag" ? dataBits(cache) : 0;
      const cell = "bit" in fault ? first + fault.bit : WHOLE_BLOCK;
      builder.add(fault.set * cache.ways + fault.way, cell);
    }
  }
  return builder.build();
}
