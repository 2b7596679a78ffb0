/**
 * Which turns and mirrors map a routing graph onto itself.
 *
 * Invariant: an orientation is offered only once every switch has been found again in its image,
 * with the same type, between nodes of the same load. So a turned route is legal and equally fast.
 */
import { Memo } from "../../base/memo";
import { mix } from "../../base/random";
import { indexOf, Part, partOf, siteAt, xOf, yOf } from "../../formats/resource-name";
import type { Orientation } from "../../protocol/orientations";
import {
  isOfPad,
  isWire,
  nodeAt,
  nodeCount,
  NodeFlag,
  type NodeId,
  nodeName,
  NONE,
  type RoutingGraph,
} from "./graph";
import type { Grid, Tile } from "./grid";

/** The axes are exchanged first, and then each may be reversed. */
const MOVES: Readonly<Record<Orientation, readonly [exchange: boolean, x: boolean, y: boolean]>> = {
  upright: [false, false, false],
  rotate90: [true, false, true],
  rotate180: [false, true, true],
  rotate270: [true, true, false],
  mirrorX: [false, true, false],
  mirrorY: [false, false, true],
  transpose: [true, false, false],
  antiTranspose: [true, true, true],
};

/** Also for a point between tiles. */
export function turnedTile({ x, y }: Tile, orientation: Orientation, grid: Grid): Tile {
  const [exchanges, reversesX, reversesY] = MOVES[orientation];
  const [across, up] = exchanges ? [y, x] : [x, y];
  return {
    x: reversesX ? grid.width + 1 - across : across,
    y: reversesY ? grid.height + 1 - up : up,
  };
}

/** By node, its image; or why there is none. */
export type GraphImage = { readonly image: Int32Array } | { readonly obstacle: string };

const IMAGES = new Memo<GraphImage>();

export function graphImage(graph: RoutingGraph, orientation: Orientation): GraphImage {
  return IMAGES.get(graph, orientation, () => {
    const { width, height } = graph.grid;
    if (MOVES[orientation][0] && width !== height)
      return { obstacle: `the grid of ${width} by ${height} tiles is not square` };
    const image = new Int32Array(nodeCount(graph)).fill(NONE);
    const obstacle =
      mapWires(graph, orientation, image) ??
      mapPins(graph, orientation, image) ??
      missingSwitch(graph, image);
    return obstacle === undefined ? { image } : { obstacle };
  });
}

const DIRECTIONS = NodeFlag.increasing | NodeFlag.decreasing;

interface WireShape {
  readonly axis: Part;
  readonly low: Tile;
  /** Of where it lies, which way it is driven, and whether it is reserved. */
  readonly hash: number;
}

function shapeOf(graph: RoutingGraph, wire: NodeId, orientation: Orientation): WireShape {
  const [site, flags] = [graph.site[wire], graph.flags[wire]];
  const wasHorizontal = partOf(site) === Part.horizontal;
  // A channel lies half a tile beyond the tile that it is named after.
  const [right, up] = wasHorizontal ? [0, 0.5] : [0.5, 0];
  const [start, end] = [
    { x: xOf(site) + right, y: yOf(site) + up },
    { x: graph.xHigh[wire] + right, y: graph.yHigh[wire] + up },
  ].map((point) => turnedTile(point, orientation, graph.grid));
  const [exchanges, reversesX, reversesY] = MOVES[orientation];
  const isHorizontal = wasHorizontal !== exchanges;
  const isReversed = isHorizontal ? reversesX : reversesY;
  const [low, high] = (isReversed ? [end, start] : [start, end]).map(({ x, y }) => ({
    x: Math.floor(x),
    y: Math.floor(y),
  }));
  const turnedFlags = isReversed && flags & DIRECTIONS ? flags ^ DIRECTIONS : flags;
  return {
    axis: isHorizontal ? Part.horizontal : Part.vertical,
    low,
    hash: [low.x, low.y, high.x, high.y, turnedFlags].reduce(mix, 0),
  };
}

/** Hands out the members of each kind in the order in which they were added. */
class Lookalikes {
  private readonly byKind = new Map<string, number[]>();

  add(kind: string, member: number): void {
    this.byKind.set(kind, [...(this.byKind.get(kind) ?? []), member]);
  }

  take(kind: string): number {
    return this.byKind.get(kind)?.shift() ?? NONE;
  }
}

/** A whole track moves to one whose wires start and end where its own then lie. */
function mapWires(
  graph: RoutingGraph,
  orientation: Orientation,
  image: Int32Array,
): string | undefined {
  const wires = graph.bySite.filter((node) => isWire(graph, node));
  const trackOf = (wire: NodeId): number =>
    2 * indexOf(graph.site[wire]) + partOf(graph.site[wire]);
  const turned = Array.from(wires, (wire) => shapeOf(graph, wire, orientation));
  const [before, after]: number[][] = [[], []];
  wires.forEach((wire, at) => {
    const track = trackOf(wire);
    before[track] = ((before[track] ?? 0) + shapeOf(graph, wire, "upright").hash) | 0;
    after[track] = ((after[track] ?? 0) + turned[at].hash) | 0;
  });
  const tracks = new Lookalikes();
  before.forEach((hash, track) => tracks.add(`${track & 1} ${hash}`, track >> 1));
  const exchanges = Number(MOVES[orientation][0]);
  const newTrack = after.map((hash, track) => tracks.take(`${(track & 1) ^ exchanges} ${hash}`));
  for (const [at, wire] of wires.entries()) {
    const [{ axis, low }, track] = [turned[at], newTrack[trackOf(wire)]];
    image[wire] = track === NONE ? NONE : nodeAt(graph, siteAt(axis, low.x, low.y, track));
    if (image[wire] === NONE) return "the wires would start and end at other tiles";
  }
  return undefined;
}

/** A pin moves to one that meets the images of its wires. A pad keeps its place within its tile. */
function mapPins(
  graph: RoutingGraph,
  orientation: Orientation,
  image: Int32Array,
): string | undefined {
  const { site, firstEdge, target } = graph;
  const [before, after] = [new Int32Array(site.length), new Int32Array(site.length)];
  for (let from = 0; from < site.length; from++) {
    for (let edge = firstEdge[from]; edge < firstEdge[from + 1]; edge++) {
      const to = target[edge];
      if (isWire(graph, from) === isWire(graph, to)) continue;
      const [wire, pin] = isWire(graph, from) ? [from, to] : [to, from];
      before[pin] += mix(0, wire);
      after[pin] += mix(0, image[wire]);
    }
  }
  const kindOf = (pin: NodeId, way: Orientation, wires: number): string => {
    const { x, y } = turnedTile({ x: xOf(site[pin]), y: yOf(site[pin]) }, way, graph.grid);
    const place = isOfPad(graph, pin) ? indexOf(site[pin]) : "";
    return `${x} ${y} ${partOf(site[pin])} ${graph.flags[pin]} ${wires} ${place}`;
  };
  const pins = graph.bySite.filter(
    (node) => partOf(site[node]) === Part.input || partOf(site[node]) === Part.output,
  );
  const lookalikes = new Lookalikes();
  for (const pin of pins) lookalikes.add(kindOf(pin, "upright", before[pin]), pin);
  for (const pin of pins) {
    image[pin] = lookalikes.take(kindOf(pin, orientation, after[pin]));
    if (image[pin] === NONE) return `no pin would take the place of ${nodeName(graph, pin)}`;
  }
  return undefined;
}

/** Loads are sums in single precision, made in different orders. */
const isSame = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-5 * Math.abs(a);

function missingSwitch(graph: RoutingGraph, image: Int32Array): string | undefined {
  const { firstEdge, target, switchType, capacitance, resistance } = graph;
  // By node: the last edge that was seen to lead to it.
  const edgeTo = new Int32Array(nodeCount(graph)).fill(NONE);
  for (let from = 0; from < nodeCount(graph); from++) {
    const moved = image[from];
    // Sources and sinks stand for no hardware.
    if (moved === NONE) continue;
    const [first, end] = [firstEdge[moved], firstEdge[moved + 1]];
    for (let edge = first; edge < end; edge++) edgeTo[target[edge]] = edge;
    for (let edge = firstEdge[from]; edge < firstEdge[from + 1]; edge++) {
      if (image[target[edge]] === NONE) continue;
      const found = edgeTo[image[target[edge]]];
      if (found < first || found >= end || switchType[found] !== switchType[edge])
        return `no switch would take the place of ${nodeName(graph, from)}>${nodeName(graph, target[edge])}`;
    }
    if (
      !isSame(capacitance[from], capacitance[moved]) ||
      !isSame(resistance[from], resistance[moved])
    )
      return `${nodeName(graph, from)} would have another load`;
  }
  return undefined;
}
