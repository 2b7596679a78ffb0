import { Random } from "../../server/src/base/random";

/** y = NAND(a, b), as the OR of the two complements, and q stores it. In version 1, which must stay readable. */
export const NAND_GRID = `cya-nanogrid 1
model nand
grid 4
rows 4
columns 4
complements dual
input a - x0y0.r0
input b - x0y2.c0
input clk - -
output y x3y3.c0
latch q - - x1y1.r0 0 rising clk input
switch x0y0.r0 x1y1.c0
switch x0y2.c0 x1y1.r1
diode x1y1.r1 x1y1.c1
diode x1y1.c0 x1y1.r0
diode x1y1.c1 x1y1.r0
switch x1y1.r0 x2y2.c0
diode x2y2.c0 x2y2.r0
switch x2y2.r0 x3y3.c0
end
`;

/** A kernel in which each operation reads up to two of the `reach` before it. */
export function randomKernel(operations: number, seed: number, reach = 8): string {
  const random = new Random(seed);
  const lines = Array.from({ length: operations }, (_, at) => [
    `n${at} [label = add];`,
    ...Array.from(
      { length: at === 0 ? 0 : random.below(3) },
      () => `n${at - 1 - random.below(Math.min(at, reach))} -> n${at};`,
    ),
  ]);
  return ["digraph k {", ...lines.flat(), "}"].join("\n");
}

/** A circuit of five inputs, with random functions of up to four. */
export function randomBlif(functions: number, seed: number): string {
  const random = new Random(seed);
  const nets = ["a", "b", "c", "d", "e"];
  const lines = [];
  for (let at = 0; at < functions; at++) {
    const inputs = random.shuffle([...nets]).slice(0, 1 + random.below(4));
    lines.push(`.names ${inputs.join(" ")} f${at}`);
    const always = random.below(2 ** inputs.length);
    for (let row = 0; row < 2 ** inputs.length; row++)
      if (row === always || random.below(5) < 2)
        lines.push(`${row.toString(2).padStart(inputs.length, "0")} 1`);
    nets.push(`f${at}`);
  }
  return [
    ".model m",
    ".inputs a b c d e",
    `.outputs ${nets.slice(-3).join(" ")}`,
    ...lines,
    ".end",
    "",
  ].join("\n");
}
