// What VPR 9 made of a small design with a hard block of 2 by 2 tiles, over which wires are shorted:
//   vpr mixer.xml mixer.blif --device die --route_chan_width 12 --write_rr_graph mixer.rr_graph.xml
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { build } from "../../server/src/runtime/build/build";
import { Files } from "../../server/src/runtime/host/files";
import { openDesign } from "../../server/src/runtime/open/design-input";
import { scratch } from "./cli";
import { QUIET } from "./designs";

const MIXER_FOLDER = "test/engine/cad/import/mixer";
const read = (extension) => readFileSync(`${MIXER_FOLDER}/mixer.${extension}`);

export const MIXER = {
  ...Object.fromEntries(
    ["blif", "xml", "net", "place", "route"].map((kind) => [kind, `${read(kind)}`]),
  ),
  graph: `${gunzipSync(read("rr_graph.xml.gz"))}`,
};

/** As VPR printed them. */
export const VPR_FIGURES = { wirelength: 159, criticalPathNs: 4.5178 };

/** With some of its files replaced. */
export function openMixer(replaced = {}, settings = {}) {
  const { graph, ...texts } = { ...MIXER, ...replaced };
  const files = new Files(
    Object.entries(texts).map(([kind, text]) => ({ path: `m.${kind}`, text })),
  );
  const rrGraph = replaced.graph
    ? scratch({ "m.rr_graph.xml": graph })("m.rr_graph.xml")
    : `${MIXER_FOLDER}/mixer.rr_graph.xml.gz`;
  const paths = { arch: "m.xml", net: "m.net", place: "m.place", route: "m.route", rrGraph };
  return openDesign("m.blif", { ...paths, reserved: 0, alternatives: 0, ...settings }, files);
}

export const buildMixer = (...given) => build(valueOrThrow(openMixer(...given)), QUIET);

/** The first error, with the text that it points at. */
export function errorOf(replaced) {
  const error = openMixer(replaced).diagnostics.find(({ severity }) => severity === "error");
  return error && { ...error, at: error.source.text.slice(error.span.start, error.span.end) };
}

/** Makes a search, from the graph's XML alone, for the nodes that two of some routes are on. */
export function shortFinder(graphXml) {
  const alwaysOn = [...graphXml.matchAll(/<switch id="(\d+)"[^>]*type="(?:short|buffer)"/g)].map(
    (found) => found[1],
  );
  const edges = new RegExp(
    `<edge sink_node="(\\d+)" src_node="(\\d+)" switch_id="(?:${alwaysOn.join("|")})"`,
    "g",
  );
  const next = new Map();
  for (const [, to, from] of graphXml.matchAll(edges))
    next.set(+from, [...(next.get(+from) ?? []), +to]);
  return (routes) => {
    const reachedBy = (nodes) => {
      const reached = new Set(nodes);
      for (const node of reached) for (const other of next.get(node) ?? []) reached.add(other);
      return [...reached];
    };
    const seen = new Set();
    return routes.flatMap(reachedBy).filter((node) => seen.has(node) || !seen.add(node));
  };
}

/** By net: the nodes of its paths. */
export function routesOf({ connections }, pathOf) {
  const routes = Array.from(connections.driver, () => []);
  connections.net.forEach((net, connection) => routes[net].push(...pathOf(connection)));
  return routes;
}
