/** Spare rows and columns, given out in each sub-array so that they mend the most faulty cells. */
import { largest, range, sum } from "../../base/arrays";
import { groupBy } from "../../base/group";
import { mix } from "../../base/random";
import { allBlocks, cellsPerBlock, type FaultMap, WHOLE_BLOCK } from "./fault-map";
import type { RepairedCache } from "./scheme";
import { ownCells } from "./spare-sets";
import { spareCells, subarrayGrid } from "./subarrays";

/** In place of a column: a whole block, which only a row can mend. */
const MANY_COLUMNS = -1;
/** Columns looked at in one sub-array, after which the best choice so far stands. */
const SEARCH_STEPS = 2_000_000;

export interface LineFault {
  readonly row: number;
  readonly column: number;
}

export interface ChosenLines {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/**
 * Branch and bound over the rows; for given rows, the fullest columns are best. Ties go by a hash of
 * the line, as a rule such as "lowest first" would crowd what is left into the last page covers.
 */
export function chooseLines(
  faults: readonly LineFault[],
  spareRows: number,
  spareColumns: number,
  salt = 0,
): ChosenLines {
  const byTie = (a: number, b: number): number => mix(salt, a) - mix(salt, b);
  const rows = [...groupBy(faults, ({ row }) => row)].sort(
    ([a, inA], [b, inB]) => inB.length - inA.length || byTie(a, b),
  );
  const inColumn = new Int32Array(1 + largest(faults.map(({ column }) => column)));
  const count = (some: readonly LineFault[], change: number): void => {
    for (const { column } of some) if (column !== MANY_COLUMNS) inColumn[column] += change;
  };
  count(faults, 1);
  const left = (column: number): number => inColumn[column];
  const allColumns = [...new Set(faults.map(({ column }) => column))].filter(
    (column) => column !== MANY_COLUMNS,
  );
  const fullestColumns = (): number[] => {
    const fullest: number[] = [];
    for (const column of allColumns) {
      let at = fullest.length;
      while (at > 0 && (left(fullest[at - 1]) - left(column) || byTie(column, fullest[at - 1])) < 0)
        at--;
      if (at === spareColumns || left(column) === 0) continue;
      fullest.splice(at, 0, column);
      fullest.splice(spareColumns);
    }
    return fullest;
  };

  let best = { rows: [] as number[], columns: [] as number[], mended: -1 };
  let steps = 0;
  const extend = (chosen: number[], from: number, byRows: number): void => {
    const columns = fullestColumns();
    const mended = byRows + sum(columns.map(left));
    if (mended > best.mended) best = { rows: chosen, columns, mended };
    steps += allColumns.length;
    for (let at = from; at < rows.length && steps < SEARCH_STEPS; at++) {
      const next = rows.slice(at, at + spareRows - chosen.length);
      const most = mended + sum(next.map(([, inRow]) => inRow.length));
      if (Math.min(most, faults.length) <= best.mended) return;
      const [row, inRow] = rows[at];
      count(inRow, -1);
      extend([...chosen, row], at + 1, byRows + inRow.length);
      count(inRow, 1);
    }
  };
  extend([], 0, 0);
  return best;
}

export interface MendedArray {
  /** The blocks that still have a fault, some of them more than once. */
  readonly badBlocks: Iterable<number>;
  /** The spares' cells are numbered after the array's: by sub-array, and rows before columns. */
  readonly cellOf: RepairedCache["cellOf"];
}

export function mendWithSpareLines({ cache, blocks, cells, badSpares }: FaultMap): MendedArray {
  const { sets, ways, subarrayWays, spareRows, spareColumns } = cache;
  const grid = subarrayGrid(cache);
  const blockCells = cellsPerBlock(cache);
  const locate = (block: number, cell: number): LineFault & { subarray: number; block: number } => {
    const [set, way] = [Math.floor(block / ways), block % ways];
    return {
      block,
      subarray: Math.floor(set / grid.rows) * grid.across + Math.floor(way / subarrayWays),
      row: set % grid.rows,
      column: cell === WHOLE_BLOCK ? MANY_COLUMNS : (way % subarrayWays) * blockCells + cell,
    };
  };
  const badIn = groupBy(badSpares, ({ subarray }) => subarray);
  const sound = (subarray: number, kind: string, spares: number): number[] =>
    range(0, spares).filter(
      (spare) => !badIn.get(subarray)?.some((bad) => bad.kind === kind && bad.spare === spare),
    );

  const inUse = blocks.subarray(0, blocks.findLastIndex((block) => block < sets * ways) + 1);
  if (spareRows + spareColumns === 0) return { badBlocks: inUse, cellOf: ownCells(cache) };
  const located = range(0, inUse.length).map((at) => locate(blocks[at], cells[at]));
  const badBlocks: number[] = [];
  const used = new Map<number, { chosen: ChosenLines; spares: ChosenLines }>();
  for (const [subarray, faults] of groupBy(located, ({ subarray }) => subarray)) {
    const spares = {
      rows: sound(subarray, "row", spareRows),
      columns: sound(subarray, "column", spareColumns),
    };
    const chosen = chooseLines(faults, spares.rows.length, spares.columns.length, subarray);
    used.set(subarray, { chosen, spares });
    for (const { block, row, column } of faults)
      if (!chosen.rows.includes(row) && !chosen.columns.includes(column)) badBlocks.push(block);
  }

  const cellOf = (frame: number, cell: number): number => {
    const { subarray, row, column } = locate(frame, cell);
    const { chosen, spares } = used.get(subarray) ?? {};
    const first = allBlocks(cache) * blockCells + subarray * spareCells(cache);
    const spareRow = spares?.rows[chosen?.rows.indexOf(row) ?? -1];
    const spareColumn = spares?.columns[chosen?.columns.indexOf(column) ?? -1];
    if (spareRow !== undefined) return first + spareRow * grid.columns + column;
    if (spareColumn === undefined) return frame * blockCells + cell;
    return first + spareRows * grid.columns + spareColumn * grid.rows + row;
  };
  return { badBlocks, cellOf };
}
