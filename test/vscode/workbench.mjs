// Real VS Code, served on loopback and driven through Chromium.
import { execFileSync, spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { chromium } from "playwright-core";

export const PATIENCE_MS = 60_000;
const POLL_MS = 100;

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.tips.enabled": false,
  "workbench.editor.restoreViewState": false,
  "workbench.enableExperiments": false,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "remote.autoForwardPorts": false,
  "git.enabled": false,
  "files.autoSave": "off",
  "json.schemaDownload.enable": false,
  "chat.commandCenter.enabled": false,
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: "off" },
};

export function launchChromium() {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({
    executablePath,
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

/** Opens a copy of the examples. Without `vsix` no extension is installed. */
export async function startWorkbench({
  vsix,
  settings = {},
  viewport = { width: 1440, height: 860 },
} = {}) {
  const cache = process.env.CYA_WORKBENCH_CACHE ?? join(homedir(), ".cache", "cya-workbench");
  const installed = execFileSync("bash", ["test/vscode/install-workbench.sh", cache], {
    encoding: "utf8",
  }).trim();
  const home = mkdtempSync(join(tmpdir(), "cya-workbench-"));
  const folder = join(home, "examples");
  cpSync("examples", folder, { recursive: true });
  mkdirSync(join(home, "data", "User"), { recursive: true });
  writeFileSync(
    join(home, "data", "User", "settings.json"),
    JSON.stringify({ ...QUIET_SETTINGS, ...settings }),
  );

  const env = {
    ...process.env,
    HOME: home,
    CYA_CACHE_DIR: join(home, "cache"),
    EXTENSIONS_GALLERY: "{}",
  };
  const args = [
    join(installed, "out", "server-main.js"),
    "--disable-telemetry",
    "--server-data-dir",
    home,
  ];
  args.push("--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions"));
  if (vsix)
    execFileSync(process.execPath, [...args, "--install-extension", resolve(vsix)], { env });
  args.push(
    "--host",
    "127.0.0.1",
    "--port",
    "0",
    "--without-connection-token",
    "--accept-server-license-terms",
  );
  args.push("--disable-update-check", "--disable-workspace-trust");
  const server = spawn(process.execPath, args, {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const port = await new Promise((found, failed) => {
    server.stdout.on(
      "data",
      (chunk) =>
        /agent listening on (\d+)/.test(chunk) && found(/agent listening on (\d+)/.exec(chunk)[1]),
    );
    server.on("exit", () => failed(new Error("The workbench did not start.")));
  });

  const browser = await launchChromium();
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(PATIENCE_MS);
  const pick = async (text, row = text.replace(/^>/, "")) => {
    await page.locator(".quick-input-box input").fill(text);
    await page.locator(".quick-input-list .monaco-list-row", { hasText: row }).first().click();
  };

  return {
    page,
    folder,
    port,
    pick,
    async visit(query = {}) {
      await page.goto(`http://127.0.0.1:${port}/?${new URLSearchParams({ folder, ...query })}`);
      if (!query.payload) await page.getByRole("treeitem", { name: "uart" }).waitFor();
    },
    async command(title) {
      await page.locator(".statusbar").click({ position: { x: 700, y: 10 } });
      await page.keyboard.press("F1");
      await pick(`>${title}`);
    },
    async answer(text) {
      await page.locator(".quick-input-box input").fill(text);
      await page.keyboard.press("Enter");
    },
    /** By its path in the workspace. */
    async open(path) {
      await this.focusText();
      await page.keyboard.press("Control+P");
      await pick(join(folder, path), basename(path));
      await page
        .locator(".editor-group-container.active .tab.active", { hasText: basename(path) })
        .waitFor();
    },
    async focusText() {
      await this.command("View: Focus First Editor Group");
    },
    async goTo(line, column = 1) {
      await this.focusText();
      await page.keyboard.press("Control+G");
      await this.answer(`:${line}:${column}`);
      await page.locator(".statusbar", { hasText: `Ln ${line}, Col ${column}` }).waitFor();
    },
    /** The visible webview that has such an element. */
    async webview(selector) {
      for (let tries = 0; tries < PATIENCE_MS / POLL_MS; tries++) {
        for (const frame of page.frames().filter((other) => other !== page.mainFrame())) {
          if (
            await frame
              .locator(selector)
              .first()
              .isVisible()
              .catch(() => false)
          )
            return frame;
        }
        await setTimeout(POLL_MS);
      }
      throw new Error(`No webview shows ${selector}.`);
    },
    async stop() {
      await browser.close();
      process.kill(-server.pid);
      await new Promise((done) => server.on("exit", done));
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
