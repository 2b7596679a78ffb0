/**
 * An imported design to and from its stored form. Every field is named on both sides, so that a
 * change of our own types stops the compiler here, and never reaches a file.
 */
import { sharedCopy } from "../../../base/arrays";
import {
  parseStoredImport,
  type StoredImport,
  writeStoredImport,
} from "../../../formats/bitstream/imported";
import { type StoredArray, storedArray } from "../../../formats/bitstream/packed-json";
import type { ImportDetails, ImportedDesign } from "../../cad/design";
import type { PathEnds, RegisterPin } from "../../cad/timing/timing-graph";
import type {
  Architecture,
  Flexibility,
  Pin,
  RingArchitecture,
  Switch,
} from "../../fabric/architecture";
import { NodeFlag, type RoutingGraph } from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import { isAlwaysOn, withPadsOnRim } from "../../fabric/import/from-rr-graph";
import type { Netlist } from "../../netlist/netlist";
import { importProblem } from "./check-imported";

export function importedToText(design: ImportedDesign): string {
  const { packing, connections, timingGraph: timing, placement } = design;
  return writeStoredImport({
    architecture: storedArchitecture(design.architecture, design.graph.grid),
    netlist: convertNetlist(design.netlist, (table) => ({
      $type: "bigint",
      value: table.toString(16),
    })),
    packing: packing.map((elements) => elements.map(({ lut, latch }) => ({ lut, latch }))),
    connections: {
      first: storedInts(connections.first),
      driver: storedInts(connections.driver),
      net: storedInts(connections.net),
      sink: storedInts(connections.sink),
    },
    timingGraph: {
      launch: storedArray("Float64Array", timing.launch),
      from: storedInts(timing.from),
      to: storedInts(timing.to),
      delay: storedArray("Float64Array", timing.delay),
      connection: storedInts(timing.connection),
      cuts: timing.cuts.map(({ from, delay, connection, to }) => ({ from, delay, connection, to })),
      ends: timing.ends && convertEnds(timing.ends),
    },
    placement: {
      grid: convertGrid(placement.grid),
      x: storedInts(placement.x),
      y: storedInts(placement.y),
      slot: storedInts(placement.slot),
    },
    graph: storedGraph(design.graph),
    imported: storedDetails(design.imported),
  });
}

/** A string says what is wrong. */
export function importedFromText(text: string): ImportedDesign | string {
  const stored = parseStoredImport(text);
  if (typeof stored === "string") return stored;
  const { connections, timingGraph: timing, placement } = stored;
  const design: ImportedDesign = {
    architecture: openedArchitecture(stored.architecture),
    netlist: convertNetlist(stored.netlist, ({ value }) => BigInt(`0x${value}`)),
    packing: stored.packing.map((elements) => elements.map(({ lut, latch }) => ({ lut, latch }))),
    connections: {
      first: openedInts(connections.first),
      driver: openedInts(connections.driver),
      net: openedInts(connections.net),
      sink: openedInts(connections.sink),
    },
    timingGraph: {
      launch: sharedCopy(Float64Array, timing.launch.value),
      from: openedInts(timing.from),
      to: openedInts(timing.to),
      delay: sharedCopy(Float64Array, timing.delay.value),
      connection: openedInts(timing.connection),
      cuts: timing.cuts.map(({ from, delay, connection, to }) => ({ from, delay, connection, to })),
      ends: timing.ends && convertEnds(timing.ends),
    },
    placement: {
      grid: convertGrid(placement.grid),
      x: openedInts(placement.x),
      y: openedInts(placement.y),
      slot: openedInts(placement.slot),
    },
    graph: withPadsOnRim(openedGraph(stored)),
    imported: openedDetails(stored.imported),
  };
  return importProblem(design) ?? design;
}

type StoredInts = StoredArray<"Int32Array">;

const storedInts = (values: Int32Array): StoredInts => storedArray("Int32Array", values);
const openedInts = ({ value }: StoredInts): Int32Array => sharedCopy(Int32Array, value);

// A function called `convert` serves both ways, for as long as the two types agree.

const convertGrid = ({ width, height }: Grid): Grid => ({ width, height });
const convertFlexibility = ({ unit, value }: Flexibility): Flexibility => ({ unit, value });

function convertEnds({ launches, captures, outputs }: PathEnds): PathEnds {
  const convertPin = ({ vertex, clock, clockConnection, cell, pin }: RegisterPin): RegisterPin => ({
    vertex,
    clock,
    clockConnection,
    cell,
    pin,
  });
  return { launches: launches.map(convertPin), captures: captures.map(convertPin), outputs };
}

type StoredArchitecture = StoredImport["architecture"];
type StoredPin = StoredArchitecture["cluster"]["inputs"][number];
type StoredSwitch = StoredArchitecture["routing"]["switches"][number];

function convertPin({ group, sides, flexibility, spare }: Pin | StoredPin): Pin & StoredPin {
  return { group, sides, flexibility: convertFlexibility(flexibility), spare };
}

function convertSwitch(type: Switch | StoredSwitch): Switch & StoredSwitch {
  const { buffered, resistance, inputCapacitance, outputCapacitance, delay } = type;
  return { buffered, resistance, inputCapacitance, outputCapacitance, delay };
}

function storedArchitecture(architecture: Architecture, grid: Grid): StoredArchitecture {
  if (architecture.tiling) throw new Error("The architecture of an import comes from its graph.");
  const { cluster, pads, routing, delays } = convertBlocksAndWires(architecture);
  const { aspectRatio } = architecture.layout;
  const layout = { aspectRatio, fixed: convertGrid(grid), hardColumns: [] as [] };
  return { cluster, pads, layout, routing, delays };
}

function openedArchitecture(stored: StoredArchitecture): Architecture {
  const { aspectRatio, fixed } = stored.layout;
  const layout = { aspectRatio, fixed: convertGrid(fixed), hardColumns: [] };
  return { ...convertBlocksAndWires(stored), layout };
}

function convertBlocksAndWires({
  cluster,
  pads,
  routing,
  delays,
}: RingArchitecture | StoredArchitecture): Omit<RingArchitecture & StoredArchitecture, "layout"> {
  return {
    cluster: {
      lutSize: cluster.lutSize,
      inputs: cluster.inputs.map(convertPin),
      outputs: cluster.outputs.map(convertPin),
      clocks: cluster.clocks,
    },
    pads: {
      perTile: pads.perTile,
      inputFlexibility: convertFlexibility(pads.inputFlexibility),
      outputFlexibility: convertFlexibility(pads.outputFlexibility),
    },
    routing: {
      wires: routing.wires,
      switchBox: routing.switchBox,
      segments: routing.segments.map((segment) => ({
        share: segment.share,
        length: segment.length,
        wireSwitch: segment.wireSwitch,
        pinSwitch: segment.pinSwitch,
        switchBoxes: segment.switchBoxes,
        connectionBoxes: segment.connectionBoxes,
        resistancePerTile: segment.resistancePerTile,
        capacitancePerTile: segment.capacitancePerTile,
      })),
      switches: routing.switches.map(convertSwitch),
      inputSwitch: routing.inputSwitch,
    },
    delays: {
      inputPad: delays.inputPad,
      outputPad: delays.outputPad,
      clusterInputToLut: delays.clusterInputToLut,
      feedback: delays.feedback,
      lutToClusterOutput: delays.lutToClusterOutput,
      lut: delays.lut,
      lutAndSetup: delays.lutAndSetup,
      clockToOutput: delays.clockToOutput,
    },
  };
}

type NetlistWith<Table> = Omit<Netlist, "luts"> & {
  readonly luts: readonly (Omit<Netlist["luts"][number], "table"> & { readonly table: Table })[];
};

function convertNetlist<From, const To>(
  { name, netNames, inputs, outputs, luts, latches, hardBlocks }: NetlistWith<From>,
  convertTable: (table: From) => To,
): NetlistWith<To> {
  return {
    name,
    netNames,
    inputs,
    outputs: outputs.map(({ name, net }) => ({ name, net })),
    luts: luts.map(({ inputs, output, table }) => ({ inputs, output, table: convertTable(table) })),
    latches: latches.map(({ input, output, clock, edge, initial }) => ({
      input,
      output,
      clock,
      edge,
      initial,
    })),
    hardBlocks: hardBlocks.map(({ model, name, pins }) => ({
      model,
      name,
      pins: pins.map(({ port, isOutput, net }) => ({ port, isOutput, net })),
    })),
  };
}

function storedGraph(graph: RoutingGraph): StoredImport["graph"] {
  const { twists } = graph;
  return {
    grid: convertGrid(graph.grid),
    tracks: { base: graph.tracks.base, reserved: graph.tracks.reserved },
    switches: graph.switches.map((type) => ({
      ...convertSwitch(type),
      internalCapacitance: type.internalCapacitance,
    })),
    site: storedInts(graph.site),
    xHigh: storedArray("Int16Array", graph.xHigh),
    yHigh: storedArray("Int16Array", graph.yHigh),
    flags: storedArray(
      "Uint8Array",
      graph.flags.map((flags) => flags & ~NodeFlag.pad),
    ),
    resistance: storedArray("Float32Array", graph.resistance),
    capacitance: storedArray("Float32Array", graph.capacitance),
    firstEdge: storedInts(graph.firstEdge),
    firstPinEdge: storedInts(graph.firstPinEdge),
    target: storedInts(graph.target),
    switchType: storedArray("Uint8Array", graph.switchType),
    bySite: storedInts(graph.bySite),
    twists: twists && { starts: storedInts(twists.starts), items: storedInts(twists.items) },
  };
}

function openedGraph({ graph, imported }: StoredImport): RoutingGraph {
  const { twists } = graph;
  return {
    grid: convertGrid(graph.grid),
    tracks: { base: graph.tracks.base, reserved: graph.tracks.reserved },
    switches: graph.switches.map((type, id) => ({
      ...convertSwitch(type),
      alwaysOn: isAlwaysOn(imported.graphExtras.switches.at(id)?.type ?? ""),
      internalCapacitance: type.internalCapacitance,
    })),
    site: openedInts(graph.site),
    xHigh: sharedCopy(Int16Array, graph.xHigh.value),
    yHigh: sharedCopy(Int16Array, graph.yHigh.value),
    flags: sharedCopy(Uint8Array, graph.flags.value),
    resistance: sharedCopy(Float32Array, graph.resistance.value),
    capacitance: sharedCopy(Float32Array, graph.capacitance.value),
    firstEdge: openedInts(graph.firstEdge),
    firstPinEdge: openedInts(graph.firstPinEdge),
    target: openedInts(graph.target),
    switchType: sharedCopy(Uint8Array, graph.switchType.value),
    bySite: openedInts(graph.bySite),
    twists: twists && { starts: openedInts(twists.starts), items: openedInts(twists.items) },
  };
}

function storedDetails(details: ImportDetails): StoredImport["imported"] {
  const { wiring } = details;
  const { passedOn, switches, segments } = details.graphExtras;
  return {
    blockNames: details.blockNames,
    blockTypes: details.blockTypes,
    graphExtras: {
      passedOn,
      switches: switches.map(({ name, type }) => ({ name, type })),
      segments: storedInts(segments),
    },
    routeHeader: details.routeHeader,
    routeNets: details.routeNets.map(convertRouteNet),
    netPins: details.netPins,
    wiring: wiring && { connection: storedInts(wiring.connection), net: storedInts(wiring.net) },
  };
}

function openedDetails(details: StoredImport["imported"]): ImportDetails {
  const { wiring } = details;
  const { passedOn, switches, segments } = details.graphExtras;
  return {
    blockNames: details.blockNames,
    blockTypes: details.blockTypes,
    graphExtras: {
      passedOn,
      switches: switches.map(({ name, type }) => ({ name, type })),
      segments: openedInts(segments),
    },
    routeHeader: details.routeHeader,
    routeNets: details.routeNets.map(convertRouteNet),
    netPins: details.netPins,
    wiring: wiring && { connection: openedInts(wiring.connection), net: openedInts(wiring.net) },
  };
}

type RouteNet = ImportDetails["routeNets"][number];

function convertRouteNet({ number, name, net, globalLines }: RouteNet): RouteNet {
  return { number, name, net, globalLines };
}
