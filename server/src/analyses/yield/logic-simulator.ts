/** Yield by a repair that knows each LUT's defects. It maps the logic, and takes the routing for granted. */
import { UsageError } from "../../base/diagnostic";
import { type DefectLevel, simulatedChip } from "../../engine/chip/chip";
import type { Bitstream } from "../../engine/cya/bitstream";
import {
  Ladder,
  type LadderOptions,
  lutHomesOf,
  type LutMapping,
} from "../../engine/cya/luts/ladder";
import { damageOn } from "../../engine/cya/luts/lut-fits";
import { NONE } from "../../engine/fabric/graph";
import { type DefectKind, isLutPartKind } from "../../formats/resource-name";
import { countFailure, emptyTallies, type Tally, type YieldConditions } from "./simulator";

export class LogicSimulator {
  private readonly ladder: Ladder;

  /** Throws a `UsageError` if the chips have nothing for it to repair. */
  constructor(
    private readonly bitstream: Bitstream,
    private readonly conditions: YieldConditions,
    options: LadderOptions,
  ) {
    if (!conditions.kinds.some((kind) => kind === "lut" || isLutPartKind(kind)))
      throw new UsageError(
        `--lut-repair ${options.lutRepair} repairs only LUTs. Give a kind of defect in them, such as --kinds lut-mux.`,
      );
    this.ladder = new Ladder(bitstream, lutHomesOf(bitstream), options);
  }

  map(chip: number, level: DefectLevel): LutMapping {
    const { lutSize } = this.bitstream.architecture.cluster;
    return this.ladder.map(damageOn(simulatedChip({ ...this.conditions, level }, chip), lutSize));
  }

  /** One tally for each level. */
  tally(firstChip: number, count: number): Tally[] {
    return emptyTallies(this.conditions).map((tally, at) => {
      for (let chip = firstChip; chip < firstChip + count; chip++) {
        const mapping = this.map(chip, this.conditions.levels[at]);
        tally.chips++;
        if (mapping.stranded === undefined) tally.loaded++;
        else countFailure(tally, chip, this.kindAtHome(mapping));
      }
      return tally;
    });
  }

  private kindAtHome({ seating, stranded = NONE }: LutMapping): DefectKind | undefined {
    const home = this.ladder.homes[stranded];
    if (home === NONE) return undefined;
    const { fatal, parts } = seating.lutAt(home);
    return (fatal ?? parts.at(0))?.kind;
  }
}
