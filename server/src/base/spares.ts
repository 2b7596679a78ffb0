/**
 * The rule for spares (He and Jacome 2006, Section 6): parts fail independently, and any good
 * part can stand in for any other. It works with chances of failure, since yields near 1 lose digits.
 */

/** The chance that fewer than `need` of `total` parts are good. */
export function shortfallChance(need: number, total: number, badChance: number): number {
  if (need <= 0) return 0;
  if (total < need || badChance >= 1) return 1;
  if (badChance <= 0) return 0;
  // Each term is kept as a logarithm: the first ones underflow long before the tail does.
  const logOdds = Math.log1p(-badChance) - Math.log(badChance);
  let logTerm = total * Math.log(badChance);
  let chance = 0;
  for (let good = 0; good < need; good++) {
    chance += Math.exp(logTerm);
    logTerm += logOdds + Math.log((total - good) / (good + 1));
  }
  return Math.min(1, chance);
}

/** The fewest parts whose shortfall has at most the chance `failure`, or `Infinity` if none do. */
export function leastTotal(need: number, badChance: number, failure: number): number {
  // Rounding must not cost a part where the two chances are equal, as 0.1 × 0.1 and 0.01 are.
  const enough = (total: number): boolean =>
    shortfallChance(need, total, badChance) <= failure * (1 + 1e-12);
  if (enough(need)) return need;
  if (failure <= 0 || badChance >= 1) return Infinity;
  let tooFew = need;
  let plenty = need + 1;
  while (!enough(plenty)) {
    [tooFew, plenty] = [plenty, 2 * plenty];
    if (plenty > Number.MAX_SAFE_INTEGER) return Infinity;
  }
  while (plenty - tooFew > 1) {
    const middle = tooFew + Math.floor((plenty - tooFew) / 2);
    if (enough(middle)) plenty = middle;
    else tooFew = middle;
  }
  return plenty;
}
