/** Adapts an earlier packing, placement and routing to a locally edited netlist. */
import { range, sum } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { type Rows, rowsOf } from "../../../base/rows";
import { NONE, sinkBehind } from "../../fabric/graph";
import type { Netlist } from "../../netlist/netlist";
import { blockDesign, isBlockDesign } from "../blocks/block-design";
import { blockCount, type BlockId, connectionsOfNet, kindOf } from "../connections";
import {
  basePath,
  blockName,
  idlePadsOf,
  type PackedDesign,
  packedDesign,
  type PlacedDesign,
  type Placement,
  type RoutedDesign,
} from "../design";
import { withFastestLutPins } from "../lut-pins";
import { chainsOf } from "../place/chains";
import { PlacementState } from "../place/placement-state";
import { route } from "../route/pathfinder";
import { terminalsOf } from "../route/terminals";
import { constrained } from "../timing/constrain";
import { refill } from "./refill";
import { repack } from "./repack";

/** Nothing if the edit is too large, or the result does not fit or route: then start afresh. */
export function updateDesign(
  before: RoutedDesign,
  netlist: Netlist,
  progress: Progress,
): RoutedDesign | undefined {
  const { graph } = before;
  const repacking = packedAgain(before, netlist);
  if (!repacking) return undefined;
  const packed = constrained(repacking.design, before.timingGraph.constraints?.sdc);
  const placement = placeAround(before, packed, blockOrigins(before, packed, repacking.origin));
  if (!placement) return undefined;
  const placed = { ...packed, placement };
  const { paths, isLegal } = route(placed, graph, {
    progress,
    start: survivingPaths(before, placed),
  });
  return isLegal ? withFastestLutPins({ ...placed, graph, paths }) : undefined;
}

function packedAgain(
  before: RoutedDesign,
  netlist: Netlist,
): { design: PackedDesign; origin: readonly number[] } | undefined {
  const { architecture } = before;
  if (isBlockDesign(before)) {
    const found = refill(before, netlist);
    return found && { ...found, design: blockDesign(before.architecture, netlist, found.blocks) };
  }
  const found =
    netlist.hardBlocks.length > 0 ? undefined : repack(before, netlist, architecture.cluster);
  return found && { ...found, design: packedDesign(architecture, netlist, found.packing) };
}

/** By block: the earlier one that it continues, or `NONE`. Pads are known by name. */
function blockOrigins(
  before: PackedDesign,
  after: PackedDesign,
  clusterOrigins: readonly number[],
): BlockId[] {
  const padNames = ({ netlist, packing }: PackedDesign): string[] =>
    range(packing.length, blockCount(netlist, packing)).map(
      (pad) => `${kindOf({ netlist, packing }, pad)} ${blockName({ netlist, packing }, pad)}`,
    );
  const earlier = new Map(
    padNames(before).map((name, rank) => [name, before.packing.length + rank]),
  );
  return [...clusterOrigins, ...padNames(after).map((name) => earlier.get(name) ?? NONE)].map(
    (origin) => (idlePadsOf(before).has(origin) ? NONE : origin),
  );
}

/** Old blocks stay, and each new one takes the free spot nearest to the blocks that it connects to. */
function placeAround(
  { placement }: PlacedDesign,
  design: PackedDesign,
  origins: readonly BlockId[],
): Placement | undefined {
  const { driver, net, sink } = design.connections;
  const state = new PlacementState(design, placement.grid);
  origins.forEach((origin, block) => {
    if (origin !== NONE && !state.idlePads.has(block))
      state.put(
        block,
        state.spotAt(placement.x[origin], placement.y[origin], placement.slot[origin]),
      );
  });
  for (const block of range(0, origins.length).filter(
    (block) => origins[block] === NONE && !state.idlePads.has(block),
  )) {
    const neighbours = range(0, net.length)
      .flatMap((at) =>
        sink[at] === block ? [driver[net[at]]] : driver[net[at]] === block ? [sink[at]] : [],
      )
      .filter((other) => origins[other] !== NONE);
    const centre = (coordinates: Int32Array): number =>
      sum(neighbours.map((other) => coordinates[other])) / neighbours.length || 0;
    const spot = state.freeSpotNearest(block, centre(state.x), centre(state.y));
    if (spot === NONE) return undefined;
    state.put(block, spot);
  }
  return chainsOf(design).every((chain) => state.isWhole(chain)) ? state.placement() : undefined;
}

/** By connection: the earlier path of the same net between the same groups of pins, or an empty one. */
function survivingPaths(before: RoutedDesign, after: PlacedDesign): Rows {
  const { graph } = before;
  const { sources, sink } = terminalsOf(after, graph);
  const earlierNet = new Map(before.netlist.netNames.map((name, net) => [name, net]));
  return rowsOf(
    after.netlist.netNames.flatMap((name, net) => {
      const old = earlierNet.get(name);
      const paths =
        old === undefined
          ? []
          : connectionsOfNet(before.connections, old).map((at) => basePath(before, at));
      const hasSameSource = paths.length > 0 && Array.from(sources[net]).includes(paths[0][0]);
      const bySink = new Map(
        hasSameSource ? paths.map((path) => [sinkBehind(graph, path[path.length - 1]), path]) : [],
      );
      return connectionsOfNet(after.connections, net).map(
        (connection) => bySink.get(sink[connection]) ?? [],
      );
    }),
  );
}
