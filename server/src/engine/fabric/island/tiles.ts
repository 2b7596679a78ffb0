/** Adds the pins of clusters and pads, with the source or sink of each group. */
import { range } from "../../../base/arrays";
import { Part, siteAt } from "../../../formats/resource-name";
import type { Flexibility, Pin, RingArchitecture, Side } from "../architecture";
import { NodeFlag, type NodeId } from "../graph";
import type { GraphBuilder } from "../graph-builder";
import { clusterColumns, type Grid, padTiles, type Tile } from "../grid";

export interface PlacedPin {
  readonly pin: Pin;
  readonly node: NodeId;
}

export interface TilePins extends Tile {
  readonly inputs: readonly PlacedPin[];
  readonly outputs: readonly PlacedPin[];
}

/** `freeSwitch` is the type of the edges inside a tile, which stand for no hardware. */
export function addTiles(
  builder: GraphBuilder,
  architecture: RingArchitecture,
  grid: Grid,
  freeSwitch: number,
): TilePins[] {
  const addPins = (
    { x, y }: Tile,
    pins: readonly Pin[],
    areInputs: boolean,
    owner: number,
  ): PlacedPin[] => {
    const [pinPart, groupPart] = areInputs ? [Part.input, Part.sink] : [Part.output, Part.source];
    const groups = new Map<number, NodeId>();
    return pins.map((pin, index) => {
      const group =
        groups.get(pin.group) ??
        builder.addNode(siteAt(groupPart, x, y, pin.group), { flags: owner });
      groups.set(pin.group, group);
      const flags = owner | (pin.spare ? NodeFlag.reserved : 0);
      const node = builder.addNode(siteAt(pinPart, x, y, index), { flags });
      if (areInputs) builder.addEdge(node, group, freeSwitch);
      else builder.addEdge(group, node, freeSwitch);
      return { pin, node };
    });
  };
  const addTile = (
    tile: Tile,
    inputs: readonly Pin[],
    outputs: readonly Pin[],
    owner = 0,
  ): TilePins => ({
    ...tile,
    inputs: addPins(tile, inputs, true, owner),
    outputs: addPins(tile, outputs, false, owner),
  });

  const { cluster, pads } = architecture;
  const clusters = clusterColumns(architecture, grid).flatMap((x) =>
    range(1, grid.height + 1).map((y) => addTile({ x, y }, cluster.inputs, cluster.outputs)),
  );
  const ring = padTiles(grid).map((tile) => {
    const facing = sideFacingDie(tile, grid);
    const padPins = (flexibility: Flexibility): Pin[] =>
      range(0, pads.perTile).map((group) => ({
        group,
        sides: [facing],
        flexibility,
        spare: false,
      }));
    return addTile(
      tile,
      padPins(pads.inputFlexibility),
      padPins(pads.outputFlexibility),
      NodeFlag.pad,
    );
  });
  return [...clusters, ...ring];
}

function sideFacingDie({ x, y }: Tile, grid: Grid): Side {
  if (x === 0) return "right";
  if (x > grid.width) return "left";
  return y === 0 ? "top" : "bottom";
}
