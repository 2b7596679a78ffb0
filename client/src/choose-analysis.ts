/** Asks which analysis to run, and on which file. */
import { type QuickPickItem, QuickPickItemKind, Uri, window } from "vscode";
import {
  describeKinds,
  FILE_KINDS,
  fileKind,
  type FileKind,
} from "../../server/src/formats/file-kinds";
import { type AnalysisListing, STEPS } from "../../server/src/protocol/analyses";
import { titleOf } from "./analysis-panels";

export async function pickAnalysis(
  listings: readonly AnalysisListing[],
): Promise<AnalysisListing | undefined> {
  const items = Object.entries(STEPS).flatMap(
    ([step, label]): (QuickPickItem & { listing?: AnalysisListing })[] => [
      { label, kind: QuickPickItemKind.Separator },
      ...listings
        .filter((listing) => listing.step === step)
        .map((listing) => ({ label: titleOf(listing), description: listing.summary, listing })),
    ],
  );
  return (await window.showQuickPick(items, { title: "Which analysis?", matchOnDescription: true }))
    ?.listing;
}

/** The first candidate of the right kind, or else the user's choice. Null if the user declines. */
export async function subjectFor(
  { kinds, isSubjectOptional }: AnalysisListing,
  candidates: readonly (Uri | undefined)[],
): Promise<Uri | undefined | null> {
  const fitting = candidates.find((uri) => uri && kinds.includes(fileKind(uri.path) ?? ""));
  if (fitting || isSubjectOptional) return fitting;
  const endings = (kinds as FileKind[]).flatMap((kind) => FILE_KINDS[kind].endings);
  const picked = await window.showOpenDialog({
    title: `Choose ${describeKinds(kinds as FileKind[])}`,
    filters: { Files: endings.map((ending) => ending.replace(/.*\./, "")) },
  });
  return picked?.at(0) ?? null;
}
