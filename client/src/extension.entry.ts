import type { ExtensionContext } from "vscode";
import { AnalysisPanels } from "./analysis-panels";
import { Commands, reportingErrors } from "./commands";
import { Server } from "./server";
import { SideBar } from "./side-bar";
import { Viewers } from "./viewers";

let server: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  server = new Server(context);
  const sideBar = new SideBar(context, server);
  const viewers = new Viewers(context, server, (design, view) => sideBar.showLoad(design, view));
  const analyses = new AnalysisPanels(context, server, {
    chip: (design, choice) => void reportingErrors(() => commands.load(design, choice)),
    traces: (design, traces) => viewers.open(design).show({ type: "traces", traces }),
  });
  const commands: Commands = new Commands(server, viewers, analyses, sideBar);
  commands.register(context);
  await server.start();
}

export async function deactivate(): Promise<void> {
  await server?.dispose();
}
