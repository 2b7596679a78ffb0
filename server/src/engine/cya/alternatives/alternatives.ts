import { IntList, range, sharedArray, sharedCopy } from "../../../base/arrays";
import { rowOf, type Rows, RowsBuilder } from "../../../base/rows";
import type { NodeId } from "../../fabric/graph";

export type Path = readonly NodeId[];

/** A list of paths for each connection of one net. */
export type AlternativeLists = readonly (readonly ArrayLike<NodeId>[])[];

/** Lists of paths for a run of connections: those of one net, or of the whole design. */
export interface PathLists {
  /** By connection. Its paths are the rows up to `first[connection + 1]`, in the order to try them. */
  readonly first: Int32Array;
  readonly paths: Rows;
}

/**
 * Makes the alternatives of one net, for each of its connections.
 *
 * Invariant: the result depends on nothing but the design, so nets can be asked for in any order
 * and on any thread. No path uses a resource of another net's base route, and asking for more
 * paths only lengthens the lists.
 */
export interface AlternativeMaker {
  forNet(net: number, limit: number): Path[][];
}

export function alternativeCount({ first }: PathLists, connection: number): number {
  return first[connection + 1] - first[connection];
}

export function alternativesOf(lists: PathLists, connection: number): Int32Array[] {
  return range(lists.first[connection], lists.first[connection + 1]).map((row) =>
    rowOf(lists.paths, row),
  );
}

export function pathListsOf(lists: Iterable<readonly ArrayLike<NodeId>[]>): PathLists {
  const first = new IntList();
  const paths = new RowsBuilder();
  first.push(0);
  for (const list of lists) {
    for (const path of list) paths.add(path);
    first.push(paths.count);
  }
  return { first: sharedCopy(Int32Array, first.view()), paths: paths.finish() };
}

export function joinPathLists(parts: readonly PathLists[]): PathLists {
  return {
    first: joinStarts(parts.map(({ first }) => first)),
    paths: joinRows(parts.map(({ paths }) => paths)),
  };
}

function joinRows(parts: readonly Rows[]): Rows {
  const starts = joinStarts(parts.map(({ starts }) => starts));
  const items = sharedArray(Int32Array, starts[starts.length - 1]);
  let offset = 0;
  for (const part of parts) {
    items.set(part.items, offset);
    offset += part.items.length;
  }
  return { starts, items };
}

function joinStarts(parts: readonly Int32Array[]): Int32Array {
  const joined = new IntList();
  joined.push(0);
  for (const starts of parts) {
    const offset = joined.items[joined.length - 1];
    for (let row = 1; row < starts.length; row++) joined.push(offset + starts[row]);
  }
  return sharedCopy(Int32Array, joined.view());
}

export function isSamePath(a: ArrayLike<NodeId>, b: ArrayLike<NodeId>): boolean {
  if (a.length !== b.length) return false;
  for (let step = a.length - 1; step >= 0; step--) if (a[step] !== b[step]) return false;
  return true;
}
