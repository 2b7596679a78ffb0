/** What the viewer is shown at each stage. A scene is made only when it is asked for. */
import type { PlacedDesign, RoutedDesign } from "../../engine/cad/design";
import type { RoutingFailure } from "../../engine/cad/route/routing-failure";
import type { Architecture } from "../../engine/fabric/architecture";
import type { RoutingGraph } from "../../engine/fabric/graph";
import type { Scene } from "../../protocol/scene";
import { congestedScene, placedScene, previewGraph, routedScene } from "../reports/scene";
import type { Routed } from "./routed";

export interface Drawing {
  readonly architecture: Architecture;
  readonly graph: RoutingGraph;
  /** Once it is routed. */
  readonly design?: RoutedDesign;
  scene(): Scene;
}

export function placedDrawing(placed: PlacedDesign, fabricName: string): Drawing {
  let preview: RoutingGraph | undefined;
  const graph = (): RoutingGraph =>
    (preview ??= previewGraph(placed.architecture, placed.placement.grid));
  return {
    architecture: placed.architecture,
    get graph() {
      return graph();
    },
    scene: () => placedScene(placed, graph(), fabricName),
  };
}

export function congestedDrawing({ design, attempt }: RoutingFailure, fabricName: string): Drawing {
  const { graph, paths, overused } = attempt;
  return {
    architecture: design.architecture,
    graph,
    scene: () => congestedScene({ ...design, graph, paths }, overused, fabricName),
  };
}

export function routedDrawing(routed: Routed): Drawing {
  const { design, fabric } = routed;
  return {
    architecture: design.architecture,
    graph: design.graph,
    design,
    scene: () =>
      routedScene(
        design,
        fabric.path,
        routed.bitstream?.alternatives,
        routed.estimate?.repairShares,
      ),
  };
}
