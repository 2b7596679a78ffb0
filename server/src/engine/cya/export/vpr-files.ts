/** A base or repaired design as the five files from which VPR checks and times it. */
import { groupBy } from "../../../base/group";
import { rowsOf } from "../../../base/rows";
import type { XmlElement } from "../../../formats/xml/element";
import { digestOf } from "../../cad/import/digests";
import { type RouteListing, routeListingToText } from "../../cad/import/write-route";
import type { InnerPin } from "../../fabric/blocks/block-graph";
import { Floorplan } from "../../fabric/floorplan";
import { graphToXml } from "../../fabric/import/to-rr-graph";
import { type VprGraph, vprGraphOf } from "../../fabric/import/vpr-graph";
import type { NetId, Netlist } from "../../netlist/netlist";
import { netlistToBlif } from "../../netlist/write-blif";
import { LoadedCells, type LoadedRoutes, type TiledDesign } from "./loaded-cells";
import { type VprBlock, VprBlocks } from "./vpr-blocks";
import { vprNetlistOf } from "./vpr-netlist";
import { packingToText } from "./write-net";

export const VPR_FILES = [
  "design.blif",
  "design.net",
  "design.place",
  "design.route",
  "design.rr_graph.xml",
] as const;

interface BlockPinUse {
  readonly block: number;
  readonly pin: InnerPin;
  readonly net: NetId;
  readonly isOutput: boolean;
}

/** In the order of `VPR_FILES`, or a string that says why not. `root` is the architecture's file. */
export function vprFilesOf(
  design: TiledDesign,
  routes: LoadedRoutes,
  root: XmlElement,
): (string | Uint8Array)[] | string {
  const loaded = new LoadedCells(design, routes);
  const vpr = vprNetlistOf(design, loaded);
  const blocks = new VprBlocks(design, routes, loaded, vpr).all();
  if (typeof blocks === "string") return blocks;
  const { netlist } = vpr;
  const graph = vprGraphOf(design.architecture, design.graph, root);
  const { width, height } = design.graph.grid;
  const size = `Array size: ${width + 2} x ${height + 2} logic blocks`;
  // VPR writes the placement again before it checks the digest, so this is its layout to the byte.
  const rows = blocks.map(({ name, spot }, number) =>
    [
      Buffer.byteLength(name) < 8 ? `${name}\t` : name,
      spot.x,
      spot.y,
      spot.slot,
      0,
      `#${number}`,
    ].join("\t"),
  );
  const packing = packingToText(netlist, blocks);
  const placement = [
    `Netlist_File: design.net Netlist_ID: ${digestOf(packing)}`,
    size,
    "\n#block name\tx\ty\tsubblk\tlayer\tblock number",
    "#----------\t--\t--\t------\t-----\t------------",
    ...rows,
    "",
  ].join("\n");
  const header = [`Placement_File: design.place Placement_ID: ${digestOf(placement)}`, `${size}.`];
  return [
    netlistToBlif(netlist),
    packing,
    placement,
    routeListingToText({
      graph: graph.graph,
      header,
      ...listingOf(design, netlist, blocks, graph),
    }),
    graphToXml(graph.graph, graph.extras),
  ];
}

/** VPR numbers nets, and the sinks of each, as it meets them on the pins of the blocks. */
function listingOf(
  design: TiledDesign,
  { netNames }: Netlist,
  blocks: readonly VprBlock[],
  { nodeOf, classOf }: VprGraph,
): Pick<RouteListing, "nets" | "paths"> {
  const floorplan = Floorplan.of(design.architecture, design.graph.grid);
  const uses = blocks.flatMap(({ wires }, block) =>
    wires.graph.pinsOf(0).flatMap((pin): BlockPinUse[] => {
      const net = wires.netAt(pin);
      return net === undefined
        ? []
        : [{ block, pin, net, isOutput: wires.graph.port[pin].kind === "output" }];
    }),
  );
  const globalLine = ({ block, pin }: BlockPinUse): string => {
    const { name, spot, wires } = blocks[block];
    const tilePin = spot.sites?.find(({ type }) => type === wires.block.type)?.pins[pin] ?? 0;
    const pinClass = classOf[floorplan.tileAt(spot.x, spot.y)?.type ?? 0][tilePin];
    return `Block ${name} (#${block}) at (${spot.x},${spot.y},0), Pin class ${pinClass}.`;
  };
  const paths: Int32Array[] = [];
  const nets = [...groupBy(uses, ({ net }) => net)].map(([net, ends], number) => {
    const sinks = ends
      .filter(({ isOutput }) => !isOutput)
      .flatMap(({ block, pin }, rank) => {
        const path = blocks[block].arrivals.get(pin);
        return path
          ? { row: paths.push(path.map((node) => nodeOf[node])) - 1, netPin: rank + 1 }
          : [];
      });
    const isGlobal = sinks.length === 0 && ends.length > 1;
    return {
      number,
      name: netNames[net],
      sinks,
      globalLines: isGlobal ? ends.map(globalLine) : undefined,
    };
  });
  return { nets, paths: rowsOf(paths) };
}
