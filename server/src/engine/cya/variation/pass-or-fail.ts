/**
 * Loading as hardware could do it.
 *
 * Invariant: such a loader is given a `PassOrFailChip` and the design without variation. Neither
 * holds a delay of the chip, so all that it learns is which tests passed.
 */
import { basePath } from "../../cad/design";
import { NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { Configuration } from "../configuration";
import type { Attempt, Episode, Loader, LoadResult } from "../loader";
import type { Tester } from "../tester";
import { TestBench } from "./test-bench";
import { type NominalTiming, type TimedTest, TOLERANCE } from "./timed-tests";
import type { VariedDesign } from "./varied-design";

export interface PassOrFailTester {
  /** Launches both edges, and tells whether they are captured after so many seconds. */
  passes(test: TimedTest, seconds: number): boolean;
  readonly testsRun: number;
}

/** A test that failed, and the time that it was given. */
export interface FailedTest {
  readonly test: TimedTest;
  readonly seconds: number;
}

/** How one load spends its tests. */
export interface TestPolicy extends Pick<Tester, "choices"> {
  /** The order in which nets are loaded, if not that of the bitstream. */
  readonly nets?: readonly NetId[];
  /** Nothing keeps the path or LUT whose tests these are. */
  judge(tests: readonly TimedTest[]): FailedTest | undefined;
}

export interface PassOrFailChip {
  readonly tester: PassOrFailTester;
  readonly configuration: Configuration;
  /** How many alternatives a connection may try. */
  readonly use: number;
  /** Loads the whole design afresh. False if some connection is left without a path. */
  load(policy: TestPolicy): boolean;
  /** After a load, tells that the configuration was changed to hold another choice. */
  replaced(choice: Attempt): void;
}

/** `result` tells people why paths were rejected, and is not for the loader. It counts every test as a path tried. */
export function passOrFailChip(
  loader: Loader,
  design: VariedDesign,
  nominal: NominalTiming,
  use: number,
): { chip: PassOrFailChip; result: () => LoadResult } {
  const { configuration } = loader;
  const bench = new TestBench(design, nominal, configuration.forms);
  let last: LoadResult = { repairs: [], evictions: [], pathsTried: 0, lengthTried: 0 };
  const replacements: Attempt[] = [];
  let lengthTried = 0;
  const tester = {
    testsRun: 0,
    passes(test: TimedTest, seconds: number): boolean {
      tester.testsRun++;
      lengthTried += Math.max(2, test.path.length - 1);
      return bench.timeOf(test) <= seconds * TOLERANCE;
    },
  };
  const load = ({ nets, choices, judge }: TestPolicy): boolean => {
    bench.reset();
    const judged = bench.testerBy((tests, defect) => {
      const failed = judge(tests);
      return (
        failed &&
        (defect ?? { cause: "late", delay: bench.timeOf(failed.test), budget: failed.seconds })
      );
    });
    last = loader.load({ ...judged, choices }, use, nets);
    return !last.failure;
  };
  const replaced = (choice: Attempt): void => {
    replacements.push(choice);
    bench.follow(configuration, choice.net);
  };
  const result = (): LoadResult => {
    const repairs = withReplacements(last.repairs, replacements, design);
    return { ...last, repairs, pathsTried: tester.testsRun, lengthTried };
  };
  return { chip: { tester, configuration, use, load, replaced }, result };
}

function withReplacements(
  repairs: readonly Episode[],
  replacements: readonly Attempt[],
  { bitstream, logic }: VariedDesign,
): Episode[] {
  const keyOf = ({ net, connection }: Attempt): number => (connection === NONE ? ~net : connection);
  const episodes = new Map(repairs.map((episode) => [keyOf(episode[0]), episode]));
  for (const choice of replacements) {
    const { net, connection } = choice;
    const path =
      connection === NONE ? Int32Array.of(logic.home[net]) : basePath(bitstream, connection);
    const before = episodes.get(keyOf(choice)) ?? [{ net, connection, alternative: 0, path }];
    const rejected = before.map((attempt) => ({
      ...attempt,
      rejection: attempt.rejection ?? ({ cause: "replaced" } as const),
    }));
    episodes.set(keyOf(choice), [...rejected, choice]);
  }
  return [...episodes.values()];
}
