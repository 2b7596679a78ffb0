/** The elements of one filled block, while they trade places. */
import type { InnerPin, InstanceId } from "../../fabric/blocks/block-graph";
import { ownWayOut } from "../../fabric/blocks/twins";
import { NONE } from "../../fabric/graph";
import type { BlockId } from "../connections";
import { type BlockDesign, sitedBlockOf, wiresOf } from "./block-design";
import type { BlockWires, InsideBlocks } from "./filled-block";
import { pinAt, reseated, type Tenant, tenantsOf } from "./reseat";

export interface Household {
  readonly block: BlockId;
  readonly wires: BlockWires;
  readonly tenants: readonly Tenant[];
  /** By tenant. */
  readonly places: InstanceId[];
}

export function householdOf(design: BlockDesign, block: BlockId): Household {
  const wires = wiresOf(design, block);
  const tenants = tenantsOf(wires, sitedBlockOf(design, block).access);
  return { block, wires, tenants, places: tenants.map(({ home }) => home) };
}

/** The pin of the block by which an output of a tenant would leave from another place. */
export function exitAt(
  { wires: { graph } }: Household,
  { home }: Tenant,
  output: InnerPin,
  place: InstanceId,
): InnerPin {
  return ownWayOut(graph, pinAt(graph, output, home, place)).at(-1) ?? NONE;
}

/** A block whose wiring cannot follow its tenants stays as it was. */
export function withPlaces(inside: InsideBlocks, households: Iterable<Household>): InsideBlocks {
  const [blocks, exitPin] = [[...inside.blocks], inside.exitPin.slice()];
  for (const household of households) {
    const { block, wires, tenants, places } = household;
    const filled = reseated(wires, tenants, places);
    if (!filled) continue;
    blocks[block] = filled;
    tenants.forEach((tenant, at) => {
      for (const { net, output } of tenant.leaving)
        exitPin[net] = exitAt(household, tenant, output, places[at]);
    });
  }
  return { ...inside, blocks, exitPin };
}
