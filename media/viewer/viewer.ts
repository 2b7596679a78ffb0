/** What the viewer shows, and every change that the user or the extension can make to that. */
import {
  parseResource,
  parseSite,
  Part,
  partOf,
  xOf,
  yOf,
} from "../../server/src/formats/resource-name";
import { blockPicture } from "../../server/src/picture/block-picture";
import { boxAround, type Camera, dieBox } from "../../server/src/picture/camera";
import { closeUpScale } from "../../server/src/picture/draw-fabric";
import { type Focus, loadSteps, sitesOf, stagePoints } from "../../server/src/picture/draw-focus";
import { drawScene, type SceneView } from "../../server/src/picture/draw-scene";
import type { DieTile } from "../../server/src/picture/geometry";
import { type LayerName, type Layers, layersOf } from "../../server/src/picture/layers";
import { type Overlay, type OverlayName, overlayOf } from "../../server/src/picture/overlays";
import { pick, type Picked } from "../../server/src/picture/pick";
import { SceneIndex } from "../../server/src/picture/scene-index";
import type { Point } from "../../server/src/picture/shapes";
import { pictureToSvg, shapesToSvg } from "../../server/src/picture/svg";
import type { FromViewer, ToViewer } from "../../server/src/protocol/messages";
import type { NetReport } from "../../server/src/protocol/reports";
import type {
  ChipChoice,
  ChipView,
  CriticalStage,
  PreviewSize,
  ResourceView,
  Scene,
  Switches,
  Trace,
} from "../../server/src/protocol/scene";
import type { Shape } from "../../server/src/protocol/shapes";
import { element, themePalette } from "../page";
import { BlockPane } from "./block-pane";
import { Canvas, type Pose } from "./canvas";
import { criticalPathSection, failureSection, resourceSection, tileSection } from "./inspector";
import { loadSection, lutSections, netSection, type PathChoice } from "./side-panel";

/** What survives a reload. */
export interface Saved {
  uri?: string;
  pose?: Pose;
  overlay: OverlayName;
  nets: string[];
  choice?: ChipChoice;
  layers?: Partial<Layers>;
  size?: PreviewSize;
  /** The failure that was last brought into view, so that loading the chip again leaves the view alone. */
  failure?: string;
}

const PLAY_INTERVAL_MS = 700;

export class Viewer {
  readonly canvas = new Canvas(
    (camera) => this.shapes(camera),
    () => queueMicrotask(() => this.save()),
  );
  readonly panel = element("aside");
  readonly inside = new BlockPane(
    (name) => this.sceneIndex?.netOfName.has(name) && this.choose(name, false),
    () => this.back(),
  );
  sceneIndex?: SceneIndex;
  chip?: ChipView;

  private scene: Scene | null = null;
  private palette = themePalette();
  private overlay?: Overlay;
  private report?: NetReport;
  private path: PathChoice = { connection: 0, alternative: 0 };
  private step?: number;
  private player?: number;
  private stage?: CriticalStage;
  private tile?: DieTile;
  private traces?: readonly Trace[];
  /** The tile whose inside is shown, unless the cursor chose the block. */
  private opened?: DieTile;
  private inspected?: { readonly name: string; readonly view?: ResourceView };
  /** By tile; undefined once asked for. */
  private readonly switches = new Map<string, Switches | undefined>();

  constructor(
    readonly saved: Saved,
    private readonly post: (message: FromViewer) => void,
    private readonly store: (saved: Saved) => void,
  ) {
    if (saved.pose) this.canvas.moveTo(saved.pose);
  }

  receive(message: Exclude<ToViewer, { type: "notice" }>): void {
    switch (message.type) {
      case "scene":
        this.saved.uri = message.uri;
        return this.show(message.scene);
      case "select":
        return this.select(message.net, { reveals: !message.isFromCursor });
      case "net":
        this.report = {
          ...message.report,
          connections: message.report.connections.toSorted(
            (a, b) => (a.slackNs ?? Infinity) - (b.slackNs ?? Infinity) || 0,
          ),
        };
        if (
          this.sceneIndex?.netOfName.has(this.report.net) &&
          this.saved.nets.length > 0 &&
          !this.sceneIndex.netOfName.has(this.saved.nets[this.saved.nets.length - 1])
        ) {
          // The source may know the net by a name that clean-up has merged into another.
          this.saved.nets.splice(-1, 1, this.report.net);
        }
        this.chooseFailedConnection();
        return this.update();
      case "traces":
        this.traces = message.traces;
        this.closeBlock();
        this.fit();
        return this.select(undefined);
      case "resource":
        this.inspected &&= { name: message.view.name, view: message.view };
        return this.update();
      case "inside":
        if (message.isFromCursor ? this.opened && !message.diagram : !this.opened) return;
        if (message.isFromCursor || !message.diagram) this.opened = undefined;
        this.inside.diagram = message.diagram ?? undefined;
        return this.update();
      case "chip":
        this.saved.choice = message.choice;
        return this.showChip(message.view ?? undefined);
      case "switches":
        this.switches.set(`${message.x} ${message.y}`, message.switches);
        return this.canvas.redraw();
    }
  }

  fit(): void {
    if (this.sceneIndex) this.canvas.fit(dieBox(this.sceneIndex.geometry));
  }

  get layers(): Layers {
    return layersOf(this.saved.layers, this.sceneIndex?.isRouted ?? false);
  }

  setLayer(name: LayerName, isShown: boolean): void {
    this.saved.layers = { ...this.saved.layers, [name]: isShown };
    this.update();
  }

  resize(size: PreviewSize): void {
    this.saved.size = size;
    this.post({ type: "resize", size });
  }

  /** Of the tile that was picked last. */
  lookInside(): void {
    this.opened = this.tile;
    if (this.tile) this.post({ type: "needInside", x: this.tile.x, y: this.tile.y });
  }

  /** Out of a block, or else out of the selection. */
  back(): void {
    if (!this.inside.diagram) {
      this.traces = undefined;
      return this.select(undefined);
    }
    this.closeBlock();
    this.update();
    this.canvas.element.focus();
  }

  showCriticalPath(): void {
    this.closeBlock();
    this.select(undefined);
    this.setOverlay("slack");
    const { sceneIndex } = this;
    const stages = sceneIndex?.design?.criticalStages ?? [];
    if (sceneIndex) this.reveal(stages.flatMap((stage) => stagePoints(sceneIndex, stage)));
  }

  setOverlay(name: OverlayName): void {
    this.stage = undefined;
    this.saved.overlay = name;
    this.overlay = this.sceneIndex && overlayOf(this.sceneIndex, name, this.chip);
    this.update();
  }

  themeChanged(): void {
    this.palette = themePalette();
    this.update();
  }

  /** Without a name, it clears the selection. */
  select(name: string | undefined, { adds = false, reveals = false } = {}): void {
    const others = adds ? this.saved.nets.filter((other) => other !== name) : [];
    const isRemoved = adds && others.length < this.saved.nets.length;
    this.saved.nets = name === undefined || isRemoved ? others : [...others, name];
    this.report = this.stage = this.tile = this.inspected = undefined;
    this.path = { connection: 0, alternative: 0 };
    this.askForNet();
    const { sceneIndex } = this;
    const net = sceneIndex?.netOfName.get(name ?? "");
    if (sceneIndex && net !== undefined && reveals)
      this.reveal([
        ...sceneIndex.driverPoint(net),
        ...sceneIndex.connections[net].flatMap((connection) =>
          sceneIndex.connectionPoints(connection),
        ),
      ]);
    this.update();
  }

  /** Finds a net, a tile or a resource by name. */
  search(text: string, adds: boolean): boolean {
    const { sceneIndex } = this;
    if (!sceneIndex) return false;
    const { geometry } = sceneIndex;
    const resource = parseResource(text);
    const site = resource?.site ?? parseSite(`${text}.in0`);
    const name = sceneIndex.netOfName.has(text)
      ? text
      : site === undefined
        ? sceneIndex.design?.nets.find((net) => net.toLowerCase().includes(text.toLowerCase()))
        : undefined;
    if (name !== undefined) this.select(name, { adds, reveals: true });
    else if (site === undefined || xOf(site) >= geometry.columns || yOf(site) >= geometry.rows)
      return false;
    else {
      const [x, y] = [xOf(site), yOf(site)];
      this.canvas.fit(
        boxAround(
          [resource ? geometry.pointOf(resource) : geometry.centre(x, y)],
          resource ? 0.8 : 0.55,
        ),
        closeUpScale(geometry),
      );
      // A LUT is described with its block.
      this.tile = !resource || partOf(site) === Part.lut ? geometry.dieTileAt(x, y) : undefined;
      this.closeBlock();
      this.inspect(this.tile ? undefined : text);
    }
    return true;
  }

  pickAt(pixel: Point): Picked | undefined {
    const view = this.view(this.canvas.camera);
    const picked = view && pick(view, pixel);
    if (!view || !picked) return undefined;
    if (picked.resource && this.chip?.defects.includes(picked.resource))
      return { ...picked, label: `${picked.label} · bad on this chip` };
    const { geometry } = view.sceneIndex;
    const tile = picked.resource ? undefined : geometry.tileAt(view.camera.unproject(pixel));
    const ratio = tile && view.overlay.tileRatios?.get(geometry.tile(...tile));
    return ratio ? { ...picked, label: `${picked.label} · ${ratio.toFixed(3)} × nominal` } : picked;
  }

  activate(pixel: Point, { breaks, adds }: { breaks: boolean; adds: boolean }): void {
    const { resource, net, tile } = this.pickAt(pixel) ?? {};
    if (breaks)
      return resource === undefined ? undefined : this.post({ type: "toggleDefect", resource });
    this.choose(net === undefined ? undefined : this.sceneIndex?.design?.nets[net], adds);
    this.tile = tile;
    this.inspect(adds || tile ? undefined : resource);
  }

  stepAlternative(steps: number): void {
    const paths = 1 + (this.report?.connections.at(this.path.connection)?.alternatives.length ?? 0);
    this.path = { ...this.path, alternative: (this.path.alternative + steps + paths) % paths };
    this.update();
  }

  stepLoad(steps: number): void {
    const count = this.chip ? loadSteps(this.chip.load).length : 0;
    const next = (this.step ?? (steps > 0 ? -1 : count)) + steps;
    if (next >= count - 1) this.pause();
    this.goToStep(next >= 0 && next < count ? next : undefined);
  }

  togglePlay(): void {
    if (this.player === undefined) {
      this.player = setInterval(() => this.stepLoad(1), PLAY_INTERVAL_MS);
      if (this.chip && this.step === loadSteps(this.chip.load).length - 1) this.step = undefined;
      return this.stepLoad(1);
    }
    this.pause();
    this.update();
  }

  exportPicture(format: "svg" | "png"): void {
    const { diagram } = this.inside;
    if (diagram && format === "svg")
      return this.post({
        type: "export",
        format,
        data: pictureToSvg(blockPicture(diagram, this.saved.nets), this.palette),
      });
    const { camera } = this.canvas;
    const title = this.sceneIndex?.design?.name ?? "Fabric";
    const data =
      format === "svg"
        ? shapesToSvg(this.shapes(camera), camera.width, camera.height, title)
        : this.canvas.element.toDataURL("image/png").split(",")[1];
    this.post({ type: "export", format, data });
  }

  private closeBlock(): void {
    this.inside.diagram = this.opened = undefined;
  }

  /** Selects a net here and in the source. */
  private choose(name: string | undefined, adds: boolean): void {
    if (name !== undefined) this.post({ type: "reveal", net: name });
    this.select(name, { adds });
  }

  private inspect(name: string | undefined): void {
    this.inspected = name === undefined ? undefined : { name };
    if (name !== undefined) this.post({ type: "needResource", resource: name });
    this.update();
  }

  private chooseStage(stage: CriticalStage): void {
    this.select(undefined);
    this.stage = stage;
    if (stage.net !== undefined) this.post({ type: "reveal", net: stage.net });
    if (this.sceneIndex) this.reveal(stagePoints(this.sceneIndex, stage));
    this.update();
  }

  /** A net whose name is gone was renamed, if a name that is new stands in its place. */
  private followRenames(before: readonly string[], after: readonly string[]): void {
    this.saved.nets = this.saved.nets.map((name) => {
      const heir = after[before.indexOf(name)] as string | undefined;
      return heir === undefined || after.includes(name) || before.includes(heir) ? name : heir;
    });
    if (this.report && !after.includes(this.report.net)) this.report = undefined;
  }

  private show(scene: Scene | null): void {
    const before = this.sceneIndex?.geometry;
    this.followRenames(this.scene?.design?.nets ?? [], scene?.design?.nets ?? []);
    // Traces are of one routing, which an edit may have changed.
    if (this.traces && String(scene?.design?.paths) !== String(this.scene?.design?.paths))
      this.traces = undefined;
    this.scene = scene;
    // A turned design belongs to the scene before. The chip is loaded again on this one.
    if (this.chip?.design) this.chip = undefined;
    this.sceneIndex = scene ? new SceneIndex(scene) : undefined;
    this.switches.clear();
    const isResized =
      before &&
      (before.columns !== this.sceneIndex?.geometry.columns ||
        before.rows !== this.sceneIndex.geometry.rows);
    if (isResized || !this.saved.pose) this.fit();
    this.askForNet();
    this.tile &&= this.sceneIndex?.geometry.dieTileAt(this.tile.x, this.tile.y);
    if (this.opened) this.post({ type: "needInside", x: this.opened.x, y: this.opened.y });
    if (this.inspected) this.post({ type: "needResource", resource: this.inspected.name });
    this.inspected &&= { name: this.inspected.name };
    const isCongested = (scene?.design?.overused.length ?? 0) > 0;
    this.setOverlay(
      isCongested
        ? "congestion"
        : this.saved.overlay === "congestion"
          ? "occupancy"
          : this.saved.overlay,
    );
  }

  private showChip(chip: ChipView | undefined): void {
    const { scene } = this;
    if (scene?.design && (chip?.design ?? this.chip?.design)) {
      const design = { ...(chip?.design ?? scene.design), repairShares: scene.design.repairShares };
      this.sceneIndex = new SceneIndex({ ...scene, design });
    }
    this.chip = chip;
    this.step = undefined;
    this.pause();
    this.setOverlay(this.saved.overlay);
    this.leadWithFailure();
  }

  private leadWithFailure(): void {
    const { chip, sceneIndex, saved } = this;
    const failure = chip?.load.failure;
    const key = failure ? JSON.stringify([chip.title, failure.net, failure.reason]) : undefined;
    if (!sceneIndex || key === saved.failure) return;
    saved.failure = key;
    if (!failure) return this.save();
    this.closeBlock();
    this.select(failure.net, { reveals: true });
    const points = failure.attempts.flatMap(({ path }) =>
      sceneIndex.geometry.pathPoints(sitesOf(path)),
    );
    if (points.length > 0) this.canvas.fit(boxAround(points, 0.7));
    this.panel.scrollTop = 0;
  }

  private chooseFailedConnection(): void {
    const failed = this.chip?.load.failure?.attempts.at(0)?.path.join();
    const connection =
      this.report?.connections.findIndex(({ base }) => base.join() === failed) ?? -1;
    if (connection >= 0) this.path = { connection, alternative: 0 };
  }

  /** Its paths are those of the upright design. */
  private get shownReport(): NetReport | undefined {
    return this.chip?.design ? undefined : this.report;
  }

  private askForNet(): void {
    const net = this.saved.nets.at(-1);
    if (net !== undefined) this.post({ type: "needNet", net });
  }

  private pause(): void {
    clearInterval(this.player);
    this.player = undefined;
  }

  private goToStep(step: number | undefined): void {
    this.step = step;
    const tried = this.chip && step !== undefined ? loadSteps(this.chip.load)[step] : undefined;
    if (tried) this.reveal(this.sceneIndex?.geometry.pathPoints(sitesOf(tried.path)) ?? []);
    this.update();
  }

  private reveal(points: readonly Point[]): void {
    if (points.length > 0) this.canvas.bringIntoView(boxAround(points, 0.5));
  }

  private view(camera: Camera): SceneView | undefined {
    const { sceneIndex, overlay, palette } = this;
    const switchesAt = (x: number, y: number): Switches | undefined => {
      const key = `${x} ${y}`;
      if (this.switches.has(key)) return this.switches.get(key);
      this.switches.set(key, undefined);
      this.post({ type: "needSwitches", x, y });
      return undefined;
    };
    return (
      sceneIndex &&
      overlay && { sceneIndex, camera, palette, overlay, layers: this.layers, switchesAt }
    );
  }

  private focus(): Focus {
    const connection = this.shownReport?.connections.at(this.path.connection);
    const alternative = connection?.alternatives[this.path.alternative - 1]?.path;
    const nets = this.saved.nets.flatMap((name) => this.sceneIndex?.netOfName.get(name) ?? []);
    return {
      nets,
      base: connection?.base,
      alternative,
      chip: this.sceneIndex?.isRouted ? this.chip : undefined,
      step: this.step,
      stage: this.stage,
      resource: this.inspected?.view,
      tile: this.tile,
      traces: this.traces,
    };
  }

  private shapes(camera: Camera): Shape[] {
    const view = this.view(camera);
    return view ? drawScene(view, this.focus()) : [];
  }

  private update(): void {
    const { shownReport: report, chip, palette, panel } = this;
    const choose = (path: PathChoice): void => {
      this.path = path;
      this.update();
    };
    const controls = {
      isPlaying: this.player !== undefined,
      goTo: (step: number) => this.goToStep(step),
      stepBy: (steps: number) => this.stepLoad(steps),
      togglePlay: () => this.togglePlay(),
    };
    const focusable = (): HTMLElement[] => [
      ...panel.querySelectorAll<HTMLElement>("button, select"),
    ];
    const focused = focusable().findIndex((control) => control === document.activeElement);
    panel.replaceChildren(
      ...this.inspectorSections(),
      ...lutSections(chip?.luts, this.saved.nets.at(-1), palette, (net) =>
        this.select(net, { reveals: true }),
      ),
      ...(report ? [netSection(report, this.path, palette, choose)] : []),
      ...(chip ? [loadSection(chip, this.step, palette, controls)] : []),
    );
    focusable()[focused]?.focus({ preventScroll: true });
    if (this.step !== undefined)
      panel.lastElementChild
        ?.querySelector('[aria-current="true"]')
        ?.scrollIntoView({ block: "nearest" });
    this.inside.show(palette, this.saved.nets);
    this.canvas.redraw();
    this.save();
  }

  private inspectorSections(): HTMLElement[] {
    const { sceneIndex, tile, saved } = this;
    if (!sceneIndex) return [];
    const [failure, resource] = [this.chip?.load.failure, this.inspected?.view];
    const stages =
      saved.overlay === "slack" && saved.nets.length === 0 ? sceneIndex.design?.criticalStages : [];
    return [
      failure && failureSection(failure),
      resource && resourceSection(sceneIndex, resource, (name) => this.inspect(name)),
      tile && !this.inside.diagram && tileSection(sceneIndex, tile, () => this.lookInside()),
      stages?.length && criticalPathSection(stages, this.stage, (stage) => this.chooseStage(stage)),
    ].filter((section) => section instanceof HTMLElement);
  }

  private save(): void {
    if (this.sceneIndex) this.saved.pose = this.canvas.pose;
    this.store(this.saved);
  }
}
