/** Each result of VTR holds the SHA-256 of the files that it was made from. */
import { createHash } from "node:crypto";
import { diagnose, type Diagnostic } from "../../../base/diagnostic";
import type { Source } from "../../../base/source";
import type { Token } from "../../../formats/text/lines";
import type { NetFile } from "../../../formats/vpr/net";
import type { PlaceFile } from "../../../formats/vpr/place";
import type { RouteFile } from "../../../formats/vpr/route";
import { VPR_RULES } from "../../../formats/vpr/rules";
import type { ParsedFile } from "./mismatch";

export interface DigestedFiles {
  readonly netlist: Source;
  readonly fabric: Source;
  readonly net: ParsedFile<NetFile>;
  readonly place: ParsedFile<PlaceFile>;
  readonly routing?: { readonly route: ParsedFile<RouteFile>; readonly graphPath: string };
}

/** A warning for each file that has changed since, which says what is taken from where. */
export function outdatedResults({
  netlist,
  fabric,
  net,
  place,
  routing,
}: DigestedFiles): Diagnostic[] {
  const check = (
    input: Source,
    result: Source,
    digest: Token | undefined,
    effect: string,
  ): Diagnostic[] => {
    if (!digest?.text.startsWith("SHA256:") || hasDigest(input, digest.text)) return [];
    const message = `${input.path} is not the file that VPR made ${result.path} from. ${effect}`;
    const span = { start: digest.start, end: digest.end };
    return [diagnose(VPR_RULES["import-outdated"], { source: result, span }, message)];
  };
  const [packing, placement] = [net.source.path, place.source.path];
  return [
    ...check(
      fabric,
      net.source,
      net.file.architectureDigest,
      routing
        ? `The delays inside blocks come from ${fabric.path}, but the wires, the switches and their delays from ${routing.graphPath}.`
        : `The fabric and its delays come from ${fabric.path}, but the packing and placement were made for the other.`,
    ),
    ...check(
      netlist,
      net.source,
      net.file.netlistDigest,
      `Truth tables and initial values come from ${netlist.path}, and ${routing ? "the wiring, which must agree with it," : "the clusters"} from ${packing}.`,
    ),
    ...check(
      net.source,
      place.source,
      place.file.packingDigest,
      `What is in each block comes from ${packing}, and where it is from ${placement}.`,
    ),
    ...(routing
      ? check(
          place.source,
          routing.route.source,
          routing.route.file.placementDigest,
          `The blocks are where ${placement} has them, and the routes of ${routing.route.source.path} must end there.`,
        )
      : []),
  ];
}

/** As VPR writes it. */
export function digestOf(text: string, encoding: BufferEncoding = "utf8"): string {
  return `SHA256:${createHash("sha256").update(text, encoding).digest("hex")}`;
}

/** Saving a file with other line ends, or in another encoding, does not change what it says. */
function hasDigest({ text }: Source, digest: string): boolean {
  const matches = (form: string, encoding?: BufferEncoding): boolean =>
    digestOf(form, encoding) === digest;
  return (
    matches(text) ||
    ["\n", "\r\n"].some((end) => matches(text.replace(/\r\n?|\n/g, end))) ||
    matches(`\ufeff${text}`) ||
    matches(text, "latin1")
  );
}
