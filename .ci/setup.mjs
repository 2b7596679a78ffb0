// Installs the dependencies if they are missing or older than the lockfile.
//   --to-run  installs only what the product is built from, and no tools for testing it
import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";

const BUILD_TOOLS = ["esbuild", "es-module-lexer"];

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function fail(message) {
  console.error(message);
  process.exit(1);
}

function requireNode() {
  const least = manifest.engines.node.replace(">=", "");
  if (process.versions.node.localeCompare(least, "en", { numeric: true }) < 0)
    fail(`This needs Node ${least} or later, and is running on ${process.versions.node}.`);
}

/**
 * To prepare `npm install -g GIT-URL`, npm installs its temporary clone globally too. That leaves a
 * link where the package belongs, and the package would be deleted along with the clone.
 */
function removeLinkToClone() {
  const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  const here = realpathSync(".");
  if (!prefix || !basename(here).startsWith("git-clone")) return;
  const home = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (existsSync(home) && lstatSync(home).isSymbolicLink() && realpathSync(home) === here) {
    unlinkSync(home);
    mkdirSync(home);
  }
}

/** Returns whether it worked. A calling `npm run -s` must not silence npm's reason if not. */
function install(folder) {
  const local = "--global=false --location=project --prefix .";
  const flags = "--include=dev --ignore-scripts --no-audit --no-fund --loglevel=warn";
  const command = `npm install ${local} ${flags}`;
  return spawnSync(command, { cwd: folder, shell: true, stdio: "inherit" }).status === 0;
}

/** npm can leave out all tools or none, so it gets a manifest with fewer, and our lockfile. */
function installOnly(dependencies) {
  const folder = mkdtempSync(".install-");
  try {
    writeFileSync(
      join(folder, "package.json"),
      JSON.stringify({ name: manifest.name, dependencies }),
    );
    for (const file of ["package-lock.json", ".npmrc"]) copyFileSync(file, join(folder, file));
    if (!install(folder)) return false;
    renameSync(join(folder, "node_modules"), "node_modules");
    return true;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

requireNode();
removeLinkToClone();

const isToRun = process.argv.includes("--to-run");
const tools = Object.entries(manifest.devDependencies).filter(
  ([name]) => !isToRun || BUILD_TOOLS.includes(name),
);
const wanted = { ...manifest.dependencies, ...Object.fromEntries(tools) };
const isCurrent =
  modified("node_modules/.package-lock.json") >= modified("package-lock.json") &&
  Object.keys(wanted).every((name) => existsSync(join("node_modules", name)));

if (!isCurrent) {
  const what = isToRun
    ? "the libraries that CYA is built from"
    : "the libraries and the tools for development";
  console.error(`Installing ${what}. This happens once, and takes a minute or so.`);
  const isFresh = isToRun && !existsSync("node_modules");
  if (!(isFresh ? installOnly(wanted) : install(".")))
    fail(
      "\nnpm could not install them, for the reason that it gives above. Mend that, and run this again.",
    );
}
