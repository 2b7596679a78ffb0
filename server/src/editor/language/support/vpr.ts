/** VPR's own results. Their nets and blocks are named after those of the netlist. */
import type { Source } from "../../../base/source";
import { kindAt, type Part, type Resource, siteAt } from "../../../formats/resource-name";
import { NODE_TYPES } from "../../../formats/vpr/rr-graph";
import {
  type Explanation,
  type LanguageSupport,
  lineContext,
  netKey,
  type Occurrence,
  perSource,
} from "./support";

/** The first group of each is a name. */
const NAMES: [RegExp, RegExp][] = [
  [/\.route$/i, /^Net \d+ \((.+)\)/dgm],
  [/\.place$/i, /^(?:out:)?([^\s#]+)[ \t]+\d+[ \t]+\d+[ \t]+\d/dgm],
  [
    /\.net$/i,
    /(?:<block name="|^(?:\.clb|\.input|\.output|subblock:)[ \t]+)(?!open")(?:out:)?([^\s"]+)/dgm,
  ],
];

const occurrences = perSource(({ path, text }): Occurrence[] => {
  const pattern = NAMES.find(([extension]) => extension.test(path))?.[1];
  return Array.from(pattern ? text.matchAll(pattern) : [], ({ 1: name, indices }) => {
    const [start, end] = indices?.[1] ?? [0, 0];
    return { start, end, name, key: netKey(name), kind: "variable", isDefinition: false };
  });
});

/** The wire of a `Node:` line, or the pin of a logic block. */
export function routeResourceAt(
  source: Source,
  offset: number,
): { span: Explanation["span"]; resource: Resource } | undefined {
  const { start, word } = lineContext(source, offset);
  const match = /^Node:\s+\d+\s+(CHAN[XY]|[IO]PIN) \((\d+),(\d+)[^A-Z\r\n]*\w+: (\d+)/.exec(
    source.text.slice(start, start + 200),
  );
  const site =
    match &&
    siteAt(
      NODE_TYPES.indexOf(match[1]) as Part,
      Number(match[2]),
      Number(match[3]),
      Number(match[4]),
    );
  return site === null ? undefined : { span: word, resource: { kind: kindAt(site), site } };
}

export const VPR: LanguageSupport = {
  occurrences,
  outline: (source) =>
    occurrences(source).map((name) => ({
      name: name.name,
      kind: "variable",
      span: name,
      nameSpan: name,
    })),
  links: ({ text }) =>
    Array.from(
      text.slice(0, 1000).matchAll(/(?<=(?:Netlist|Placement|Architecture)[ _]file: )\S+/gi),
      ({ 0: path, index }) => ({ path, start: index, end: index + path.length }),
    ),
};
