// The main job on a bundled example, then the editor if there is one.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

const DESIGN = "examples/uart/uart.cya.json";

for (const args of [
  ["build", DESIGN],
  ["load", DESIGN, "--chip", "0", "--rate", "5e-3"],
  ["yield", DESIGN, "--rate", "1e-3,1e-2", "--use", "0,1,8"],
]) {
  console.log(`\n$ cya ${args.join(" ")}`);
  const { status } = spawnSync(process.execPath, ["dist/cli.js", ...args], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

// On Windows `code` is a batch file, which only a shell can start.
const shell = process.platform === "win32";
const editorArgs = [
  `--extensionDevelopmentPath=${resolve(".")}`,
  resolve("examples"),
  resolve("examples/uart/uart.blif"),
];
const { status } = spawnSync("code", shell ? editorArgs.map((arg) => `"${arg}"`) : editorArgs, {
  shell,
  stdio: "ignore",
});
console.log(
  status === 0
    ? "\nThe examples are opening in VS Code. Hover a net in uart.blif."
    : '\nWith VS Code\'s "code" command on the PATH, this also opens the examples in the editor.',
);
