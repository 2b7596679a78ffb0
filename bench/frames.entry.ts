/** How fast the viewer draws in headless Chromium, at each level of detail. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { chromium } from "playwright-core";
import { quantile } from "../server/src/base/statistics";
import { table } from "../server/src/cli/terminal";
import type { FromViewer, Requests, ToViewer } from "../server/src/protocol/messages";
import { CLI, cya, dataPath, FLAGSHIP, machine } from "./harness";
import { LspClient, until } from "./lsp-client";

const ZOOM_LEVELS = 13;
/** Each round ends where it began, so the die stays in view. */
const MOVES = ["ArrowLeft", "ArrowUp", "ArrowRight", "ArrowDown", "+", "-"];
const ROUNDS = 10;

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

/** A design of the data folder is built once, and kept beside the benchmark. */
function bitstreamOf(design: string): string {
  if (design.endsWith(".cyab")) return resolve(design);
  const kept = join(__dirname, `${design}.cyab`);
  if (existsSync(kept)) return kept;
  const ofVtr = dataPath("vtr-designs", `${design}.blif`);
  const input = existsSync(ofVtr)
    ? [ofVtr, "--arch", dataPath(...FLAGSHIP)]
    : [dataPath("mcnc-k4", `${design}.blif`)];
  cya("build", ...input, "--alternatives", 2, "-o", kept);
  return kept;
}

async function main(design: string, { processorTime = false }): Promise<void> {
  const client = new LspClient(CLI, process.env);
  await client.initialize({}, { initializationOptions: { hasViewer: true } });
  const uri = client.uriOf(bitstreamOf(design));
  const ask = <Method extends keyof Requests>(
    method: Method,
    params?: object,
  ): Promise<Requests[Method][1]> => client.connection.sendRequest(method, { uri, ...params });
  await client.connection.sendNotification("cya/hold", { uris: [uri] });
  await until(() => client.designs().some(({ state }) => state === "done"), 200);
  const [scene, chip] = [await ask("cya/scene"), await ask("cya/chip", { chip: 0 })];

  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  const tools = await page.context().newCDPSession(page);
  await tools.send("Performance.enable");
  const threadMs = async (): Promise<number> => {
    const { metrics } = await tools.send("Performance.getMetrics");
    return 1000 * (metrics.find(({ name }) => name === "ThreadTime")?.value ?? NaN);
  };
  const timed = async (action: string): Promise<number> => {
    const before = await threadMs();
    const elapsed = await page.evaluate<number>(`timeFrame(() => ${action})`);
    return processorTime ? (await threadMs()) - before : elapsed;
  };
  const delivery = (message: ToViewer): string =>
    `onmessage({ data: JSON.parse(${JSON.stringify(JSON.stringify(message))}) })`;
  const answers: Promise<unknown>[] = [];
  await page.exposeFunction("toHost", (message: FromViewer) => {
    if (message.type !== "needSwitches") return;
    answers.push(
      ask("cya/switches", message).then((switches) =>
        page.evaluate(delivery({ ...message, type: "switches", switches })),
      ),
    );
  });
  await page.addScriptTag({ content: TIMER });
  await page.addStyleTag({ path: join(__dirname, "viewer.css") });
  await page.addScriptTag({ path: join(__dirname, "viewer.js") });

  const press = async (key: string): Promise<number> => {
    await Promise.all(answers.splice(0));
    return timed(`document.dispatchEvent(new KeyboardEvent("keydown", { key: "${key}" }))`);
  };
  const framesByLevel = async (): Promise<number[][]> => {
    await press("f");
    const levels: number[][] = [];
    while (levels.length < ZOOM_LEVELS) {
      const frames: number[] = [];
      while (frames.length < ROUNDS * MOVES.length)
        frames.push(await press(MOVES[frames.length % MOVES.length]));
      levels.push([...frames, await press("+")]);
    }
    return levels;
  };

  const first = await timed(delivery({ type: "scene", uri, scene }));
  const plain = await framesByLevel();
  await press("c");
  await timed(delivery({ type: "chip", view: chip }));
  const busy = await framesByLevel();
  const row = (title: string, ...runs: number[][]): string[] => [
    title,
    ...runs.flatMap((frames) => [0.5, 0.95].map((share) => quantile(frames, share).toFixed(1))),
  ];
  const rows = [
    ["Zoom", "Median frame (ms)", "95th percentile", "With slack and a chip", "95th percentile"],
    ...plain.map((frames, level) => row(`${(1.5 ** level).toFixed(1)} times`, frames, busy[level])),
    row("All", plain.flat(), busy.flat()),
  ];
  console.log(
    `${machine()}\n${scene?.design?.name} is drawn ${Math.round(first)} ms after its data arrives.\n${table(rows)}`,
  );
  await browser.close();
  await client.stop();
}

new Command()
  .description("The viewer's first picture, and its frames while panning and zooming")
  .argument("[design]", "One of VTR's designs, one of the k4 circuits, or a .cyab file", "LU8PEEng")
  .option("--processor-time", "Count the time of the page's thread, for a machine with other work")
  .action(main)
  .parse();
