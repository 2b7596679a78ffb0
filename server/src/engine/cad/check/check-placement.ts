import { Floorplan } from "../../fabric/floorplan";
import { blockCount } from "../connections";
import { blockName, idlePadsOf, type PlacedDesign, spotKindOf } from "../design";

export function checkPlacement(design: PlacedDesign): string[] {
  const { architecture, netlist, packing, placement } = design;
  const floorplan = Floorplan.of(architecture, placement.grid);
  const taken = new Set<string>();
  const problems: string[] = [];
  for (let block = 0; block < blockCount(netlist, packing); block++) {
    const [x, y, slot] = [placement.x[block], placement.y[block], placement.slot[block]];
    const suits = floorplan
      .spotsAt(x, y)
      .some(
        (spot) =>
          spot.x === x &&
          spot.y === y &&
          spot.slot === slot &&
          spot.holds.includes(spotKindOf(design, block)),
      );
    const spot = `x${x}y${y}, place ${slot}`;
    if (!suits) problems.push(`"${blockName(design, block)}" cannot be at ${spot}.`);
    if (idlePadsOf(design).has(block)) continue;
    if (taken.has(spot)) problems.push(`"${blockName(design, block)}" is not alone at ${spot}.`);
    taken.add(spot);
  }
  return problems;
}
