import { range } from "../../base/arrays";
import { fanoutOf } from "../../engine/cad/connections";
import type { RoutedDesign } from "../../engine/cad/design";
import { type PathLists, pathListsOf } from "../../engine/cya/alternatives/alternatives";
import { alternativeMaker, type Strategy } from "../../engine/cya/alternatives/makers";
import type { Job } from "../host/parallel";

export const ALTERNATIVES_JOB: Job<
  { readonly design: RoutedDesign; readonly strategy: Strategy; readonly limit: number },
  PathLists
> = {
  name: "alternatives",
  stage: "alternatives",
  start({ design, strategy, limit }) {
    const maker = alternativeMaker(design, strategy);
    return ({ start, end }) =>
      pathListsOf(
        range(start, end).flatMap((net) =>
          fanoutOf(design.connections, net) > 0 ? maker.forNet(net, limit) : [],
        ),
      );
  },
};
