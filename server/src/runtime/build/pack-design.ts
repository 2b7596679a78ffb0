/** Chooses the packer that a design and its fabric call for. */
import type { Progress } from "../../base/progress";
import { blockDesign, needsFilledBlocks } from "../../engine/cad/blocks/block-design";
import { packBlocks } from "../../engine/cad/blocks/pack-blocks";
import { type PackedDesign, packedDesign } from "../../engine/cad/design";
import { DESIGN_RULES, DesignError } from "../../engine/cad/design-error";
import { pack } from "../../engine/cad/pack/pack";
import { packTolerantly } from "../../engine/cad/pack/tolerant";
import { needOf } from "../../engine/cad/place/choose-grid";
import type { Architecture } from "../../engine/fabric/architecture";
import { capacityOf } from "../../engine/fabric/grid-size";
import { steadyNets } from "../../engine/netlist/constants";
import type { Netlist } from "../../engine/netlist/netlist";
import type { Settings } from "../../formats/project/settings";
import { keyOf } from "../host/cache";

/** Computes a result, or takes it from the cache. */
export type Cached = <T>(key: string, compute: (progress: Progress) => T) => T;

/** All of a netlist that the stages read: no names, and of the truth tables only which nets are steady. */
export function structureKey(netlist: Netlist): string {
  const { netNames, inputs, outputs, luts, latches, hardBlocks } = netlist;
  return keyOf(
    netNames.length,
    inputs,
    outputs.map(({ net }) => net),
    luts.map(({ output, inputs }) => [output, inputs]),
    latches.map(({ output, input, clock }) => [output, input, clock]),
    hardBlocks.map(({ model, pins }) => [model, pins]),
    [...steadyNets(netlist)],
  );
}

export function packDesign(
  netlist: Netlist,
  architecture: Architecture,
  settings: Settings,
  cached: Cached,
): { design: PackedDesign; key: string } {
  const structure = structureKey(netlist);
  const isTolerant = settings.pack === "tolerant";
  if (!needsFilledBlocks(architecture, netlist)) {
    // Only the tolerant packer reads truth tables, and the size of the die.
    const alsoRead = isTolerant
      ? [netlist.luts.map(({ table }) => table.toString(16)), architecture, settings.lutInputs]
      : [];
    const key = keyOf("pack", structure, architecture.cluster, ...alsoRead);
    const packing = cached(key, (progress) =>
      isTolerant
        ? packTolerantly(netlist, architecture, progress, settings.lutInputs)
        : pack(netlist, architecture, progress),
    );
    return { design: packedDesign(architecture, netlist, packing), key };
  }
  if (isTolerant) {
    const message =
      "Tolerant packing needs plain clusters of equal LUTs behind a full crossbar, and a design without hard blocks.";
    throw new DesignError(DESIGN_RULES["does-not-fit"], message, { kind: "pack" });
  }

  const packAs = (isDense: boolean): { design: PackedDesign; key: string } => {
    const key = keyOf(
      "pack",
      structure,
      architecture.tiling.blocks,
      architecture.tiling.types,
      isDense,
    );
    const blocks = cached(key, (progress) => packBlocks(netlist, architecture, progress, isDense));
    return { design: blockDesign(architecture, netlist, blocks), key };
  };
  const roomy = packAs(false);
  const { fixed } = architecture.layout;
  return fixed && capacityOf(architecture, fixed).clusters < needOf(roomy.design).clusters
    ? packAs(true)
    : roomy;
}
