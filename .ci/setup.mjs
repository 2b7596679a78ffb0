// Installs the dependencies if they are missing or older than the lockfile.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, statSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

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

removeLinkToClone();
if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  const local = "--global=false --location=project --prefix .";
  execSync(`npm install ${local} --include=dev --ignore-scripts --no-audit --no-fund`, {
    stdio: "inherit",
  });
}
