/** Reduces a VTR logic block to its widest LUTs, each with a flip-flop, behind a full crossbar. */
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
    this.noteModes();
    this.noteWiring(entries, exits);
    this.noteLeftOut();
    this.noteDelays();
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

  private noteModes(): void {
    const { lut, departures } = this;
    for (const mode of lut.around) {
      if (mode.tag !== "mode" || mode.parent?.all("mode").length === 1) continue;
      departures.simplified(
        mode.at("name"),
        `Our flow uses only this mode, for ${count(lut.copies, `${sizeOf(lut)}-input LUT`)} in a cluster.`,
      );
    }
    if (!this.flipFlop) {
      departures.replaced(
        lut.block.at("name"),
        "No .latch follows this LUT, so a netlist with latches will not fit.",
      );
    }
  }

  private noteLeftOut(): void {
    const { departures, flipFlop, lut, site } = this;
    const built = new Set([...this.entries, ...this.exits]);
    for (const port of site.block.all("input", "output")) {
      if (built.has(port)) continue;
      const message = "This port is not used, as it joins no LUT to the channels.";
      departures.simplified(port.at("name"), message);
    }
    for (const other of this.wiring.primitives) {
      if (other === lut.block || other === flipFlop) continue;
      const message =
        "This primitive is not built: a cluster holds equal LUTs and their flip-flops.";
      departures.simplified(other.at("name"), message);
    }
    if (!flipFlop) return;
    const copies = primitivesIn(site.block, ".latch").find(
      ({ block }) => block === flipFlop,
    )?.copies;
    if (copies !== lut.copies) {
      const message = `Our flow builds one flip-flop for each LUT, not ${copies} for ${lut.copies}.`;
      departures.replaced(flipFlop.at("name"), message);
    }
    if (this.leads(this.entries, inputsOf(flipFlop)))
      departures.simplified(
        inputsOf(flipFlop)[0].at("name"),
        "A flip-flop is fed only by its LUT.",
      );
  }

  private noteDelays(): void {
    const { departures, wiring, flipFlop, lutInputs, lutOutputs, entries, exits } = this;
    const differ = (notes: readonly XmlElement[]): boolean =>
      new Set(notes.flatMap(delaysOf)).size > 1;
    const timing = this.lut.block.all("delay_matrix", "delay_constant");
    if (differ(timing))
      departures.simplified(
        timing[0].name,
        "Every input of the LUT is timed by the mean of its delays.",
      );

    const flipFlopPorts = (tag: string): XmlElement[] => flipFlop?.all(tag) ?? [];
    const groups = [
      ...wiring.annotationsBetween(
        [...entries, ...lutOutputs, ...flipFlopPorts("output")],
        [...lutInputs, ...exits, ...flipFlopPorts("input")],
      ),
      flipFlopPorts("T_setup"),
      flipFlopPorts("T_clock_to_Q"),
    ];
    for (const first of new Set(groups.filter(differ).map((notes) => notes[0])))
      departures.simplified(first.name, "These delays differ by pin, and their mean is used.");

    const least = wiring.delay(entries, lutInputs);
    const slower = entries.find((port) => wiring.delay([port], lutInputs) !== least);
    if (slower)
      departures.simplified(slower.at("name"), "This port is timed as the fastest of the inputs.");
    const clocking = wiring.annotationsBetween(
      this.site.block.all("clock"),
      flipFlopPorts("clock"),
    );
    for (const note of new Set(clocking.flat())) {
      if (delaysOf(note).some((delay) => delay !== 0))
        departures.simplified(
          note.name,
          "Clocks are taken to be ideal, so this delay is left out.",
        );
    }
  }

  private noteWiring(entries: readonly XmlElement[], exits: readonly XmlElement[]): void {
    const { departures, lutInputs, lut, site } = this;
    const isCrossed = (port: XmlElement): boolean => this.wiring.hasCrossbar(port, lutInputs);
    if (lut.copies > 1 && ![...this.entries, ...this.lutOutputs].every(isCrossed)) {
      const message =
        "Our flow builds a full crossbar from all inputs and LUTs to all LUTs, which this block seems to lack.";
      departures.replaced((site.block.find("interconnect") ?? site.block).name, message);
    } else if (entries.length > 1 || !entries.every(isEquivalent)) {
      departures.simplified(
        entries[0].at("name"),
        "All the inputs that lead to LUTs are taken as interchangeable.",
      );
    }
    if (pinCount(exits) > lut.copies) {
      departures.simplified(
        exits[0].at("name"),
        `Only the first ${count(lut.copies, "output pin")} are used, one for each LUT.`,
      );
    }
  }
}

export function isEquivalent(port: XmlElement): boolean {
  return ["full", "instance", "true"].includes(port.text("equivalent") ?? "");
}
