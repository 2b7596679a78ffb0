/** The test paths of timing extraction on a die: within its clusters, and between them. */
import { rowOf } from "../../../base/rows";
import { Part } from "../../../formats/resource-name";
import { basePath, type RoutedDesign } from "../../cad/design";
import { alternativesOf } from "../../cya/alternatives/alternatives";
import type { Bitstream } from "../../cya/bitstream";
import type { LogicMap } from "../../cya/variation/logic-map";
import { Floorplan, pinSite } from "../../fabric/floorplan";
import { nodeAt, type NodeId, NONE } from "../../fabric/graph";
import type { Tile } from "../../fabric/grid";
import { NO_NET } from "../../netlist/netlist";
import type { TestPath } from "../instrument/test-path";
import type { ClusterPath } from "./cluster-plan";

export interface DieCluster extends Tile {
  /** By element, spare ones too. */
  readonly pins: readonly NodeId[];
}

export function clustersOfDie({ architecture, graph }: RoutedDesign): DieCluster[] {
  return Floorplan.of(architecture, graph.grid)
    .spotsFor("cluster")
    .map((spot) => ({
      x: spot.x,
      y: spot.y,
      pins: spot.outputs.map((pin) => nodeAt(graph, pinSite(spot, Part.output, pin))),
    }))
    .filter(({ pins }) => !pins.includes(NONE));
}

export function pathInCluster({ start, steps }: ClusterPath, { pins }: DieCluster): TestPath {
  return steps.map(({ element, input, others }, at) => ({
    route: [pins[at === 0 ? start : steps[at - 1].element]],
    lut: pins[element],
    input,
    others,
  }));
}

/**
 * Every stored path once, and once more for each further crosspoint that it can lead to. One that
 * carries a LUT's output starts in a neighbour of that LUT, so that it passes through it.
 */
export function storedTestPaths(bitstream: Bitstream, logic: LogicMap): TestPath[] {
  const { connections, timingGraph, alternatives, lutChoices } = bitstream;
  const neighbours = new Map(
    clustersOfDie(bitstream).flatMap(({ pins }) =>
      pins.map((pin, at) => [pin, pins[(at + 1) % pins.length]] as const),
    ),
  );
  const stored = Array.from(connections.net, (_, connection) => [
    basePath(bitstream, connection),
    ...alternativesOf(alternatives, connection),
  ]);
  const lutsOfNet = Array.from(logic.home, (home, net) => {
    const leaving = stored.slice(connections.first[net], connections.first[net + 1]).flat();
    return [...new Set([home, ...rowOf(lutChoices, net), ...leaving.map(([pin]) => pin)])];
  });

  const covered = new Set<string>();
  return stored.flatMap((routes, connection) => {
    const readers = Array.from(rowOf(logic.arcsOfConnection, connection), (arc) => {
      return logic.reader[timingGraph.to[arc]];
    }).flatMap((net) => (net === NO_NET ? NONE : lutsOfNet[net]));
    const isRegistered = logic.capture.has(connections.net[connection]);
    return routes.flatMap((nodes) => {
      const route = Array.from(nodes);
      const neighbour = isRegistered ? undefined : neighbours.get(route[0]);
      const lead = neighbour === undefined ? [] : [{ route: [neighbour], lut: route[0] }];
      return readers.flatMap((lut, at) => {
        const crosspoint = `${route[route.length - 1]} ${lut}`;
        if (at > 0 && covered.has(crosspoint)) return [];
        covered.add(crosspoint);
        return [[...lead, { route, lut }]];
      });
    });
  });
}
