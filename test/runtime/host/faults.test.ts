import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import { DiskCache, keyOf } from "../../../server/src/runtime/host/cache";
import { Files } from "../../../server/src/runtime/host/files";
import { CLI, cya, ENV, scratch } from "../../support/cli";

const COUNTER = "examples/counter/counter.blif";
const OLD = "the old output\n";
const text = (path) => fs.readFileSync(path, "utf8");
const onPosix = process.platform !== "win32";

/** Starts `cya build`, and gives the process with a promise of its exit status and signal. */
function startBuild(args, { cache = ENV.CYA_CACHE_DIR, node = [] } = {}) {
  const child = spawn(process.execPath, [...node, CLI, "build", ...args], {
    env: { ...ENV, CYA_CACHE_DIR: cache },
    stdio: "ignore",
  });
  return { child, ended: once(child, "exit") };
}

describe("the cache", () => {
  const [key, other] = [keyOf("a"), keyOf("b")];

  test.for([
    ["cut short", (bytes) => bytes.subarray(0, -1)],
    ["emptied", () => ""],
    ["changed in one bit", (bytes) => bytes.map((byte, at) => (at === 60 ? byte ^ 1 : byte))],
    ["replaced by another", (_, another) => another],
  ])("misses an entry that was %s", ([, damage]) => {
    const at = scratch();
    const cache = new DiskCache(at());
    cache.set(key, new Int32Array(20).fill(1));
    cache.set(other, 2);
    expect(cache.get(key)).toEqual(new Int32Array(20).fill(1));
    const paths = [key, other].map((name) => at(`${name}.stage`));
    fs.writeFileSync(paths[0], damage(...paths.map((path) => fs.readFileSync(path))));
    expect(cache.get(key)).toBeUndefined();
  });

  test("drops the oldest entry past its size, and no file of anyone else's", () => {
    const at = scratch({ "notes.txt": "x".repeat(5000) });
    const cache = new DiskCache(at(), 1500);
    cache.set(key, "x".repeat(1000));
    fs.utimesSync(at(`${key}.stage`), 1, 1);
    cache.set(other, "y".repeat(1000));
    expect(fs.readdirSync(at()).sort()).toEqual([`${other}.stage`, "notes.txt"]);
  });

  test("shared by two processes, then damaged, then unusable, gives the same bitstream", async () => {
    const at = scratch({ file: "" });
    const build = async (name, cache) => {
      const { ended } = startBuild([COUNTER, "--jobs", "1", "-o", at(name)], { cache });
      expect(await ended).toEqual([0, null]);
      return text(at(name));
    };
    const [first, second] = await Promise.all(
      ["a.cya", "b.cya"].map((name) => build(name, at("cache"))),
    );
    expect(second).toBe(first);

    const entries = fs.readdirSync(at("cache")).map((name) => at("cache", name));
    expect(entries.length).toBeGreaterThan(2);
    for (const entry of entries) fs.truncateSync(entry, 40);
    expect(await build("c.cya", at("cache"))).toBe(first);
    for (const entry of entries) expect(fs.statSync(entry).size).toBeGreaterThan(40);

    expect(await build("d.cya", at("file", "cache"))).toBe(first);
  });
});

describe.runIf(onPosix)("the old output stays whole", () => {
  test("when the disk takes only part of the new one", () => {
    const at = scratch({ "out.cya": OLD });
    const command = [process.execPath, CLI, "build", COUNTER, "--no-cache", "-o", at("out.cya")];
    const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -f 2; exec "$@"', "sh", ...command], {
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining("cannot-write")]);
    expect([fs.readdirSync(at()), text(at("out.cya"))]).toEqual([["out.cya"], OLD]);
  });

  test("when the process is killed halfway through writing", async () => {
    const at = scratch({
      "out.cya": OLD,
      "kill.cjs": `const fs = require("node:fs");
        const { writeFileSync } = fs;
        fs.writeFileSync = (path, contents) => {
          writeFileSync(path, contents.slice(0, contents.length / 2));
          process.kill(process.pid, "SIGKILL");
        };`,
    });
    const { ended } = startBuild([COUNTER, "--no-cache", "-o", at("out.cya")], {
      node: ["--require", at("kill.cjs")],
    });
    expect(await ended).toEqual([null, "SIGKILL"]);
    expect(text(at("out.cya"))).toBe(OLD);
  });

  test("when Ctrl-C comes in the middle of a stage, which then never finishes", async () => {
    const at = scratch({ "out.cya": OLD });
    const stages = () => (fs.existsSync(at("cache")) ? fs.readdirSync(at("cache")) : []);
    const args = ["examples/cpu/cpu.blif", "--width", "min", "-o", at("out.cya")];
    const { child, ended } = startBuild(args, { cache: at("cache") });
    // Packing and placement are kept, and the long search for a width comes next.
    const finished = () => stages().filter((name) => name.endsWith(".stage")).length;
    await expect.poll(finished, { timeout: 100_000, interval: 10 }).toBe(2);
    child.kill("SIGINT");
    expect(await ended).toEqual([null, "SIGINT"]);
    expect([finished(), text(at("out.cya"))]).toEqual([2, OLD]);
  });
});

describe("an output", () => {
  test.for([
    ["its own name", (at) => at("in.blif")],
    ["another spelling", (at) => `${at()}/./in.blif`],
    ["a hard link", (at) => (fs.linkSync(at("in.blif"), at("link")), at("link"))],
    ["a symbolic link", (at) => (fs.symlinkSync(at("in.blif"), at("link")), at("link"))],
  ])("never replaces an input under %s", ([, nameOf]) => {
    const at = scratch({ "in.blif": OLD });
    const files = new Files();
    files.text(at("in.blif"));
    expect(() => files.write(nameOf(at), "new")).toThrow("it is the input");
    expect(text(at("in.blif"))).toBe(OLD);
  });

  test("never replaces a file that a project names", () => {
    const at = scratch({ "in.blif": text(COUNTER), "a.cya.json": '{ "netlist": "in.blif" }' });
    const { status, stderr } = cya(
      "load",
      at("a.cya.json"),
      "--chip",
      0,
      "--emit-blif",
      at("in.blif"),
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("it is the input")]);
    expect(text(at("in.blif"))).toBe(text(COUNTER));
  });

  test("in a folder that is missing is refused with the cause", () => {
    expect(() => new Files().write(scratch()("none", "a.cya"), "")).toThrow(
      "no such file or folder",
    );
  });

  test.runIf(onPosix)("keeps the link to it and its permissions", () => {
    const at = scratch({ "out.cya": OLD });
    fs.chmodSync(at("out.cya"), 0o600);
    fs.symlinkSync(at("out.cya"), at("link"));
    new Files().write(at("link"), "new");
    expect([text(at("out.cya")), fs.statSync(at("out.cya")).mode & 0o777]).toEqual(["new", 0o600]);
  });
});

test.runIf(onPosix).for([
  ["echo x1y1.h0 x", "defects-syntax"],
  ["yes", "past-limit"],
])("the pipe of %j is read up to the limit", ([writer, code]) => {
  const pipe = scratch()("piped.defects");
  const script = `mkfifo "$0"; ${writer} > "$0" & exec "$@" "$0"`;
  const { stdout } = spawnSync("sh", [
    "-c",
    script,
    pipe,
    process.execPath,
    CLI,
    "check",
    "--json",
  ]);
  expect(JSON.parse(stdout).diagnostics).toMatchObject([{ code }]);
});
