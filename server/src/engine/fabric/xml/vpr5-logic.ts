/** Clusters, pads and their delays in the dialect of VPR 5. */
import { largest } from "../../../base/arrays";
import type { XmlElement } from "../../../formats/xml/element";
import type { Cluster, Flexibility, LogicDelays, Pin, Side } from "../architecture";
import { layoutFromBlocks } from "./layout";
import { buildable, type Departures, flexibility, type Logic } from "./reading";

export function readVpr5Logic(root: XmlElement, departures: Departures): Logic | undefined {
  const types = root.get("typelist").all("type");
  const io = root.get("typelist", "io");
  const block = types.find((type) =>
    type.get("gridlocations").children.some((place) => place.text("type") === "fill"),
  );
  if (!block)
    return departures.unsupported(
      root.get("typelist").name,
      'No block has a location of type "fill".',
    );
  const cluster = readCluster(block, departures);
  const others = types.filter((type) => type !== block);
  for (const type of others) {
    const message = "Our flow places nothing in this block, and builds none of its pins.";
    departures.simplified(type.at("name"), message);
  }
  return (
    cluster && {
      cluster,
      pads: {
        perTile: io.number("capacity"),
        inputFlexibility: flexibilityIn(io.get("fc_in")),
        outputFlexibility: flexibilityIn(io.get("fc_out")),
      },
      layout: layoutFromBlocks(root.get("layout"), block, others, departures),
      delays: readDelays(block, io, departures),
    }
  );
}

const numbersIn = (element: XmlElement): number[] =>
  element.words().map(({ text }) => Number(text));

function flexibilityIn(fc: XmlElement): Flexibility {
  return flexibility(fc.text("type"), numbersIn(fc)[0]);
}

function readCluster(block: XmlElement, departures: Departures): Cluster | undefined {
  const subblocks = block.get("subblocks");
  const [inputs, outputs] = [readPins(block, "in"), readPins(block, "out")];
  const luts = subblocks.number("max_subblocks", 1);
  const baseOutputs = outputs.filter(({ spare }) => !spare).length;
  if (baseOutputs !== luts || subblocks.number("max_subblock_outputs", 1) !== 1) {
    const message = `Our flow ties each LUT to one output pin, but there are ${luts} LUTs and ${baseOutputs} base outputs.`;
    return departures.unsupported(subblocks.name, message);
  }
  if (block.number("height", 1) > 1)
    departures.replaced(block.at("height"), "Clusters are built one tile high.");
  for (const side of block.get("pinlocations").children) {
    if (side.number("offset") > 0)
      departures.simplified(side.at("offset"), "These pins are built on the cluster's one tile.");
  }
  const clocks = classesOf(block, "global").flatMap(numbersIn).length;
  const lutSize = subblocks.number("max_subblock_inputs");
  return buildable({ lutSize, inputs, outputs, clocks }, block, departures);
}

function classesOf(block: XmlElement, type: string): XmlElement[] {
  return block.get("pinclasses").children.filter((group) => group.text("type") === type);
}

function readPins(block: XmlElement, direction: "in" | "out"): Pin[] {
  const sides = block.get("pinlocations").children.map((place) => ({
    side: place.text("side") as Side,
    pins: new Set(numbersIn(place).map(Math.abs)),
  }));
  const base = block.get(`fc_${direction}`);
  const extra = block.find(`fc_${direction}_extra_pins`) ?? base;
  return classesOf(block, direction)
    .flatMap((pins, group) =>
      numbersIn(pins).map((number) => ({
        group,
        sides: [
          ...new Set(
            sides.filter(({ pins }) => pins.has(Math.abs(number))).map(({ side }) => side),
          ),
        ],
        flexibility: flexibilityIn(number < 0 ? extra : base),
        spare: number < 0,
      })),
    )
    .sort((a, b) => Number(a.spare) - Number(b.spare));
}

function readDelays(block: XmlElement, io: XmlElement, departures: Departures): LogicDelays {
  const slowest = (tag: string): number => {
    const table = block.find("subblocks", "timing", tag);
    const delays = table?.children.flatMap(numbersIn) ?? [];
    if (table && new Set(delays).size > 1)
      departures.simplified(table.name, "The longest of these delays is used for all.");
    return largest(delays, delays[0]);
  };
  const edge = (type: string): number => {
    const [found, ...again] = (block.find("timing")?.children ?? []).filter(
      (other) => other.text("type") === type,
    );
    for (const { name } of again)
      departures.replaced(name, "This is passed over, as the first of its type counts instead.");
    return found ? numbersIn(found)[0] : 0;
  };
  const lut = slowest("T_comb");
  return {
    inputPad: io.number("t_inpad"),
    outputPad: io.number("t_outpad"),
    clusterInputToLut: edge("T_fb_ipin_to_sblk_ipin"),
    feedback: edge("T_sblk_opin_to_sblk_ipin"),
    lutToClusterOutput: edge("T_sblk_opin_to_fb_opin"),
    lut,
    // Unlike VPR 4.3, VPR 5 leaves the LUT out of T_seq_in.
    lutAndSetup: lut + slowest("T_seq_in"),
    clockToOutput: slowest("T_seq_out"),
  };
}
