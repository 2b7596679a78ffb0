/** What a load did to LUTs, by name. */
import { range } from "../../base/arrays";
import { inputsOf } from "../../engine/cad/pack/packing";
import type { Chip } from "../../engine/chip/chip";
import { LutParts } from "../../engine/chip/lut-damage";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Configuration } from "../../engine/cya/configuration";
import type { LoadResult } from "../../engine/cya/loader";
import { type LutContents, lutContentsOf } from "../../engine/cya/luts/lut-contents";
import type { Tester } from "../../engine/cya/tester";
import type { NodeId } from "../../engine/fabric/graph";
import { type LutForm, ownForm } from "../../engine/netlist/lut-forms";
import { neededMuxes } from "../../engine/netlist/mux-tree";
import type { NetId } from "../../engine/netlist/netlist";
import {
  isLutPartKind,
  lutBehind,
  type LutPartKind,
  Part,
  partName,
  partOf,
  siteName,
} from "../../formats/resource-name";
import type { LutFormReport, LutLoadReport, LutView } from "../../protocol/lut-reports";

const lutName = ({ graph }: Bitstream, pin: NodeId): string => siteName(lutBehind(graph.site[pin]));

function outputPins({ graph: { site } }: Bitstream): NodeId[] {
  const pins: NodeId[] = [];
  site.forEach((place, node) => partOf(place) === Part.output && pins.push(node));
  return pins;
}

function formReport(
  bitstream: Bitstream,
  pin: NodeId,
  net: NetId,
  { element, lutSize }: LutContents,
  { table, inputs, inverted }: LutForm,
): LutFormReport {
  const { netlist } = bitstream;
  const read = inputsOf(netlist, element);
  return {
    site: lutName(bitstream, pin),
    net: netlist.netNames[net],
    table: table.toString(16).padStart(Math.ceil(2 ** lutSize / 4), "0"),
    inputs: inputs.map((input) => netlist.netNames[read[input]] ?? null),
    inverted: range(0, lutSize).filter((at) => (inverted >> at) & 1),
  };
}

export function lutLoadReport(
  bitstream: Bitstream,
  configuration: Configuration,
  { evictions }: LoadResult,
  tester: Tester,
): LutLoadReport {
  const { netNames } = bitstream.netlist;
  const isBroken = (pin: NodeId): boolean => {
    const net = configuration.net[pin];
    const contents = lutContentsOf(bitstream)[net];
    if (!contents) return false;
    const { table } = configuration.forms.get(pin) ?? contents;
    return (tester.testLut(pin, net) ?? tester.testTable?.(pin, contents, table)) !== undefined;
  };
  return {
    lutRepair: "stored",
    lutForms: [...configuration.forms].flatMap(([pin, form]) => {
      const net = configuration.net[pin];
      const contents = lutContentsOf(bitstream)[net];
      return contents ? formReport(bitstream, pin, net, contents, form) : [];
    }),
    brokenLuts: outputPins(bitstream).filter(isBroken).length,
    evictions: evictions.map(({ net, by, from, to }) => ({
      net: netNames[net],
      by: netNames[by],
      from: lutName(bitstream, from),
      to: lutName(bitstream, to),
    })),
  };
}

/** Every damaged LUT that holds a function, or that was rejected for one. */
export function lutViews(
  bitstream: Bitstream,
  chip: Chip,
  configuration: Configuration,
  { repairs, failure = [] }: LoadResult,
): LutView[] {
  if (!chip.kinds.some(isLutPartKind)) return [];
  const { graph, architecture } = bitstream;
  const parts = new LutParts(architecture.cluster.lutSize, chip.kinds);
  const rejected = new Map<NodeId, NetId>();
  for (const { net, path, rejection } of [...repairs.flat(), ...failure])
    if (rejection?.cause === "defect" && "index" in rejection.resource) rejected.set(path[0], net);
  return outputPins(bitstream).flatMap((pin): LutView | [] => {
    const net = rejected.get(pin) ?? configuration.net[pin];
    const contents = lutContentsOf(bitstream)[net];
    const damage = contents ? parts.badAt(lutBehind(graph.site[pin]), chip) : [];
    if (!contents || damage.length === 0) return [];
    const chosen = rejected.has(pin) ? undefined : configuration.forms.get(pin);
    const form = chosen ?? ownForm(contents.table, contents.lutSize);
    const numbersOf = (wanted: LutPartKind): number[] =>
      damage.flatMap(({ kind, index }) => (kind === wanted ? index : []));
    return {
      ...formReport(bitstream, pin, net, contents, form),
      outcome: rejected.has(pin) ? "rejected" : chosen ? "other form" : "own form",
      needed: neededMuxes(form.table, contents.lutSize),
      failed: numbersOf("lut-mux"),
      stuckCells: numbersOf("lut-cell"),
      stuckInputs: numbersOf("lut-input"),
      defects: damage.map(partName),
    };
  });
}
