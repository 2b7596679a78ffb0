/** How fast the viewer draws in headless Chromium, at each level of detail. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { chromium, type Page } from "playwright-core";
import { quantile } from "../server/src/base/statistics";
import { table } from "../server/src/cli/terminal";
import type { FromViewer, ToViewer } from "../server/src/protocol/messages";
import type { Scene, Switches } from "../server/src/protocol/scene";
import { CLI, dataPath, machine } from "./harness";
import { LspClient, until } from "./lsp-client";

const ZOOM_LEVELS = 12;
/** Each round ends where it began, so the die stays in view. */
const MOVES = ["ArrowLeft", "ArrowUp", "ArrowRight", "ArrowDown", "+", "-"];
const ROUNDS = 8;

/** In the page: does something, and waits until the next frame's pixels can be read. */
const TIMER = `
  window.acquireVsCodeApi = () => ({ postMessage: toHost, getState() {}, setState() {} });
  window.timeFrame = (act) => new Promise((resolve) => {
    const request = requestAnimationFrame;
    const queued = [];
    request(() => {
      const started = performance.now();
      window.requestAnimationFrame = (callback) => queued.push(callback);
      act();
      window.requestAnimationFrame = request;
      for (const callback of queued) callback(started);
      document.querySelector("canvas").getContext("2d").getImageData(0, 0, 1, 1);
      resolve(performance.now() - started);
    });
  });`;

const press = (page: Page, key: string): Promise<number> =>
  page.evaluate(
    `timeFrame(() => document.dispatchEvent(new KeyboardEvent("keydown", { key: "${key}" })))`,
  );

async function main(circuit: string): Promise<void> {
  const path = dataPath("mcnc-k4", `${circuit}.blif`);
  const client = new LspClient(CLI, process.env);
  await client.initialize({}, { initializationOptions: { hasViewer: true } });
  await client.type(path, readFileSync(path, "utf8"));
  const uri = client.uriOf(path);
  await until(() => client.designs().some(({ state }) => state === "done"), 200);
  const scene = await client.connection.sendRequest<Scene>("cya/scene", { uri });

  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  const delivery = (message: ToViewer): string =>
    `onmessage({ data: JSON.parse(${JSON.stringify(JSON.stringify(message))}) })`;
  await page.exposeFunction("toHost", async (message: FromViewer) => {
    if (message.type !== "needSwitches") return;
    const switches = await client.connection.sendRequest<Switches>("cya/switches", {
      uri,
      ...message,
    });
    await page.evaluate(delivery({ ...message, type: "switches", switches }));
  });
  await page.addScriptTag({ content: TIMER });
  await page.addStyleTag({ path: join(__dirname, "viewer.css") });
  await page.addScriptTag({ path: join(__dirname, "viewer.js") });
  await page.waitForTimeout(300);

  const first = await page.evaluate<number>(
    `timeFrame(() => ${delivery({ type: "scene", uri, scene })})`,
  );
  const rows = [["Zoom", "Median frame (ms)", "95th percentile"]];
  for (let level = 0; level < ZOOM_LEVELS; level++) {
    await page.waitForTimeout(300);
    const frames: number[] = [];
    for (let move = 0; move < ROUNDS * MOVES.length; move++)
      frames.push(await press(page, MOVES[move % MOVES.length]));
    rows.push([
      `${(1.5 ** level).toFixed(1)} times`,
      ...[0.5, 0.95].map((share) => quantile(frames, share).toFixed(1)),
    ]);
    await press(page, "+");
  }
  console.log(
    `${machine()}\n${circuit} is drawn ${Math.round(first)} ms after its data arrives.\n${table(rows)}`,
  );
  await browser.close();
  await client.stop();
}

new Command()
  .description("The viewer's first picture, and its frames while panning and zooming")
  .argument("[circuit]", "One of the k4 circuits", "clma")
  .action(main)
  .parse();
