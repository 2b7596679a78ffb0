import { resolve } from "node:path";
import { runTests } from "@vscode/test-electron";
import { expect, test } from "vitest";
import { startWorkbench } from "./workbench.mjs";

const PATHS = {
  extensionDevelopmentPath: resolve("."),
  extensionTestsPath: resolve("test/vscode/host-suite.cjs"),
};

async function inWorkbench() {
  const editor = await startWorkbench();
  try {
    const { page, port } = editor;
    const log = [];
    const exit = new Promise((finish) => page.exposeFunction("codeAutomationExit", finish));
    await page.exposeFunction("codeAutomationLog", (_, args) => log.push(args.join(" ")));
    const payload = Object.entries(PATHS).map(([key, path]) => [
      key,
      `vscode-remote://127.0.0.1:${port}${encodeURI(path)}`,
    ]);
    await editor.visit({ payload: JSON.stringify(payload) });
    const code = await exit;
    expect(log.join("\n")).toContain("SUITE PASSED");
    return code;
  } finally {
    await editor.stop();
  }
}

test("the extension-host suite passes", async () => {
  // Desktop VS Code has to be downloaded, so it is used only on request.
  const version = process.env.CYA_DESKTOP_VSCODE;
  expect(
    await (version
      ? runTests({ ...PATHS, version, launchArgs: [resolve("examples")] })
      : inWorkbench()),
  ).toBe(0);
});
