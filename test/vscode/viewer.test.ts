// The viewer in real VS Code, driven as a user would.
import { describe, expect, test } from "vitest";
import { LIGHT } from "../../server/src/picture/palette";
import { cya } from "../support/cli";
import {
  changesThePicture,
  copyOf,
  editor,
  enter,
  expectCursorOnDriver,
  find,
  heading,
  lens,
  openBuilt,
  page,
  pathOf,
  pixelsOf,
  placeOf,
  pointAt,
  read,
  savedAs,
  shownViewer,
  soon,
  toast,
  useWindow,
  viewerOf,
  words,
  write,
} from "./window";

useWindow();

const UART = "uart/uart.blif";
const FABRIC = "fabrics/k6-n8-hard.xml";

const openMenu = (viewer, title) => viewer.locator("summary").getByText(title).click();

async function setChips(viewer, fields) {
  await openMenu(viewer, "Chips");
  for (const [label, text] of Object.entries(fields)) await enter(viewer.getByLabel(label), text);
  await page.keyboard.press("Escape");
}

async function openSideBar() {
  await editor.command("CYA: Focus on Last Load View");
  return page.locator(".pane", { hasText: "Last Load" });
}

describe("the die", () => {
  test("counts its tiles by type, and has layers, overlays and keys", async () => {
    const viewer = await viewerOf("filter/filter.cya.json");
    expect((await words(viewer)).join("|")).toMatch(/logic \d+\/\d+.*memory 1\/\d+/);
    for (const overlay of ["slack", "alternatives", "repairs", "congestion", "occupancy"])
      await changesThePicture(viewer, () => viewer.getByLabel("Overlay").selectOption(overlay));
    for (const key of ["+", "ArrowLeft", "f"])
      await changesThePicture(viewer, () => viewer.locator("canvas").press(key));
    await openMenu(viewer, "View");
    for (const layer of ["Straight connections", "Colouring", "Routes", "Channels"])
      await changesThePicture(viewer, () => viewer.getByLabel(layer, { exact: true }).click());
    await openMenu(viewer, "Keys");
    await viewer.getByText("Step through alternatives").waitFor();
  });

  test("shows the placement while routing runs", async () => {
    const folder = copyOf("cpu");
    const project = `${folder}/cpu.cya.json`;
    // The search for the least width takes seconds, and starts once the viewer is open.
    write(project, '{ "netlist": "cpu.blif", "alternatives": 0, "width": "minx" }');
    await editor.open(project);
    await editor.command("CYA Build: Open Viewer");
    const viewer = await editor.webview(".notice.problem");
    await editor.goTo(...placeOf(project, /x"/));
    await page.keyboard.press("Delete");
    await soon(() => viewer.evaluate(() => [...window.drawn.ever])).toContain(
      "connection, not routed yet",
    );
    // Closing could otherwise come before the automatic save, and ask about the edit.
    await page.keyboard.press("Control+s");
    await soon(() => page.locator(".tab.dirty").count()).toBe(0);
  });

  test("is exported as SVG and as PNG", async () => {
    const folder = copyOf("uart");
    const viewer = await viewerOf(`${folder}/uart.blif`);
    await openMenu(viewer, "View");
    await viewer.getByRole("button", { name: "SVG" }).click();
    expect(await savedAs(`${folder}/uart.svg`)).toMatch(/^<svg[^]*>clb</);
    await viewer.getByRole("button", { name: "PNG" }).click();
    expect(await savedAs(`${folder}/uart.png`)).toMatch(/^.PNG/);
  });

  test("and its lenses fit a split beside the side bar", async () => {
    const viewer = await viewerOf(UART);
    const tools = await viewer.locator(".toolbar").evaluate((bar) => ({
      overflow: bar.scrollWidth - bar.clientWidth,
      rows: Math.floor(bar.clientHeight / 24),
    }));
    expect(tools).toEqual({ overflow: 0, rows: 1 });
    const right = async (locator) => {
      const { x, width } = await locator.boundingBox();
      return x + width;
    };
    const edge = await right(page.locator(".editor-group-container").first());
    expect(edge).toBeLessThan(0.7 * page.viewportSize().width);
    for (const text of ["yield 1", "Rebuild"]) expect(await right(lens(text))).toBeLessThan(edge);
  });

  test("is not opened for a file that is no design", async () => {
    await openBuilt(UART);
    await editor.open("cache/program.c");
    await editor.command("CYA Build: Open Viewer");
    await toast("is no design").waitFor();
    expect(await page.locator(".tab", { hasText: "Fabric" }).count()).toBe(0);
  });

  test("opens from a packed bitstream, which also reads net by net", async () => {
    cya("build", pathOf("counter/counter.blif"), "-o", pathOf("packed.cyab"));
    const net = /^\.outputs (\S+)/m.exec(read("counter/counter.blif"))[1];
    await editor.open("packed.cyab");
    const viewer = await shownViewer();
    await find(viewer, net);
    await heading(viewer, net).waitFor();
    await editor.command("CYA Build: Show One Net");
    await editor.pick(net);
    await page
      .locator(".view-line", { hasText: /alt\sx\d+y\d+\.out/ })
      .first()
      .waitFor();
  });

  test("keeps its state across a reload", async () => {
    const before = await viewerOf(UART);
    await find(before, "rx_ready");
    await before.getByLabel("Overlay").selectOption("repairs");
    // In a browser, the workbench stores its state only now and then.
    const stored = async () => {
      const result = (request) =>
        new Promise((done) => (request.onsuccess = () => done(request.result)));
      const values = [];
      for (const { name } of await indexedDB.databases()) {
        if (!name.startsWith("vscode-web-state-db")) continue;
        const base = await result(indexedDB.open(name));
        values.push(await result(base.transaction("ItemTable").objectStore("ItemTable").getAll()));
        base.close();
      }
      return /overlay\W+repairs\W+nets\W+rx_ready/.test(values.join());
    };
    await soon(() => page.evaluate(stored)).toBe(true);
    await page.reload();
    const viewer = await shownViewer();
    await heading(viewer, "rx_ready").waitFor();
    expect(await viewer.getByLabel("Overlay").inputValue()).toBe("repairs");
  });
});

describe("inside a block", () => {
  test("a placed one has its mode, and nets to click", async () => {
    const viewer = await viewerOf("filter/filter.cya.json");
    await find(viewer, "x2y3");
    await viewer.getByText(/memory of 1 × 4 places · \d+% full/).waitFor();
    await viewer.getByRole("button", { name: "Look inside" }).click();
    await viewer.locator(".sheet text", { hasText: /^mode (single|dual)_/ }).waitFor();
    const wire = viewer.locator(".sheet rect").first();
    const net = await wire.textContent();
    await wire.dispatchEvent("click");
    await heading(viewer, net).waitFor();
    await viewer.getByRole("button", { name: "Back to the die" }).click();
    await viewer.locator(".sheet").waitFor({ state: "hidden" });
  });

  test("an architecture's diagram follows the cursor and the typing, until it is closed", async () => {
    const file = `${copyOf("fabrics")}/k6-n8-hard.xml`;
    const viewer = await viewerOf(file);
    await editor.goTo(...placeOf(file, /(?<=name=")two_luts/));
    await viewer.getByText("lut5 × 2").waitFor();
    await page.keyboard.type("x");
    await viewer.getByText("mode xtwo_luts").waitFor();
    await viewer.getByRole("button", { name: "Back to the die" }).click();
    await enter(viewer.getByLabel("Tracks"), "6");
    await soon(() => words(viewer)).toContain("6 base tracks");
    expect(await viewer.locator(".sheet").isVisible()).toBe(false);
  });
});

describe("inspecting", () => {
  test("a pin lights up what drives it, and leads there", async () => {
    const viewer = await viewerOf(FABRIC);
    await find(viewer, "x3y3.in0");
    await viewer.getByText("logic.in[0]").waitFor();
    await soon(async () => (await pixelsOf(viewer, LIGHT.repair)).count).toBeGreaterThan(100);
    await viewer.locator("p", { hasText: "Driven by" }).getByRole("button").first().click();
    await viewer.getByText(/wire of \d tiles?, runs (up|down|left|right)/).waitFor();
  });

  test("a click on a free wire gives its type, delay and owner", async () => {
    const { tracks } = cya("build", pathOf("uart/uart.cya.json"), "--json").json;
    const viewer = await viewerOf(UART);
    await find(viewer, `x3y3.h${tracks.base}`);
    const facts = viewer.locator("aside dl", { hasText: /reserved wire[^]*ps[^]*free/ });
    await facts.waitFor();
    await page.keyboard.press("Escape");
    await facts.waitFor({ state: "detached" });
    await soon(() => words(viewer)).toContain("in use");
    // Its middle may lie on a switch.
    await (await pointAt(viewer, /\.h\d+ · reserved wire/)).click();
    await facts.waitFor();
  });

  test("the cursor selects a net, whose alternatives the keys step through", async () => {
    const viewer = await viewerOf(UART);
    await editor.goTo(...placeOf(UART, /(?<=^\.outputs )tx_busy/));
    await heading(viewer, "tx_busy").waitFor();
    await viewer.locator("canvas").press("]");
    await viewer.locator('[aria-current="true"]', { hasText: "Alternative 1" }).waitFor();
    await soon(async () => (await pixelsOf(viewer, LIGHT.alternative)).count).toBeGreaterThan(20);
  });

  test("a click on a LUT reveals its line", async () => {
    const viewer = await viewerOf(UART);
    await find(viewer, "x4y4.lut0");
    await heading(viewer, "x4y4").waitFor();
    const { label, click } = await pointAt(viewer, /x4y4\.lut0 · LUT/);
    const net = label.split(" · ")[2];
    await click();
    await heading(viewer, net).waitFor();
    await expectCursorOnDriver(UART, net);
  });

  test("a selected net is followed when it is renamed", async () => {
    const file = `${copyOf("uart")}/uart.blif`;
    const viewer = await viewerOf(file);
    await editor.goTo(...placeOf(file, /n60/));
    await heading(viewer, "n60").waitFor();
    await page.keyboard.press("F2");
    await enter(page.locator(".rename-input"), "renamed");
    await heading(viewer, "renamed").waitFor();
  });
});

describe("the critical path", () => {
  const stageOf = (viewer, nth) =>
    viewer.locator("tr", { hasText: "logic" }).nth(nth).getByRole("button");

  test("is a table whose stages lead to the picture and the source", async () => {
    const viewer = await viewerOf(UART);
    await viewer.locator("canvas").press("c");
    const net = await stageOf(viewer, 0).innerText();
    const arrival = await viewer.locator("td").last().innerText();
    await lens(`${arrival} ns`).waitFor();
    await stageOf(viewer, 0).click();
    await viewer.locator('tr[aria-current="true"]', { hasText: net }).waitFor();
    await soon(async () => (await pixelsOf(viewer, LIGHT.selected)).count).toBeGreaterThan(20);
    await expectCursorOnDriver(UART, net);
  });

  test("leaves a maximised viewer so, whether or not the source is open", async () => {
    const viewer = await viewerOf("uart/uart.cya.json");
    const width = () => viewer.evaluate(() => innerWidth);
    const half = await width();
    await viewer.locator("canvas").press("c");
    // The window learns only a little later that a page has taken the focus.
    await page.locator(".tab", { hasText: "Fabric:" }).click();
    await page.locator(".editor-group-container.active .tab", { hasText: "Fabric:" }).waitFor();
    await editor.command("View: Toggle Maximize Editor Group");
    await soon(width).toBeGreaterThan(1.5 * half);
    await stageOf(viewer, 0).click();
    await page.locator(".tab", { hasText: "uart.blif" }).waitFor({ state: "attached" });
    await soon(width).toBeGreaterThan(1.5 * half);
    const net = await stageOf(viewer, 1).innerText();
    await stageOf(viewer, 1).click();
    await viewer.locator('tr[aria-current="true"]', { hasText: net }).waitFor();
    expect(await width()).toBeGreaterThan(1.5 * half);
    await expectCursorOnDriver(UART, net);
  });
});

describe("experiments", () => {
  test("an architecture takes a size, refuses a wrong one, and follows its text", async () => {
    const file = `${copyOf("fabrics")}/k4-n4-sparse.arch`;
    const viewer = await viewerOf(file);
    await enter(viewer.getByLabel("Columns"), "4");
    await soon(() => words(viewer)).toContain("clb 16");
    await enter(viewer.getByLabel("Tracks"), "999");
    await viewer.locator(".notice", { hasText: "2 to 400 tracks" }).waitFor();
    await enter(viewer.getByLabel("Tracks"), "8");
    await soon(() => words(viewer)).toContain("8 base tracks");
    await editor.goTo(...placeOf(file, /(?<=^segment.*length: )4/));
    await page.keyboard.press("Delete");
    await viewer.locator(".notice", { hasText: "length:" }).waitFor();
    await changesThePicture(viewer, () => page.keyboard.type("1"));
  });

  test("the tutorial's chip plays on Space", async () => {
    const viewer = await viewerOf(UART);
    await setChips(viewer, { "Defect rate": "0.005" });
    await heading(viewer, "Chip 0 at 5e-3").waitFor();
    await viewer.getByLabel("Chip number").selectText();
    await page.keyboard.type("4 ");
    await viewer.locator("section", { hasText: /Chip 4 at 5e-3[^]*Step [2-9] of/ }).waitFor();
  });

  test("while stepping, a broken base path has the colour of a defect", async () => {
    const viewer = await viewerOf(UART);
    await setChips(viewer, { "Defect rate": "0.02" });
    await viewer.getByRole("button", { name: "Next step" }).click();
    await viewer.locator('[aria-current="true"]', { hasText: /base path\s*✗/ }).waitFor();
    await soon(async () => (await pixelsOf(viewer, LIGHT.repair)).count).toBe(0);
    expect((await pixelsOf(viewer, LIGHT.defect)).count).toBeGreaterThan(50);
    expect((await pixelsOf(viewer, LIGHT.alternative)).count).toBe(0);
  });

  test("a click breaks a resource in a defect map, and undo mends it", async () => {
    const viewer = await viewerOf(`${copyOf("uart")}/uart.blif`);
    await setChips(viewer, { "Defect rate": "0" });
    await viewer.getByText("there is nothing to play").waitFor();
    await find(viewer, "x1y1.lut0");
    await page.keyboard.press("b");
    await page.keyboard.press("Enter");
    await heading(viewer, "uart-chip0.defects").waitFor();
    await viewer.getByText("1 defect.").waitFor();
    await editor.focusText();
    await page.keyboard.press("Control+Z");
    await viewer.getByText("0 defects.").waitFor();
  });

  test("Last Load is of the design in sight, and at its present rate", async () => {
    const project = `${copyOf("uart")}/uart.cya.json`;
    await openBuilt(project);
    const lastLoad = await openSideBar();
    await editor.command("CYA Repair: Simulate Load on Chip N");
    await editor.answer("4");
    await toast(/Chip 4 at 5e-4 loaded with \d+ repair/).waitFor();
    await lastLoad.getByText("Chip 4 at 5e-4").waitFor();
    await openBuilt("counter/counter.blif");
    await lastLoad.getByText("No chip has been loaded").waitFor();

    await editor.open(project);
    await editor.goTo(...placeOf(project, /(?<="rate": )5/));
    await page.keyboard.type("1");
    await lastLoad.getByText("Chip 4 at 1.5e-3").waitFor();
    await editor.command("View: Close Editors in Other Groups");
    await editor.focusText();
    await page.keyboard.type("0");
    await lastLoad.getByText("No chip has been loaded").waitFor();
  });
});

describe("a failing chip", () => {
  test("leads with its failure: selected, zoomed to and explained", async () => {
    const viewer = await viewerOf(UART);
    await setChips(viewer, { "Defect rate": "0.02" });
    await heading(viewer, "Chip 0 at 2e-2").waitFor();
    await setChips(viewer, { "Alternatives to try": "0" });
    const failure = viewer.locator("section").first().getByText("there is no alternative to try");
    const [net] = (await failure.innerText()).split(" ");
    await heading(viewer, net).waitFor();
    await soon(async () => {
      const { left, right, top, bottom } = await pixelsOf(viewer, LIGHT.defect);
      return Math.hypot(left + right - 1, top + bottom - 1);
    }).toBeLessThan(0.06);

    await openMenu(viewer, "Chips");
    await viewer.getByLabel("lut", { exact: true }).check();
    await viewer.locator(".failure", { hasText: /\.lut\d/ }).waitFor();
    await viewer.getByRole("button", { name: "Next failing" }).click();
    await viewer.getByRole("heading", { name: /^Chip [1-9]/ }).waitFor();
    await editor.command("CYA Repair: Simulate Load on the Next Failing Chip");
    await toast("did not load").waitFor();
  });
});
