/** Takes over VPR's packing and placement for our own router. */
import { range } from "../../../base/arrays";
import { startOf } from "../../../base/source";
import { quoted } from "../../../formats/suggest";
import type { NetFile } from "../../../formats/vpr/net";
import type { PlaceFile } from "../../../formats/vpr/place";
import type { Architecture } from "../../fabric/architecture";
import { Floorplan } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { ReadNetlist } from "../../netlist/read-netlist";
import { blockDesign, needsFilledBlocks } from "../blocks/block-design";
import { checkPacking } from "../check/check-packing";
import { checkPlacement } from "../check/check-placement";
import { kindOf } from "../connections";
import { type PackedDesign, packedDesign, type PlacedDesign } from "../design";
import { type Element, formElements } from "../pack/packing";
import { padsOf, placementOf } from "./blocks";
import { filledBlocksOf } from "./import-seats";
import { mismatch, type ParsedFile } from "./mismatch";

export function importPlacement(
  read: ReadNetlist,
  architecture: Architecture,
  fabricPath: string,
  net: ParsedFile<NetFile>,
  place: ParsedFile<PlaceFile>,
): PlacedDesign {
  const { netlist } = read;
  const clusters = net.file.blocks.filter(({ kind }) => kind === "cluster");
  const { packed, kept } = packingOf(read, architecture, fabricPath, net, clusters);
  const blocks = [...kept.map((at) => clusters[at]), ...padsOf(netlist, read.source.path, net)];
  const design = { ...packed, placement: placementOf(blocks, net, place) };
  seatDroppedPads(
    design,
    range(0, blocks.length).filter((block) => !blocks[block]),
  );
  for (const [{ source }, problems] of [
    [net, checkPacking(design)],
    [place, checkPlacement(design)],
  ] as const) {
    if (problems.length > 0)
      throw mismatch(source, startOf(source).span, fabricPath, problems[0].replace(/\.$/, ""));
  }
  return design;
}

/** Our clean-up may have emptied a cluster that held only buffers, so `kept` lists the others. */
function packingOf(
  read: ReadNetlist,
  architecture: Architecture,
  fabricPath: string,
  net: ParsedFile<NetFile>,
  clusters: NetFile["blocks"],
): { packed: PackedDesign; kept: number[] } {
  const { netlist } = read;
  const all = range(0, clusters.length);
  if (!needsFilledBlocks(architecture, netlist)) {
    const members = membersOf(read, net, clusters);
    const kept = all.filter((at) => members[at].length > 0);
    return {
      packed: packedDesign(
        architecture,
        netlist,
        kept.map((at) => members[at]),
      ),
      kept,
    };
  }
  const paths = { netlist: read.source.path, fabric: fabricPath };
  const filled = filledBlocksOf(netlist, architecture.tiling, net, clusters, paths);
  const kept = all.filter((at) => filled[at]);
  return {
    packed: blockDesign(
      architecture,
      netlist,
      filled.flatMap((block) => block ?? []),
    ),
    kept,
  };
}

function membersOf(
  { netlist, flat, source }: ReadNetlist,
  net: ParsedFile<NetFile>,
  clusters: NetFile["blocks"],
): Element[][] {
  const known = new Set([...flat.luts, ...flat.latches].map(({ output }) => flat.netNames[output]));
  const clusterOf = new Map<string, number>();
  clusters.forEach(({ atoms }, cluster) => {
    for (const atom of atoms) {
      if (!known.has(atom.text))
        throw mismatch(
          net.source,
          atom,
          source.path,
          `the netlist has no LUT or latch ${quoted(atom.text)}`,
        );
      clusterOf.set(atom.text, cluster);
    }
  });

  const members = clusters.map((): Element[] => []);
  for (const element of formElements(netlist)) {
    const names = [netlist.luts[element.lut], netlist.latches[element.latch]].map(
      (cell) => cell && netlist.netNames[cell.output],
    );
    // T-VPack lists a LUT and its latch under one of their two names.
    const [ofLut, ofLatch] = [
      clusterOf.get(names[0]) ?? clusterOf.get(names[1]),
      clusterOf.get(names[1]) ?? clusterOf.get(names[0]),
    ];
    if (ofLut === undefined || ofLatch === undefined) {
      throw mismatch(
        net.source,
        startOf(net.source).span,
        source.path,
        `the packing lacks ${quoted(names[0] ?? names[1])}`,
      );
    }
    if (ofLut === ofLatch) members[ofLut].push(element);
    else {
      members[ofLut].push({ ...element, latch: NONE });
      members[ofLatch].push({ ...element, lut: NONE });
    }
  }
  return members;
}

/** VPR drops a port that nothing uses, and we keep it. */
function seatDroppedPads(design: PlacedDesign, dropped: readonly number[]): void {
  const { grid, x, y, slot } = design.placement;
  const taken = new Set(Array.from(x, (_, block) => `${x[block]} ${y[block]} ${slot[block]}`));
  const pads = Floorplan.of(design.architecture, grid).padSpots();
  const free = pads.filter((spot) => !taken.has(`${spot.x} ${spot.y} ${spot.slot}`));
  for (const block of dropped) {
    const at = free.findIndex(({ holds }) => holds.includes(kindOf(design, block)));
    const spot =
      at < 0
        ? pads.find(({ holds }) => holds.includes(kindOf(design, block)))
        : free.splice(at, 1)[0];
    if (!spot) continue;
    [x[block], y[block], slot[block]] = [spot.x, spot.y, spot.slot];
  }
}
