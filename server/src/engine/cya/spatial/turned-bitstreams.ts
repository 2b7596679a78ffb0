/** One bitstream in each orientation that its fabric has, with its alternatives turned too. */
import { defineRules } from "../../../base/diagnostic";
import { Memo } from "../../../base/memo";
import type { Rows } from "../../../base/rows";
import { type Orientation, ORIENTATIONS } from "../../../protocol/orientations";
import { checkPlacement } from "../../cad/check/check-placement";
import { checkRoutes } from "../../cad/check/check-routes";
import { hasPlainClusters } from "../../cad/design";
import { graphImage, turnedTile } from "../../fabric/symmetry";
import type { Bitstream } from "../bitstream";

export const SYMMETRY_RULES = defineRules({
  "asymmetric-fabric": ["warning", "A design cannot lie on its fabric in every orientation."],
});

export const NOT_TURNABLE =
  "the design was routed elsewhere, or has blocks other than plain clusters, so its pins cannot move";

const TURNED = new Memo<Bitstream | string>();

/** Or what stands in the way. */
export function turnedBitstream(
  bitstream: Bitstream,
  orientation: Orientation,
): Bitstream | string {
  if (orientation === "upright") return bitstream;
  return TURNED.get(bitstream, orientation, () => {
    if (!hasPlainClusters(bitstream)) return NOT_TURNABLE;
    const found = graphImage(bitstream.graph, orientation);
    if ("obstacle" in found) return found.obstacle;
    const { placement, paths, alternatives, lutChoices } = bitstream;
    const moved = ({ starts, items }: Rows): Rows => ({
      starts,
      items: items.map((node) => found.image[node]),
    });
    const tiles = Array.from(placement.x, (x, block) =>
      turnedTile({ x, y: placement.y[block] }, orientation, placement.grid),
    );
    const turned = {
      ...bitstream,
      placement: {
        ...placement,
        x: Int32Array.from(tiles, ({ x }) => x),
        y: Int32Array.from(tiles, ({ y }) => y),
      },
      paths: moved(paths),
      alternatives: { ...alternatives, paths: moved(alternatives.paths) },
      lutChoices: moved(lutChoices),
    };
    // The graph does not say which block a pin belongs to.
    const isSound = checkPlacement(turned).length === 0 && checkRoutes(turned).length === 0;
    return isSound ? turned : "its blocks would land on tiles of another type";
  });
}

/** Upright comes first. */
export function turnedBitstreams(bitstream: Bitstream): [Orientation, Bitstream][] {
  return ORIENTATIONS.flatMap((orientation): [Orientation, Bitstream][] => {
    const turned = turnedBitstream(bitstream, orientation);
    return typeof turned === "string" ? [] : [[orientation, turned]];
  });
}
