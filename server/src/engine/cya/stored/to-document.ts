import { rowOf, RowsBuilder } from "../../../base/rows";
import type { Source } from "../../../base/source";
import type {
  BitstreamDocument,
  Name,
  StoredLatch,
  StoredLut,
  StoredNet,
} from "../../../formats/bitstream/document";
import { indexOf, Part, type Site, siteAt, xOf, yOf } from "../../../formats/resource-name";
import { isBlockDesign } from "../../cad/blocks/block-design";
import { type BlockId, connectionsOfNet, outputPad } from "../../cad/connections";
import { basePath, hasPlainClusters, sinkNameOf, spotOfBlock } from "../../cad/design";
import { outputOf } from "../../cad/pack/packing";
import { formatOf } from "../../fabric/architecture";
import { graphFingerprint } from "../../fabric/fingerprint";
import { pinSite } from "../../fabric/floorplan";
import type { NodeId } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { alternativesOf } from "../alternatives/alternatives";
import { type Bitstream, BUDGET_STEP } from "../bitstream";
import { formsToLines, needsFormat2 } from "../luts/form-codec";
import { importedToText } from "./imported-design";
import { blocksToLines } from "./stored-blocks";
import { storedCellsOf } from "./stored-netlist";

/** What a stored bitstream records about how it came to be. */
export interface Provenance {
  /** The architecture file, under its name alone. */
  readonly fabric: Source;
  readonly minWidth?: number;
}

/** Nets for which `hasPaths` is false get their tests but no paths. */
export function toDocument(
  bitstream: Bitstream,
  { fabric, minWidth }: Provenance,
  hasPaths: (net: NetId) => boolean,
): BitstreamDocument {
  const { netlist, packing, connections, graph } = bitstream;
  const nameOf = (net: NetId): Name => ({ text: netlist.netNames[net] });
  const padPin = (part: Part, pad: BlockId): Site => {
    const spot = spotOfBlock(bitstream, pad);
    return pinSite(spot, part, (part === Part.input ? spot.inputs : spot.outputs)[0]);
  };

  const { imported } = bitstream;
  const isImported = imported !== undefined;
  const paths = new RowsBuilder();
  const nets = netlist.netNames.map((_, net): StoredNet => {
    const sinks = connectionsOfNet(connections, net).map((connection) => {
      const firstPath = paths.count;
      const own = hasPaths(net)
        ? [basePath(bitstream, connection), ...alternativesOf(bitstream.alternatives, connection)]
        : [];
      for (const path of own) paths.add(path.map((node) => graph.site[node]));
      const budgetFemtoseconds = Math.round(bitstream.budgets[connection] / BUDGET_STEP);
      return {
        name: { text: sinkNameOf(bitstream, connection) },
        budgetFemtoseconds,
        firstPath,
        pathCount: own.length,
      };
    });
    const moves = Array.from(rowOf(bitstream.lutChoices, net).subarray(1), (pin) =>
      lutSite(bitstream, pin),
    );
    return { name: nameOf(net), sinks, moves };
  });

  const sdc = bitstream.timingGraph.constraints?.sdc;
  // A release that cannot read constraints must not time the design without them.
  const format =
    sdc !== undefined || needsFormat2(bitstream) ? 2 : formatOf(bitstream.architecture);
  return {
    format,
    design: { text: netlist.name },
    fabric: { text: fabric.path },
    fabricText: imported ? importedToText({ ...bitstream, imported }) : fabric.text,
    isImported,
    channels: bitstream.architecture.tiling?.givenChannels?.encoded,
    sdc,
    grid: graph.grid,
    tracks: { ...graph.tracks, min: minWidth },
    fingerprint: { text: graphFingerprint(graph, format) },
    limit: bitstream.limit,
    forms: formsToLines(bitstream.lutForms),
    inputs: (isImported ? [] : netlist.inputs).map((net) => ({
      pin: padPin(Part.output, connections.driver[net]),
      name: nameOf(net),
      net: nameOf(net),
    })),
    outputs: (isImported ? [] : netlist.outputs).map(({ name, net }, port) => ({
      pin: padPin(Part.input, outputPad(netlist, packing, port)),
      name: { text: name },
      net: nameOf(net),
    })),
    cells: hasPlainClusters(bitstream) ? storedCells(bitstream) : [],
    blocks: isBlockDesign(bitstream) ? blocksToLines(bitstream) : [],
    nets,
    paths: paths.finish(),
  };
}

function storedCells(bitstream: Bitstream): (StoredLut | StoredLatch)[] {
  const { netlist, connections } = bitstream;
  return bitstream.packing.flat().flatMap((element) => {
    const net = outputOf(netlist, element);
    const home =
      rowOf(bitstream.lutChoices, net).at(0) ?? basePath(bitstream, connections.first[net])[0];
    return storedCellsOf(netlist, element, lutSite(bitstream, home), bitstream.lutPins);
  });
}

function lutSite({ graph }: Bitstream, outputPin: NodeId): Site {
  const pin = graph.site[outputPin];
  return siteAt(Part.lut, xOf(pin), yOf(pin), indexOf(pin));
}
