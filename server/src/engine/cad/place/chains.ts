/** Blocks that direct links tie together, so that the place of the first settles all the others. */
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { Memo } from "../../../base/memo";
import type { Floorplan, Spot } from "../../fabric/floorplan";
import { PinAccess } from "../../fabric/tiled/tiling";
import { isBlockDesign, sitedBlockOf } from "../blocks/block-design";
import type { BlockId, ConnectionId } from "../connections";
import type { PackedDesign } from "../design";

export interface ChainMember {
  readonly block: BlockId;
  /** For all but the first: an earlier member, and the connection from that one. */
  readonly leader?: { readonly member: number; readonly connection: ConnectionId };
}

export type Chain = readonly ChainMember[];

const CHAINS = new Memo<Chain[]>();

/** Whether it has no way but a direct link, as a carry between two blocks. */
export function isDirectLink(design: PackedDesign, connection: ConnectionId): boolean {
  if (!isBlockDesign(design)) return false;
  const block = design.connections.sink[connection];
  return (
    block < design.packing.length &&
    !(sitedBlockOf(design, block).access[design.inside.entryPin[connection]] & PinAccess.channels)
  );
}

export function directLinksOf(design: PackedDesign): ConnectionId[] {
  return range(0, design.inside ? design.connections.net.length : 0).filter((at) =>
    isDirectLink(design, at),
  );
}

/** The longest first. */
export function chainsOf(design: PackedDesign): readonly Chain[] {
  return CHAINS.get(design.connections, "", () => {
    const { driver, net, sink } = design.connections;
    const links = directLinksOf(design);
    const linksFrom = groupBy(links, (at) => driver[net[at]]);
    const followers = new Set(links.map((at) => sink[at]));
    const taken = new Set<BlockId>();
    const heads = [...linksFrom.keys()].filter((block) => !followers.has(block));
    return heads
      .map((block) => {
        const chain: ChainMember[] = [{ block }];
        for (const [member, { block: leading }] of chain.entries()) {
          for (const connection of linksFrom.get(leading) ?? []) {
            if (taken.has(sink[connection])) continue;
            taken.add(sink[connection]);
            chain.push({ block: sink[connection], leader: { member, connection } });
          }
        }
        return chain;
      })
      .sort((a, b) => b.length - a.length);
  });
}

/** Where the sink of a direct link must be, if its driver is at a spot. */
export function spotAfter(
  design: PackedDesign,
  floorplan: Floorplan,
  spot: Spot,
  connection: ConnectionId,
): Spot | undefined {
  const tile = floorplan.tileAt(spot.x, spot.y);
  if (!isBlockDesign(design) || !tile) return undefined;
  const { connections, inside } = design;
  const net = connections.net[connection];
  const tilePin = ({ sites }: Spot, block: BlockId, pin: number): number | undefined =>
    sites?.find(({ type }) => type === inside.blocks[block].type)?.pins[pin];
  const exit = tilePin(spot, connections.driver[net], inside.exitPin[net]);
  return floorplan
    .linksFrom(tile)
    .filter(({ link }) => link.fromPin === exit)
    .flatMap(({ link, target }) =>
      floorplan
        .spotsAt(target.x, target.y)
        .filter(
          (other) =>
            tilePin(other, connections.sink[connection], inside.entryPin[connection]) ===
            link.toPin,
        ),
    )
    .at(0);
}
