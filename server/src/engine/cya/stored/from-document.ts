/**
 * Turns a stored bitstream back into one that can be loaded.
 *
 * Invariant: what comes out has passed the same checkers as a fresh build. Anything else is an
 * `InputError` at the line concerned.
 */
import { range } from "../../../base/arrays";
import { diagnose, type Diagnostic, InputError } from "../../../base/diagnostic";
import { rowOf, type Rows, rowsOf } from "../../../base/rows";
import { type Location, type Source, startOf } from "../../../base/source";
import {
  BITSTREAM_RULES,
  type BitstreamDocument,
  type StoredSink,
} from "../../../formats/bitstream/document";
import { wordsOfLineAt } from "../../../formats/bitstream/words";
import { type Site, siteName } from "../../../formats/resource-name";
import { checkJoinedNodes, checkRoutes } from "../../cad/check/check-routes";
import { connectionsOfNet, fanoutOf } from "../../cad/connections";
import { basePath, type RoutedDesign, sinkNameOf } from "../../cad/design";
import { outputOf } from "../../cad/pack/packing";
import { constrained } from "../../cad/timing/constrain";
import { DEFECT_MAP_RULES, nodeOfSite } from "../../chip/defect-map";
import type { Architecture } from "../../fabric/architecture";
import { buildGraph } from "../../fabric/build-graph";
import { graphFingerprint } from "../../fabric/fingerprint";
import { Floorplan } from "../../fabric/floorplan";
import { nodeAt, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import { trackProblem } from "../../fabric/graph-size";
import { readArchitecture } from "../../fabric/read-architecture";
import { channelsProblem } from "../../fabric/tiled/check-channels";
import { withGivenChannels } from "../../fabric/tiled/given-channels";
import { type PathLists, pathListsOf } from "../alternatives/alternatives";
import { type Bitstream, BUDGET_STEP } from "../bitstream";
import { checkAlternatives } from "../check-alternatives";
import { lutSitesOf } from "../lut-sites";
import { formsFromLines } from "../luts/form-codec";
import { importedFromText } from "./imported-design";
import { readLogic, type StoredLogic } from "./read-logic";
import { inconsistency } from "./stored-netlist";
import type { Provenance } from "./to-document";

export interface OpenedBitstream extends Provenance {
  readonly bitstream: Bitstream;
}

export interface DecodedPaths {
  readonly paths: Rows;
  readonly alternatives: PathLists;
}

/** Supplies the paths where the document itself has none. */
export type PathReader = (logic: StoredLogic, graph: RoutingGraph) => DecodedPaths;

const MAX_REPORTED = 50;

export function fromDocument(
  source: Source,
  document: BitstreamDocument,
  readPaths?: PathReader,
): OpenedBitstream {
  const fabric = { path: document.fabric.text, text: document.fabricText };
  const { logic, graph } = document.isImported
    ? readImported(source, document)
    : readOwn(source, document, fabric);
  const sinks = matchSinks(source, document, logic, !readPaths);
  const { paths, alternatives } =
    readPaths?.(logic, graph) ?? resolvePaths(source, document, graph, sinks);
  const { siteOfNet, ...placed } = logic;
  const design = constrained({ ...placed, graph, paths }, document.sdc);
  const report = (problems: ReturnType<typeof checkRoutes>): void => {
    if (problems.length === 0) return;
    throw new InputError(
      problems
        .slice(0, MAX_REPORTED)
        .map(({ rule, connection, alternative, step, message }) =>
          diagnose(
            rule,
            stepLocation(source, document, sinks[connection].firstPath + alternative, step),
            message,
          ),
        ),
    );
  };
  report(checkRoutes(design));
  if (!design.imported) report(checkJoinedNodes(design));
  const bitstream: Bitstream = {
    ...design,
    limit: document.limit,
    alternatives,
    lutForms: formsFromLines(source, document.forms, design),
    lutChoices: design.inside
      ? readInnerChoices(source, document, design)
      : readLutChoices(source, document, design, siteOfNet),
    budgets: Float64Array.from(sinks, ({ budgetFemtoseconds }) => budgetFemtoseconds * BUDGET_STEP),
  };
  report(checkAlternatives(bitstream));
  return { bitstream, fabric, minWidth: document.tracks.min };
}

interface LogicOnGraph {
  readonly logic: StoredLogic;
  readonly graph: RoutingGraph;
}

function readOwn(source: Source, document: BitstreamDocument, fabric: Source): LogicOnGraph {
  const { value, diagnostics } = readArchitecture(fabric, {
    storedIn: document.format,
  });
  if (!value) {
    const cause = diagnostics.find(({ severity }) => severity === "error")?.message;
    throw inconsistency(
      source,
      document.fabric,
      `The architecture in this bitstream has an error: ${cause}`,
    );
  }
  const architecture = withStoredChannels(source, document, value);
  const { grid } = document;
  const tracks = { base: document.tracks.base, reserved: document.tracks.reserved };
  const problem = trackProblem(architecture, grid, tracks);
  if (problem) throw inconsistency(source, document.fabric, problem);
  const graph = buildGraph(architecture, grid, tracks);
  requireSameFabric(source, document, graph);
  return { graph, logic: readLogic(source, document, architecture) };
}

function withStoredChannels(
  source: Source,
  { channels, grid, tracks, fabric }: BitstreamDocument,
  architecture: Architecture,
): Architecture {
  if (channels === undefined) return architecture;
  const damaged = (cause: string): InputError =>
    inconsistency(source, fabric, `The channels in this bitstream are damaged: ${cause}.`);
  if (!architecture.tiling) throw damaged("format 1 has none");
  const given = { tracks: tracks.base, encoded: channels };
  const problem = channelsProblem(architecture, grid, given);
  if (problem) throw damaged(problem);
  return withGivenChannels(architecture, grid, given);
}

function readImported(source: Source, document: BitstreamDocument): LogicOnGraph {
  const design = importedFromText(document.fabricText);
  const damaged = (cause: string): InputError =>
    inconsistency(source, document.fabric, `The imported design is damaged: ${cause}.`);
  if (typeof design === "string") throw damaged(design);
  if (design.netlist.netNames.length !== document.nets.length)
    throw damaged("its nets are not those listed below");
  requireSameFabric(source, document, design.graph);
  return { graph: design.graph, logic: { ...design, siteOfNet: new Map() } };
}

function requireSameFabric(
  source: Source,
  { fingerprint, format }: BitstreamDocument,
  graph: RoutingGraph,
): void {
  const actual = graphFingerprint(graph, format);
  if (actual === fingerprint.text) return;
  const location = fingerprint.span ? { source, span: fingerprint.span } : startOf(source);
  const message = `The paths were made for a fabric with fingerprint ${fingerprint.text}, but the architecture, grid and tracks here give ${actual}.`;
  throw new InputError([diagnose(BITSTREAM_RULES["different-fabric"], location, message)]);
}

/** The `test` lines by connection, once it is sure that they are those that the logic needs. */
function matchSinks(
  source: Source,
  document: BitstreamDocument,
  logic: StoredLogic,
  needsPaths: boolean,
): StoredSink[] {
  return document.nets.flatMap(({ name, sinks }, net) => {
    const needed = connectionsOfNet(logic.connections, net).map((connection) =>
      sinkNameOf(logic, connection),
    );
    for (let at = 0; at < Math.max(needed.length, sinks.length); at++) {
      const sink = sinks.at(at);
      if (sink?.name.text !== needed[at]) {
        const expected =
          at < needed.length ? `a test for the sink "${needed[at]}" next` : "no further test";
        throw inconsistency(
          source,
          sink?.name ?? name,
          `The net "${name.text}" needs ${expected}.`,
        );
      }
      if (needsPaths && sink.pathCount === 0)
        throw inconsistency(source, sink.name, "This test has no base path.");
    }
    return sinks;
  });
}

function resolvePaths(
  source: Source,
  document: BitstreamDocument,
  graph: RoutingGraph,
  sinks: readonly StoredSink[],
): DecodedPaths {
  const known = new Map<Site, NodeId>();
  const unknown: Diagnostic[] = [];
  const nodesOf = (row: number): Int32Array =>
    rowOf(document.paths, row).map((site, step) => {
      let node = known.get(site);
      if (node === undefined) known.set(site, (node = nodeAt(graph, site)));
      if (node === NONE && unknown.length < MAX_REPORTED) {
        const location = stepLocation(source, document, row, step);
        unknown.push(
          diagnose(
            DEFECT_MAP_RULES["unknown-resource"],
            location,
            `No pin or wire of the fabric starts at ${siteName(site)}.`,
          ),
        );
      }
      return node;
    });
  const paths = rowsOf(sinks.map(({ firstPath }) => nodesOf(firstPath)));
  function* lists(): Generator<Int32Array[]> {
    for (const { firstPath, pathCount } of sinks)
      yield range(firstPath + 1, firstPath + pathCount).map(nodesOf);
  }
  const alternatives = pathListsOf(lists());
  if (unknown.length > 0) throw new InputError(unknown);
  return { paths, alternatives };
}

function stepLocation(
  source: Source,
  { pathOffsets }: BitstreamDocument,
  row: number,
  step: number,
): Location {
  const offset = pathOffsets?.at(row);
  if (offset === undefined) return startOf(source);
  const words = wordsOfLineAt(source.text, offset);
  return { source, span: (words.at(step + 1) ?? words[0]).span };
}

function readLutChoices(
  source: Source,
  document: BitstreamDocument,
  design: RoutedDesign,
  siteOfNet: ReadonlyMap<number, Site>,
): Rows {
  const { netlist, connections, graph } = design;
  const floorplan = Floorplan.of(design.architecture, graph.grid);
  const homes = new Set(siteOfNet.values());
  const choices = netlist.netNames.map((): NodeId[] => []);
  for (const net of (design.imported ? [] : design.packing)
    .flat()
    .map((element) => outputOf(netlist, element))) {
    const { name, moves } = document.nets[net];
    const home = siteOfNet.get(net) ?? NONE;
    const pins = [home, ...moves].map((site) => nodeOfSite(graph, site));
    const isVacantSibling = (site: Site): boolean =>
      floorplan.spotOf(site) === floorplan.spotOf(home) && !homes.has(site);
    if (pins.includes(NONE) || !moves.every(isVacantSibling)) {
      throw inconsistency(
        source,
        name,
        `"${name.text}" must sit on a LUT of the fabric, and move only to vacant ones of its cluster.`,
      );
    }
    if (fanoutOf(connections, net) === 0) choices[net] = pins;
    for (
      let connection = connections.first[net];
      connection < connections.first[net + 1];
      connection++
    ) {
      if (basePath(design, connection)[0] === pins[0]) continue;
      throw inconsistency(
        source,
        name,
        `The base paths of "${name.text}" must start at the pin of its LUT, ${siteName(home)}.`,
      );
    }
  }
  return rowsOf(choices);
}

function readInnerChoices(source: Source, { nets }: BitstreamDocument, design: RoutedDesign): Rows {
  const { home, moves: allowed } = lutSitesOf(design);
  return rowsOf(
    nets.map(({ name, moves }, net) => {
      const pins = moves.map((site) => nodeOfSite(design.graph, site));
      if (!pins.every((pin) => allowed?.get(net)?.has(pin)))
        throw inconsistency(
          source,
          name,
          `The wiring of its block does not let "${name.text}" move there.`,
        );
      return home[net] !== NONE && fanoutOf(design.connections, net) === 0
        ? [home[net], ...pins]
        : [];
    }),
  );
}
