import { range } from "../../../base/arrays";
import { Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import { DIRECTIONS, escapeXml } from "../../../formats/vpr/rr-graph";
import {
  nodeCount,
  NodeFlag,
  type NodeId,
  type RoutingGraph,
  targetsOf,
  twistOf,
  wireLength,
} from "../graph";
import { pinReach, sidesIn } from "../pin-sides";
import { type GraphExtras, vprNameOf } from "./from-rr-graph";

/**
 * The graph in VTR's XML, as bytes, since a large one is longer than a string can be. Only one that
 * came from VTR has the block types that VTR needs to read it.
 */
export function graphToXml(graph: RoutingGraph, extras?: GraphExtras): Buffer {
  const width = graph.tracks.base + graph.tracks.reserved;
  const lists = (axis: string, tiles: number): string[] =>
    range(0, tiles + 2).map((index) => `<${axis}_list index="${index}" info="${width}"/>`);
  const switches = graph.switches.map((type, id) => {
    const named = extras?.switches[id] ?? {
      name: `switch${id}`,
      type: (type.alwaysOn ? ["short", "buffer"] : ["pass_gate", "mux"])[Number(type.buffered)],
    };
    const internal = type.internalCapacitance ? ` Cinternal="${type.internalCapacitance}"` : "";
    const timing = `<timing R="${type.resistance}" Cin="${type.inputCapacitance}" Cout="${type.outputCapacitance}"${internal} Tdel="${type.delay}"/>`;
    return `<switch id="${id}" name="${escapeXml(named.name)}" type="${escapeXml(named.type)}">${timing}<sizing buf_size="0" mux_trans_size="0"/></switch>`;
  });
  const edgeElement = (node: NodeId, edge: number): string =>
    `<edge src_node="${node}" sink_node="${graph.target[edge]}" switch_id="${graph.switchType[edge]}"/>\n`;
  const edges = range(0, nodeCount(graph)).map((node) => {
    const own = range(graph.firstEdge[node], graph.firstEdge[node + 1]);
    return Buffer.from(own.map((edge) => edgeElement(node, edge)).join(""));
  });
  const head = [
    '<rr_graph tool_name="cya">\n<channels>',
    `<channel chan_width_max="${width}" x_min="${width}" x_max="${width}" y_min="${width}" y_max="${width}"/>`,
    [...lists("x", graph.grid.height), ...lists("y", graph.grid.width)].join("\n"),
    `</channels>\n<switches>\n${switches.join("\n")}\n</switches>`,
    extras?.passedOn ?? '<segments><segment id="0" name="wire"/></segments>',
    "<rr_nodes>\n",
  ];
  return Buffer.concat([
    Buffer.from(head.join("\n")),
    ...nodeElements(graph, extras),
    Buffer.from("</rr_nodes>\n<rr_edges>\n"),
    ...edges,
    Buffer.from("</rr_edges>\n</rr_graph>\n"),
  ]);
}

function nodeElements(graph: RoutingGraph, extras?: GraphExtras): Buffer[] {
  const { sides } = pinReach(graph);
  const pins = new Int32Array(nodeCount(graph));
  graph.site.forEach((site, node) => {
    if (partOf(site) === Part.source) pins[node] = targetsOf(graph, node).length;
    if (partOf(site) === Part.input) for (const sink of targetsOf(graph, node)) pins[sink]++;
  });
  return Array.from(graph.site, (site, node) => {
    const flags = graph.flags[node];
    const { type, ptc } = vprNameOf(graph, node);
    const isInChannel = wireLength(graph, node) > 0;
    const direction = isInChannel
      ? ` direction="${DIRECTIONS[flags & NodeFlag.increasing ? 1 : flags & NodeFlag.decreasing ? 2 : 0]}"`
      : "";
    const isPin = partOf(site) === Part.input || partOf(site) === Part.output;
    const side = isPin
      ? ` side="${sidesIn(sides[node] || 1)
          .join("_")
          .toUpperCase()}"`
      : "";
    const place = `<loc layer="0" ptc="${[...twistOf(graph, node)].join(",") || ptc}"${side} xlow="${xOf(site)}" ylow="${yOf(site)}" xhigh="${graph.xHigh[node]}" yhigh="${graph.yHigh[node]}"/>`;
    const timing = `<timing R="${graph.resistance[node].toPrecision(9)}" C="${graph.capacitance[node].toPrecision(9)}"/>`;
    const segment = isInChannel ? `<segment segment_id="${extras?.segments[node] ?? 0}"/>` : "";
    return Buffer.from(
      `<node id="${node}" type="${type}" capacity="${pins[node] || 1}"${direction}>${place}${timing}${segment}</node>\n`,
    );
  });
}
