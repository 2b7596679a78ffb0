/** Takes over all that VTR did, on any architecture. Nothing of it is changed. */
import { largest } from "../../../base/arrays";
import { startOf } from "../../../base/source";
import { outermostBlocks } from "../../../formats/arch-xml/blocks";
import { quoted } from "../../../formats/suggest";
import type { NetFile } from "../../../formats/vpr/net";
import type { PlaceFile } from "../../../formats/vpr/place";
import type { RouteFile } from "../../../formats/vpr/route";
import type { XmlElement } from "../../../formats/xml/element";
import type { ImportedGraph } from "../../fabric/import/from-rr-graph";
import { architectureOfGraph } from "../../fabric/import/survey";
import { NO_NET } from "../../netlist/netlist";
import type { ReadNetlist } from "../../netlist/read-netlist";
import { checkJoinedNodes, checkRoutes } from "../check/check-routes";
import type { RoutedDesign } from "../design";
import { BlockPins } from "./block-pins";
import { BlockTracer, type Origin, typeOfInstance } from "./block-tracer";
import { placementOf } from "./blocks";
import { importLogic } from "./import-logic";
import { importRoutes, refuseFlatRouting } from "./import-routes";
import { importTiming } from "./import-timing";
import { matchPins, wiringOf } from "./match-pins";
import { mismatch, type ParsedFile } from "./mismatch";
import { TilePinTable } from "./tile-pins";

export interface VtrResults {
  readonly read: ReadNetlist;
  readonly fabric: ParsedFile<XmlElement>;
  readonly net: ParsedFile<NetFile>;
  readonly place: ParsedFile<PlaceFile>;
  readonly route: ParsedFile<RouteFile>;
  readonly graph: ImportedGraph & { readonly path: string };
}

/** `carrier` gives, by net of the source, the net that carries its signal in the design. */
export function importRouted({ read, fabric, net, place, route, graph: file }: VtrResults): {
  design: RoutedDesign;
  carrier: Int32Array;
} {
  refuseFlatRouting(route);
  const { extras, path } = file;
  const logic = importLogic(read, net);
  const tracer = new BlockTracer(outermostBlocks(fabric.file), (at, difference) => {
    throw mismatch(net.source, at.at("instance"), fabric.source.path, difference);
  });
  const feeds = matchPins(read, net.source, logic, tracer);
  const tilePins = new TilePinTable(file, fabric.file);
  const graph = tilePins.withLutsMarked();
  const placement = placementOf(logic.blocks, net, place);
  const sizes = [placement, graph].map(({ grid }) => `${grid.width + 2} by ${grid.height + 2}`);
  if (sizes[0] !== sizes[1])
    throw mismatch(
      place.source,
      place.file.size.at,
      path,
      `the one has ${sizes[0]} tiles and the other ${sizes[1]}`,
    );
  const routes = importRoutes(route, {
    logic,
    pins: new BlockPins(tilePins, logic, placement, tracer),
    graph,
    paths: { netlist: read.source.path, place: place.source.path, graph: path },
  });

  const globals = new Set(
    route.file.nets.filter(({ globalLines }) => globalLines).map(({ name }) => name.text),
  );
  const timingGraph = importTiming(logic, routes, tracer, ({ net: name }: Origin) => {
    if (logic.netNamed(name.text) === NO_NET)
      throw mismatch(
        net.source,
        name,
        read.source.path,
        `the netlist has no net ${quoted(name.text)}`,
      );
    if (!globals.has(name.text))
      throw mismatch(
        net.source,
        name,
        route.source.path,
        `${quoted(name.text)} is not routed to this block`,
      );
  });

  const { netlist, packing } = logic;
  const imported = {
    blockNames: logic.blocks.map((block) => block?.name.text ?? ""),
    blockTypes: logic.blocks.map((block) => (block?.element ? typeOfInstance(block.element) : "")),
    graphExtras: extras,
    routeHeader: route.file.header,
    routeNets: route.file.nets.map(({ number, name, globalLines }) => ({
      number,
      name: name.text,
      net: logic.netNamed(name.text),
      globalLines,
    })),
    netPins: routes.netPins,
    wiring: wiringOf(feeds, logic, routes),
  };
  const architecture = architectureOfGraph(
    graph,
    largest(
      netlist.luts.map(({ inputs }) => inputs.length),
      2,
    ),
  );
  const design = {
    architecture,
    netlist,
    packing,
    connections: routes.connections,
    timingGraph,
    placement,
    graph,
    paths: routes.paths,
    imported,
  };
  for (const { message } of [...checkRoutes(design), ...checkJoinedNodes(design)])
    throw mismatch(route.source, startOf(route.source).span, path, message.replace(/\.$/, ""));
  return {
    design,
    carrier: logic.carrier.map((carrier) => (logic.driver[carrier] < 0 ? NO_NET : carrier)),
  };
}
