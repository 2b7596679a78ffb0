/**
 * Cause-effect diagnosis, Sections III and V of Tzilis et al. (2010). Each fault is simulated, and a
 * decision tree then follows a cell's responses until one class of faults is left.
 */
import { sum } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import {
  faultsOf,
  type LogicCell,
  type ModelledFault,
  type Responses,
  simulateCell,
  type TestPhase,
} from "./cell";

/** Faults that give equal responses. The class of a sound cell holds those that the test misses. */
export interface FaultClass {
  readonly faults: readonly ModelledFault[];
  readonly isSound: boolean;
  /** What the tree takes to settle on it. */
  readonly cycles: number;
  readonly reconfigurations: number;
}

/** Each branching looks at one output in one cycle, counted over all phases. */
type DecisionTree =
  | FaultClass
  | { readonly cycle: number; readonly output: number; readonly next: readonly DecisionTree[] };

interface Suspects {
  readonly faults: readonly ModelledFault[];
  readonly responses: Responses;
}

export interface TesterSpeed {
  readonly hertz: number;
  readonly reconfigurationSeconds: number;
}

export const joinResponses = (phases: readonly Responses[]): Responses =>
  Uint8Array.from(phases.flatMap((phase) => [...phase]));

export class Diagnosis {
  readonly faults: readonly ModelledFault[];
  /** In the order in which they are settled. */
  readonly classes: FaultClass[] = [];
  private readonly tree: DecisionTree;
  private readonly sound: Suspects;
  /** By cycle: the reconfigurations before it. */
  private readonly phaseOf: readonly number[];

  constructor(
    private readonly cell: LogicCell,
    phases: readonly TestPhase[],
  ) {
    const expected = phases.map((phase) => simulateCell(cell, [], phase).join());
    const responsesTo = (...faults: ModelledFault[]): Responses => {
      const responses = phases.map((phase) => simulateCell(cell, faults, phase));
      const first = responses.findIndex((given, at) => given.join() !== expected[at]);
      return joinResponses(
        responses.map((given, at) =>
          phases[at].isOnlyIfSound && first >= 0 && first < at ? given.fill(0) : given,
        ),
      );
    };
    this.faults = faultsOf(cell);
    this.phaseOf = phases.flatMap(({ vectors }, phase) => vectors.map(() => phase));
    const singles = this.faults.map((fault) => ({
      faults: [fault],
      responses: responsesTo(fault),
    }));
    const alike = groupBy([{ faults: [], responses: responsesTo() }, ...singles], ({ responses }) =>
      responses.join(),
    );
    const suspects = Array.from(alike.values(), (members) => ({
      faults: members.flatMap(({ faults }) => faults),
      responses: members[0].responses,
    }));
    this.sound = suspects[0];
    this.tree = this.grow(suspects, 0);
    this.classes.sort((a, b) => a.cycles - b.cycles);
  }

  /** Right only if the cell has at most one fault, and that one is in the model. */
  classOf(responses: Responses): FaultClass {
    let tree = this.tree;
    while ("next" in tree) tree = tree.next[(responses[tree.cycle] >> tree.output) & 1];
    return tree;
  }

  /** The share of cells that are judged rightly, if each has one fault with the chance `faulty`. */
  accuracy(faulty: number): number {
    return 1 - (faulty * this.sound.faults.length) / this.faults.length;
  }

  /** The faults that are found, over their classes. */
  get resolution(): number {
    return (this.faults.length - this.sound.faults.length) / (this.classes.length - 1);
  }

  /** The mean time for some cells, which are tested in turn and share each reconfiguration. */
  latency({ hertz, reconfigurationSeconds }: TesterSpeed, faulty: number, cells: number): number {
    const meanOf = (valueOf: (found: FaultClass) => number): number =>
      sum(
        this.classes.map((found) => {
          const chance =
            (faulty * found.faults.length) / this.faults.length + (found.isSound ? 1 - faulty : 0);
          return chance * valueOf(found);
        }),
      );
    let seconds = (cells * meanOf(({ cycles }) => cycles)) / hertz;
    for (let phase = 1; phase <= this.phaseOf[this.phaseOf.length - 1]; phase++) {
      const getsThere = meanOf(({ reconfigurations }) => Number(reconfigurations >= phase));
      seconds += reconfigurationSeconds * (1 - (1 - getsThere) ** cells);
    }
    return seconds;
  }

  /** The suspects agree in all cycles before `first`. A sound cell is known only at the very end. */
  private grow(suspects: readonly Suspects[], first: number): DecisionTree {
    for (let cycle = first; suspects.length > 1; cycle++) {
      for (let output = 0; output < this.cell.outputs.length; output++) {
        const sides = [0, 1].map((level) =>
          suspects.filter(({ responses }) => ((responses[cycle] >> output) & 1) === level),
        );
        if (sides.every((side) => side.length > 0))
          return { cycle, output, next: sides.map((side) => this.grow(side, cycle)) };
      }
    }
    const isSound = suspects[0] === this.sound;
    const last = isSound ? this.phaseOf.length - 1 : first;
    const found = {
      faults: suspects[0].faults,
      isSound,
      cycles: last + 1,
      reconfigurations: this.phaseOf[last],
    };
    this.classes.push(found);
    return found;
  }
}
