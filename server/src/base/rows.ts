import { IntList, sharedArray, sharedCopy } from "./arrays";

/** A list of integer lists in two flat arrays. Row r is `items[starts[r]]` up to `starts[r + 1]`. */
export interface Rows {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

export function rowCount(rows: Rows): number {
  return rows.starts.length - 1;
}

export function rowOf(rows: Rows, row: number): Int32Array {
  return rows.items.subarray(rows.starts[row], rows.starts[row + 1]);
}

export class RowsBuilder {
  private readonly starts = new IntList();
  private readonly items = new IntList();

  constructor() {
    this.starts.push(0);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  add(row: ArrayLike<number>): void {
    for (let at = 0; at < row.length; at++) this.items.push(row[at]);
    this.starts.push(this.items.length);
  }

  finish(): Rows {
    return {
      starts: sharedCopy(Int32Array, this.starts.view()),
      items: sharedCopy(Int32Array, this.items.view()),
    };
  }
}

export function rowsOf(lists: Iterable<ArrayLike<number>>): Rows {
  const builder = new RowsBuilder();
  for (const list of lists) builder.add(list);
  return builder.finish();
}

/** Row k lists the positions at which `keys` holds k, in rising order. */
export function groupByKey(keys: ArrayLike<number>, keyCount: number): Rows {
  const starts = sharedArray(Int32Array, keyCount + 1);
  for (let at = 0; at < keys.length; at++) starts[keys[at] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const next = new Int32Array(starts);
  const items = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) items[next[keys[at]]++] = at;
  return { starts, items };
}
