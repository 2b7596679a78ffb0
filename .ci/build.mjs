// Bundles every entry point into dist. A file named NAME.entry.ts becomes dist/NAME.js.
//   --to-run   leaves out the benchmarks
//   --package  does so too, shortens names, and writes the notices of what is bundled
//   --watch    builds again after each change, with source maps
import { build, context } from "esbuild";
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { moduleToScript } from "./module-to-script.mjs";
import { writeNotices } from "./notices.mjs";
import { hashOfInputs } from "./source-hash.mjs";

const SUFFIX = ".entry.ts";
const PARTS = "dist/parts";
/** Its CommonJS form, which reads the WebAssembly from the folder that it is bundled into. */
const SOLVER = { script: "./node_modules/highs/build/highs.js", binary: "highs.wasm" };
const has = (flag) => process.argv.includes(flag);

const entriesIn = (...folders) =>
  folders.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith(SUFFIX))
      .map((file) => ({ in: join(folder, file), out: basename(file, SUFFIX) })),
  );

const common = { bundle: true, outdir: "dist", logLevel: "warning", metafile: true, write: false };

const forNode = (...folders) => ({
  ...common,
  entryPoints: entriesIn(...folders),
  platform: "node",
  target: "node20",
  // Names are kept but in a package, so that a stack trace or a profile can be read.
  minifyIdentifiers: has("--package"),
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  mainFields: ["module", "main"],
  external: ["vscode", "playwright-core"],
  alias: { highs: SOLVER.script },
  loader: { ".arch": "text", ".xml": "text" },
});

const forPages = { ...common, entryPoints: entriesIn("media"), target: "es2022", minify: true };

/** The parts are shared by all entry points, and one is read only when something imports it. */
const inParts = { format: "esm", splitting: true, chunkNames: "parts/[name]-[hash]" };

function writeOutputs({ metafile, outputFiles }, convert = (text) => text) {
  // The inputs are known only now. A function may come last, where it shifts no source map.
  const hash = `\nfunction sourceHash(){return "${hashOfInputs(Object.keys(metafile.inputs))}"}\n`;
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      convert(text) + (path.endsWith(".js") && text.includes("sourceHash") ? hash : ""),
    );
    if (text.includes(`"${SOLVER.binary}"`))
      copyFileSync(join(dirname(SOLVER.script), SOLVER.binary), join(dirname(path), SOLVER.binary));
  }
}

async function buildOnce() {
  if (has("--to-run")) console.error("Building the command line and the extension.");
  const [server, ...others] = await Promise.all([
    build({ ...forNode("server/src"), ...inParts }),
    build(forNode("client/src")),
    build(forPages),
    ...(has("--package") || has("--to-run") ? [] : [build(forNode("bench"))]),
  ]);
  rmSync(PARTS, { recursive: true, force: true });
  writeOutputs(server, moduleToScript);
  for (const result of others) writeOutputs(result);
  const inputs = [server, ...others].flatMap(({ metafile }) => Object.keys(metafile.inputs));
  if (has("--package")) writeNotices("dist/THIRD-PARTY-NOTICES.txt", inputs);
}

/** .vscode/tasks.json waits for the two lines that this prints. */
async function watch() {
  let running = 0;
  const setup = ({ onStart, onEnd }) => {
    onStart(() => void (running++ === 0 && console.log("Building…")));
    onEnd((result) => {
      if (result.errors.length === 0) writeOutputs(result);
      if (--running === 0) console.log("Built. Watching for changes.");
    });
  };
  const readable = { minify: false, minifyWhitespace: false, minifySyntax: false, lineLimit: 0 };
  const contexts = [forNode("server/src", "client/src"), forPages].map((options) =>
    context({
      ...options,
      ...readable,
      sourcemap: options.platform ? true : "inline",
      plugins: [{ name: "write", setup }],
    }),
  );
  await Promise.all((await Promise.all(contexts)).map((one) => one.watch()));
}

// esbuild has said what is wrong.
await (has("--watch") ? watch() : buildOnce()).catch((error) => {
  if (!error.errors) throw error;
  process.exit(1);
});
