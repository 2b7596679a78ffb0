/**
 * Yu, Xu and Leong (2011), Section IV: each chip tries the design in every orientation, and keeps
 * the fastest. It needs to know only how fast each of them runs.
 */
import { sum } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { type Orientation, ORIENTATIONS } from "../../../protocol/orientations";
import type { Bitstream } from "../bitstream";
import { Loader } from "../loader";
import type { NominalTiming } from "../variation/delay-tester";
import { fastestLoad } from "../variation/fastest-load";
import { LogicMap } from "../variation/logic-map";
import { baseMapping, type Mapping, VariedDesign } from "../variation/varied-design";
import { swapNeighbours } from "./swap";
import { turnedBitstreams } from "./turned-bitstreams";

interface Attempted {
  readonly mapping: Mapping;
  readonly period: number;
  readonly pathsTested: number;
  readonly swaps?: number;
}

export interface OrientedLoad extends Omit<Attempted, "swaps"> {
  /** The orientation is an index into `ORIENTATIONS`. */
  readonly details: { readonly orientation: number; readonly swaps: number };
}

const LOGIC = new Memo<LogicMap>();
const BASES = new Memo<Mapping>();
const LOADERS = new Memo<Loader>();

/** Another orientation of the design, on the same chip. */
function onSameChip({ chip, slowdown }: VariedDesign, turned: Bitstream): VariedDesign {
  const logic = LOGIC.get(turned, "", () => new LogicMap(turned));
  return new VariedDesign(turned, logic, chip, slowdown);
}

function fastestOf(
  design: VariedDesign,
  attempt: (turned: VariedDesign, base: Mapping, orientation: Orientation) => Attempted,
): OrientedLoad {
  const attempts = turnedBitstreams(design.bitstream).map(([orientation, bitstream]) => {
    const turned = onSameChip(design, bitstream);
    const base = BASES.get(bitstream, "", () => baseMapping(bitstream, turned.logic));
    return { orientation, ...attempt(turned, base, orientation) };
  });
  // Rounding must not turn a design on a chip that does not vary.
  const best = attempts.reduce((a, b) => (b.period < a.period * (1 - 1e-6) ? b : a));
  return {
    mapping: best.mapping,
    period: best.period,
    pathsTested: sum(attempts.map(({ pathsTested }) => pathsTested)),
    details: { orientation: ORIENTATIONS.indexOf(best.orientation), swaps: best.swaps ?? 0 },
  };
}

export function orient(design: VariedDesign): OrientedLoad {
  return fastestOf(design, (turned, base) => ({
    mapping: base,
    period: turned.period(base),
    pathsTested: base.paths.length,
  }));
}

export function orientAndSwap(design: VariedDesign): OrientedLoad {
  return fastestOf(design, (turned, base) => {
    const { period, trials, lutOf } = swapNeighbours(turned, base);
    return {
      mapping: base,
      period,
      pathsTested: base.paths.length + trials,
      swaps: lutOf.size / 2,
    };
  });
}

/** A whole timed load in each orientation. `upright` is that load, if it is known already. */
export function orientWithAlternatives(
  design: VariedDesign,
  nominal: NominalTiming,
  use: number,
  upright?: Attempted,
): OrientedLoad {
  return fastestOf(design, (turned, base, orientation) => {
    if (upright && orientation === "upright") return upright;
    const loader = LOADERS.get(turned.bitstream, "", () => new Loader(turned.bitstream));
    const { mapping = base, period, pathsTested } = fastestLoad(loader, turned, nominal, use);
    return { mapping, period, pathsTested };
  });
}
