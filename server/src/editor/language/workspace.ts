/**
 * The open files and the designs that they belong to.
 *
 * Invariant: a design lives exactly as long as one of its files is open or held, and is analysed
 * again whenever one of the files that it read changes, in the editor or on disk. Verilog
 * counts only as it is saved, and only once a project names it or the user asks for it.
 */
import { type Stats, unwatchFile, watchFile } from "node:fs";
import type { Source } from "../../base/source";
import { fileKind, isDesign } from "../../formats/file-kinds";
import type { GivenSettings } from "../../formats/project/settings";
import type { EditorSettings } from "../../protocol/messages";
import { Files } from "../../runtime/host/files";
import { distinctPaths, includesPath, isSameFile, PathMap } from "../../runtime/host/paths";
import type { ToolSettings } from "../../runtime/host/tools";
import { LiveDesign, type LiveListener } from "../../runtime/live/live-design";
import type { Document } from "./document";
import {
  designBeside,
  filesNamedBy,
  isKernelOfProject,
  isProjectPath,
  projectsNaming,
  projectsUnder,
} from "./projects";

export const DEFAULT_EDITOR_SETTINGS: EditorSettings = {
  analysis: true,
  cache: true,
  inlayHints: true,
  codeLens: true,
  defaultArchitecture: "",
  yosysPath: "",
};

/** Long enough to gather a burst of keystrokes. */
const TYPING_PAUSE_MS = 60;
const DISK_POLL_MS = 500;

export interface WorkspaceListener extends LiveListener {
  closed(design: LiveDesign): void;
}

export class Workspace {
  settings = DEFAULT_EDITOR_SETTINGS;
  readonly documents = new PathMap<Document>();
  readonly designs = new PathMap<LiveDesign>();

  /** The workspace is not trusted. */
  isRestricted = false;
  roots: readonly string[] = [];
  private projects: readonly string[] = [];
  private held: readonly string[] = [];
  /** Files that a request is waiting on, once for each request. */
  private readonly borrowed: string[] = [];
  /** Open Verilog that the user has asked us to analyse. */
  private readonly asked = new PathMap<true>();
  /** By open, held or borrowed file: the path of its design. */
  private owners = new PathMap<string>();
  private readonly timers = new Map<LiveDesign, NodeJS.Timeout>();
  private readonly watchers = new PathMap<(now: Stats, before: Stats) => void>();

  constructor(private readonly listener: WorkspaceListener) {}

  get files(): Files {
    return new Files([...this.documents.keys()].flatMap((path) => this.unsaved(path) ?? []));
  }

  get tools(): ToolSettings {
    return { yosys: this.settings.yosysPath, isRestricted: this.isRestricted };
  }

  /** For what no project sets. */
  get fallbacks(): GivenSettings {
    const { defaultArchitecture } = this.settings;
    return defaultArchitecture ? { arch: defaultArchitecture } : {};
  }

  setRoots(roots: readonly string[]): void {
    this.roots = roots;
    this.projects = projectsUnder(roots);
    this.reconcile();
  }

  configure(settings: EditorSettings): void {
    const needsAnalysis = (["defaultArchitecture", "yosysPath"] as const).some(
      (key) => settings[key] !== this.settings[key],
    );
    this.settings = settings;
    this.reconcile();
    if (needsAnalysis) for (const design of this.designs.values()) this.schedule(design);
  }

  /** Opens a document, or replaces it with its next version. */
  update(document: Document): void {
    const { path } = document.source;
    const isNew = !this.documents.has(path);
    this.documents.set(path, document);
    if (this.unsaved(path)) this.touch(path);
    if (isNew && document.kind === "project")
      this.projects = distinctPaths([...this.projects, path]);
    if (isNew || document.kind === "project") this.reconcile();
  }

  close(path: string): void {
    const wasUnsaved = this.unsaved(path) !== undefined;
    this.documents.delete(path);
    this.asked.delete(path);
    if (wasUnsaved) this.touch(path);
    this.reconcile();
  }

  /** Takes up a Verilog file that no project names, for as long as it is open. */
  ask(source: Source): void {
    this.asked.set(source.path, true);
    this.documents.delete(source.path);
    this.update({ source, kind: "verilog" });
  }

  hold(paths: readonly string[]): void {
    this.held = paths;
    this.reconcile();
  }

  isNamedByProject(path: string): boolean {
    return (
      projectsNaming(path, this.projects, this.files).length > 0 ||
      isKernelOfProject(path, this.files)
    );
  }

  designOf(path: string): LiveDesign | undefined {
    return this.designs.get(this.owners.get(path) ?? path);
  }

  /** Keeps a file's design analysed while a request needs it, whether or not the file is open. */
  async using<T>(
    path: string,
    request: (design: LiveDesign | undefined) => Promise<T>,
  ): Promise<T> {
    const isKept =
      this.designOf(path) !== undefined &&
      (this.documents.has(path) || includesPath(this.held, path));
    if (isKept) return request(this.designOf(path));
    this.borrowed.push(path);
    this.reconcile();
    try {
      return await request(this.designOf(path));
    } finally {
      this.borrowed.splice(this.borrowed.indexOf(path), 1);
      this.reconcile();
    }
  }

  /** As it is in the editor, or else on disk. */
  documentAt(path: string): Document | undefined {
    const kind = fileKind(path);
    const source =
      kind && kind !== "packedBitstream" && !this.documents.has(path)
        ? this.files.text(path).value
        : undefined;
    return kind && source ? { source, kind } : this.documents.get(path);
  }

  /** The other files that name the same nets: the design's netlist, and its open bitstreams and results. */
  relatedDocuments(path: string): Document[] {
    const homeOf = (file: string): string | undefined =>
      /bitstream/i.test(fileKind(file) ?? "")
        ? this.netlistOf(designBeside(file, ["project", "netlist"]))
        : this.netlistOf(this.owners.get(file));
    const netlist = homeOf(path);
    const siblings = [...this.documents.keys()].filter(
      (other) => netlist !== undefined && isSameFile(netlist, homeOf(other)),
    );
    return distinctPaths([netlist ?? [], siblings].flat())
      .filter((other) => !isSameFile(other, path))
      .flatMap((other) => this.documentAt(other) ?? []);
  }

  rebuild(design: LiveDesign): void {
    this.schedule(design, { isRebuild: true });
  }

  dispose(): void {
    this.documents.clear();
    this.hold([]);
  }

  private unsaved(path: string): Source | undefined {
    const document = this.documents.get(path);
    return document?.kind === "verilog" ? undefined : document?.source;
  }

  private netlistOf(design: string | undefined): string | undefined {
    if (design === undefined || !isProjectPath(design)) return design;
    return filesNamedBy(design, this.files).find((file) => fileKind(file) === "netlist");
  }

  private touch(path: string): void {
    for (const design of this.designs.values()) {
      if (!includesPath(design.files, path)) continue;
      design.fileChanged(path);
      // The first change starts the worker at once, beside the check. Further ones wait for a pause.
      this.schedule(design, { isPrompt: design.state === "done" });
    }
  }

  private schedule(design: LiveDesign, { isRebuild = false, isPrompt = false } = {}): void {
    design.invalidate();
    clearTimeout(this.timers.get(design));
    const start = (): void => {
      this.timers.delete(design);
      const { cache, defaultArchitecture } = this.settings;
      const defectMaps = [...this.owners].flatMap(([file, owner]) =>
        isSameFile(owner, design.path) && fileKind(file) === "defects" ? file : [],
      );
      const named = isProjectPath(design.path)
        ? filesNamedBy(design.path, this.files)
        : [defaultArchitecture];
      const sources = [design.path, ...named];
      const unsaved = [...sources, ...defectMaps].flatMap((path) => this.unsaved(path) ?? []);
      design.update({
        sources,
        unsaved,
        defectMaps,
        fallbacks: this.fallbacks,
        usesCache: cache,
        tools: this.tools,
        isRebuild,
      });
    };
    if (isPrompt) start();
    else this.timers.set(design, setTimeout(start, design.results ? TYPING_PAUSE_MS : 0));
    this.listener.changed(design);
  }

  /** Starts the designs that are wanted, and lets go of the others. */
  private reconcile(): void {
    const wanted = [
      ...(this.settings.analysis ? this.documents.keys() : []),
      ...this.held,
      ...this.borrowed,
    ];
    const before = this.owners;
    this.owners = new PathMap();
    // Files that several designs can share come last, to join one that is there anyway.
    for (const path of wanted.sort(
      (a, b) => Number(isDesign(fileKind(b))) - Number(isDesign(fileKind(a))),
    )) {
      const owner = this.findOwner(path, before.get(path));
      if (owner !== undefined) this.owners.set(path, owner);
    }

    const needed = [...this.owners.values()];
    for (const [path, design] of this.designs) {
      if (includesPath(needed, path)) continue;
      this.designs.delete(path);
      clearTimeout(this.timers.get(design));
      this.timers.delete(design);
      design.dispose();
      this.listener.closed(design);
    }
    for (const [file, path] of this.owners) {
      const design = this.designs.get(path) ?? this.startDesign(path);
      if (fileKind(file) === "defects" && !isSameFile(path, before.get(file)))
        this.schedule(design);
    }
    this.watchDisk();
  }

  private startDesign(path: string): LiveDesign {
    const changed: LiveListener["changed"] = (design, event) => {
      if (event === "opened") this.watchDisk();
      if (this.designs.get(path) === design) this.listener.changed(design, event);
    };
    const { listener } = this;
    const design = new LiveDesign(path, {
      changed,
      crashed: (...report) => listener.crashed(...report),
    });
    this.designs.set(path, design);
    this.schedule(design);
    return design;
  }

  private findOwner(path: string, earlier: string | undefined): string | undefined {
    const kind = this.documents.get(path)?.kind ?? fileKind(path);
    if (kind !== "netlist" && kind !== "verilog" && isDesign(kind)) return path;
    const active = [...this.owners.values()];
    const projects = projectsNaming(path, this.projects, this.files);
    // A project that is half typed names nothing, but should not lose its files for that.
    const isBeingTyped =
      earlier !== undefined &&
      isProjectPath(earlier) &&
      this.documents.has(earlier) &&
      filesNamedBy(earlier, this.files).length === 0;
    const project =
      projects.find((candidate) => includesPath(active, candidate)) ??
      projects.at(0) ??
      (isBeingTyped ? earlier : undefined);
    if (project !== undefined || kind === "netlist") return project ?? path;
    if (kind === "verilog") return this.ownerOfLoneVerilog(path, earlier);
    if (kind !== "defects") return undefined;
    const neighbour = designBeside(path, ["project", "netlist", "bitstream", "packedBitstream"]);
    return neighbour === undefined
      ? (earlier ?? active.at(-1))
      : this.findOwner(neighbour, undefined);
  }

  /** The design that includes it, or else itself if that has been asked for. */
  private ownerOfLoneVerilog(path: string, earlier: string | undefined): string | undefined {
    const isAsked =
      isSameFile(path, earlier) ||
      this.asked.has(path) ||
      includesPath([...this.held, ...this.borrowed], path);
    const including = [...this.designs.values()].find(
      (design) => !isSameFile(design.path, path) && includesPath(design.files, path),
    );
    return including?.path ?? (isAsked ? path : undefined);
  }

  /** Polling needs nothing from the client, and works on every file system. */
  private watchDisk(): void {
    const wanted = new PathMap(
      [...this.designs.values()].flatMap(({ files }) => files.map((file) => [file, null] as const)),
    );
    for (const [path, onChange] of this.watchers) {
      if (wanted.delete(path)) continue;
      unwatchFile(path, onChange);
      this.watchers.delete(path);
    }
    for (const path of wanted.keys()) {
      const onChange = (now: Stats, before: Stats): void => {
        if (this.unsaved(path) || (now.mtimeMs === before.mtimeMs && now.size === before.size))
          return;
        this.touch(path);
        if (isProjectPath(path)) this.setRoots(this.roots);
      };
      this.watchers.set(path, onChange);
      watchFile(path, { interval: DISK_POLL_MS, persistent: false }, onChange);
    }
  }
}
