/** The work that can be split among threads. A job sets up once, then answers for any batch. */
import { ChipSimulator, type Tally, type YieldConditions } from "../../analyses/yield/simulator";
import { highestSurvived } from "../../analyses/yield/survival";
import { type ChipNeeds, needsOf } from "../../analyses/yield/trim";
import { range } from "../../base/arrays";
import { fanoutOf } from "../../engine/cad/connections";
import type { RoutedDesign } from "../../engine/cad/design";
import { type PathLists, pathListsOf } from "../../engine/cya/alternatives/alternatives";
import { alternativeMaker, type Strategy } from "../../engine/cya/alternatives/makers";
import type { Bitstream } from "../../engine/cya/bitstream";
import {
  type ChipOutcomes,
  MethodRunner,
  type VariationConditions,
} from "../../engine/cya/variation/methods";
import type { Method } from "../../protocol/reports";

/** Nets or chips, from `start` up to `end`. */
export interface Batch {
  readonly start: number;
  readonly end: number;
}

type Work<Result> = (batch: Batch) => Result;

export const JOBS = {
  alternatives(input: {
    design: RoutedDesign;
    strategy: Strategy;
    limit: number;
  }): Work<PathLists> {
    const { design, strategy, limit } = input;
    const maker = alternativeMaker(design, strategy);
    return ({ start, end }) =>
      pathListsOf(
        range(start, end).flatMap((net) =>
          fanoutOf(design.connections, net) > 0 ? maker.forNet(net, limit) : [],
        ),
      );
  },

  yield({ bitstream, study }: { bitstream: Bitstream; study: YieldConditions }): Work<Tally[]> {
    const simulator = new ChipSimulator(bitstream, study);
    return ({ start, end }) => simulator.tally(start, end - start);
  },

  needs({ bitstream, study }: { bitstream: Bitstream; study: YieldConditions }): Work<ChipNeeds[]> {
    const simulator = new ChipSimulator(bitstream, study);
    return ({ start, end }) =>
      range(start, end).map((chip) => needsOf(simulator.load(chip, study.levels[0])));
  },

  /** Delay at one voltage, or with `methods` energy over all. */
  variation(input: {
    bitstream: Bitstream;
    study: VariationConditions;
    methods?: readonly Method[];
  }): Work<ChipOutcomes[]> {
    const { bitstream, study, methods } = input;
    const runner = new MethodRunner(bitstream, study);
    return ({ start, end }) =>
      range(start, end).map((chip) =>
        methods ? runner.energies(chip, methods) : runner.delays(chip),
      );
  },

  survival({ bitstream, study }: { bitstream: Bitstream; study: YieldConditions }): Work<number[]> {
    const search = highestSurvived(bitstream, study);
    return ({ start, end }) => range(start, end).map(search);
  },
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = ReturnType<ReturnType<(typeof JOBS)[Name]>>;

export interface Assignment<Name extends JobName = JobName> {
  readonly name: Name;
  readonly input: JobInput<Name>;
  readonly batches: readonly Batch[];
  /** On shared memory: the next batch that no thread has taken. */
  readonly next: Int32Array;
}

/** Takes batches until none is left, and yields each result with the number of its batch. */
export function* work<Name extends JobName>({
  name,
  input,
  batches,
  next,
}: Assignment<Name>): Generator<[number, JobResult<Name>]> {
  const run = (JOBS[name] as (input: JobInput<Name>) => Work<JobResult<Name>>)(input);
  for (let at; (at = Atomics.add(next, 0, 1)) < batches.length;) yield [at, run(batches[at])];
}
