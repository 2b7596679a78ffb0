import type { Fault, Tester } from "../tester";
import type { TestBench } from "./test-bench";
import { type TimedTest, TOLERANCE } from "./timed-tests";

export type { NominalTiming } from "./timed-tests";

/** Tests against the stored budgets, and tells by how much a path is late. Hardware's test does not. */
export class DelayTester implements Tester {
  /** Since `aimAt`: the largest scale that a passed test has needed, and how many were run. */
  needed = 0;
  testsRun = 0;
  readonly testPath: Tester["testPath"];
  readonly testLut: Tester["testLut"];
  lenient?: Tester;
  private scale = 1;
  private readonly functional: Tester;

  constructor(readonly bench: TestBench) {
    const timed = bench.testerBy((tests, defect) => this.verdict(tests, defect));
    [this.testPath, this.testLut] = [timed.testPath, timed.testLut];
    this.functional = bench.testerBy((_tests, defect) => defect);
  }

  /** `scale` is the period to try, over the nominal one at this voltage. */
  aimAt(scale: number, settles: boolean): void {
    this.scale = scale;
    this.needed = this.testsRun = 0;
    this.lenient = settles ? this.functional : undefined;
  }

  private verdict(tests: readonly TimedTest[], defect?: Fault): Fault | undefined {
    if (defect) {
      this.testsRun++;
      return defect;
    }
    for (const test of tests) {
      this.testsRun++;
      const delay = this.bench.timeOf(test);
      const budget = this.scale * test.budget;
      if (delay > budget * TOLERANCE) return { cause: "late", delay, budget };
      this.needed = Math.max(this.needed, delay / test.budget || 0);
    }
    return undefined;
  }
}
