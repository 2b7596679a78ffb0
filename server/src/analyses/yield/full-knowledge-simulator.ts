/** Yield with every defect known. Only the chips that the stored paths cannot repair are routed. */
import { UsageError } from "../../base/diagnostic";
import { hasPlainClusters } from "../../engine/cad/design";
import { type DefectLevel, simulatedChip } from "../../engine/chip/chip";
import type { Bitstream } from "../../engine/cya/bitstream";
import { FullKnowledgeRouter } from "../../engine/cya/full-knowledge";
import { isLutPartKind } from "../../formats/resource-name";
import {
  ChipSimulator,
  countFailure,
  emptyTallies,
  type Tally,
  type YieldConditions,
} from "./simulator";

export class FullKnowledgeSimulator {
  private readonly stored: ChipSimulator;
  private readonly router: FullKnowledgeRouter;

  /** Throws a `UsageError` for a design or a kind of defect that it cannot route around. */
  constructor(
    bitstream: Bitstream,
    private readonly conditions: YieldConditions,
  ) {
    const part = conditions.kinds.find(isLutPartKind);
    if (part)
      throw new UsageError(
        `--loader full-knowledge takes a LUT to work or fail as a whole. For ${part}, use --lut-repair.`,
      );
    if (!hasPlainClusters(bitstream))
      throw new UsageError(
        "--loader full-knowledge routes each chip again, and so needs a design of plain clusters that was routed here.",
      );
    this.stored = new ChipSimulator(bitstream, { ...conditions, uses: [bitstream.limit] });
    this.router = new FullKnowledgeRouter(bitstream);
  }

  works(chip: number, level: DefectLevel): boolean {
    return (
      !this.stored.load(chip, level).failure ||
      this.router.route(simulatedChip({ ...this.conditions, level }, chip)) !== undefined
    );
  }

  /** One tally for each level. A failure is of the whole routing, and so of no kind. */
  tally(firstChip: number, count: number): Tally[] {
    return emptyTallies(this.conditions).map((tally, at) => {
      for (let chip = firstChip; chip < firstChip + count; chip++) {
        tally.chips++;
        if (this.works(chip, this.conditions.levels[at])) tally.loaded++;
        else countFailure(tally, chip, undefined);
      }
      return tally;
    });
  }
}
