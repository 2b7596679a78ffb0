/** Rebuilds the netlist, packing and placement from a stored bitstream. */
import type { Source } from "../../../base/source";
import type { BitstreamDocument, Name } from "../../../formats/bitstream/document";
import { type Site, siteName } from "../../../formats/resource-name";
import { blockDesign, needsFilledBlocks } from "../../cad/blocks/block-design";
import { checkBlocks } from "../../cad/check/check-blocks";
import { checkPacking } from "../../cad/check/check-packing";
import { checkPlacement } from "../../cad/check/check-placement";
import { type PackedDesign, packedDesign, type PlacedDesign } from "../../cad/design";
import { withLutPins } from "../../cad/lut-pins";
import type { Architecture } from "../../fabric/architecture";
import { Floorplan, type Spot } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { blocksFromLines } from "./stored-blocks";
import { inconsistency, StoredNetlist } from "./stored-netlist";

export interface StoredLogic extends PlacedDesign {
  /** By net: the site of the LUT or latch that drives it, in a plain cluster. */
  readonly siteOfNet: ReadonlyMap<NetId, Site>;
}

type Place = Pick<Spot, "x" | "y" | "slot">;

export function readLogic(
  source: Source,
  document: BitstreamDocument,
  architecture: Architecture,
): StoredLogic {
  return new LogicReader(source, document, architecture).read();
}

class LogicReader {
  private readonly stored: StoredNetlist;
  private readonly siteOfNet = new Map<NetId, Site>();

  constructor(
    private readonly source: Source,
    private readonly document: BitstreamDocument,
    private readonly architecture: Architecture,
  ) {
    this.stored = new StoredNetlist(source, document, architecture.cluster.lutSize);
  }

  read(): StoredLogic {
    const { document, architecture, siteOfNet } = this;
    const isPlain =
      document.blocks.length === 0 && !needsFilledBlocks(architecture, this.stored.netlist);
    const [packed, places] = isPlain ? this.clusters() : this.blocks();
    const spots = [
      ...places,
      ...[...document.inputs, ...document.outputs].map(({ pin, name }) => this.spotOf(pin, name)),
    ];
    const column = (key: keyof Place): Int32Array => Int32Array.from(spots, (spot) => spot[key]);
    const placement = { grid: document.grid, x: column("x"), y: column("y"), slot: column("slot") };
    const design = { ...packed, placement, siteOfNet };
    this.refuse(checkPlacement(design));
    return design;
  }

  private clusters(): [PackedDesign, Place[]] {
    const { source, document, architecture, stored } = this;
    const { netlist } = stored;
    /** By spot, then by site. */
    const clusters = new Map<Spot, Map<Site, { lut: number; latch: number }>>();
    for (const cell of document.cells) {
      const spot = this.spotOf(cell.site, cell.output);
      const elements = clusters.get(spot) ?? new Map<Site, { lut: number; latch: number }>();
      const element = elements.get(cell.site) ?? { lut: NONE, latch: NONE };
      clusters.set(spot, elements.set(cell.site, element));
      this.siteOfNet.set(stored.netNamed(cell.output), cell.site);
      const kind = "table" in cell ? "lut" : "latch";
      if (element[kind] !== NONE)
        throw inconsistency(source, cell.output, `${siteName(cell.site)} is already taken.`);
      element[kind] = stored.idOf(cell) - (kind === "lut" ? 0 : netlist.luts.length);
    }
    const packing = [...clusters.values()].map((elements) => [...elements.values()]);
    const design = packedDesign(architecture, netlist, packing);
    this.refuse(checkPacking(design));
    return [this.withStoredPins(design), [...clusters.keys()]];
  }

  private withStoredPins(design: PackedDesign): PackedDesign {
    const { lutPins } = this.architecture.delays;
    if (!lutPins) return design;
    const luts = this.document.cells.filter((cell) => "table" in cell);
    return withLutPins(
      design,
      luts.map(({ output, inputs, pins = [] }) => {
        if (
          new Set(pins).size === inputs.length &&
          pins.length === inputs.length &&
          pins.every((pin) => pin < lutPins.length)
        )
          return pins;
        const message = `The LUT "${output.text}" needs a "pins" line with a pin of its own for each input.`;
        throw inconsistency(this.source, output, message);
      }),
    );
  }

  private blocks(): [PackedDesign, Place[]] {
    const { source, document, architecture, stored } = this;
    for (const { output } of document.cells)
      throw inconsistency(source, output, `"${output.text}" must stand after a "block" line.`);
    const blocks = blocksFromLines(source, document.blocks, architecture.tiling, stored);
    if (!architecture.tiling) throw inconsistency(source, undefined, "This fabric has no blocks.");
    this.refuse(checkBlocks(architecture.tiling, stored.netlist, blocks));
    return [
      blockDesign(architecture, stored.netlist, blocks),
      document.blocks.map(({ place }) => place),
    ];
  }

  private spotOf(site: Site, name: Name): Spot {
    const spot = Floorplan.of(this.architecture, this.document.grid).spotOf(site);
    if (spot) return spot;
    throw inconsistency(this.source, name, `"${name.text}" cannot be at ${siteName(site)}.`);
  }

  private refuse(problems: readonly string[]): void {
    for (const problem of problems) throw inconsistency(this.source, undefined, problem);
  }
}
