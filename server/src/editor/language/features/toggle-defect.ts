import type { Source, Span } from "../../../base/source";
import { resolveResource } from "../../../engine/chip/defect-map";
import type { RoutingGraph } from "../../../engine/fabric/graph";
import { type Resource, resourceName } from "../../../formats/resource-name";
import { defectsIn } from "../support/defects";
import { lineContext } from "../support/support";

/** Removes each line that names the resource, however it spells it, or adds one if there is none. */
export function toggleDefect(
  source: Source,
  graph: RoutingGraph,
  resource: Resource,
): (Span & { newText: string })[] {
  const { text } = source;
  const canonical = (given: Resource): string => {
    const resolved = resolveResource(graph, given);
    return resourceName(typeof resolved === "string" ? given : resolved);
  };
  const name = canonical(resource);
  const listed = defectsIn(source).filter((entry) => canonical(entry.resource) === name);
  if (listed.length === 0)
    return [
      {
        start: text.length,
        end: text.length,
        newText: `${/(^|[\r\n])$/.test(text) ? "" : "\n"}${name}\n`,
      },
    ];
  return listed.map(({ span }) => {
    const rest = /^[^\r\n]*(\r\n?|\n)?/.exec(text.slice(span.end))?.[0] ?? "";
    return {
      start: lineContext(source, span.start).start,
      end: span.end + rest.length,
      newText: "",
    };
  });
}
