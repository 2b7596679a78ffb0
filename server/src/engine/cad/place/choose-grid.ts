/** The grid that a packed design gets, or what it runs out of. */
import { Memo } from "../../../base/memo";
import { count } from "../../../base/wording";
import { LIMITS } from "../../../formats/limits";
import { quoted } from "../../../formats/suggest";
import type { Grid } from "../../fabric/grid";
import { amountOf, capacityOf, type GridCapacity, gridFor, lackOf } from "../../fabric/grid-size";
import { idlePadsOf, type PackedDesign } from "../design";
import { DESIGN_RULES, DesignError } from "../design-error";
import { chainsOf } from "./chains";
import { PlacementState } from "./placement-state";

const NOUNS = { clusters: "cluster", pads: "pad", inputs: "input pad", outputs: "output pad" };
const GRIDS = new Memo<Grid>();

export function needOf(design: PackedDesign): GridCapacity {
  const { netlist, packing, inside } = design;
  const [inputs, outputs] = [
    netlist.inputs.length - idlePadsOf(design).size,
    netlist.outputs.length,
  ];
  const pads = { pads: inputs + outputs, inputs, outputs };
  if (!inside) return { ...pads, clusters: packing.length };
  const blocks: number[] = [];
  for (const { type } of inside.blocks) blocks[type] = (blocks[type] ?? 0) + 1;
  return { ...pads, clusters: blocks[0] ?? 0, blocks };
}

export function chooseGrid(design: PackedDesign): Grid {
  return GRIDS.get(design.connections, "", () => smallestGrid(design));
}

function smallestGrid(design: PackedDesign): Grid {
  const { architecture } = design;
  const { layout, tiling } = architecture;
  const needed = needOf(design);
  const seatsAll = (grid: Grid): boolean =>
    !design.inside || new PlacementState(design, grid).seatBlocks();
  const grid = gridFor(architecture, needed, LIMITS.gridSide, seatsAll);
  const room = capacityOf(architecture, grid);
  const kind = lackOf(room, needed);
  if (kind === undefined && seatsAll(grid)) return grid;

  const unnamed = layout.fixed ? "the fabric's fixed grid" : "the largest grid";
  const named = layout.device === undefined ? unnamed : `the layout ${quoted(layout.device)}`;
  const where = `${tiling?.givenChannels ? "the graph" : named} of ${grid.width} by ${grid.height} tiles`;
  const refuse = (message: string): DesignError =>
    new DesignError(DESIGN_RULES["does-not-fit"], message, { kind: "layout", needed });
  if (kind === undefined) {
    const chains = chainsOf(design);
    throw refuse(
      chains.length > 0
        ? `The design has ${count(chains.length, "chain")} of up to ${chains[0].length} blocks on direct links, and ${where} has no room for them all.`
        : `The design's types of block share their tiles, and ${where} has no room for them all.`,
    );
  }
  const noun =
    typeof kind === "number"
      ? `${quoted(tiling?.blocks[kind].type.name ?? "")} block`
      : NOUNS[kind];
  throw refuse(
    `The design needs ${count(amountOf(needed, kind), noun)}, and ${where} has ${amountOf(room, kind)}.`,
  );
}
