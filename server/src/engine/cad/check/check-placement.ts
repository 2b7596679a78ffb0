import { clusterColumns, isLogicTile } from "../../fabric/grid";
import { blockCount } from "../connections";
import { blockName, type PlacedDesign } from "../design";

export function checkPlacement(design: PlacedDesign): string[] {
  const { architecture, netlist, packing, placement } = design;
  const { grid } = placement;
  const columns = new Set(clusterColumns(architecture, grid));
  const taken = new Set<string>();
  const problems: string[] = [];
  for (let block = 0; block < blockCount(netlist, packing); block++) {
    const [x, y, slot] = [placement.x[block], placement.y[block], placement.slot[block]];
    const isOnRing =
      (isLogicTile(grid, 1, y) && (x === 0 || x === grid.width + 1)) ||
      (isLogicTile(grid, x, 1) && (y === 0 || y === grid.height + 1));
    const suits =
      block < packing.length
        ? isLogicTile(grid, x, y) && columns.has(x) && slot === 0
        : isOnRing && slot >= 0 && slot < architecture.pads.perTile;
    const spot = `x${x}y${y}, place ${slot}`;
    if (!suits) problems.push(`"${blockName(design, block)}" cannot be at ${spot}.`);
    if (taken.has(spot)) problems.push(`"${blockName(design, block)}" is not alone at ${spot}.`);
    taken.add(spot);
  }
  return problems;
}
