import { commands, type ExtensionContext, type TextDocument, Uri, window, workspace } from "vscode";
import { claimedKind, FILE_KINDS, fileKind, isDesign } from "../../server/src/formats/file-kinds";
import type { Step } from "../../server/src/protocol/analyses";
import type { AnalysisPanelState } from "../../server/src/protocol/messages";
import type { ChipChoice } from "../../server/src/protocol/scene";
import { sinkText } from "../../server/src/protocol/sinks";
import type { AnalysisPanels } from "./analysis-panels";
import { pickAnalysis, subjectFor } from "./choose-analysis";
import { messageOf, plain, type Server, withoutIcons } from "./server";
import type { SideBar } from "./side-bar";
import { createDefectMap } from "./source-links";
import { runSweep } from "./sweep";
import type { Viewers } from "./viewers";
import { exists, fileName, sibling } from "./webview";

/** A menu passes a `Uri`, a link or lens an object, and the palette nothing. */
type Argument = Uri | Details | undefined;

interface Details extends ChipChoice, Partial<Pick<AnalysisPanelState, "uri" | "options">> {
  readonly net?: string;
  /** Of an analysis. */
  readonly name?: string;
}

const PACKED_SCHEME = "cya-packed";
const REPAIRS_NAMED = 4;

export class Commands {
  constructor(
    private readonly server: Server,
    private readonly viewers: Viewers,
    private readonly analyses: AnalysisPanels,
    private readonly sideBar: SideBar,
  ) {}

  register({ subscriptions, extensionUri }: ExtensionContext): void {
    const analysis = (name: string) => (argument: Argument) =>
      this.runAnalysis({ uri: this.fileOf(argument).toString(), name });
    const table: Record<string, (argument: Argument) => unknown> = {
      openViewer: (argument) => this.openViewer(argument),
      loadChip: (argument) => this.loadNumberedChip(argument),
      loadChipAtVoltage: (argument) => this.loadAtVoltage(argument),
      loadNextFailingChip: (argument) => this.loadNextFailing(this.fileOf(argument)),
      loadDefectMap: (argument) => this.loadDefectMap(this.fileOf(argument)),
      saveChip: (argument) => this.saveChip(this.fileOf(argument)),
      runAnalysis: (argument) => this.runAnalysis(argument),
      plan: (argument) => this.runAnalysis(argument, "plan"),
      measure: (argument) => this.runAnalysis(argument, "measure"),
      analyseArray: (argument) => this.runAnalysis(argument, "arrays"),
      runTiming: analysis("timing"),
      runYield: analysis("yield"),
      runDelay: analysis("delay"),
      runEnergy: analysis("energy"),
      runSweep: (argument) =>
        runSweep(extensionUri, this.server.output, argument instanceof Uri ? argument : undefined),
      exportBitstream: (argument) => this.exportBitstream(this.fileOf(argument)),
      showBitstreamNet: (argument) => this.showBitstreamNet(this.fileOf(argument)),
      analyseVerilog: (argument) => this.analyseVerilog(this.fileOf(argument)),
      saveNetlist: (argument) => this.saveNetlist(this.fileOf(argument)),
      newProject: (argument) => newProject(this.fileOf(argument)),
      createExample: () => this.createExample(),
      rebuild: (argument) =>
        commands.executeCommand("cya.rebuildDesign", { uri: this.fileOf(argument).toString() }),
      cancel: () =>
        Promise.all(
          this.server.designs.map(({ uri }) =>
            commands.executeCommand("cya.cancelAnalysis", { uri }),
          ),
        ),
      restartServer: () => this.server.restart(),
      showOutput: () => this.server.output.show(),
    };
    for (const [name, run] of Object.entries(table)) {
      subscriptions.push(
        commands.registerCommand(`cya.${name}`, (argument: Argument) =>
          reportingErrors(() => run(argument)),
        ),
      );
    }
    // Only its text tells an architecture from any other XML.
    const offerViewer = (): unknown => {
      const edited = window.activeTextEditor?.document;
      const isArchitecture =
        edited && fileKind(edited.uri.path) === "architecture" && belongsToDesign(edited);
      return commands.executeCommand(
        "setContext",
        "cya.editsArchitecture",
        Boolean(isArchitecture),
      );
    };
    subscriptions.push(window.onDidChangeActiveTextEditor(offerViewer));
    offerViewer();
    const provideTextDocumentContent = ({ query }: Uri): Promise<string> =>
      this.server.request("cya/packedText", JSON.parse(query) as { uri: string });
    subscriptions.push(
      workspace.registerTextDocumentContentProvider(PACKED_SCHEME, { provideTextDocumentContent }),
    );
  }

  async load(file: Uri, choice: ChipChoice): Promise<void> {
    const view = await this.viewers.open(file).loadChip(choice);
    if (!view) return;
    const { repairs, failure } = view.load;
    const named = repairs
      .slice(0, REPAIRS_NAMED)
      .map(
        ({ net, alternative, ...end }) => `${net} → ${sinkText(end)} by alternative ${alternative}`,
      );
    const list =
      repairs.length > 0
        ? `: ${named.join(", ")}${repairs.length > named.length ? ", …" : ""}`
        : "";
    if (failure)
      void window.showWarningMessage(
        plain(
          `${view.title} did not load: ${failure.net} cannot reach ${sinkText(failure)}, since ${failure.reason}.`,
        ),
      );
    else
      void window.showInformationMessage(
        plain(
          `${view.title} loaded with ${repairs.length} ${repairs.length === 1 ? "repair" : "repairs"}${list}.`,
        ),
      );
  }

  private fileOf(argument: Argument): Uri {
    if (argument instanceof Uri) return argument;
    const edited = window.activeTextEditor?.document;
    const isOurs = edited && edited.uri.scheme !== PACKED_SCHEME && belongsToDesign(edited);
    const uri =
      argument?.uri ??
      (this.viewers.active?.uri ?? (isOurs ? edited.uri : undefined))?.toString() ??
      this.sideBar.design?.uri;
    if (uri === undefined)
      throw new Error(
        'Open a netlist, a project or a bitstream first, or run "CYA: Create an Example Project".',
      );
    return Uri.parse(uri);
  }

  /** An architecture stands for a design that uses it. */
  private designOf(file: Uri): Uri {
    return Uri.parse(this.server.designOf(file)?.uri ?? file.toString());
  }

  /** Unless the argument names one, the user picks among all analyses, or those of one step. */
  private async runAnalysis(argument: Argument, step?: Step): Promise<void> {
    const { uri, name, options = {} } = detailsOf(argument);
    const file =
      uri === undefined
        ? (this.viewers.active?.uri ?? window.activeTextEditor?.document.uri)
        : Uri.parse(uri);
    const listings = await this.server.request("cya/analyses", {});
    const listing =
      listings.find((known) => known.name === name) ??
      (await pickAnalysis(listings.filter((known) => !step || known.step === step)));
    if (!listing) return;
    const design = file ? this.server.designOf(file) : this.sideBar.design;
    const given =
      file?.scheme === "untitled"
        ? file
        : await subjectFor(listing, [file, design && Uri.parse(design.uri)]);
    if (given !== null) await this.analyses.open(listing, given, options);
  }

  private openViewer(argument: Argument): void {
    const edited = window.activeTextEditor?.document;
    if (
      !argument &&
      !this.viewers.active &&
      edited?.uri.scheme === "file" &&
      !belongsToDesign(edited) &&
      !this.server.designOf(edited.uri)
    )
      throw new Error(
        `${fileName(edited.uri)} is no design or architecture, so the viewer has nothing to show.`,
      );
    const file = this.fileOf(argument);
    const viewer = this.viewers.open(file);
    const { net } = detailsOf(argument);
    if (net !== undefined) viewer.show({ type: "select", net });
    if (fileKind(file.path) === "defects")
      void reportingErrors(() => viewer.loadChip({ defectsUri: file.toString() }));
  }

  private async askChip(file: Uri): Promise<number | undefined> {
    const text = await window.showInputBox({
      title: "Which chip?",
      prompt: "Chips are numbered from 0, and each number always has the same defects.",
      value: String(this.viewers.find(file)?.choice?.chip ?? 0),
      validateInput: (typed) =>
        /^\s*\d{1,9}\s*$/.test(typed) ? undefined : "Type a whole number.",
    });
    return text === undefined ? undefined : Number(text);
  }

  private async loadNumberedChip(argument: Argument, vdd?: number): Promise<void> {
    const file = this.designOf(this.fileOf(argument));
    const { chip = await this.askChip(file), rate } = detailsOf(argument);
    if (chip !== undefined) await this.load(file, { chip, rate, vdd });
  }

  private async loadAtVoltage(argument: Argument): Promise<void> {
    const validateInput = (typed: string): string | undefined =>
      Number(typed) > 0 ? undefined : "Type a voltage such as 0.6.";
    const volts = await window.showInputBox({
      title: "Which supply voltage?",
      prompt: "In volts",
      value: "0.6",
      validateInput,
    });
    if (volts !== undefined) await this.loadNumberedChip(argument, Number(volts));
  }

  private loadNextFailing(file: Uri): Promise<void> {
    const choice = this.viewers.find(file)?.choice;
    return this.load(this.designOf(file), {
      ...choice,
      defectsUri: undefined,
      failingAfter: choice?.chip ?? -1,
    });
  }

  private async loadDefectMap(file: Uri): Promise<void> {
    const filters = { "Defect maps": FILE_KINDS.defects.endings.map((ending) => ending.slice(1)) };
    const [map] =
      fileKind(file.path) === "defects"
        ? [file]
        : ((await window.showOpenDialog({ defaultUri: Uri.joinPath(file, ".."), filters })) ?? []);
    if (map) await this.load(this.designOf(file), { defectsUri: map.toString() });
  }

  private async saveChip(file: Uri): Promise<void> {
    const choice = this.viewers.find(file)?.choice;
    const chip = choice?.chip ?? (await this.askChip(file));
    if (chip !== undefined)
      await window.showTextDocument(
        await createDefectMap(this.server, this.designOf(file), {
          ...choice,
          chip,
          defectsUri: undefined,
        }),
      );
  }

  private async exportBitstream(file: Uri): Promise<void> {
    const design = this.designOf(file);
    const target = await window.showSaveDialog({
      defaultUri: sibling(design, ".cya"),
      filters: { Bitstream: ["cya", "cyab"] },
    });
    if (!target) return;
    await this.server.request("cya/exportBitstream", {
      uri: design.toString(),
      target: target.toString(),
    });
    void window.showInformationMessage(plain(`Wrote ${fileName(target)}.`));
  }

  private async analyseVerilog(file: Uri): Promise<void> {
    if (fileKind(file.path) !== "verilog")
      throw new Error("Open the Verilog file that is to be analysed.");
    await window.showTextDocument(file);
    await commands.executeCommand("cya.rebuildDesign", { uri: file.toString() });
  }

  private async saveNetlist(file: Uri): Promise<void> {
    const design = this.designOf(file);
    const text = await this.server.request("cya/synthesisedNetlist", { uri: design.toString() });
    const target = await window.showSaveDialog({
      defaultUri: sibling(design, ".blif"),
      filters: { BLIF: ["blif"] },
    });
    if (!target) return;
    await workspace.fs.writeFile(target, Buffer.from(text));
    void window.showInformationMessage(plain(`Wrote ${fileName(target)}.`));
  }

  private async showBitstreamNet(file: Uri): Promise<void> {
    const uri = this.designOf(file).toString();
    const names = await this.server.request("cya/netNames", { uri });
    const picked = await window.showQuickPick(
      [
        { label: "Logic and placement" },
        ...names.map((net) => ({ label: withoutIcons(net), net })),
      ],
      { title: "Which net?" },
    );
    if (!picked) return;
    const query = JSON.stringify({ uri, net: "net" in picked ? picked.net : undefined });
    await window.showTextDocument(
      Uri.from({ scheme: PACKED_SCHEME, path: `/${picked.label.replaceAll("/", "_")}.cya`, query }),
    );
  }

  private async createExample(): Promise<void> {
    const root = workspace.workspaceFolders?.at(0)?.uri;
    const [parent] = root
      ? [root]
      : ((await window.showOpenDialog({
          canSelectFolders: true,
          canSelectFiles: false,
          openLabel: "Create the example here",
        })) ?? []);
    if (!parent) return;
    const netlist = Uri.parse(
      await this.server.request("cya/createExample", {
        folder: Uri.joinPath(parent, "cya-example").toString(),
      }),
    );
    // The walkthrough, which is no text, stays in sight. Its next step opens the viewer.
    const isGuided =
      !window.activeTextEditor && window.tabGroups.activeTabGroup.activeTab !== undefined;
    await window.showTextDocument(netlist, { viewColumn: isGuided ? 2 : 1, preview: false });
    if (!isGuided) this.viewers.open(netlist);
  }
}

function detailsOf(argument: Argument): Details {
  return argument instanceof Uri ? { uri: argument.toString() } : (argument ?? {});
}

function belongsToDesign(document: TextDocument): boolean {
  const { path } = document.uri;
  // A command on Verilog is what asks for its analysis.
  const kind = claimedKind({ path, text: document.getText() }, () => fileKind(path) === "verilog");
  const isUntitled = document.languageId === FILE_KINDS.netlist.language;
  return isUntitled || isDesign(kind) || kind === "architecture" || kind === "defects";
}

export async function reportingErrors(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    void window.showErrorMessage(plain(messageOf(error)));
  }
}

async function newProject(netlist: Uri): Promise<void> {
  if (fileKind(netlist.path) !== "netlist" && fileKind(netlist.path) !== "verilog")
    throw new Error("Open the netlist or the Verilog that the project is to be for.");
  const project = sibling(netlist, ".cya.json");
  const settings = {
    version: 1,
    netlist: fileName(netlist),
    width: "auto",
    reserved: "20%",
    alternatives: 8,
    rate: 1e-4,
  };
  if (!(await exists(project)))
    await workspace.fs.writeFile(project, Buffer.from(`${JSON.stringify(settings, null, 2)}\n`));
  await window.showTextDocument(project);
}
