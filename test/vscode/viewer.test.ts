// The viewer in real VS Code. Each test opens what it needs, so any of them runs alone.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { LEGEND_HEIGHT } from "../../server/src/picture/draw-scene";
import { startWorkbench } from "./workbench.mjs";

let editor, page;
beforeAll(async () => {
  editor = await startWorkbench({ vsix: "cya-fabric-inspector.vsix" });
  page = editor.page;
  await editor.visit();
});
afterAll(() => editor?.stop());
beforeEach(() => editor.command("View: Close All Editors"));

const soon = (read) => expect.poll(read, { timeout: 40_000 });
const picture = (viewer) => viewer.locator("canvas").evaluate((canvas) => canvas.toDataURL());
const lens = (text) => page.locator(".codelens-decoration", { hasText: text }).first();

async function viewerOf(file, finished = "Rebuild", opener = "Open viewer") {
  await editor.open(file);
  await lens(finished).waitFor({ timeout: 90_000 });
  await lens(opener).waitFor();
  await editor.command("CYA Build: Open Viewer");
  const viewer = await editor.webview("canvas");
  await viewer
    .locator(opener === "Open viewer" ? '[aria-label="Overlay"]' : "label:has-text('Tracks')")
    .waitFor();
  return viewer;
}

async function find(viewer, name) {
  await viewer.getByPlaceholder("Net, tile").fill(name);
  await page.keyboard.press("Enter");
}

async function middleOf(viewer) {
  const { width, height } = await viewer.locator("canvas").boundingBox();
  return { position: { x: width / 2, y: (height - LEGEND_HEIGHT) / 2 } };
}

test("the die has tall blocks, layers to turn off, and nets inside its blocks", async () => {
  const viewer = await viewerOf("filter.cya.json");
  await viewer.getByText("View", { exact: true }).click();
  for (const layer of ["Straight connections", "Colouring", "Routes", "Channels"]) {
    const before = await picture(viewer);
    await viewer.getByLabel(layer, { exact: true }).click();
    await soon(async () => (await picture(viewer)) !== before).toBe(true);
  }
  await viewer.getByText("View", { exact: true }).click();
  await find(viewer, "x2y3");
  await viewer.getByText(/memory of 1 × 4 places · \d+% full/).waitFor();
  await viewer.getByRole("button", { name: "Look inside" }).click();
  await viewer.locator(".sheet text", { hasText: /^mode (single|dual)_/ }).waitFor();
  const wire = viewer.locator(".sheet rect").first();
  const net = await wire.textContent();
  await wire.dispatchEvent("click");
  await viewer.getByRole("heading", { name: net, exact: true }).waitFor();
  await viewer.getByRole("button", { name: "Back to the die" }).click();
  await viewer.locator(".sheet").waitFor({ state: "hidden" });
});

test("an architecture has a size to choose and wires to inspect, and its diagram follows the text", async () => {
  const viewer = await viewerOf("k6-n8-hard.xml", "Preview", "Preview");
  await viewer.getByLabel("Columns").fill("4");
  await page.keyboard.press("Enter");
  await soon(() => viewer.getByLabel("Rows", { exact: true }).getAttribute("placeholder")).toBe(
    "4",
  );
  await find(viewer, "x3y3.in0");
  await viewer.getByText("logic.in[0]").waitFor();
  await viewer.locator("p", { hasText: "Driven by" }).getByRole("button").first().click();
  await viewer.getByText(/wire of \d tiles?, runs (up|down|left|right)/).waitFor();

  const lines = readFileSync(join(editor.folder, "fabrics", "k6-n8-hard.xml"), "utf8").split("\n");
  const line = lines.findIndex((text) => text.includes('name="two_luts"'));
  await editor.goTo(line + 1, lines[line].indexOf("two_luts") + 1);
  await page.locator(".statusbar", { hasText: `Ln ${line + 1},` }).waitFor();
  await viewer.getByText("lut5 × 2").waitFor();
  await editor.command("View: Focus First Editor Group");
  await page.keyboard.type("x");
  await viewer.getByText("mode xtwo_luts").waitFor();
  await editor.command("File: Revert File");
  await soon(() => page.locator(".tab.dirty").count()).toBe(0);
});

test("the critical path leads to its source, and a click inspects a wire", async () => {
  const viewer = await viewerOf("uart.blif");
  await page
    .getByText(/critical,\sslack/)
    .first()
    .waitFor();
  await viewer.locator("canvas").press("c");
  const stage = viewer.locator("tr", { hasText: "logic" }).first().getByRole("button");
  const net = await stage.innerText();
  await stage.click();
  await viewer.locator('tr[aria-current="true"]', { hasText: net }).waitFor();
  const lines = readFileSync(join(editor.folder, "uart", "uart.blif"), "utf8").split("\n");
  const line = lines.findIndex((text) => text.startsWith(".names") && text.endsWith(` ${net}`));
  await editor.command("View: Focus First Editor Group");
  await page.locator(".statusbar", { hasText: `Ln ${line + 1},` }).waitFor();

  await find(viewer, "x3y3.h13");
  const name = await viewer.getByRole("heading", { name: /\.h13$/ }).innerText();
  await page.keyboard.press("Escape");
  await viewer.getByRole("heading", { name }).waitFor({ state: "detached" });
  await viewer.locator("canvas").click(await middleOf(viewer));
  await viewer.locator("dl", { hasText: /reserved wire[^]*ps[^]*free/ }).waitFor();
});

test("Space plays a chip, and one that fails at a higher rate leads with its failure", async () => {
  const viewer = await viewerOf("uart.blif");
  await viewer.getByText("Chips", { exact: true }).click();
  await viewer.getByLabel("Defect rate").fill("0.02");
  await page.keyboard.press("Enter");
  await viewer.getByRole("heading", { name: "Chip 0 at 2e-2" }).waitFor();
  await viewer.getByLabel("Alternatives to try").fill("0");
  await page.keyboard.press("Enter");
  const failure = viewer.locator("section").first().getByText("there is no alternative to try");
  const [net] = (await failure.innerText()).split(" ");
  await viewer.getByRole("heading", { name: net, exact: true }).waitFor();
  await viewer.getByLabel("lut", { exact: true }).check();
  await viewer.locator(".failure", { hasText: /\.lut\d/ }).waitFor();

  await viewer.getByLabel("Chip number").click();
  await page.keyboard.press("Control+A");
  await page.keyboard.type("4 ");
  await viewer.locator("section", { hasText: /Chip 4[^]*Step \d+ of/ }).waitFor();
});

test("a file that is no design opens no viewer", async () => {
  await editor.open("program.c");
  await editor.command("CYA Build: Open Viewer");
  await page.locator(".notification-toast", { hasText: "is no design" }).waitFor();
});
