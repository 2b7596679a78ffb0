// Bundles every entry point into dist. A file named NAME.entry.ts becomes dist/NAME.js.
import { build } from "esbuild";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

const SUFFIX = ".entry.ts";

const entriesIn = (...folders) =>
  folders.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith(SUFFIX))
      .map((file) => ({ in: join(folder, file), out: basename(file, SUFFIX) })),
  );

/** Part of every cache key, so that changed code never reads the results of the old. */
function sourceHash() {
  const hash = createHash("sha256");
  for (const file of readdirSync("server/src", { recursive: true }).sort()) {
    if (file.endsWith(".ts")) hash.update(readFileSync(join("server/src", file)));
  }
  return hash.digest("hex");
}

const common = { bundle: true, outdir: "dist", logLevel: "warning" };

await Promise.all([
  build({
    ...common,
    entryPoints: entriesIn("server/src", "client/src", "bench"),
    define: { SOURCE_HASH: JSON.stringify(sourceHash()) },
    platform: "node",
    target: "node20",
    // Names are kept but in a package, so that a stack trace or a profile can be read.
    minifyIdentifiers: process.argv.includes("--package"),
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    mainFields: ["module", "main"],
    external: ["vscode", "playwright-core"],
    loader: { ".arch": "text", ".xml": "text" },
  }),
  build({ ...common, entryPoints: entriesIn("media"), target: "es2022", minify: true }),
]);
