/** A bitstream to and from the contents of its two kinds of file. */
import { type Checked, diagnose, InputError } from "../../../base/diagnostic";
import { type Source, startOf } from "../../../base/source";
import { BitError } from "../../../formats/bitstream/bits";
import { BITSTREAM_RULES } from "../../../formats/bitstream/document";
import { parsePacked, writePacked } from "../../../formats/bitstream/packed";
import { parseBitstreamText } from "../../../formats/bitstream/parse";
import { writeBitstreamText } from "../../../formats/bitstream/write";
import { NO_NET } from "../../netlist/netlist";
import { fromDocument, type OpenedBitstream, type PathReader } from "./from-document";
import { decodePaths, encodePaths } from "./path-codec";
import { toDocument } from "./to-document";

/** A larger graph takes too long to build for a file that is refused anyway. */
const QUICK_GRAPH_TRACK_TILES = 500_000;

export function bitstreamToText({ bitstream, ...provenance }: OpenedBitstream): string {
  return writeBitstreamText(toDocument(bitstream, provenance, () => true));
}

export function bitstreamToPacked({ bitstream, ...provenance }: OpenedBitstream): Uint8Array {
  const document = toDocument(bitstream, provenance, () => false);
  const text = writeBitstreamText(document);
  return writePacked({ text, blocks: encodePaths(bitstream) }, document.format);
}

/** For reading, not for loading: the paths of one net, or without a name all but the paths. */
export function netToText({ bitstream, ...provenance }: OpenedBitstream, name?: string): string {
  const net = name === undefined ? NO_NET : bitstream.netlist.netNames.indexOf(name);
  const document = toDocument(bitstream, provenance, (other) => other === net);
  const text = writeBitstreamText(
    net === NO_NET ? document : { ...document, nets: [document.nets[net]] },
  );
  return text.slice(
    net === NO_NET ? 0 : text.lastIndexOf("\nnet ") + 1,
    text.lastIndexOf("\nchecksum"),
  );
}

/** A file with a wrong checksum is refused, but still checked, to tell what the change broke. */
export function bitstreamFromText(
  source: Source,
  blocks?: readonly Uint8Array[],
): Checked<OpenedBitstream> {
  const { document, diagnostics } = parseBitstreamText(source);
  if (!document) return { diagnostics };
  const { grid, tracks } = document;
  const trackTiles = grid.width * grid.height * (tracks.base + tracks.reserved);
  if (diagnostics.length > 0 && trackTiles > QUICK_GRAPH_TRACK_TILES) return { diagnostics };
  const readPaths: PathReader | undefined =
    blocks && ((logic, graph) => decodePaths(logic, graph, document.limit, blocks));
  try {
    const value = fromDocument(source, document, readPaths);
    return diagnostics.length > 0 ? { diagnostics } : { value, diagnostics };
  } catch (error) {
    if (error instanceof InputError) return { diagnostics: [...error.diagnostics, ...diagnostics] };
    if (!(error instanceof BitError)) throw error;
    const message = "The packed paths do not belong to the design that is stored with them.";
    return {
      diagnostics: [diagnose(BITSTREAM_RULES["bitstream-damaged"], startOf(source), message)],
    };
  }
}

export function bitstreamFromPacked(path: string, bytes: Uint8Array): Checked<OpenedBitstream> {
  const { value, diagnostics } = parsePacked(path, bytes);
  return value ? bitstreamFromText({ path, text: value.text }, value.blocks) : { diagnostics };
}
