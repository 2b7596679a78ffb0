// The packaged extension in real VS Code, driven as a user would. The tests share one window, in order.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { until } from "../../bench/lsp-client";
import { LEGEND_HEIGHT } from "../../server/src/picture/draw-scene";
import { cya } from "../support/cli";
import { startWorkbench } from "./workbench.mjs";

let editor, page, viewer, repaired;
beforeAll(async () => {
  repaired = firstRepairedChip();
  editor = await startWorkbench({ vsix: "cya-fabric-inspector.vsix" });
  page = editor.page;
  await editor.visit();
});
afterAll(() => editor?.stop());

const toast = (text) => page.locator(".notification-toast", { hasText: text }).first().waitFor();
/** The interface may pass through an earlier state on its way to the right one. */
const soon = (read) => expect.poll(read, { timeout: 40_000 });
const picture = (frame = viewer) =>
  frame.locator("canvas").evaluate((canvas) => canvas.toDataURL());

async function changesThePicture(action, frame = viewer) {
  const before = await picture(frame);
  await action();
  await until(async () => (await picture(frame)) !== before, 100);
}

async function find(name) {
  await viewer.getByPlaceholder("Net, tile").fill(name);
  await page.keyboard.press("Enter");
}

/** Closing an editor that is still being saved would bring up a dialog. */
async function saveAll() {
  await editor.command("File: Save All");
  await soon(() => page.locator(".tab.dirty").count()).toBe(0);
}

async function saveAs(path) {
  await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).waitFor();
  await page.waitForTimeout(500);
  await page.locator(".quick-input-box input").fill(path);
  await page.waitForTimeout(500);
  await page.keyboard.press("Enter");
  await until(() => existsSync(path));
}

/** Which chips need repairs depends on the routing, so the command line is asked. */
function firstRepairedChip() {
  for (let chip = 0; chip < 20; chip++) {
    const { loaded, repairs } = cya(
      "load",
      "examples/uart/uart.cya.json",
      "--chip",
      chip,
      "--json",
    ).json;
    if (loaded && repairs.length > 0) return { chip, repairs: repairs.length };
  }
  throw new Error("None of the example's first chips is repaired.");
}

test("the package is small", () => {
  expect(readFileSync("cya-fabric-inspector.vsix").length).toBeLessThan(4_000_000);
});

test("a diagnostic comes and goes with an edit", async () => {
  await editor.open("uart.blif");
  await page.locator(".codelens-decoration", { hasText: "137 LUTs" }).waitFor();
  await editor.goTo(10, 8);
  await page.keyboard.type("x");
  await page.locator(".monaco-editor .squiggly-error").first().waitFor();
  await page.keyboard.press("Backspace");
  await page.locator(".monaco-editor .squiggly-error").first().waitFor({ state: "detached" });
  await page.locator(".codelens-decoration", { hasText: "Rebuild" }).waitFor();
  await page.locator(".statusbar", { hasText: /uart: \d\.\d+ ns/ }).waitFor();
});

test("a net's hover has its slack and alternatives, and leads to the viewer", async () => {
  await editor.goTo(10, 24);
  await editor.command("Show or Focus Hover");
  const hover = page.locator(".monaco-hover:visible", { hasText: "alternative 1" });
  expect(await hover.innerText()).toMatch(/tx_busy[^]*slack/);
  await hover.getByText("Show in the viewer").dispatchEvent("click");
  viewer = await editor.webview("canvas");
  await viewer.getByRole("heading", { name: "tx_busy" }).waitFor();
});

test("the keyboard steps through alternatives, pans and zooms, and each overlay differs", async () => {
  await viewer.locator("canvas").focus();
  await changesThePicture(() => page.keyboard.press("]"));
  await soon(() => viewer.locator('[aria-current="true"]').innerText()).toContain("Alternative 1");
  for (const key of ["Escape", "+", "ArrowLeft", "f"])
    await changesThePicture(() => page.keyboard.press(key));
  for (const overlay of ["slack", "alternatives", "repairs", "congestion", "occupancy"]) {
    await changesThePicture(() => viewer.getByLabel("Overlay").selectOption(overlay));
  }
});

test("the cursor selects a net in the viewer, and a click there reveals its line", async () => {
  await editor.goTo(14, 42);
  await viewer.getByRole("heading", { name: "n60" }).waitFor();
  await find("x4y4.lut1");
  const canvas = viewer.locator("canvas");
  const { width, height } = await canvas.boundingBox();
  const position = { x: width / 2, y: height / 2 - LEGEND_HEIGHT / 2 };
  await canvas.hover({ position });
  const [, net] = /x4y4\.lut1 · LUT · (\S+)/.exec(await viewer.locator(".tooltip").innerText());
  await canvas.click({ position });
  await viewer.getByRole("heading", { name: net }).waitFor();
  const lines = readFileSync(join(editor.folder, "uart", "uart.blif"), "utf8")
    .split("\n")
    .map((line) => line.split(" "));
  const driver = lines.findIndex(
    (words) => (words[0] === ".names" ? words.at(-1) : words[0] === ".latch" && words[2]) === net,
  );
  await editor.command("View: Focus First Editor Group");
  await page.locator(".statusbar", { hasText: `Ln ${driver + 1},` }).waitFor();
});

test("a load reports its repairs, and can be stepped through", async () => {
  await editor.command("CYA Repair: Simulate Load on the Next Failing Chip");
  await toast(/did not load|All of the next/);
  await editor.command("CYA Repair: Simulate Load on Chip N");
  const { chip, repairs } = repaired;
  await editor.answer(`${chip}`);
  await toast(new RegExp(`Chip ${chip} .* loaded with ${repairs} repair.* by alternative`));
  await changesThePicture(() => viewer.getByRole("button", { name: "Next step" }).click());
  await soon(() =>
    viewer.locator("section").last().locator('[aria-current="true"]').innerText(),
  ).toMatch(/base path\s+✗ (wire|switch)/);
  await page.locator('.activitybar [aria-label="CYA"]').first().click();
  await page
    .getByRole("treeitem", { name: /alternative 1/ })
    .first()
    .waitFor();
  await editor.command("Notifications: Clear All Notifications");
});

test("a click breaks a resource in the defect map, and undo mends it", async () => {
  const defects = async () =>
    Number(/(\d+) defect/.exec(await viewer.locator("section").last().innerText())[1]);
  const before = await defects();
  await find("x1y1.lut0");
  await page.keyboard.press("b");
  const { width, height } = await viewer.locator("canvas").boundingBox();
  await viewer
    .locator("canvas")
    .click({ position: { x: width / 2, y: height / 2 - LEGEND_HEIGHT / 2 } });
  await viewer.getByRole("heading", { name: `uart-chip${repaired.chip}.defects` }).waitFor();
  await soon(defects).toBe(before + 1);
  await editor.command("View: Focus First Editor Group");
  await page.keyboard.press("Control+Z");
  await soon(defects).toBe(before);
});

test("the picture and the bitstream can be exported", async () => {
  for (const [format, start] of [
    ["SVG", "<svg"],
    ["PNG", "PNG"],
  ]) {
    const path = join(editor.folder, `picture.${format.toLowerCase()}`);
    if (!(await viewer.getByRole("button", { name: format }).isVisible()))
      await viewer.getByText("View", { exact: true }).click();
    await viewer.getByRole("button", { name: format }).click();
    await saveAs(path);
    await until(() => readFileSync(path, "latin1").slice(0, 5).includes(start));
  }
  await editor.command("CYA Build: Export Bitstream");
  await saveAs(join(editor.folder, "out.cyab"));
});

test("the viewer keeps its state across a reload", async () => {
  await find("rx_ready");
  await viewer.getByLabel("Overlay").selectOption("slack");
  await saveAll();
  await viewer.getByRole("heading", { name: "rx_ready" }).waitFor();
  // In a browser, the workbench stores its state only every five seconds.
  await page.waitForTimeout(11_000);
  await page.reload();
  viewer = await editor.webview("canvas");
  await viewer.getByRole("heading", { name: "rx_ready" }).waitFor();
  await soon(() => viewer.getByLabel("Overlay").inputValue()).toBe("slack");
});

test("yield is plotted, and a failing chip is one click from the viewer", async () => {
  await editor.command("CYA: Run Analysis");
  await editor.pick("Yield", "count those that work");
  const plots = await editor.webview("form");
  await plots.getByText("1,000 chips,").waitFor();
  await soon(() => plots.locator("svg").count()).toBe(3);
  // The project's rate, and not the default.
  await soon(() => plots.getByLabel("rate", { exact: true }).getAttribute("placeholder")).toBe(
    "0.002",
  );

  await plots.getByLabel("rate", { exact: true }).fill("lots");
  await plots.getByRole("button", { name: "Run" }).click();
  await plots.getByRole("status").getByText("Expected 0 to 1").waitFor();
  await plots.getByLabel("rate", { exact: true }).fill("3e-2");
  await plots.getByLabel("chips", { exact: true }).fill("200");
  await plots.getByRole("button", { name: "Run" }).click();
  await plots.getByText("200 chips,").waitFor();
  const size = plots.getByRole("img", { name: "Bitstream size" });
  await size.locator('path[fill="#0072b2"], path[fill="#56b4e9"]').last().hover();
  await size.getByText("Alternatives: 8").waitFor();
  await plots.locator("td button").last().click();
  viewer = await editor.webview("canvas");
  await viewer.getByText("It did not load").waitFor();
  await editor.command("Notifications: Clear All Notifications");
  await editor.command("View: Close All Editors");
});

test.each([
  ["l1.cache.json", "Memory view"],
  ["accumulator.nano.json", "Nano map"],
  ["ring.wiring.json", "Plan wiring"],
])("%s gets a picture from %s", async (file, analysis) => {
  await editor.open(file);
  await editor.command("CYA: Run Analysis");
  await editor.pick(analysis);
  const panel = await editor.webview("form");
  await panel.locator("svg title").first().waitFor({ state: "attached" });
  await editor.command("View: Close All Editors");
});

test("a quick fix reserves the tracks that a project's target yield needs", async () => {
  const project = join(editor.folder, "plan", "uart-sparse.cya.json");
  const lines = readFileSync(project, "utf8").split("\n");
  await editor.open("uart-sparse.cya.json");
  await page.locator(".squiggly-warning").first().waitFor();
  await editor.goTo(1 + lines.findIndex((line) => line.includes("targetYield")), 19);
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget", { hasText: "Plan the spares" }).waitFor();
  await page.keyboard.press("Enter");
  await page.locator(".view-line", { hasText: /"reserved":\s[1-9]/ }).waitFor({ timeout: 120_000 });
  await saveAll();
  expect(cya("check", project, "--json").json.diagnostics).toEqual([]);
  await editor.command("View: Close All Editors");
});

test("a packed bitstream opens in the viewer, and net by net as text", async () => {
  await editor.open("out.cyab");
  viewer = await editor.webview("canvas");
  await viewer.getByLabel("Overlay").waitFor();
  await find("tx_busy");
  await viewer.getByRole("heading", { name: "tx_busy" }).waitFor();
  await editor.command("CYA Build: Show One Net");
  await editor.pick("tx_busy");
  await page
    .locator(".view-line", { hasText: /alt\sx\d+y\d+\.out/ })
    .first()
    .waitFor();
  await editor.command("View: Close All Editors");
});

test("an architecture previews as it is edited, and says when it is broken", async () => {
  await editor.open("k4-n4-sparse.arch");
  await editor.command("CYA Build: Open Viewer");
  viewer = await editor.webview("canvas");
  await page.waitForTimeout(1000);
  const lines = readFileSync(join(editor.folder, "fabrics", "k4-n4-sparse.arch"), "utf8").split(
    "\n",
  );
  const line = lines.findIndex((text) => text.startsWith("segment"));
  await editor.goTo(line + 1, lines[line].indexOf("4") + 1);
  await page.keyboard.press("Delete");
  await viewer.locator(".notice", { hasText: "length:" }).waitFor();
  await changesThePicture(() => page.keyboard.type("1"));
  await saveAll();
  await editor.command("View: Close All Editors");
});

test("a name that looks like markup shows as text", async () => {
  const name = "<img/src=x/onerror=alert(1)>[x](command:workbench.action.closeAllEditors)";
  writeFileSync(
    join(editor.folder, "odd.blif"),
    `.model m\n.inputs a b\n.outputs ${name}\n.names a b ${name}\n11 1\n.end\n`,
  );
  await editor.open("odd.blif");
  await page.locator(".codelens-decoration", { hasText: "Rebuild" }).waitFor();
  await editor.command("CYA Build: Open Viewer");
  viewer = await editor.webview("canvas");
  await editor.goTo(3, 12);
  await soon(() => viewer.locator("h2").innerText()).toBe(name);
  await editor.command("Show or Focus Hover");
  const hover = page.locator(".monaco-hover:visible", { hasText: name });
  await hover.waitFor();
  expect([
    await hover.locator("img").count(),
    await viewer.locator("img").count(),
    await hover.locator("a[data-href]").count(),
  ]).toEqual([0, 0, 1]);
});

test("a sweep runs from its study file, and shows its report", async () => {
  const study = {
    title: "Two rates",
    designs: ["counter/counter.blif"],
    analysis: "yield",
    options: { chips: 50, rate: [1e-3, 1e-2] },
  };
  writeFileSync(join(editor.folder, "rates.study.json"), JSON.stringify(study));
  await editor.command("View: Close All Editors");
  await editor.open("rates.study.json");
  await editor.command("CYA Repair: Run Sweep");
  expect(await (await editor.webview("h1")).locator("h1").innerText()).toBe("Two rates");
  expect(existsSync(join(editor.folder, "rates-results", "results.csv"))).toBe(true);
});

test("the walkthrough's first step creates an example that works", async () => {
  await editor.command("View: Close All Editors");
  await editor.command("Welcome: Open Walkthrough");
  await editor.pick("CYA");
  await page.getByRole("button", { name: "Create an Example Project" }).first().click();
  await page.locator(".codelens-decoration", { hasText: "137 LUTs" }).waitFor();
  await page.getByRole("button", { name: "Create an Example Project" }).first().waitFor();
  expect(existsSync(join(editor.folder, "cya-example", "uart.cya.json"))).toBe(true);
});
