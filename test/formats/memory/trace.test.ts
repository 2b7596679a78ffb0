import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { positionAt } from "../../../server/src/base/source";
import { readTrace } from "../../../server/src/formats/memory/trace/read-trace";

/** " L 10,4" and a line end. */
const XZ = Buffer.from(
  "/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAHIEwgMTAsNAoA2QFIlGiRR+AAASAIuxnZux+2830BAAAAAARZWg==",
  "base64",
);
const BANNER = "==7== Lackey, an example Valgrind tool\n";

async function* chunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Reads it whole and in pieces, which must come to the same. An error comes back as "line: message". */
async function read(contents, format) {
  const outcomes = [];
  for (const size of [2 ** 20, 1, 7].slice(0, contents.length > 2000 ? 1 : 3)) {
    const accesses = [];
    const input = { path: "t", bytes: chunks(Buffer.from(contents), size), format, blockBytes: 64 };
    const hex = (word) => (word >>> 0).toString(16);
    const take = ({ kinds, highs, lows, sizes, pcs, length }) => {
      for (let at = 0; at < length; at++)
        accesses.push(
          `${"IRW"[kinds[at]]} ${hex(highs[at])}:${hex(lows[at])} ${sizes[at]} @${hex(pcs[at])}`,
        );
    };
    outcomes.push(
      await readTrace(input, take).then(
        (summary) => ({ ...summary, accesses }),
        ({ diagnostics: [{ source, span, message }] }) =>
          `${positionAt(source, span.start).line + 1}: ${message}`,
      ),
    );
  }
  for (const other of outcomes) expect(other).toEqual(outcomes[0]);
  return outcomes[0];
}

function record(pc, { stores = [], loads = [], bytes = 64, flag = 0 } = {}) {
  const buffer = Buffer.alloc(bytes);
  const firstStore = bytes === 64 ? 16 : 24;
  const firstLoad = bytes === 64 ? 32 : 56;
  buffer.writeBigUInt64LE(pc);
  buffer.fill(flag, 8, 10).fill(25, 10, 16);
  stores.forEach((address, at) => buffer.writeBigUInt64LE(address, firstStore + 8 * at));
  loads.forEach((address, at) => buffer.writeBigUInt64LE(address, firstLoad + 8 * at));
  return buffer;
}

const LACKEY = `${BANNER}I  00401000,3\n L 1fff000d78,8\n--7-- a warning\n M ffffffffff600000,4\n S 10,160\n==7== \n`;

test("lackey: a modify is a read, data has the last fetch's PC, and saved state is cut to a block", async () => {
  expect(await read(LACKEY)).toEqual({
    format: "lackey",
    instructions: 1,
    dataAccesses: 3,
    accesses: [
      "I 0:401000 3 @401000",
      "R 1f:ff000d78 8 @401000",
      "R ffffffff:ff600000 4 @401000",
      "W 0:10 64 @401000",
    ],
  });
});

test.each([
  ["CRLF", LACKEY.replaceAll("\n", "\r\n")],
  ["CR", LACKEY.replaceAll("\n", "\r")],
  ["a byte-order mark", `\ufeff${LACKEY}`],
  ["UTF-16", Buffer.from(`\ufeff${LACKEY}`, "utf16le")],
  ["blank lines and comments", `# mine\n\n${LACKEY} \n`],
  ["gzip", gzipSync(LACKEY)],
  [
    "gzip, in two members",
    Buffer.concat([gzipSync(LACKEY.slice(0, 60)), gzipSync(LACKEY.slice(60))]),
  ],
])("a trace reads the same with %s", async (_, contents) => {
  expect(await read(contents)).toEqual(await read(LACKEY));
});

test("xz streams that were joined are all read", async () => {
  expect((await read(XZ)).accesses).toEqual(["R 0:10 4 @0"]);
  expect((await read(Buffer.concat([XZ, XZ, Buffer.alloc(8), XZ]))).dataAccesses).toBe(3);
});

test("Dinero: a bare address is its aligned word, sizes are hexadecimal, and the rest is a comment", async () => {
  const { format, accesses } = await read(
    "2 403\n0 0x1000000007 a note\n1\tAB\n3 8\n4 8\nr 13 10\nW 0X5 0x1 x\ni 7 2\nm 1 1\nc 0 0\n",
  );
  expect(format).toBe("dinero");
  expect(accesses.map((access) => access.split(" @")[0])).toEqual([
    "I 0:400 4",
    "R 10:4 4",
    "W 0:a8 4",
    "R 0:8 4",
    "R 0:13 16",
    "W 0:5 1",
    "I 0:7 2",
    "R 0:1 1",
  ]);
  expect((await read("I 400 4\n")).format).toBe("dinero");
});

test.each([
  [64, undefined],
  [96, "cloudsuite"],
])(
  "ChampSim's records of %d bytes give a fetch, the loads and the stores",
  async (bytes, format) => {
    const first = record(0x40n, {
      bytes,
      flag: 1,
      stores: [0n, 0x7n],
      loads: [2n ** 63n, 0n, 0n, 0x9n],
    });
    const { accesses } = await read(Buffer.concat([first, record(0x44n, { bytes })]), format);
    expect(accesses).toEqual([
      "I 0:40 1 @40",
      "R 80000000:0 1 @40",
      "R 0:9 1 @40",
      "W 0:7 1 @40",
      "I 0:44 1 @44",
    ]);
  },
);

test.each([
  ["", /^1: The trace holds no accesses/],
  [`${BANNER}==7== \n`, /--trace-mem=yes/],
  [" L 10,4\r\n L 10\r\n", /^2: Cannot read "L 10"/],
  [" L 10,4\nhello\n", /^2: .*--log-file/],
  [" L 10,4\n L 10,4 L 10,4\n", /^2: Cannot read/],
  [" L 10,4\n L 10,0\n", /^2: Cannot read/],
  [" L 10,70000\n", /^1: An access has 1 to 65,535 bytes/],
  [" L 10000000000000000,4\n", /^1: Cannot read/],
  [" L 10,4\n L 10,4\n\0\0\0", /^3: Cannot read "\?\?\?"/],
  [`${BANNER} L 10,4\n L 10,1`, /^3: The trace is cut short/],
  ["0 10\n7 10\n", /^2: Cannot read/],
  ["0 10\n0 1g\n", /^2: Cannot read/],
  ["r 10 4\nr 10\n", /^2: Cannot read/],
  ["r 10 4\nv 10 4\n", /^2: Invalidations/],
  ["x".repeat(70_000), /^1: .*longer than the limit/],
  ["BZh91AY", /bzip2/],
  [
    Buffer.concat([record(1n), record(2n)]).subarray(0, 100),
    /offset 64 is cut short after 36 of 64/,
  ],
  [Buffer.concat([record(1n), record(2n, { flag: 9 })]), /offset 64 has no PC/],
  [Buffer.concat([record(1n, { bytes: 96 }), record(1n, { bytes: 96 })]), /--format cloudsuite/],
])("damage is an error with its place (%#)", async (contents, error) => {
  expect(await read(contents)).toMatch(error);
});

test.each([
  ["gzip", gzipSync(" L 10,4\n")],
  ["xz", XZ],
])("%s that is cut anywhere, changed, or followed by more is refused", async (name, packed) => {
  const damaged = [
    Buffer.concat([packed, Buffer.from(" L 20,4\n")]),
    packed.with(-9, packed.at(-9) ^ 0x55),
  ];
  for (let length = 6; length < packed.length; length++)
    damaged.push(
      packed.subarray(0, length),
      Buffer.concat([packed, packed.subarray(0, length - 5)]),
    );
  for (const bytes of damaged) {
    const input = { path: "t", bytes: chunks(bytes, 16), blockBytes: 64 };
    await expect(
      readTrace(input, () => {}),
      Buffer.from(bytes).toString("hex"),
    ).rejects.toThrow(new RegExp(`${name} data .* byte offset`));
  }
});

test("a trace that may be short says so", async () => {
  expect((await read(`${BANNER} L 10,4\n`)).warning).toMatch(/line 2, before Valgrind's closing/);
  expect((await read("0 10\n0 2")).warning).toMatch(/no line end/);
});
