import { type Progress, UNWATCHED } from "../../../base/progress";

class OutOfWork extends Error {}
const OUT_OF_WORK = new OutOfWork();

const STEPS_BETWEEN_REPORTS = 200_000;

/** Counts a search's steps, each about one look at an edge, so that it stops alike on any machine. */
export class WorkBudget {
  private spent = 0;
  private nextReport = STEPS_BETWEEN_REPORTS;
  private limit: number;

  constructor(
    private readonly total: number,
    private readonly progress: Progress = UNWATCHED,
  ) {
    this.limit = total;
  }

  get left(): number {
    return Math.max(0, this.limit - this.spent);
  }

  /** Call it only inside `attempt`. */
  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > this.nextReport) {
      this.nextReport = this.spent + STEPS_BETWEEN_REPORTS;
      this.progress(Math.min(1, this.spent / this.total));
    }
    if (this.spent > this.limit) throw OUT_OF_WORK;
  }

  /** The result of `search`, unless it takes more than `steps` or than is left. */
  attempt<T>(search: () => T, steps = Infinity): T | undefined {
    const outer = this.limit;
    this.limit = Math.min(outer, this.spent + steps);
    try {
      return search();
    } catch (error) {
      if (error !== OUT_OF_WORK) throw error;
      return undefined;
    } finally {
      this.limit = outer;
    }
  }
}
