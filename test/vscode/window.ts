// One window of real VS Code for a file of tests. Each test finds it empty, and edits only its own copies.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { LEGEND_HEIGHT } from "../../server/src/picture/draw-scene";
import { PATIENCE_MS, startWorkbench } from "./workbench.mjs";

export let editor, page;

/** In each page: keeps the words of the canvas's last frame, and of all frames. */
function recordWords() {
  const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
  const drawn = (window.drawn = { last: [], ever: new Set() });
  Object.assign(CanvasRenderingContext2D.prototype, {
    clearRect(...box) {
      drawn.last = [];
      clearRect.apply(this, box);
    },
    fillText(text, ...place) {
      drawn.last.push(text);
      drawn.ever.add(text);
      fillText.call(this, text, ...place);
    },
  });
}

export function useWindow() {
  beforeAll(async () => {
    editor = await startWorkbench({
      vsix: "cya-fabric-inspector.vsix",
      // No dialog asks about an edit when its test is over.
      settings: { "files.autoSave": "onFocusChange" },
    });
    page = editor.page;
    await page.addInitScript(recordWords);
    await editor.visit();
  });
  afterEach(async () => {
    await page.keyboard.press("Escape");
    await editor.command("View: Close All Editors");
    await soon(() => page.locator(".tab").count()).toBe(0);
    if ((await page.locator(".notification-toast").count()) > 0)
      await editor.command("Notifications: Clear All Notifications");
  });
  afterAll(() => editor?.stop());
}

/** The interface may pass through an earlier state on its way to the right one. */
export const soon = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });
export const lens = (text) => page.locator(".codelens-decoration", { hasText: text }).first();
export const toast = (text) => page.locator(".notification-toast", { hasText: text }).first();
export const pathOf = (path) => join(editor.folder, path);
export const write = (path, text) => writeFileSync(pathOf(path), text);
export const read = (path) => readFileSync(pathOf(path), "latin1");

let copies = 0;

/** A copy of one folder of the examples, beside it. Returns its name. */
export function copyOf(example) {
  const name = `copy${++copies}`;
  cpSync(join("examples", example), pathOf(name), { recursive: true });
  return name;
}

/** The line and column of some text in a file, as the editor counts them. */
export function placeOf(path, pattern) {
  const lines = read(path).split("\n");
  const line = lines.findIndex((text) => pattern.test(text));
  return [line + 1, lines[line].search(pattern) + 1];
}

export async function expectCursorOnDriver(path, net) {
  const line = read(path)
    .split("\n")
    .map((text) => text.split(" "))
    .findIndex(
      (words) => (words[0] === ".names" ? words.at(-1) : words[0] === ".latch" && words[2]) === net,
    );
  await editor.focusText();
  await page.locator(".statusbar", { hasText: `Ln ${line + 1},` }).waitFor();
}

export async function openBuilt(path) {
  await editor.open(path);
  await lens("Rebuild").waitFor();
}

/** Once it has drawn something. */
export async function shownViewer() {
  const viewer = await editor.webview("canvas");
  await soon(() => words(viewer)).not.toEqual([]);
  return viewer;
}

export async function viewerOf(path) {
  await editor.open(path);
  await lens(/Rebuild|Preview/).waitFor();
  await page.locator('.editor-actions [aria-label^="Open Viewer"]').click();
  return shownViewer();
}

export async function showHover(text) {
  await editor.command("Show or Focus Hover");
  const hover = page.locator(".monaco-hover:visible", { hasText: text });
  await hover.waitFor();
  return hover;
}

export async function enter(field, text) {
  await field.fill(text);
  await field.press("Enter");
}

export const find = (viewer, name) => enter(viewer.getByPlaceholder("Net, tile"), name);
export const heading = (viewer, name) => viewer.getByRole("heading", { name, exact: true });
export const words = (viewer) => viewer.evaluate(() => window.drawn.last);

/** Moves the pointer about the middle of the picture, from side to side, until the tooltip matches. */
export async function pointAt(viewer, pattern) {
  const canvas = viewer.locator("canvas");
  let [tries, position, label] = [0];
  await soon(async () => {
    const { width, height } = await canvas.boundingBox();
    position = { x: width / 2 + 9 * (tries++ % 8), y: (height - LEGEND_HEIGHT) / 2 };
    await canvas.hover({ position });
    return (label = await viewer.locator(".tooltip").textContent());
  }).toMatch(pattern);
  return { label, click: () => canvas.click({ position }) };
}

export async function changesThePicture(viewer, action) {
  const picture = () =>
    viewer.locator("canvas").evaluate(async (canvas) => {
      await new Promise(requestAnimationFrame);
      return canvas.toDataURL();
    });
  const before = await picture();
  await action();
  await soon(async () => (await picture()) !== before).toBe(true);
}

/** Of the pixels of one colour above the legend: how many, and the box around them as shares of that area. */
export function pixelsOf(viewer, color) {
  return viewer.locator("canvas").evaluate(
    (canvas, [rgb, legend]) => {
      const [width, height] = [canvas.width, canvas.height - legend];
      const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
      const found = { count: 0, left: 1, right: 0, top: 1, bottom: 0 };
      for (let at = 0; at < width * height; at++) {
        if ((data[4 * at] << 16) + (data[4 * at + 1] << 8) + data[4 * at + 2] !== rgb) continue;
        const [x, y] = [(at % width) / width, at / width / height];
        found.count++;
        [found.left, found.right] = [Math.min(found.left, x), Math.max(found.right, x)];
        [found.top, found.bottom] = [Math.min(found.top, y), Math.max(found.bottom, y)];
      }
      return found;
    },
    [parseInt(color.slice(1), 16), LEGEND_HEIGHT],
  );
}

/** Accepts the name that the dialog suggests, and returns what is then written. */
export async function savedAs(path) {
  const dialog = page.locator(".quick-input-widget");
  await soon(() => dialog.locator(".quick-input-box input").inputValue()).toBe(pathOf(path));
  await dialog.getByRole("button", { name: "OK" }).click();
  await soon(() => existsSync(pathOf(path)) && read(path) !== "").toBe(true);
  return read(path);
}
