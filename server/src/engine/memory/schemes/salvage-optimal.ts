/** Salvage with the fewest victims: a minimum partition of each set's faulty blocks into cliques. */
import type { RepairScheme } from "../scheme";
import { SALVAGE, salvaged, type VictimChooser } from "./salvage";

const MOST_WAYS = 12;

/** Blocks form a clique when no two share a bad division or both have bad tags. */
const chooseOptimally: VictimChooser = (faulty, { divisions, tags }, victims) => {
  // With bad tags first, each such block opens a clique, and whatever opens one is its victim.
  const blocks = faulty.toSorted((a, b) => tags[b] - tags[a]);
  const cliques: { victim: number; taken: number }[] = [];
  const chosen: number[] = [];
  let fewest = Infinity;
  const place = (at: number): void => {
    if (cliques.length >= fewest) return;
    if (at === blocks.length) {
      fewest = cliques.length;
      return blocks.forEach((block, nth) => (victims[block] = chosen[nth]));
    }
    const block = blocks[at];
    for (const clique of tags[block] ? [] : cliques) {
      if (clique.taken & divisions[block]) continue;
      chosen[at] = clique.victim;
      clique.taken ^= divisions[block];
      place(at + 1);
      clique.taken ^= divisions[block];
    }
    chosen[at] = block;
    cliques.push({ victim: block, taken: divisions[block] });
    place(at + 1);
    cliques.pop();
  };
  place(0);
};

export const SALVAGE_OPTIMAL: RepairScheme = {
  ...SALVAGE,
  name: "salvage-optimal",
  summary: "Salvage with the fewest victims that there can be.",
  obstacle: (cache) =>
    cache.ways > MOST_WAYS
      ? `The exact search takes at most ${MOST_WAYS} ways.`
      : SALVAGE.obstacle(cache),
  repair: (faults) => salvaged(faults, chooseOptimally),
};
