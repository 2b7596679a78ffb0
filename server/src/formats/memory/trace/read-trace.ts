/** Reads a trace of any format in one pass, in memory that does not grow with its length. */
import type { TraceFormat, TraceSummary } from "../../../protocol/memory";
import { encodingOf } from "../../text/decode";
import { type Accesses, AccessSink, traceError } from "./accesses";
import { ChampSimParser, startsWithRecord } from "./champsim-parser";
import { TextTraceParser } from "./text-parser";
import { type ByteStream, peek, unpacked } from "./unpack";

export interface TraceInput {
  readonly path: string;
  readonly bytes: ByteStream;
  /** Without it, the first bytes tell. */
  readonly format?: TraceFormat;
  /** The smallest block of the caches that the trace is for. */
  readonly blockBytes: number;
}

/**
 * No load or store under Valgrind is wider. Instructions that save the processor's state are logged
 * as one huge access, of which cachegrind simulates one block's length, and so do we.
 */
const WIDEST_REGISTER = 32;
const UTF8_MARK = Buffer.from("\ufeff");

export async function readTrace(
  { path, bytes, format, blockBytes }: TraceInput,
  take: (batch: Accesses) => void,
): Promise<TraceSummary> {
  const { head, whole } = await peek(unpacked(path, bytes));
  const sink = new AccessSink(take);
  format ??= startsWithRecord(head) ? "champsim" : undefined;
  const parser =
    format === "champsim" || format === "cloudsuite"
      ? new ChampSimParser(path, sink, format)
      : new TextTraceParser(path, sink, Math.max(WIDEST_REGISTER, blockBytes), format);
  for await (const chunk of parser instanceof TextTraceParser ? asUtf8(head, whole) : whole)
    parser.write(chunk);
  const warning = parser.finish();
  sink.flush();
  if (sink.total === 0 || !parser.format) {
    const hint = parser.format === "lackey" ? " Run lackey with --trace-mem=yes." : "";
    throw traceError(path, `The trace holds no accesses.${hint}`);
  }
  const { fetches, total } = sink;
  return { format: parser.format, instructions: fetches, dataAccesses: total - fetches, warning };
}

/** PowerShell redirects output as UTF-16. */
async function* asUtf8(head: Buffer, stream: ByteStream): ByteStream {
  const encoding = encodingOf(head);
  if (encoding === "utf-8" && head.indexOf(UTF8_MARK) !== 0) return yield* stream;
  const decoder = new TextDecoder(encoding);
  for await (const chunk of stream) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}
