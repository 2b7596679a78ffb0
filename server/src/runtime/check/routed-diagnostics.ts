/** Findings that need a routed design. `cya check` and the editor report the same ones. */
import { range } from "../../base/arrays";
import { defineRules, diagnose, type Diagnostic } from "../../base/diagnostic";
import { type Location, type Source, startOf } from "../../base/source";
import { count, levelText, percent } from "../../base/wording";
import { basePath, netNameOf, type RoutedDesign } from "../../engine/cad/design";
import { directLinksOf, isDirectLink } from "../../engine/cad/place/chains";
import type { RoutedTiming } from "../../engine/cad/timing/routed-timing";
import { slacksOf } from "../../engine/cad/timing/slacks";
import { worstPaths } from "../../engine/cad/timing/worst-paths";
import { chipWithDefects } from "../../engine/chip/chip";
import { resolveDefects } from "../../engine/chip/defect-map";
import { alternativesOf } from "../../engine/cya/alternatives/alternatives";
import type { Bitstream } from "../../engine/cya/bitstream";
import { type Episode, Loader } from "../../engine/cya/loader";
import { DefectTester } from "../../engine/cya/tester";
import { isWire, nodeName } from "../../engine/fabric/graph";
import type { NetId } from "../../engine/netlist/netlist";
import { parseDefects } from "../../formats/defects/defects";
import { Findings } from "../../formats/findings";
import { resourceName } from "../../formats/resource-name";
import { parseSdc } from "../../formats/sdc/parse";
import { NameIndex } from "../../formats/sdc/patterns";
import type { YieldPointReport } from "../../protocol/reports";
import { sinkText } from "../../protocol/sinks";
import { failureReport, repairReport } from "../load/load";
import { type DesignInput, netLocation, settingLocation } from "../open/design-input";
import { sinkPlaceOf } from "../reports/readers";

export const ROUTED_RULES = defineRules({
  "negative-slack": [
    "warning",
    "A connection is too slow for the constraints, or for `targetPeriodNs`.",
  ],
  "no-alternative": ["warning", "A connection has only its base path."],
  "direct-link": [
    "info",
    "A connection, such as a carry between two blocks, has one way by design.",
  ],
  "common-resource": [
    "info",
    "One wire lies on every path of a connection, so its failure cannot be repaired.",
  ],
  "low-yield": ["warning", "The simulated yield is below the project's `targetYield`."],
  "defect-repaired": ["info", "A defect hits a base path, and an alternative avoids it."],
  "defect-fatal": ["warning", "A defect hits a base path, and no alternative works."],
});

/** Beyond so many nets, one finding tells of the rest. */
const NETS_REPORTED = 50;
/** A path that is late by less than this many seconds is on time. */
const ROUNDING = 1e-15;

function targetLocation(input: DesignInput, key: string): ReturnType<typeof netLocation> {
  return (input.kind === "netlist" && settingLocation(input.project, key)) || netLocation(input);
}

/** Keeps the first of each net, in the order given. */
function onePerNet({ connections }: RoutedDesign, candidates: readonly number[]): number[] {
  const seen = new Set<NetId>();
  return candidates.filter(
    (connection) => !seen.has(connections.net[connection]) && seen.add(connections.net[connection]),
  );
}

export function timingDiagnostics(
  input: DesignInput,
  design: RoutedDesign,
  timing: RoutedTiming,
): Diagnostic[] {
  const { targetPeriodNs } = input.settings;
  const isConstrained = design.timingGraph.constraints?.sdc !== undefined;
  if (targetPeriodNs === undefined && !isConstrained) return [];
  const target = targetPeriodNs && targetPeriodNs * 1e-9;
  const path = worstPaths(design, timing.delays, 1, target).at(0);
  if (!path || path.slack > -ROUNDING) return [];
  const rule = ROUTED_RULES["negative-slack"];
  const ns = (seconds: number): string => `${(seconds * 1e9).toFixed(3)} ns`;
  const slacks = slacksOf(design, timing.delays, target).connections;
  const late = range(0, slacks.length).filter((connection) => slacks[connection] <= -ROUNDING);
  const worst = onePerNet(
    design,
    late.sort((a, b) => slacks[a] - slacks[b]),
  );
  const related = path.stages
    .filter(({ kind }) => kind === "routing")
    .map(({ connection }) => ({
      ...netLocation(input, design.connections.net[connection]),
      message: `The critical path runs through "${netNameOf(design, connection)}".`,
    }));
  const [where, limit, against] = isConstrained
    ? [
        clockLocation(input, design, path.captureClock),
        `from ${path.from} to ${path.to}, and its constraints allow ${ns(path.period)}`,
        "its constraints",
      ]
    : [
        targetLocation(input, "targetPeriodNs"),
        `and the target period is ${targetPeriodNs} ns`,
        `the target period of ${targetPeriodNs} ns`,
      ];
  const summary = `The critical path takes ${ns(path.period - path.slack)}, ${limit}: negative slack on ${count(worst.length, "net")}.`;
  return [
    diagnose(rule, where, summary, { related }),
    ...worst.slice(0, NETS_REPORTED).map((connection) => {
      const message = `"${netNameOf(design, connection)}" has a slack of ${ns(slacks[connection])} to ${sinkText(sinkPlaceOf(design, connection))}, against ${against}.`;
      return diagnose(rule, netLocation(input, design.connections.net[connection]), message);
    }),
  ];
}

/** Where the constraints create a clock. */
function clockLocation(input: DesignInput, { timingGraph }: RoutedDesign, clock: number): Location {
  if (input.kind !== "netlist" || !input.sdc) return netLocation(input);
  const name = timingGraph.constraints?.clocks[clock].name ?? "";
  const index = new NameIndex([name]);
  const creation = parseSdc(input.sdc).statements.findLast(
    ({ command, values }) =>
      command === "create_clock" &&
      (values.get("-name") ?? values.get("nets"))?.some(({ patterns }) =>
        patterns.some(({ text }) => index.matching(text).length > 0),
      ),
  );
  return creation ? { source: input.sdc, span: creation.span } : startOf(input.sdc);
}

export function alternativeDiagnostics(input: DesignInput, bitstream: Bitstream): Diagnostic[] {
  if (bitstream.limit === 0) return [];
  const { graph, connections, alternatives } = bitstream;
  const bare: number[] = [];
  const commonWire = new Map<number, number>();
  for (let connection = 0; connection < connections.net.length; connection++) {
    if (isDirectLink(bitstream, connection)) continue;
    const others = alternativesOf(alternatives, connection);
    const wire = basePath(bitstream, connection).find(
      (node) => isWire(graph, node) && others.every((path) => path.includes(node)),
    );
    if (others.length === 0) bare.push(connection);
    else if (wire !== undefined) commonWire.set(connection, wire);
  }
  const report = (
    code: keyof typeof ROUTED_RULES,
    found: number[],
    what: (connection: number) => string,
    advice = " Reserve more tracks.",
  ): Diagnostic[] =>
    onePerNet(bitstream, found)
      .slice(0, NETS_REPORTED)
      .map((connection, rank) => {
        const total =
          rank === 0 && found.length > 1
            ? ` That holds for ${count(found.length, "connection")} of the design.`
            : "";
        const message = `The connection from "${netNameOf(bitstream, connection)}" to ${sinkText(sinkPlaceOf(bitstream, connection))} ${what(connection)}.${total}${advice}`;
        return diagnose(
          ROUTED_RULES[code],
          netLocation(input, connections.net[connection]),
          message,
        );
      });
  return [
    ...report("no-alternative", bare, () => "has no alternative"),
    ...report(
      "direct-link",
      directLinksOf(bitstream),
      () => "runs over a direct link, so it can have no alternative",
      "",
    ),
    ...report(
      "common-resource",
      [...commonWire.keys()],
      (connection) => `uses ${nodeName(graph, commonWire.get(connection) ?? 0)} on every path`,
    ),
  ];
}

/** `point` is the yield with all the alternatives. */
export function yieldDiagnostics(input: DesignInput, point: YieldPointReport): Diagnostic[] {
  const { targetYield } = input.settings;
  if (targetYield === undefined || point.yield >= targetYield) return [];
  const message = `The yield is ${percent(point.yield)} (${percent(point.low)} to ${percent(point.high)}, ${count(point.chips, "chip")} at ${levelText(point)}), below the target of ${percent(targetYield)}. Reserve more tracks or store more alternatives.`;
  return [diagnose(ROUTED_RULES["low-yield"], targetLocation(input, "targetYield"), message)];
}

/** Loads the chip of a defect map, and says at each defect what it did. */
export function defectMapDiagnostics(source: Source, bitstream: Bitstream): Diagnostic[] {
  const findings = new Findings(source);
  const entries = resolveDefects(findings, bitstream, parseDefects(findings));
  const tester = new DefectTester(
    bitstream.graph,
    chipWithDefects(entries.map(({ resource }) => resource)),
  );
  const loader = new Loader(bitstream);
  const episodes = new Map<string, Episode[]>();
  // A load stops at its first failure. Leaving that net out shows what the later defects do.
  let nets = range(0, bitstream.connections.driver.length);
  const fatal: Episode[] = [];
  let result = loader.load(tester, bitstream.limit);
  while (result.failure) {
    const { failure } = result;
    if (fatal.push(failure) === NETS_REPORTED) break;
    nets = nets.filter((net) => net !== failure[0].net);
    result = loader.load(tester, bitstream.limit, nets);
  }
  for (const episode of [...fatal, ...result.repairs]) {
    const { rejection } = episode[0];
    if (rejection?.cause !== "defect") continue;
    const name = resourceName(rejection.resource);
    episodes.set(name, [...(episodes.get(name) ?? []), episode]);
  }

  for (const { resource, span } of entries) {
    const [first, ...more] = episodes.get(resourceName(resource)) ?? [];
    if (!first) continue;
    if (fatal.includes(first)) {
      const { net, reason, ...end } = failureReport(bitstream, first);
      findings.add(
        ROUTED_RULES["defect-fatal"],
        span,
        `This chip does not load: "${net}" cannot reach ${sinkText(end)}, since ${reason}.`,
      );
    } else {
      const { net, alternative, ...end } = repairReport(bitstream, first);
      const others =
        more.length > 0 ? `, and repairs ${count(more.length, "more connection")}` : "";
      findings.add(
        ROUTED_RULES["defect-repaired"],
        span,
        `This breaks "${net}". The loader takes alternative ${alternative} to ${sinkText(end)}${others}.`,
      );
    }
  }
  return findings.diagnostics;
}
