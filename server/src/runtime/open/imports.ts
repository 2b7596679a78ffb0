/** Opens the results of VPR that a design's settings name. */
import { createHash, type Hash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { Gunzip } from "fflate";
import { diagnose, InputError, type Rule } from "../../base/diagnostic";
import { type Location, type Source, startOf } from "../../base/source";
import type { Steps } from "../../base/steps";
import type { PlacedDesign, RoutedDesign } from "../../engine/cad/design";
import { outdatedResults } from "../../engine/cad/import/digests";
import { importPlacement } from "../../engine/cad/import/import-placement";
import { importRouted } from "../../engine/cad/import/import-routed";
import { mismatch, type ParsedFile } from "../../engine/cad/import/mismatch";
import type { Architecture } from "../../engine/fabric/architecture";
import { graphFromFile, type ImportedGraph } from "../../engine/fabric/import/from-rr-graph";
import { onGraph } from "../../engine/fabric/import/graph-channels";
import { isXml } from "../../engine/fabric/read-architecture";
import type { ReadNetlist } from "../../engine/netlist/read-netlist";
import { parseArchXml } from "../../formats/arch-xml/parse";
import { Findings } from "../../formats/findings";
import { LIMIT_RULES, LIMITS, megabytes } from "../../formats/limits";
import { JSON_RULES } from "../../formats/project/json";
import { type Settings, trackCount } from "../../formats/project/settings";
import { encodingOf, isGzipped } from "../../formats/text/decode";
import { parseNet } from "../../formats/vpr/net";
import { parsePlace } from "../../formats/vpr/place";
import { parseRoute } from "../../formats/vpr/route";
import { RrGraphError, RrGraphReader } from "../../formats/vpr/rr-graph";
import { causeOf, FILE_RULES, type Files } from "../host/files";

/** `key` changes with any of the files. */
export type Imports = { readonly key: string } & (
  | { readonly placed: PlacedDesign }
  | { readonly routed: RoutedDesign }
);

type ImportKey = "net" | "place" | "route" | "rrGraph";

const CHUNK_BYTES = 1 << 16;
/** So much of a compressed graph tells how large all of it is. */
const TELLING_BYTES = 16 * 2 ** 20;

export function importsPlacement({ net, place }: Settings): boolean {
  return (net ?? place) !== undefined;
}

export function importsRouting({ route }: Settings): boolean {
  return route !== undefined;
}

/** The architecture with the base tracks of the graph that the settings name, if they name one. */
export function onGivenGraph(
  architecture: Architecture,
  fabric: Source,
  { rrGraph: path, width, extra }: Settings,
  files: Files,
  citedAt?: Location,
): Architecture {
  if (path === undefined) return architecture;
  const source = { path, text: "" };
  const refuse = (message: string): InputError =>
    new InputError([diagnose(JSON_RULES["bad-setting"], citedAt ?? startOf(source), message)]);
  if (!architecture.tiling)
    throw refuse("To route on a graph, give --arch the VTR architecture that it was made from.");
  const file = readGraph(path, undefined, citedAt);
  files.opened.add(path);
  const { base } = file.graph.tracks;
  if ((typeof width === "number" && width !== base) || trackCount(extra, base, 1) > 0)
    throw refuse(`The graph has ${base} base tracks, so --width and --extra cannot give others.`);
  const joined = onGraph(architecture, file);
  if (typeof joined === "string") throw mismatch(source, startOf(source).span, fabric.path, joined);
  return joined;
}

export class Importer {
  private readonly hash = createHash("sha256");

  constructor(
    private readonly steps: Steps,
    private readonly files: Files,
    private readonly settings: Settings,
    private readonly read: ReadNetlist,
    private readonly fabric: Source,
    private readonly citedAt: (key: ImportKey) => Location | undefined,
  ) {
    this.hash.update(read.source.text).update(fabric.text);
  }

  placement(architecture: Architecture): Imports {
    const { read, fabric } = this;
    const [net, place] = [this.parse("net", parseNet), this.parse("place", parsePlace)];
    this.steps.note(outdatedResults({ netlist: read.source, fabric, net, place }));
    const placed = importPlacement(read, architecture, fabric.path, net, place);
    this.hash.update(architecture.tiling?.givenChannels?.encoded ?? "");
    return { placed, key: this.hash.digest("hex") };
  }

  /** The netlist comes back too, since the design's nets are VPR's and not those of our clean-up. */
  routing(): { imports: Imports; read: ReadNetlist; architecture: Architecture } {
    const { read, fabric, steps } = this;
    const [net, place, route] = [
      this.parse("net", parseNet),
      this.parse("place", parsePlace),
      this.parse("route", parseRoute),
    ];
    const findings = new Findings(fabric);
    const document = isXml(fabric)
      ? steps.need(findings.checked(parseArchXml(findings)))
      : undefined;
    if (document?.dialect.name !== "VTR" || !net.file.isVtr) {
      throw mismatch(
        net.source,
        startOf(net.source).span,
        fabric.path,
        "a routing is imported with VTR's packing, and with the VTR architecture that --arch names",
      );
    }
    const path = this.pathOf("rrGraph");
    const routing = { route, graphPath: path };
    steps.note(outdatedResults({ netlist: read.source, fabric, net, place, routing }));
    const graph = { ...readGraph(path, this.hash, this.citedAt("rrGraph")), path };
    this.files.opened.add(path);
    const { design, carrier } = importRouted({
      read,
      fabric: { source: fabric, file: document.root },
      net,
      place,
      route,
      graph,
    });
    const spans = read.flat.spans.map((span) => span ?? startOf(read.source).span);
    return {
      imports: { routed: design, key: this.hash.digest("hex") },
      read: { ...read, netlist: design.netlist, survivor: carrier, spans },
      architecture: design.architecture,
    };
  }

  private pathOf(key: ImportKey): string {
    const path = this.settings[key];
    if (path !== undefined) return path;
    const message = `The import lacks --${key.replace("G", "-g")}. A placement needs --net and --place, and a routing also --route and --rr-graph.`;
    throw new InputError([
      diagnose(
        JSON_RULES["bad-setting"],
        this.citedAt("net") ?? startOf(this.read.source),
        message,
      ),
    ]);
  }

  private parse<T>(key: ImportKey, parser: (findings: Findings) => T | undefined): ParsedFile<T> {
    const source = this.steps.need(this.files.text(this.pathOf(key), this.citedAt(key)));
    this.hash.update(source.text);
    const findings = new Findings(source);
    return { source, file: this.steps.need(findings.checked(parser(findings))) };
  }
}

/** The text is never held whole, so a location is made of just enough empty lines. */
function graphError(path: string, rule: Rule, message: string, line = 1): InputError {
  const source = { path, text: "\n".repeat(line - 1) };
  return new InputError([
    diagnose(rule, { source, span: { start: line - 1, end: line - 1 } }, message),
  ]);
}

export function readGraph(path: string, hash?: Hash, citedAt?: Location): ImportedGraph {
  const reader = new RrGraphReader();
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let size = 0;
  const requireWithinLimit = (bytes: number): void => {
    const message = `The graph is past the limit of ${megabytes(LIMITS.graphBytes)}.`;
    if (bytes > LIMITS.graphBytes) throw graphError(path, LIMIT_RULES["past-limit"], message);
  };
  const take = (bytes: Uint8Array, shareRead: number): void => {
    size += bytes.length;
    requireWithinLimit(size < TELLING_BYTES ? size : size / shareRead);
    if (bytes.length > 0)
      reader.write(
        (decoder ??= new TextDecoder(encodingOf(bytes))).decode(bytes, { stream: true }),
      );
  };
  try {
    requireWithinLimit(statSync(path).size);
    streamFile(path, take, hash);
    const graph = graphFromFile(reader.finish());
    if (typeof graph === "string") throw new RrGraphError(graph, 1);
    return graph;
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RrGraphError)
      throw graphError(path, error.rule, error.message, error.line);
    const message = `Cannot read ${path}: ${causeOf(error)}.`;
    throw citedAt
      ? new InputError([diagnose(FILE_RULES["missing-file"], citedAt, message)])
      : graphError(path, FILE_RULES["missing-file"], message);
  }
}

function streamFile(
  path: string,
  take: (bytes: Uint8Array, shareRead: number) => void,
  hash?: Hash,
): void {
  const file = openSync(path, "r");
  try {
    const { size } = fstatSync(file);
    let read = 0;
    const pass = (bytes: Uint8Array): void => take(bytes, Math.min(1, read / size));
    let gunzip: Gunzip | undefined;
    for (let isFirst = true, length = 1; length > 0; isFirst = false) {
      const buffer = new Uint8Array(CHUNK_BYTES);
      const chunk = buffer.subarray(0, (length = readSync(file, buffer)));
      read += length;
      hash?.update(chunk);
      if (isFirst && isGzipped(chunk)) gunzip = new Gunzip(pass);
      if (gunzip) gunzip.push(chunk, length === 0);
      else pass(chunk);
    }
  } finally {
    closeSync(file);
  }
}
