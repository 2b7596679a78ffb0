/** Whether given channels fit their architecture and each other, so that no index leads astray. */
import {
  indexOf,
  MAX_INDEX,
  Part,
  partOf,
  type Site,
  xOf,
  yOf,
} from "../../../formats/resource-name";
import type { TiledArchitecture } from "../architecture";
import { physicalPinSite } from "../floorplan";
import { NodeFlag } from "../graph";
import type { Grid } from "../grid";
import { openChannels } from "./given-channels";
import { layOut } from "./lay-out";
import type { GivenChannels } from "./tiling";

/** What the type of an edge can tell apart, less the switch inside tiles. */
const MAX_SWITCH_TYPES = 255;
const WIRE_FLAGS = NodeFlag.increasing | NodeFlag.decreasing | NodeFlag.innerMux;

export function channelsProblem(
  { tiling, routing }: TiledArchitecture,
  grid: Grid,
  given: GivenChannels,
): string | undefined {
  const channels = openChannels(given);
  if (typeof channels === "string") return channels;
  const { wires, pins, edges, switches } = channels;
  if (routing.switches.length + switches.length > MAX_SWITCH_TYPES)
    return `with the architecture's there are more than ${MAX_SWITCH_TYPES} types of switch`;

  const sites = wires.site.value;
  const isWire = (site: Site, wire: number): boolean => {
    const [xHigh, yHigh, flags] = [wires.xHigh, wires.yHigh, wires.flags].map(
      ({ value }) => value[wire],
    );
    return (
      partOf(site) <= Part.vertical &&
      xOf(site) <= xHigh &&
      xHigh <= grid.width + 1 &&
      yOf(site) <= yHigh &&
      yHigh <= grid.height + 1 &&
      (flags & ~WIRE_FLAGS) === 0 &&
      (indexOf(site) < given.tracks || (flags & NodeFlag.innerMux) !== 0)
    );
  };
  const areSoundWires =
    [wires.flags, wires.resistance, wires.capacitance].every(
      ({ value }) => value.length === sites.length,
    ) &&
    sites.every(isWire) &&
    new Set(sites).size === sites.length &&
    wires.twists.every(
      ([wire, ...tracks]) => wire < sites.length && tracks.every((track) => track <= MAX_INDEX),
    );
  if (!areSoundWires) return "a wire lies outside the grid or the tracks, or on another";

  const known = new Set(
    layOut(tiling, grid).flatMap((tile) =>
      tiling.types[tile.type].pins.map((pin) => physicalPinSite(tile, pin)),
    ),
  );
  if (!pins.value.every((site) => known.has(site))) return "a pin is none of the architecture's";

  const isEnd = (node: number, pinPart: Part): boolean =>
    node >= 0 && (node < sites.length || partOf(pins.value[node - sites.length]) === pinPart);
  const isSwitch = (from: number, edge: number): boolean => {
    const to = edges.to.value[edge];
    return (
      isEnd(from, Part.output) &&
      isEnd(to, Part.input) &&
      Math.min(from, to) < sites.length &&
      edges.switchType.value[edge] < switches.length
    );
  };
  return edges.from.value.every(isSwitch) ? undefined : "a switch joins what no switch can";
}
