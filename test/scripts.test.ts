// The scripts that install and build, each run on a copy.
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  symlinkSync,
} from "node:fs";
import { delimiter, resolve } from "node:path";
import { expect, test } from "vitest";
import manifest from "../package.json";
import { ENV, scratch } from "./support/cli";

function copyOf(...names) {
  const path = scratch();
  for (const name of [".ci", ".npmrc", "package.json", "package-lock.json", ...names])
    cpSync(name, path(name), { recursive: true });
  return path;
}

const node = (path, args, env = ENV) =>
  spawnSync(process.execPath, args, { cwd: path(), encoding: "utf8", env });

test("the first command says what it installs, asks for no test tools, and passes on npm's reason", () => {
  const path = copyOf();
  const bin = scratch({
    npm: `#!/bin/sh\ncp package.json "${path("asked.json")}"\necho "npm error ENOSPC $*" >&2\nexit 1\n`,
  });
  chmodSync(bin("npm"), 0o755);
  const env = { ...ENV, PATH: bin() + delimiter + ENV.PATH };
  const { status, stderr } = node(path, [".ci/setup.mjs", "--to-run"], env);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^Installing .*\nnpm error ENOSPC .*--loglevel=warn\n\nnpm could not install.*\n$/,
  );
  const asked = Object.keys(JSON.parse(readFileSync(path("asked.json"), "utf8")).dependencies);
  expect(asked.filter((name) => !(name in manifest.dependencies)).sort()).toEqual([
    "es-module-lexer",
    "esbuild",
  ]);
  expect(readdirSync(path()).filter((name) => /^(\.install|node_modules)/.test(name))).toEqual([]);
});

test("a sweep starts afresh once the fitted process has changed, and only then", () => {
  const path = copyOf("server", "client", "media", "examples", "tsconfig.json");
  symlinkSync(resolve("node_modules"), path("node_modules"));
  const study = {
    designs: ["examples/counter/counter.blif"],
    analysis: "yield",
    options: { chips: 5 },
  };
  appendFileSync(path("a.study.json"), JSON.stringify(study));
  const resumed = () => {
    return JSON.parse(
      node(path, ["dist/cli.js", "sweep", "a.study.json", "-o", "out", "--json"]).stdout,
    ).resumed.shards;
  };
  const build = () => expect(node(path, [".ci/build.mjs", "--package"]).stderr).toBe("");
  build();
  expect([resumed(), resumed()]).toEqual([0, 1]);
  appendFileSync(path("server/src/engine/device/fitted-process.json"), " ");
  build();
  expect(resumed()).toBe(0);

  const notices = readFileSync(path("dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  const bundled = Array.from(notices.matchAll(/^(\S+) \d+\.\d+\.\d+\S* \(/gm), ([, name]) => name);
  expect(bundled).toEqual(expect.arrayContaining(["echarts", "zrender", "commander"]));
  expect(bundled.filter((name) => name in manifest.devDependencies)).toEqual([]);
  expect(existsSync(path("dist/bench.js"))).toBe(false);
});

test("checking a netlist loads no analysis, and a table loads no plot library", () => {
  const loaded = (...args) => {
    const list =
      'data:text/javascript,import{createRequire as c}from"node:module";process.on("exit",()=>console.error(JSON.stringify(Object.keys(c(process.cwd()+"/").cache))))';
    const { stderr } = node(() => ".", ["--import", list, "dist/cli.js", ...args]);
    return JSON.parse(stderr)
      .map((file) => readFileSync(file, "utf8"))
      .join();
  };
  const [check, table] = [["check"], ["yield", "--chips", "5"]].map(([command, ...flags]) =>
    loaded(command, "examples/counter/counter.blif", ...flags),
  );
  const holds = (code) =>
    ["shardChips", "resourcesInUse", "medianDynamicPj", "echarts"].filter((word) =>
      code.includes(word),
    );
  expect(holds(check)).toEqual([]);
  expect(holds(table)).toEqual(["shardChips", "resourcesInUse"]);
});
