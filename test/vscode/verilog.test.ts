// Verilog in real VS Code. It needs Yosys.
import { afterAll, beforeAll, expect, test } from "vitest";
import { startWorkbench } from "./workbench.mjs";

let editor, page;
beforeAll(async () => {
  editor = await startWorkbench({ vsix: "cya-fabric-inspector.vsix" });
  page = editor.page;
  page.setDefaultTimeout(90_000);
  await editor.visit();
});
afterAll(() => editor?.stop());

const lens = (text) => page.locator(".codelens-decoration", { hasText: text }).first().waitFor();

test("an error of Yosys comes and goes as the file is saved", async () => {
  await editor.open("uart.v");
  await editor.command("CYA Build: Analyse This Verilog File");
  await lens("LUTs");
  await editor.goTo(19, 3);
  await page.keyboard.type("x");
  await page.keyboard.press("Control+S");
  const error = page.locator(".monaco-editor .squiggly-error").first();
  await error.waitFor();
  await editor.command("Show or Focus Hover");
  await page.locator(".monaco-hover:visible", { hasText: "syntax error" }).waitFor();
  await page.keyboard.press("Escape");
  await editor.goTo(19, 4);
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Control+S");
  await error.waitFor({ state: "detached" });
  await lens("yield");
});

test("a signal's hover has its slack and alternatives, and leads to the viewer", async () => {
  await editor.goTo(19, 12);
  await editor.command("Show or Focus Hover");
  const hover = page.locator(".monaco-hover:visible", { hasText: "alternative 1" });
  expect(await hover.innerText()).toMatch(/tx_busy[^]*worst slack \d\.\d+ ns/);
  await hover.getByText("Show in the viewer").dispatchEvent("click");
  await (await editor.webview("canvas")).getByRole("heading", { name: "tx_busy" }).waitFor();
});
