import type { Source } from "../../../base/source";
import { count } from "../../../base/wording";
import { clockSlacks } from "../../../engine/cad/timing/clock-slacks";
import { capturePinNames } from "../../../engine/cad/timing/end-names";
import { clockName, clockNetsOf } from "../../../engine/cad/timing/netlist-clocks";
import { applySdc } from "../../../engine/cad/timing/sdc-rules";
import {
  isSdcCommand,
  type ObjectKind,
  type Parameter,
  SDC_COMMANDS,
  SDC_QUERIES,
  type SdcCommandName,
} from "../../../formats/sdc/commands";
import { isOptionWord, parseSdc } from "../../../formats/sdc/parse";
import type { SdcLine, SdcWord } from "../../../formats/sdc/words";
import type { LiveResults } from "../../../runtime/live/results";
import { code, ns } from "../markdown";
import { covers, type LanguageSupport, lineContext, type Suggestion } from "./support";

const MATCHES_LISTED = 12;

export const SDC: LanguageSupport = {
  explain(source, offset, results) {
    const line = lineAt(source, offset);
    const word = line && innermost(line.words, offset);
    const command = line?.words[0].text ?? "";
    if (!word || !isSdcCommand(command)) return undefined;
    const query = SDC_QUERIES.get(word.text);
    const { parameters } = SDC_COMMANDS[command];
    const markdown =
      word === line.words[0]
        ? describeCommand(command)
        : isOptionWord(word) && Object.hasOwn(parameters, word.text)
          ? `**${code(word.text)}** · ${parameters[word.text].help}`
          : query
            ? `**${code(word.text)}** · ${query.summary}`
            : results && describeMatches(source, word, results);
    return markdown ? { span: word, markdown } : undefined;
  },

  complete(source, offset, results) {
    const { word: span, before } = lineContext(source, offset, /[\s;{}"[\]]/);
    if (before.some((word) => word.startsWith("#")) || span.text.startsWith("#")) return undefined;
    const words = lineAt(source, offset)?.words.filter(({ start }) => start < span.start) ?? [];
    const command = words.at(0)?.text;
    if (command === undefined) {
      const names = Object.keys(SDC_COMMANDS).filter(isSdcCommand);
      return {
        span,
        suggestions: names.map((label) => ({
          label,
          kind: "keyword",
          documentation: describeCommand(label),
        })),
      };
    }
    return isSdcCommand(command)
      ? { span, suggestions: suggest(source, command, words, span, results) }
      : undefined;
  },
};

function lineAt(source: Source, offset: number): SdcLine | undefined {
  return parseSdc(source).lines.find((line) => covers(line, offset));
}

function innermost(words: readonly SdcWord[], offset: number): SdcWord | undefined {
  const word = words.find((candidate) => covers(candidate, offset));
  return word?.form === "bare" ? word : word && innermost(word.items, offset);
}

function describeCommand(name: SdcCommandName): string {
  const { summary, example } = SDC_COMMANDS[name];
  return `**${code(name)}** · ${summary}\n\n${code(example)}`;
}

function describeMatches(
  source: Source,
  word: SdcWord,
  { design, timing, settings }: LiveResults,
): string | undefined {
  const { ends } = design.timingGraph;
  const names =
    ends && applySdc(parseSdc(source), design.netlist, clockNetsOf(ends)).matches.get(word.start);
  const clocks = clockSlacks(
    design,
    timing.delays,
    settings.targetPeriodNs && settings.targetPeriodNs * 1e-9,
  )
    .filter(({ name }) => (names ?? [word.text]).includes(name))
    .map(
      ({ name, period, slack }) =>
        `${code(name)} has a period of ${ns(period * 1e9)}, and ${slack === undefined ? "no timed path" : `a slack of **${ns(slack * 1e9)}**`}.`,
    );
  const listed = names?.slice(0, MATCHES_LISTED).map(code).join(", ");
  const matches =
    names &&
    `Matches ${names.length === 0 ? "nothing" : `${count(names.length, "name")}: ${listed}${names.length > MATCHES_LISTED ? ", …" : ""}`}`;
  return [matches ?? [], clocks].flat().join("\n\n");
}

/** `words` are those of the command that start before the one being typed. */
function suggest(
  source: Source,
  command: SdcCommandName,
  words: readonly SdcWord[],
  typed: { readonly start: number; readonly text: string },
  results?: LiveResults,
): Suggestion[] {
  const last = words[words.length - 1];
  const isInside =
    last.form !== "bare" && (typed.start < last.end || !/[\]}"]/.test(source.text[last.end - 1]));
  const { parameters } = SDC_COMMANDS[command];
  const rows = new Map(Object.entries(parameters));
  const option = rows.get(words.at(isInside ? -2 : -1)?.text ?? "");
  const awaitsValue = option !== undefined && option.takes !== "switch";
  const objects = ({ takes }: Parameter): readonly ObjectKind[] =>
    typeof takes === "string" ? [] : takes;
  const kinds = awaitsValue
    ? objects(option)
    : [...rows].flatMap(([name, row]) => (name.startsWith("-") ? [] : objects(row)));
  const names = (kind?: ObjectKind): Suggestion[] =>
    (kind ? namesOf(kind, command, source, results) : []).map((label) => ({
      label,
      kind: "variable",
    }));

  if (isInside && last.form === "query") {
    const [head] = last.items;
    if (head && head.start < typed.start) return names(SDC_QUERIES.get(head.text)?.kind);
    return [...SDC_QUERIES].flatMap(([label, { kind, summary }]) =>
      kinds.includes(kind) ? { label, kind: "keyword", documentation: summary } : [],
    );
  }
  if (isInside || awaitsValue) return names(kinds.at(0));
  const options = [...rows].flatMap(([label, { help, repeats }]): Suggestion[] =>
    label.startsWith("-") && (repeats || !words.some(({ text }) => text === label))
      ? [{ label, kind: "property", documentation: help }]
      : [],
  );
  return typed.text.startsWith("-") ? options : [...options, ...names(kinds.at(0))];
}

function namesOf(
  kind: ObjectKind,
  command: SdcCommandName,
  source: Source,
  results?: LiveResults,
): readonly string[] {
  const { netlist, timingGraph } = results?.design ?? {};
  const clockNets = timingGraph?.ends ? clockNetsOf(timingGraph.ends) : [];
  const file = parseSdc(source);
  if (kind === "clocks" && netlist)
    return applySdc(file, netlist, clockNets).rules.clocks.map(({ name }) => name);
  if (kind === "clocks")
    return file.statements
      .flatMap(({ command, values }) =>
        command === "create_clock" ? (values.get("-name") ?? values.get("nets") ?? []) : [],
      )
      .flatMap(({ patterns }) => patterns.map(({ text }) => text));
  if (!netlist) return [];
  if (command === "create_clock") return clockNets.map((net) => clockName(netlist, net));
  if (kind === "pins") return capturePinNames(netlist);
  return command === "set_output_delay"
    ? netlist.outputs.map(({ name }) => name)
    : netlist.inputs.map((net) => netlist.netNames[net]);
}
