import { range } from "../server/src/base/arrays";
import { Random } from "../server/src/base/random";

const [PADS, DEPTH, LUT_SIZE] = [200, 12, 4];
const READERS_TRIED = 200;
/** The share of connections longer than d falls as d to this power: a Rent exponent of about 0.6. */
const LENGTH_EXPONENT = -1.8;

/**
 * A circuit with the locality of a real one. Its LUTs lie on a square and read others from near by.
 * Each has a level and reads only lower ones, and those of level 0 are registered and read any.
 */
export function generatedBlif(luts: number): string {
  const random = new Random(1);
  const side = Math.ceil(Math.sqrt(luts));
  const levels = range(0, luts).map(() => random.below(DEPTH));
  const near = (lut: number): number => {
    const [distance, angle] = [
      3 * (1 - random.unit()) ** (1 / LENGTH_EXPONENT) - 2,
      2 * Math.PI * random.unit(),
    ];
    const x = Math.round((lut % side) + distance * Math.cos(angle));
    const y = Math.round(Math.floor(lut / side) + distance * Math.sin(angle));
    return x < 0 || x >= side ? -1 : y * side + x;
  };
  const unread = new Set(range(0, luts));
  const sources = levels.map((level, lut) => {
    const chosen = new Set<number>();
    while (chosen.size < LUT_SIZE - 1) {
      const other = near(lut);
      if (other !== lut && levels[other] < (level || DEPTH)) chosen.add(other);
    }
    for (const other of chosen) unread.delete(other);
    return [...chosen];
  });
  // What nothing reads would be swept away, so it gets the free input of a LUT close by.
  const outputs = new Set(range(0, PADS).map(() => random.below(luts)));
  for (const lut of [...unread].sort((a, b) => levels[b] - levels[a])) {
    const canRead = (other: number): boolean =>
      other !== lut &&
      (levels[other] === 0 || levels[other] > levels[lut]) &&
      sources[other].length < LUT_SIZE;
    for (let tries = 0; tries < READERS_TRIED; tries++) {
      const reader = near(lut);
      if (!canRead(reader)) continue;
      sources[reader].push(lut);
      break;
    }
  }

  const lines = [
    ".model generated",
    `.inputs clk ${range(0, PADS)
      .map((pad) => `i${pad}`)
      .join(" ")}`,
    `.outputs ${[...outputs].map((lut) => `n${lut}`).join(" ")}`,
  ];
  let pads = 0;
  sources.forEach((from, lut) => {
    const reads = from.map((other) => `n${other}`);
    if (reads.length < LUT_SIZE && pads < (PADS * lut) / luts) reads.push(`i${pads++}`);
    if (levels[lut] === 0) lines.push(`.latch d${lut} n${lut} re clk 0`);
    lines.push(
      `.names ${reads.join(" ")} ${levels[lut] === 0 ? "d" : "n"}${lut}`,
      `${"0".repeat(reads.length)} 1`,
      `${"1".repeat(reads.length)} 1`,
    );
  });
  return `${lines.join("\n")}\n.end\n`;
}
