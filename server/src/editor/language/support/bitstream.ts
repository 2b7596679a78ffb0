import type { Source } from "../../../base/source";
import { unquote, type Word, wordsOf, wordsOfLineAt } from "../../../formats/bitstream/words";
import {
  type LanguageSupport,
  lineContext,
  netKey,
  type Occurrence,
  type OutlineItem,
  perSource,
} from "./support";

const STATEMENTS: Readonly<Record<string, string>> = {
  "cya-bitstream": "`cya-bitstream VERSION` starts the file.",
  design: "`design NAME` is the netlist's model.",
  grid: "`grid WIDTH HEIGHT` counts tiles, without the pad ring.",
  tracks: "`tracks BASE RESERVED [MINIMUM]` are per channel.",
  alternatives: "`alternatives N` is the most that a connection has.",
  fabric: "`fabric NAME FINGERPRINT` is the architecture, whose text follows after `|`.",
  imported:
    "`imported NAME FINGERPRINT` stands for `fabric` where VTR made the design. Its graph and logic follow, encoded.",
  sdc: '`sdc "LINE"` is one line of the timing constraints of the design.',
  channels: "`channels DATA` is a piece of the wires and switches of a given graph, encoded.",
  input: "`input PIN NET` is an input pad.",
  output: "`output PIN PORT NET` is an output pad.",
  lut: "`lut SITE OUTPUT TABLE INPUT…` is a LUT. Bit m of the hexadecimal table is its output for the inputs m.",
  latch: "`latch SITE OUTPUT INPUT INITIAL EDGE [CLOCK]` is a flip-flop.",
  pins: "`pins N…` gives the pin that each input of the LUT above takes.",
  block:
    "`block TYPE X Y SLOT` starts a block. Its cells give the number of a primitive in place of a site.",
  cell: "`cell PRIMITIVE LANE MODEL NAME [in|out PORT NET]…` is a hard cell, such as an adder or a slice of a memory.",
  wire: "`wire NET PIN EDGE…` is the way of a net inside the block, from one pin on.",
  clock: "`clock PIN EDGE…` is the way of the implicit clock inside the block.",
  form: "`form FUNCTION TABLE INPUT…` is another way to hold a function, for a partly defective LUT. Each pin reads the input of that number, inverted after `!`.",
  net: "`net NAME` starts the connections of one net. Nets load in this order.",
  moves: "`moves SITE…` lists where a LUT that only its own cluster reads may go instead.",
  test: "`test SINK BUDGET` starts one connection, with its delay budget in picoseconds.",
  base: "`base PIN WIRE… PIN` is the path that the loader tries first.",
  alt: "`alt PIN WIRE… PIN` is an alternative. The loader keeps the first that is free and passes the test.",
  checksum: "`checksum HEX` covers every word above it.",
};

/** Which words of a statement are nets. */
const IS_NET: Readonly<Record<string, (position: number) => boolean>> = {
  input: (at) => at === 2,
  output: (at) => at === 3,
  lut: (at) => at === 2 || at > 3,
  latch: (at) => at === 2 || at === 3 || at === 6,
  cell: (at) => at > 4 && at % 3 === 1,
  wire: (at) => at === 1,
  net: (at) => at === 1,
};

/** Skips the paths, which are nearly all of a large file. */
const namingLines = perSource(({ text }): Word[][] =>
  Array.from(
    text.matchAll(/^[ \t]*(?:input|output|lut|latch|net|checksum)\s[^\r\n]*/gm),
    ({ 0: line, index }) => wordsOf(line, index),
  ),
);

function netsIn(words: readonly Word[]): Occurrence[] {
  const keyword = words[0].text;
  return words.flatMap(({ text, span }, at) => {
    const name = Object.hasOwn(IS_NET, keyword) && IS_NET[keyword](at) ? unquote(text) : undefined;
    return name === undefined
      ? []
      : { ...span, name, key: netKey(name), kind: "variable", isDefinition: false };
  });
}

/** The net that a line names at the offset, or else the one whose paths it is among. */
export function bitstreamNetAt(source: Source, offset: number): Occurrence | undefined {
  const { start, word } = lineContext(source, offset);
  const words = wordsOfLineAt(source.text, start);
  if (words.length === 0) return undefined;
  if (!["test", "base", "alt", "moves"].includes(words[0].text))
    return netsIn(words).find((net) => net.start <= offset && offset <= net.end);
  const heading = namingLines(source).findLast(
    ([keyword]) => keyword.span.start < offset && keyword.text === "net",
  );
  const net = heading && netsIn(heading).at(0);
  return net && { ...net, start: word.start, end: word.end };
}

export const BITSTREAM: LanguageSupport = {
  occurrences: perSource((source) => namingLines(source).flatMap(netsIn)),

  outline(source) {
    const lines = namingLines(source);
    return lines.flatMap((words, at): OutlineItem[] => {
      const [net] = words[0].text === "net" ? netsIn(words) : [];
      if (!net) return [];
      let end = lines.at(at + 1)?.[0].span.start ?? source.text.length;
      while (/\s/.test(source.text[end - 1])) end--;
      return [
        {
          name: net.name,
          kind: "variable",
          span: { start: words[0].span.start, end },
          nameSpan: net,
        },
      ];
    });
  },

  explain(source, offset) {
    const { before, word } = lineContext(source, offset);
    return before.length === 0 && Object.hasOwn(STATEMENTS, word.text)
      ? { span: word, markdown: STATEMENTS[word.text] }
      : undefined;
  },

  complete(source, offset) {
    const { before, word } = lineContext(source, offset);
    const suggestions = Object.entries(STATEMENTS).map(([label, documentation]) => ({
      label,
      documentation,
      kind: "keyword" as const,
    }));
    return before.length === 0 ? { span: word, suggestions } : undefined;
  },
};
