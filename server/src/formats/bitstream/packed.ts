/** The container of a packed bitstream. docs/bitstream.md gives its layout. */
import { createHash } from "node:crypto";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { type Checked, diagnose, type Rule } from "../../base/diagnostic";
import { startOf } from "../../base/source";
import { LIMITS } from "../limits";
import { BITSTREAM_RULES, type BitstreamFormat, NEWEST_FORMAT } from "./document";
import { newerVersionMessage } from "./parse";

export interface PackedBitstream {
  /** The text form without its paths. */
  readonly text: string;
  /** For each net that has connections: its base paths, then its alternatives. */
  readonly blocks: readonly Uint8Array[];
}

const MAGIC = Buffer.from("CYAB");
const HEADER_BYTES = 16;
const CHECKSUM_BYTES = 16;

function isPackedBitstream(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

function checksumOf(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest().subarray(0, CHECKSUM_BYTES);
}

export function writePacked(
  { text, blocks }: PackedBitstream,
  format: BitstreamFormat = 1,
): Uint8Array {
  const logic = deflateRawSync(text);
  const sizes = Buffer.alloc(4 * blocks.length);
  blocks.forEach((block, at) => sizes.writeUInt32LE(block.length, 4 * at));
  const index = deflateRawSync(sizes);
  const header = Buffer.alloc(HEADER_BYTES);
  MAGIC.copy(header);
  [format, logic.length, index.length].forEach((field, at) =>
    header.writeUInt32LE(field, 4 + 4 * at),
  );
  const body = Buffer.concat([header, logic, index, ...blocks]);
  return Buffer.concat([body, checksumOf(body)]);
}

export function parsePacked(path: string, bytes: Uint8Array): Checked<PackedBitstream> {
  const refuse = (rule: Rule, message: string): Checked<PackedBitstream> => ({
    diagnostics: [diagnose(rule, startOf({ path, text: "" }), message)],
  });
  const damaged = refuse(
    BITSTREAM_RULES["bitstream-damaged"],
    "The bitstream was cut short or changed after it was written: its checksum does not match.",
  );
  if (!isPackedBitstream(bytes)) {
    return refuse(
      BITSTREAM_RULES["bitstream-syntax"],
      'This is not a packed bitstream: it does not start with "CYAB".',
    );
  }
  if (bytes.length < HEADER_BYTES + CHECKSUM_BYTES) return damaged;
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length - CHECKSUM_BYTES);
  const version = body.readUInt32LE(4);
  if (version > NEWEST_FORMAT)
    return refuse(BITSTREAM_RULES["bitstream-version"], newerVersionMessage(version));
  if (!checksumOf(body).equals(bytes.subarray(body.length))) return damaged;

  let offset = HEADER_BYTES;
  const take = (length: number): Buffer => body.subarray(offset, (offset += length));
  const inflate = (length: number): Buffer =>
    inflateRawSync(take(length), { maxOutputLength: LIMITS.fileBytes });
  try {
    const text = inflate(body.readUInt32LE(8)).toString();
    const sizes = inflate(body.readUInt32LE(12));
    const blocks = Array.from({ length: sizes.length / 4 }, (_, at) =>
      take(sizes.readUInt32LE(4 * at)),
    );
    return offset === body.length ? { value: { text, blocks }, diagnostics: [] } : damaged;
  } catch {
    return damaged;
  }
}
