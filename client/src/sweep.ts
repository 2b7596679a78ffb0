/** Runs `cya sweep` on a study file, and shows its report. */
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import {
  type LogOutputChannel,
  ProgressLocation,
  Uri,
  ViewColumn,
  window,
  workspace,
} from "vscode";
import { fileKind, stemOf } from "../../server/src/formats/file-kinds";
import { plain } from "./server";
import { fileName } from "./webview";

export async function runSweep(
  extension: Uri,
  output: LogOutputChannel,
  given?: Uri,
): Promise<void> {
  const study = await chosenStudy(given ?? window.activeTextEditor?.document.uri);
  if (!study) return;
  await workspace.save(study);
  const folder = Uri.joinPath(study, "..", `${stemOf(study.path)}-results`);
  const cli = Uri.joinPath(extension, "dist", "cli.js");
  const child = spawn(
    process.execPath,
    [cli.fsPath, "sweep", study.fsPath, "-o", folder.fsPath, "--json"],
    {
      env: {
        ...process.env,
        ELECTRON_RUN_AS_NODE: "1",
        CYA_YOSYS:
          workspace.getConfiguration("cya").get<string>("yosysPath") || process.env.CYA_YOSYS,
        CYA_RESTRICTED: workspace.isTrusted ? undefined : "1",
      },
    },
  );
  const printed = await window.withProgress(
    { location: ProgressLocation.Notification, title: plain(fileName(study)), cancellable: true },
    async (progress, token) => {
      token.onCancellationRequested(() => child.kill("SIGINT"));
      createInterface(child.stderr).on("line", (line) => {
        output.info(line);
        progress.report({ message: plain(line) });
      });
      const json = await text(child.stdout);
      return token.isCancellationRequested ? undefined : json;
    },
  );
  if (printed === undefined) return;
  const { report, diagnostics } = JSON.parse(printed || "{}") as {
    report?: string;
    diagnostics?: { message: string }[];
  };
  if (report === undefined)
    throw new Error(
      diagnostics?.[0].message ?? 'The sweep did not finish. "CYA: Show Output" says why.',
    );
  const panel = window.createWebviewPanel("cya.sweepReport", fileName(study), ViewColumn.Beside);
  panel.webview.html = Buffer.from(await workspace.fs.readFile(Uri.file(report))).toString();
}

async function chosenStudy(current?: Uri): Promise<Uri | undefined> {
  if (current && fileKind(current.path) === "study") return current;
  return (
    await window.showOpenDialog({ title: "Which study?", filters: { Studies: ["json"] } })
  )?.[0];
}
