// Takes the pictures of the manual and of the walkthrough, from the packaged extension. It needs pngquant.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { startWorkbench } from "./workbench.mjs";

/** For the last frame, and for tooltips to fade. */
const SETTLE_MS = 1500;

const editor = await startWorkbench({ vsix: "cya-fabric-inspector.vsix" });
const { page } = editor;

async function shoot(path, subject = page) {
  await page.mouse.move(300, 15);
  await page.waitForTimeout(SETTLE_MS);
  execFileSync("pngquant", ["--force", "--nofs", "--strip", "--output", path, "128", "-"], {
    input: await subject.screenshot(),
  });
}

async function viewerOf(path) {
  await editor.command("View: Close All Editors");
  await editor.open(path);
  await page.locator(".codelens-decoration", { hasText: /Rebuild|Preview/ }).waitFor();
  await editor.command("CYA Build: Open Viewer");
  const viewer = await editor.webview("canvas");
  await viewer.locator(".toolbar [type=number]:visible").first().waitFor();
  return viewer;
}

async function enter(field, text) {
  await field.fill(text);
  await field.press("Enter");
}

async function inLight() {
  let viewer = await viewerOf("uart/uart.blif");
  await shoot("media/walkthrough/die.png", viewer.locator("main"));
  await enter(viewer.getByPlaceholder("Net, tile"), "x3y3");
  await page.keyboard.press("i");
  await viewer.locator(".sheet svg").waitFor();
  await shoot("media/walkthrough/inside.png", viewer.locator(".sheet"));

  viewer = await viewerOf("uart/uart.blif");
  await editor.goTo(16, 8);
  await viewer.getByText("Alternative 1,").click();
  await editor.focusText();
  await editor.command("Show or Focus Hover");
  await shoot("docs/images/net.png");

  viewer = await viewerOf("uart/uart.blif");
  await loadChip(viewer);
  await shoot("media/walkthrough/load.png", viewer.locator("main"));

  await editor.command("CYA Repair: Run Yield Analysis");
  const panel = await editor.webview("form");
  await enter(panel.getByLabel("rate", { exact: true }), "1e-3,3e-3,1e-2,3e-2,1e-1");
  await panel.getByText("Defect rate").first().waitFor();
  await panel.getByRole("button", { name: "Stop" }).waitFor({ state: "hidden" });
  await shoot("media/walkthrough/yield.png", panel.locator("figure").first());

  const fabric = "fabrics/k6-n8-hard.xml";
  viewer = await viewerOf(fabric);
  const lines = readFileSync(`examples/${fabric}`, "utf8").split("\n");
  const line = lines.findIndex((text) => text.includes('<pb_type name="element"'));
  await editor.goTo(line + 1, lines[line].indexOf("element") + 1);
  await viewer.locator(".sheet svg").waitFor();
  await shoot("docs/images/architecture.png");
}

async function loadChip(viewer) {
  await viewer.getByText("Chips", { exact: true }).click();
  await enter(viewer.getByLabel("Defect rate"), "0.005");
  await page.keyboard.press("Escape");
  await enter(viewer.getByLabel("Chip number"), "4");
  await viewer.getByText("Chip 4 at").waitFor();
  await editor.focusText();
}

async function inDark() {
  await editor.command("Preferences: Toggle between Light/Dark Themes");
  await page.locator('.activitybar [aria-label="CYA"]').first().click();
  await loadChip(await viewerOf("uart/uart.blif"));
  await shoot("docs/images/chip.png");
}

try {
  await editor.visit();
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await inLight();
  await inDark();
} finally {
  await editor.stop();
}
