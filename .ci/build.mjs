// Bundles every entry point into dist. A file named NAME.entry.ts becomes dist/NAME.js.
import { build } from "esbuild";
import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";

const SUFFIX = ".entry.ts";

const entriesIn = (...folders) =>
  folders.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith(SUFFIX))
      .map((file) => ({ in: join(folder, file), out: basename(file, SUFFIX) })),
  );

const common = { bundle: true, outdir: "dist", logLevel: "warning" };

await Promise.all([
  build({
    ...common,
    entryPoints: entriesIn("server/src", "client/src", "bench"),
    platform: "node",
    target: "node20",
    mainFields: ["module", "main"],
    external: ["vscode", "playwright-core"],
    loader: { ".arch": "text", ".xml": "text" },
  }),
  build({ ...common, entryPoints: entriesIn("media"), target: "es2022", minify: true }),
]);
