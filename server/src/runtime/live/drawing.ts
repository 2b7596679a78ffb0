/** What the viewer is shown at each stage. A scene is made only when it is asked for. */
import type { PlacedDesign } from "../../engine/cad/design";
import type { RoutingFailure } from "../../engine/cad/route/routing-failure";
import type { RoutingGraph } from "../../engine/fabric/graph";
import type { Scene } from "../../protocol/scene";
import { congestedScene, placedScene, previewGraph, routedScene } from "../reports/scene";
import type { Routed } from "./routed";

export interface Drawing {
  readonly graph: RoutingGraph;
  scene(): Scene;
}

export function placedDrawing(placed: PlacedDesign, fabricName: string): Drawing {
  let preview: RoutingGraph | undefined;
  const graph = (): RoutingGraph =>
    (preview ??= previewGraph(placed.architecture, placed.placement.grid));
  return {
    get graph() {
      return graph();
    },
    scene: () => placedScene(placed, graph(), fabricName),
  };
}

export function congestedDrawing({ design, attempt }: RoutingFailure, fabricName: string): Drawing {
  const { graph, paths, overused } = attempt;
  return { graph, scene: () => congestedScene({ ...design, graph, paths }, overused, fabricName) };
}

export function routedDrawing(routed: Routed): Drawing {
  const { design, fabric } = routed;
  return {
    graph: design.graph,
    scene: () =>
      routedScene(
        design,
        fabric.path,
        routed.bitstream?.alternatives,
        routed.estimate?.repairShares,
      ),
  };
}
