/**
 * Algorithm 1 of DeHon and Mehta (2013). A cluster takes whichever element adds the fewest inputs,
 * as long as the multiplexers that its LUTs need stay within a budget, which rises until all fit.
 */
import { range, sum } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import type { Progress } from "../../../base/progress";
import type { InputFreedom } from "../../../formats/choices";
import type { Architecture, Cluster } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import { capacityOf } from "../../fabric/grid-size";
import { Cofactors } from "../../netlist/lut-forms";
import { muxCount } from "../../netlist/mux-tree";
import type { Netlist } from "../../netlist/netlist";
import { packedDesign } from "../design";
import { chooseGrid } from "../place/choose-grid";
import { Capacity } from "./capacity";
import { tableOfElement } from "./element-function";
import { InputCounter } from "./input-counter";
import { pack } from "./pack";
import { type Element, formElements, type Packing } from "./packing";

/** It may take so many times the clusters of the usual packing, or as many as fill that one's die. */
const GROWTH = 1.1;
/** Of the elements that are left on one net, a cluster looks at no more. */
const NEIGHBOURS_PER_NET = 64;

export function packTolerantly(
  netlist: Netlist,
  architecture: Architecture,
  progress: Progress,
  freedom: InputFreedom = "both",
  tableOf = tableOfElement,
): Packing {
  const usual = pack(netlist, architecture, (done) => progress(done / 2));
  const die = capacityOf(architecture, chooseGrid(packedDesign(architecture, netlist, usual)));
  const grown = architecture.layout.fixed ? 0 : Math.floor(GROWTH * usual.length);
  const limit = Math.max(die.clusters, grown);
  const { lutSize, outputs } = architecture.cluster;
  const scores = new Map<bigint, number>();
  const packer = new TolerantPacker(netlist, architecture.cluster, (element) => {
    const table = tableOf(netlist, element, lutSize);
    const score = scores.get(table) ?? new Cofactors(table, lutSize).score(freedom);
    scores.set(table, score);
    return muxCount(lutSize) - score;
  });
  const most = outputs.length * muxCount(lutSize);
  // Small functions need so little that the budget alone would fill clusters on a die with room to
  // spare. An empty LUT is worth more than any score, so clusters are kept as small as will fit.
  let size = Math.ceil(packer.needs.length / limit);
  while (size < outputs.length && !packer.pack(most, size, limit)) size++;
  // The paper's floor on what a cluster tolerates is this budget, seen from the other end.
  for (let budget = Math.floor(sum(packer.needs) / limit); budget <= most; budget++) {
    progress((1 + budget / most) / 2);
    const packing = packer.pack(budget, size, limit);
    if (packing) return packing;
  }
  return usual;
}

/** The paper's baseline (Section VI-A): the same packer, blind to what functions tolerate. */
export function packGreedily(netlist: Netlist, { cluster }: Architecture): Packing {
  const packer = new TolerantPacker(netlist, cluster, () => 0);
  return packer.pack(0, cluster.outputs.length, Infinity) ?? [];
}

class TolerantPacker {
  /** By element: the multiplexers that the most tolerant of its allowed forms needs. */
  readonly needs: readonly number[];
  private readonly elements: readonly Element[];
  private readonly counter: InputCounter;
  private readonly capacity: Capacity;

  constructor(netlist: Netlist, cluster: Cluster, needOf: (element: Element) => number) {
    this.elements = formElements(netlist);
    this.counter = new InputCounter(netlist, this.elements);
    this.capacity = new Capacity(netlist, cluster);
    this.needs = this.elements.map(needOf);
  }

  /** Nothing if it takes more than `limit` clusters of up to `size` elements. */
  pack(budget: number, size: number, limit: number): Packing | undefined {
    const { elements, counter, capacity, needs } = this;
    const isPacked = new Uint8Array(elements.length);
    const all = range(0, elements.length);
    // Strangers with equal inputs and needs are equally good, so one of each such group will do.
    const strangers = [
      ...groupBy(all.toReversed(), (at) => `${counter.inputs[at].length} ${needs[at]}`).values(),
    ];
    const neighbours = counter.elementsOn.map((list) => list.toReversed());
    const lastLeft = (list: number[], count: number): number[] => {
      const left: number[] = [];
      while (list.length > 0 && left.length < count) {
        const element = list.pop() ?? NONE;
        if (!isPacked[element]) left.push(element);
      }
      list.push(...left.toReversed());
      return left;
    };

    const packing: Element[][] = [];
    for (const seed of all) {
      if (isPacked[seed]) continue;
      if (packing.length === limit) return undefined;
      const members: number[] = [];
      const candidates = new Set<number>();
      let left = budget;
      capacity.clear();
      for (let next = seed; next !== NONE; next = this.best(members, candidates, left)) {
        members.push(next);
        capacity.add(elements[next]);
        isPacked[next] = 1;
        left -= needs[next];
        candidates.delete(next);
        if (capacity.isFull || members.length === size) break;
        for (const net of counter.nets[next])
          for (const other of lastLeft(neighbours[net], NEIGHBOURS_PER_NET)) candidates.add(other);
        for (const group of strangers)
          for (const other of lastLeft(group, 1)) candidates.add(other);
      }
      packing.push(members.map((member) => elements[member]));
    }
    return packing;
  }

  private best(members: readonly number[], candidates: Iterable<number>, left: number): number {
    const { needs } = this;
    let [best, fewest] = [NONE, Infinity];
    for (const candidate of candidates) {
      if (needs[candidate] > left) continue;
      const inputs = this.counter.count(members, candidate);
      const isBetter = inputs < fewest || (inputs === fewest && needs[candidate] < needs[best]);
      if (isBetter && this.capacity.admits(this.elements[candidate]))
        [best, fewest] = [candidate, inputs];
    }
    return best;
  }
}
