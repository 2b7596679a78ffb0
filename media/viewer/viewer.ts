/** What the viewer shows, and every change that the user or the extension can make to that. */
import { parseResource, parseSite, xOf, yOf } from "../../server/src/formats/resource-name";
import { boxAround, type Camera, dieBox } from "../../server/src/picture/camera";
import { type Focus, loadSteps, sitesOf } from "../../server/src/picture/draw-focus";
import { drawScene, type SceneView } from "../../server/src/picture/draw-scene";
import { type Overlay, type OverlayName, overlayOf } from "../../server/src/picture/overlays";
import { pick, type Picked } from "../../server/src/picture/pick";
import { SceneIndex } from "../../server/src/picture/scene-index";
import type { Point } from "../../server/src/picture/shapes";
import { shapesToSvg } from "../../server/src/picture/svg";
import type { FromViewer, ToViewer } from "../../server/src/protocol/messages";
import type { NetReport } from "../../server/src/protocol/reports";
import type { ChipChoice, ChipView, Scene, Switches } from "../../server/src/protocol/scene";
import type { Shape } from "../../server/src/protocol/shapes";
import { element, themePalette } from "../page";
import { Canvas, type Pose } from "./canvas";
import { loadSection, lutSections, netSection, type PathChoice } from "./side-panel";

/** What survives a reload. */
export interface Saved {
  uri?: string;
  pose?: Pose;
  overlay: OverlayName;
  nets: string[];
  choice?: ChipChoice;
}

const PLAY_INTERVAL_MS = 700;

export class Viewer {
  readonly canvas = new Canvas(
    (camera) => this.shapes(camera),
    () => queueMicrotask(() => this.save()),
  );
  readonly panel = element("aside");
  sceneIndex?: SceneIndex;
  chip?: ChipView;

  private scene: Scene | null = null;
  private palette = themePalette();
  private overlay?: Overlay;
  private report?: NetReport;
  private path: PathChoice = { connection: 0, alternative: 0 };
  private step?: number;
  private player?: number;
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

  setOverlay(name: OverlayName): void {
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
    this.report = undefined;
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
    else
      this.canvas.fit(
        boxAround(
          [resource ? geometry.pointOf(resource) : geometry.centre(xOf(site), yOf(site))],
          resource ? 0.8 : 0.55,
        ),
      );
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
    const { resource, net } = this.pickAt(pixel) ?? {};
    if (breaks)
      return resource === undefined ? undefined : this.post({ type: "toggleDefect", resource });
    const name = net === undefined ? undefined : this.sceneIndex?.design?.nets[net];
    if (name !== undefined) this.post({ type: "reveal", net: name });
    this.select(name, { adds });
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
    const { camera } = this.canvas;
    const title = this.sceneIndex?.design?.name ?? "Fabric";
    const data =
      format === "svg"
        ? shapesToSvg(this.shapes(camera), camera.width, camera.height, title)
        : this.canvas.element.toDataURL("image/png").split(",")[1];
    this.post({ type: "export", format, data });
  }

  private show(scene: Scene | null): void {
    const before = this.sceneIndex?.geometry;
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
    return sceneIndex && overlay && { sceneIndex, camera, palette, overlay, switchesAt };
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
    this.canvas.redraw();
    this.save();
  }

  private save(): void {
    if (this.sceneIndex) this.saved.pose = this.canvas.pose;
    this.store(this.saved);
  }
}
