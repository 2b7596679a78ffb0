// Runs the built command line once for each request, on a thread that outlives the commands.
// A new process spends most of a small command on loading and compiling the same code again.
const { receiveMessageOnPort, workerData } = require("node:worker_threads");

const { cli, port, asked, answered } = workerData;
let output;

// Further threads would start cold, beside the other test files. A test of threads gives --jobs.
require("node:os").availableParallelism = () => 1;

for (const name of ["stdout", "stderr"])
  process[name].write = (text) => Boolean((output[name] += text));

function runNext() {
  Atomics.wait(asked, 0, 0);
  Atomics.store(asked, 0, 0);
  const { args, env } = receiveMessageOnPort(port).message;
  output = { stdout: "", stderr: "" };
  Object.assign(process, { argv: [process.execPath, cli, ...args], env, exitCode: 0 });
  process.stdout.removeAllListeners("error");
  for (const signal of ["SIGINT", "SIGTERM"]) process.removeAllListeners(signal);
  Reflect.deleteProperty(require.cache, cli);
  require(cli);
}

function answer(status, hasEnded) {
  port.postMessage({ status, hasEnded, ...output });
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

// As with a process, a command is over when it leaves nothing to wait for.
process.on("beforeExit", (status) => {
  answer(status, false);
  setImmediate(runNext);
});
process.on("uncaughtExceptionMonitor", (error) => (output.stderr += error.stack));
process.on("exit", (status) => answer(status, true));
runNext();
