/**
 * How many tracks the channels between regions need (Section 6 of He and Jacome). Which region
 * holds which flow differs from chip to chip, so several placements are routed.
 */
import { range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { Random } from "../../../base/random";
import { leastTracks } from "./channel-router";
import type { DataFlow } from "./data-flow";
import type { NanoDesign } from "./synthesise";

const UNIT_SIDE = 3;
/** The regions of a unit, numbered row by row: from one corner outward, and farthest apart first. */
const COMPACT = [0, 1, 3, 4, 2, 6, 5, 7, 8];
const SPREAD = [0, 8, 2, 6, 4, 1, 7, 3, 5];
const RANDOM_PLACEMENTS = 6;

export interface TrackNeed {
  readonly placement: string;
  readonly tracks: number;
}

export function tracksNeeded(
  graph: DataFlow,
  design: NanoDesign,
  seed: number,
  progress: Progress,
): TrackNeed[] {
  const random = new Random(seed);
  const built = COMPACT.slice(0, design.regionsPerUnit);
  const placements: [string, () => number[]][] = [
    ["compact", () => built],
    ["spread", () => SPREAD.filter((region) => built.includes(region))],
    ...range(1, RANDOM_PLACEMENTS + 1).map((at): [string, () => number[]] => [
      `random ${at}`,
      () => random.shuffle([...built]),
    ]),
  ];
  const side = UNIT_SIDE * Math.ceil(Math.sqrt(design.units));
  return placements.map(([placement, regionOrder], at) => {
    const regionOf = placeFlows(design, side, range(0, design.units).map(regionOrder));
    const transfers = graph.successors
      .map((after, operation) => [...new Set([operation, ...after].map((end) => regionOf[end]))])
      .filter((regions) => regions.length > 1);
    return {
      placement,
      tracks: leastTracks(side, transfers, () => progress(at / placements.length)),
    };
  });
}

/** By operation: its region in a square of `side` by `side`. Units follow a winding line. */
function placeFlows({ flows }: NanoDesign, side: number, free: readonly number[][]): number[] {
  const across = side / UNIT_SIDE;
  const taken = free.map(() => 0);
  const regionOf: number[] = [];
  for (const { unit, operations } of flows) {
    const row = Math.floor(unit / across);
    const column = row % 2 === 0 ? unit % across : across - 1 - (unit % across);
    const region = free[unit][taken[unit]++];
    const x = UNIT_SIDE * column + (region % UNIT_SIDE);
    const y = UNIT_SIDE * row + Math.floor(region / UNIT_SIDE);
    for (const operation of operations) regionOf[operation] = y * side + x;
  }
  return regionOf;
}
