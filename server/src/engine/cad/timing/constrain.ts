/** Puts a design's timing constraints into its timing graph. */
import { parseSdc } from "../../../formats/sdc/parse";
import { NONE } from "../../fabric/graph";
import type { Netlist } from "../../netlist/netlist";
import { clockDomainsOf, clockNetsOf, defaultRules } from "./netlist-clocks";
import { pathGroupsOf, type TimingRules } from "./path-groups";
import { applySdc } from "./sdc-rules";
import type { PathEnds, TimedNetlist } from "./timing-graph";

/** The design under the constraints in the text of an SDC file, or else under VPR's defaults. */
export function constrained<Design extends TimedNetlist>(design: Design, sdc?: string): Design {
  const { netlist, timingGraph } = design;
  const { constraints: before, ...graph } = timingGraph;
  const { ends } = graph;
  if (!ends) return design;
  if (sdc === undefined && hasOneIdealClock(netlist, ends))
    return before ? { ...design, timingGraph: graph } : design;
  const rules = rulesOf(netlist, ends, sdc);
  const constraints = {
    sdc,
    clocks: rules.clocks,
    groups: pathGroupsOf(graph, ends, netlist, rules),
  };
  return { ...design, timingGraph: { ...graph, constraints } };
}

/** As in VPR, a file without commands is no file. */
export function rulesOf(netlist: Netlist, ends: PathEnds, sdc = ""): TimingRules {
  const file = parseSdc({ path: "", text: sdc });
  const clockNets = clockNetsOf(ends);
  return file.statements.length > 0
    ? applySdc(file, netlist, clockNets).rules
    : defaultRules(netlist, clockNets);
}

/** What constraints read of a netlist besides its wiring, for the key of a cached stage. */
export function constraintInputs({ netNames, outputs }: Netlist, sdc?: string): unknown {
  return sdc === undefined ? undefined : [sdc, netNames, outputs];
}

function hasOneIdealClock(netlist: Netlist, ends: PathEnds): boolean {
  const nets = clockNetsOf(ends);
  return (
    (nets.length <= 1 || clockDomainsOf(netlist, nets).size === 1) &&
    [ends.launches, ends.captures].every((pins) =>
      pins.every((pin) => pin.clockConnection === NONE),
    )
  );
}
