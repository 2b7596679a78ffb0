/** What passes between a live design and its worker thread. */
import type { Queries } from "./queries";
import type { LiveEvent, LiveRequest } from "./results";

export type QueryName = keyof Queries;
export type QueryArgument<Name extends QueryName> = Parameters<Queries[Name]>[0];
export type QueryResult<Name extends QueryName> = Awaited<ReturnType<Queries[Name]>>;

export type ToWorker =
  | { readonly type: "update"; readonly request: LiveRequest }
  | {
      readonly type: "query";
      readonly id: number;
      readonly name: QueryName;
      readonly argument: unknown;
    };

export type FromWorker =
  | { readonly type: "event"; readonly revision: number; readonly event: LiveEvent }
  | {
      readonly type: "answer";
      readonly id: number;
      readonly result?: unknown;
      readonly problem?: string;
    };
