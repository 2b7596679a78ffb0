import { sum } from "../../base/arrays";
import { LIMITS } from "../../formats/limits";
import type { Architecture, Pin } from "./architecture";
import { Floorplan } from "./floorplan";
import type { Tracks } from "./graph";
import type { Grid } from "./grid";
import { starvedSegments, trackStep } from "./island/tracks";
import type { PhysicalPin } from "./tiled/tiling";

/** About 3 GB while the graph is built. */
const MAX_SWITCHES = 200e6;
/** What `GraphBuilder` can number. */
const MAX_NODES = 16e6;

/** Why no graph can be built with these tracks, if so. */
export function trackProblem(
  architecture: Architecture,
  grid: Grid,
  tracks: Tracks,
): string | undefined {
  const { routing, cluster } = architecture;
  const width = tracks.base + tracks.reserved;
  if (width > LIMITS.tracks) return `${width} tracks are more than the limit of ${LIMITS.tracks}.`;
  if (tracks.base % trackStep(routing) !== 0 || tracks.reserved % trackStep(routing) !== 0) {
    return `Single-driver tracks come in pairs, so ${tracks.base} base and ${tracks.reserved} reserved tracks must both be even.`;
  }
  const isGiven = architecture.tiling?.givenChannels !== undefined;
  for (const type of isGiven ? [] : starvedSegments(routing, tracks.base)) {
    const { length, share } = routing.segments[type];
    return `A channel of ${tracks.base} tracks has none for segment type ${type + 1} (length ${length}, ${+(100 * share).toFixed(1)}% of the tracks).`;
  }

  const reach = ({
    flexibility: { unit, value },
    sides,
  }: Pick<Pin, "flexibility" | "sides">): number =>
    sides.length * (unit === "tracks" ? Math.min(value, width) : value * width);
  const tiles = (grid.width + 1) * (grid.height + 1);
  const wiresPerTile =
    2 *
    width *
    sum(
      routing.segments.map(
        ({ share, length }) => share / (length === "long" ? grid.width : length),
      ),
    );
  const reachOfAll = ({ reach: byType, sides }: PhysicalPin): number =>
    sum(
      byType.map((flexibility, type) => {
        const share = flexibility.unit === "tracks" ? 1 : routing.segments[type].share;
        return share * reach({ flexibility, sides });
      }),
    );
  const overTiles = (byType: readonly number[]): number =>
    sum(Floorplan.of(architecture, grid).tiles.map(({ type }) => byType[type]));
  const types = architecture.tiling?.types;
  const clusterPins = [...cluster.inputs, ...cluster.outputs];
  const pins = types ? overTiles(types.map(({ pins }) => pins.length)) : tiles * clusterPins.length;
  const pinSwitches = types
    ? overTiles(types.map(({ pins }) => sum(pins.map(reachOfAll))))
    : tiles * sum(clusterPins.map(reach));
  const switches = pinSwitches + tiles * (2 * width + 5 * wiresPerTile);
  if (switches <= MAX_SWITCHES && tiles * wiresPerTile + pins <= MAX_NODES) return undefined;
  return `A grid of ${grid.width} by ${grid.height} tiles with ${width} tracks is past the limit of ${MAX_SWITCHES / 1e6} million switches or ${MAX_NODES / 1e6} million wires and pins.`;
}
