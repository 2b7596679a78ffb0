/** Definitions, references and renaming, within a file and across the files of a design. */
import type { Location } from "../../../base/source";
import { netNameOf } from "../../../engine/cad/design";
import { quoted } from "../../../formats/suggest";
import type { LiveResults } from "../../../runtime/live/results";
import { type Document, supportOf } from "../document";
import { covers, netKey, type Occurrence } from "../support/support";
import { connectionsOn, netAt, resourceAt } from "./targets";

export interface Mention extends Location {
  readonly isDefinition: boolean;
}

export function occurrencesIn(document: Document): readonly Occurrence[] {
  return supportOf(document).occurrences?.(document.source) ?? [];
}

export function occurrenceAt(document: Document, offset: number): Occurrence | undefined {
  return occurrencesIn(document).find((occurrence) => covers(occurrence, offset));
}

export function mentionsOf(keys: readonly string[], documents: readonly Document[]): Mention[] {
  return documents.flatMap((document) =>
    occurrencesIn(document)
      .filter(({ key }) => keys.includes(key))
      .map(({ start, end, isDefinition }) => ({
        source: document.source,
        span: { start, end },
        isDefinition,
      })),
  );
}

/** `related` are the design's other files. A defect or a path's wire stands for the nets on it. */
export function mentionsAt(
  document: Document,
  offset: number,
  related: () => readonly Document[],
  results?: LiveResults,
): Mention[] {
  const resource = resourceAt(document, offset)?.resource;
  const hit =
    resource && results
      ? connectionsOn(results.design, resource).map((connection) =>
          netKey(netNameOf(results.design, connection)),
        )
      : [];
  const net = document.kind === "netlist" ? undefined : netAt(document, offset);
  const keys = net
    ? [netKey(net.name)]
    : [...new Set(hit), occurrenceAt(document, offset)?.key ?? []].flat();
  const isShared = keys.some((key) => key.startsWith(netKey("")));
  return mentionsOf(keys, isShared ? [document, ...related()] : [document]);
}

/** The places to change, or why the name cannot be given. */
export function renaming(document: Document, offset: number, newName: string): Mention[] | string {
  const { nameProblem } = supportOf(document);
  const occurrence = occurrenceAt(document, offset);
  if (!occurrence || !nameProblem) return "There is nothing here that can be renamed.";
  const newKey = occurrence.key.slice(0, occurrence.key.length - occurrence.name.length) + newName;
  const isTaken =
    newKey !== occurrence.key && occurrencesIn(document).some(({ key }) => key === newKey);
  return (
    nameProblem(newName) ??
    (isTaken ? `${quoted(newName)} is already in use.` : mentionsOf([occurrence.key], [document]))
  );
}
