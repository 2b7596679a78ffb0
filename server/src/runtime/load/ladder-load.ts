/** One chip's load by a repair that knows its LUTs: the logic is mapped, routed again and then loaded. */
import { blockName, netNameOf, sinkNameOf } from "../../engine/cad/design";
import { outputOf } from "../../engine/cad/pack/packing";
import type { Chip } from "../../engine/chip/chip";
import type { Bitstream } from "../../engine/cya/bitstream";
import { Ladder, type LadderOptions, lutHomesOf } from "../../engine/cya/luts/ladder";
import { damageOn } from "../../engine/cya/luts/lut-fits";
import { reroute } from "../../engine/cya/luts/reroute";
import { DefectTester } from "../../engine/cya/tester";
import { NONE } from "../../engine/fabric/graph";
import { resourceName } from "../../formats/resource-name";
import type { FailureReport } from "../../protocol/reports";
import { sinkText } from "../../protocol/sinks";
import { readersIn, sinkPlaceOf } from "../reports/readers";
import { type Load, loadChip } from "./load";

/** `bitstream` is the one that was made for this chip, if it loads. */
export function loadByLadder(
  base: Bitstream,
  chip: Chip,
  options: LadderOptions,
): Load & { readonly bitstream: Bitstream } {
  const { netlist, connections, architecture } = base;
  const { lutRepair } = options;
  const ladder = new Ladder(base, lutHomesOf(base), options);
  const { seating, stranded } = ladder.map(damageOn(chip, architecture.cluster.lutSize));
  const failed = (failure: Omit<FailureReport, "attempts">): ReturnType<typeof loadByLadder> => {
    const load = loadChip(base, chip, { loader: "conventional" });
    const outcome = {
      loaded: false,
      pathsTried: 0,
      criticalPathNs: null,
      brokenConnections: 0,
      brokenLuts: 0,
    };
    const report = { ...load.report, ...outcome, lutRepair, failure: { ...failure, attempts: [] } };
    return { ...load, report, bitstream: base };
  };

  if (stranded !== undefined) {
    const net = outputOf(netlist, ladder.fitting.elements[stranded]);
    const home = ladder.homes[stranded];
    const { fatal, parts } = home === NONE ? { parts: [] } : seating.lutAt(home);
    const defects = (fatal ? [fatal] : parts).map(resourceName).join(", ");
    const own = defects ? `, and its own has ${defects}` : "";
    const where = lutRepair === "place" ? "on the die" : "in its cluster";
    return failed({
      net: netlist.netNames[net],
      sink: blockName(base, connections.driver[net]),
      ...readersIn(base, net, connections.driver[net]),
      reason: `no LUT ${where} is left that can hold it${own}`,
    });
  }
  const rerouted = reroute(base, ladder, seating, (graph) => new DefectTester(graph, chip));
  if ("unrouted" in rerouted) {
    const { design, unrouted } = rerouted;
    const place = sinkPlaceOf(design, unrouted);
    return failed({
      net: netNameOf(design, unrouted),
      sink: sinkNameOf(design, unrouted),
      ...place,
      reason: `every function has a LUT, but the chip's tracks leave no way to ${sinkText(place)}`,
    });
  }
  const { bitstream } = rerouted;
  const load = loadChip(bitstream, chip);
  const lutsMoved = ladder.homes.filter((home, element) => seating.seatOf[element] !== home).length;
  return { ...load, bitstream, report: { ...load.report, lutRepair, lutsMoved } };
}
