/**
 * Chooses how many alternatives each connection keeps, so that a share of all chips still loads.
 *
 * A path is worth the chance that it is ever needed: the length of its base path, which makes a
 * repair likely, times the share of all repairs that get as far down their list. Only the one
 * threshold of worth is fitted to the sample of chips, so the choice carries over to other chips.
 */
import { range } from "../../base/arrays";
import { clopperPearson } from "../../base/statistics";
import { basePath } from "../../engine/cad/design";
import {
  alternativesOf,
  type PathLists,
  pathListsOf,
} from "../../engine/cya/alternatives/alternatives";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { LoadResult } from "../../engine/cya/loader";
import { NONE } from "../../engine/fabric/graph";

/** The alternative that each repaired connection of a chip took. Null if the chip did not load. */
export type ChipNeeds =
  | readonly { readonly connection: number; readonly alternative: number }[]
  | null;

export function needsOf({ repairs, failure }: LoadResult): ChipNeeds {
  if (failure) return null;
  return repairs
    .map((episode) => episode[episode.length - 1])
    .filter(({ connection }) => connection !== NONE)
    .map(({ connection, alternative }) => ({ connection, alternative }));
}

/** Keeps everything if the sample cannot show that even this reaches the target. */
export function trimAlternatives(
  bitstream: Bitstream,
  sample: readonly ChipNeeds[],
  target: number,
): PathLists {
  // The start of one half falls with depth, so that deep paths which no sampled chip needed still rank.
  const repairsReaching = range(0, bitstream.limit + 1).map((depth) => 0.5 ** depth);
  for (const { alternative } of sample.flatMap((needs) => needs ?? []))
    for (let depth = 1; depth <= alternative; depth++) repairsReaching[depth]++;
  const connections = bitstream.connections.net.length;
  // The fraction breaks ties, so that a threshold can fall between paths of the same length.
  const lengths = range(0, connections).map(
    (at) => basePath(bitstream, at).length + at / connections,
  );
  const worth = (connection: number, alternative: number): number =>
    lengths[connection] * repairsReaching[alternative];

  // A shorter list changes nothing in a load until the load runs off its end.
  const tolerated = sample
    .map(
      (needs) =>
        needs?.reduce(
          (least, { connection, alternative }) => Math.min(least, worth(connection, alternative)),
          Infinity,
        ) ?? 0,
    )
    .sort((a, b) => b - a);
  let loaded = Math.ceil(target * sample.length);
  while (loaded <= sample.length && clopperPearson(loaded, sample.length).low < target) loaded++;
  const threshold = tolerated[loaded - 1] ?? 0;
  return pathListsOf(
    range(0, connections).map((connection) =>
      alternativesOf(bitstream.alternatives, connection).filter(
        (_, at) => worth(connection, at + 1) >= threshold,
      ),
    ),
  );
}
