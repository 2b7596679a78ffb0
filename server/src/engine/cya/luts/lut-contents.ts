import { Memo } from "../../../base/memo";
import { hasPlainClusters, type PackedDesign } from "../../cad/design";
import { tableOfElement } from "../../cad/pack/element-function";
import { type Element, outputOf } from "../../cad/pack/packing";
import { NONE } from "../../fabric/graph";

/** What the LUT behind a net must do. */
export interface LutContents {
  readonly element: Element;
  /** It fills the LUT. */
  readonly table: bigint;
  readonly lutSize: number;
  readonly usesFlipFlop: boolean;
}

const CONTENTS = new Memo<readonly (LutContents | undefined)[]>();

/** By net. A pad has none, nor has a block that is not one of our clusters. */
export function lutContentsOf(design: PackedDesign): readonly (LutContents | undefined)[] {
  return CONTENTS.get(design, "", () => {
    const { netlist, packing, architecture } = design;
    const { lutSize } = architecture.cluster;
    const contents = netlist.netNames.map((): LutContents | undefined => undefined);
    for (const element of hasPlainClusters(design) ? packing.flat() : []) {
      const table = tableOfElement(netlist, element, lutSize);
      const usesFlipFlop = element.latch !== NONE;
      contents[outputOf(netlist, element)] = { element, table, lutSize, usesFlipFlop };
    }
    return contents;
  });
}
