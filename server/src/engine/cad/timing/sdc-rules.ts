/** What the statements of an SDC file ask of one netlist. Of two that disagree, the later wins. */
import { range } from "../../../base/arrays";
import type { Diagnostic } from "../../../base/diagnostic";
import { startOf } from "../../../base/source";
import { Findings } from "../../../formats/findings";
import { SDC_RULES } from "../../../formats/sdc/commands";
import {
  isForHoldOnly,
  type SdcFile,
  type SdcStatement,
  type SdcValue,
} from "../../../formats/sdc/parse";
import { literalName, NameIndex } from "../../../formats/sdc/patterns";
import type { SdcWord } from "../../../formats/sdc/words";
import { quoted } from "../../../formats/suggest";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { capturePinNames, pinName } from "./end-names";
import { clockDomainsOf, clockName, ClockTracer } from "./netlist-clocks";
import type { PortDelay, TimingRules } from "./path-groups";
import type { RegisterPin } from "./timing-graph";

export interface AppliedSdc {
  readonly rules: TimingRules;
  /** Beyond those of the file by itself. */
  readonly diagnostics: readonly Diagnostic[];
  /** By the offset of a pattern: the names that it matches. */
  readonly matches: ReadonlyMap<number, readonly string[]>;
}

interface CreatedClock {
  readonly name: string;
  /** In nanoseconds, as are all times here. */
  period: number;
  rise: number;
  early: number;
  late: number;
  /** Where it enters. */
  readonly sources: Set<NetId>;
}

/** Something said of the paths between clocks. A missing set stands for all. */
interface PathRule {
  readonly from?: ReadonlySet<number>;
  readonly to?: ReadonlySet<number>;
  readonly pins?: ReadonlySet<string>;
  readonly value: number;
}

const NANOSECOND = 1e-9;
/** The paths between each two of them are timed apart. */
const MOST_CLOCKS = 100;
const MOST_COMPARISONS = 20e6;

/** `clockNets` are the nets at the clock pins of the design's registers. */
export function applySdc(file: SdcFile, netlist: Netlist, clockNets: readonly NetId[]): AppliedSdc {
  return new SdcReading(file, netlist, clockNets).result();
}

/** The least time from a rising edge of one clock to a later one of another, to the picosecond. */
function closestEdges(launch: CreatedClock, capture: CreatedClock): number {
  if (launch.period === capture.period && launch.rise === capture.rise) return launch.period;
  let [step, rest] = [launch, capture].map(({ period }) => Math.round(1000 * period));
  if (step === 0 || rest === 0) return 0;
  while (rest > 0) [step, rest] = [rest, step % rest];
  const shift = Math.round(1000 * (capture.rise - launch.rise));
  return (((shift % step) + step) % step || step) / 1000;
}

function lastFor(
  rules: readonly PathRule[],
  launch: number,
  capture: number,
  pin = "",
): number | undefined {
  return rules.findLast(
    ({ from, to, pins }) =>
      (from?.has(launch) ?? true) && (to?.has(capture) ?? true) && (pins?.has(pin) ?? true),
  )?.value;
}

class SdcReading {
  private readonly findings: Findings;
  private readonly matches = new Map<number, readonly string[]>();
  private readonly tracer: ClockTracer;
  private readonly clocks: CreatedClock[] = [];
  /** What `*` means to create_clock, and all that a clock passes through. */
  private readonly clockSources: readonly NetId[];
  private readonly clockTrees: readonly NetId[];
  private readonly indices = new Map<object | string, NameIndex>();
  private readonly portDelays = {
    input: new Map<string, PortDelay>(),
    output: new Map<string, PortDelay>(),
  };
  private readonly groupings: (readonly ReadonlySet<number>[])[] = [];
  private readonly falsePaths: PathRule[] = [];
  private readonly maxDelays: PathRule[] = [];
  private readonly clockCycles: PathRule[] = [];
  private readonly pinCycles: PathRule[] = [];
  private readonly uncertainties: PathRule[] = [];

  constructor(
    private readonly file: SdcFile,
    private readonly netlist: Netlist,
    private readonly clockNets: readonly NetId[],
  ) {
    this.findings = new Findings(file.source);
    this.tracer = new ClockTracer(netlist);
    this.clockSources = [...clockDomainsOf(netlist, clockNets).keys()];
    this.clockTrees = [...new Set(clockNets.flatMap((net) => this.tracer.upstream(net)))];
  }

  result(): AppliedSdc {
    for (const statement of this.file.statements)
      if (!isForHoldOnly(statement)) this.apply(statement);
    const { clocks, portDelays } = this;
    const nets = this.netsOfClocks();
    const rules: TimingRules = {
      clocks: clocks.map(({ name, period }, at) => ({
        name,
        period: period * NANOSECOND,
        nets: nets[at],
      })),
      inputDelays: [...portDelays.input.values()],
      outputDelays: [...portDelays.output.values()],
      limit: (launch, capture, pin) => this.limit(launch, capture, pin),
      launchOffset: (launch) => clocks[launch].late * NANOSECOND,
      captureOffset: (launch, capture) =>
        ((lastFor(this.uncertainties, launch, capture) ?? 0) - clocks[capture].early) * NANOSECOND,
    };
    return { rules, diagnostics: this.findings.diagnostics, matches: this.matches };
  }

  private limit(launch: number, capture: number, pin?: RegisterPin): number | undefined {
    const areApart = (groups: readonly ReadonlySet<number>[]): boolean =>
      groups.length === 1
        ? groups[0].has(launch) !== groups[0].has(capture)
        : groups.some(
            (one) => one.has(launch) && groups.some((other) => other !== one && other.has(capture)),
          );
    if (lastFor(this.falsePaths, launch, capture) !== undefined) return undefined;
    if (launch !== capture && this.groupings.some(areApart)) return undefined;
    const name = pin && this.pinCycles.length > 0 ? pinName(this.netlist, pin) : "";
    const cycles =
      lastFor(this.pinCycles, launch, capture, name) ??
      lastFor(this.clockCycles, launch, capture) ??
      1;
    const [from, to] = [this.clocks[launch], this.clocks[capture]];
    const limit =
      lastFor(this.maxDelays, launch, capture) ?? closestEdges(from, to) + (cycles - 1) * to.period;
    return limit * NANOSECOND;
  }

  private apply(statement: SdcStatement): void {
    const { command, values } = statement;
    const number = (name: string): number => values.get(name)?.[0].number ?? 0;
    switch (command) {
      case "create_clock":
        return this.createClock(statement, number("-period"), number("-waveform"));
      case "set_input_delay":
        return this.delayPorts(statement, "input", number("delay"));
      case "set_output_delay":
        return this.delayPorts(statement, "output", number("delay"));
      case "set_clock_groups":
        return void this.groupings.push(
          (values.get("-group") ?? []).map((group) => this.clocksIn(group)),
        );
      case "set_false_path":
        return void this.falsePaths.push(this.pathRule(statement, 0));
      case "set_max_delay":
        return void this.maxDelays.push(this.pathRule(statement, number("delay")));
      case "set_clock_uncertainty":
        return void this.uncertainties.push(this.pathRule(statement, number("uncertainty")));
      case "set_multicycle_path": {
        const rule = this.pathRule(statement, number("cycles"));
        return void (rule.pins ? this.pinCycles : this.clockCycles).push(rule);
      }
      case "set_clock_latency":
        for (const at of this.clocksIn(values.get("clocks")?.[0])) {
          if (values.has("-early") || !values.has("-late"))
            this.clocks[at].early = number("latency");
          if (values.has("-late") || !values.has("-early"))
            this.clocks[at].late = number("latency");
        }
    }
  }

  private createClock({ values, span }: SdcStatement, period: number, rise: number): void {
    const given = values.get("-name")?.[0].patterns[0].text;
    const targets = values.get("nets");
    const sources = targets?.flatMap(({ kind, patterns }) =>
      patterns.flatMap((pattern) => this.clockNetsMatching(pattern, kind === "pins")),
    );
    if (sources?.length === 0) return;
    if (!values.has("-add"))
      for (const clock of this.clocks) for (const net of sources ?? []) clock.sources.delete(net);
    for (const net of sources ?? [undefined]) {
      const name =
        given === undefined ? clockName(this.netlist, net ?? NO_NET) : literalName(given);
      let clock = this.clocks.find((known) => known.name === name);
      if (!clock && this.clocks.length === MOST_CLOCKS)
        return this.findings.pastLimit(span, `Constraints create at most ${MOST_CLOCKS} clocks.`);
      if (!clock)
        this.clocks.push((clock = { name, period, rise, early: 0, late: 0, sources: new Set() }));
      Object.assign(clock, { period, rise });
      if (net !== undefined) clock.sources.add(net);
    }
    this.indices.delete("clocks");
  }

  private clockNetsMatching(written: SdcWord, isPin: boolean): NetId[] {
    // A primitive is named after the net that it drives.
    const pattern = isPin
      ? { ...written, text: written.text.replace(/\.(Q|out|inpad)\\?\[0\\?\]$/, "") }
      : written;
    if (this.findings.isPastLimit) return [];
    const indexOf = (nets: readonly NetId[]): NameIndex =>
      this.index(nets, () => nets.map((net) => clockName(this.netlist, net)));
    const nets =
      [this.clockSources, this.clockTrees].find(
        (some) => indexOf(some).matching(pattern.text).length > 0,
      ) ?? this.clockSources;
    const hint = nets.includes(NO_NET) ? ' The netlist does not name its clock, so write "*".' : "";
    return this.matching(pattern, indexOf(nets), "clock of the design", hint).map((at) => nets[at]);
  }

  private delayPorts({ values }: SdcStatement, direction: "input" | "output", delay: number): void {
    const { netNames, inputs, outputs } = this.netlist;
    const index = this.index(direction, () =>
      direction === "input" ? inputs.map((net) => netNames[net]) : outputs.map(({ name }) => name),
    );
    const given = values.get("-clock")?.[0];
    const matched = [...this.clocksIn(given)];
    const real = matched.filter((at) => this.clocks[at].sources.size > 0);
    const clocks = given?.patterns[0].text === "*" && real.length === 1 ? real : matched;
    if (given && clocks.length > 1)
      this.findings.add(
        SDC_RULES["sdc-syntax"],
        given,
        `This matches ${clocks.length} clocks, and -clock takes one.`,
      );
    for (const pattern of values.get("ports")?.[0].patterns ?? [])
      for (const port of this.matching(pattern, index, direction))
        for (const clock of clocks)
          this.portDelays[direction].set(`${port} ${clock}`, {
            port,
            clock,
            delay: delay * NANOSECOND,
          });
  }

  private pathRule({ values }: SdcStatement, value: number): PathRule {
    const [from, to] = [values.get("-from")?.[0], values.get("-to")?.[0]];
    const rule = { from: from && this.clocksIn(from), value };
    if (to?.kind !== "pins") return { ...rule, to: to && this.clocksIn(to) };
    const index = this.index("pins", () => capturePinNames(this.netlist));
    const found = to.patterns.flatMap((pattern) =>
      this.matching(pattern, index, "input pin of a register"),
    );
    return { ...rule, pins: new Set(found.map((at) => index.names[at])) };
  }

  private clocksIn(value: SdcValue | undefined): Set<number> {
    const index = this.index("clocks", () => this.clocks.map(({ name }) => name));
    return new Set(
      value?.patterns.flatMap((pattern) => this.matching(pattern, index, "clock created above")),
    );
  }

  private index(key: object | string, names: () => string[]): NameIndex {
    const index = this.indices.get(key) ?? new NameIndex(names());
    this.indices.set(key, index);
    return index;
  }

  private matching(pattern: SdcWord, index: NameIndex, what: string, hint = ""): readonly number[] {
    if (index.compared > MOST_COMPARISONS && !this.findings.isPastLimit)
      this.findings.pastLimit(
        pattern,
        "Matching the patterns so far took more than the limit of 20 million comparisons of names.",
      );
    if (this.findings.isPastLimit) return [];
    const found = index.matching(pattern.text);
    this.matches.set(
      pattern.start,
      found.map((at) => index.names[at]),
    );
    if (found.length === 0)
      this.findings.unknown(
        SDC_RULES["no-match"],
        pattern,
        `${quoted(pattern.text)} matches no ${what}.${hint}`,
        index.names,
      );
    return found;
  }

  /** By clock: the nets at clock pins that it reaches, through any gates. */
  private netsOfClocks(): NetId[][] {
    const { clocks, file } = this;
    const nets = clocks.map((): NetId[] => []);
    const isSource = (net: NetId): boolean => clocks.some(({ sources }) => sources.has(net));
    for (const net of this.clockNets) {
      const behind = this.tracer.upstream(net, isSource);
      const reaching = range(0, clocks.length).filter((at) =>
        behind.some((other) => clocks[at].sources.has(other)),
      );
      for (const clock of reaching) nets[clock].push(net);
      if (reaching.length > 0) continue;
      const message = `No create_clock covers ${quoted(clockName(this.netlist, net))}, so the paths from and to its registers are not timed.`;
      this.findings.add(
        SDC_RULES["unconstrained-clock"],
        file.statements.at(0)?.span ?? startOf(file.source).span,
        message,
      );
    }
    return nets;
  }
}
