// The packaged extension in real VS Code: the text, the analyses and the walkthrough.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cya } from "../support/cli";
import {
  copyOf,
  editor,
  enter,
  heading,
  lens,
  openBuilt,
  page,
  pathOf,
  placeOf,
  read,
  savedAs,
  showHover,
  shownViewer,
  soon,
  useWindow,
  viewerOf,
  words,
  write,
} from "./window";

useWindow();

const UART = "uart/uart.blif";

const error = () => page.locator(".monaco-editor .squiggly-error").first();

test("the package is small", () => {
  expect(readFileSync("cya-fabric-inspector.vsix").length).toBeLessThan(4_000_000);
});

describe("in the text", () => {
  test("a diagnostic comes and goes with an edit", async () => {
    await editor.open(`${copyOf("uart")}/uart.blif`);
    await lens("137 LUTs").waitFor();
    await editor.goTo(10, 8);
    await page.keyboard.type("x");
    await error().waitFor();
    await page.keyboard.press("Backspace");
    await error().waitFor({ state: "detached" });
    await page.locator(".statusbar", { hasText: /uart: \d\.\d+ ns/ }).waitFor();
  });

  test("a net's hover is short, names real readers, and starts with a link to the viewer", async () => {
    await openBuilt(UART);
    await page
      .getByText(/critical,\sslack/)
      .first()
      .waitFor();
    await editor.goTo(...placeOf(UART, /(?<= )n66(?= )/));
    const hover = await showHover("alternative 1");
    const lines = (await hover.innerText()).split("\n").filter((line) => line.trim() !== "");
    expect(lines.length).toBeLessThanOrEqual(12);
    expect(lines[0]).toBe("Show in the viewer");
    const readers = lines.flatMap((line) => /^To (\S+?),?\s.*at\sx\d+y\d+/.exec(line)?.[1] ?? []);
    expect(readers).not.toEqual([]);
    for (const reader of readers)
      expect(read(UART)).toMatch(new RegExp(`^\\.names (\\S+ )*n66 (\\S+ )*${reader}$`, "m"));
    await hover.getByText("Show in the viewer").dispatchEvent("click");
    await heading(await shownViewer(), "n66").waitFor();
  });

  test("the hover of an XML block has its modes, ports and counts", async () => {
    const file = "fabrics/k6-n8-hard.xml";
    await editor.open(file);
    await lens("Preview").waitFor();
    await editor.goTo(...placeOf(file, /(?<=<pb_type name=")memory/));
    expect(await (await showHover("modes")).innerText()).toMatch(/Inputs[^]*Outputs[^]*Mode .*1 ×/);
  });

  test("a name that looks like markup shows as text", async () => {
    const name = "<img/src=x/onerror=alert(1)>[x](command:workbench.action.closeAllEditors)";
    write("odd.blif", `.model m\n.inputs a b\n.outputs ${name}\n.names a b ${name}\n11 1\n.end\n`);
    const viewer = await viewerOf("odd.blif");
    await editor.goTo(3, 12);
    await heading(viewer, name).waitFor();
    const hover = await showHover(name);
    expect([
      await hover.locator("img").count(),
      await viewer.locator("img").count(),
      await hover.locator("a[data-href]").count(),
    ]).toEqual([0, 0, 1]);
  });

  test("a quick fix reserves the tracks that a project's target yield needs", async () => {
    const project = `${copyOf("plan")}/uart-sparse.cya.json`;
    await editor.open(project);
    await page.locator(".squiggly-warning").first().waitFor();
    await editor.goTo(...placeOf(project, /(?<="targetYield": )\d/));
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget", { hasText: "Plan the spares" }).waitFor();
    await page.keyboard.press("Enter");
    await page.locator(".view-line", { hasText: /"reserved":\s[1-9]/ }).waitFor();
    await editor.command("File: Save All");
    await soon(() => read(project)).toMatch(/"reserved": [1-9]/);
    expect(cya("check", pathOf(project), "--json").json.diagnostics).toEqual([]);
  });

  test("a bitstream is exported", async () => {
    const folder = copyOf("counter");
    await openBuilt(`${folder}/counter.blif`);
    await editor.command("CYA Build: Export Bitstream");
    await savedAs(`${folder}/counter.cya`);
    expect(
      cya("load", pathOf(`${folder}/counter.cya`), "--chip", 0, "--rate", 0, "--json").json.loaded,
    ).toBe(true);
  });

  test("Verilog has Yosys's errors as it is saved, and hovers that lead to the viewer", async () => {
    await editor.open(`${copyOf("uart")}/uart.v`);
    await editor.command("CYA Build: Analyse This Verilog File");
    await lens("LUTs").waitFor();
    await editor.goTo(19, 3);
    await page.keyboard.type("x");
    await page.keyboard.press("Control+S");
    await error().waitFor();
    await showHover("syntax error");
    await page.keyboard.press("Escape");
    await editor.goTo(19, 4);
    await page.keyboard.press("Backspace");
    await page.keyboard.press("Control+S");
    await error().waitFor({ state: "detached" });
    await lens("yield").waitFor();

    await editor.goTo(19, 12);
    const hover = await showHover("alternative 1");
    expect(await hover.innerText()).toMatch(/tx_busy[^]*worst slack \d\.\d+ ns/);
    await hover.getByText("Show in the viewer").dispatchEvent("click");
    await heading(await shownViewer(), "tx_busy").waitFor();
  });
});

describe("an analysis", () => {
  const field = (panel, name) => panel.getByLabel(name, { exact: true });

  test("has options, help, terms and an export, and leads to a failing chip", async () => {
    const folder = copyOf("uart");
    await openBuilt(`${folder}/uart.blif`);
    await editor.command("CYA: Run Analysis");
    await editor.pick("Yield", "count those that work");
    const panel = await editor.webview("form");
    await panel.getByText("1,000 chips,").waitFor();
    // The project's rate, and not the default.
    await soon(() => field(panel, "rate").getAttribute("placeholder")).toBe("0.0005");
    await panel.getByText("Help").click();
    await panel
      .locator("form dd", { hasText: "The chance that any one resource is bad" })
      .waitFor();
    await panel.getByText("Help").click();

    await enter(field(panel, "rate"), "lots");
    await panel.getByRole("status").getByText("Expected 0 to 1").waitFor();
    await field(panel, "rate").fill("3e-2");
    await enter(field(panel, "chips"), "200");
    await panel.getByText("200 chips,").waitFor();
    await panel.getByRole("button", { name: "Stop" }).waitFor({ state: "hidden" });
    expect(await panel.locator("figure:has(svg) dt:first-child").allInnerTexts()).toEqual([
      "Yield",
      "Alternatives",
      "Alternatives",
    ]);
    const size = panel.getByRole("img", { name: "Bitstream size" });
    const paneWidth = await panel.evaluate(() => innerWidth);
    expect((await size.locator("svg").boundingBox()).width).toBeGreaterThan(0.85 * paneWidth);
    await size.locator('path[fill="#0072b2"]').last().hover();
    await size.getByText("Alternatives: 8").waitFor();

    await panel.getByRole("button", { name: "Export SVG" }).click();
    expect((await savedAs(`${folder}/uart.svg`)).match(/<title>/g)).toHaveLength(3);
    await panel.locator("td button").last().click();
    await (await shownViewer()).getByText("Why this chip fails").waitFor();
  });

  test("of the example's delay has a figure for every method", async () => {
    await openBuilt(UART);
    await editor.command("CYA Repair: Run Delay Analysis");
    const panel = await editor.webview("form");
    await enter(field(panel, "chips"), "40");
    await panel.getByRole("button", { name: "Stop" }).waitFor({ state: "hidden" });
    await panel.getByText("40 chips").waitFor();
    const cells = await panel.locator("td").allInnerTexts();
    expect(cells).toContain("oblivious");
    expect(cells).not.toContain("-");
  });

  test.each([
    ["cache/l1.cache.json", "CYA Other Arrays", "Memory view"],
    ["nano/accumulator.nano.json", "CYA Other Arrays", "Nano map"],
    ["plan/ring.wiring.json", "CYA Plan", "Plan wiring"],
  ])("of %s, under %s, draws a picture", async (file, group, analysis) => {
    await editor.open(file);
    await editor.command(group);
    await page.locator(".quick-input-title", { hasText: "Which analysis?" }).waitFor();
    await editor.pick(analysis);
    await (await editor.webview("form")).locator(".pictures svg").waitFor();
  });

  test.each([
    ["Measure scan", "its worst segment"],
    ["Measure paths", "slowest path"],
  ])("by %s is drawn over the design", async (analysis, label) => {
    await editor.open("uart/uart.blif");
    await editor.command("CYA Measure: Test");
    await page.locator(".quick-input-title", { hasText: "Which analysis?" }).waitFor();
    await editor.pick(analysis);
    await (await editor.webview("form")).getByText("Show in the viewer").click();
    const viewer = await shownViewer();
    await soon(() => words(viewer)).toContain(label);
    await viewer.locator("canvas").press("Escape");
    await soon(() => words(viewer)).not.toContain(label);
  });

  test("leaves a switch as the project has it", async () => {
    const project = `${copyOf("counter")}/counter.cya.json`;
    write(project, '{ "netlist": "counter.blif", "evict": true, "chips": 50 }');
    await openBuilt(project);
    await editor.command("CYA Repair: Run Yield Analysis");
    const panel = await editor.webview("form");
    await enter(field(panel, "chips"), "60");
    await panel.getByText("60 chips,").waitFor();
    await soon(() => field(panel, "evict").isChecked()).toBe(true);
  });

  test("runs as a sweep from its study file, whose report names its columns in words", async () => {
    const study = {
      title: "Two rates",
      designs: ["counter/counter.blif"],
      analysis: "yield",
      options: { chips: 50, rate: [1e-3, 1e-2] },
    };
    write("rates.study.json", JSON.stringify(study));
    await editor.open("rates.study.json");
    await editor.command("CYA Repair: Run Sweep");
    const report = await editor.webview("h1");
    expect(await report.locator("h1").innerText()).toBe("Two rates");
    expect(read("rates-results/results.csv")).toContain("criticalPathNs");
    const labels = (await report.locator("p, th").allTextContents()).join();
    expect(labels).toContain("Critical path (ns)");
    expect(labels).not.toMatch(/\b[a-z]+[A-Z]/);
  });
});

test("the walkthrough has pictures, and stays open while its example is made and repaired", async () => {
  await editor.command("Welcome: Open Walkthrough");
  await editor.pick("CYA");
  const step = async (title, picture) => {
    await page.locator(".getting-started-step h3", { hasText: title }).click();
    const image = `img[src$="${picture}"]`;
    const media = await editor.webview(image);
    await soon(() => media.locator(image).evaluate((one) => one.naturalWidth)).toBeGreaterThan(0);
  };
  await step("Measure the yield", "yield.png");
  await step("Look at a net", "inside.png");
  await step("Create an example", "die.png");
  await page.getByRole("button", { name: "Create an Example Project" }).last().click();
  await lens("137 LUTs").waitFor();
  await step("Repair a chip", "load.png");
  await page.getByRole("button", { name: "Simulate Load on Chip N" }).last().click();
  await page.locator(".quick-input-title", { hasText: "Which chip?" }).waitFor();
  await editor.answer("4");
  await heading(await shownViewer(), "Chip 4 at 5e-3").waitFor();
  expect(await page.locator(".tab.active").allInnerTexts()).toEqual(
    ["Walkthrough", "uart.blif", "Fabric"].map((title) => expect.stringContaining(title)),
  );
});
