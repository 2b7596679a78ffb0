/** Draws what stands out from the fabric: chosen nets, the critical path, and a chip's defects and repairs. */
import { parseResource, parseSite, type Site } from "../formats/resource-name";
import type { AttemptReport, LoadReport } from "../protocol/reports";
import type { ChipView, CriticalStage, ResourceView, Trace } from "../protocol/scene";
import type { Shape } from "../protocol/shapes";
import type { SinkPlace } from "../protocol/sinks";
import { type FabricView, tileBox } from "./draw-fabric";
import { type DieTile, isWireSite } from "./geometry";
import { colorIn, type Palette } from "./palette";
import type { SceneIndex } from "./scene-index";
import { outlineOf, piecesOf, type Point } from "./shapes";

export interface LoadStep extends AttemptReport, Partial<SinkPlace> {
  readonly net: string;
  readonly sink: string;
}

export interface Focus {
  readonly nets: readonly number[];
  /** One connection's base path and the alternative that is being looked at, as names. */
  readonly base?: readonly string[];
  readonly alternative?: readonly string[];
  readonly chip?: ChipView;
  /** Shows the load only as far as this step. */
  readonly step?: number;
  /** Of the critical path. */
  readonly stage?: CriticalStage;
  readonly resource?: ResourceView;
  readonly tile?: DieTile;
  readonly traces?: readonly Trace[];
}

/** Each path that the loader tried beyond the base paths that simply worked. */
export function loadSteps({ repairs, failure }: LoadReport): LoadStep[] {
  return [...repairs, ...(failure ? [failure] : [])].flatMap(({ attempts, ...ends }) =>
    attempts.map((attempt) => ({ ...ends, ...attempt })),
  );
}

export function stepColor(palette: Palette, { alternative, reason }: LoadStep): string {
  return reason === null
    ? palette.repair
    : alternative === 0
      ? palette.defect
      : palette.alternative;
}

export function sitesOf(names: readonly string[]): Site[] {
  return names.flatMap((name) => parseSite(name) ?? []);
}

/** Where a stage of the critical path is: along its connection, or on the block of its cell. */
export function stagePoints(sceneIndex: SceneIndex, { connection, net }: CriticalStage): Point[] {
  if (connection !== undefined) return sceneIndex.connectionPoints(connection);
  const id = sceneIndex.netOfName.get(net ?? "");
  return id === undefined ? [] : sceneIndex.driverPoint(id);
}

export function drawFocus(view: FabricView, focus: Focus): Shape[] {
  const pen = new Pen(view);
  const { sceneIndex, palette, overlay } = view;
  const connections = (list: readonly number[]): Point[][] =>
    list.map((connection) => sceneIndex.connectionPoints(connection));
  const unrouted = focus.nets.filter((net) => sceneIndex.connections[net].length === 0);
  const chosen = focus.nets.flatMap((net) => sceneIndex.connections[net]);
  return [
    ...(overlay.name === "slack" && chosen.length === 0
      ? pen.bold(
          connections(
            sceneIndex.design?.criticalStages.flatMap(({ connection }) => connection ?? []) ?? [],
          ),
          palette.defect,
        )
      : []),
    ...(overlay.name === "congestion"
      ? pen.crosses(
          sceneIndex.design?.overused.map((site) =>
            sceneIndex.geometry.pointOf({ kind: "wire", site }),
          ) ?? [],
          palette.defect,
          4,
        )
      : []),
    ...(focus.traces ?? []).flatMap((trace) => drawTrace(pen, trace)),
    ...pen.paths(connections(chosen), palette.selected, chosen.length > 50 ? 1.5 : 2.5),
    ...pen.bold(
      unrouted.map((net) => sceneIndex.driverPoint(net)),
      palette.selected,
    ),
    ...(focus.base ? pen.bold([pen.named(focus.base)], palette.selected) : []),
    ...(focus.chip ? drawChip(pen, focus.chip, focus.step) : []),
    ...(focus.alternative ? pen.bold([pen.named(focus.alternative)], palette.alternative) : []),
    ...(focus.stage ? pen.bold([stagePoints(sceneIndex, focus.stage)], palette.selected) : []),
    ...(focus.resource ? drawResource(pen, focus.resource) : []),
    ...(focus.tile ? pen.lines([outlineOf(tileBox(view, focus.tile))], palette.selected, 2) : []),
  ];
}

function drawTrace(pen: Pen, { color, isBold, routes = [], tiles = [] }: Trace): Shape[] {
  const {
    palette,
    sceneIndex: { geometry },
  } = pen.view;
  const paths = [
    ...routes.map((sites) => geometry.pathPoints(sites)),
    tiles.map(({ x, y }) => geometry.middle(x, y)),
  ];
  return isBold
    ? pen.bold(paths, colorIn(palette, color))
    : pen.lines(paths, colorIn(palette, color), 2);
}

function drawResource(pen: Pen, { name, drivers, driven }: ResourceView): Shape[] {
  const {
    palette,
    sceneIndex: { geometry },
  } = pen.view;
  const resource = parseResource(name);
  if (!resource) return [];
  const { site } = resource;
  const [first, last] = resource.kind === "switch" ? [resource.other, site] : [site, site];
  const extent = (own: Site, junction: Point, neighbour: Site): Point[] =>
    isWireSite(own) && geometry.wireOf(own) >= 0
      ? geometry.wireEnds(geometry.wireOf(own))
      : [geometry.pinPoint(own, neighbour), junction];
  const joined = (others: readonly Site[], isDriver: boolean, color: string): Shape[] => {
    const own = isDriver ? first : last;
    const junctions = others.map((other) =>
      isDriver ? geometry.junction(other, own) : geometry.junction(own, other),
    );
    const stubs =
      resource.kind === "pin" ? others.map((other, at) => extent(site, junctions[at], other)) : [];
    return [
      ...pen.lines(stubs, palette.selected, 3),
      ...pen.lines(
        others.map((other, at) => extent(other, junctions[at], own)),
        color,
        2,
      ),
      ...pen.paths(
        junctions.map((point) => [point]),
        color,
        2,
      ),
    ];
  };
  const itself =
    resource.kind === "wire" ? extent(site, [0, 0], site) : [geometry.pointOf(resource)];
  return [
    ...pen.lines([itself], palette.selected, 4),
    ...joined(driven, false, palette.alternative),
    ...joined(drivers, true, palette.repair),
    ...(itself.length === 1 ? pen.paths([itself], palette.selected, 3) : []),
  ];
}

/** Where to mark what stopped a path. A path may use only a part of a wire, and the mark lies on that. */
function blamedPoint({ geometry }: SceneIndex, { resource: name, path }: LoadStep): Point[] {
  const resource = parseResource(name ?? "");
  if (!resource) return [];
  const sites = sitesOf(path);
  const step = resource.kind === "wire" ? sites.indexOf(resource.site) : -1;
  if (step < 0) return [geometry.pointOf(resource)];
  const [[x1, y1], [x2, y2]] = geometry.pathPoints(sites).slice(step);
  return [[(x1 + x2) / 2, (y1 + y2) / 2]];
}

/** The connection of the current step, or else the one that fails, stands out from the other repairs. */
function drawChip(pen: Pen, { defects, slow, load }: ChipView, step: number | undefined): Shape[] {
  const { palette, sceneIndex } = pen.view;
  const { geometry } = sceneIndex;
  const steps = loadSteps(load).slice(0, step === undefined ? undefined : step + 1);
  const current = step === undefined ? undefined : steps.at(-1);
  const lead = current ?? load.failure;
  const isLeading = ({ net, sink }: LoadStep): boolean =>
    !lead || (net === lead.net && sink === lead.sink);
  const [leading, others] = [steps.filter(isLeading), steps.filter((tried) => !isLeading(tried))];
  const isKept = ({ reason }: LoadStep): boolean => reason === null;
  const paths = (tried: readonly LoadStep[]): Point[][] => tried.map(({ path }) => pen.named(path));
  const rejected = leading.filter((tried) => !isKept(tried) && (lead || tried.alternative === 0));
  const blamed = new Map(rejected.map((tried) => [tried.resource, tried]));
  const marks = [...blamed.values()].flatMap((tried) => blamedPoint(sceneIndex, tried));
  const lesser = defects
    .flatMap((name) => (blamed.has(name) ? [] : (parseResource(name) ?? [])))
    .map((resource) => geometry.pointOf(resource));
  const wires = (sites: readonly Site[]): Point[][] =>
    sites
      .filter((site) => isWireSite(site) && geometry.wireOf(site) >= 0)
      .map((site) => geometry.wireEnds(geometry.wireOf(site)));
  return [
    ...pen.lines(wires(slow), palette.alternative, 1.5, { opacity: 0.7 }),
    ...pen.lines(wires(sitesOf(defects)), palette.defect, 1, { opacity: lead ? 0.25 : 0.45 }),
    ...pen.crosses(lesser, palette.defect, 2.5, lead ? 0.35 : 0.6),
    ...pen.lines(paths(others.filter(isKept)), palette.repair, 1.5, { opacity: 0.5 }),
    ...pen.lines(paths(rejected), palette.defect, 2, { dashed: true }),
    ...pen.paths(paths(leading.filter(isKept)), palette.repair, leading.length > 50 ? 1.5 : 3),
    ...(current ? pen.bold(paths([current]), stepColor(palette, current)) : []),
    ...pen.crosses(marks, palette.background, 7),
    ...pen.crosses(marks, palette.defect, 6),
  ];
}

class Pen {
  constructor(readonly view: FabricView) {}

  named(path: readonly string[]): Point[] {
    return this.view.sceneIndex.geometry.pathPoints(sitesOf(path));
  }

  lines(
    paths: readonly (readonly Point[])[],
    color: string,
    width: number,
    style: { dashed?: boolean; opacity?: number } = {},
  ): Shape[] {
    const { camera } = this.view;
    const at: number[] = [];
    const seen = new Set<string>();
    for (const points of paths) {
      const pieces = piecesOf(points.map((point) => camera.point(point)));
      for (let first = 0; first < pieces.length; first += 4) {
        const [x1, y1, x2, y2] = pieces.slice(first, first + 4);
        const isHidden =
          Math.max(x1, x2) < 0 ||
          Math.min(x1, x2) > camera.width ||
          Math.max(y1, y2) < 0 ||
          Math.min(y1, y2) > camera.height;
        // The paths of one net share their trunk.
        const key = isHidden ? "" : `${x1 | 0} ${y1 | 0} ${x2 | 0} ${y2 | 0}`;
        if (!isHidden && !seen.has(key)) at.push(x1, y1, x2, y2);
        seen.add(key);
      }
    }
    return [{ kind: "lines", color, width, ...style, at }];
  }

  /** With a large mark where each starts, and a small one where it ends. */
  paths(paths: readonly (readonly Point[])[], color: string, width: number): Shape[] {
    const mark = (point: Point, size: number): number[] => [
      ...this.view.camera.point(point).map((at) => at - size / 2),
      size,
      size,
    ];
    const ends = paths.flatMap((points) =>
      points.length > 0
        ? [...mark(points[0], 3 * width + 1), ...mark(points[points.length - 1], 2 * width + 1)]
        : [],
    );
    return [...this.lines(paths, color, width), { kind: "boxes", color, at: ends }];
  }

  bold(paths: readonly (readonly Point[])[], color: string): Shape[] {
    return [
      ...this.lines(paths, this.view.palette.background, 7),
      ...this.paths(paths, color, 3.5),
    ];
  }

  crosses(points: readonly Point[], color: string, radius: number, opacity?: number): Shape[] {
    const { camera } = this.view;
    const visible = points
      .map((point) => camera.point(point))
      .filter(([x, y]) => x >= 0 && y >= 0 && x <= camera.width && y <= camera.height);
    const at = visible.flatMap(([x, y]) => [
      x - radius,
      y - radius,
      x + radius,
      y + radius,
      x - radius,
      y + radius,
      x + radius,
      y - radius,
    ]);
    return [{ kind: "lines", color, width: Math.max(1, radius - 3), opacity, at }];
  }
}
