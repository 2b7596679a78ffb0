import { mkdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { positionAt } from "../../server/src/base/source";
import { decodeSource } from "../../server/src/formats/text/decode";
import { checkFile } from "../../server/src/runtime/check/check-file";
import { Files } from "../../server/src/runtime/host/files";
import { openDesign } from "../../server/src/runtime/open/design-input";
import { scratch } from "../support/cli";

const NETLIST = "# Größe\n.model m\n.inputs a é\n.outputs y\n.names a \\\n é y\n10 1\n.end\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const FORMS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text}`),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  tabs: (text) => text.replaceAll(" ", "\t"),
  "no final newline": (text) => text.trimEnd(),
  "spaces at the ends of lines": (text) => text.replaceAll("\n", "  \n"),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n\n")}`,
  "Ctrl-Z at the end": (text) => `${text}\x1a`,
  gzip: (text) => gzipSync(text),
};

function save(folder, name, contents) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

describe.for(["k4-n4-sparse.arch", "k6-n8-spares.xml"])("a project, a netlist and %s", (fabric) => {
  function open(form) {
    const folder = scratch()();
    save(folder, "my désign/M.BLIF", form(NETLIST));
    save(folder, fabric.toUpperCase(), form(readFileSync(`examples/fabrics/${fabric}`, "utf8")));
    const project = { netlist: "my désign\\M.BLIF", arch: fabric.toUpperCase(), rate: 0.25 };
    const text = `${JSON.stringify(project, null, 1).replace("my d", "my\\u0020d")}\n`;
    const path = save(folder, "M.CYA.JSON", form(text));
    const { read, architecture, settings } = valueOrThrow(openDesign(path, {}, new Files()));
    return { netlist: read.netlist, architecture, rate: settings.rate };
  }

  test.for(Object.keys(FORMS))("saved with %s", (name) => {
    const opened = open(FORMS[name]);
    expect(opened.netlist.netNames).toEqual(["a", "é", "y"]);
    expect(opened).toEqual(open((text) => text));
  });
});

test("a legacy code page is named where it first shows", () => {
  const { value, diagnostics } = decodeSource("a.blif", Buffer.from("a\r\nb \x80\x9a", "latin1"));
  expect(value.text).toBe("a\r\nb €š");
  expect(diagnostics.map(({ code, span }) => [code, positionAt(value, span.start)])).toEqual([
    ["legacy-encoding", { line: 1, character: 2 }],
  ]);
});

test.for([
  ["not-text", "NUL bytes", "a.blif", Buffer.from(".model m\0\n.end\n")],
  ["not-text", "UTF-16", "a.blif", utf16(`\ufeff${NETLIST}`).subarray(0, -1)],
  ["not-text", "cut short", "a.blif.gz", gzipSync(NETLIST).subarray(0, -9)],
  ["not-text", "save it as CSV", "a.csv", Buffer.from("PK\x03\x04\x14\0\x06\0[Content_Types]")],
  [
    "past-limit",
    "unpacks to more",
    "a.blif.gz",
    gzipSync(Buffer.alloc(65 * 2 ** 20), { level: 1 }),
  ],
  ["unknown-file-type", "extension", "a.vhd", "entity m is"],
])("%s: %s", async ([code, says, name, contents]) => {
  expect(await checkFile(save(scratch()(), name, contents), {}, new Files())).toMatchObject([
    { code, message: expect.stringContaining(says) },
  ]);
});

test("a file that is missing, a folder or too large is refused with the cause", async () => {
  const folder = scratch()();
  truncateSync(save(folder, "folder.blif/large.blif", ""), 64 * 2 ** 20 + 1);
  const found = ["none.blif", "folder.blif", "folder.blif/large.blif"].map((name) =>
    checkFile(join(folder, name), {}, new Files()),
  );
  expect((await Promise.all(found)).flat()).toMatchObject([
    { code: "missing-file", message: expect.stringContaining("no such file") },
    { code: "missing-file", message: expect.stringContaining("it is a folder") },
    { code: "past-limit", message: expect.stringContaining("64 MB") },
  ]);
});
