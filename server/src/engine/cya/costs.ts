/** Bitstream size and load time by Equations 4.1 to 4.6 of the dissertation. */
import { sum } from "../../base/arrays";
import type { RoutedDesign } from "../cad/design";
import type { Pin } from "../fabric/architecture";

/** The symbols of Table 4.3, with the fabric's parameters. */
export interface CostInputs {
  /** s² */
  readonly tiles: number;
  /** W, with the reserved tracks. */
  readonly tracks: number;
  readonly segmentLength: number;
  /** I and O, and the mean share of the tracks that each of those pins reaches. */
  readonly inputs: number;
  readonly outputs: number;
  readonly inputFlexibility: number;
  readonly outputFlexibility: number;
  /** N_2pt */
  readonly connections: number;
  /** T_pl, in switches. */
  readonly pathLength: number;
}

/** T_alt and T_plalt. */
export interface LoadEffort {
  readonly pathsTried: number;
  readonly lengthTried: number;
}

export interface LoadSeconds {
  readonly conventional: number;
  readonly randomAccess: number;
  readonly frames: number;
}

const SWITCH_POINT_BITS = 5;
const TEST_STEPS = 5;
/** As in a Virtex-5: 16 bits every 20 ns, and frames of 1312 bits. */
const BITS_PER_SECOND = 16 / 20e-9;
const FRAME_BITS = 1312;

const addressBits = (count: number): number => Math.ceil(Math.log2(Math.max(1, count)));

/** Equation 4.1 */
export function conventionalBits(c: CostInputs): number {
  const pins = c.inputFlexibility * c.inputs + c.outputFlexibility * c.outputs;
  return Math.ceil(c.tiles * c.tracks * (pins + 1 + 4 / c.segmentLength));
}

/** Equation 4.2a, for any set of paths. */
function pathBits(c: CostInputs, paths: number, length: number): number {
  const wires = c.tiles * c.tracks;
  const ends =
    addressBits(wires * c.inputs * c.inputFlexibility) +
    addressBits(wires * c.outputs * c.outputFlexibility);
  return paths * ends + (length - 2 * paths) * (addressBits(wires) + SWITCH_POINT_BITS);
}

/** Equation 4.2b, for any number of tests. */
function testBits(c: CostInputs, tests: number): number {
  return tests * TEST_STEPS * (addressBits(c.tiles * c.outputs) + 1);
}

/** Equation 4.2c */
export function cyaBits(c: CostInputs, alternatives: number): number {
  return (alternatives + 1) * pathBits(c, c.connections, c.pathLength) + testBits(c, c.connections);
}

/** Equations 4.3 to 4.6 */
export function loadSeconds(c: CostInputs, { pathsTried, lengthTried }: LoadEffort): LoadSeconds {
  const framesTouched = 2 * lengthTried - c.pathLength;
  return {
    conventional: conventionalBits(c) / BITS_PER_SECOND,
    randomAccess:
      (pathBits(c, pathsTried, lengthTried) + testBits(c, pathsTried)) / BITS_PER_SECOND,
    frames: ((framesTouched + TEST_STEPS * pathsTried) * FRAME_BITS) / BITS_PER_SECOND,
  };
}

export function costInputsOf({
  architecture,
  graph,
  connections,
  paths,
}: RoutedDesign): CostInputs {
  const { cluster, routing } = architecture;
  const { grid, tracks } = graph;
  const meanFlexibility = (pins: readonly Pin[]): number =>
    sum(
      pins.map(({ flexibility: { unit, value } }) =>
        Math.min(1, unit === "tracks" ? value / tracks.base : value),
      ),
    ) / pins.length;
  const startsPerTile = sum(
    routing.segments.map(({ share, length }) => share / (length === "long" ? grid.width : length)),
  );
  return {
    tiles: grid.width * grid.height,
    tracks: tracks.base + tracks.reserved,
    segmentLength: 1 / startsPerTile,
    inputs: cluster.inputs.length,
    outputs: cluster.outputs.length,
    inputFlexibility: meanFlexibility(cluster.inputs),
    outputFlexibility: meanFlexibility(cluster.outputs),
    connections: connections.net.length,
    pathLength: paths.items.length - connections.net.length,
  };
}
