/** A `*.study.json` file: designs, an analysis, and the flags to hold fixed or to vary. */
import { getNodeValue, type Node } from "jsonc-parser";
import type { Checked } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import { Findings } from "../findings";
import { itemsOf, type OptionRow, parseValue } from "../options";
import {
  checkVersion,
  JSON_RULES,
  parseJsonObject,
  propertiesOf,
  type Property,
  spanOfNode,
} from "../project/json";
import { quoted } from "../suggest";
import type { Token } from "../text/lines";
import { type FlagLists, mayBeListed, spellingsOf, type StudiedAnalysis } from "./flags";

export const STUDY_VERSION = 1;
export const MOST_JOBS = 1024;

const KEYS = [
  ...["$schema", "version", "title", "description"],
  ...["designs", "analysis", "options", "vary", "cases"],
];
const RUNNING_KEYS = ["jobs", "no-cache", "noCache"];

export interface Case {
  readonly name: string;
  readonly flags: FlagLists;
}

export interface Study {
  readonly source: Source;
  readonly title?: string;
  readonly description?: string;
  /** Paths and patterns, as written. */
  readonly designs: readonly Token[];
  readonly analysis: string;
  /** `vary` and `options` together, in that order. */
  readonly flags: FlagLists;
  readonly cases: readonly Case[];
  readonly running: { readonly jobs?: number; readonly noCache?: boolean };
  /** Where each flag's values are written. */
  readonly written: readonly (Token & { readonly flag: string })[];
}

export function parseStudy(source: Source, analyses: readonly StudiedAnalysis[]): Checked<Study> {
  const findings = new Findings(source);
  const root = parseJsonObject(findings);
  return findings.checked(root && new StudyReader(findings, root, analyses).read());
}

class StudyReader {
  private readonly top: Map<string, Property>;
  private readonly analysis?: StudiedAnalysis;
  /** Of all analyses, so that the flag of another is told from a mistyped one. */
  private readonly flagBySpelling: ReadonlyMap<string, string>;
  private readonly written: Study["written"][number][] = [];

  constructor(
    private readonly findings: Findings,
    private readonly root: Node,
    private readonly analyses: readonly StudiedAnalysis[],
  ) {
    this.top = propertiesOf(findings, root, KEYS);
    this.analysis = analyses.find(({ name }) => name === this.top.get("analysis")?.value);
    this.flagBySpelling = new Map(
      analyses
        .flatMap(({ flags }) => Object.keys(flags))
        .flatMap((flag) => spellingsOf(flag).map((spelling) => [spelling, flag])),
    );
  }

  read(): Study | undefined {
    const { top, analysis } = this;
    checkVersion(this.findings, top.get("version"), STUDY_VERSION);
    const names = this.analyses.map(({ name }) => name).join(", ");
    if (!analysis) this.require("analysis", `A study's "analysis" is one of ${names}.`);
    const options = this.section(top.get("options")?.node, RUNNING_KEYS);
    const fixed = this.flagLists(options, {}, false);
    const flags = { ...this.flagLists(this.section(top.get("vary")?.node), fixed, true), ...fixed };
    const study = {
      source: this.findings.source,
      title: this.text(top.get("title")),
      description: this.text(top.get("description")),
      designs: this.designs(),
      flags,
      cases: this.cases(flags),
      running: this.running(options),
      written: this.written,
    };
    if (!analysis) return undefined;
    this.checkTogether(analysis, study.flags, study.cases);
    return { ...study, analysis: analysis.name };
  }

  private checkTogether({ name, flags }: StudiedAnalysis, common: FlagLists, cases: Case[]): void {
    const firstOf = (flag?: string): Token | undefined =>
      this.written.find((token) => token.flag === flag);
    const isGiven = (flag: string): boolean =>
      flag in common || (cases.length > 0 && cases.every((own) => flag in own.flags));
    const order = Object.keys(flags);
    for (const [flag, { excludes = "", isRequired }] of Object.entries(flags)) {
      const token = firstOf(flag);
      if (token && firstOf(excludes) && order.indexOf(excludes) < order.indexOf(flag))
        this.refuse(token, `Give either ${quoted(excludes)} or ${quoted(flag)}.`);
      if (isRequired && !isGiven(flag))
        this.require("analysis", `The ${name} analysis needs ${quoted(flag)} among its options.`);
    }
  }

  private refuse(span: Span, message: string): void {
    this.findings.add(JSON_RULES["bad-setting"], span, message);
  }

  private require(key: string, message: string): void {
    const { offset } = this.root;
    this.refuse(this.top.get(key)?.span ?? { start: offset, end: offset + 1 }, message);
  }

  private text(property?: Property): string | undefined {
    if (typeof property?.value === "string") return property.value;
    if (property) this.refuse(property.span, "Expected text, in quotes.");
    return undefined;
  }

  private designs(): Token[] {
    const list = this.top.get("designs")?.node;
    if (!list && this.analysis?.needsDesigns === false) return [];
    const nodes = list?.type === "array" ? (list.children ?? []) : [];
    if (nodes.length === 0 || nodes.some(({ type, value }) => type !== "string" || value === ""))
      this.require(
        "designs",
        'A study lists its files, as in "designs": ["a.blif", "mcnc/*.blif"].',
      );
    return nodes.map((node) => ({ text: String(node.value), ...spanOfNode(node) }));
  }

  private section(node?: Node, otherKeys: readonly string[] = []): Map<string, Property> {
    if (node?.type === "object")
      return propertiesOf(this.findings, node, [...this.flagBySpelling.keys(), ...otherKeys]);
    if (node) this.refuse(spanOfNode(node), "Expected flags and their values, in { and }.");
    return new Map();
  }

  private flagLists(
    properties: ReadonlyMap<string, Property>,
    earlier: FlagLists,
    isVaried: boolean,
  ): FlagLists {
    const lists: Record<string, unknown[]> = {};
    for (const [spelling, { key, node }] of properties) {
      const flag = this.flagBySpelling.get(spelling);
      if (!flag || !this.analysis) continue;
      const { name, flags } = this.analysis;
      if (flag in lists || flag in earlier) this.refuse(key, `${quoted(spelling)} is given twice.`);
      else if (!(flag in flags))
        this.refuse(key, `The ${name} analysis does not take ${quoted(spelling)}.`);
      else lists[flag] = this.values(flag, flags[flag], node, isVaried);
    }
    return lists;
  }

  private values(flag: string, row: OptionRow, node: Node, isVaried: boolean): unknown[] {
    const mayBeList = mayBeListed(flag, row);
    const isList = node.type === "array" && (isVaried || mayBeList);
    const items = isList ? (node.children ?? []) : [node];
    if (items.length === 0 || (isVaried && !isList)) {
      this.refuse(spanOfNode(node), "Expected one value or more, in [ and ].");
      return [];
    }
    const values = new Map<string, unknown>();
    for (const item of items) {
      const span = spanOfNode(item);
      const whole: unknown = getNodeValue(item);
      for (const given of mayBeList ? itemsOf(row, whole) : [whole]) {
        const parsed = parseValue(row, given);
        if ("problem" in parsed) {
          const hint = Array.isArray(given) && !isVaried ? ' Put a list under "vary".' : "";
          this.refuse(span, parsed.problem + hint);
          continue;
        }
        const text = String(parsed.value);
        if (values.has(text)) this.refuse(span, `${quoted(text)} is in this list twice.`);
        values.set(text, parsed.value);
        this.written.push({ flag, text, ...span });
      }
    }
    return [...values.values()];
  }

  private cases(common: FlagLists): Case[] {
    const list = this.top.get("cases");
    if (list && (list.node.type !== "array" || !list.node.children?.length)) {
      this.refuse(list.span, 'Expected a list of cases, as in [{"extra": 0, "reserved": 8}].');
      return [];
    }
    const names = new Set<string>();
    return (list?.node.children ?? []).map((node) => {
      const properties = this.section(node, ["name"]);
      const flags = this.flagLists(properties, common, false);
      const parts = Object.entries(flags).map(([flag, values]) => `${flag} ${values.join(",")}`);
      const name = this.text(properties.get("name")) ?? (parts.join(", ") || "default");
      if (names.has(name)) this.refuse(spanOfNode(node), `Two cases are called ${quoted(name)}.`);
      names.add(name);
      return { name, flags };
    });
  }

  private running(options: ReadonlyMap<string, Property>): Study["running"] {
    const jobs = options.get("jobs");
    const noCache = options.get("no-cache") ?? options.get("noCache");
    const threads = Number(jobs?.value);
    if (jobs && !(Number.isInteger(jobs.value) && threads >= 1 && threads <= MOST_JOBS))
      this.refuse(jobs.span, `Expected a whole number from 1 to ${MOST_JOBS}.`);
    if (noCache && typeof noCache.value !== "boolean")
      this.refuse(noCache.span, "Expected true or false.");
    return { jobs: jobs && threads, noCache: noCache?.value === true };
  }
}
