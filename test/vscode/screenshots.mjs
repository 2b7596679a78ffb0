// Takes the manual's screenshots. Given a folder, and perhaps a netlist, it takes one of every view there instead.
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { startWorkbench } from "./workbench.mjs";

const [folder, netlist] = process.argv.slice(2);
const FOR_THE_MANUAL = { "net-light": "net.png", "chip-dark": "chip.png" };

for (const [theme, title] of [
  ["light", "Default Light Modern"],
  ["dark", "Default Dark Modern"],
]) {
  const editor = await startWorkbench({
    vsix: "cya-fabric-inspector.vsix",
    settings: { "workbench.colorTheme": title },
  });
  const { page } = editor;
  const shoot = async (view) => {
    const name = folder ? `${view}-${theme}.png` : FOR_THE_MANUAL[`${view}-${theme}`];
    await page.mouse.move(400, 15);
    await page.waitForTimeout(700);
    if (name) await page.screenshot({ path: join(folder ?? "docs/images", name) });
  };
  try {
    if (netlist) cpSync(netlist, join(editor.folder, basename(netlist)));
    await editor.visit();
    await editor.open(netlist ? basename(netlist) : "uart.blif");
    await page
      .locator(".codelens-decoration", { hasText: "Rebuild" })
      .waitFor({ timeout: 120_000 });
    await page.locator('.activitybar [aria-label="CYA"]').first().click();
    await editor.command("CYA: Open Viewer");
    const viewer = await editor.webview("canvas");
    for (const overlay of ["slack", "alternatives", "repairs", "occupancy"]) {
      await viewer.getByLabel("Overlay").selectOption(overlay);
      await shoot(overlay);
    }

    await editor.command("CYA: Simulate Load on Chip N");
    await editor.answer("4");
    await viewer.getByText("It loaded").waitFor();
    await editor.command("Notifications: Clear All Notifications");
    await shoot("chip");
    await viewer
      .getByRole("searchbox")
      .or(viewer.getByPlaceholder("Net, tile"))
      .fill(netlist ? "x20y20" : "x3y3");
    await page.keyboard.press("Enter");
    await shoot("tile");
    await viewer.getByLabel("Chip number").fill("");
    await page.keyboard.press("Enter");
    await viewer.getByRole("button", { name: "Fit" }).click();

    await editor.command("View: Toggle Primary Side Bar Visibility");
    await viewer.getByPlaceholder("Net, tile").fill("");
    await editor.goTo(netlist ? 60 : 5, netlist ? 20 : 11);
    if (!netlist) await viewer.getByText("Alternative 1,").click();
    await editor.command("View: Focus First Editor Group");
    await editor.command("Show or Focus Hover");
    await shoot("net");
    if (!folder) continue;
    await editor.goTo(1);

    await editor.command("CYA: Run Yield Analysis");
    await (await editor.webview("table")).getByText("1,000 chips,").waitFor({ timeout: 240_000 });
    await shoot("yield");
    // The costly methods of an energy study take minutes on a large design.
    for (const study of netlist ? ["Delay"] : ["Delay", "Energy"]) {
      await editor.command("View: Focus First Editor Group");
      await editor.command("View: Close Editors in Other Groups");
      await editor.command(`CYA: Run ${study} Analysis`);
      await (await editor.webview("body p")).locator("svg").first().waitFor({ timeout: 120_000 });
      await shoot(study.toLowerCase());
      await editor.command("CYA: Cancel Analysis");
    }

    for (const [file, analysis] of [
      ["uart-sparse.cya.json", "Plan spares"],
      ["l1.cache.json", "Memory yield"],
      ["l1.cache.json", "Memory view"],
      ["accumulator.nano.json", "Nano map"],
    ]) {
      await editor.command("View: Close All Editors");
      await editor.open(file);
      await editor.command("CYA: Run Analysis");
      await editor.pick(analysis);
      await (await editor.webview("form")).locator("svg").first().waitFor({ timeout: 120_000 });
      await shoot(analysis.toLowerCase().replace(" ", "-"));
    }

    await editor.command("View: Close All Editors");
    await editor.open("k6-n8-spares.xml");
    await editor.command("CYA: Open Viewer");
    await editor.webview("canvas");
    await shoot("fabric");
  } catch (error) {
    if (folder) await page.screenshot({ path: join(folder, "failure.png") });
    throw error;
  } finally {
    await editor.stop();
  }
}
