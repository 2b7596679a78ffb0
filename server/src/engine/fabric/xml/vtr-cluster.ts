/**
 * Reduces a VTR logic block to its widest LUTs, each with a flip-flop, behind a full crossbar. That
 * is exact for a plain cluster, and is how bitstream format 1 built every block.
 */
import { count } from "../../../base/wording";
import { isTrue } from "../../../formats/arch-xml/marks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import type { XmlElement } from "../../../formats/xml/element";
import type { Cluster, LogicDelays, Pin } from "../architecture";
import {
  BlockWiring,
  delaysOf,
  inputsOf,
  mean,
  outputsOf,
  pinCount,
  type Primitive,
  primitivesIn,
} from "./block-wiring";
import { buildable, type Departures, MAX_PINS } from "./reading";
import { outerPort, type PortReach, sidesOf, type TileSite } from "./sites";

export type ClusterDelays = Omit<LogicDelays, "inputPad" | "outputPad">;

const sizeOf = ({ block }: Primitive): number => pinCount(inputsOf(block));

/** Of several that are as wide, the one with the least around it is the plain one. */
export function widestLut(block: XmlElement): Primitive | undefined {
  return primitivesIn(block, ".names").sort(
    (a, b) => sizeOf(b) - sizeOf(a) || a.around.length - b.around.length,
  )[0];
}

export class ClusterReader {
  private readonly wiring: BlockWiring;
  private readonly lutInputs: XmlElement[];
  private readonly lutOutputs: XmlElement[];
  /** The ports of the block that join its LUTs to the channels. */
  private readonly entries: XmlElement[];
  private readonly exits: XmlElement[];
  private readonly flipFlop?: XmlElement;

  constructor(
    private readonly document: ArchDocument,
    private readonly site: TileSite,
    private readonly lut: Primitive,
    private readonly reach: PortReach,
    private readonly departures: Departures,
  ) {
    this.wiring = new BlockWiring(document.symbols, lut);
    this.lutInputs = inputsOf(lut.block);
    this.lutOutputs = outputsOf(lut.block);
    this.entries = inputsOf(site.block).filter(
      (port) => this.isRouted(port) && this.leads([port], this.lutInputs),
    );
    this.exits = outputsOf(site.block).filter(
      (port) => this.isRouted(port) && this.leads(this.lutOutputs, [port]),
    );
    this.flipFlop = primitivesIn(site.block, ".latch").find(({ block }) =>
      this.leads(this.lutOutputs, inputsOf(block)),
    )?.block;
  }

  cluster(): Cluster | undefined {
    const { block } = this.site;
    const { copies } = this.lut;
    const [entries, exits] = [this.outer(this.entries), this.outer(this.exits)];
    if (pinCount([...entries, ...exits]) > MAX_PINS) {
      return this.departures.unsupported(
        block.at("name"),
        `A cluster has at most ${MAX_PINS} pins.`,
      );
    }
    if (pinCount(exits) < copies) {
      const message = `Our flow ties each LUT to an output pin, but ${count(copies, "LUT")} reach only ${pinCount(exits)}.`;
      return this.departures.unsupported(block.at("name"), message);
    }
    const areAlike = exits.length === 1 && isEquivalent(exits[0]);
    const inputs = this.pins(entries).map((pin) => ({ ...pin, group: 0 }));
    const outputs = this.pins(exits)
      .slice(0, copies)
      .map((pin, rank) => ({ ...pin, group: areAlike ? 0 : rank }));
    const clocks = this.flipFlop ? pinCount(block.all("clock")) : 0;
    return buildable(
      { lutSize: sizeOf(this.lut), inputs, outputs, clocks },
      block,
      this.departures,
    );
  }

  /** The widest LUT and the pins that meet the channels, whatever the wiring between them. */
  outline(): Cluster {
    const [inputs, outputs] = [this.site.block.all("input"), this.site.block.all("output")].map(
      (ports) =>
        this.pins(this.outer(ports.filter((port) => this.isRouted(port))))
          .filter(({ sides }) => sides.length > 0)
          .map((pin, group) => ({ ...pin, group })),
    );
    return {
      lutSize: sizeOf(this.lut),
      inputs,
      outputs,
      clocks: pinCount(this.site.block.all("clock")),
    };
  }

  /** The ports by which another site of the same block reaches the LUTs: in, and then out. */
  portsAt(site: TileSite): [XmlElement[], XmlElement[]] {
    return [this.outer(this.entries, site), this.outer(this.exits, site)];
  }

  delays(): ClusterDelays {
    const { wiring, flipFlop, lutInputs, lutOutputs } = this;
    const timeOf = (block: XmlElement | undefined, ...tags: string[]): number =>
      mean(block?.all(...tags).flatMap(delaysOf) ?? []);
    const lut = timeOf(this.lut.block, "delay_matrix", "delay_constant");
    const clusterInputToLut = wiring.delay(this.entries, lutInputs) ?? 0;
    const lutToClusterOutput = wiring.delay(lutOutputs, this.exits) ?? 0;
    const toFlipFlop = flipFlop && wiring.delay(lutOutputs, inputsOf(flipFlop));
    const fromFlipFlop = flipFlop && wiring.delay(outputsOf(flipFlop), this.exits);
    return {
      clusterInputToLut,
      feedback: wiring.delay(lutOutputs, lutInputs) ?? lutToClusterOutput + clusterInputToLut,
      lutToClusterOutput,
      lut,
      lutAndSetup: lut + (toFlipFlop ?? 0) + timeOf(flipFlop, "T_setup"),
      // The model has one way out for LUT and flip-flop, so the difference is counted here.
      clockToOutput:
        timeOf(flipFlop, "T_clock_to_Q") +
        (fromFlipFlop ?? lutToClusterOutput) -
        lutToClusterOutput,
    };
  }

  private leads(from: readonly XmlElement[], to: readonly XmlElement[]): boolean {
    return this.wiring.delay(from, to) !== undefined;
  }

  private outer(ports: readonly XmlElement[], site = this.site): XmlElement[] {
    return [...new Set(ports.flatMap((port) => outerPort(this.document, site, port) ?? []))];
  }

  private isRouted(port: XmlElement): boolean {
    return this.outer([port]).some(
      (outer) =>
        this.reach(this.site.slot, outer).value > 0 && !isTrue(outer.text("is_non_clock_global")),
    );
  }

  private pins(ports: readonly XmlElement[]): Omit<Pin, "group">[] {
    return ports.flatMap((port) => {
      const flexibility = this.reach(this.site.slot, port);
      return sidesOf(this.document, this.site, port).map((sides) => ({
        sides,
        flexibility,
        spare: false,
      }));
    });
  }
}

export function isEquivalent(port: XmlElement): boolean {
  return ["full", "instance", "true"].includes(port.text("equivalent") ?? "");
}
