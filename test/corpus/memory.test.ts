// The simulator against cachegrind, and code placement against the linker.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cya, scratch } from "../support/cli";
import {
  compile,
  ENTRIES,
  generatedProgram,
  generatedText,
  trace,
  underValgrind,
  WITHOUT_LIBC,
} from "../support/traced-programs";

const shape = ([size, ways, blockBytes]) => ({ size, ways, blockBytes });

function simulate(at, cache, file, ...flags) {
  writeFileSync(at("a.cache.json"), JSON.stringify(cache));
  return cya(
    "memory",
    "simulate",
    at("a.cache.json"),
    "--trace",
    file,
    "--scheme",
    "block-disable",
    ...flags,
    "--json",
  ).json.results[0];
}

function cachegrind(at, command, caches) {
  const flags = ["I1", "D1", "LL"].map((name, level) => `--${name}=${caches[level]}`);
  underValgrind(
    ["--tool=cachegrind", "--cache-sim=yes", ...flags, `--cachegrind-out-file=${at("out")}`],
    command,
  );
  const [names, counts] = ["events", "summary"].map((key) =>
    new RegExp(`^${key}: (.*)`, "m")
      .exec(readFileSync(at("out"), "utf8"))[1]
      .trim()
      .split(" "),
  );
  return Object.fromEntries(names.map((name, nth) => [name, Number(counts[nth])]));
}

const PROGRAMS = {
  "the example": (at) => (
    compile("examples/cache/program.c", at("p"), ["-O1", ...WITHOUT_LIBC]),
    [at("p")]
  ),
  "a static program with the C library": (at) => {
    writeFileSync(at("p.c"), generatedProgram(1, ENTRIES.libc));
    compile(at("p.c"), at("p"), ["-O2", "-static"]);
    return [at("p")];
  },
  "a dynamic program": (at) => {
    writeFileSync(at("text"), generatedText(1000));
    return ["/bin/gzip", "-c", at("text")];
  },
};

describe.each(Object.keys(PROGRAMS))("on %s", (name) => {
  test("all nine counters equal cachegrind's", () => {
    const at = scratch();
    const command = PROGRAMS[name](at);
    const file = trace(at("trace"), ...command);
    for (const caches of [
      [
        [32768, 8, 64],
        [32768, 8, 64],
        [1048576, 16, 64],
      ],
      [
        [1024, 1, 32],
        [2048, 2, 32],
        [8192, 4, 32],
      ],
      [
        [6144, 3, 64],
        [4096, 1, 32],
        [49152, 12, 128],
      ],
    ]) {
      const [instruction, data, last] = caches.map(shape);
      const i1 = simulate(at, instruction, file, "--stream", "instruction");
      const d1 = simulate(at, data, file, "--stream", "data");
      const ll = simulate(at, { ...last, firstLevel: { instruction, data } }, file);
      expect({
        ...{ Ir: i1.accesses, I1mr: i1.misses, ILmr: ll.fetchMisses },
        ...{
          Dr: d1.accesses - d1.writes,
          D1mr: d1.readMisses,
          DLmr: ll.readMisses - ll.fetchMisses,
        },
        ...{ Dw: d1.writes, D1mw: d1.writeMisses, DLmw: ll.writeMisses },
      }).toEqual(cachegrind(at, command, caches));
    }
  });
});

/** Returns what was predicted and what the relinked program does. */
function relinked(at, cache, flags, faults, firstFlags = []) {
  compile(at("p.c"), at("p"), [...flags, ...firstFlags]);
  writeFileSync(at("a.faults"), faults.replaceAll(" ", "\n"));
  const lineMisses = () =>
    simulate(
      at,
      cache,
      trace(at("trace"), at("p")),
      "--stream",
      "instruction",
      "--faults",
      at("a.faults"),
    ).lineMisses;
  const before = lineMisses();
  const inputs = ["--trace", at("trace"), "--symbols", at("p.nm"), "--faults", at("a.faults")];
  const predicted = cya(
    "memory",
    "place-code",
    at("a.cache.json"),
    ...inputs,
    "-o",
    at("order.ld"),
    "--json",
  ).json;
  compile(at("p.c"), at("p"), [...flags, `-Wl,-T,${at("order.ld")}`]);
  return { predicted, real: { before, after: lineMisses() } };
}

test.each([
  ["-O1", "c", [4096, 2, 32], "s5w1"],
  ["-O2", "c", [2048, 1, 32], "s9w0.d3 s40w0.t1"],
  ["-O1", "assembly", [1024, 4, 16], "s3w0 s3w1 s3w2 s3w3"],
  ["-O2", "assembly", [2048, 2, 64], "s0w0"],
])(
  "a program relinked at %s, with its entry in %s, has exactly the predicted misses",
  (level, entry, cache, faults) => {
    const at = scratch({ "p.c": generatedProgram(2, ENTRIES[entry], 30) });
    const { predicted, real } = relinked(at, shape(cache), [level, ...WITHOUT_LIBC], faults);
    expect(predicted).toMatchObject(real);
    expect(real.after).toBeLessThan(real.before);
  },
);

const WITH_LIBC = ["-O2", "-fno-inline", "-ffunction-sections", "-static"];

test("so has a program with the C library, once the manual's script has marked its own code", () => {
  const script = /```ld\n([^`]*)```/.exec(readFileSync("docs/memory.md", "utf8"))[1];
  const at = scratch({ "p.c": generatedProgram(3, ENTRIES.libc, 30), "first.ld": script });
  const { predicted, real } = relinked(at, shape([2048, 2, 32]), WITH_LIBC, "s7w0", [
    `-Wl,-T,${at("first.ld")}`,
  ]);
  expect(predicted).toMatchObject(real);
  expect(real.after).toBeLessThan(real.before);
});

test("the link fails, rather than give another layout, when functions share a section", () => {
  const at = scratch({ "p.c": generatedProgram(2, ENTRIES.c, 5) });
  const flags = ["-O1", ...WITHOUT_LIBC, "-fno-function-sections"];
  expect(() => relinked(at, shape([1024, 2, 32]), flags, "s0w0")).toThrow(
    /was not compiled with -ffunction-sections/,
  );
});

test("a long trace counts the same from gzip, from xz in many blocks, and from joined streams", () => {
  const at = scratch();
  writeFileSync(
    at("t"),
    execFileSync("xz", ["-dc", "examples/cache/program.trace.xz"], { maxBuffer: 2 ** 26 }),
  );
  const pack =
    "gzip -k t && xz -k --block-size=300KiB t && (head -c 999999 t | xz -C crc32; tail -c +1000000 t | xz) > joined";
  execFileSync("sh", ["-c", pack], { cwd: at() });
  const [plain, ...packed] = ["t", "t.gz", "t.xz", "joined"].map((file) =>
    simulate(at, shape([1024, 2, 32]), at(file)),
  );
  expect(packed).toEqual([plain, plain, plain]);
});
