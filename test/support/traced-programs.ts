/** Programs to trace with Valgrind, for the corpus tests and the benchmarks of `cya memory`. */
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { range } from "../../server/src/base/arrays";
import { Random } from "../../server/src/base/random";

export const WITHOUT_LIBC = ["-fno-inline", "-ffunction-sections", "-nostdlib", "-static"];

const EXIT =
  process.arch === "arm64"
    ? "mov x8, 93; mov x0, 0; svc 0"
    : "mov $60, %eax; xor %edi, %edi; syscall";
const CALL = process.arch === "arm64" ? "bl" : "call";

/** Its entry is in C, or else in assembly, where it has neither a size nor a section of its own. */
export const ENTRIES = {
  c: `void _start(void) { run(); __asm__ volatile("${EXIT}"); }`,
  assembly: `__asm__(".text\\n.globl _start\\n_start: ${CALL} run; ${EXIT}");`,
  libc: '#include <stdio.h>\nint main(void) { printf("%u\\n", run()); return 0; }',
};

/**
 * Functions of many sizes, with loops and branches. The program goes through phases, each of which
 * calls a few of them again and again; some are never called.
 */
export function generatedProgram(seed: number, entry: string, functions = 48): string {
  const random = new Random(seed);
  const step = (): string => {
    const [a, b] = [1 + random.below(999), 1 + random.below(7)];
    return [
      `x = x * ${a} + table[x >> ${b} & 8191];`,
      `if (x & ${1 << b}) table[x % 8191] += ${a}; else x ^= x >> ${b};`,
      `for (unsigned i = 0; i < (x & 3); i++) table[(x + i) & 8191] ^= ${a};`,
    ][random.below(3)];
  };
  const bodies = range(0, functions).map(
    (at) =>
      `unsigned f${at}(unsigned x) { ${range(0, 1 + random.below(8))
        .map(step)
        .join(" ")} return x; }`,
  );
  const phases = range(0, 6).map(() => {
    const calls = range(0, 4 + random.below(12)).map(
      () => `x = f${random.below(functions)}(x + n);`,
    );
    return `for (unsigned n = 0; n < ${5 + random.below(20)}; n++) { ${calls.join(" ")} }`;
  });
  const run = `unsigned run(void) { unsigned x = 1; for (int round = 0; round < 10; round++) { ${phases.join("\n")} } return x; }`;
  return ["unsigned table[8192];", ...bodies, run, entry, ""].join("\n");
}

/** The text of words that repeat, for a compressor. */
export function generatedText(words: number): string {
  const random = new Random(1);
  const letter = (): string => "etaoinshrdlu"[random.below(12)];
  const known = range(0, 2000).map(() =>
    range(0, 2 + random.below(7))
      .map(letter)
      .join(""),
  );
  return range(0, words)
    .map(() => known[random.below(1 + random.below(known.length))])
    .join(" ");
}

/** Also writes `PROGRAM.nm`. */
export function compile(source: string, program: string, flags: readonly string[]): void {
  execFileSync("gcc", [...flags, source, "-o", program], { stdio: "pipe" });
  writeFileSync(`${program}.nm`, execFileSync("nm", ["-S", program]));
}

/** Every tool gets the same empty environment and the same streams, so that the program runs alike. */
export function underValgrind(options: readonly string[], command: readonly string[]): void {
  execFileSync("env", ["-i", "valgrind", ...options, ...command], { stdio: "ignore" });
}

export function trace(file: string, ...command: string[]): string {
  underValgrind(["--tool=lackey", "--trace-mem=yes", `--log-file=${file}`], command);
  return file;
}
