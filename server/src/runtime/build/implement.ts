/** Packs, places and routes a netlist. Each stage is cached under the meaning of its inputs. */
import { valueOrThrow } from "../../base/diagnostic";
import type { Progress } from "../../base/progress";
import { isBlockDesign } from "../../engine/cad/blocks/block-design";
import { checkPacking } from "../../engine/cad/check/check-packing";
import { checkPlacement } from "../../engine/cad/check/check-placement";
import { checkJoinedNodes, checkRoutes } from "../../engine/cad/check/check-routes";
import type { PlacedDesign, RoutedDesign } from "../../engine/cad/design";
import { withFastestLutPins } from "../../engine/cad/lut-pins";
import { chooseGrid } from "../../engine/cad/place/choose-grid";
import { place } from "../../engine/cad/place/place";
import { refitted } from "../../engine/cad/route/refit";
import { RoutingFailure } from "../../engine/cad/route/routing-failure";
import { straightened, TIGHT_STRAIN } from "../../engine/cad/route/straighten";
import { requireBuildable, type WidthTrial, WidthTrials } from "../../engine/cad/route/widths";
import { constrained, constraintInputs } from "../../engine/cad/timing/constrain";
import { tileFactorsOf } from "../../engine/chip/tile-factors";
import type { Architecture } from "../../engine/fabric/architecture";
import { buildGraph } from "../../engine/fabric/build-graph";
import type { RoutingGraph, Tracks } from "../../engine/fabric/graph";
import { withReservedTracks } from "../../engine/fabric/import/survey";
import { trackStep } from "../../engine/fabric/island/tracks";
import { type Settings, trackCount } from "../../formats/project/settings";
import type { StageSeconds } from "../../protocol/reports";
import { keyOf } from "../host/cache";
import type { Context } from "../host/context";
import type { NetlistInput } from "../open/design-input";
import type { Imports } from "../open/imports";
import { packDesign } from "./pack-design";

export interface Implementation {
  readonly design: RoutedDesign;
  readonly minWidth?: number;
  readonly seconds: StageSeconds;
  /** Changes whenever the graph or any base path does. */
  readonly key: string;
}

export function noSeconds(): StageSeconds {
  return { pack: 0, place: 0, widthSearch: 0, route: 0, alternatives: 0 };
}

/**
 * Throws a `DesignError` if the design does not fit or route. `onPlaced` lets a viewer show the
 * placement while routing is under way.
 */
export function implement(
  input: NetlistInput,
  context: Context,
  onPlaced?: (design: PlacedDesign) => void,
): Implementation {
  if (input.imports) return implementImported(input.imports, input.settings, context);
  const { read, architecture, settings, delayMap } = input;
  const [netlist, sdc] = [read.netlist, input.sdc?.text];
  const stages = new Stages(context);
  const { design, key: packKey } = packDesign(netlist, architecture, settings, (key, compute) =>
    stages.run("pack", key, compute),
  );
  const tileFactors = delayMap && valueOrThrow(tileFactorsOf(delayMap, chooseGrid(design)));
  const packed = constrained(tileFactors ? { ...design, tileFactors } : design, sdc);

  if (typeof settings.width === "number")
    requireBuildable(
      architecture,
      chooseGrid(packed),
      tracksFor(settings, settings.width, architecture),
      settings.width,
    );
  const placeKey = keyOf(
    "place",
    packKey,
    architecture,
    settings.seed,
    constraintInputs(netlist, sdc),
    tileFactors,
  );
  const found = stages.run("place", placeKey, (progress) => place(packed, settings.seed, progress));
  const placed = { ...packed, ...found };
  requireSound([...checkPacking(placed), ...checkPlacement(placed)]);
  onPlaced?.(placed);

  return routePlaced(placed, placeKey, settings, stages, true);
}

/** Routes what VPR placed, or adds reserved tracks to what it routed. */
function implementImported(imports: Imports, settings: Settings, context: Context): Implementation {
  if ("placed" in imports)
    return routePlaced(imports.placed, keyOf(imports.key), settings, new Stages(context), false);
  const { architecture, graph } = imports.routed;
  const { base } = graph.tracks;
  const reserved = trackCount(settings.reserved, base, trackStep(architecture.routing));
  if (reserved > 0) requireBuildable(architecture, graph.grid, { base, reserved });
  const design = {
    ...imports.routed,
    graph: withReservedTracks(graph, architecture.routing, reserved),
  };
  return { design, seconds: noSeconds(), key: keyOf(imports.key, reserved) };
}

function routePlaced(
  placed: PlacedDesign,
  placeKey: string,
  settings: Settings,
  stages: Stages,
  mayMove: boolean,
): Implementation {
  const { architecture, placement } = placed;
  const routes = new Routes(placed, placeKey, stages);
  const given = architecture.tiling?.givenChannels;
  const width = given?.tracks ?? settings.width;
  const found =
    typeof width === "number"
      ? undefined
      : routes.search(width, (base) => tracksFor(settings, base, architecture).reserved);
  const baseWidth = found?.width ?? Number(width);
  const tracks = tracksFor(settings, baseWidth, architecture);
  requireBuildable(architecture, placement.grid, tracks, baseWidth);
  const {
    paths,
    width: base,
    strain,
  } = found?.width === tracks.base ? found : routes.at(tracks, found !== undefined);

  const routed = { ...placed, graph: routes.graph({ ...tracks, base }), paths };
  const isTight = base === baseWidth && strain > TIGHT_STRAIN;
  const routeKey = keyOf(placeKey, base, isTight);
  const straight = isTight ? routes.straighten(routed, routeKey) : routed;
  const design = withFastestLutPins(mayMove ? routes.refit(straight, routeKey) : straight);
  requireSound([...checkRoutes(design), ...checkJoinedNodes(design)].map(({ message }) => message));
  if (design.inside !== placed.inside)
    requireSound([...checkPacking(design), ...checkPlacement(design)]);
  const minWidth = width === "min" ? baseWidth : undefined;
  return {
    design,
    minWidth,
    seconds: stages.seconds,
    key: keyOf(routeKey, design.graph.tracks),
  };
}

function tracksFor(
  { extra, reserved }: Settings,
  width: number,
  { routing }: Architecture,
): Tracks {
  const step = trackStep(routing);
  return {
    base: width + trackCount(extra, width, step),
    reserved: trackCount(reserved, width, step),
  };
}

/** A checker that disagrees with a stage has found our bug, not the user's. */
export function requireSound(problems: readonly string[]): void {
  if (problems.length > 0) throw new Error(`A result failed its check: ${problems[0]}`);
}

class Stages {
  readonly seconds = noSeconds();

  constructor(private readonly context: Context) {}

  run<T>(stage: keyof StageSeconds, key: string, compute: (progress: Progress) => T): T {
    const { cache } = this.context;
    const started = performance.now();
    let result = cache.get<T>(key);
    if (result === undefined) {
      result = compute((fraction) => this.context.progress(stage, fraction));
      cache.set(key, result);
    }
    this.seconds[stage] += (performance.now() - started) / 1000;
    return result;
  }
}

type BaseRoute = Pick<WidthTrial, "paths" | "strain"> & { readonly width: number };

class Routes {
  private lastGraph?: RoutingGraph;

  constructor(
    private readonly design: PlacedDesign,
    private readonly placeKey: string,
    private readonly stages: Stages,
  ) {}

  search(width: "min" | "auto", reservedAt: (width: number) => number): BaseRoute {
    return width === "min"
      ? this.run("widthSearch", width, (trials) => trials.minimum())
      : this.run("route", width, (trials) => trials.easy(), reservedAt);
  }

  at({ base, reserved }: Tracks, followsSearch: boolean): BaseRoute {
    // A given graph cannot be widened, so it deserves patience.
    const isGiven = this.design.architecture.tiling?.givenChannels !== undefined;
    const attempt = (trials: WidthTrials): WidthTrial =>
      followsSearch ? trials.atLeast(base) : trials.at(base, isGiven);
    return this.run("route", [base, followsSearch], attempt, () => reserved);
  }

  straighten(design: RoutedDesign, routeKey: string): RoutedDesign {
    const key = keyOf("straighten", routeKey);
    const paths = this.stages.run("route", key, (progress) => straightened(design, progress));
    return { ...design, paths };
  }

  refit(design: RoutedDesign, routeKey: string): RoutedDesign {
    if (!isBlockDesign(design) || design.tileFactors) return design;
    const key = keyOf("refit", routeKey);
    const found = this.stages.run("route", key, (progress) => {
      const { inside, placement, paths } = refitted(design, progress);
      return { inside, placement, paths };
    });
    return { ...design, ...found };
  }

  graph(tracks: Tracks): RoutingGraph {
    const { architecture, placement } = this.design;
    const last = this.lastGraph;
    return last?.tracks.base === tracks.base && last.tracks.reserved === tracks.reserved
      ? last
      : buildGraph(architecture, placement.grid, tracks);
  }

  private run(
    stage: keyof StageSeconds,
    variant: unknown,
    attempt: (trials: WidthTrials) => WidthTrial,
    reservedAt?: (width: number) => number,
  ): BaseRoute {
    return this.stages.run(stage, keyOf("route", this.placeKey, variant), (progress) => {
      const result = attempt(new WidthTrials(this.design, progress, reservedAt));
      if (!result.isLegal) throw new RoutingFailure(this.design, result);
      this.lastGraph = result.graph;
      return { width: result.graph.tracks.base, paths: result.paths, strain: result.strain };
    });
  }
}
