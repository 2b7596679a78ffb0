// The rules of docs/architecture.md that span files.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import glob from "fast-glob";
import { expect, test } from "vitest";

const SOURCES = new Map(
  glob
    .sync(["{server,client}/src/**/*.ts", "media/**/*.ts"])
    .map((file) => [file, readFileSync(file, "utf8")]),
);

/** Each cycle of imports, types included, as the files around it. */
function cyclesIn(sources) {
  const cycles = [];
  const visited = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    if (visited.has(file) || !sources.has(file)) return;
    visited.add(file);
    for (const [, target] of sources.get(file).matchAll(/ from "(\.[^"]+)"/g))
      visit(`${join(dirname(file), target)}.ts`, [...trail, file]);
  };
  for (const file of sources.keys()) visit(file, []);
  return cycles;
}

/** The names of types and classes that more than one file exports. */
function twiceExported(sources) {
  const names = [...sources.values()].flatMap((text) =>
    Array.from(
      text.matchAll(/^export (?:abstract )?(?:interface|type|class) (\w+)/gm),
      (m) => m[1],
    ),
  );
  return names.filter((name, at) => names.indexOf(name) < at);
}

test("no file imports itself by way of others", () => {
  expect(cyclesIn(SOURCES)).toEqual([]);
  const looped = new Map([
    ["a/x.ts", 'import type { Y } from "../b/y";'],
    ["b/y.ts", 'import { x } from "../a/x";'],
  ]);
  expect(cyclesIn(looped)).toEqual(["a/x.ts > b/y.ts > a/x.ts"]);
});

test("the name of a type has one meaning", () => {
  expect(twiceExported(SOURCES)).toEqual([]);
  expect(twiceExported(new Map([...SOURCES, ["a.ts", "export class Chip {}"]]))).toEqual(["Chip"]);
});

/** A folder may import those before it, never those after. */
const LAYERS = Array.from(
  readFileSync("docs/architecture.md", "utf8")
    .split("## ")[1]
    .matchAll(/^\| `([\w/]+)` \|/gm),
  ([, layer]) => `server/src/${layer}/`,
);
const rankOf = (path) => LAYERS.findIndex((layer) => path.startsWith(layer));

/** Why a file may not import this module or path, if it may not. */
function objection(file, target) {
  const isServers = target.startsWith("server/src/");
  if (file.startsWith("client/")) {
    const isShared = /^server\/src\/(protocol\/|formats\/file-kinds)/.test(target);
    return isServers && !isShared && "the editor shares only messages and the kinds of file";
  }
  if (target === "vscode") return "only the client runs in the editor";
  if (file.startsWith("media/")) {
    const shared = /^server\/src\/(protocol\/|picture\/|base\/wording|formats\/resource-name)/;
    if (target.startsWith("node:")) return "it runs in a page";
    return isServers && !shared.test(target) && "a page shares only messages, pictures and names";
  }
  const isPure = rankOf(file) < rankOf("server/src/runtime/host/");
  if (isPure && /^(node:(fs|worker_threads|child_process|timers)|vscode-language)/.test(target))
    return "files, threads, timers and the protocol belong to the outer layers";
  const isOurCode = /^(server|client|media|bench|test)\/[^.]+$/.test(target);
  return (
    isOurCode &&
    !(rankOf(target) >= 0 && rankOf(target) <= rankOf(file)) &&
    "it is no earlier layer"
  );
}

function forbiddenImports(sources) {
  return [...sources].flatMap(([file, text]) =>
    Array.from(text.matchAll(/\b(?:from|import)\s*\(?\s*"([^"]+)"/g), ([, written]) => {
      const target = written.startsWith(".") ? join(dirname(file), written) : written;
      const why = objection(file, target);
      return why ? [`${file} imports ${target}, but ${why}`] : [];
    }).flat(),
  );
}

test("the manual's table of layers has every folder", () => {
  const files = [...SOURCES.keys()].filter((file) => file.startsWith("server/"));
  expect(files.filter((file) => rankOf(file) < 0)).toEqual([]);
});

test("a layer imports only those above it, and the pure ones no files, threads or timers", () => {
  expect(forbiddenImports(SOURCES)).toEqual([]);
  const wrong = [
    ["server/src/formats/memory/a.ts", 'import { a } from "../../engine/memory/a";'],
    ["server/src/engine/cad/a.ts", 'await import("../cya/a");'],
    ["server/src/analyses/a.ts", 'import { a } from "node:fs";'],
    ["server/src/cli/a.ts", 'import * as a from "vscode";'],
    ["client/src/a.ts", 'export { a } from "../../server/src/base/a";'],
    ["media/a.ts", 'import type { A } from "../server/src/engine/cad/a";'],
    ["media/b.ts", 'import "node:path";'],
  ];
  expect(forbiddenImports(new Map(wrong))).toHaveLength(wrong.length);
});
