/** Bit m of a truth table is the output when input i has the value of bit i of m. */

export function tableOf(inputs: number, outputFor: (minterm: number) => boolean): bigint {
  let table = 0n;
  for (let first = 0; first < 2 ** inputs; first += 16) {
    let word = 0;
    for (let bit = Math.min(16, 2 ** inputs) - 1; bit >= 0; bit--)
      word = (word << 1) | (outputFor(first + bit) ? 1 : 0);
    table |= BigInt(word) << BigInt(first);
  }
  return table;
}

export function outputAt(table: bigint, minterm: number): boolean {
  return ((table >> BigInt(minterm)) & 1n) === 1n;
}

const columns: bigint[][] = [];

/** The table of the function that just repeats one of its inputs. */
export function column(inputs: number, input: number): bigint {
  return ((columns[inputs] ??= [])[input] ??= tableOf(
    inputs,
    (minterm) => ((minterm >> input) & 1) === 1,
  ));
}

/** `rows` are in BLIF's notation, and give `value`. */
export function tableOfCover(inputs: number, rows: readonly string[], value: 0 | 1): bigint {
  const all = (1n << BigInt(2 ** inputs)) - 1n;
  let covered = 0n;
  for (const row of rows) {
    let cube = all;
    for (let input = 0; input < inputs; input++) {
      if (row[input] !== "-")
        cube &= row[input] === "1" ? column(inputs, input) : ~column(inputs, input);
    }
    covered |= cube;
  }
  return value === 1 ? covered : all & ~covered;
}

export function dependsOn(table: bigint, inputs: number, input: number): boolean {
  const high = column(inputs, input);
  return (table & high) >> BigInt(2 ** input) !== (table & ~high);
}

/** Rows for the on-set, each grown until none of its inputs can be left out. */
export function coverOf(table: bigint, inputs: number): string[] {
  const rows: string[] = [];
  let left = table;
  for (let minterm = 0; left !== 0n; minterm++) {
    if (!outputAt(left, minterm)) continue;
    const row = Array.from({ length: inputs }, (_, input) => String((minterm >> input) & 1));
    let cube = 1n << BigInt(minterm);
    for (let input = 0; input < inputs; input++) {
      const shift = BigInt(2 ** input);
      const grown = cube | (row[input] === "1" ? cube >> shift : cube << shift);
      if ((grown & ~table) === 0n) [cube, row[input]] = [grown, "-"];
    }
    left &= ~cube;
    rows.push(row.join(""));
  }
  return rows;
}
