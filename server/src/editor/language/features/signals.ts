/** The signal under the cursor in Verilog. Its highlighting and navigation are for other extensions. */
import type { Source, Span } from "../../../base/source";
import { count } from "../../../base/wording";
import type { LiveResults } from "../../../runtime/live/results";
import { signalsCalled } from "../../../runtime/open/verilog/signals";
import { code, ns } from "../markdown";
import { lineContext } from "../support/support";
import { worstSlackNs } from "./slack";

const BITS_LISTED = 8;

interface SignalBit {
  readonly name: string;
  readonly net: string;
  readonly slackNs?: number;
}

export interface SignalTarget {
  readonly span: Span;
  readonly word: string;
  /** Those that survive, in all instances, the one with the least slack first. */
  readonly bits: readonly SignalBit[];
}

export function signalAt(
  source: Source,
  offset: number,
  results: LiveResults | undefined,
): SignalTarget | undefined {
  const { word } = lineContext(source, offset, /[^\w$]/);
  // After a dot stands a port of another module.
  if (!results?.signals || source.text[word.start - 1] === ".") return undefined;
  const signals = signalsCalled(results.signals, word.text, source, word.start);
  if (signals.length === 0) return undefined;
  const index = /^\s*\[\s*(\d+)\s*\]/.exec(source.text.slice(word.end, word.end + 20))?.[1];
  const all = signals.flatMap(({ bits }) => bits);
  const selected =
    index === undefined
      ? all
      : all.filter(([name]) => `.${name}`.includes(`.${word.text}[${index}]`));
  const bits = selected.flatMap(([name, net]) => {
    const id = results.netOfName.get(net) ?? -1;
    return id < 0 ? [] : { name, net, slackNs: worstSlackNs(results, id) };
  });
  const order = ({ slackNs }: SignalBit): number => slackNs ?? Number.MAX_VALUE;
  return { span: word, word: word.text, bits: bits.sort((a, b) => order(a) - order(b)) };
}

/** What comes before the paragraphs on the net of its worst bit. */
export function describeSignal({ word, bits }: SignalTarget): string[] {
  if (bits.length === 0)
    return [
      `**${code(word)}** does not survive synthesis: it is constant, unused, or merged into the LUTs that read it.`,
    ];
  const [{ name, net }] = bits;
  const worst = `**${code(name)}**${name === net ? "" : `, the same signal as ${code(net)}`}`;
  if (bits.length === 1) return [worst];
  const listed = bits
    .slice(0, BITS_LISTED)
    .map(
      ({ name, slackNs }) => `${code(name)} ${slackNs === undefined ? "not timed" : ns(slackNs)}`,
    );
  return [
    `**${code(word)}** has ${count(bits.length, "net")}. By slack: ${listed.join(", ")}${bits.length > BITS_LISTED ? ", …" : ""}`,
    worst,
  ];
}
