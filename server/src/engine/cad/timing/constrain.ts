import { NONE } from "../../fabric/graph";
import type { Netlist } from "../../netlist/netlist";
import { clockDomainsOf, clockNetsOf, defaultRules } from "./netlist-clocks";
import { pathGroupsOf } from "./path-groups";
import type { TimingGraph } from "./timing-graph";

/** The design under the constraints in the text of an SDC file, or else under VPR's defaults. */
export function constrained<Design extends { netlist: Netlist; timingGraph: TimingGraph }>(
  design: Design,
  sdc?: string,
): Design {
  const { netlist, timingGraph: graph } = design;
  const { ends } = graph;
  if (!ends) return design;
  const hasOneIdealClock =
    (clockNetsOf(ends).length <= 1 || clockDomainsOf(netlist, ends).size === 1) &&
    [ends.launches, ends.captures].every((pins) =>
      pins.every((pin) => pin.clockConnection === NONE),
    );
  if (sdc === undefined && hasOneIdealClock)
    return graph.constraints
      ? { ...design, timingGraph: { ...graph, constraints: undefined } }
      : design;
  const rules = defaultRules(netlist, ends);
  const groups = pathGroupsOf(graph, ends, netlist, rules);
  return {
    ...design,
    timingGraph: { ...graph, constraints: { sdc, clocks: rules.clocks, groups } },
  };
}
