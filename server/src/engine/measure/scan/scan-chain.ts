/** The one configuration of a scan: every LUT in a chain along a curve, cut by registers. */
import { mean } from "d3-array";
import { largest, range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { type Progress, UNWATCHED } from "../../../base/progress";
import { basePath, packedDesign, type RoutedDesign } from "../../cad/design";
import { formElements } from "../../cad/pack/packing";
import { route } from "../../cad/route/pathfinder";
import { lutSitesOf } from "../../cya/lut-sites";
import { Floorplan } from "../../fabric/floorplan";
import type { Tile } from "../../fabric/grid";
import { type Netlist, NO_NET } from "../../netlist/netlist";
import type { TestHop, TestPath } from "../instrument/test-path";
import { hilbertOrder, snakeOrder } from "./curves";

export const SCAN_ORDERS = { hilbert: hilbertOrder, snake: snakeOrder };

export interface ScanSegment {
  readonly tiles: readonly Tile[];
  readonly path: TestPath;
}

const [BUFFER, INVERTER] = [0b10n, 0b01n];

/**
 * The first element is a flip-flop that toggles, and the last of each segment is one too. Spare
 * LUTs are left out. Nothing if the fabric cannot route the chain.
 */
export function scanChain(
  { architecture, graph }: Pick<RoutedDesign, "architecture" | "graph">,
  curve: keyof typeof SCAN_ORDERS,
  segments: number,
  progress: Progress = UNWATCHED,
): ScanSegment[] | undefined {
  const { grid } = graph;
  const spotsAt = groupBy(
    Floorplan.of(architecture, grid).spotsFor("cluster"),
    ({ x, y }) => `${x} ${y}`,
  );
  const tiles = SCAN_ORDERS[curve]([...spotsAt.values()].map(([spot]) => spot));
  const parts = range(0, segments).map((nth) =>
    tiles.slice(...[nth, nth + 1].map((end) => Math.floor((end * tiles.length) / segments))),
  );
  const spots = parts.map((own) => own.flatMap(({ x, y }) => spotsAt.get(`${x} ${y}`) ?? []));
  const perCluster = architecture.cluster.outputs.filter(({ spare }) => !spare).length;
  let total = 0;
  const ends = spots.map(({ length }) => (total += length * perCluster) - 1);

  const netlist = chainNetlist(total, new Set([0, ...ends]));
  const elements = formElements(netlist);
  const chain = spots.flat();
  const packing = chain.map((_, at) => elements.slice(at * perCluster, (at + 1) * perCluster));
  const [x, y, slot] = (["x", "y", "slot"] as const).map((key) =>
    Int32Array.from(chain, (spot) => spot[key]),
  );
  const placed = {
    ...packedDesign(architecture, netlist, packing),
    placement: { grid, x, y, slot },
  };
  const { paths, isLegal } = route(placed, graph, { progress });
  if (!isLegal) return undefined;

  const routed = { ...placed, graph, paths };
  const { home } = lutSitesOf(routed);
  const hopTo = (element: number): TestHop => ({
    route:
      element % perCluster === 0
        ? Array.from(basePath(routed, routed.connections.first[element - 1]))
        : [home[element - 1]],
    lut: home[element],
  });
  return parts.map((own, nth) => ({
    tiles: own,
    path: range((ends[nth - 1] ?? 0) + 1, ends[nth] + 1).map(hopTo),
  }));
}

/** Net n leaves element n. The nets from LUTs to their own flip-flops come after those. */
function chainNetlist(elements: number, registered: ReadonlySet<number>): Netlist {
  const inner = new Map([...registered].map((element, nth) => [element, elements + nth]));
  return {
    name: "scan",
    netNames: range(0, elements + inner.size).map((net) => `n${net}`),
    ...{ inputs: [], outputs: [], hardBlocks: [] },
    luts: range(0, elements).map((element) => ({
      inputs: [Math.max(0, element - 1)],
      output: inner.get(element) ?? element,
      table: element === 0 ? INVERTER : BUFFER,
    })),
    latches: [...inner].map(([output, input]) => ({
      ...{ input, output, clock: NO_NET },
      ...({ edge: "rising", initial: 0 } as const),
    })),
  };
}

export function centreOfTiles(tiles: readonly Tile[]): Tile {
  return { x: mean(tiles, ({ x }) => x) ?? NaN, y: mean(tiles, ({ y }) => y) ?? NaN };
}

/** Section 4.7: the logarithm, to base 10, of the mean of the largest excess over each one. */
export function logGainOf(excessesPs: readonly number[], stepPs: number): number {
  // The gain has no meaning for an excess of zero or less.
  const floored = excessesPs.map((ps) => Math.max(stepPs, ps));
  const worst = largest(floored);
  return Math.log10(mean(floored, (ps) => worst / ps) ?? NaN);
}
