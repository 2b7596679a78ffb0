import type { Progress } from "../../../base/progress";
import type { AlternativesAlgorithm } from "../../../formats/choices";
import type { RoutedDesign } from "../../cad/design";
import type { AlternativeMaker } from "./alternatives";
import { BaseUsage } from "./base-usage";
import { planFirstTrees, type SparePlan } from "./first-trees";
import { PathCost } from "./path-cost";
import { ResourceCost } from "./resource-cost";
import { SpareTrees } from "./spare-trees";
import type { KnownAlternatives } from "./survivors";

/** An algorithm with the work that it does once for all nets, as plain data for other threads. */
export type Strategy = { readonly evicts?: boolean } & (
  | { readonly algorithm: "spare-trees"; readonly plan: SparePlan }
  | { readonly algorithm: "path-cost" | "resource-cost" }
);

export function prepareStrategy(
  design: RoutedDesign,
  {
    algorithm,
    evict: evicts = false,
  }: { readonly algorithm: AlternativesAlgorithm; readonly evict?: boolean },
  progress: Progress,
  known: KnownAlternatives = new Map(),
): Strategy {
  if (algorithm !== "spare-trees") return { algorithm, evicts };
  return {
    algorithm,
    evicts,
    plan: planFirstTrees(new BaseUsage(design, evicts), progress, known),
  };
}

export function alternativeMaker(design: RoutedDesign, strategy: Strategy): AlternativeMaker {
  const usage = new BaseUsage(design, strategy.evicts);
  switch (strategy.algorithm) {
    case "spare-trees":
      return new SpareTrees(usage, strategy.plan);
    case "path-cost":
      return new PathCost(usage);
    case "resource-cost":
      return new ResourceCost(usage);
  }
}
