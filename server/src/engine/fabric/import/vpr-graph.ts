/** One of our graphs as VPR would number it, with the tables by which VPR knows its architecture. */
import { range, sum } from "../../../base/arrays";
import { rowsOf } from "../../../base/rows";
import { tilesOf } from "../../../formats/arch-xml/blocks";
import { indexOf, Part, partOf, siteAt, xOf, yOf } from "../../../formats/resource-name";
import { escapeXml } from "../../../formats/vpr/rr-graph";
import type { XmlElement } from "../../../formats/xml/element";
import type { TiledArchitecture } from "../architecture";
import { Floorplan, physicalPinSite } from "../floorplan";
import {
  isWire,
  nodeAt,
  nodeCount,
  type NodeId,
  NONE,
  type RoutingGraph,
  twistOf,
  wireLength,
} from "../graph";
import { GraphBuilder } from "../graph-builder";
import { planAxes } from "../island/tracks";
import { pinsOfTile } from "../xml/physical-tile";
import { isEquivalent } from "../xml/vtr-cluster";
import type { GraphExtras } from "./from-rr-graph";

/** VPR's own name for the edges inside a tile. */
const FREE_SWITCH_NAME = "__vpr_delayless_switch__";

interface PinClass {
  readonly isOutput: boolean;
  readonly pins: { readonly number: number; readonly name: string }[];
}

export interface VprGraph {
  readonly graph: RoutingGraph;
  readonly extras: GraphExtras;
  /** By our wire or pin: VPR's. */
  readonly nodeOf: Int32Array;
  /** By type of tile, and then by pin. */
  readonly classOf: readonly (readonly number[])[];
}

/** `root` is the architecture's file. */
export function vprGraphOf(
  architecture: TiledArchitecture,
  ours: RoutingGraph,
  root: XmlElement,
): VprGraph {
  const { tiling, routing } = architecture;
  const tiles = tilesOf(root);
  const classes = new Map(tiles.map((tile) => [tile.text("name"), classesOf(tile)]));
  const builder = new GraphBuilder();
  const nodeOf = new Int32Array(nodeCount(ours)).fill(NONE);
  for (const tile of Floorplan.of(architecture, ours.grid).tiles) {
    const { name, width, height, pins } = tiling.types[tile.type];
    const extent = { xHigh: tile.x + width - 1, yHigh: tile.y + height - 1 };
    (pins.length > 0 ? (classes.get(name) ?? []) : []).forEach(
      ({ isOutput, pins: members }, rank) => {
        // VPR shrinks a sink to the middle of its pins.
        const middle = (key: "xOffset" | "yOffset"): number =>
          Math.round(sum(members.map(({ number }) => pins[number][key])) / members.length);
        const group = isOutput
          ? builder.addNode(siteAt(Part.source, tile.x, tile.y, rank), extent)
          : builder.addNode(
              siteAt(Part.sink, tile.x + middle("xOffset"), tile.y + middle("yOffset"), rank),
            );
        for (const { number } of members) {
          const site = physicalPinSite(tile, pins[number]);
          const node = builder.addNode(siteAt(partOf(site), xOf(site), yOf(site), number));
          nodeOf[nodeAt(ours, site)] = node;
          builder.addEdge(
            isOutput ? group : node,
            isOutput ? node : group,
            routing.switches.length,
          );
        }
      },
    );
  }
  const wires = range(0, nodeCount(ours)).filter((node) => isWire(ours, node));
  for (const wire of wires) {
    const details = { xHigh: ours.xHigh[wire], yHigh: ours.yHigh[wire], flags: ours.flags[wire] };
    const electrical = { resistance: ours.resistance[wire], capacitance: ours.capacitance[wire] };
    nodeOf[wire] = builder.addNode(ours.site[wire], { ...details, ...electrical });
  }
  nodeOf.forEach((from, node) => {
    for (let edge = ours.firstEdge[node]; edge < ours.firstEdge[node + 1]; edge++) {
      const to = nodeOf[ours.target[edge]];
      if (from !== NONE && to !== NONE) builder.addEdge(from, to, ours.switchType[edge]);
    }
  });
  const graph = builder.finish(ours.grid, ours.tracks, ours.switches);
  const ourNode = new Int32Array(nodeCount(graph)).fill(NONE);
  for (const wire of wires) ourNode[nodeOf[wire]] = wire;
  const segmentOf = segmentFinder(architecture, ours);
  return {
    graph: {
      ...graph,
      twists:
        ours.twists &&
        rowsOf(Array.from(ourNode, (wire) => (wire === NONE ? [] : twistOf(ours, wire)))),
    },
    nodeOf,
    classOf: tiling.types.map(({ name, pins }) =>
      pins.map(
        (_, number) =>
          classes.get(name)?.findIndex((one) => one.pins.some((pin) => pin.number === number)) ?? 0,
      ),
    ),
    extras: {
      switches: switchNames(architecture, ours, root),
      segments: ourNode.map((wire) => (wire === NONE ? 0 : segmentOf(wire))),
      passedOn: [
        segmentTable(root),
        tileTable(tiles, classes),
        gridTable(architecture, ours, tiles),
      ].join("\n"),
    },
  };
}

/** The pins of an equivalent port share a class. Any other has one to itself. */
function classesOf(tile: XmlElement): PinClass[] {
  const classes: PinClass[] = [];
  pinsOfTile(tile).forEach(({ subTile, instance, port, rankInPort }, number) => {
    if (rankInPort === 0 || !isEquivalent(port))
      classes.push({ isOutput: port.tag === "output", pins: [] });
    const which = subTile.number("capacity", 1) > 1 ? `[${instance}]` : "";
    classes[classes.length - 1].pins.push({
      number,
      name: `${tile.text("name")}${which}.${port.text("name")}[${rankInPort}]`,
    });
  });
  return classes;
}

/** The wires of a given graph have lost their type, so the shortest that is long enough stands for it. */
function segmentFinder(
  { routing, tiling }: TiledArchitecture,
  graph: RoutingGraph,
): (wire: NodeId) => number {
  const { segments } = routing;
  const plans = planAxes(routing, graph.tracks.base + graph.tracks.reserved);
  const lengthOf = (type: number): number => Number(segments[type].length) || Infinity;
  const byLength = range(0, segments.length).sort((a, b) => lengthOf(a) - lengthOf(b));
  return (wire) =>
    tiling.givenChannels
      ? (byLength.find((type) => lengthOf(type) >= wireLength(graph, wire)) ?? 0)
      : segments.indexOf(plans[partOf(graph.site[wire])][indexOf(graph.site[wire])].segment);
}

/** VPR takes a switch's figures from the graph, but wants a name that the architecture has. */
function switchNames(
  { routing }: TiledArchitecture,
  { switches }: RoutingGraph,
  root: XmlElement,
): GraphExtras["switches"] {
  const listed = root.get("switchlist").children;
  return switches.map(({ alwaysOn, buffered }, at) => {
    const own = listed.at(at);
    const kind = alwaysOn
      ? ["short", "buffer"]
      : ["pass_gate", own?.text("type") === "tristate" ? "tristate" : "mux"];
    const name =
      at === routing.switches.length ? FREE_SWITCH_NAME : ((own ?? listed[0]).text("name") ?? "");
    return { name, type: kind[Number(buffered)] };
  });
}

function segmentTable(root: XmlElement): string {
  const rows = root.get("segmentlist").children.map((segment, id) => {
    const name = escapeXml(segment.text("name") ?? `unnamed_segment_${id}`);
    const timing = `R_per_meter="${segment.number("Rmetal")}" C_per_meter="${segment.number("Cmetal")}"`;
    return `<segment id="${id}" name="${name}"><timing ${timing}/></segment>`;
  });
  return `<segments>\n${rows.join("\n")}\n</segments>`;
}

function tileTable(
  tiles: readonly XmlElement[],
  classes: ReadonlyMap<string | undefined, PinClass[]>,
): string {
  const rows = tiles.map((tile, at) => {
    const lines = (classes.get(tile.text("name")) ?? []).map(({ isOutput, pins }) => {
      const members = pins.map(
        ({ number, name }) => `<pin ptc="${number}">${escapeXml(name)}</pin>`,
      );
      return `<pin_class type="${isOutput ? "OUTPUT" : "INPUT"}">${members.join("")}</pin_class>\n`;
    });
    const size = `width="${tile.number("width", 1)}" height="${tile.number("height", 1)}"`;
    return `<block_type id="${at + 1}" name="${escapeXml(tile.text("name") ?? "")}" ${size}>\n${lines.join("")}</block_type>`;
  });
  return `<block_types>\n<block_type id="0" name="EMPTY" width="1" height="1"></block_type>\n${rows.join("\n")}\n</block_types>`;
}

function gridTable(
  architecture: TiledArchitecture,
  { grid }: RoutingGraph,
  tiles: readonly XmlElement[],
): string {
  const floorplan = Floorplan.of(architecture, grid);
  const ids = architecture.tiling.types.map(
    ({ name }) => 1 + tiles.findIndex((tile) => tile.text("name") === name),
  );
  const rows = range(0, grid.width + 2).flatMap((x) =>
    range(0, grid.height + 2).map((y) => {
      const tile = floorplan.tileAt(x, y) ?? { x, y, type: NONE };
      return `<grid_loc x="${x}" y="${y}" layer="0" block_type_id="${ids[tile.type] ?? 0}" width_offset="${x - tile.x}" height_offset="${y - tile.y}"/>`;
    }),
  );
  return `<grid>\n${rows.join("\n")}\n</grid>`;
}
