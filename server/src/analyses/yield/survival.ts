import type { DefectLevel } from "../../engine/chip/chip";
import type { Bitstream } from "../../engine/cya/bitstream";
import { ChipSimulator, levelValue, type YieldConditions } from "./simulator";

/** The search ends within about 1% of the level. */
const HALVINGS = 7;
const RANGE = 2 ** 20;

/**
 * For one chip at a time: the highest rate or density at which it still loads, found by doubling
 * or halving the study's level until the outcome changes, and then by bisection.
 */
export function highestSurvived(
  bitstream: Bitstream,
  study: YieldConditions,
): (chip: number) => number {
  const isRate = "rate" in study.levels[0];
  const levelAt = (value: number): DefectLevel => (isRate ? { rate: value } : { density: value });
  const start = levelValue(study.levels[0]) || 1;
  const ceiling = isRate ? 1 : start * RANGE;
  const simulator = new ChipSimulator(bitstream, { ...study, levels: [levelAt(ceiling)] });

  return (chip) => {
    const hits = simulator.targets.hitsOn(study.seed, chip);
    const survives = (value: number): boolean =>
      !simulator.load(chip, levelAt(value), hits).failure;
    let good = start;
    while (!survives(good)) if ((good /= 2) < start / RANGE) return 0;
    while (good < ceiling && survives(Math.min(ceiling, 2 * good)))
      good = Math.min(ceiling, 2 * good);
    let bad = Math.min(ceiling, 2 * good);
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = Math.sqrt(good * bad);
      if (survives(middle)) good = middle;
      else bad = middle;
    }
    return good;
  };
}
