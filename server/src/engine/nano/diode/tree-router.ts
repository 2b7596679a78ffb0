/** Routes one signal as a tree of bundles, nearest reader first, each by a shortest path from the tree. */
import { IntList } from "../../../base/arrays";
import { MinHeap } from "../../../base/heap";
import type { Random } from "../../../base/random";
import { DeviceDistances } from "./distances";
import { type Bundle, type DiodeFabric, EDGES_PER_BUNDLE, hasEdge, NO_BUNDLE } from "./fabric";

/** Pairs of a bundle and the bundle that drives it, each after its driver. The root has `NO_BUNDLE`. */
export type BundleTree = readonly Bundle[];

/** Pairs of bundles, either of which will do: the two of a block, or one twice. The driver's is first. */
export type TreeEnds = readonly Bundle[];

export interface Rerouting {
  /** What hangs from this bundle of the old tree is routed again. */
  readonly cut?: Bundle;
  /** Blocks that new paths must keep out of. */
  readonly blocked?: readonly number[];
  /** How far a path may stray from the box around its ends, in blocks. */
  readonly widestMargin?: number;
}

/** What a path pays, in devices, to take a wire that a bundle does not have. */
export const OVERUSE_COST = 8;
const FIRST_MARGIN = 4;
const MARGIN_GROWTH = 4;
/** Of two equally good bundles, the search goes on from the one nearer the goal. */
const TIE_BREAK = 1 / 4096;

export class TreeRouter {
  /** By bundle: what its past overuse adds to `OVERUSE_COST`. */
  readonly history: Float32Array;
  private readonly distances: DeviceDistances;
  private readonly heap = new MinHeap();
  /** By bundle, or by block: these hold the `stamp` of the last step that marked it. */
  private readonly kept: Int32Array;
  private readonly inTree: Int32Array;
  private readonly visited: Int32Array;
  private readonly closed: Int32Array;
  private readonly previous: Int32Array;
  private readonly spent: Float32Array;
  private readonly path = new IntList();
  private tree: Bundle[] = [];
  private stamp = 0;
  private treeStamp = 0;

  constructor(
    private readonly fabric: DiodeFabric,
    /** By bundle: the wires in use. The caller keeps it current, and leaves out the old tree. */
    private readonly used: Int32Array,
    private readonly random: Random,
  ) {
    this.distances = DeviceDistances.forSide(fabric.side);
    [this.kept, this.inTree, this.visited, this.closed, this.previous] = [0, 1, 2, 3, 4].map(
      () => new Int32Array(used.length),
    );
    this.spent = new Float32Array(used.length);
    this.history = new Float32Array(used.length);
  }

  /** Keeps what still serves of the old tree. Fails if some reader cannot be reached. */
  route(ends: TreeEnds, old: BundleTree, how: Rerouting): BundleTree | undefined {
    const missing = this.keepUseful(ends, old, how.cut ?? NO_BUNDLE);
    for (const block of how.blocked ?? []) this.closed[block] = this.treeStamp;
    const nearest = missing.map(() => NO_BUNDLE);
    const least = missing.map(() => Infinity);
    for (let measured = 0; missing.length > 0;) {
      const starts = this.tree.length > 0 ? this.tree : [ends[0], NO_BUNDLE, ends[1], NO_BUNDLE];
      let choice = 0;
      for (let at = 0; at < missing.length; at++) {
        const a = ends[missing[at]];
        const b = ends[missing[at] + 1];
        for (let start = measured; start < starts.length; start += 2) {
          const devices = this.distance(starts[start], a, b);
          if (devices > least[at]) continue;
          // A random fraction breaks ties, so that another try finds another tree.
          const drawn = devices + this.random.unit();
          if (drawn >= least[at]) continue;
          least[at] = drawn;
          nearest[at] = starts[start];
        }
        if (least[at] < least[choice]) choice = at;
      }
      measured = this.tree.length;
      // The first path chooses the root, and the other start is then no part of the tree.
      if (measured === 0) least.fill(Infinity);
      const end = missing[choice];
      if (!this.connect(starts, nearest[choice], ends[end], ends[end + 1], how)) return undefined;
      for (const list of [missing, nearest, least]) {
        list[choice] = list[list.length - 1];
        list.pop();
      }
    }
    return this.tree;
  }

  /** Starts the tree with the old branches that lead to a reader. Returns the ends that it lacks. */
  private keepUseful(ends: TreeEnds, old: BundleTree, cut: Bundle): number[] {
    const { kept, inTree, previous } = this;
    const stamp = (this.treeStamp = ++this.stamp);
    for (let at = 0; at < old.length; at += 2) {
      const bundle = old[at];
      const driver = old[at + 1];
      const isJoined =
        at === 0
          ? bundle === ends[0] || bundle === ends[1]
          : kept[driver] === stamp && hasEdge(this.fabric, driver, bundle);
      if (!isJoined || bundle === cut) continue;
      kept[bundle] = stamp;
      previous[bundle] = driver;
    }
    const missing: number[] = [];
    for (let end = 2; end < ends.length; end += 2) {
      const a = ends[end];
      const b = ends[end + 1];
      let bundle = kept[a] === stamp && previous[a] !== b ? a : b;
      if (kept[bundle] !== stamp) missing.push(end);
      else
        for (; bundle !== NO_BUNDLE && inTree[bundle] !== stamp; bundle = previous[bundle])
          inTree[bundle] = stamp;
    }
    this.tree = [];
    for (let at = 0; at < old.length; at += 2)
      if (inTree[old[at]] === stamp) this.tree.push(old[at], old[at + 1]);
    return missing;
  }

  private connect(
    starts: BundleTree,
    nearest: Bundle,
    a: Bundle,
    b: Bundle,
    how: Rerouting,
  ): boolean {
    const widest = Math.min(how.widestMargin ?? Infinity, this.fabric.side);
    let isFound = this.descend(nearest, a, b);
    for (let margin = FIRST_MARGIN; !isFound; margin *= MARGIN_GROWTH) {
      isFound = this.search(starts, nearest, a, b, margin);
      if (!isFound && margin >= widest) return false;
    }
    const { items, length } = this.path;
    for (let at = this.tree.length > 0 ? 1 : 0; at < length; at++) {
      this.tree.push(items[at], at > 0 ? items[at - 1] : NO_BUNDLE);
      this.inTree[items[at]] = this.treeStamp;
    }
    return true;
  }

  /** Most paths meet no obstacle, and need no search: each step just has to come one device nearer. */
  private descend(start: Bundle, a: Bundle, b: Bundle): boolean {
    const { path, used } = this;
    const { capacity } = this.fabric;
    path.length = 0;
    path.push(start);
    if (this.tree.length === 0 && used[start] >= capacity[start]) return false;
    for (let bundle = start, left = this.distance(start, a, b); left > 0; left--) {
      const first = this.random.below(EDGES_PER_BUNDLE);
      let step = NO_BUNDLE;
      for (let tried = 0; tried < EDGES_PER_BUNDLE && step === NO_BUNDLE; tried++) {
        const to = this.follow(bundle, (first + tried) % EDGES_PER_BUNDLE);
        if (to === NO_BUNDLE || this.distance(to, a, b) >= left) continue;
        if (used[to] < capacity[to] || (to === a && a === b)) step = to;
      }
      if (step === NO_BUNDLE) return false;
      path.push((bundle = step));
    }
    return true;
  }

  /** A*, within the box around the goal and the nearest part of the tree. */
  private search(
    starts: BundleTree,
    nearest: Bundle,
    a: Bundle,
    b: Bundle,
    margin: number,
  ): boolean {
    const { heap, visited, previous, spent, path } = this;
    const { side } = this.fabric;
    const [xs, ys] = [
      [(nearest >> 1) % side, (a >> 1) % side],
      [Math.floor((nearest >> 1) / side), Math.floor((a >> 1) / side)],
    ];
    const [left, right] = [Math.min(...xs) - margin, Math.max(...xs) + margin];
    const [first, last] = [
      2 * side * (Math.min(...ys) - margin),
      2 * side * (Math.max(...ys) + margin + 1),
    ];
    const stamp = ++this.stamp;
    const reach = (bundle: Bundle, from: Bundle, cost: number): void => {
      const x = (bundle >> 1) % side;
      if (x < left || x > right || bundle < first || bundle >= last) return;
      if (visited[bundle] === stamp && spent[bundle] <= cost) return;
      visited[bundle] = stamp;
      spent[bundle] = cost;
      previous[bundle] = from;
      heap.push(bundle, cost + (1 + TIE_BREAK) * this.distance(bundle, a, b));
    };
    heap.size = 0;
    for (let at = 0; at < starts.length; at += 2)
      reach(starts[at], NO_BUNDLE, this.tree.length > 0 ? 0 : this.toll(starts[at]));
    while (heap.size > 0) {
      const bundle = heap.pop();
      if (bundle === a || bundle === b) {
        path.length = 0;
        for (let at = bundle; at !== NO_BUNDLE; at = previous[at]) path.push(at);
        path.view().reverse();
        return true;
      }
      for (let edge = 0; edge < EDGES_PER_BUNDLE; edge++) {
        const to = this.follow(bundle, edge);
        if (to !== NO_BUNDLE) reach(to, bundle, spent[bundle] + 1 + this.toll(to));
      }
    }
    return false;
  }

  /** Where an edge leads, unless that is blocked or in the tree already. */
  private follow(bundle: Bundle, edge: number): Bundle {
    const { closed, treeStamp } = this;
    const to = this.fabric.next[EDGES_PER_BUNDLE * bundle + edge];
    if (to === NO_BUNDLE || this.inTree[to] === treeStamp) return NO_BUNDLE;
    const isBlocked =
      edge > 0 && (closed[to >> 1] === treeStamp || closed[this.fabric.exit[bundle]] === treeStamp);
    return isBlocked ? NO_BUNDLE : to;
  }

  private toll(bundle: Bundle): number {
    return this.used[bundle] < this.fabric.capacity[bundle]
      ? 0
      : OVERUSE_COST + this.history[bundle];
  }

  private distance(bundle: Bundle, a: Bundle, b: Bundle): number {
    const { table, from, to } = this.distances;
    const devices = table[from[bundle] + to[a]];
    return a === b ? devices : Math.min(devices, table[from[bundle] + to[b]]);
  }
}
