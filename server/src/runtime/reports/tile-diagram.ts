/** The inside of the blocks on one tile, pin by pin, with the design's nets. */
import { range } from "../../base/arrays";
import { groupBy } from "../../base/group";
import {
  type BlockDesign,
  connectionAt,
  isBlockDesign,
  wiresOf,
} from "../../engine/cad/blocks/block-design";
import { nodeOfPin } from "../../engine/cad/blocks/block-pins";
import { type CellId, cellName, cellsOf } from "../../engine/cad/blocks/cells";
import type { BlockId } from "../../engine/cad/connections";
import { basePath, type RoutedDesign, typeNameOf } from "../../engine/cad/design";
import { outputOf } from "../../engine/cad/pack/packing";
import { lutSitesOf } from "../../engine/cya/lut-sites";
import type { Architecture } from "../../engine/fabric/architecture";
import type { InnerPin, InstanceId } from "../../engine/fabric/blocks/block-graph";
import { LATCH_MODEL, LUT_MODEL } from "../../engine/fabric/blocks/block-type";
import { Floorplan } from "../../engine/fabric/floorplan";
import { type NodeId, nodeName, NONE } from "../../engine/fabric/graph";
import type { Grid, Tile } from "../../engine/fabric/grid";
import type { NetId } from "../../engine/netlist/netlist";
import type { BlockDiagram, BlockPart, PartLink, PartPin } from "../../protocol/block-diagram";
import { cellsIn } from "./readers";
import { blockTypesOf, partKindOf, typeDiagram } from "./type-diagram";

const IMPLICIT_CLOCK = "the clock";

/** A tile that holds no block of the design shows its type. Nothing if even that is unknown. */
export function tileDiagram(
  architecture: Architecture,
  grid: Grid,
  place: Tile,
  design?: RoutedDesign,
): BlockDiagram | null {
  const floorplan = Floorplan.of(architecture, grid);
  const { x, y } = floorplan.tileAt(place.x, place.y) ?? place;
  const blocks = range(0, design?.packing.length ?? 0).filter(
    (block) => design?.placement.x[block] === x && design.placement.y[block] === y,
  );
  if (design && blocks.length > 0) {
    const parts = blocks.map((block) =>
      isBlockDesign(design) ? filledPart(design, block) : clusterPart(design, block),
    );
    return { title: `Inside x${x}y${y}`, parts };
  }
  const spot = floorplan.spotsAt(x, y).at(0);
  const type = architecture.tiling
    ? spot?.sites?.at(0)?.type
    : spot?.holds.includes("cluster")
      ? 0
      : undefined;
  return type === undefined ? null : typeDiagram(blockTypesOf(architecture)[type]);
}

/** Only the pins in use, and of each child the mode in use. */
function filledPart(design: RoutedDesign & BlockDesign, block: BlockId): BlockPart {
  const { netlist } = design;
  const wires = wiresOf(design, block);
  const {
    graph,
    block: { pins, edges, seats },
  } = wires;
  const outerPinAt = new Map(
    graph.pinsOf(0, "input").map((pin) => [nodeOfPin(design, design.graph, block, pin), pin]),
  );
  // Of interchangeable inputs, the router may have taken another than the packer.
  const asRouted = (pin: InnerPin, net: NetId): InnerPin => {
    const connection = pin < graph.outerPins ? connectionAt(design, net, block, pin) : NONE;
    return connection === NONE
      ? pin
      : (outerPinAt.get(basePath(design, connection).at(-1) ?? NONE) ?? pin);
  };
  const pinOf = (pin: InnerPin): PartPin[] => {
    const net = wires.netAt(pin);
    if (net === undefined) return [];
    const shown = asRouted(pin, net);
    const { name, size } = graph.port[shown];
    return [
      {
        id: String(pin),
        name: size > 1 ? `${name}[${graph.bit[shown]}]` : name,
        net: netlist.netNames[net] ?? IMPLICIT_CLOCK,
      },
    ];
  };
  const used = new Set(
    [
      ...Array.from(pins, (pin) => graph.owner[pin]),
      ...seats.map(({ primitive }) => primitive),
    ].flatMap((at) => graph.lineageOf(at)),
  );
  const edgesIn = groupBy(
    [...edges].filter((edge) => edge !== NONE),
    (edge) => graph.scope[edge],
  );
  const childrenOf = groupBy(range(1, graph.instances.length), (at) => graph.instances[at].parent);

  const partOf = (instance: InstanceId): BlockPart => {
    const { type, copy } = graph.instances[instance];
    const shell = {
      name: type.copies > 1 ? `${type.name}[${copy}]` : type.name,
      type: type.name,
      kind: partKindOf(type),
      inputs: [...graph.pinsOf(instance, "input"), ...graph.pinsOf(instance, "clock")].flatMap(
        pinOf,
      ),
      outputs: graph.pinsOf(instance, "output").flatMap(pinOf),
    };
    if (type.model) {
      const held = seats.filter(({ primitive }) => primitive === instance);
      const note =
        held.length > 1
          ? `${held.length} slices`
          : held.map(({ cell }) => cellName(netlist, cell)).at(0);
      return { ...shell, note: note ?? "as a wire" };
    }
    const own = edgesIn.get(instance) ?? [];
    const all = childrenOf.get(instance) ?? [];
    const taken = all.filter((child) => used.has(child));
    const mode =
      taken.length > 0 ? graph.instances[taken[0]].parentMode : (graph.mode[own[0]] ?? 0);
    const free = groupBy(
      all.filter((child) => !used.has(child) && graph.instances[child].parentMode === mode),
      (child) => graph.instances[child].type.name,
    );
    const crossbar = own.find(
      (edge) =>
        graph.interconnect[edge]?.kind === "complete" &&
        graph.owner[graph.from[edge]] === instance &&
        graph.port[graph.from[edge]].kind === "input",
    );
    return {
      ...shell,
      note: type.modes.length > 1 ? `mode ${type.modes[mode].name}` : undefined,
      inner: {
        children: [
          ...taken.map(partOf),
          ...Array.from(free, ([name, { length }]) => freePart(name, length)),
        ],
        links: own.map((edge) => [String(graph.from[edge]), String(graph.to[edge])]),
        crossbar: graph.interconnect[crossbar ?? NONE]?.name,
      },
    };
  };
  return partOf(0);
}

function freePart(type: string, copies: number): BlockPart {
  return { name: `${copies} free ${type}`, type, kind: "free", inputs: [], outputs: [] };
}

/** Joins each input of the children, and each output of the part, to the pin that has its net. */
function linksByNet(
  { inputs, outputs }: Pick<BlockPart, "inputs" | "outputs">,
  children: readonly BlockPart[],
): PartLink[] {
  const sources = new Map(
    [...inputs, ...children.flatMap((child) => child.outputs)].map(({ net, id }) => [net, id]),
  );
  return [...children.flatMap((child) => child.inputs), ...outputs].flatMap(({ net, id }) => {
    const from = sources.get(net);
    return from === undefined ? [] : [[from, id] as const];
  });
}

/** A plain cluster, or a block that VPR packed: its cells, and the pins by which the routes meet them. */
function clusterPart(design: RoutedDesign, block: BlockId): BlockPart {
  const { netlist, connections, graph, architecture, imported } = design;
  const { cells } = cellsOf(netlist);
  let pinCount = 0;
  const pin = (name: string, net: NetId): PartPin => ({
    id: String(pinCount++),
    name,
    net: netlist.netNames[net] ?? IMPLICIT_CLOCK,
  });
  const shortName = (node: NodeId): string => nodeName(graph, node).split(".")[1];
  const cellPart = (cell: CellId): BlockPart => {
    const { model, inputs, outputs } = cells[cell];
    const kind = model === LUT_MODEL ? "lut" : model === LATCH_MODEL ? "flipFlop" : "hard";
    const nameOf = ({ port, bit }: (typeof inputs)[number]): string =>
      kind === "hard"
        ? `${port}[${bit}]`
        : kind === "flipFlop"
          ? ({ input: "D", output: "Q" }[port] ?? "clk")
          : port === "input"
            ? `in[${design.lutPins?.[cell][bit] ?? bit}]`
            : "out";
    const name = { lut: "LUT", flipFlop: "flip-flop", hard: model }[kind];
    const [reads, drives] = [inputs, outputs].map((list) =>
      list.map((one) => pin(nameOf(one), one.net)),
    );
    return {
      name,
      type: name,
      kind,
      note: cellName(netlist, cell),
      inputs: reads,
      outputs: drives,
    };
  };
  const { home } = lutSitesOf(design);
  const elementPart = ({ lut, latch }: (typeof design.packing)[number][number]): BlockPart => {
    const children = [
      ...(lut === NONE ? [] : [lut]),
      ...(latch === NONE ? [] : [netlist.luts.length + latch]),
    ].map(cellPart);
    const net = outputOf(netlist, { lut, latch });
    const inputs = children
      .flatMap(({ inputs }, rank) => inputs.slice(rank))
      .map((input) => ({ ...input, id: String(pinCount++) }));
    const shell = { inputs, outputs: [pin("out", net)] };
    // A net that comes back to its own LUT passes the crossbar, and no wire inside the element.
    const reading = children.flatMap(({ inputs }, rank) => inputs.slice(rank));
    const links: PartLink[] = [
      ...reading.map(({ id }, at) => [inputs[at].id, id] as const),
      ...children.map(
        ({ outputs }, rank) =>
          [outputs[0].id, (children.at(rank + 1)?.inputs ?? shell.outputs)[0].id] as const,
      ),
    ];
    const name = home[net] === NONE ? "element" : shortName(home[net]).replace("out", "lut");
    return { name, type: "element", kind: "block", ...shell, inner: { children, links } };
  };

  const vacant = architecture.cluster.outputs.length - design.packing[block].length;
  const children = imported
    ? cellsIn(design, block).map(cellPart)
    : [
        ...design.packing[block]
          .map(elementPart)
          .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true })),
        ...(vacant > 0 ? [freePart("element", vacant)] : []),
      ];
  const [inputs, outputs]: PartPin[][] = [[], []];
  const exits = new Set<NodeId>();
  connections.net.forEach((net, connection) => {
    const [enters, leaves] = [
      connections.sink[connection] === block,
      connections.driver[net] === block,
    ];
    const path = enters || leaves ? basePath(design, connection) : [];
    if (enters) inputs.push(pin(shortName(path[path.length - 1]), net));
    if (leaves && !exits.has(path[0])) outputs.push(pin(shortName(path[0]), net));
    if (leaves) exits.add(path[0]);
  });
  const known = new Set(
    [...inputs, ...children.flatMap((child) => child.outputs)].map(({ net }) => net),
  );
  for (const { net } of children.flatMap((child) => child.inputs)) {
    if (!known.has(net)) inputs.push({ id: String(pinCount++), name: "global", net });
    known.add(net);
  }
  const type = typeNameOf(design, block);
  const links = linksByNet({ inputs, outputs }, children);
  return {
    name: type,
    type,
    kind: "block",
    inputs,
    outputs,
    inner: { children, links, crossbar: imported ? undefined : "crossbar" },
  };
}
