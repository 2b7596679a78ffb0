/** What every repair scheme is to the comparison, the simulator and the picture. */
import type { CacheDescription } from "../../formats/memory/cache-description";
import type { SchemeName } from "../../protocol/memory";
import type { FaultMap } from "./fault-map";
import type { CacheModel } from "./simulator/cache-model";

export const NO_FRAME = -1;

/**
 * One chip's cache after a scheme has done its work. A frame is a place for one block of memory,
 * numbered as the blocks of the array are, though its cells may lie elsewhere.
 */
export interface RepairedCache {
  /** Whether every address that the chip may use can be cached. */
  readonly works: boolean;
  /** In the sets that are in use. A half frame counts a half. */
  readonly usableBlocks: number;
  /** The page covers or groups of ways that were given up. */
  readonly lost?: readonly number[];
  /** What an access to this set finds in this way, or `NO_FRAME`. */
  frameAt(set: number, way: number): number;
  /** The cell of the array that holds this cell of a frame. */
  cellOf(frame: number, cell: number): number;
  /** An empty cache to run a trace on, where whole frames under the cache's own rule will not do. */
  model?(): CacheModel;
}

export interface ClosedForm {
  readonly yield: number;
  readonly capacity?: number;
  /** The chance of losing each number of page covers or groups of ways. */
  readonly grades?: readonly number[];
  readonly isOptimistic?: boolean;
}

/** Bits beyond the plain cache's, by what they are for. */
export type StorageCost = Readonly<Record<string, number>>;

export interface RepairScheme {
  readonly name: SchemeName;
  readonly summary: string;
  /** What it adds to a hit. */
  readonly hitCycles?: number;
  /** It takes for granted that tags are built of cells that do not fail. */
  readonly hasSoundTags?: boolean;
  readonly needsPcs?: boolean;
  readonly usesSpareLines?: boolean;
  /** Why it cannot apply to this cache. Nothing below may be asked of such a cache. */
  obstacle?(cache: CacheDescription): string | undefined;
  storage(cache: CacheDescription): StorageCost;
  /** In memory cells, where it is not just the storage. */
  addedArea?(cache: CacheDescription): number;
  repair(faults: FaultMap): RepairedCache;
  /** With sound wires. */
  closedForm?(cache: CacheDescription, rate: number): ClosedForm | undefined;
}
