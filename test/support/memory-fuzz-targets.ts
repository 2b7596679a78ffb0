/** The readers of `cya memory`. What one accepts is put to use too, as that must not fail either. */
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { type Checked, InputError, valueOrThrow } from "../../server/src/base/diagnostic";
import { relativeArea, REPAIR_SCHEMES } from "../../server/src/engine/memory/all-schemes";
import { faultMapOf } from "../../server/src/engine/memory/fault-map";
import { ProgramLayout } from "../../server/src/engine/memory/placement/program-layout";
import { Findings } from "../../server/src/formats/findings";
import { parseCacheDescription } from "../../server/src/formats/memory/cache-description";
import { checkFaultsFit, parseFaultList } from "../../server/src/formats/memory/fault-list";
import { parseSymbols } from "../../server/src/formats/memory/symbols";
import { AccessSink, type TraceParser } from "../../server/src/formats/memory/trace/accesses";
import { ChampSimParser } from "../../server/src/formats/memory/trace/champsim-parser";
import { readTrace } from "../../server/src/formats/memory/trace/read-trace";
import { TextTraceParser } from "../../server/src/formats/memory/trace/text-parser";
import type { Target } from "./fuzz";

const CACHE = `{"version":1,"size":"1KB","ways":4,"blockBytes":32,"rate":"1%","subarrays":2,"spareRows":1,"spareSets":1,
"firstLevel":{"data":{"size":64,"ways":1,"blockBytes":8}},"layout":{"wireYield":{"2":0.5}},"costs":{"missCycles":9},
"schemes":{"pad":{"levels":1,"pairFlags":true},"page-cover":{"pageBytes":64},"permute":{"subblocks":2}}}`;
const SYMBOLS =
  "  U puts\n1000 T _start\n1010 0008 t f.cold\n1020 0010 T f\n1020 0010 W g\n2000 0004 d x\n";
const RECORD =
  "\x40\x10".padEnd(16, "\0") + "\x08\x20".padEnd(16, "\0") + "\x04\x30".padEnd(32, "\0");

function readCache(text: string): ReturnType<typeof parseCacheDescription> {
  const checked = parseCacheDescription({ path: "a.cache.json", text });
  const cache = checked.value;
  for (const scheme of REPAIR_SCHEMES) {
    if (cache && !scheme.obstacle?.(cache) && !(relativeArea(scheme, cache) >= 1))
      throw new Error(`${scheme.name} has no area.`);
  }
  return checked;
}

function faultsReader(): Target["read"] {
  const cache = valueOrThrow(readCache(CACHE));
  return (text) => {
    const findings = new Findings({ path: "a.faults", text });
    const listed = parseFaultList(findings);
    checkFaultsFit(findings, listed, cache);
    if (findings.hasErrors) return findings.checked(undefined);
    const faults = faultMapOf(
      cache,
      listed.map(({ fault }) => fault),
    );
    const schemes = REPAIR_SCHEMES.filter((scheme) => !scheme.obstacle?.(cache));
    return findings.checked(schemes.map((scheme) => scheme.repair(faults)));
  };
}

function readSymbols(text: string): Checked<unknown> {
  const findings = new Findings({ path: "a.nm", text });
  const symbols = parseSymbols(findings);
  return findings.checked(findings.hasErrors || new ProgramLayout(symbols, 4).linkOrder([0]));
}

function traceReader(parserFor: (sink: AccessSink) => TraceParser): Target["read"] {
  return (input) => {
    const parser = parserFor(new AccessSink(() => {}));
    try {
      for (let at = 0; at < input.length; at += 13)
        parser.write(Buffer.from(input.slice(at, at + 13), "latin1"));
      return { value: parser.finish() ?? "", diagnostics: [] };
    } catch (error) {
      if (error instanceof InputError) return { diagnostics: error.diagnostics };
      throw error;
    }
  };
}

const DINERO = "2 400\n0 10\n1 20\n";
/** The same, packed by xz. */
const XZ =
  "/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAPMiA0MDAKMCAxMAoxIDIwCgAkOGw8/VBSJgABKBDlC2xgH7bzfQEAAAAABFla";
const PACKED = [
  gzipSync(DINERO),
  Buffer.from(XZ, "base64"),
  Buffer.from(`\ufeff${DINERO}`, "utf16le"),
];

async function readPackedTrace(input: string): Promise<Checked<unknown>> {
  const bytes = Readable.from([Buffer.from(input, "latin1")]);
  try {
    return {
      value: await readTrace({ path: "t", bytes, blockBytes: 64 }, () => {}),
      diagnostics: [],
    };
  } catch (error) {
    if (error instanceof InputError) return { diagnostics: error.diagnostics };
    throw error;
  }
}

export const MEMORY_TARGETS: readonly Target[] = [
  { name: "cache", samples: [CACHE], read: readCache },
  {
    name: "faults",
    samples: ["# cya-faults 1\ns1w2.d30\ns8w0.t3 # a\ns2w1\na1r0\n"],
    read: faultsReader(),
  },
  { name: "symbols", samples: [SYMBOLS], read: readSymbols },
  {
    name: "text-trace",
    samples: [
      "==1== Lackey, an example\nI  0401,3\n M 1fff000d78,8\r\n==1== \n",
      "2 400\n0 0x10 a\nw 20 4\nc 0 0\n",
    ],
    read: traceReader((sink) => new TextTraceParser("t", sink, 64)),
  },
  {
    name: "champsim-trace",
    samples: [RECORD.repeat(2)],
    read: traceReader((sink) => new ChampSimParser("t", sink, "champsim")),
  },
  {
    name: "cloudsuite-trace",
    samples: [RECORD.padEnd(96, "\0").repeat(2)],
    read: traceReader((sink) => new ChampSimParser("t", sink, "cloudsuite")),
  },
  {
    name: "packed-trace",
    samples: PACKED.map((bytes) => bytes.toString("latin1")),
    read: readPackedTrace,
  },
];
