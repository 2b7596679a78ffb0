/** Defect-aware code placement (Ishihara and Fallah, Section III-D and Figure 3). */
import { range, sum } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import type { FaultMap } from "../fault-map";
import { NO_FRAME } from "../scheme";
import { BLOCK_DISABLE } from "../schemes/block-disable";
import { UNMOVED } from "./fetch-profile";
import type { LineMissCounter } from "./line-misses";
import type { FunctionOrder, ProgramLayout } from "./program-layout";

export interface ScoredOrder {
  readonly order: FunctionOrder;
  readonly misses: number;
}

export function goodWaysOf(faults: FaultMap): Uint8Array {
  const { sets, ways } = faults.cache;
  const { frameAt } = BLOCK_DISABLE.repair(faults);
  const inSet = (set: number): number[] => range(0, ways).map((way) => frameAt(set, way));
  return Uint8Array.from(
    range(0, sets),
    (set) => inSet(set).filter((frame) => frame !== NO_FRAME).length,
  );
}

export class CodePlacer {
  /** Every order that has served a chip, after the linked one and the best for a sound cache. */
  readonly known: FunctionOrder[];
  readonly soundWays: Uint8Array;
  /** The best order for a sound cache, with its misses there. */
  readonly conventional: ScoredOrder;
  private readonly hottestFirst: readonly number[];
  private readonly fetchedPieces: readonly number[];

  constructor(
    private readonly layout: ProgramLayout,
    private readonly counter: LineMissCounter,
    progress: Progress,
  ) {
    const fetches = new Float64Array(layout.pieces.length);
    for (const instruction of counter.profile.instructions)
      if (instruction.piece !== UNMOVED) fetches[instruction.piece] += instruction.fetches;
    const heat = layout.items.map(({ pieces }) => sum(pieces.map((piece) => fetches[piece])));
    const linked = range(0, heat.length);
    this.hottestFirst = linked.toSorted((a, b) => heat[b] - heat[a]);
    this.fetchedPieces = range(0, fetches.length).filter((piece) => fetches[piece] > 0);
    this.soundWays = new Uint8Array(counter.cache.sets).fill(counter.cache.ways);
    this.conventional = this.improved(
      this.scored(linked, this.soundWays),
      this.soundWays,
      0,
      progress,
    );
    this.known = [linked, this.conventional.order];
  }

  scored(order: FunctionOrder, goodWays: Uint8Array): ScoredOrder {
    return { order, misses: this.counter.count(this.layout.addresses(order), goodWays) };
  }

  /** The first known order with at most `target` misses, or else the best that a search finds. */
  place(goodWays: Uint8Array, target: number, progress: Progress): ScoredOrder {
    const tried: ScoredOrder[] = [];
    for (const order of this.known) {
      const scored = this.scored(order, goodWays);
      if (scored.misses <= target) return scored;
      tried.push(scored);
    }
    const start = tried.reduce((best, other) => (other.misses < best.misses ? other : best));
    const found = this.improved(start, goodWays, target, progress);
    if (found !== start) this.known.push(found.order);
    return found;
  }

  private improved(
    best: ScoredOrder,
    goodWays: Uint8Array,
    target: number,
    progress: Progress,
  ): ScoredOrder {
    const { length } = this.hottestFirst;
    // It ends once every function has been tried since the last gain.
    for (let turn = 0, idle = 0; idle < length && best.misses > target; turn++) {
      const moved = this.withBestPlace(best, this.hottestFirst[turn % length], goodWays, () =>
        progress(1 - 2 ** (-turn / length)),
      );
      idle = moved === best ? idle + 1 : 1;
      best = moved;
    }
    return best;
  }

  private withBestPlace(
    best: ScoredOrder,
    item: number,
    goodWays: Uint8Array,
    tick: () => void,
  ): ScoredOrder {
    const others = best.order.filter((other) => other !== item);
    let last = this.layout.addresses(best.order);
    for (let place = 0; place <= others.length; place++) {
      tick();
      const order = others.toSpliced(place, 0, item);
      const addresses = this.layout.addresses(order);
      if (this.fetchedPieces.every((piece) => addresses[piece] === last[piece])) continue;
      last = addresses;
      const misses = this.counter.count(addresses, goodWays, best.misses);
      if (misses < best.misses) best = { order, misses };
    }
    return best;
  }
}
