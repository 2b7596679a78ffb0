/** Algorithm 4.1 of the dissertation: each use of a resource makes it dearer for the next search. */
import { basePath } from "../../cad/design";
import { Maze } from "../../cad/route/maze";
import type { NodeId } from "../../fabric/graph";
import { type AlternativeMaker, isSamePath, type Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";

/** The factor of VPR's directed search, on which the published algorithms were built. */
export const PUBLISHED_GREED = 1.2;
/** Stands in for the bounding box that kept their searches from combing the whole die. */
export const PUBLISHED_PATIENCE = 100;

export class ResourceCost implements AlternativeMaker {
  private readonly maze: Maze;

  constructor(private readonly usage: BaseUsage) {
    this.maze = new Maze(usage.design.graph);
    this.maze.price.set(usage.openPrice);
  }

  forNet(net: number, limit: number): Path[][] {
    const { usage, maze } = this;
    const pins = usage.startPins(net);
    return usage.connectionsOf(net).map((connection) => {
      const base = [...basePath(usage.design, connection)];
      const goal = {
        sink: usage.sinkOf(connection),
        pins,
        criticality: 0,
        greed: PUBLISHED_GREED,
        patience: PUBLISHED_PATIENCE,
      };
      const found: Path[] = [base];
      for (const node of base) maze.price[node] = usage.costs.base[node];
      this.charge(base);
      for (let search = 0; search < limit; search++) {
        const path = maze.findPath(goal) ?? base;
        this.charge(path);
        if (!found.some((other) => isSamePath(other, path))) found.push(path);
      }
      for (const node of found.flat()) maze.price[node] = usage.openPrice[node];
      return found.slice(1);
    });
  }

  private charge(path: readonly NodeId[]): void {
    for (const node of path) this.maze.price[node] += this.usage.costs.base[node];
  }
}
