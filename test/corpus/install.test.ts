// Both ways to install, each into a prefix of its own, and used from an empty folder.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { ENV, scratch } from "../support/cli";

// The npm that runs the tests passes on where it is working, which is not where these should.
const env = Object.fromEntries(
  Object.entries(ENV).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(name),
  ),
);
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

function installAndUse(source) {
  const path = scratch();
  run(
    path(),
    "npm",
    "install",
    "--global",
    "--prefix",
    path("prefix"),
    "--prefer-offline",
    "--no-audit",
    source,
  );
  mkdirSync(path("empty"));
  const cya = (...args) => run(path("empty"), path("prefix", "bin", "cya"), ...args);
  cya("init");
  expect(cya("build", "uart.blif", "--arch", "k6-n8-spares")).toContain("k6-n8-spares");
  cya("build", "uart.cya.json", "-o", "uart.cya");
  expect(cya("load", "uart.cya", "--chip", "0")).toContain("loaded with");
  expect(cya("yield", "uart.cya", "--chips", "20000", "--jobs", "2")).toContain("20,000 chips");
  return path;
}

test("from a git URL", () => {
  installAndUse(`git+${pathToFileURL(checkout)}`);
});

test("from npm pack, with a library that type-checks", () => {
  const packed = scratch();
  symlinkSync(resolve("node_modules"), resolve(checkout, "node_modules"));
  // A copy of the lockfile is newer than the modules, which would have them installed again.
  utimesSync(resolve(checkout, "package-lock.json"), 0, 0);
  run(checkout, "npm", "pack", "--pack-destination", packed());
  const path = installAndUse(packed(readdirSync(packed())[0]));

  symlinkSync(path("prefix", "lib", "node_modules"), path("empty", "node_modules"));
  const script = `
    import { build } from "cya-fabric-inspector";
    const design = await build("uart.cya");
    // @ts-expect-error: the types are real ones.
    const wrong: string = design.report.luts;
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
