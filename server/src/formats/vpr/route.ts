/** A routing of VTR. Each net is a walk through its tree that returns to a known node after each branch. */
import { type Span, startOf } from "../../base/source";
import type { Findings } from "../findings";
import type { Token } from "../text/lines";
import { ONE_LAYER_ONLY, VPR_RULES } from "./rules";

export interface RouteStep {
  readonly id: number;
  readonly type: string;
  readonly x: number;
  readonly y: number;
  /** Its track, pin, pad or class. */
  readonly index: number;
  /** As `clb.I[2]`, for the pin of a logic block. */
  readonly pinName?: string;
  /** For a sink: its place among the pins of its net. */
  readonly netPin?: number;
  /** At a sink, and at the end of a wire that a short or buffer takes along unasked. */
  readonly endsBranch: boolean;
  readonly span: Span;
}

export interface RoutedNet {
  readonly number: number;
  readonly name: Token;
  readonly steps: RouteStep[];
  /** The lines of a net that has no routing. */
  readonly globalLines?: string[];
}

export interface RouteFile {
  /** The lines before `Routing:`. */
  readonly header: readonly string[];
  readonly nets: readonly RoutedNet[];
  /** Of the placement that VTR routed. */
  readonly placementDigest?: Token;
}

/** VPR writes two. */
const MOST_HEADER_LINES = 1000;
const NET = /^(\s*Net\s+(\d+)\s+\()(.+)\)(: global net connecting:)?\s*$/;
const NODE =
  /^\s*Node:\s+(\d+)\s+(SOURCE|SINK|OPIN|IPIN|CHANX|CHANY|MUX)\s+\((\d+),(\d+)(?:,\d+)?\)(?: to \([\d,]+\))?\s+\w+:\s+(\d+)(?:\s+(\S+\]))?/;
const OTHER_LAYER = /^\s*Node:\s+\d+\s+(CHANZ|\w+\s+(\([\d,]+\) to )?\(\d+,\d+,[1-9])/;
const DIGEST = /(?<=Placement_ID:\s{1,9})\S+/;

export function parseRoute(findings: Findings): RouteFile | undefined {
  const header: string[] = [];
  const nets: RoutedNet[] = [];
  let hasStarted = false;
  let placementDigest: Token | undefined;
  for (const { 0: line, index: start } of findings.source.text.matchAll(/[^\r\n]+/g)) {
    if (findings.isFull(VPR_RULES["vpr-syntax"]) || header.length > MOST_HEADER_LINES) break;
    if (/^\s*(#|$)/.test(line)) continue;
    const span = { start, end: start + line.length };
    const spaced = line.replaceAll("\u00a0", " ");
    const [net, node, current] = [NET.exec(spaced), NODE.exec(spaced), nets.at(-1)];
    if (!hasStarted) {
      hasStarted = line.trim() === "Routing:";
      if (!hasStarted) header.push(line);
      const { 0: text, index = 0 } = DIGEST.exec(line) ?? {};
      if (text) placementDigest = { text, start: start + index, end: start + index + text.length };
    } else if (OTHER_LAYER.test(line)) {
      return void findings.add(VPR_RULES["import-unsupported"], span, ONE_LAYER_ONLY);
    } else if (net) {
      const name = {
        text: net[3],
        start: start + net[1].length,
        end: start + net[1].length + net[3].length,
      };
      nets.push({ number: Number(net[2]), name, steps: [], globalLines: net[4] ? [] : undefined });
    } else if (node && current) {
      const [id, x, y, index] = [node[1], node[3], node[4], node[5]].map(Number);
      const netPin = /Net_pin_index:\s+(\d+)/.exec(line)?.[1];
      current.steps.push({
        id,
        type: node[2],
        x,
        y,
        index,
        pinName: node[6],
        netPin: netPin === undefined ? undefined : Number(netPin),
        endsBranch: node[2] === "SINK" || /Switch:\s+-1\b/.test(line),
        span,
      });
    } else if (current && /^\s*(Block |Used in local cluster only)/.test(spaced))
      current.globalLines?.push(line);
    else
      findings.add(
        VPR_RULES["vpr-syntax"],
        span,
        'Expected "Net N (name)", or "Node:" and a node of that net.',
      );
  }
  if (!hasStarted)
    findings.add(
      VPR_RULES["vpr-syntax"],
      startOf(findings.source).span,
      'This is no routing: it has no line "Routing:".',
    );
  return hasStarted ? { header, nets, placementDigest } : undefined;
}
