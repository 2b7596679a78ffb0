/** Section 6.1 of the dissertation: bisection for the shortest period at which a chip still loads. */
import { NEVER } from "../../chip/chip-delays";
import type { Loader } from "../loader";
import { DelayTester, type NominalTiming } from "./delay-tester";
import { type Mapping, mappingOf, type VariedDesign } from "./varied-design";

export interface FastestLoad {
  /** Set to the period of the best load, or to the slowest one if none passed. */
  readonly tester: DelayTester;
  readonly mapping?: Mapping;
  /** Its real critical path; `NEVER` if the chip works at no speed. */
  readonly period: number;
  /** Over all the loads. */
  readonly pathsTested: number;
}

/** As multiples of the nominal period. */
const [FASTEST, SLOWEST] = [0.7, 1e4];
const RESOLUTION = 1.015;

/** Budgets only bound the period from above, so of the loads that pass, the one that really runs fastest is kept. */
export function fastestLoad(
  loader: Loader,
  design: VariedDesign,
  nominal: NominalTiming,
  use: number,
): FastestLoad {
  const tester = new DelayTester(design, nominal);
  let best: { mapping?: Mapping; period: number; scale: number } = {
    period: NEVER,
    scale: SLOWEST,
  };
  let [failing, passing, pathsTested] = [FASTEST, Infinity, 0];
  for (let scale = SLOWEST; passing > failing * RESOLUTION; scale = Math.sqrt(failing * passing)) {
    Object.assign(tester, { scale, needed: 0 });
    const { failure, pathsTried } = loader.load(tester, use);
    pathsTested += pathsTried;
    if (failure && passing === Infinity) break;
    if (failure) failing = scale;
    else {
      // Down to what its slowest test needed, the load would be the very same.
      passing = Math.min(scale, tester.needed);
      const mapping = mappingOf(loader.configuration);
      const period = design.timing(mapping).criticalPath;
      if (period < best.period) best = { mapping, period, scale };
    }
  }
  tester.scale = best.scale;
  return { tester, mapping: best.mapping, period: best.period, pathsTested };
}
