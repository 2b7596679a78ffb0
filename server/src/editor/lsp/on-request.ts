import { type CancellationToken, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import { InputError, UsageError } from "../../base/diagnostic";
import type { Requests } from "../../protocol/messages";
import { QueryFailure } from "../../runtime/live/live-design";
import type { Host } from "./host";

/** Turns a failure that is meant for the user into an error of the protocol. */
export async function explained<T>(request: () => T | Promise<T>): Promise<T> {
  try {
    return await request();
  } catch (error) {
    const isForUser =
      error instanceof QueryFailure || error instanceof InputError || error instanceof UsageError;
    throw isForUser ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
  }
}

export function onRequest<Method extends keyof Requests>(
  { connection }: Host,
  method: Method,
  handler: (
    params: Requests[Method][0],
    token: CancellationToken,
  ) => Requests[Method][1] | Promise<Requests[Method][1]>,
): void {
  connection.onRequest<unknown, unknown>(method, (params: Requests[Method][0], token) =>
    explained(() => handler(params, token)),
  );
}
