// The three ways to install, each into a folder of its own, and used from empty folders.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { LspClient } from "../../bench/lsp-client";
import { ENV, scratch } from "../support/cli";
import { helpPages } from "../support/help";
import { inShell } from "../support/shell";

// The npm that runs the tests passes on where it is working, which is not where these should.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(name),
  ),
);
env.CYA_CACHE_DIR = ENV.CYA_CACHE_DIR;
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

const checkout = scratch()();
beforeAll(() => {
  const files = run(
    ".",
    "git",
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ).split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, resolve(checkout, file));
  run(checkout, "git", "init", "-q");
  run(checkout, "git", "add", ".");
  run(
    checkout,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "-qm",
    "Copy",
  );
});

/** The first example of every command. It starts without a cache, so that this copy does the work. */
async function runExamples(cli) {
  rmSync(ENV.CYA_CACHE_DIR, { recursive: true, force: true });
  for (const { name, isGroup, setUp, examples } of helpPages()) {
    if (isGroup || name === "cya lsp") continue;
    const script = [...setUp, ...examples[0]].join(" && ");
    const { status, stdout, stderr } = inShell(script, scratch()(), cli);
    expect(status, `${script}\n${stderr}`).toBe(0);
    expect(stdout).not.toBe("");
  }
  const client = new LspClient(cli, ENV);
  await client.initialize();
  const request = { name: "plan spares", options: { need: 5, rate: 0.01, failure: 1e-10 } };
  const { report } = await client.connection.sendRequest("cya/analyse", request);
  expect(report.total).toBeGreaterThan(5);
  await client.stop();
}

async function installAndUse(source) {
  const path = scratch();
  const flags = ["--global", "--prefix", path("prefix"), "--prefer-offline", "--no-audit"];
  run(path(), "npm", "install", ...flags, source);
  mkdirSync(path("empty"));
  const bin = path("prefix", "bin", "cya");
  const cya = (...args) => run(path("empty"), bin, ...args);
  cya("init");
  cya("build", "uart.cya.json", "-o", "uart.cya");
  expect(cya("yield", "uart.cya", "--chips", "20000", "--jobs", "2")).toContain("20,000 chips");
  expect(existsSync(/manual starts at (.*)/.exec(cya("--help"))[1])).toBe(true);
  await runExamples(bin);
  return path;
}

function withModules() {
  if (existsSync(resolve(checkout, "node_modules"))) return checkout;
  symlinkSync(resolve("node_modules"), resolve(checkout, "node_modules"));
  // A copy of the lockfile is newer than the modules, which would have them installed again.
  utimesSync(resolve(checkout, "package-lock.json"), 0, 0);
  return checkout;
}

test("from a git URL", async () => {
  await installAndUse(`git+${pathToFileURL(checkout)}`);
});

test("from the .vsix, unpacked as the editor does it", async () => {
  run(withModules(), "npm", "run", "package");
  const path = scratch();
  const files = unzipSync(readFileSync(resolve(checkout, "cya-fabric-inspector.vsix")));
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), bytes);
  }
  await runExamples(path("extension", "dist", "cli.js"));
});

test("from npm pack, with a library that type-checks", async () => {
  const packed = scratch();
  run(withModules(), "npm", "pack", "--pack-destination", packed());
  const path = await installAndUse(packed(readdirSync(packed())[0]));

  symlinkSync(path("prefix", "lib", "node_modules"), path("empty", "node_modules"));
  const script = `
    import { build } from "cya-fabric-inspector";
    const design = await build("uart.cya");
    // @ts-expect-error: the types are real ones.
    const wrong: string = design.report.luts;
    // @ts-expect-error: and so are those of the options.
    void (() => design.load(0, { kinds: ["wires"] }));
    console.log(design.load(0).loaded, wrong);`;
  writeFileSync(path("empty", "script.mts"), script);
  run(
    path("empty"),
    resolve("node_modules/.bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "script.mts",
  );
  expect(run(path("empty"), process.execPath, "script.mjs")).toMatch(/^true \d+/);
});
