/** An input for each way of being refused, as large and as costly as the other limits allow. */
import { gzipSync } from "node:zlib";
import { BUILTIN_FABRICS } from "../server/src/engine/fabric/builtin";
import { writePacked } from "../server/src/formats/bitstream/packed";
import { Checksum } from "../server/src/formats/bitstream/words";
import { LIMITS } from "../server/src/formats/limits";

export interface Refusal {
  readonly name: string;
  /** The first is the one that the command is given. */
  readonly files: () => Record<string, string | Uint8Array>;
  readonly flags?: string;
  /** Part of the message. */
  readonly says: string;
}

export const SMALL_NETLIST = ".model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n";
const ARCH = BUILTIN_FABRICS.get("k4-n4-sparse")?.text ?? "";

const filled = (piece: string, bytes: number = LIMITS.sourceBytes): string =>
  piece.repeat(Math.floor((bytes - 100) / piece.length));
const numbered = (length: number, piece: (at: number) => string): string =>
  Array.from({ length }, (_, at) => piece(at)).join("");
const bomb = (megabytes: number): Uint8Array =>
  Buffer.concat(new Array<Buffer>(megabytes).fill(gzipSync(Buffer.alloc(2 ** 20, "a"))));

function hierarchy(depth: number, instances: string): string {
  const level = (at: number): string =>
    `.model m${at}\n${at < depth ? instances.replaceAll("@", `m${at + 1}`) : ".names k\n"}.end\n`;
  return numbered(depth + 1, level);
}

const file = (
  name: string,
  path: string,
  says: string,
  contents: () => string | Uint8Array,
): Refusal => ({ name, says, files: () => ({ [path]: contents() }) });

const flag = (flags: string, says: string): Refusal => ({
  name: flags,
  flags,
  says,
  files: () => ({ "a.blif": SMALL_NETLIST }),
});

const xml = (name: string, says: string, inside: () => string): Refusal =>
  file(name, "a.xml", says, () => `<architecture>${inside()}</architecture>`);

const fixedGrid = (side: number, flags: string, says: string): Refusal => ({
  name: `a grid of ${side} with ${flags}`,
  flags: `--analyse --arch a.xml ${flags}`,
  says,
  files: () => ({
    "a.blif": SMALL_NETLIST,
    "a.xml": (BUILTIN_FABRICS.get("k6-n8-spares")?.text ?? "").replace(
      'auto="1"',
      `width="${side}" height="${side}"`,
    ),
  }),
});

function bitstream(side: number, tracks: number): string {
  const header = `cya-bitstream 1\ndesign m\ngrid ${side} ${side}\ntracks ${tracks} 0\nalternatives 0\nfabric a.arch 0`;
  const checksum = new Checksum();
  checksum.add(header);
  for (const line of ARCH.split("\n")) checksum.addFabricLine(line);
  return `${header}\n${ARCH.replace(/^/gm, "| ")}\nchecksum ${checksum.digest()}\n`;
}

export const REFUSALS: readonly Refusal[] = [
  file("file size", "a.blif", "64 MB", () => Buffer.alloc(LIMITS.sourceBytes + 1)),
  file("unpacked size", "a.blif.gz", "64 MB", () => bomb(4096)),
  file("binary data", "a.blif", "NUL", () => Buffer.from(filled("\xe9abc\0"), "latin1")),
  file("line length", "a.blif", "4 MB", () => filled("a ")),
  file("words", "a.blif", "words", () => `.inputs ${filled("ab cd ef \\\n")}`),
  file("words in LUTs", "a.blif", "words", () => filled(".names ab\n")),
  file("words in instances", "a.blif", "words", () => filled(`.subckt n${" ab=cd".repeat(9)}\n`)),
  file("mistyped directives", "a.blif", "Did you mean", () => ".lacth\n".repeat(LIMITS.words)),
  file("stray text", "a.blif", "Expected a directive", () => "text\n".repeat(LIMITS.words)),
  file("models", "a.blif", "models", () => ".model\n".repeat(LIMITS.words)),
  file("hierarchy depth", "a.blif", "200 levels", () => hierarchy(90_000, ".subckt @\n")),
  file("hierarchy size", "a.blif", "cells", () => hierarchy(100, ".subckt @\n.subckt @\n")),
  file("flat size", "a.blif", "cells", () => numbered(1_000_001, (at) => `.names n${at}\n`)),
  file("flattened names", "a.blif", "characters", () =>
    hierarchy(17, `.subckt @\n.cname ${"n".repeat(10_000)}\n`.repeat(2)),
  ),
  file("LUT size", "a.blif", "Remap it", () => {
    const inputs = numbered(100_000, (at) => ` i${at}`);
    return `.inputs${inputs}\n.names${inputs} y\n.end`;
  }),
  file("undriven nets", "a.blif", "Nothing drives", () =>
    numbered(200_000, (at) => `.names lost${at} net${at}\n0 1\n.outputs net${at}\n`),
  ),
  file("architecture statements", "a.arch", "statements", () => "inpin\n".repeat(LIMITS.words)),
  file("architecture line", "a.arch", "twice", () => `segment ${filled("length: 1 ", 2 ** 22)}`),
  xml("XML size", "limit", () => filled('<a b="1"/>')),
  xml("XML nesting", "200 deep", () => filled("<a>", LIMITS.architectureXml.length)),
  xml("XML elements", "tags", () => filled("<a/>", LIMITS.architectureXml.length)),
  xml("XML attributes", "limit", () => `<a ${filled('b="" ', LIMITS.architectureXml.length)}/>`),
  xml("XML references", "limit", () => filled("&a;", LIMITS.architectureXml.length)),
  xml("unknown elements", "no element", () => "<layoutt/>".repeat(100_000)),
  xml("malformed XML", "Expected", () => "<a b=c'/>>".repeat(50_000)),
  file("XML entities", "a.xml", "never expanded", () => {
    const entities = numbered(30, (at) => `<!ENTITY e${at} "&e${at + 1};&e${at + 1};">`);
    return `<!DOCTYPE a [${entities}]><architecture>&e0;</architecture>`;
  }),
  file("JSON nesting", "a.cya.json", "200 levels", () => filled("[")),
  file("JSON size", "a.cya.json", "tokens", () => `[${filled("1,")}]`),
  file("defects", "a.defects", "rows", () => filled("x1y1.h1>x1y1.v1\n")),
  file("table cells", "a.csv", "limit", () => filled("ab,")),
  file("unpacked bitstream", "a.cya.gz", "256 MB", () => bomb(4096)),
  file(
    "bitstream line",
    "a.cya",
    "error",
    () => `cya-bitstream 1\n${filled("ab ", LIMITS.fileBytes)}`,
  ),
  file("bitstream graph", "a.cya", "switches", () => bitstream(500, 1000)),
  file("altered bitstream grid", "a.cya", "checksum", () =>
    bitstream(5, 60).replace("grid 5 5", "grid 500 500"),
  ),
  file("packed bitstream", "a.cyab", "error", () =>
    writePacked({ text: "a".repeat(LIMITS.fileBytes + 1), blocks: [] }),
  ),
  file("unpacked graph", "rr_graph.xml.gz", "limit", () => {
    const more = gzipSync(filled('<edge src_node="1" sink_node="2" switch_id="0"/>', 2 ** 24));
    return Buffer.concat([gzipSync("<rr_graph>"), ...new Array<Buffer>(300).fill(more)]);
  }),
  file("packing size", "a.net", "tags", () => `<block>${filled("<a/>")}</block>`),
  file("placement words", "a.place", "words", () => filled("a 1 1 0\n", LIMITS.fileBytes)),
  file("placement grid", "a.place", "500 tiles", () => "Array size: 999 x 999 logic blocks"),
  file(
    "routing text",
    "a.route",
    "Expected",
    () => `Routing:\n${filled("text\n", LIMITS.fileBytes)}`,
  ),
  fixedGrid(501, "--width 10", "1 to 500"),
  fixedGrid(500, "--width 800", "switches"),
  flag("--width 1001", "1 to 1000"),
  flag("--analyse --width 1000 --reserved 10", "limit of 1000"),
  flag("--alternatives 257", "0 to 256"),
  flag("--chips 10000001", "1 to 10000000"),
];
