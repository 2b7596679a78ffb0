/** Labels the spares so that given needs are met. That is NP-hard (Tang 2015, Appendix A). */
import { range, sum } from "../../../base/arrays";
import type { WorkBudget } from "./budget";
import { neighbourKey, type SpareWiring, sparesByNode } from "./wiring";

/** A node wants so many of its spares to have a label. */
export interface LabelNeed {
  readonly node: number;
  readonly label: number;
  readonly count: number;
}

/** The label of a spare that no need has asked for. */
export const UNLABELLED = -1;

/** Most searches end within so many steps for each edge, and are not worth weighing. */
const PLAIN_STEPS_PER_EDGE = 60;
const WEIGHING_ROUNDS = 150;

export class SpareLabeller {
  readonly sparesOf: readonly (readonly number[])[];
  /** By spare: all those with the same neighbours, itself among them. */
  private readonly twins: readonly (readonly number[])[];

  constructor(
    readonly wiring: SpareWiring,
    private readonly budget: WorkBudget,
  ) {
    this.sparesOf = sparesByNode(wiring);
    const byKey = new Map<string, number[]>();
    this.twins = wiring.spares.map((neighbours, spare) => {
      const key = neighbourKey(neighbours);
      const twins = byKey.get(key) ?? [];
      byKey.set(key, twins);
      twins.push(spare);
      return twins;
    });
  }

  /** A label for each spare, or `null` if no labelling meets the needs. */
  meet(needs: readonly LabelNeed[]): number[] | null {
    const open = needs.filter(({ count }) => count > 0);
    const size = this.twins.length + sum(open.map(({ node }) => this.sparesOf[node].length));
    const start = (): Backtracking => {
      this.budget.spend(SETUP_STEPS * size);
      return new Backtracking(open, this.sparesOf, this.twins, () => this.budget.spend(size));
    };
    const plain = this.budget.attempt(() => start().run(), PLAIN_STEPS_PER_EDGE * size);
    return plain === undefined ? start().weigh().run() : plain;
  }
}

/** Making the tables of a search takes about as long as so many passes over them. */
const SETUP_STEPS = 8;

/** One label that a spare could take, and the needs that it would serve. */
interface Offer {
  readonly spare: number;
  readonly label: number;
  readonly needs: number[];
  isOpen: boolean;
}

/** Serves the need with the least room to spare first: by its best offer, or else without it. */
class Backtracking {
  private readonly bySpare: Offer[][];
  private readonly byNeed: Offer[][];
  private readonly labels: number[];
  /** By need: the spares that it still lacks, and the offers that it still has. */
  private readonly lacking: number[];
  private readonly offered: number[];
  private weights: number[];
  private readonly closed: Offer[] = [];

  constructor(
    needs: readonly LabelNeed[],
    sparesOf: SpareLabeller["sparesOf"],
    private readonly twins: readonly (readonly number[])[],
    private readonly spendPass: () => void,
  ) {
    this.bySpare = twins.map(() => []);
    this.byNeed = needs.map(({ node, label }, need) =>
      sparesOf[node].map((spare) => {
        let offer = this.offerOf(spare, label);
        if (!offer) this.bySpare[spare].push((offer = { spare, label, needs: [], isOpen: true }));
        offer.needs.push(need);
        return offer;
      }),
    );
    this.labels = twins.map(() => UNLABELLED);
    this.lacking = needs.map(({ count }) => count);
    this.offered = this.byNeed.map(({ length }) => length);
    this.weights = needs.map(() => 1);
  }

  run(): number[] | null {
    return this.descend() ? this.labels : null;
  }

  /**
   * Any weights give a valid bound. Raising those of the needs that the spares' best offers
   * neglect, round by round, comes near the tightest, which is that of the linear relaxation.
   */
  weigh(): this {
    let [best, leastSupply] = [this.weights, Infinity];
    for (let round = 1; round <= WEIGHING_ROUNDS && leastSupply >= 1; round++) {
      this.spendPass();
      this.spendPass();
      const supply = this.supplyOverDemand();
      if (supply < leastSupply) [best, leastSupply] = [this.weights, supply];
      const served = this.lacking.map(() => 0);
      for (const offers of this.bySpare)
        for (const need of this.bestOf(offers)?.needs ?? []) served[need]++;
      this.weights = this.weights.map((weight, need) => {
        const surplus = (served[need] - this.lacking[need]) / this.offered[need];
        return weight * Math.exp(-surplus / Math.sqrt(round));
      });
    }
    this.weights = best;
    return this;
  }

  private descend(): boolean {
    const mark = this.closed.length;
    for (;;) {
      this.spendPass();
      const need = this.tightestNeed();
      if (need === undefined) return true;
      const offer = this.bestOf(this.byNeed[need]);
      if (!offer || this.offered[need] < this.lacking[need] || this.supplyOverDemand() < 1) break;
      if (this.accept(offer)) return true;
      // A twin in this spare's place would fail just the same.
      for (const twin of this.twins[offer.spare]) this.close(this.offerOf(twin, offer.label));
    }
    this.reopen(mark);
    return false;
  }

  private accept({ spare, label, needs }: Offer): boolean {
    const mark = this.closed.length;
    for (const offer of this.bySpare[spare]) this.close(offer);
    for (const need of needs) this.lacking[need]--;
    this.labels[spare] = label;
    if (this.descend()) return true;
    this.labels[spare] = UNLABELLED;
    for (const need of needs) this.lacking[need]++;
    this.reopen(mark);
    return false;
  }

  private tightestNeed(): number | undefined {
    let [tightest, leastRoom]: [number | undefined, number] = [undefined, Infinity];
    this.lacking.forEach((lacking, need) => {
      const room = this.offered[need] - lacking;
      if (lacking > 0 && room < leastRoom) [tightest, leastRoom] = [need, room];
    });
    return tightest;
  }

  /** Below 1, the open spares cannot make up what is lacking, even if each makes its best offer. */
  private supplyOverDemand(): number {
    let [supply, demand] = [1e-9, 0];
    for (const offers of this.bySpare) {
      let best = 0;
      for (const offer of offers) if (offer.isOpen) best = Math.max(best, this.worth(offer));
      supply += best;
    }
    this.lacking.forEach((lacking, need) => (demand += Math.max(0, lacking) * this.weights[need]));
    return supply / demand;
  }

  private worth({ needs }: Offer): number {
    let worth = 0;
    for (const need of needs) if (this.lacking[need] > 0) worth += this.weights[need];
    return worth;
  }

  /** The open offer that is worth most beyond what its spare could do with another label. */
  private bestOf(offers: readonly Offer[]): Offer | undefined {
    let best: Offer | undefined;
    let bestMargin = -Infinity;
    for (const offer of offers) {
      if (!offer.isOpen) continue;
      let rival = 0;
      for (const other of this.bySpare[offer.spare])
        if (other.isOpen && other !== offer) rival = Math.max(rival, this.worth(other));
      const margin = this.worth(offer) - rival;
      if (margin > bestMargin) [best, bestMargin] = [offer, margin];
    }
    return best;
  }

  private offerOf(spare: number, label: number): Offer | undefined {
    return this.bySpare[spare].find((offer) => offer.label === label);
  }

  private close(offer: Offer | undefined): void {
    if (!offer?.isOpen) return;
    offer.isOpen = false;
    this.closed.push(offer);
    for (const need of offer.needs) this.offered[need]--;
  }

  private reopen(mark: number): void {
    for (const offer of this.closed.splice(mark)) {
      offer.isOpen = true;
      for (const need of offer.needs) this.offered[need]++;
    }
  }
}

/** What nodes with these labels need in order to survive `defects` defects. */
export function needsOf(nodeLabels: readonly number[], defects: number): LabelNeed[] {
  return nodeLabels.map((label, node) => ({ node, label, count: defects }));
}

/** What these nodes need in order to survive `defects` defects whatever their labels. */
export function needsOfAnyLabel(
  nodes: readonly number[],
  labels: number,
  defects: number,
): LabelNeed[] {
  return nodes.flatMap((node) =>
    range(0, labels).map((label) => ({ node, label, count: defects })),
  );
}

/** Gives each spare that is left over the label of its worst served neighbour. */
export function labelTheRest(
  { spares }: SpareWiring,
  nodeLabels: readonly number[],
  given: readonly number[],
): number[] {
  const served = nodeLabels.map(() => 0);
  const serve = (spare: number, label: number): number => {
    for (const node of spares[spare]) if (nodeLabels[node] === label) served[node]++;
    return label;
  };
  given.forEach((label, spare) => serve(spare, label));
  return given.map((label, spare) => {
    if (label !== UNLABELLED || spares[spare].length === 0) return Math.max(0, label);
    return serve(
      spare,
      nodeLabels[spares[spare].reduce((a, b) => (served[b] < served[a] ? b : a))],
    );
  });
}
