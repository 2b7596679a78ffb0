/**
 * One layout's misses with so many bad lines, wherever they may lie. Ishihara and Fallah rank sets by
 * their accesses, which only guesses at the harm. Sets miss independently, so all three are exact here.
 */
import { range, sum } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import type { LineMissCounter } from "./line-misses";

export function missesByPosition(
  counter: LineMissCounter,
  addresses: Float64Array,
  badLines: number,
  progress: Progress,
): { best: number; average: number; worst: number } {
  const { sets, ways } = counter.cache;
  const byLost = range(0, Math.min(ways, badLines) + 1).map((lost) =>
    counter.bySet(addresses, ways - lost),
  );
  const extreme = (sign: 1 | -1): number => {
    // By the number of bad lines among the sets so far.
    const least = new Float64Array(badLines + 1).fill(Infinity, 1);
    for (let set = 0; set < sets; set++) {
      progress(set / sets);
      for (let lines = badLines; lines >= 0; lines--) {
        let total = Infinity;
        for (let lost = 0; lost < byLost.length && lost <= lines; lost++)
          total = Math.min(total, least[lines - lost] + sign * byLost[lost][set]);
        least[lines] = total;
      }
    }
    return sign * least[badLines];
  };
  const chances = lossChances(sets * ways, ways, badLines);
  const average = sum(byLost.map((misses, lost) => chances[lost] * sum(misses)));
  return { best: extreme(1), average, worst: extreme(-1) };
}

/** The chance that one set has each number of the bad lines, by looking at its ways in turn. */
function lossChances(lines: number, ways: number, badLines: number): number[] {
  let chances = [1];
  for (let seen = 0; seen < ways; seen++) {
    const nextIsBad = (lost: number): number => (badLines - lost) / (lines - seen);
    chances = [...chances, 0].map(
      (chance, lost, all) =>
        chance * (1 - nextIsBad(lost)) + (all[lost - 1] ?? 0) * nextIsBad(lost - 1),
    );
  }
  return chances;
}
