import { quantile } from "../../base/statistics";
import type { DefectLevel } from "../../engine/chip/chip";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { LadderOptions } from "../../engine/cya/luts/ladder";
import type { SurvivalReport, YieldReport } from "../../protocol/reports";
import { FullKnowledgeSimulator } from "./full-knowledge-simulator";
import { LogicSimulator } from "./logic-simulator";
import { ChipSimulator, levelValue, type YieldConditions } from "./simulator";

/** The search ends within about 1% of the level. */
const HALVINGS = 7;
const RANGE = 2 ** 20;

/**
 * For one chip at a time: the highest rate or density at which it still loads, found by doubling
 * or halving the first level until the outcome changes, and then by bisection.
 */
export function highestSurvived(
  bitstream: Bitstream,
  conditions: YieldConditions,
  repair?: LadderOptions | YieldReport["loader"],
): (chip: number) => number {
  const isRate = "rate" in conditions.levels[0];
  const levelAt = (value: number): DefectLevel => (isRate ? { rate: value } : { density: value });
  const start = levelValue(conditions.levels[0]) || 1;
  const ceiling = isRate ? 1 : start * RANGE;
  const trialOf = chipTrials(bitstream, { ...conditions, levels: [levelAt(ceiling)] }, repair);

  return (chip) => {
    const works = trialOf(chip);
    const survives = (value: number): boolean => works(levelAt(value));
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

function chipTrials(
  bitstream: Bitstream,
  conditions: YieldConditions,
  repair?: LadderOptions | YieldReport["loader"],
): (chip: number) => (level: DefectLevel) => boolean {
  if (repair === "fullKnowledge") {
    const knowing = new FullKnowledgeSimulator(bitstream, conditions);
    return (chip) => (level) => knowing.works(chip, level);
  }
  if (typeof repair === "object") {
    const logic = new LogicSimulator(bitstream, conditions, repair);
    return (chip) => (level) => logic.map(chip, level).stranded === undefined;
  }
  const simulator = new ChipSimulator(bitstream, conditions);
  return (chip) => {
    const hits = simulator.targets.hitsOn(conditions.seed, chip);
    return (level) => !simulator.load(chip, level, hits).failure;
  };
}

export function survivalReport(level: DefectLevel, byChip: readonly number[]): SurvivalReport {
  const [lowest, lowerQuartile, median, upperQuartile, highest] = [0, 0.25, 0.5, 0.75, 1].map(
    (share) => quantile(byChip, share),
  );
  const unit = "rate" in level ? "rate" : "density";
  return { unit, lowest, lowerQuartile, median, upperQuartile, highest, byChip };
}
