import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";

export const CLI = resolve("dist/cli.js");

const COMMAND_TIMEOUT_MS = 600_000;
const root = join(tmpdir(), `cya-test-${crypto.randomUUID()}`);

/** No test sees the user's cache. Node would read extra certificates at each start, for nothing. */
export const ENV = {
  ...process.env,
  CYA_CACHE_DIR: join(root, "cache"),
  NODE_EXTRA_CA_CERTS: undefined,
};

/** Called after each test file, so that the next starts with an empty cache. */
export const removeScratch = () => rmSync(root, { recursive: true, force: true });

/** A new folder with these files in it. Returns the function that gives paths within it. */
export function scratch(files = {}) {
  mkdirSync(root, { recursive: true });
  const folder = mkdtempSync(join(root, "case-"));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return (...parts) => join(folder, ...parts);
}

const resultOf = ({ status, stdout, stderr }) => ({
  status,
  stdout,
  stderr,
  get json() {
    if (stdout === "") throw new Error(`cya printed no JSON: ${stderr}`);
    return JSON.parse(stdout);
  },
});

let thread;

function startThread() {
  const { port1, port2: port } = new MessageChannel();
  const [asked, answered] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const worker = new Worker(join(import.meta.dirname, "cli-thread.cjs"), {
    workerData: { cli: CLI, port, asked, answered },
    transferList: [port],
    execArgv: [],
    // The stack of a process, where a thread would get four times as much.
    resourceLimits: { stackSizeMb: 1.15 },
  });
  // Its answer has the error already.
  worker.on("error", () => {}).unref();
  return { port: port1, asked, answered };
}

/** Runs the built command line on a thread that all tests of this process share. */
export function cyaWith({ cwd = process.cwd(), env = ENV }, args) {
  const { port, asked, answered } = (thread ??= startThread());
  const home = process.cwd();
  process.chdir(cwd);
  port.postMessage({ args: args.map(String), env });
  Atomics.store(answered, 0, 0);
  Atomics.store(asked, 0, 1);
  Atomics.notify(asked, 0);
  Atomics.wait(answered, 0, 0, COMMAND_TIMEOUT_MS);
  process.chdir(home);
  const answer = receiveMessageOnPort(port)?.message;
  if (answer?.hasEnded !== false) thread = undefined;
  if (!answer) throw new Error(`cya ${args.join(" ")} did not end.`);
  return resultOf(answer);
}

export const cya = (...args) => cyaWith({}, args);
export const cyaIn = (cwd, ...args) => cyaWith({ cwd }, args);

/** For what only a process has: standard input, pipes, limits and signals. */
export function cyaProcess(args, options = {}) {
  const all = { encoding: "utf8", env: ENV, maxBuffer: 2 ** 30, ...options };
  return resultOf(spawnSync(process.execPath, [CLI, ...args.map(String)], all));
}
