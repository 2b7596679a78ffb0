import { range } from "../../../base/arrays";
import type { Source } from "../../../base/source";
import {
  nodeCount,
  nodeName,
  nodeThrough,
  NONE,
  type RoutingGraph,
  targetsOf,
} from "../../../engine/fabric/graph";
import { parseSite, Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import { type Completions, lineContext } from "../support/support";

const TILES_OFFERED = 3000;

/** First the tiles, then what a tile has. After a wire or pin, only what its switches lead to. */
export function completeResource(
  source: Source,
  offset: number,
  graph: RoutingGraph,
  isPath: boolean,
): Completions {
  const { word, before } = lineContext(source, offset, /[\s>~,;]/);
  const offer = (labels: readonly string[]): Completions => ({
    span: word,
    suggestions: labels.map((label) => ({ label, kind: "value" })),
  });
  const last = before.at(-1) ?? "";
  const site = isPath || last.endsWith(">") ? parseSite(last.replace(/>$/, "")) : undefined;
  const from = site === undefined ? NONE : nodeThrough(graph, site);
  if (from !== NONE)
    return offer(
      [...targetsOf(graph, from)]
        .filter((node) => partOf(graph.site[node]) <= Part.output)
        .map((node) => nodeName(graph, node)),
    );

  const [, x, y] = /^x(\d+)y(\d+)\./i.exec(word.text) ?? [];
  if (x === undefined) {
    const tiles = range(0, graph.grid.width + 2).flatMap((column) =>
      range(0, graph.grid.height + 2).map((row) => `x${column}y${row}.`),
    );
    return offer(
      tiles.filter((tile) => tile.startsWith(word.text.toLowerCase())).slice(0, TILES_OFFERED),
    );
  }
  const names = range(0, nodeCount(graph))
    .filter(
      (node) =>
        xOf(graph.site[node]) === Number(x) &&
        yOf(graph.site[node]) === Number(y) &&
        partOf(graph.site[node]) <= Part.output,
    )
    .map((node) => nodeName(graph, node));
  const luts = isPath
    ? []
    : names.filter((name) => name.includes(".out")).map((name) => name.replace(".out", ".lut"));
  return offer([...names, ...luts]);
}
