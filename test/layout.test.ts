// What a lint rule cannot see, since it looks at one file at a time.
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

test("the manual's table of layers has every folder", () => {
  const listed = Array.from(
    readFileSync("docs/architecture.md", "utf8")
      .split("## ")[1]
      .matchAll(/^\| `([\w/]+)` \|/gm),
    ([, layer]) => layer,
  );
  const layerOf = (file) =>
    /^server\/src\/((?:engine|runtime|editor)\/[^/]+|[^/]+)/.exec(file)?.[1];
  const folders = new Set([...SOURCES.keys()].flatMap((file) => layerOf(file) ?? []));
  expect(listed).toEqual(expect.arrayContaining([...folders]));
});
