/** What a set of paths becomes on the chip: a truth table for each LUT, and phases to run. */
import { range, sum } from "../../../base/arrays";
import { NONE } from "../../fabric/graph";
import { tableOf } from "../../netlist/truth-table";
import type { SignalGraph, SignalPath } from "./signal-graph";
import { InputClaims, type TestRules } from "./test-rules";

export interface CalibrationLut {
  readonly node: number;
  /** Its tested inputs. They keep the design's pins, and the controls take the first that are free. */
  readonly arcs: readonly number[];
  readonly edgePin: number;
  readonly fixPin?: number;
  readonly table: bigint;
}

/** Paths that run together. */
export interface CalibrationPhase {
  readonly paths: number[];
  /** The nodes at their side inputs: LUTs whose `Fix` is low, and registers that do not toggle. */
  readonly held: Set<number>;
}

export interface TestConfiguration {
  readonly luts: readonly CalibrationLut[];
  readonly phases: readonly CalibrationPhase[];
}

/** `chosen` are numbers of `paths`, and are legal together. */
export function testConfigurationOf(
  signals: SignalGraph,
  rules: TestRules,
  paths: readonly SignalPath[],
  chosen: readonly number[],
): TestConfiguration {
  const { from, to } = signals;
  const claims = new InputClaims(
    rules,
    chosen.map((path) => paths[path]),
  );
  const luts = range(0, signals.nodes).flatMap((node) => {
    const arcs = claims.testedInto(node);
    const isLut = arcs.length > 0 && signals.hops[arcs[0]].lut !== NONE;
    return isLut ? testedLut(signals, node, arcs, claims.needsFix(node)) : [];
  });

  const phases: (CalibrationPhase & { toggled: Set<number> })[] = [];
  for (const path of chosen) {
    const toggled = paths[path].map((arc) => from[arc]);
    const held = paths[path].flatMap((arc) =>
      claims.testedInto(to[arc]).flatMap((side) => (side === arc ? [] : from[side])),
    );
    let phase = phases.find(
      (one) =>
        !toggled.some((node) => one.held.has(node)) && !held.some((node) => one.toggled.has(node)),
    );
    if (!phase) phases.push((phase = { paths: [], held: new Set(), toggled: new Set() }));
    phase.paths.push(path);
    for (const node of toggled) phase.toggled.add(node);
    for (const node of held) phase.held.add(node);
  }
  return { luts, phases };
}

/** Equation 1: the parity of the tested inputs and `Edge`, or `Edge` alone while `Fix` is low. */
function testedLut(
  { lutSize, lutInputs }: SignalGraph,
  node: number,
  arcs: readonly number[],
  needsFix: boolean,
): CalibrationLut {
  const pins = arcs.map((arc) => lutInputs[arc]);
  const [edgePin, spare] = range(0, lutSize).filter((pin) => !pins.includes(pin));
  const fixPin = needsFix ? spare : undefined;
  const table = tableOf(lutSize, (minterm) => {
    const levelAt = (pin: number): number => (minterm >> pin) & 1;
    const passed = fixPin === undefined || levelAt(fixPin) ? pins : [];
    return sum([edgePin, ...passed].map(levelAt)) % 2 === 1;
  });
  return { node, arcs, edgePin, fixPin, table };
}
