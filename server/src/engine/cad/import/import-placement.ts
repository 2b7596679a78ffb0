/** Takes over VPR's packing and placement of LUTs and latches, for our own router. */
import { range } from "../../../base/arrays";
import { startOf } from "../../../base/source";
import { quoted } from "../../../formats/suggest";
import type { NetFile } from "../../../formats/vpr/net";
import type { PlaceFile } from "../../../formats/vpr/place";
import type { Architecture } from "../../fabric/architecture";
import { Floorplan } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { ReadNetlist } from "../../netlist/read-netlist";
import { checkPacking } from "../check/check-packing";
import { checkPlacement } from "../check/check-placement";
import { kindOf } from "../connections";
import { packedDesign, type PlacedDesign } from "../design";
import { type Element, formElements } from "../pack/packing";
import { padsOf, placementOf } from "./blocks";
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
  const members = membersOf(read, net, clusters);
  // Our clean-up may have emptied a cluster that held only buffers.
  const kept = range(0, clusters.length).filter((at) => members[at].length > 0);
  const blocks = [...kept.map((at) => clusters[at]), ...padsOf(netlist, read.source.path, net)];
  const placement = placementOf(blocks, net, place);

  const design = {
    ...packedDesign(
      architecture,
      netlist,
      kept.map((at) => members[at]),
    ),
    placement,
  };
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
  const free = Floorplan.of(design.architecture, grid)
    .padSpots()
    .filter((spot) => !taken.has(`${spot.x} ${spot.y} ${spot.slot}`));
  for (const block of dropped) {
    const at = free.findIndex(({ holds }) => holds.includes(kindOf(design, block)));
    if (at < 0) continue;
    const [spot] = free.splice(at, 1);
    [x[block], y[block], slot[block]] = [spot.x, spot.y, spot.slot];
  }
}
