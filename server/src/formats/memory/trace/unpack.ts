/** The bytes of a trace, freed of their compression as they stream by. */
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { XzReadableStream } from "xz-decompress";
import { InputError } from "../../../base/diagnostic";
import { Cancelled } from "../../../base/progress";
import { traceError } from "./accesses";

export type ByteStream = AsyncIterable<Uint8Array>;

const HEAD_BYTES = 16;
const CHUNK_BYTES = 1 << 16;
const GZIP = Buffer.from([0x1f, 0x8b, 8]);
const XZ = Buffer.from("\xfd7zXZ\0", "latin1");
const XZ_END = "YZ";
const OTHERS = { bzip2: "BZh", zstd: "\x28\xb5\x2f\xfd", ZIP: "PK\x03\x04" };

/** The first bytes of a stream, and the stream with them still in it. */
export async function peek(stream: ByteStream): Promise<{ head: Buffer; whole: ByteStream }> {
  const chunks = stream[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  for (let next; head.length < HEAD_BYTES && !(next = await chunks.next()).done;)
    head = Buffer.concat([head, next.value]);
  async function* whole(): ByteStream {
    try {
      yield head;
      for (let next; !(next = await chunks.next()).done;) yield next.value;
    } finally {
      await chunks.return?.();
    }
  }
  return { head, whole: whole() };
}

export async function* unpacked(path: string, stream: ByteStream): ByteStream {
  const { head, whole } = await peek(stream);
  const startsWith = (magic: Buffer): boolean => head.subarray(0, magic.length).equals(magic);
  for (const [name, magic] of Object.entries(OTHERS)) {
    if (!startsWith(Buffer.from(magic, "latin1"))) continue;
    throw traceError(path, `This is packed with ${name}. Unpack it into a pipe, and give "-".`);
  }
  if (!startsWith(GZIP) && !startsWith(XZ)) return yield* whole;

  let offset = 0;
  try {
    for await (const chunk of startsWith(GZIP) ? gunzipped(whole) : unxzed(whole)) {
      offset += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (error instanceof InputError || error instanceof Cancelled) throw error;
    const packer = startsWith(GZIP) ? "gzip" : "xz";
    const where = `byte offset ${offset} of the unpacked trace`;
    throw traceError(path, `The ${packer} data is cut short or damaged, at or after ${where}.`);
  }
}

async function* gunzipped(stream: ByteStream): ByteStream {
  // Errors on either side come out of the iteration.
  yield* pipeline(stream, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

/** The decoder stops quietly after one stream, and `cat` can join several, so each is given to it alone. */
async function* unxzed(stream: ByteStream): ByteStream {
  const pieces = cutBefore(XZ, stream)[Symbol.asyncIterator]();
  try {
    for (let next = await pieces.next(); !next.done;) {
      let taken = 0;
      let tail = "";
      const take = async (): Promise<Buffer | undefined> => {
        if (next.done || (taken++ > 0 && next.value.indexOf(XZ) === 0)) return undefined;
        const piece = next.value;
        const last = piece.findLastIndex((byte) => byte !== 0);
        tail = (tail + piece.toString("latin1", Math.max(0, last - 1), last + 1)).slice(-2);
        next = await pieces.next();
        return piece;
      };
      const input = new ReadableStream<Uint8Array>(
        {
          async pull(controller) {
            const piece = await take();
            if (piece) controller.enqueue(piece);
            else controller.close();
          },
        },
        { highWaterMark: 0 },
      );
      yield* new XzReadableStream(input);
      while (await take());
      if (tail !== XZ_END) throw new Error("Something follows the stream.");
    }
  } finally {
    await pieces.return?.();
  }
}

/** The same bytes, in pieces that are not empty and hold `mark` only whole and at their start. */
async function* cutBefore(mark: Buffer, stream: ByteStream): AsyncIterable<Buffer> {
  let held = Buffer.alloc(0);
  for await (const chunk of stream) {
    held = Buffer.concat([held, chunk]);
    for (let cut; (cut = held.indexOf(mark, 1)) > 0; held = held.subarray(cut))
      yield held.subarray(0, cut);
    if (held.length < 2 * mark.length) continue;
    yield held.subarray(0, -mark.length);
    held = held.subarray(-mark.length);
  }
  if (held.length > 0) yield held;
}
