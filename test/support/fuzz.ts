/** A mutation fuzzer: it damages small samples at random, and holds a reader to its promises. */
import { setImmediate, setTimeout } from "node:timers/promises";
import { Script } from "node:vm";
import { type Checked, hasErrors } from "../../server/src/base/diagnostic";
import { Random } from "../../server/src/base/random";

export interface Target {
  readonly name: string;
  /** Binary ones have a character for each byte. */
  readonly samples: readonly string[];
  /** Each input takes milliseconds, so the unit tests try fewer. */
  readonly isSlow?: true;
  read(input: string): Checked<unknown> | Promise<Checked<unknown>>;
}

export interface Outcome {
  readonly accepted: number;
  /** The shortest input for each problem. */
  readonly failures: Map<string, string>;
}

const SPLINTERS = [
  ..."\n\r\t \\\"'#<>/&;,.:=[]{}-%|~01\0\u00a0\u00ff\ud800",
  ..."-1 2 9 0.5 1e999 1e-999 4294967296 NaN __proto__ constructor <!-- ]]> &#x; /* 信".split(" "),
];
const WORD = /[\w.$-]+/g;
const BATCH = 200;
const BATCH_TIMEOUT_MS = 30_000;

function mutate(sample: string, random: Random): string {
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)];
  let text = sample;
  do {
    const at = random.below(text.length + 1);
    const put = (start: number, end: number, piece: string): string =>
      text.slice(0, start) + piece + text.slice(end);
    const putWord = (piece: string): string => {
      WORD.lastIndex = text.lastIndexOf(" ", at) + 1 + random.below(2) * random.below(12);
      const word = WORD.exec(text);
      return word ? put(word.index, word.index + word[0].length, piece) : text;
    };
    const lineStart = text.lastIndexOf("\n", at) + 1;
    const lineEnd = text.indexOf("\n", lineStart) + 1 || text.length;
    text = pick([
      () => put(at, at + 1 + random.below(8), ""),
      () => put(at, at + random.below(2), pick(SPLINTERS)),
      () => put(at, at + 1, String.fromCharCode(text.charCodeAt(at) ^ (1 << random.below(8)))),
      () => put(at, at, text.slice(at, at + random.below(20)).repeat(1 + random.below(4))),
      () => text.slice(0, at),
      () => putWord(pick(SPLINTERS)),
      () => putWord(pick(sample.match(WORD) ?? SPLINTERS)),
      () => text.replace(/\d+/g, (digits) => (random.below(16) ? digits : `${random.below(5)}`)),
      () => put(lineStart, lineEnd, ""),
      () => put(lineStart, lineStart, `${pick(sample.split("\n"))}\n`),
    ])();
  } while (random.below(2) === 0);
  return text;
}

function brokenPromise({ value, diagnostics }: Checked<unknown>): string | undefined {
  if ((value === undefined) !== hasErrors(diagnostics))
    return "There must be either a value or an error.";
  for (const found of diagnostics) {
    for (const { source, span } of [found, ...(found.related ?? []), ...(found.fixes ?? [])]) {
      if (!(span.start >= 0 && span.start <= span.end && span.end <= source.text.length))
        return `A range of ${found.code} is outside the text.`;
    }
  }
  return undefined;
}

export async function fuzz(target: Target, inputs: number, seed: number): Promise<Outcome> {
  const random = new Random(seed);
  const failures = new Map<string, string>();
  let accepted = 0;
  let input = "";
  const fail = (problem: string, by = input): void => {
    if (by.length < (failures.get(problem)?.length ?? Infinity)) failures.set(problem, by);
  };
  const streaming = new Map<Promise<void>, string>();
  const tryOne = (): void => {
    const own = (input = mutate(target.samples[random.below(target.samples.length)], random));
    const judge = (result: Checked<unknown>): void => {
      const problem = brokenPromise(result);
      if (problem) fail(problem, own);
      else if (result.value !== undefined) accepted++;
    };
    const threw = (error: Error): void => fail(String(error.stack).split("\n", 3).join("\n"), own);
    try {
      const result = target.read(own);
      if (!(result instanceof Promise)) return judge(result);
      const judged = result.then(judge, threw).then(() => void streaming.delete(judged));
      streaming.set(judged, own);
    } catch (error) {
      threw(error as Error);
    }
  };

  // Only a script can be stopped in the middle of a loop.
  const script = new Script("for (let done = 0; done < count; done++) tryOne();");
  for (let done = 0; done < inputs; done += BATCH) {
    const count = Math.min(BATCH, inputs - done);
    try {
      script.runInNewContext({ tryOne, count }, { timeout: BATCH_TIMEOUT_MS });
    } catch {
      fail("The reader hangs.");
    }
    const waiting = new AbortController();
    const tooLong = setTimeout(BATCH_TIMEOUT_MS, undefined, { signal: waiting.signal }).catch(
      () => {},
    );
    await Promise.race([Promise.all(streaming.keys()), tooLong]);
    waiting.abort();
    for (const stuck of streaming.values()) fail("The reader hangs.", stuck);
    streaming.clear();
    // zlib frees a stream that has failed only once the event loop turns.
    await setImmediate();
  }
  return { accepted, failures };
}
