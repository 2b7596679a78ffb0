/** The tiles of a die by type, and how full a design makes its blocks. */
import { range, sum } from "../../base/arrays";
import { isBlockDesign, sitedBlockOf } from "../../engine/cad/blocks/block-design";
import type { BlockId } from "../../engine/cad/connections";
import type { PackedDesign } from "../../engine/cad/design";
import type { Architecture } from "../../engine/fabric/architecture";
import { BlockGraph } from "../../engine/fabric/blocks/block-graph";
import { laneCount } from "../../engine/fabric/blocks/block-type";
import { Floorplan } from "../../engine/fabric/floorplan";
import type { Grid } from "../../engine/fabric/grid";
import type { SpotKind } from "../../engine/fabric/tiled/tiling";
import { type Site, xOf, yOf } from "../../formats/resource-name";
import type { SceneFabric, SceneTileType } from "../../protocol/scene";

const [LOGIC_HUE, PAD_HUE, FIRST_HARD_HUE] = [0, 1, 2];

const single = (name: string, hue: number, slots = 1): SceneTileType => ({
  name,
  width: 1,
  height: 1,
  slots,
  hue,
});

function tileTypes(architecture: Architecture): SceneTileType[] {
  let hard = FIRST_HARD_HUE;
  if (!architecture.tiling)
    return [
      single("clb", LOGIC_HUE),
      single("io", PAD_HUE, architecture.pads.perTile),
      ...architecture.layout.hardColumns.map(({ name }) => single(name, hard++)),
    ];
  return architecture.tiling.types.map(({ name, width, height, slots }) => {
    const holds = (...kinds: SpotKind[]): boolean =>
      slots.some((slot) => slot.holds.some((kind) => kinds.includes(kind)));
    const hue = holds("cluster", 0) ? LOGIC_HUE : holds("input", "output") ? PAD_HUE : hard++;
    return { name, width, height, slots: Math.max(1, slots.length), hue };
  });
}

/** An imported graph may have `pins` where our reading of its layout has no tile. */
export function dieOf(
  architecture: Architecture,
  grid: Grid,
  pins: readonly Site[],
): Pick<SceneFabric, "tileTypes" | "tiles"> {
  const floorplan = Floorplan.of(architecture, grid);
  const types = tileTypes(architecture);
  const tiles = floorplan.tiles.flatMap(({ x, y, type }) => [x, y, type]);
  const added = new Set<string>();
  const add = (x: number, y: number, type: number): void => {
    if (floorplan.tileAt(x, y) || added.has(`${x} ${y}`)) return;
    added.add(`${x} ${y}`);
    tiles.push(x, y, type);
  };
  (architecture.tiling ? [] : architecture.layout.hardColumns).forEach(
    ({ first, repeat }, rank) => {
      for (let x = first; x <= grid.width; x += repeat || Infinity)
        for (const y of range(1, grid.height + 1)) add(x, y, FIRST_HARD_HUE + rank);
    },
  );
  for (const pin of pins) add(xOf(pin), yOf(pin), types.length);
  return { tileTypes: [...types, single("other", FIRST_HARD_HUE + types.length)], tiles };
}

/** The share in use of the first level of the block that has several parts, such as its elements. */
export function fullness(design: PackedDesign, block: BlockId): number {
  if (block >= design.packing.length) return 1;
  if (!isBlockDesign(design))
    return Math.min(
      1,
      design.packing[block].length / design.architecture.cluster.outputs.length || 1,
    );
  const graph = BlockGraph.of(sitedBlockOf(design, block).type);
  const { seats } = design.inside.blocks[block];
  const lineages = seats.map(({ primitive }) => graph.lineageOf(primitive).reverse());
  for (let depth = 1; depth < lineages[0].length; depth++) {
    const { parent, parentMode } = graph.instances[lineages[0][depth]];
    const parts = sum(
      graph.instances[parent].type.modes[parentMode].children.map(({ copies }) => copies),
    );
    if (parts > 1) return new Set(lineages.map((lineage) => lineage[depth])).size / parts;
  }
  return seats.length / laneCount(graph.instances[seats[0].primitive].type);
}
