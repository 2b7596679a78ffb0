/** The one place where bytes become text. Line ends stay, so that offsets match an editor's. */
import { gunzipSync } from "node:zlib";
import { type Checked, defineRules, diagnose, type Rule } from "../../base/diagnostic";
import { type Source, startOf } from "../../base/source";
import { FILE_KINDS, fileKind } from "../file-kinds";
import { LIMIT_RULES, LIMITS, megabytes } from "../limits";

export const TEXT_RULES = defineRules({
  "not-text": ["error", "A file is binary, or its compression or encoding is damaged."],
  "legacy-encoding": ["info", "A file is not UTF-8, and was read as Windows-1252."],
});

const SAMPLE_BYTES = 512;
const ZIP = [0x50, 0x4b, 3, 4];

export function isGzipped(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function sizeLimitOf(path: string): number {
  const kind = fileKind(path);
  return (kind && FILE_KINDS[kind].sizeLimit) ?? LIMITS.sourceBytes;
}

function refusal<T>(path: string, rule: Rule, message: string): Checked<T> {
  return { diagnostics: [diagnose(rule, startOf({ path, text: "" }), message)] };
}

export function decompress(path: string, bytes: Uint8Array): Checked<Uint8Array> {
  const maxOutputLength = sizeLimitOf(path);
  try {
    return {
      value: isGzipped(bytes) ? gunzipSync(bytes, { maxOutputLength }) : bytes,
      diagnostics: [],
    };
  } catch (error) {
    return error instanceof RangeError
      ? refusal(
          path,
          LIMIT_RULES["past-limit"],
          `The file unpacks to more than the limit of ${megabytes(maxOutputLength)}.`,
        )
      : refusal(
          path,
          TEXT_RULES["not-text"],
          "The file is compressed with gzip, but cut short or damaged.",
        );
  }
}

export function decodeSource(path: string, bytes: Uint8Array): Checked<Source> {
  if (ZIP.every((byte, at) => bytes[at] === byte)) {
    const message = "This is a ZIP archive. Unpack it, or if it is a spreadsheet, save it as CSV.";
    return refusal(path, TEXT_RULES["not-text"], message);
  }
  const encoding = encodingOf(bytes);
  const unicode = decodeStrictly(bytes, encoding);
  if (unicode === undefined && encoding !== "utf-8") {
    return refusal(
      path,
      TEXT_RULES["not-text"],
      "The file starts as UTF-16, but is cut short or damaged.",
    );
  }
  const text = (unicode ?? decodeLegacy(bytes)).replace(/^(\ufeff|ï»¿){1,9}/, "");
  // Old DOS editors end a file with Ctrl-Z.
  const source = { path, text: text.endsWith("\x1a") ? text.slice(0, -1) : text };
  if (text.includes("\0"))
    return refusal(path, TEXT_RULES["not-text"], "The file is not text: it holds NUL bytes.");
  if (unicode !== undefined) return { value: source, diagnostics: [] };

  const start = text.search(/[^\p{ASCII}]/u);
  const message =
    "This is not UTF-8, so the file was read as Windows-1252. If names look wrong, save it as UTF-8.";
  return {
    value: source,
    diagnostics: [
      diagnose(TEXT_RULES["legacy-encoding"], { source, span: { start, end: start + 1 } }, message),
    ],
  };
}

/** UTF-16 shows by its byte-order mark, or by the zero half of each ASCII character. */
export function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const isMostlyZero = (parity: number): boolean =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length > sample.length / 4;
  return isMostlyZero(1) ? "utf-16le" : isMostlyZero(0) ? "utf-16be" : "utf-8";
}

/** Unless it is asked to stream, Node 20 takes this code page for Latin-1, which has no "€" or "š". */
function decodeLegacy(bytes: Uint8Array): string {
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
