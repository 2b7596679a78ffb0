/** Opens the channels of a graph that the user gave, and puts them between the pins of our tiles. */
import { range } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { type Rows, rowsOf } from "../../../base/rows";
import { parseStoredChannels, type StoredChannels } from "../../../formats/bitstream/channels";
import type { Site } from "../../../formats/resource-name";
import type { Switch, TiledArchitecture } from "../architecture";
import { type NodeId, NONE } from "../graph";
import type { GraphBuilder } from "../graph-builder";
import type { Grid } from "../grid";
import type { GivenChannels } from "./tiling";

const OPENED = new Memo<StoredChannels | string>();

export function withGivenChannels(
  architecture: TiledArchitecture,
  grid: Grid,
  givenChannels: GivenChannels,
): TiledArchitecture {
  const { layout, tiling } = architecture;
  const fixed = { width: grid.width, height: grid.height };
  return { ...architecture, layout: { ...layout, fixed }, tiling: { ...tiling, givenChannels } };
}

/** A string says what is wrong. */
export function openChannels(given: GivenChannels): StoredChannels | string {
  return OPENED.get(given, "", () => parseStoredChannels(given.encoded));
}

/** Of those that `channelsProblem` has passed. */
export function soundChannels(given: GivenChannels): StoredChannels {
  const channels = openChannels(given);
  if (typeof channels === "string") throw new Error(`Channels were not checked: ${channels}.`);
  return channels;
}

/** `switches` are those of the graph so far, and come back with the given ones after them. */
export function addGivenChannels(
  builder: GraphBuilder,
  given: GivenChannels,
  pinNodes: ReadonlyMap<Site, NodeId>,
  switches: readonly Switch[],
): { switches: Switch[]; twists?: Rows } {
  const { wires, pins, edges, switches: own } = soundChannels(given);
  const wireNodes = wires.site.value.map((site, wire) =>
    builder.addNode(site, {
      xHigh: wires.xHigh.value[wire],
      yHigh: wires.yHigh.value[wire],
      flags: wires.flags.value[wire],
      resistance: wires.resistance.value[wire],
      capacitance: wires.capacitance.value[wire],
    }),
  );
  const nodes = [...wireNodes, ...pins.value.map((site) => pinNodes.get(site) ?? NONE)];
  edges.from.value.forEach((from, edge) =>
    builder.addEdge(
      nodes[from],
      nodes[edges.to.value[edge]],
      switches.length + edges.switchType.value[edge],
    ),
  );
  const tracksOf = new Map(wires.twists.map(([wire, ...tracks]) => [nodes[wire], tracks]));
  const twists =
    tracksOf.size > 0
      ? rowsOf(
          range(0, wireNodes[wireNodes.length - 1] + 1).map((node) => tracksOf.get(node) ?? []),
        )
      : undefined;
  return { switches: [...switches, ...own], twists };
}
