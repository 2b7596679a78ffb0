/**
 * Which paths can share a test configuration. Each claims its inputs of the LUTs on its way. A LUT
 * keeps one input for `Edge`, and one for `Fix` if a LUT that it feeds has several tested inputs.
 * No path may have a tested side input that comes straight from a node of its own.
 */
import { arcsByNode, type PathNetwork, type SignalPath } from "./signal-graph";

export class TestRules {
  readonly into: readonly number[][];
  readonly outOf: readonly number[][];

  constructor(readonly network: PathNetwork) {
    this.into = arcsByNode(network, "to");
    this.outOf = arcsByNode(network, "from");
  }

  /** The arcs that reconverge directly with a path, and so cannot be held steady while it toggles. */
  shortcutsOf(path: SignalPath): number[] {
    const { from, to } = this.network;
    const own = new Set(path.map((arc) => from[arc]));
    return path.flatMap((arc) =>
      this.into[to[arc]].filter((side) => side !== arc && own.has(from[side])),
    );
  }
}

/** The inputs that the paths of one configuration have claimed. */
export class InputClaims {
  /** By arc: the paths on it. */
  readonly users: Int32Array;
  /** By arc: the paths that it would reconverge with. */
  private readonly objections: Int32Array;
  /** By node. */
  private readonly testedInputs: Int32Array;

  constructor(
    private readonly rules: TestRules,
    paths: Iterable<SignalPath> = [],
  ) {
    const { from, nodes } = rules.network;
    [this.users, this.objections] = [new Int32Array(from.length), new Int32Array(from.length)];
    this.testedInputs = new Int32Array(nodes);
    for (const path of paths) this.change(path, +1);
  }

  /** Adds the path if all stays legal. */
  tryToAdd(path: SignalPath): boolean {
    const { from, to } = this.rules.network;
    if (path.some((arc) => this.objections[arc] > 0)) return false;
    if (this.rules.shortcutsOf(path).some((arc) => this.users[arc] > 0)) return false;
    const fresh = path.filter((arc) => this.users[arc] === 0);
    this.change(path, +1);
    const isLegal = fresh.every(
      (arc) => this.fits(to[arc]) && this.testedInto(to[arc]).every((one) => this.fits(from[one])),
    );
    if (!isLegal) this.change(path, -1);
    return isLegal;
  }

  change(path: SignalPath, by: 1 | -1): void {
    for (const arc of path) {
      const wasUsed = this.users[arc] > 0;
      this.users[arc] += by;
      this.testedInputs[this.rules.network.to[arc]] +=
        Number(this.users[arc] > 0) - Number(wasUsed);
    }
    for (const arc of this.rules.shortcutsOf(path)) this.objections[arc] += by;
  }

  testedInto(node: number): number[] {
    return this.rules.into[node].filter((arc) => this.users[arc] > 0);
  }

  needsFix(node: number): boolean {
    const { to } = this.rules.network;
    return this.rules.outOf[node].some(
      (arc) => this.users[arc] > 0 && this.testedInputs[to[arc]] > 1,
    );
  }

  /** It is one input too many of its LUT, or it reconverges. */
  isInConflict(arc: number): boolean {
    return (
      this.users[arc] > 0 && (this.objections[arc] > 0 || !this.fits(this.rules.network.to[arc]))
    );
  }

  private fits(node: number): boolean {
    const free = this.rules.network.lutSize - this.testedInputs[node];
    return this.testedInputs[node] === 0 || free >= 2 || (free === 1 && !this.needsFix(node));
  }
}

export interface SelectionProblem {
  readonly rules: TestRules;
  /** The slowest first. */
  readonly paths: readonly SignalPath[];
  /** By path: on how many sampled chips it was the slowest. */
  readonly weights: readonly number[];
  readonly configurations: number;
}

/** By configuration: the numbers of its paths, in rising order. */
export type PathAssignment = readonly (readonly number[])[];
